//! A line that is too long for its place, and goes round. Its position follows from the time.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Pen;
use crate::picture::{Grid, Rect};

/// How long the start of the line stands still on each round.
const PAUSE: Duration = Duration::from_millis(1500);
/// Spaces between the end of the line and its next start.
const GAP: i32 = 3;
const MOVES_PER_CHARACTER: i32 = 3;

#[derive(Debug, Clone)]
pub struct Scroller<P> {
    /// The part of the canvas in which the line shows.
    pub window: Rect,
    text: Arc<[char]>,
    pen: P,
    /// The top left corner of the line at rest.
    home: (i32, i32),
    /// The length of the line and the gap.
    round: i32,
    start: Instant,
    step: Duration,
}

impl<P: Pen> Scroller<P> {
    pub fn new(
        text: &[char],
        pen: P,
        line: Rect,
        window: Rect,
        start: Instant,
        step: Duration,
    ) -> Self {
        Self {
            window,
            text: text.into(),
            home: (line.x, line.y),
            round: line.width + GAP * pen.advance(' '),
            pen,
            start,
            step: step.max(Duration::from_millis(1)),
        }
    }

    /// Goes on from where the same line was, if it is among `earlier`.
    pub fn resume(&mut self, earlier: &[Self]) {
        let is_same = |old: &&Self| {
            (old.window, old.round, &old.text) == (self.window, self.round, &self.text)
        };
        self.start = earlier
            .iter()
            .find(is_same)
            .map_or(self.start, |old| old.start);
    }

    pub fn next_move(&self, now: Instant) -> Option<Instant> {
        let (steps, phase) = self.steps(now);
        let next = steps + 1 + self.pause().saturating_sub(phase);
        let nanos = u64::try_from(next * self.step.as_nanos()).ok()?;
        self.start.checked_add(Duration::from_nanos(nanos))
    }

    /// Draws the line as it stands at `now`, for a canvas whose corner is at `x`, `y` on `grid`.
    pub fn draw(&self, grid: &mut Grid<P::Mark>, x: i32, y: i32, now: Instant) {
        let moved = self.steps(now).1.saturating_sub(self.pause()) as i32 * self.stride();
        let left = self.home.0.saturating_add(x).saturating_sub(moved);
        let (top, clip) = (self.home.1.saturating_add(y), self.window.moved(x, y));
        for left in [left, left.saturating_add(self.round)] {
            self.pen.write(grid, &self.text, left, top, clip);
        }
    }

    /// Leaves the start of the line standing on its own canvas.
    pub fn stop(self, grid: &mut Grid<P::Mark>) {
        self.draw(grid, 0, 0, self.start);
    }

    /// The steps since the start, and since the start of this round.
    fn steps(&self, now: Instant) -> (u128, u128) {
        let steps = now.saturating_duration_since(self.start).as_nanos() / self.step.as_nanos();
        let moves = (self.round as u128).div_ceil(self.stride() as u128);
        (steps, steps % (self.pause() + moves))
    }

    /// The steps that are left out at the start of a round.
    fn pause(&self) -> u128 {
        PAUSE.as_nanos().div_ceil(self.step.as_nanos()) - 1
    }

    fn stride(&self) -> i32 {
        (self.pen.advance('0') / MOVES_PER_CHARACTER).max(1)
    }
}
