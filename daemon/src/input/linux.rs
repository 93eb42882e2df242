//! Contacts on real hardware: GPIO lines, or the keys of a plate on I2C.

use std::io::{self, PipeReader};
use std::sync::Arc;
use std::time::Duration;

use lcdd_hardware::board::Board;
use lcdd_hardware::board::linux::{Edge, Inputs, Linux};
use lcdd_hardware::transport::{I2cTarget, Keypad};

use super::watcher::{Contacts, Event, Watcher, readable};
use super::{Button, InputEvent, InputWiring};

/// A key counts once two readings in a row agree, which no bounce outlasts.
const KEYPAD_PERIOD: Duration = Duration::from_millis(20);

/// Claims the wiring's lines and reports what happens on them, until the watcher is dropped.
pub fn watch(wiring: &InputWiring, report: impl Fn(Event) + Send + 'static) -> io::Result<Watcher> {
    match wiring.keypad.clone() {
        Some(plate) => watch_keypad(
            Arc::new(Linux::default()),
            plate,
            wiring.buttons.clone(),
            report,
        ),
        None => Watcher::spawn(wiring.clone(), claim, report),
    }
}

fn claim(wiring: &InputWiring) -> io::Result<Inputs> {
    Inputs::claim(wiring.chip.as_deref(), &wiring.contacts())
}

impl Contacts for Inputs {
    fn read_edges(&self) -> io::Result<Vec<Edge>> {
        self.read_edges()
    }

    fn closed(&self) -> io::Result<Vec<bool>> {
        self.closed()
    }
}

/// The keys of Adafruit's plate have no interrupt line, so they are read again and again.
pub(super) fn watch_keypad(
    board: Arc<dyn Board>,
    plate: I2cTarget,
    buttons: Vec<Button>,
    report: impl Fn(Event) + Send + 'static,
) -> io::Result<Watcher> {
    let attempt = move |stop: &PipeReader, report: &dyn Fn(Event)| {
        let mut keypad = Keypad::open(board.as_ref(), &plate)?;
        let mut last = keypad.read()?;
        let mut down = last;
        report(Event::Ready);
        while readable(stop, None, Some(KEYPAD_PERIOD))?.is_some() {
            let keys = keypad.read()?;
            let changed = (keys ^ down) & !(keys ^ last);
            (down, last) = (down ^ changed, keys);
            for (index, button) in buttons.iter().enumerate() {
                let bit = 1 << button.line;
                if changed & bit != 0 {
                    let pressed = down & bit != 0;
                    report(Event::Input(InputEvent::Button { index, pressed }));
                }
            }
        }
        Ok(())
    };
    Watcher::retrying(attempt, report)
}
