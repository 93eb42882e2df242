//! What a press or a turn does to a display.

use std::time::{Duration, Instant};

use super::state::Display;
use crate::config::Activity;
use crate::input::InputEvent;

const NEXT: &str = "next";
const PREVIOUS: &str = "previous";
const POWER: &str = "power";
const HOLD_TIME: Duration = Duration::from_secs(1);

impl Display {
    pub fn button_names(&self) -> impl Iterator<Item = &str> {
        let buttons = self.config.inputs.iter().flat_map(|it| &it.buttons);
        buttons.map(|button| button.name.as_str())
    }

    pub fn on_input(&mut self, events: Vec<InputEvent>, now: Instant) {
        self.announce_holds(now);
        for event in events {
            if self.act_on(event, now) {
                self.changes.get_or_insert_default().input.push(event);
            }
        }
        self.sync(now);
    }

    pub(super) fn announce_holds(&mut self, now: Instant) {
        for hold in self.controls.iter_mut().flat_map(|it| it.take_holds(now)) {
            self.changes.get_or_insert_default().input.push(hold);
        }
    }

    /// Returns whether clients are to hear of it.
    fn act_on(&mut self, event: InputEvent, now: Instant) -> bool {
        let Some(controls) = &mut self.controls else {
            return false;
        };
        let button = match event {
            InputEvent::Button {
                index,
                pressed: false,
            } => return controls.held.remove(&index).is_some(),
            InputEvent::Button { index, .. } => Some(index),
            InputEvent::Hold { .. } | InputEvent::Knob { .. } => None,
        };
        let name = button.map_or("", |index| &controls.wiring.buttons[index].name);
        let is = |known: &str| name.eq_ignore_ascii_case(known);

        if is(POWER) || self.idle.wakes_on(Activity::Button) {
            let was_dark = !self.idle.apply(self.settings, now).powered
                || self.idle.is_unlit(now)
                || self.scene.is_dark();
            self.idle.wake(now);
            self.scene.wake(now);
            if was_dark {
                self.settings.powered = true;
                return false;
            }
        }
        // Behind a menu, pages stay as they are.
        let can_turn = self.scene.is_notifying() || self.scene.layers.shows_a_page();
        if is(NEXT) && can_turn {
            self.scene.turn_pages(1, now);
        } else if is(PREVIOUS) && can_turn {
            self.scene.turn_pages(-1, now);
        } else if let (InputEvent::Knob { steps }, true) = (event, can_turn) {
            self.knob_steps += steps;
        } else if is(POWER) {
            // Over a dark layer this is enough, and the display still comes on in the morning.
            self.scene.end_waking();
            self.settings.powered &= self.scene.is_dark();
        }
        let hold = Some(now + HOLD_TIME);
        controls.held.extend(button.map(|index| (index, hold)));
        true
    }
}
