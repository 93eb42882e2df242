//! The buttons and the knob of a simulated display.
//!
//! Their contacts have a clock of their own, so that a press or a turn is over when its call returns.

use std::time::{Duration, Instant};

use super::decoder::{Decoder, InputEvent};
use super::quadrature::{PHASES, phase_of};
use lcdd_config::InputWiring;

/// From one edge of a bounce to the next. A worn switch is about this slow.
const BUTTON_BOUNCE: Duration = Duration::from_millis(1);
/// The stillness after a press, a release or a turn: a quick tap of a finger.
const REST: Duration = Duration::from_millis(30);
const KNOB_BOUNCE: Duration = Duration::from_micros(20);
/// From one contact of the knob to the other: a flick of 250 clicks a second.
const KNOB_PHASE: Duration = Duration::from_millis(1);

pub struct EmulatedInputs {
    wiring: InputWiring,
    decoder: Decoder,
    time: Instant,
}

impl EmulatedInputs {
    pub fn new(wiring: &InputWiring) -> Self {
        Self {
            wiring: wiring.clone(),
            decoder: Decoder::new(wiring, vec![false; wiring.lines().len()]),
            time: Instant::now(),
        }
    }

    /// `index` is a place among the wiring's buttons.
    pub fn set_button(&mut self, index: usize, pressed: bool, bounces: u32) -> Vec<InputEvent> {
        self.switch(index, pressed, bounces, BUTTON_BOUNCE);
        self.rest()
    }

    pub fn turn(&mut self, steps: i32, bounces: u32) -> Vec<InputEvent> {
        let Some((knob, &closed)) = self.wiring.knob.zip(self.decoder.closed().last_chunk()) else {
            return Vec::new();
        };
        let start = phase_of(closed);
        for edge in 1..=steps.abs() * knob.edges_per_step {
            let phase = PHASES[(start + edge * steps.signum()).rem_euclid(4) as usize];
            for (contact, closed) in (self.wiring.buttons.len()..).zip(phase) {
                self.switch(contact, closed, bounces, KNOB_BOUNCE);
            }
            self.time += KNOB_PHASE;
        }
        self.rest()
    }

    fn rest(&mut self) -> Vec<InputEvent> {
        self.time += REST;
        self.decoder.advance(self.time);
        self.decoder.take_events()
    }

    fn switch(&mut self, contact: usize, closed: bool, bounces: u32, gap: Duration) {
        if self.decoder.closed()[contact] == closed {
            return;
        }
        for edge in 0..=2 * bounces {
            self.time += gap;
            let springs_back = edge % 2 == 1;
            self.decoder
                .edge(contact, closed != springs_back, self.time);
        }
    }
}
