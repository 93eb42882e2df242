//! What each button and the knob mean to a menu.

use lcdd_client::{Error, InputEvent, Result};

const UP: &[&str] = &["up", "previous"];
const DOWN: &[&str] = &["down", "next"];
const OK: &[&str] = &["ok", "select", "enter"];
const BACK: &[&str] = &["back", "cancel", "left"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// Down by so many items.
    Step(i32),
    Choose,
    Back,
}

pub struct Keys {
    /// Without a button for it, holding `ok` goes back. So `ok` can choose only when it is let go.
    has_back: bool,
    /// False for the press that opened the menu, whose release must not choose.
    is_ok_down: bool,
}

impl Keys {
    pub fn new(display: &str, buttons: &[String]) -> Result<Self> {
        let has = |names| buttons.iter().any(|button| is(names, button));
        if !has(OK) {
            return Err(Error::NotSupported(format!(
                "the display {display} has no button named ok; choose another with -d, \
                 or add `buttons = {{ up = 5, down = 6, ok = 13 }}` to its config"
            )));
        }
        Ok(Self {
            has_back: has(BACK),
            is_ok_down: false,
        })
    }

    pub fn action(&mut self, event: &InputEvent) -> Option<Action> {
        match event {
            InputEvent::Knob { steps } => Some(Action::Step(*steps)),
            InputEvent::Button { name, pressed } if is(OK, name) && !self.has_back => {
                let was_down = std::mem::replace(&mut self.is_ok_down, *pressed);
                (was_down && !pressed).then_some(Action::Choose)
            }
            InputEvent::Hold { name } if is(OK, name) => {
                std::mem::take(&mut self.is_ok_down).then_some(Action::Back)
            }
            InputEvent::Button { name, pressed } if *pressed => [
                (UP, Action::Step(-1)),
                (DOWN, Action::Step(1)),
                (OK, Action::Choose),
                (BACK, Action::Back),
            ]
            .into_iter()
            .find_map(|(names, action)| is(names, name).then_some(action)),
            _ => None,
        }
    }
}

fn is(names: &[&str], button: &str) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(button))
}
