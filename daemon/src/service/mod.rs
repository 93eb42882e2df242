//! The daemon's main loop, and the displays as D-Bus presents them.
//!
//! One task owns all state and takes calls strictly in the order of arrival; nothing in it waits
//! for a display. zbus's object server is not used, since it runs property writes out of order,
//! starts tasks without bound, and cannot both keep the order and answer `Flush` later.

mod dbus;
mod display;
mod displays;
mod event;
mod pictures;
mod systemd;

#[cfg(test)]
mod tests;

use std::convert::Infallible;
use std::path::Path;
use std::pin::pin;
use std::time::{Duration, Instant};

use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::mpsc;
use tokio::time::timeout;
use tracing::{error, info, warn};

pub use dbus::BusAddress;
use dbus::Server;
use displays::Displays;
use event::Event;

use crate::config::{Config, ConfigError};
use crate::files::Writer;
use crate::settings::Saved;

/// How long the displays get to power down; a hung bus must not hold up a shutdown.
const STOP_TIMEOUT: Duration = Duration::from_secs(5);

/// How long the last signals get, since the queue may be full.
const LAST_SEND_TIMEOUT: Duration = Duration::from_secs(1);

const FAR_FUTURE: Duration = Duration::from_secs(30 * 365 * 24 * 3600);

/// Serves until SIGTERM or SIGINT. An error means that the daemon should be started again.
pub async fn serve(
    bus: BusAddress,
    config: Config,
    config_file: Option<&Path>,
    simulated: bool,
    reload: impl Fn() -> Result<Config, ConfigError>,
) -> anyhow::Result<()> {
    let state = systemd::folder("STATE_DIRECTORY");
    let saved = state.map_or_else(Saved::default, |folder| Saved::open(&folder));
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let hangup = signal(SignalKind::hangup())?;
    let (sender, events) = mpsc::unbounded_channel();
    let mut service = Service {
        // No device is touched before the name is ours, or a second daemon would disturb the first.
        server: Server::start(bus, sender.clone()).await?,
        displays: Displays::new(saved, sender),
        next_ping: systemd::next_ping(Instant::now()),
        settings_writer: Writer::spawn(),
        picture_writer: Writer::spawn(),
    };
    service.displays.pictures.folder = systemd::folder("RUNTIME_DIRECTORY");
    service.displays.simulated = simulated;
    service.displays.config_file = config_file.and_then(|path| std::path::absolute(path).ok());
    // A signal ends even a wait for the bus.
    let outcome = tokio::select! {
        _ = terminate.recv() => Ok(()),
        _ = interrupt.recv() => Ok(()),
        Err(error) = service.run(config, events, hangup, reload) => Err(error),
    };
    service.stop().await;
    outcome
}

struct Service {
    server: Server,
    displays: Displays,
    /// Of systemd's watchdog.
    next_ping: Option<Instant>,
    settings_writer: Writer,
    picture_writer: Writer,
}

impl Service {
    async fn run(
        &mut self,
        config: Config,
        mut events: mpsc::UnboundedReceiver<Event>,
        mut hangup: Signal,
        reload: impl Fn() -> Result<Config, ConfigError>,
    ) -> anyhow::Result<Infallible> {
        self.configure(config)?;
        systemd::ready(&self.displays.summary());
        // A timer that is merely ignored would still wake the thread.
        let never = tokio::time::Instant::now() + FAR_FUTURE;
        let mut timer = pin!(tokio::time::sleep_until(never));
        loop {
            self.send().await?;
            let deadline = self.deadline().map_or(never, Into::into);
            if deadline != timer.deadline() {
                // Not `reset`, after which the old deadline still wakes the thread.
                timer.set(tokio::time::sleep_until(deadline));
            }
            // Each ready branch has the same chance, so that none can starve another.
            tokio::select! {
                _ = hangup.recv() => self.reload(reload())?,
                Some(event) = events.recv() => self.on_event(event),
                () = &mut timer => self.on_timer(),
                message = self.server.receive() => self.server.answer(message?, &mut self.displays).await,
            }
        }
    }

    fn configure(&mut self, config: Config) -> anyhow::Result<()> {
        self.displays.release_buttons(&config.displays);
        self.server.follow_up(&mut self.displays);
        self.displays.configure(config)?;
        self.server.publish(&self.displays);
        self.server.announce_config(&self.displays);
        Ok(())
    }

    fn on_event(&mut self, event: Event) {
        match event {
            Event::Worker(id, event, screen) => self.displays.on_worker_event(id, event, screen),
            Event::Input(id, event) => self.displays.on_input_event(id, event),
            Event::Disconnected(name) => {
                self.server.forget_caller(&name);
                self.displays.close_layers_of(&name);
            }
        }
    }

    fn on_timer(&mut self) {
        let now = Instant::now();
        let is_due = |deadline: Option<Instant>| deadline.is_some_and(|time| time <= now);
        if is_due(self.next_ping) {
            self.next_ping = systemd::next_ping(now);
            systemd::ping();
        }
        self.displays.on_timer(now);
        if is_due(self.displays.saved.deadline()) {
            self.save_settings();
        }
        if is_due(self.displays.pictures.deadline()) {
            self.save_pictures();
        }
    }

    fn deadline(&self) -> Option<Instant> {
        [
            self.next_ping,
            self.displays.deadline(),
            self.server.deadline(),
            self.displays.saved.deadline(),
            self.displays.pictures.deadline(),
        ]
        .into_iter()
        .flatten()
        .min()
    }

    fn reload(&mut self, config: Result<Config, ConfigError>) -> anyhow::Result<()> {
        systemd::reloading();
        match config {
            Ok(config) => {
                self.configure(config)?;
                info!("reloaded the config");
            }
            Err(problem) => error!("keeping the running config: {problem}"),
        }
        systemd::ready(&self.displays.summary());
        Ok(())
    }

    fn save_settings(&mut self) {
        self.settings_writer.start(self.displays.saved.take_write());
    }

    fn save_pictures(&mut self) {
        let job = self.displays.pictures.take_write(&self.displays.all);
        self.picture_writer.start(job);
    }

    async fn send(&mut self) -> anyhow::Result<()> {
        if let Some(summary) = self.displays.take_new_summary() {
            systemd::status(&summary);
        }
        self.server.follow_knobs(&mut self.displays).await;
        self.server.follow_up(&mut self.displays);
        self.displays.pictures.notice_changes(&self.displays.all);
        self.server.send(&self.displays).await
    }

    async fn stop(mut self) {
        systemd::stopping();
        self.save_settings();
        self.save_pictures();
        let writes = [self.settings_writer, self.picture_writer].map(Writer::finish);
        self.displays.release_buttons(&[]);
        self.server.follow_up(&mut self.displays);
        let leases = self.displays.stop_all();
        self.server.publish(&self.displays);
        let wound_down = async {
            // The bus may be what has gone.
            timeout(LAST_SEND_TIMEOUT, self.server.try_to_send())
                .await
                .ok();
            tokio::task::spawn_blocking(|| leases.wait()).await.ok();
            for write in writes {
                write.await.ok();
            }
        };
        if timeout(STOP_TIMEOUT, wound_down).await.is_err() {
            warn!("stopping without waiting any longer for a device that hangs");
        }
    }
}
