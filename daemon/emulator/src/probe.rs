//! How tests and clients look at an emulated module, and cause faults in it.

use std::sync::Arc;
use std::time::Duration;

use super::expander::Expander;
use super::panel::EmulatedPanel;
use super::time::now;
use super::{Report, Screenshot};

/// A view of one emulated module. The module leaves the board when the last clone drops.
#[derive(Clone)]
pub struct Probe(pub(super) Arc<EmulatedPanel>);

impl Probe {
    pub fn screenshot(&self) -> Screenshot {
        let (chip, pins) = {
            let state = self.0.state();
            (state.chip.snapshot(), state.pins)
        };
        chip.screenshot(pins)
    }

    /// Also clears [`Report::first_byte`].
    pub fn report(&self) -> Report {
        let state = &mut *self.0.state();
        Report {
            brightness: state.chip.brightness(),
            booster_factor: state.chip.booster_factor(),
            backlight: state.expander.as_ref().map(Expander::backlight),
            ..state.rules.report(now(&*self.0.clock))
        }
    }

    /// Presses or releases a key of Adafruit's plate: select, right, down, up and left are 0 to 4.
    pub fn set_key(&self, index: u8, is_down: bool) {
        let key = 1u16.checked_shl(index.into()).unwrap_or(0);
        let keys = &mut self.0.state().keys;
        *keys = if is_down { *keys | key } else { *keys & !key };
    }

    pub fn inject(&self, fault: Injection) {
        self.0.inject(fault);
    }
}

/// A fault that a test or a client can cause.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Injection {
    Unplug,
    /// The module is back, freshly powered.
    Plug,
    /// After so many more transfers or GPIO calls, one is cut short and fails with EIO.
    Fail {
        after: u32,
    },
    /// The next call first waits this long.
    Hang(Duration),
    /// RAM and registers take random values, with no error.
    Scramble {
        seed: u64,
    },
    /// The chip is as at power-up, with no error.
    BrownOut,
    /// A parallel bus misses its next strobe, with no error. On four lines, that is half a byte.
    LoseNibble,
}
