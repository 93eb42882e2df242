//! A display's buttons and knob: where their events come from, and whether they work.

use std::collections::BTreeMap;
use std::io;
use std::time::Instant;

use tracing::{info, warn};

use crate::config::DisplayConfig;
use crate::input::{self, InputEvent, InputWiring, Watcher};

pub struct Controls {
    /// Tells their events from those of the controls before a reload.
    pub id: u64,
    pub wiring: InputWiring,
    is_simulated: bool,
    /// Real ones have it, unless their thread could not be started.
    watcher: Option<Watcher>,
    /// Why they do not work.
    pub fault: Option<String>,
    /// The buttons whose press was announced, and whose release is therefore owed. Each has the
    /// time of its `Hold`, until that is announced.
    pub held: BTreeMap<usize, Option<Instant>>,
}

impl Controls {
    /// Never fails: the picture matters more.
    pub fn start(
        id: u64,
        name: &str,
        wiring: &InputWiring,
        simulate: bool,
        report: impl Fn(input::Event) + Send + 'static,
    ) -> Self {
        let mut controls = Self {
            id,
            wiring: wiring.clone(),
            is_simulated: simulate,
            watcher: None,
            fault: None,
            held: BTreeMap::new(),
        };
        if !simulate {
            let watcher = input::watch(wiring, report);
            controls.watcher = watcher.map_err(|error| controls.failed(name, error)).ok();
        }
        controls
    }

    /// Whether they can go on serving a display with this config.
    pub fn matches(&self, config: &DisplayConfig) -> bool {
        Some(&self.wiring) == config.inputs.as_ref()
            && self.is_simulated == config.simulate
            && (self.is_simulated || self.watcher.is_some())
    }

    /// Returns the presses and turns that follow from `event`. A fault lets go of every button.
    pub fn on_event(&mut self, name: &str, event: input::Event) -> Vec<InputEvent> {
        match event {
            input::Event::Input(event) => return vec![event],
            input::Event::Ready if self.fault.take().is_some() => {
                info!("{name}: the inputs work again")
            }
            input::Event::Ready => {}
            input::Event::Failed(error) => self.failed(name, error),
        }
        self.releases()
    }

    /// A release for each button that is held.
    pub fn releases(&self) -> Vec<InputEvent> {
        let release = |&index| InputEvent::Button {
            index,
            pressed: false,
        };
        self.held.keys().map(release).collect()
    }

    pub fn next_hold(&self) -> Option<Instant> {
        self.held.values().flatten().copied().min()
    }

    /// The holds that have come due, each once.
    pub fn take_holds(&mut self, now: Instant) -> impl Iterator<Item = InputEvent> {
        self.held.iter_mut().filter_map(move |(&index, due)| {
            due.take_if(|due| *due <= now)?;
            Some(InputEvent::Hold { index })
        })
    }

    /// Logs an outage once, however many tries it takes.
    fn failed(&mut self, name: &str, error: io::Error) {
        let fault = self.wiring.device().fault(error);
        let fault = format!("the inputs do not work: {fault}");
        if self.fault.is_none() {
            warn!("{name}: {fault}");
        }
        self.fault = Some(fault);
    }
}
