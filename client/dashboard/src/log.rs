//! Says why something fails, without flooding the log when it fails on and off.

use std::cell::Cell;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use lcdd_protocol::hint::printable;

/// The least time between two lines about the same thing.
const QUIET_TIME: Duration = Duration::from_secs(3600);

/// Writes one line to standard error.
pub fn warn(text: impl AsRef<str>) {
    let _ = writeln!(io::stderr(), "lcdctl: {}", printable(text.as_ref()));
}

/// The failures of one thing, such as a value or a file.
#[derive(Default)]
pub struct FailureLog {
    last_line: Cell<Option<Instant>>,
    /// Whether the present run of failures has had its line.
    is_logged: Cell<bool>,
    /// The failures since the last line.
    unlogged: Cell<u64>,
}

impl FailureLog {
    pub fn fail(&self, problem: String) {
        if let Some(line) = self.line(problem, Instant::now()) {
            warn(line);
        }
    }

    pub fn succeed(&self) {
        self.is_logged.set(false);
    }

    fn line(&self, problem: String, now: Instant) -> Option<String> {
        let is_recent = |last: Instant| now - last < QUIET_TIME;
        if self.is_logged.get() || self.last_line.get().is_some_and(is_recent) {
            self.unlogged.set(self.unlogged.get() + 1);
            return None;
        }
        self.is_logged.set(true);
        self.last_line.set(Some(now));
        Some(match self.unlogged.take() {
            0 => problem,
            count => format!("{problem} (and {count} more failures since the last such line)"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lasting_failure_has_one_line_and_a_recurring_one_a_line_an_hour() {
        let start = Instant::now();
        let lines = |recovers: bool| {
            let log = FailureLog::default();
            Vec::from_iter((0..150).filter_map(|minute| {
                if recovers {
                    log.succeed();
                }
                log.line("no".into(), start + Duration::from_secs(60 * minute))
            }))
        };
        assert_eq!(lines(false), ["no"]);
        let later = "no (and 59 more failures since the last such line)";
        assert_eq!(lines(true), ["no", later, later]);
    }
}
