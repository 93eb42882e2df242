//! The keys of Adafruit's plate. They have no interrupt line, so they are read again and again.

use std::io::{self, PipeReader};
use std::sync::Arc;
use std::time::Duration;

use lcdd_hardware::board::Board;
use lcdd_hardware::transport::{I2cTarget, Keypad};

use super::Button;
use super::decoder::InputEvent;
use super::watcher::{Event, Watcher, readable};

/// A key counts once two readings in a row agree, which no bounce outlasts.
const PERIOD: Duration = Duration::from_millis(20);

/// Reports what happens to `buttons`, until the watcher is dropped.
pub fn watch_keypad(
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
        while readable(stop, &[], Some(PERIOD))?.is_some() {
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
