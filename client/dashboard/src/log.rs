//! Says why something fails, without flooding the log when it fails on and off.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use lcdd_protocol::hint::printable;

/// The least time between two lines about the same thing.
const QUIET_TIME: Duration = Duration::from_secs(3600);

/// Writes one line to standard error.
pub fn warn(text: impl AsRef<str>) {
    let _ = writeln!(io::stderr(), "lcdctl: {}", printable(text.as_ref()));
}

#[derive(Default)]
pub struct FailureLog {
    last_line: Option<Instant>,
    /// Whether the present run of failures has had its line.
    is_logged: bool,
    /// The failures since the last line.
    unlogged: u64,
}

impl FailureLog {
    pub fn fail(&mut self, problem: String) {
        if let Some(line) = self.line(problem, Instant::now()) {
            warn(line);
        }
    }

    pub fn succeed(&mut self) {
        self.is_logged = false;
    }

    fn line(&mut self, problem: String, now: Instant) -> Option<String> {
        if self.is_logged || self.last_line.is_some_and(|last| now - last < QUIET_TIME) {
            self.unlogged += 1;
            return None;
        }
        (self.is_logged, self.last_line) = (true, Some(now));
        Some(match std::mem::take(&mut self.unlogged) {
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
            let mut log = FailureLog::default();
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
