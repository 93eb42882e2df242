//! Counts the clicks of a rotary encoder.
//!
//! A contact that bounces moves the count forth and back, which adds up to nothing, so no speed is
//! too fast. Only a knob that clicks at every edge needs timing, since there a bounce looks like a
//! click. Its click counts once the other contact follows, or once the knob has held still.

use std::time::Instant;

use super::debounce::SETTLE_TIME;
use lcdd_config::Knob;

/// Whether A and B are closed, clockwise from a click.
pub const PHASES: [[bool; 2]; 4] = [[false, false], [true, false], [true, true], [false, true]];

pub struct Quadrature {
    edges_per_step: i32,
    /// An index into [`PHASES`].
    phase: i32,
    /// Edges since the last click, clockwise less anticlockwise.
    travel: i32,
    /// When a click that may yet be a bounce will count.
    settles_at: Option<Instant>,
}

impl Quadrature {
    pub fn new(knob: Knob, closed: [bool; 2]) -> Self {
        Self {
            edges_per_step: knob.edges_per_step,
            phase: phase_of(closed),
            travel: 0,
            settles_at: None,
        }
    }

    /// Takes the contacts after one has changed. Returns 1 or -1 if the knob has reached the next click.
    pub fn edge(&mut self, closed: [bool; 2], time: Instant) -> Option<i32> {
        let phase = phase_of(closed);
        self.travel += match (phase - self.phase).rem_euclid(4) {
            1 => 1,
            3 => -1,
            _ => 0,
        };
        self.phase = phase;
        if self.edges_per_step == 1 {
            let passed = self.travel / 2;
            self.travel -= passed;
            self.settles_at = (self.travel != 0).then(|| time + SETTLE_TIME);
            return (passed != 0).then_some(passed);
        }
        if phase % self.edges_per_step != 0 {
            return None;
        }
        let travel = std::mem::take(&mut self.travel);
        (2 * travel.abs() > self.edges_per_step).then_some(travel.signum())
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.settles_at
    }

    /// Takes the last edge for a click, once the deadline has come.
    pub fn settle(&mut self) -> i32 {
        self.settles_at = None;
        std::mem::take(&mut self.travel)
    }
}

pub fn phase_of(closed: [bool; 2]) -> i32 {
    let index = PHASES.iter().position(|&phase| phase == closed);
    index.unwrap_or_default() as i32
}
