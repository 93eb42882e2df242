//! Whether a display works, from what its worker reports and from its silence.

use std::time::{Duration, Instant};

use lcdd_protocol::State;
use tracing::{info, warn};

/// Far longer than any one transfer, and well within D-Bus's usual 25 s.
const HANG_TIMEOUT: Duration = Duration::from_secs(5);
/// How often a worker is looked at while it is busy for long.
const CHECK_PERIOD: Duration = Duration::from_millis(500);

/// A fault that is gone before this many tries have failed, such as one lost acknowledge, fails
/// nobody's call. The worker makes them within a fraction of a second.
const TRIES: u32 = 3;

/// However many retries an outage takes, it is logged once, and its end once.
#[derive(Default)]
pub struct Health {
    pub state: State,
    /// Empty while all is well.
    pub error: String,
    /// Tries that have failed in a row.
    failures: u32,
    /// Set while a report is owed.
    busy: Option<Busy>,
}

struct Busy {
    /// The worker's count of transfers, and when it was first seen at that.
    progress: usize,
    since: Instant,
    check_at: Instant,
}

impl Health {
    /// It is offline, and not just for an instant.
    pub fn is_down(&self) -> bool {
        self.state == State::Offline && self.failures >= TRIES
    }

    /// `output_fault` is a fault beside the picture, such as the backlight's.
    pub fn works(&mut self, name: &str, output_fault: Option<String>) {
        let output_fault = output_fault.unwrap_or_default();
        let was_in_outage = std::mem::take(&mut self.failures) > 0;
        if was_in_outage || (self.state == State::Starting && self.error.is_empty()) {
            info!("{name}: online");
        }
        match (
            output_fault.is_empty(),
            self.error.is_empty() || was_in_outage,
        ) {
            (false, true) => warn!("{name}: {output_fault}"),
            (true, false) => info!("{name}: all outputs work again"),
            _ => {}
        }
        (self.state, self.error, self.busy) = (State::Online, output_fault, None);
    }

    /// The worker will try again by itself.
    pub fn failed(&mut self, name: &str, error: String) {
        self.go_offline(name, error, 1);
        self.busy = None;
    }

    /// So that a `Flush` after `Reset` waits for the new try instead of reporting the last.
    pub fn restarting(&mut self) {
        if self.state == State::Offline {
            self.state = State::Starting;
        }
    }

    /// The worker has something to do, and has made so many transfers.
    pub fn expect_report(&mut self, progress: usize, now: Instant) {
        self.busy.get_or_insert(Busy {
            progress,
            since: now,
            check_at: now + CHECK_PERIOD,
        });
    }

    pub fn check_for_hang(&mut self, name: &str, progress: usize, now: Instant) {
        let Some(busy) = self.busy.as_mut().filter(|busy| busy.check_at <= now) else {
            return;
        };
        busy.check_at = now + CHECK_PERIOD;
        if busy.progress != progress {
            (busy.progress, busy.since) = (progress, now);
        } else if now - busy.since >= HANG_TIMEOUT {
            self.busy = None;
            let error = format!(
                "a transfer has not returned for {HANG_TIMEOUT:?}; check for a bus line that is held low"
            );
            self.go_offline(name, error, TRIES);
        }
    }

    /// It owes a report, and its transfers have not stood still for more than a second.
    pub fn is_progressing(&self) -> bool {
        let is_recent = |busy: &Busy| busy.check_at - busy.since <= 3 * CHECK_PERIOD;
        self.busy.as_ref().is_some_and(is_recent)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.busy.as_ref().map(|busy| busy.check_at)
    }

    fn go_offline(&mut self, name: &str, error: String, failures: u32) {
        if self.failures == 0 {
            warn!("{name}: offline: {error}");
        }
        self.failures = self.failures.saturating_add(failures);
        (self.state, self.error) = (State::Offline, error);
    }
}
