//! A line that is too long for its place, and goes round. Its position follows from the time.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lcdd_picture::{Grid, Rect};
use lcdd_protocol::limits;

use super::pace::Motion;
use super::saved::SavedLine;
use crate::font::Cluster;
use crate::text::{Directions, Line, Pen};

/// Spaces between the end of the line and its next start.
const GAP: i32 = 3;
/// No line is this long, so none starts further from its canvas.
const MAX_REACH: u32 = 1 << 24;

#[derive(Debug, Clone)]
pub struct Scroller<P> {
    /// The part of the canvas in which the line shows.
    pub window: Rect,
    text: Arc<[Cluster]>,
    /// The line as it is read, if it has to be shaped again after a restart.
    source: Option<Arc<str>>,
    /// How far along the line each character lies, so that drawing can start at the window.
    offsets: Arc<[i32]>,
    pen: P,
    /// What the line covers at rest.
    home: Rect,
    /// The length of the line and the gap.
    round: i32,
    /// The way that it is read: 1 to the right, or -1 to the left. It moves the other way.
    direction: i32,
    motion: Motion,
    start: Instant,
}

impl<P: Pen> Scroller<P> {
    pub fn new(line: &Line<'_>, pen: P, window: Rect, motion: Motion, start: Instant) -> Self {
        let offsets = line
            .text
            .iter()
            .scan(pen.lead_in(&line.text), |next, cluster| {
                Some(std::mem::replace(next, *next + pen.advance(cluster)))
            });
        let is_shaped = line.text.iter().any(|cluster| cluster.shaped.is_some());
        Self {
            window,
            source: is_shaped.then(|| Cluster::source(line.source).into()),
            offsets: offsets.collect(),
            text: line.text.as_ref().into(),
            home: line.area,
            round: line.area.width + GAP * pen.advance(&' '.into()),
            direction: if line.right_to_left { -1 } else { 1 },
            pen,
            motion,
            start,
        }
    }

    pub fn save(&self, brush: impl Fn(&P) -> Option<(String, u8)>) -> SavedLine {
        SavedLine {
            text: self.text.iter().map(|cluster| cluster.base).collect(),
            source: self.source.as_deref().map(str::to_owned),
            at: (self.home.x, self.home.y),
            window: self.window.into(),
            right_to_left: self.direction < 0,
            stride: self.motion.stride as u16,
            step_ns: self.motion.step.as_nanos() as u64,
            pause_ns: self.motion.pause.as_nanos() as u64,
            once: self.motion.once,
            brush: brush(&self.pen),
        }
    }

    /// It starts from its beginning, on a canvas with these `bounds`.
    pub fn restore(saved: &SavedLine, pen: P, bounds: Rect, now: Instant) -> Option<Self> {
        let source = saved.source.as_deref().map(|text| pen.clusters(text));
        let text = match &source {
            Some(read) => Directions::of(read).map_or(read.clone(), |it| it.reorder(0, read, None)),
            None => saved.text.chars().map(Cluster::from).collect(),
        };
        let (x, y) = saved.at;
        let motion = Motion {
            stride: saved.stride.into(),
            step: Duration::from_nanos(saved.step_ns),
            pause: Duration::from_nanos(saved.pause_ns),
            once: saved.once,
        };
        let is_sound = motion.is_sound()
            && saved.text.chars().count() <= limits::SCROLL_CHARACTERS
            && !text.iter().any(|cluster| cluster.base.is_control())
            && x.unsigned_abs().max(y.unsigned_abs()) < MAX_REACH;
        let window = saved.window.within(bounds).filter(|_| is_sound)?;
        let line = Line {
            area: Rect::new(x, y, pen.width(&text), pen.line_height()),
            text: text.into(),
            source: &source.unwrap_or_default(),
            right_to_left: saved.right_to_left,
        };
        Some(Self::new(&line, pen, window, motion, now))
    }

    /// Goes on from where the same line was, if it is among `earlier`.
    pub fn resume(&mut self, earlier: &[Self]) {
        let is_same = |old: &&Self| {
            (old.window, old.round, old.motion, &old.text)
                == (self.window, self.round, self.motion, &self.text)
        };
        self.start = earlier
            .iter()
            .find(is_same)
            .map_or(self.start, |old| old.start);
    }

    pub fn moved(&self, right: i32, down: i32) -> Self {
        Self {
            window: self.window.moved(right, down),
            home: self.home.moved(right, down),
            ..self.clone()
        }
    }

    pub fn restart(&mut self, now: Instant) {
        self.start = now;
    }

    pub fn next_move(&self, now: Instant) -> Option<Instant> {
        let in_round = self.time_in_round(now)?;
        let next = self.time_of_move(self.moves_after(in_round) + 1);
        now.max(self.start).checked_add(next - in_round)
    }

    /// How long after the start the end of the line comes into view.
    pub fn time_to_end(&self) -> Duration {
        self.time_of_move(self.moves_to_cover(self.home.width - self.window.width))
    }

    /// Draws the line as it stands at `now`.
    pub fn draw(&self, grid: &mut Grid<P::Mark>, now: Instant) {
        let moves = self.moves_after(self.time_in_round(now).unwrap_or_default());
        let left = self.home.x - moves as i32 * self.motion.stride * self.direction;
        // A character that ends before the window may still overhang into it.
        let edge = self.window.x - self.pen.line_height();
        for left in [left, left + self.round * self.direction] {
            let passed = self.offsets.partition_point(|&offset| left + offset < edge);
            let first = passed.saturating_sub(1);
            let text = &self.text[first..];
            let x = left + self.offsets.get(first).unwrap_or(&0) - self.pen.lead_in(text);
            self.pen.write(grid, text, x, self.home.y, self.window);
        }
    }

    /// Leaves the start of the line standing.
    pub fn stop(&self, grid: &mut Grid<P::Mark>) {
        self.draw(grid, self.start);
    }

    /// The time since the present round began; `None` once the only round is over.
    fn time_in_round(&self, now: Instant) -> Option<Duration> {
        let elapsed = now.saturating_duration_since(self.start);
        let period = self.time_of_move(self.moves_to_cover(self.round));
        let in_round = Duration::from_nanos((elapsed.as_nanos() % period.as_nanos()) as u64);
        (!self.motion.once || elapsed < period).then_some(in_round)
    }

    fn moves_to_cover(&self, distance: i32) -> u32 {
        (distance.max(1) as u32).div_ceil(self.motion.stride as u32)
    }

    /// When a move is made within its round. The first has the number 1.
    fn time_of_move(&self, number: u32) -> Duration {
        self.motion.pause + self.motion.step * (number - 1)
    }

    fn moves_after(&self, in_round: Duration) -> u32 {
        let moving = in_round.checked_sub(self.motion.pause);
        moving.map_or(0, |time| {
            1 + (time.as_nanos() / self.motion.step.as_nanos()) as u32
        })
    }
}
