//! Transports carry commands and data to a controller, so that a driver need not know the bus.

mod expander;
mod i2c;
mod panel_io;
mod parallel;
mod pin;
mod plate;
mod spec;
mod spi;
mod wiring;

use std::fmt;

use crate::board::Fault;
pub use i2c::answers;
pub use panel_io::{PanelIo, probe};
pub use parallel::{Timing, WriteCycle};
pub use pin::Pin;
pub use plate::{KEYS, Keypad};
pub use spec::{TransportKind, TransportSpec};
pub use wiring::{Backpack, I2cTarget, PinNames, TransportConfig, Wiring, synonyms};

pub trait Transport {
    fn commands(&mut self, commands: &[u8]) -> Result<(), Fault> {
        self.write(commands, &[])
    }

    /// Sends commands, such as an address, and the data that belongs to them.
    fn write(&mut self, commands: &[u8], data: &[u8]) -> Result<(), Fault>;

    /// What a new address of so many commands costs, in the bytes of data that take as long.
    fn address_cost(&self, commands: usize) -> usize;

    /// Checks that the module is there, without changing it. Only I2C can tell.
    fn probe(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    /// Chooses the chip that the next bytes go to, on a panel with several.
    fn select(&mut self, _chip: usize) {}

    /// Sends each command in a single strobe. With four data lines, that is only its high half.
    fn single_strobes(&mut self, commands: &[u8]) -> Result<(), Fault> {
        self.commands(commands)
    }

    /// Brings the lines to rest from whatever state they are in, and says whether that ended a
    /// strobe.
    fn release(&mut self) -> Result<bool, Fault> {
        Ok(false)
    }

    /// Switches a backlight that is wired to the transport, as a backpack's is.
    fn set_backlight(&mut self, _is_on: bool) -> Result<(), Fault> {
        Ok(())
    }
}

/// Bytes as the wire log shows them.
struct Hex<'a>(&'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, " {byte:02X}"))
    }
}
