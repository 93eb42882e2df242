//! Turns the edges of a display's contacts into presses and turns. Time is always passed in.

use std::time::{Duration, Instant};

use lcdd_config::{InputWiring, Knob};

/// A contact counts once it has held still this long. That is longer than the gaps in a bounce or a
/// spike of noise, and shorter than the quickest tap of a finger.
pub const SETTLE_TIME: Duration = Duration::from_millis(10);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum InputEvent {
    /// `index` is its place among the wiring's buttons.
    Button { index: usize, pressed: bool },
    /// The button has been down for a while. The display times this, for simulated buttons too.
    Hold { index: usize },
    /// Clockwise is positive.
    Knob { steps: i32 },
}

pub struct Decoder {
    /// The state of each contact after its last edge.
    pub closed: Vec<bool>,
    buttons: Vec<Debouncer>,
    knob: Option<Quadrature>,
    events: Vec<InputEvent>,
}

impl Decoder {
    /// `closed` has the present state of each of the wiring's contacts.
    pub fn new(wiring: &InputWiring, closed: Vec<bool>) -> Self {
        let buttons = closed.iter().take(wiring.buttons.len());
        let debouncer = |&pressed| Debouncer {
            pressed,
            settles_at: None,
        };
        let knob = wiring.knob.zip(closed.last_chunk());
        Self {
            buttons: buttons.map(debouncer).collect(),
            knob: knob.map(|(knob, &closed)| Quadrature::new(knob, closed)),
            closed,
            events: Vec::new(),
        }
    }

    /// Edges must come in the order in which they happened.
    pub fn edge(&mut self, contact: usize, closed: bool, time: Instant) {
        self.advance(time);
        self.closed[contact] = closed;
        if let Some(button) = self.buttons.get_mut(contact) {
            button.settles_at = (closed != button.pressed).then(|| time + SETTLE_TIME);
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
                let pressed = !button.pressed;
                (button.pressed, button.settles_at) = (pressed, None);
                self.events.push(InputEvent::Button { index, pressed });
            } else if let Some(knob) = &mut self.knob {
                // The last edge was a click, and no bounce.
                knob.settles_at = None;
                let steps = std::mem::take(&mut knob.travel);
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
        let buttons = self.buttons.iter().map(|it| it.settles_at);
        let all = buttons.chain(self.knob.iter().map(|it| it.settles_at));
        all.zip(0..)
            .filter_map(|(time, index)| Some((time?, index)))
            .min()
    }
}

/// Makes one press of a contact that bounces.
struct Debouncer {
    pressed: bool,
    /// When the contact will have settled in the other state, if it is in that one now.
    settles_at: Option<Instant>,
}

/// Whether A and B are closed, clockwise from a click.
const PHASES: [[bool; 2]; 4] = [[false, false], [true, false], [true, true], [false, true]];

/// Counts the clicks of a rotary encoder.
///
/// A contact that bounces moves the count forth and back, which adds up to nothing, so no speed is
/// too fast. Only a knob that clicks at every edge needs timing, since there a bounce looks like a
/// click. Its click counts once the other contact follows, or once the knob has held still.
struct Quadrature {
    edges_per_step: i32,
    /// An index into [`PHASES`].
    phase: i32,
    /// Edges since the last click, clockwise less anticlockwise.
    travel: i32,
    /// When a click that may yet be a bounce will count.
    settles_at: Option<Instant>,
}

impl Quadrature {
    fn new(knob: Knob, closed: [bool; 2]) -> Self {
        Self {
            edges_per_step: knob.edges_per_step,
            phase: phase_of(closed),
            travel: 0,
            settles_at: None,
        }
    }

    /// Takes the contacts after one has changed. Returns 1 or -1 if the knob has reached the next click.
    fn edge(&mut self, closed: [bool; 2], time: Instant) -> Option<i32> {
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
}

fn phase_of(closed: [bool; 2]) -> i32 {
    let index = PHASES.iter().position(|&phase| phase == closed);
    index.unwrap_or_default() as i32
}
