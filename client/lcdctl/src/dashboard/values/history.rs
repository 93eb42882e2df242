//! A value's numbers over a span of time, as a fixed count of averages.

use std::collections::BTreeMap;
use std::time::{Duration, SystemTime};

use tokio::time::Instant;

use super::source::Source;

/// More than the widest graph has columns.
const STEPS: u64 = 360;

/// What a graph with a `span` shows.
#[derive(Debug, Clone, PartialEq)]
pub struct Span {
    /// As the user wrote it.
    pub name: String,
    pub source: Source,
    pub length: Duration,
}

/// A time on both clocks. That of the calendar jumps when a board without a battery learns the date.
#[derive(Clone, Copy)]
pub struct Moment {
    pub steady: Instant,
    pub since_epoch: Duration,
}

pub struct History {
    step: Duration,
    /// By their count of steps since 1970.
    averages: BTreeMap<u64, Average>,
    /// The latest number, which counts until the next reading, and its time.
    latest: Option<(f64, Instant)>,
}

#[derive(Clone, Copy, Default)]
struct Average {
    value: f64,
    count: f64,
}

impl Span {
    /// Its length in the largest unit that gives a whole number, but `24h` for a day.
    pub fn label(&self) -> String {
        match self.length.as_secs() {
            seconds @ 86_401.. if seconds % 86_400 == 0 => format!("{}d", seconds / 86_400),
            seconds if seconds % 3600 == 0 => format!("{}h", seconds / 3600),
            seconds if seconds % 60 == 0 => format!("{}min", seconds / 60),
            seconds => format!("{seconds}s"),
        }
    }
}

impl Moment {
    pub fn now() -> Self {
        Self {
            steady: Instant::now(),
            since_epoch: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(),
        }
    }
}

impl History {
    /// `points` are those of an earlier run.
    pub fn new(length: Duration, points: &[(u64, f64)]) -> Self {
        let mut history = Self {
            step: length / STEPS as u32,
            averages: BTreeMap::new(),
            latest: None,
        };
        for &(time, number) in points {
            history.enter(history.index(Duration::from_millis(time)), number);
        }
        history
    }

    /// The time that one average covers.
    pub fn step(&self) -> Duration {
        self.step
    }

    /// `None` is a reading that failed, and starts a gap.
    pub fn add(&mut self, number: Option<f64>, now: Moment) {
        let index = self.index(now.since_epoch);
        self.hold_latest(index, now);
        self.latest = number.map(|number| (number, now.steady));
        if let Some(number) = number {
            self.enter(index, number);
        }
    }

    /// Each average, with the middle of its step in milliseconds since 1970.
    pub fn points(&mut self, now: Moment) -> Vec<(u64, f64)> {
        self.hold_latest(self.index(now.since_epoch), now);
        let time = |index| (self.step.as_secs_f64() * 1000.0 * (index as f64 + 0.5)) as u64;
        let averages = self.averages.iter();
        averages
            .map(|(&index, average)| (time(index), average.value))
            .collect()
    }

    /// The span in `count` equal parts, oldest first.
    pub fn columns(&mut self, count: u64, now: Moment) -> Vec<Option<f64>> {
        let newest = self.index(now.since_epoch);
        self.hold_latest(newest, now);
        let column = |column: u64| {
            let start = column * STEPS / count;
            let mut average = Average::default();
            for step in start..((column + 1) * STEPS / count).max(start + 1) {
                let index = (newest + 1 + step).checked_sub(STEPS);
                let known = index.and_then(|index| Some(self.averages.get(&index)?.value));
                let held = self.latest.filter(|_| index == Some(newest));
                if let Some(number) = known.or(held.map(|(number, _)| number)) {
                    average.add(number);
                }
            }
            (average.count > 0.0).then_some(average.value)
        };
        (0..count).map(column).collect()
    }

    /// The lowest average and the highest.
    pub fn extremes(&mut self, now: Moment) -> Option<(f64, f64)> {
        extremes(self.columns(STEPS, now).into_iter().flatten())
    }

