//! The write cycle of a parallel bus.

use super::Rule;
use super::pins::{DATA, Pins, READ, REGISTER, SELECTS, STROBE, Write};
use super::rules::RuleChecker;
use super::time::{LONG_AGO, Nanos, US};

/// Strobes further apart than this leave the bus idle.
const IDLE_GAP: Nanos = 200 * US;

const ADDRESS: Pins = REGISTER | SELECTS | READ;

/// The minimum times of one cycle.
#[derive(Clone, Copy)]
pub struct StrobeTiming {
    /// Before the leading edge.
    pub address_setup: Nanos,
    pub address_hold: Nanos,
    /// Before the trailing edge, which latches.
    pub data_setup: Nanos,
    pub data_hold: Nanos,
    pub active: Nanos,
    pub idle: Nanos,
    pub cycle: Nanos,
    /// The read pin is a strobe of its own (8080), not a direction (6800).
    pub read_strobes: bool,
}

/// When each group of pins last changed.
pub struct Strobe {
    address: Nanos,
    data: Nanos,
    leading: Nanos,
    trailing: Nanos,
    /// False behind an expander, where the bytes on I2C are counted instead.
    is_counted: bool,
}

impl Strobe {
    pub fn at_rest(is_counted: bool) -> Self {
        Self {
            address: LONG_AGO,
            data: LONG_AGO,
            leading: LONG_AGO,
            trailing: LONG_AGO,
            is_counted,
        }
    }

    /// Judges one change of the pins, and returns the byte that it latched into a selected chip.
    pub fn step(
        &mut self,
        timing: &StrobeTiming,
        (before, after): (Pins, Pins),
        now: Nanos,
        rules: &mut RuleChecker,
    ) -> Option<Write> {
        let changed = before ^ after;
        if changed & ADDRESS != 0 {
            if (before | after) & STROBE != 0 {
                rules.broke(
                    Rule::Timing,
                    "an address line moved with the strobe, or during it",
                );
            }
            rules.timing("address hold", now - self.trailing, timing.address_hold);
            self.address = now;
        }
        if changed & DATA != 0 {
            rules.timing("data hold", now - self.trailing, timing.data_hold);
            self.data = now;
        }
        let reading = after & READ != 0 && after & SELECTS != 0;
        if reading && (timing.read_strobes || after & STROBE != 0) {
            rules.broke(
                Rule::Protocol,
                "a read makes the module drive against the data lines",
            );
        }
        if changed & STROBE == 0 {
            return None;
        }
        if after & STROBE != 0 {
            rules.timing("address setup", now - self.address, timing.address_setup);
            rules.timing("the strobe's rest", now - self.trailing, timing.idle);
            rules.timing("the strobe's cycle", now - self.leading, timing.cycle);
            self.leading = now;
            return None;
        }
        rules.timing("data setup", now - self.data, timing.data_setup);
        rules.timing("the strobe", now - self.leading, timing.active);
        if self.is_counted {
            let gap = now - self.trailing;
            rules.count(1, self.leading, if gap < IDLE_GAP { gap } else { 0 });
        }
        self.trailing = now;
        if before & SELECTS == 0 || before & READ != 0 {
            return None;
        }
        Some(Write {
            byte: (before & DATA) as u8,
            pins: before,
            began: self.leading,
            latched: now,
        })
    }
}
