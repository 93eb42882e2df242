//! What SPI and I2C transfers share: they take their time on the wire, and may be cut short.

use std::io;
use std::sync::{Arc, Mutex};

use lcdd_hardware::board::Clock;
use rustix::io::Errno;

use super::chip::Bus;
use super::panel::{EmulatedPanel, PanelState};
use super::pins::{REGISTER, SELECTS, Write};
use super::time::{Nanos, SECOND, duration, now};
use super::{Rule, lock};

/// The wire of one device, on which transfers take turns.
pub struct Wire {
    pub clock: Arc<dyn Clock>,
    free_at: Mutex<Nanos>,
}

impl Wire {
    pub fn new(clock: Arc<dyn Clock>) -> Self {
        Self {
            clock,
            free_at: Mutex::new(0),
        }
    }

    /// Returns when `bits` have left the wire.
    pub fn carry(&self, bits: usize, hertz: u32) -> Passage {
        let passage = {
            let mut free_at = lock(&self.free_at);
            let passage = Passage {
                began: now(&*self.clock).max(*free_at),
                hertz,
                bits,
            };
            *free_at = passage.after(bits);
            passage
        };
        self.clock.wait_until(duration(passage.after(bits)));
        passage
    }
}

/// One transfer's time on the wire.
#[derive(Clone, Copy)]
pub struct Passage {
    pub began: Nanos,
    hertz: u32,
    bits: usize,
}

impl Passage {
    pub fn after(self, bits: usize) -> Nanos {
        self.began + bits as Nanos * SECOND / Nanos::from(self.hertz.max(1))
    }

    /// Counts and judges the transfer as a whole.
    pub fn arrive(self, module: &EmulatedPanel, state: &mut PanelState, bytes: usize) {
        let rules = &mut state.rules;
        rules.totals.transfers += 1;
        rules.count(bytes as u64, self.began, self.after(self.bits) - self.began);
        if let Bus::Serial { max_hertz } = module.spec.bus
            && self.hertz > max_hertz
        {
            let hertz = self.hertz;
            rules.broke(
                Rule::Timing,
                format_args!("the clock is {hertz} Hz, over {max_hertz} Hz"),
            );
        }
    }

    /// Hands the chip the byte that starts at bit `first`.
    pub fn deliver(
        self,
        module: &EmulatedPanel,
        state: &mut PanelState,
        first: usize,
        byte: u8,
        data: bool,
    ) {
        let pins = state.pins & SELECTS | if data { REGISTER } else { 0 };
        let (began, latched) = (self.after(first), self.after(first + 8));
        let write = Write {
            byte,
            pins,
            began,
            latched,
        };
        state.chip.write(write, &mut state.rules);
        if !data {
            state.observe(&module.spec, latched);
        }
    }
}

/// Applies the faults that wait for a call: the bytes that will be sent, and the call's result.
/// `None` if the module is unplugged.
pub fn depart<'a>(module: &EmulatedPanel, bytes: &'a [u8]) -> Option<(&'a [u8], io::Result<()>)> {
    let mut state = module.begin_call();
    if !state.plugged {
        None
    } else if state.call_fails() {
        let sent = state.rng.usize(..bytes.len().max(1));
        Some((&bytes[..sent], Err(Errno::IO.into())))
    } else {
        Some((bytes, Ok(())))
    }
}
