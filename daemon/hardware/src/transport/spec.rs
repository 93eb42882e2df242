//! The transports that a controller can be on, with its limits on each.

use super::parallel::WriteCycle;
use super::wiring::{Backpack, PinNames};
use super::{expander, i2c, spi};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TransportSpec {
    Spi {
        usual_hertz: u32,
        max_hertz: u32,
        /// Without a D/C pin it has no use for the bus's chip select either, and needs a bus to itself.
        has_data_command: bool,
    },
    /// With control bytes. If `single_transfer`, an address and its data go in one transfer.
    I2c {
        max_hertz: u32,
        single_transfer: bool,
    },
    /// With any of these numbers of data lines.
    Parallel { widths: &'static [usize] },
    /// Behind a port expander on I2C.
    Expander,
}

/// The key of the config that chooses a transport: `spi`, `i2c` or `pins.data`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum TransportKind {
    Spi,
    I2c,
    Gpio,
}

impl TransportSpec {
    pub(crate) const FAST_I2C: Self = Self::I2c {
        max_hertz: 400_000,
        single_transfer: false,
    };
    pub(crate) const EIGHT_LINES: Self = Self::Parallel { widths: &[8] };

    /// At 4 MHz unless the tuning says otherwise.
    pub(crate) const fn spi(max_megahertz: u32) -> Self {
        Self::Spi {
            usual_hertz: 4_000_000,
            max_hertz: max_megahertz * 1_000_000,
            has_data_command: true,
        }
    }

    pub fn kind(self) -> TransportKind {
        match self {
            Self::Spi { .. } => TransportKind::Spi,
            Self::I2c { .. } | Self::Expander => TransportKind::I2c,
            Self::Parallel { .. } => TransportKind::Gpio,
        }
    }

    pub(crate) fn has_data_command(self) -> bool {
        match self {
            Self::Spi {
                has_data_command, ..
            } => has_data_command,
            _ => false,
        }
    }

    pub fn pins(self, cycle: Option<&WriteCycle>) -> PinNames {
        match (self, cycle) {
            (Self::Parallel { .. }, Some(cycle)) => cycle.pins(),
            _ => PinNames {
                required: Vec::from_iter(self.has_data_command().then_some(spi::DATA_COMMAND)),
                optional: Vec::new(),
            },
        }
    }

    /// The addresses that such a module may have, the usual one first.
    pub fn addresses(self, backpack: Option<Backpack>) -> &'static [u8] {
        match self {
            Self::I2c { .. } => i2c::ADDRESSES,
            Self::Expander => expander::addresses(backpack),
            Self::Spi { .. } | Self::Parallel { .. } => &[],
        }
    }

    pub fn max_i2c_hertz(self) -> Option<u32> {
        match self {
            Self::I2c { max_hertz, .. } => Some(max_hertz),
            Self::Expander => Some(expander::MAX_HERTZ),
            Self::Spi { .. } | Self::Parallel { .. } => None,
        }
    }
}
