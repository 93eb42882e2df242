//! `Display.WaitForUpdate`. Unlike signals, its one reply cannot pile up behind a stopped program.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use lcdd_protocol::{ErrorKind, limits};

use super::call::{Answer, Call};
use super::outbox::Outbox;

/// Within the 25 s after which most clients give up. It also clears out callers that have gone.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// Counts the changes of one display's screen.
pub struct Updates {
    count: i32,
    /// Oldest first, each with the end of its wait.
    waiters: VecDeque<(Call, Instant)>,
}

impl Updates {
    /// The count starts anywhere, so that one from before a restart does not match it.
    pub fn new() -> Self {
        Self {
            count: fastrand::i32(0..),
            waiters: VecDeque::new(),
        }
    }

    pub fn call(&mut self, call: &Call) -> Answer {
        if call.arguments::<i32>()? != self.count {
            return Ok(call.reply(&self.count));
        }
        let end = Instant::now() + LONGEST_WAIT;
        self.waiters.push_back((call.clone(), end));
        // A refusal would let one program lock out the others.
        let is_crowded = self.waiters.len() > limits::WAITING_FOR_UPDATE;
        let oldest = is_crowded.then(|| self.waiters.pop_front()).flatten();
        Ok(oldest.and_then(|(call, _)| call.reply(&self.count)))
    }

    /// Answers the calls that need wait no longer.
    pub fn answer(&mut self, is_updated: bool, now: Instant, outbox: &mut Outbox) {
        self.count = self.count.checked_add(is_updated.into()).unwrap_or(0);
        let is_due = |(_, end): &(Call, Instant)| is_updated || *end <= now;
        for (call, _) in self.waiters.drain(..self.waiters.partition_point(is_due)) {
            outbox.push(call.reply(&self.count));
        }
    }

    pub fn fail_all(self, outbox: &mut Outbox) {
        let gone = ErrorKind::UnknownObject.because("the display was removed, or lcdd is stopping");
        for (call, _) in self.waiters {
            outbox.push(call.refusal(&gone));
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.waiters.front().map(|&(_, end)| end)
    }
}
