//! How fast lines scroll: the display's own pace, and what a client's options make of it.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use lcdd_protocol::TextOptions;

/// What `scroll-speed` may be, in characters a second.
pub const SPEEDS: RangeInclusive<f64> = 0.1..=100.0;
/// What `scroll-pause-ms` may be.
pub const PAUSES: RangeInclusive<i32> = 0..=600_000;

const DEFAULT_PAUSE: Duration = Duration::from_millis(1500);
/// A faster line takes longer strides instead, so that it does not keep the bus busy.
const MIN_STEP: Duration = Duration::from_millis(40);
const MOVES_PER_CHARACTER: i32 = 3;

/// When and how lines scroll that are drawn now.
#[derive(Debug, Clone, Copy)]
pub struct Pace {
    pub now: Instant,
    /// The time between two moves, unless a speed is given.
    pub default_step: Duration,
}

/// How one line moves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Motion {
    /// Pixels or cells in one move.
    pub stride: i32,
    /// The time between two moves. It is never zero.
    pub step: Duration,
    /// The time before the first move of each round. It is one step at least.
    pub pause: Duration,
    /// There is only one round.
    pub once: bool,
}

impl Motion {
    /// Whether it is within reach of what a [`Pace`] makes.
    pub fn is_sound(self) -> bool {
        let times = Duration::from_millis(1)..=Duration::from_millis(*PAUSES.end() as u64);
        self.stride > 0 && times.contains(&self.step) && times.contains(&self.pause)
    }
}

impl Pace {
    /// The motion of a line whose characters are this wide. The `options` lie within [`SPEEDS`]
    /// and [`PAUSES`].
    pub fn motion(self, options: &TextOptions, character_width: i32) -> Motion {
        let mut stride = (character_width / MOVES_PER_CHARACTER).max(1);
        let mut step = self.default_step.max(Duration::from_millis(1));
        if let Some(speed) = options.scroll_speed {
            let per_second = speed * f64::from(character_width.max(1));
            stride = stride.max((per_second * MIN_STEP.as_secs_f64()).ceil() as i32);
            step = Duration::from_secs_f64(f64::from(stride) / per_second);
        }
        let in_whole_steps = || step * DEFAULT_PAUSE.as_nanos().div_ceil(step.as_nanos()) as u32;
        let pause = options
            .scroll_pause_ms
            .map(|time| Duration::from_millis(time as u64));
        Motion {
            stride,
            step,
            pause: pause.unwrap_or_else(in_whole_steps).max(step),
            once: options.scroll_once == Some(true),
        }
    }
}
