//! The set of displays, as configs come and go.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use anyhow::Context;
use lcdd_emulator::Screenshot;
use lcdd_protocol::{Error, ErrorKind, State, hint};
use tokio::sync::mpsc::UnboundedSender;
use tracing::{info, warn};

use super::display::{Display, DisplayFactory};
use super::event::{Event, HardwareId};
use super::pictures::PictureFiles;
use crate::config::{Config, DisplayConfig, NO_DISPLAY_FIX};
use crate::input;
use crate::settings::Saved;
use crate::worker::{self, Leases};

pub struct Displays {
    /// In the config's order.
    pub all: Vec<Display>,
    pub saved: Saved,
    pub pictures: PictureFiles,
    pub config_file: Option<PathBuf>,
    pub simulated: bool,
    factory: DisplayFactory,
    has_new_summary: bool,
}

impl Displays {
    pub fn new(saved: Saved, events: UnboundedSender<Event>) -> Self {
        Self {
            all: Vec::new(),
            saved,
            pictures: PictureFiles::default(),
            config_file: None,
            simulated: false,
            factory: DisplayFactory::new(events),
            has_new_summary: false,
        }
    }

    /// Stops and starts what differs from `config`, and leaves the rest alone.
    pub fn configure(&mut self, config: Config) -> anyhow::Result<()> {
        config
            .warnings
            .iter()
            .for_each(|warning| warn!("{warning}"));
        let is_removed = |display: &mut Display| {
            let mut names = config.displays.iter().map(|new| &new.name);
            !names.any(|name| *name == display.config.name)
        };
        let mut kept = std::mem::take(&mut self.all);
        for removed in kept.extract_if(.., is_removed) {
            removed.stop();
        }
        for display in &mut kept {
            display.scene.fonts = config.fonts.clone();
        }
        for new in config.displays {
            let found = kept.iter().position(|old| old.config.name == new.name);
            let mut display = match found.map(|index| kept.swap_remove(index)) {
                Some(same) if !same.is_tuned && same.config.source == new.source => same,
                Some(mut changed) => {
                    (changed.config, changed.is_tuned) = (Arc::new(new), false);
                    self.factory.start(&mut changed, &mut self.saved);
                    changed
                }
                None => {
                    let picture = self.pictures.restore(&new, &config.fonts);
                    let built = self
                        .factory
                        .build(new, picture, &config.fonts, &mut self.saved);
                    built.context("cannot start a display's thread")?
                }
            };
            display.sync(Instant::now());
            self.all.push(display);
        }
        if self.all.is_empty() {
            warn!("{}", self.summary());
        }
        Ok(())
    }

    /// Starts a display anew with more tuning keys. A refusal changes nothing.
    pub fn tune(&mut self, index: usize, keys: toml::Table) -> Result<(), Error> {
        let summary = hint::printable(&toml::Value::from(keys.clone()).to_string());
        let display = &mut self.all[index];
        let config = display.config.tuned(keys, &display.scene.fonts);
        let config = config.map_err(|problem| ErrorKind::InvalidArgs.because(problem))?;
        info!("{}: tuning {summary} until the next reload", config.name);
        (display.config, display.is_tuned) = (Arc::new(config), true);
        self.factory.start(display, &mut self.saved);
        Ok(())
    }

    /// Lets go of each held button whose release could not be seen under the `next` config.
    pub fn release_buttons(&mut self, next: &[DisplayConfig]) {
        for display in &mut self.all {
            let next = next.iter().find(|next| next.name == display.config.name);
            if let Some(controls) = &display.controls
                && !next.is_some_and(|next| controls.matches(next))
            {
                display.on_input(controls.releases(), Instant::now());
            }
        }
    }

    /// The leases end as the displays power down.
    pub fn stop_all(&mut self) -> Leases {
        for display in self.all.drain(..) {
            display.stop();
        }
        std::mem::take(&mut self.factory.leases)
    }

    pub fn on_worker_event(
        &mut self,
        id: HardwareId,
        event: worker::Event,
        screen: Option<Box<Screenshot>>,
    ) {
        let Some(display) = self
            .all
            .iter_mut()
            .find(|display| display.hardware_id == id)
        else {
            return;
        };
        let before = display.health.state;
        display.on_worker_event(event, screen);
        display.sync(Instant::now());
        self.has_new_summary |= display.health.state != before;
    }

    pub fn on_input_event(&mut self, id: u64, event: input::Event) {
        for display in &mut self.all {
            if let Some(controls) = display
                .controls
                .as_mut()
                .filter(|controls| controls.id == id)
            {
                let events = controls.on_event(&display.config.name, event);
                return display.on_input(events, Instant::now());
            }
        }
    }

    pub fn close_layers_of(&mut self, connection: &str) {
        for display in &mut self.all {
            display
                .scene
                .layers
                .close_where(|layer| layer.owner.connection.as_deref() == Some(connection));
            display.sync(Instant::now());
        }
    }

    /// Whether a display that is starting may be about to pulse the reset line of this one.
    pub fn may_soon_reset(&self, display: &Display) -> bool {
        let line = display.config.resources.reset_line();
        let mut starting = self.all.iter().filter(|other| other.is_starting());
        line.is_some() && starting.any(|other| other.config.resources.reset_line() == line)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.all.iter().filter_map(|display| display.deadline).min()
    }

    pub fn on_timer(&mut self, now: Instant) {
        for display in self
            .all
            .iter_mut()
            .filter(|display| display.deadline.is_some_and(|time| time <= now))
        {
            let before = display.health.state;
            display.sync(now);
            self.has_new_summary |= display.health.state != before;
        }
    }

    /// One line for `systemctl status`.
    pub fn summary(&self) -> String {
        if self.all.is_empty() {
            return format!("no display is configured; {NO_DISPLAY_FIX}");
        }
        let offline = self
            .all
            .iter()
            .filter(|display| display.health.state == State::Offline);
        let faults: String = offline
            .map(|display| format!("; {}: {}", display.config.name, display.health.error))
            .collect();
        let online = self
            .all
            .iter()
            .filter(|display| display.health.state == State::Online)
            .count();
        format!("{online} of {} displays online{faults}", self.all.len())
    }

    pub fn take_new_summary(&mut self) -> Option<String> {
        std::mem::take(&mut self.has_new_summary).then(|| self.summary())
    }
}