    /// Fills the steps that have passed without a reading, and forgets those before the span.
    fn hold_latest(&mut self, newest: u64, now: Moment) {
        if let Some((number, since)) = self.latest {
            // By the steady clock, so that a jump of the date leaves a gap.
            let passed = self.index(now.steady - since).saturating_add(1).min(STEPS);
            let recent = self.averages.range(..newest).next_back();
            let after_recent = recent.map_or(0, |(index, _)| index + 1);
            for index in after_recent.max(newest.saturating_sub(passed))..newest {
                self.enter(index, number);
            }
        }
        self.averages = self.averages.split_off(&(newest + 1).saturating_sub(STEPS));
    }

    fn enter(&mut self, index: u64, number: f64) {
        self.averages.entry(index).or_default().add(number);
        // Those in the future stay, since the date may be too early just after a boot.
        if self.averages.len() as u64 > 2 * STEPS {
            self.averages.pop_last();
        }
    }

    fn index(&self, time: Duration) -> u64 {
        let index = time.as_nanos() / self.step.as_nanos().max(1);
        index.min((u64::MAX / 2).into()) as u64
    }
}

impl Average {
    /// Equal numbers give exactly that number, so that a flat graph stays flat.
    fn add(&mut self, number: f64) {
        self.count += 1.0;
        self.value += number / self.count - self.value / self.count;
    }
}

pub fn extremes(numbers: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let pairs = numbers.map(|number| (number, number));
    pairs.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

#[cfg(test)]
mod tests {
    use super::*;

    const DAY: Duration = Duration::from_secs(24 * 3600);
    const HOUR: u64 = 3600;

    /// Makes moments from the seconds that have passed, and those that the date has jumped.
    fn clock() -> impl Fn(u64, i64) -> Moment {
        let start = Instant::now();
        move |seconds, jump| Moment {
            steady: start + Duration::from_secs(seconds),
            since_epoch: 20_000 * DAY
                + Duration::from_secs((seconds + 1000 * HOUR).saturating_add_signed(jump)),
        }
    }

    #[test]
    fn a_reading_counts_until_the_next_and_a_failure_leaves_a_gap() {
        let (mut history, at) = (History::new(DAY, &[]), clock());
        for (hour, number) in [
            (0, Some(9.0)),
            (6, Some(10.0)),
            (12, None),
            (18, Some(30.0)),
        ] {
            history.add(number, at(hour * HOUR, 0));
        }
        let now = at(30 * HOUR - 1, 0);
        let expected = [Some(10.0), None, Some(30.0), Some(30.0)];
        assert_eq!(history.columns(4, now), expected);
        assert_eq!(history.extremes(now), Some((10.0, 30.0)));
        assert_eq!(
            History::new(DAY, &history.points(now)).columns(4, now),
            expected
        );
    }

    #[test]
    fn a_date_that_is_wrong_for_a_while_loses_nothing_and_invents_nothing() {
        let (mut history, at) = (History::new(DAY, &[]), clock());
        history.add(Some(1.0), at(0, 0));
        history.add(Some(2.0), at(10, -500 * HOUR as i64));
        let now = at(20, 23 * HOUR as i64);
        history.add(Some(3.0), now);
        assert_eq!(history.columns(4, now)[..3], [Some(1.0), None, None]);
    }

    #[test]
    fn memory_is_bounded_whatever_the_date_does() {
        let mut rng = fastrand::Rng::with_seed(21);
        let (mut history, at) = (History::new(DAY, &[(u64::MAX, 1.0)]), clock());
        for hour in 0..300 {
            let now = at(hour * HOUR, -((hour / 20 * 60 * HOUR) as i64));
            history.add(Some(f64::MAX * (rng.f64() * 2.0 - 1.0)), now);
            assert!(history.averages.len() as u64 <= 2 * STEPS);
            assert!(
                history
                    .extremes(now)
                    .is_some_and(|(low, high)| low.is_finite() && high.is_finite())
            );
        }
    }
}
