//! How a module is connected to the board.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::board::SpiMode;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Wiring {
    /// A path or a label; `None` is the chip of a Raspberry Pi's header.
    pub gpiochip: Option<String>,
    pub transport: TransportConfig,
    /// The GPIO line of each control pin that is wired.
    pub pins: BTreeMap<&'static str, u32>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum TransportConfig {
    Spi {
        device: PathBuf,
        mode: SpiMode,
    },
    /// With a control byte in front of commands and data.
    I2c {
        target: I2cTarget,
        ignore_nack: bool,
        /// An address and its data go in one transfer.
        single_transfer: bool,
    },
    /// The GPIO lines of DB0 to DB7, or of DB4 to DB7.
    Parallel {
        data: Vec<u32>,
    },
    /// Four data lines, RS and E, behind an I2C port expander.
    Expander {
        target: I2cTarget,
        backpack: Backpack,
    },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct I2cTarget {
    pub device: PathBuf,
    /// In 7 bits.
    pub address: u8,
    /// The bus clock, if the config states it. An emulated bus runs at this.
    pub hertz: Option<u32>,
}

/// A board with a port expander, which decides what each of its outputs is wired to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Backpack {
    /// The usual one, from YwRobot, SainSmart and many more.
    Pcf8574,
    /// Robot LCM1602: the usual one, with the backlight active low.
    Lcm1602,
    /// Also sold as GY-I2CLCD.
    Mjkdz,
    Lcdxio,
    /// Adafruit 292.
    Mcp23008,
    /// Adafruit's LCD plate.
    Mcp23017,
}

/// The control pins, besides the bus's own lines.
#[derive(Debug, Clone)]
pub struct PinNames {
    pub required: Vec<&'static str>,
    /// These may be tied high or low instead.
    pub optional: Vec<&'static str>,
}

/// Datasheets and drivers have several names for these pins.
const SYNONYMS: [&[&str]; 2] = [&["a0", "dc", "rs", "di"], &["reset", "rst"]];

/// The other names of a pin.
pub fn synonyms(name: &str) -> impl Iterator<Item = &'static str> {
    let names = SYNONYMS
        .into_iter()
        .filter(move |names| names.contains(&name));
    names.flatten().copied().filter(move |&other| other != name)
}

impl Wiring {
    /// The line of a pin, by any of its names.
    pub fn pin(&self, name: &str) -> Option<u32> {
        let line = |name: &str| self.pins.get(name).copied();
        line(name).or_else(|| synonyms(name).find_map(line))
    }
}

impl TransportConfig {
    pub fn i2c_target(&self) -> Option<&I2cTarget> {
        match self {
            Self::I2c { target, .. } | Self::Expander { target, .. } => Some(target),
            Self::Spi { .. } | Self::Parallel { .. } => None,
        }
    }

    pub fn backpack(&self) -> Option<Backpack> {
        match self {
            Self::Expander { backpack, .. } => Some(*backpack),
            _ => None,
        }
    }

    pub fn spi_device(&self) -> Option<&Path> {
        match self {
            Self::Spi { device, .. } => Some(device),
            _ => None,
        }
    }

    /// The GPIO lines that carry data.
    pub fn data_lines(&self) -> &[u32] {
        match self {
            Self::Parallel { data } => data,
            _ => &[],
        }
    }
}
