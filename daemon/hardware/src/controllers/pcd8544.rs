//! Philips PCD8544: the 84x48 pixels of the Nokia 5110, on SPI.

use std::ops::RangeInclusive;
use std::time::Duration;

use lcdd_picture::Raster;
use lcdd_table::{self as table, TableReader};

use super::common::graphic::{GraphicChip, Levels};
use super::common::packing;
use super::common::pages::{Addressing, Column, Pages};
use super::common::rows::{FSTN, THREE_VOLTS, graphic};
use super::common::shadow::Shadow;
use super::common::tuning::{ContrastScale, highest_within_limit, nominal};
use crate::board::Fault;
use crate::driver::{Setup, Tunable};
use crate::panel::{Appearance, Controller, Panel, Ratings};
use crate::transport::{PanelIo, TransportKind, TransportSpec};

const PCD8544: Controller = Controller {
    needs_reset_on: &[TransportKind::Spi],
    ..Controller::new("PCD8544", &[TransportSpec::spi(4)], configure)
};

pub const PANELS: &[Panel] = &[Panel {
    appearance: Appearance {
        light: "#b7c4ad",
        pitch: (370, 430),
        scroll_step: Duration::from_millis(200),
        ..FSTN
    },
    // The chip raises V0 in the cold. This keeps it under its 8.5 V down to about 0 °C.
    ratings: Ratings {
        volts: 6.9,
        max_volts: 8.0,
        ..THREE_VOLTS
    },
    warnings: &[
        "Pull RST to ground with 10 kΩ: the chip may be damaged if it is not reset as its power comes on.",
    ],
    confirmed_by: Some("luma.lcd and the pcd8544-hal crate"),
    ..graphic("pcd8544", "Nokia 5110 LCD", &PCD8544, (84, 48))
}];

/// Valid in both tables.
const BASIC_TABLE: u8 = 0x20;
const EXTENDED_TABLE: u8 = 0x21;
const POWER_DOWN: u8 = 0x24;

/// In the basic table.
const BLANK: u8 = 0x08;
/// Add 1 to invert.
const SHOW: u8 = 0x0c;
/// Should noise select the other table, a column sets the voltage, but none is high enough to harm.
const ADDRESSING: Addressing = Addressing {
    page: 0x40,
    column: Column::Whole(0x80),
};

/// Add the value to each.
mod extended {
    pub const TEMPERATURE_SLOPE: u8 = 0x04;
    /// Add n for 1/(11 - n).
    pub const BIAS: u8 = 0x10;
    pub const VOP: u8 = 0x80;
}

/// 6.9 V, as in u8g2. Other drivers use 48 to 80, since modules vary widely.
const USUAL_VOP: u8 = 64;
const LAST_VOP: u8 = 127;
const BIASES: RangeInclusive<u8> = 4..=11;

#[derive(Debug, Clone, Copy)]
struct Tuning {
    width: usize,
    bias: u8,
    temperature_slope: u8,
}

fn configure(panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup> {
    let highest = highest_within_limit(panel, LAST_VOP, |vop| 3.06 + 0.06 * vop);
    // VOP 0 stops the charge pump.
    let nominal = nominal(panel, tuning, "vop", 1..=highest)?.unwrap_or(USUAL_VOP);
    let contrast = ContrastScale {
        lowest: nominal.div_ceil(2),
        nominal,
        highest,
    };
    let chip = Tuning {
        width: panel.size.0 as usize,
        bias: tuning.integer("bias", BIASES, "8 means 1/8")?.unwrap_or(8),
        temperature_slope: tuning
            .integer("temperature_slope", 0..=3, "the register's range")?
            .unwrap_or(2),
    };
    let tunable = vec![Tunable::new("bias", chip.bias, BIASES)];
    Ok(chip.into_setup(contrast, tunable))
}

impl GraphicChip for Tuning {
    /// The datasheet asks for 100 ns; the margin covers a board's reset capacitor.
    const RESET_PULSE: Duration = Duration::from_millis(1);
    const DISPLAY_ON: Option<u8> = None;

    fn power_up(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        io.commands(&[&self.registers(levels)[..], &[BLANK]].concat())
    }

    fn restore(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        io.commands(&self.registers(levels))
    }

    fn set_levels(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        io.commands(&[
            EXTENDED_TABLE,
            extended::VOP + levels.contrast,
            BASIC_TABLE,
            SHOW + u8::from(levels.inverted),
        ])
    }

    fn draw(&self, io: &mut PanelIo, ram: &mut Shadow, pixels: &Raster) -> Result<(), Fault> {
        let wanted = packing::mono_pages(pixels);
        if ram.items() == wanted {
            return Ok(());
        }
        Pages::mono(ADDRESSING, 0, self.width).write(io, ram, wanted)?;
        // The last byte of data shows only once another byte follows it.
        io.commands(&[ADDRESSING.page])
    }

    fn power_down(&self, io: &mut PanelIo) -> Result<(), Fault> {
        io.reset_if_new(Self::RESET_PULSE, Self::RESET_WAIT)?;
        io.commands(&[BASIC_TABLE, BLANK, POWER_DOWN])
    }
}

impl Tuning {
    fn registers(&self, levels: Levels) -> [u8; 5] {
        [
            EXTENDED_TABLE,
            extended::VOP + levels.contrast,
            extended::TEMPERATURE_SLOPE + self.temperature_slope,
            extended::BIAS + (11 - self.bias),
            BASIC_TABLE,
        ]
    }
}
