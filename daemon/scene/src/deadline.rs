//! Bounds the processor time of drawing, so that no call can hold up the others for long.
//!
//! The deadline is the thread's, so that work deep inside the shared fonts sees it too. Once it has
//! passed, loops end early and their results are thrown away.

use std::cell::Cell;
use std::time::{Duration, Instant};

use lcdd_protocol::{Error, ErrorKind, limits};
use rustix::time::{ClockId, clock_gettime};

/// What one call may take to draw or measure.
pub const CALL: Duration = Duration::from_millis(limits::CALL_MILLISECONDS as u64);
/// What the lines that scroll may take in one frame.
pub const FRAME: Duration = Duration::from_millis(100);
/// Only one check in so many reads a clock, which on a Pi Zero takes a system call.
const CHECKS_PER_READING: u32 = 32;

#[derive(Clone, Copy)]
enum Deadline {
    None,
    Ahead {
        /// By the thread's own clock.
        end: Duration,
        /// It cannot pass before this time, whose clock is quicker to read.
        earliest: Instant,
        checks: u32,
    },
    Passed,
}

thread_local! {
    static DEADLINE: Cell<Deadline> = const { Cell::new(Deadline::None) };
}

pub fn has_passed() -> bool {
    let mut deadline = DEADLINE.get();
    if let Deadline::Ahead {
        end,
        earliest,
        checks,
    } = &mut deadline
    {
        *checks = (*checks + 1) % CHECKS_PER_READING;
        if *checks == 0 && Instant::now() >= *earliest {
            match end.checked_sub(thread_time()) {
                Some(left) => *earliest = Instant::now() + left,
                None => deadline = Deadline::Passed,
            }
        }
        DEADLINE.set(deadline);
    }
    matches!(deadline, Deadline::Passed)
}

/// Gives `job` so much `time`. Inside another such job, it shares that one's deadline instead.
pub fn within<T>(time: Duration, job: impl FnOnce() -> T) -> T {
    if !matches!(DEADLINE.get(), Deadline::None) {
        return job();
    }
    DEADLINE.set(Deadline::Ahead {
        end: thread_time() + time,
        earliest: Instant::now() + time,
        checks: 0,
    });
    let result = job();
    DEADLINE.set(Deadline::None);
    result
}

/// Runs the `job` of one call, and refuses the call if that takes too long.
pub fn for_call<T>(job: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    within(CALL, || match job() {
        _ if has_passed() => Err(ErrorKind::LimitsExceeded.because(format!(
            "this call passes the limit of {CALL:?} of processor time; split it, or use less text \
             or fewer sizes of font"
        ))),
        result => result,
    })
}

fn thread_time() -> Duration {
    Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default()
}
