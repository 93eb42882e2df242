//! Calls that are answered once the screen has caught up.

use std::time::{Duration, Instant};

use lcdd_protocol::{Error, ErrorKind, State, limits};

use super::call::{Answer, Call};
use super::outbox::Outbox;
use crate::service::display::{Display, Readback};
use crate::worker::Ticket;

/// After this, an emulated screen is read as it is, even in mid-frame.
const READ_TIMEOUT: Duration = Duration::from_millis(900);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PendingCall {
    Flush,
    Snapshot,
    ReadText,
}

struct Waiter {
    call: Call,
    pending: PendingCall,
    ticket: Ticket,
    /// A `Flush` needs none, since a display that hangs goes offline.
    deadline: Option<Instant>,
}

/// The calls that wait for one display.
#[derive(Default)]
pub struct Waiting(Vec<Waiter>);

impl Waiting {
    pub fn add(&mut self, call: &Call, pending: PendingCall, display: &Display) -> Answer {
        call.arguments::<()>()?;
        if !call.wants_reply() {
            return Ok(None);
        }
        self.check_room(pending)?;
        let now = Instant::now();
        let deadline = match pending {
            PendingCall::Flush => None,
            _ if display.emulator.is_none() => Some(now),
            _ => {
                display.worker.inspect();
                Some(now + READ_TIMEOUT)
            }
        };
        self.0.push(Waiter {
            call: call.clone(),
            pending,
            ticket: display.worker.ticket(),
            deadline,
        });
        Ok(None)
    }

    /// Answers the calls that need wait no longer. The screen `is_steady` unless a display on its
    /// reset line is about to start.
    pub fn answer(
        &mut self,
        display: &Display,
        is_steady: impl Fn() -> bool,
        readback: Option<&Readback>,
        now: Instant,
        outbox: &mut Outbox,
    ) {
        let health = &display.health;
        let is_due = |waiter: &mut Waiter| {
            health.is_down()
                || (health.state == State::Online
                    && display.has_shown(waiter.ticket)
                    && is_steady())
                || waiter.deadline.is_some_and(|time| time <= now)
        };
        for Waiter { call, pending, .. } in self.0.extract_if(.., is_due) {
            match pending {
                PendingCall::Flush if health.is_down() => {
                    outbox.push(call.refusal(&offline(display)))
                }
                PendingCall::Flush => outbox.push(call.reply(&())),
                PendingCall::Snapshot => outbox.push(call.reply(&display.snapshot(readback))),
                PendingCall::ReadText => outbox.push(call.reply(&display.text(readback))),
            }
        }
    }

    pub fn fail_all(self, outbox: &mut Outbox) {
        let gone = ErrorKind::Offline.because("the display is being stopped or reconfigured");
        for waiter in self.0 {
            outbox.push(waiter.call.refusal(&gone));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.0.iter().filter_map(|waiter| waiter.deadline).min()
    }

    fn check_room(&self, pending: PendingCall) -> Result<(), Error> {
        let is_read = |waiter: &&Waiter| waiter.pending != PendingCall::Flush;
        let (limit, waiting) = match pending {
            PendingCall::Flush => (limits::WAITING_CALLS, self.0.len()),
            _ => (limits::WAITING_READS, self.0.iter().filter(is_read).count()),
        };
        if waiting < limit {
            return Ok(());
        }
        let problem =
            format!("{limit} such calls wait for this display already; wait for their replies");
        Err(ErrorKind::LimitsExceeded.because(problem))
    }
}

fn offline(display: &Display) -> Error {
    ErrorKind::Offline.because(format!(
        "{} is offline, and will show this once it is back: {}",
        display.config.name, display.health.error
    ))
}
