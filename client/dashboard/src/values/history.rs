//! A value's numbers over a span of time, as a fixed count of averages.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::{Duration, SystemTime};

use tokio::time::Instant;

/// More than the widest graph has columns.
const STEPS: u64 = 360;

/// Twice a span's, so that a date that is wrong for a while does not push the true ones out.
const MAX_AVERAGES: usize = 2 * STEPS as usize;

/// A time on both clocks. That of the calendar jumps when a board without a battery learns the date.
#[derive(Clone, Copy)]
pub struct Moment {
    pub steady: Instant,
    pub since_epoch: Duration,
}

pub struct History {
    pub span: Duration,
    /// By their count of steps since 1970.
    averages: BTreeMap<u64, Average>,
    /// The steps of the averages in the order of their making, which no date can upset.
    order: VecDeque<u64>,
    /// The latest number, which counts until the next reading, and its time.
    latest: Option<(f64, Instant)>,
}

#[derive(Clone, Copy, Default)]
struct Average {
    value: f64,
    count: f64,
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
    pub fn new(span: Duration) -> Self {
        Self {
            span,
            averages: BTreeMap::new(),
            order: VecDeque::new(),
            latest: None,
        }
    }

    /// Fills the steps that are still empty from the `points` of an earlier history over `span`.
    pub fn fill_from(&mut self, span: Duration, points: &[(u64, f64)]) {
        let known = BTreeSet::from_iter(self.order.iter().copied());
        // A point of a longer span stands for several of this one's steps.
        let reach = span.saturating_sub(self.span) / STEPS as u32 / 2;
        let newest = points.last().map_or(0, |&(time, _)| time);
        let start = Duration::from_millis(newest).saturating_sub(self.span);
        let mut filled = Self::new(self.span);
        for &(time, number) in points {
            let time = Duration::from_millis(time);
            let from = match reach.is_zero() {
                true => time,
                false => time.saturating_sub(reach).max(start),
            };
            let steps = self.index(from)..=self.index(time.saturating_add(reach));
            for index in steps.take(STEPS as usize) {
                if !known.contains(&index) {
                    filled.enter(index, number);
                }
            }
        }
        // The steps that were known count as the newer ones, and so are the last to go.
        for index in &self.order {
            filled.enter(*index, self.averages[index].value);
        }
        *self = filled;
    }

    /// The time that one average covers.
    pub fn step(&self) -> Duration {
        self.span / STEPS as u32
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
        let time = |index| (self.step().as_secs_f64() * 1000.0 * (index as f64 + 0.5)) as u64;
        let point = |&index| (time(index), self.averages[&index].value);
        self.order.iter().map(point).collect()
    }

    /// The span in `count` equal parts, oldest first. A part with no reading is NaN.
    pub fn columns(&mut self, count: u64, now: Moment) -> Vec<f64> {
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
            if average.count > 0.0 {
                average.value
            } else {
                f64::NAN
            }
        };
        (0..count).map(column).collect()
    }

    /// Fills the steps that have passed without a reading.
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
    }

    fn enter(&mut self, index: u64, number: f64) {
        if !self.averages.contains_key(&index) {
            self.order.push_back(index);
        }
        self.averages.entry(index).or_default().add(number);
        if self.order.len() > MAX_AVERAGES
            && let Some(oldest) = self.order.pop_front()
        {
            self.averages.remove(&oldest);
        }
    }

    fn index(&self, time: Duration) -> u64 {
        let index = time.as_nanos() / self.step().as_nanos().max(1);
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

    fn quarters(history: &mut History, now: Moment) -> String {
        format!("{:?}", history.columns(4, now))
    }

    fn restored(span: Duration, earlier: &mut [&mut History], now: Moment) -> History {
        let mut history = History::new(span);
        for earlier in earlier {
            history.fill_from(earlier.span, &earlier.points(now));
        }
        history
    }

    #[test]
    fn a_reading_counts_until_the_next_and_a_failure_leaves_a_gap() {
        let (mut history, at) = (History::new(DAY), clock());
        for (hour, number) in [
            (0, Some(9.0)),
            (6, Some(10.0)),
            (12, None),
            (18, Some(30.0)),
        ] {
            history.add(number, at(hour * HOUR, 0));
        }
        let (now, expected) = (at(30 * HOUR - 1, 0), "[10.0, NaN, 30.0, 30.0]");
        assert_eq!(quarters(&mut history, now), expected);
        let mut again = restored(DAY, &mut [&mut history], now);
        assert_eq!(quarters(&mut again, now), expected);
    }

    #[test]
    fn a_date_that_jumps_away_and_back_loses_nothing_and_invents_nothing() {
        for jump in [-500, 30, 90_000].map(|hours| hours * HOUR as i64) {
            let (mut history, at) = (History::new(DAY), clock());
            history.add(Some(1.0), at(0, 0));
            history.add(None, at(6 * HOUR, 0));
            let wrong = at(13 * HOUR, jump);
            history.add(Some(2.0), wrong);
            history.add(None, wrong);
            let mut history = restored(DAY, &mut [&mut history], wrong);
            history.columns(4, wrong);
            let now = at(24 * HOUR - 1, 0);
            assert_eq!(quarters(&mut history, now), "[1.0, NaN, NaN, NaN]");
        }
    }

    #[test]
    fn a_shorter_span_takes_over_the_end_of_a_longer_one_and_gives_it_back() {
        let (mut day, at) = (History::new(DAY), clock());
        day.add(Some(1.0), at(0, 0));
        day.add(Some(2.0), at(12 * HOUR, 0));
        let now = at(18 * HOUR, 0);
        day.add(None, now);
        let mut hour = restored(DAY / 24, &mut [&mut day], now);
        let columns = hour.columns(STEPS, at(18 * HOUR - 1, 0));
        assert!(columns.iter().all(|&number| number == 2.0));
        let now = at(24 * HOUR - 1, 0);
        hour.add(Some(3.0), at(23 * HOUR, 0));
        let mut day = restored(DAY, &mut [&mut day, &mut hour], now);
        assert_eq!(quarters(&mut day, now), "[1.0, 1.0, 2.0, 3.0]");
    }

    #[test]
    fn memory_is_bounded_whatever_the_date_does() {
        let mut rng = fastrand::Rng::with_seed(21);
        let (mut history, at) = (History::new(DAY), clock());
        history.fill_from(Duration::MAX, &[(u64::MAX, 1.0), (0, 2.0)]);
        for hour in 0..300 {
            let now = at(hour * HOUR, -((hour / 20 * 60 * HOUR) as i64));
            history.add(Some(f64::MAX * (rng.f64() * 2.0 - 1.0)), now);
            assert!(history.averages.len() <= MAX_AVERAGES);
            assert!(history.columns(1, now)[0].is_finite());
        }
    }
}
