//! Finds the daemon's folders, and tells systemd how it is doing. Without systemd, none of this
//! does anything.

use std::path::PathBuf;
use std::time::Instant;

use lcdd_hardware::board::{Clock, SystemClock};
use sd_notify::NotifyState;

/// The first of the folders in a variable, which systemd separates with colons.
pub fn folder(variable: &str) -> Option<PathBuf> {
    let folders = std::env::var_os(variable).filter(|folders| !folders.is_empty())?;
    std::env::split_paths(&folders).next()
}

pub fn ready(status: &str) {
    notify(&[NotifyState::Ready, NotifyState::Status(status)]);
}

pub fn status(status: &str) {
    notify(&[NotifyState::Status(status)]);
}

pub fn reloading() {
    // On a 32-bit machine, sd-notify's own clock overflows 36 minutes after boot.
    let now = SystemClock.now().as_micros().cast_signed();
    notify(&[NotifyState::Reloading, NotifyState::MonotonicUsec(now)]);
}

pub fn stopping() {
    notify(&[NotifyState::Stopping]);
}

/// When the watchdog is next to be pinged, if the unit has one.
pub fn next_ping(now: Instant) -> Option<Instant> {
    sd_notify::watchdog_enabled().map(|timeout| now + timeout / 2)
}

pub fn ping() {
    notify(&[NotifyState::Watchdog]);
}

fn notify(states: &[NotifyState]) {
    if let Err(error) = sd_notify::notify(states) {
        tracing::warn!("cannot notify systemd: {error}");
    }
}
