//! What is known of one value: its last reading, its failures, and its numbers over time.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use tokio::sync::Notify;
use tokio::time::Instant;

use super::history::{History, Moment};
use super::source::Source;
use crate::log::FailureLog;
use crate::reading::{Quantity, Reading};

/// The last reading stays until this many have failed in a row, so that no alarm drops at a glitch.
const MAX_FAILURES: u32 = 3;
/// More than a graph shows.
const RECENT: usize = 128;

pub struct Entry {
    pub source: Source,
    pub known: RefCell<Known>,
    pub histories: RefCell<Vec<History>>,
    changed: Rc<Notify>,
    reading_log: FailureLog,
    /// Of readings that a page cannot use as it wants to.
    use_log: FailureLog,
}

/// The part of an entry that outlasts a reload.
#[derive(Clone, Default)]
pub struct Known {
    pub status: Status,
    /// When the text of its last reading came.
    pub time: Option<Instant>,
    /// The last numbers, oldest first. NaN starts a gap.
    pub recent: VecDeque<(Instant, f64)>,
    /// The last number that it has had, and the most characters that one has taken.
    pub last: Option<(Quantity, usize)>,
    /// A graph moves on with each reading, even with an equal one.
    pub is_graphed: bool,
    failures: u32,
}

#[derive(Clone, Default, PartialEq)]
pub enum Status {
    #[default]
    Unread,
    Failed(String),
    Read(Rc<Reading>),
}

impl Entry {
    pub fn new(source: Source, known: Known, changed: Rc<Notify>) -> Self {
        Self {
            source,
            known: known.into(),
            histories: RefCell::default(),
            changed,
            reading_log: FailureLog::default(),
            use_log: FailureLog::default(),
        }
    }

    pub fn status(&self) -> Status {
        self.known.borrow().status.clone()
    }

    /// Takes the result of one try. Returns whether that has succeeded.
    pub fn record(&self, result: Result<Reading, String>) -> bool {
        self.record_at(result, Instant::now())
    }

    /// The same for a text that came at `time`.
    pub fn record_at(&self, result: Result<Reading, String>, time: Instant) -> bool {
        let mut known = self.known.borrow_mut();
        let cause = match result {
            Ok(Reading {
                quantity: Err(cause),
                original: None,
                ..
            }) if self.source.needs_number() => cause,
            Ok(reading) => {
                (known.failures, known.time) = (0, Some(time));
                drop(known);
                self.reading_log.succeed();
                self.use_log.succeed();
                self.set(Status::Read(reading.into()));
                return true;
            }
            Err(cause) => cause,
        };
        known.failures = known.failures.saturating_add(1);
        let is_bridged = known.failures < MAX_FAILURES && matches!(known.status, Status::Read(_));
        drop(known);
        // The standard pages ask whether there is a sensor, and having none is no fault.
        if !matches!(self.source, Source::Temperature { sensor: None, .. }) {
            self.log_failure(&cause);
        }
        // The next message may be hours away.
        if !is_bridged || self.source.is_mqtt() {
            self.fail(&cause);
        }
        false
    }

    /// Drops the last reading at once, and logs nothing.
    pub fn fail(&self, cause: &str) {
        self.set(Status::Failed(cause.into()));
    }

    /// Fails it if it has had no reading for `limit` since `start`. Returns when to ask again.
    pub fn expire(&self, limit: Duration, start: Instant) -> Instant {
        let (end, now) = (
            self.known.borrow().time.unwrap_or(start) + limit,
            Instant::now(),
        );
        if end > now {
            return end;
        }
        if !matches!(self.status(), Status::Failed(_)) {
            self.fail("");
        }
        now + limit
    }

    /// A try ends within `interval`, unless no page has needed the value. After such a rest, the
    /// next failure may be no glitch, so it ends the reading.
    pub fn count_missed_tries(&self, interval: Duration) {
        let mut known = self.known.borrow_mut();
        let due = interval.saturating_mul(known.failures.saturating_add(1));
        if known.time.is_some_and(|time| time.elapsed() > due) {
            known.failures = known.failures.max(MAX_FAILURES - 1);
        }
    }

    /// Drops a reading that is older than `limit`, as it is when no page has needed it for long.
    pub fn forget_after(&self, limit: Duration) {
        let mut known = self.known.borrow_mut();
        if matches!(known.status, Status::Read(_))
            && known.time.is_some_and(|it| it.elapsed() > limit)
        {
            known.status = Status::Unread;
            known.recent.clear();
        }
    }

    pub fn log_failure(&self, cause: &str) {
        self.reading_log.fail(self.describe(cause));
    }

    pub fn log_misuse(&self, problem: &str) {
        self.use_log.fail(self.describe(problem));
    }

    fn describe(&self, problem: &str) -> String {
        match &self.source {
            Source::Custom(custom) => format!("value {}: {problem}", custom.name),
            _ => problem.into(),
        }
    }

    fn set(&self, status: Status) {
        let (mut known, now) = (self.known.borrow_mut(), Moment::now());
        let quantity = status.quantity();
        if let Some(quantity) = quantity {
            let widest = known.last.as_ref().map_or(0, |&(_, widest)| widest);
            known.last = Some((
                quantity.clone(),
                widest.max(quantity.figure.chars().count()),
            ));
        }
        let number = quantity.map(|quantity| quantity.number);
        for history in self.histories.borrow_mut().iter_mut() {
            history.add(number, now);
        }
        if known.recent.len() == RECENT {
            known.recent.pop_front();
        }
        known
            .recent
            .push_back((now.steady, number.unwrap_or(f64::NAN)));
        if known.status != status || known.is_graphed {
            self.changed.notify_one();
        }
        known.status = status;
    }
}

impl Status {
    pub fn quantity(&self) -> Option<&Quantity> {
        match self {
            Self::Read(reading) => reading.quantity.as_ref().ok(),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reading_from_before_a_long_pause_is_not_shown_or_graphed() {
        let entry = Entry::new(Source::Load, Known::default(), Rc::default());
        entry.record(Ok(Reading::parse("1")));
        entry.forget_after(Duration::from_secs(3600));
        assert!(entry.status().quantity().is_some());
        *entry.known.borrow_mut().time.as_mut().unwrap() -= Duration::from_secs(2);
        entry.forget_after(Duration::from_secs(1));
        assert!(entry.status() == Status::Unread && entry.known.borrow().recent.is_empty());
    }
}
