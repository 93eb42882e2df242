//! Contacts on real hardware.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use gpio_cdev::{EventRequestFlags, EventType, LineEventHandle, LineRequestFlags};
use lcdd_hardware::board::linux::{CONSUMER, Linux, free_lines, to_io};

use super::keypad::watch_keypad;
use super::watcher::{Contact, Event, Watcher};
use lcdd_config::InputWiring;

/// `GPIOHANDLE_REQUEST_BIAS_PULL_UP` and `_DOWN`, since Linux 5.5. gpio-cdev has no names for them.
const PULL_UP: LineRequestFlags = LineRequestFlags::from_bits_retain(1 << 5);
const PULL_DOWN: LineRequestFlags = LineRequestFlags::from_bits_retain(1 << 6);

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

fn claim(wiring: &InputWiring) -> io::Result<Vec<LineEventHandle>> {
    let lines = free_lines(wiring.chip.as_deref(), &wiring.lines())?;
    let request = |(contact, line): (usize, &gpio_cdev::Line)| {
        // `ACTIVE_LOW` has the kernel invert levels and edges, so a closed contact always reads 0.
        let flags = match wiring.is_active_high(contact) {
            true => LineRequestFlags::INPUT | PULL_DOWN | LineRequestFlags::ACTIVE_LOW,
            false => LineRequestFlags::INPUT | PULL_UP,
        };
        line.events(flags, EventRequestFlags::BOTH_EDGES, CONSUMER)
            .map_err(to_io)
    };
    lines.iter().enumerate().map(request).collect()
}

impl Contact for LineEventHandle {
    fn read_edge(&mut self) -> io::Result<(Duration, bool)> {
        let event = self.get_event().map_err(to_io)?;
        let closed = event.event_type() == EventType::FallingEdge;
        Ok((Duration::from_nanos(event.timestamp()), closed))
    }

    fn is_closed(&self) -> io::Result<bool> {
        Ok(self.get_value().map_err(to_io)? == 0)
    }
}
