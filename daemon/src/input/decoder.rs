//! Turns the edges of a display's contacts into presses and turns. Time is always passed in.

use std::time::Instant;

use super::debounce::Debouncer;
use super::quadrature::Quadrature;
use lcdd_config::InputWiring;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum InputEvent {
    /// `index` is its place among the wiring's buttons.
    Button { index: usize, pressed: bool },
    /// The button has been down for a while. The display times this, since emulated contacts have
    /// a clock of their own.
    Hold { index: usize },
    /// Clockwise is positive.
    Knob { steps: i32 },
}

pub struct Decoder {
    closed: Vec<bool>,
    buttons: Vec<Debouncer>,
    knob: Option<Quadrature>,
    events: Vec<InputEvent>,
}

impl Decoder {
    /// `closed` has the present state of each of the wiring's contacts.
    pub fn new(wiring: &InputWiring, closed: Vec<bool>) -> Self {
        let buttons = closed.iter().take(wiring.buttons.len());
        let knob = wiring.knob.zip(closed.last_chunk());
        Self {
            buttons: buttons.map(|&pressed| Debouncer::new(pressed)).collect(),
            knob: knob.map(|(knob, &closed)| Quadrature::new(knob, closed)),
            closed,
            events: Vec::new(),
        }
    }

    /// The state of each contact after its last edge.
    pub fn closed(&self) -> &[bool] {
        &self.closed
    }

    /// Edges must come in the order in which they happened.
    pub fn edge(&mut self, contact: usize, closed: bool, time: Instant) {
        self.advance(time);
        self.closed[contact] = closed;
        if let Some(button) = self.buttons.get_mut(contact) {
            button.edge(closed, time);
        } else if let Some((knob, &closed)) = self.knob.as_mut().zip(self.closed.last_chunk()) {
            let event = knob
                .edge(closed, time)
                .map(|steps| InputEvent::Knob { steps });
            self.events.extend(event);
        }
    }

    /// Lets time pass, so that contacts settle.
    pub fn advance(&mut self, now: Instant) {
        while let Some((_, index)) = self.next_to_settle().filter(|&(time, _)| time <= now) {
            if let Some(button) = self.buttons.get_mut(index) {
                let pressed = button.settle();
                self.events.push(InputEvent::Button { index, pressed });
            } else if let Some(knob) = &mut self.knob {
                let steps = knob.settle();
                self.events.push(InputEvent::Knob { steps });
            }
        }
    }

    /// When [`advance`](Self::advance) is next due.
    pub fn deadline(&self) -> Option<Instant> {
        self.next_to_settle().map(|(time, _)| time)
    }

    pub fn take_events(&mut self) -> Vec<InputEvent> {
        std::mem::take(&mut self.events)
    }

    /// A time and a place among the buttons, with the knob after them.
    fn next_to_settle(&self) -> Option<(Instant, usize)> {
        let buttons = self.buttons.iter().map(Debouncer::deadline);
        let all = buttons.chain(self.knob.iter().map(Quadrature::deadline));
        all.zip(0..)
            .filter_map(|(time, index)| Some((time?, index)))
            .min()
    }
}
