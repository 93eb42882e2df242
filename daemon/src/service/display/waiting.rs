//! Calls that wait for the glass.

use std::time::{Duration, Instant};

use lcdd_protocol::{Error, ErrorKind, limits};

use crate::panel::Ticket;
use crate::service::dbus::Call;

/// Several times the slowest start-up and frame, and well within D-Bus's usual 25 s.
pub const FLUSH_PATIENCE: Duration = Duration::from_secs(5);
/// After this, an emulated glass is read as it is, even in mid-frame.
const READ_PATIENCE: Duration = Duration::from_millis(900);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Flush,
    Snapshot,
    ReadText,
}

pub struct Waiter {
    call: Call,
    question: Question,
    pub ticket: Ticket,
    pub deadline: Instant,
}

#[derive(Default)]
pub struct Waiting(Vec<Waiter>);

impl Waiting {
    pub fn check_room(&self, question: Question) -> Result<(), Error> {
        let (limit, waiting) = match question {
            Question::Flush => (limits::WAITING_CALLS, self.0.len()),
            _ => (
                limits::WAITING_READS,
                self.0
                    .iter()
                    .filter(|waiter| waiter.question != Question::Flush)
                    .count(),
            ),
        };
        if waiting < limit {
            return Ok(());
        }
        let problem =
            format!("{limit} such calls wait for this display already; wait for their replies");
        Err(ErrorKind::LimitsExceeded.because(problem))
    }

    pub fn push(&mut self, call: Call, question: Question, ticket: Ticket, now: Instant) {
        let patience = if question == Question::Flush {
            FLUSH_PATIENCE
        } else {
            READ_PATIENCE
        };
        self.0.push(Waiter {
            call,
            question,
            ticket,
            deadline: now + patience,
        });
    }

    pub fn take_where(&mut self, is_due: impl Fn(&Waiter) -> bool) -> Vec<(Call, Question)> {
        self.0
            .extract_if(.., |waiter| is_due(waiter))
            .map(|waiter| (waiter.call, waiter.question))
            .collect()
    }

    pub fn has_overdue_flush(&self, now: Instant) -> bool {
        self.0
            .iter()
            .any(|waiter| waiter.question == Question::Flush && waiter.deadline <= now)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.0.iter().map(|waiter| waiter.deadline).min()
    }
}
