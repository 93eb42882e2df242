//! The time in which delays on a bus are counted.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

pub trait Clock: Send + Sync {
    fn now(&self) -> Duration;

    /// Returns at `deadline` or later, never earlier.
    fn wait_until(&self, deadline: Duration);

    /// The least time that a call of [`now`](Self::now) takes.
    fn reading_time(&self) -> Duration {
        Duration::ZERO
    }

    fn wait(&self, delay: Duration) {
        self.wait_until(self.now() + delay);
    }
}

/// The kernel's monotonic clock.
pub struct SystemClock;

/// A sleep overshoots by the timer slack of 50 us or more, so it ends this much early, and shorter
/// waits spin.
const LONGEST_SPIN: Duration = Duration::from_micros(100);

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        Duration::try_from(clock_gettime(ClockId::Monotonic)).unwrap_or_default()
    }

    fn wait_until(&self, deadline: Duration) {
        while let Some(left) = deadline.checked_sub(self.now()) {
            if left > LONGEST_SPIN {
                std::thread::sleep(left - LONGEST_SPIN);
            } else {
                std::hint::spin_loop();
            }
        }
    }

    /// Times many readings at once, as a Zero's clock ticks in microseconds. The quickest batch
    /// is one that nothing interrupted.
    fn reading_time(&self) -> Duration {
        const BATCHES: u32 = 16;
        const READINGS: u32 = 64;
        let batch = |_| {
            let start = self.now();
            let end = (0..READINGS).fold(start, |_, _| self.now());
            (end - start) / READINGS
        };
        (0..BATCHES).map(batch).min().unwrap_or_default()
    }
}

/// A clock that moves only when waited on, so that a GPIO call costs nothing and hides no
/// missing delay.
#[derive(Default)]
pub struct VirtualClock(Mutex<Duration>);

impl Clock for VirtualClock {
    fn now(&self) -> Duration {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_until(&self, deadline: Duration) {
        let mut now = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *now = deadline.max(*now);
    }
}
