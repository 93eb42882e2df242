//! Sitronix ST7548i: 102x66 pixels, on I2C.

use std::ops::RangeInclusive;
use std::time::Duration;

use lcdd_picture::Raster;
use lcdd_table::{self as table, TableReader};

use super::common::graphic::{GraphicChip, Levels};
use super::common::packing;
use super::common::pages::{Addressing, Column, Pages};
use super::common::shadow::Shadow;
use super::common::tuning::{ContrastScale, Orientation};
use crate::board::Fault;
use crate::driver::{Setup, Tunable};
use crate::panel::{Controller, Panel};
use crate::transport::{PanelIo, TransportKind, TransportSpec};

pub const ST7548: Controller = Controller {
    needs_reset_on: &[TransportKind::I2c],
    ..Controller::new(
        "ST7548",
        &[TransportSpec::I2c {
            max_hertz: 400_000,
            single_transfer: true,
        }],
        configure,
    )
};

/// Valid in both tables. Every one of these sets all of its flags.
mod function {
    pub const SET: u8 = 0x20;
    pub const MIRROR_X: u8 = 0x10;
    pub const MIRROR_Y: u8 = 0x08;
    pub const POWER_DOWN: u8 = 0x04;
    pub const EXTENDED_TABLE: u8 = 0x01;
}

mod basic {
    /// Add 1 for the high range.
    pub const VOLTAGE_RANGE: u8 = 0x04;
    pub const BLANK: u8 = 0x08;
    /// Add 1 to invert.
    pub const SHOW: u8 = 0x0c;
    pub const PAGE: u8 = 0x40;
    pub const COLUMN: u8 = 0x80;
}

mod extended {
    pub const BIT_7_ON_TOP: u8 = 0x08;
    pub const BIT_0_ON_TOP: u8 = 0x0c;
    /// Add n for 1/(11 - n).
    pub const BIAS: u8 = 0x10;
    pub const VOP: u8 = 0x80;
}

const ADDRESSING: Addressing = Addressing {
    page: basic::PAGE,
    column: Column::Whole(basic::COLUMN),
};
const BIASES: RangeInclusive<u8> = 4..=11;

const COLUMNS: usize = 102;
/// Pages 8 and 9 are single rows beyond the screen. They are scanned too, so they are kept blank.
const PAGES: usize = 10;

/// V0 = 6.75 + 0.03 * VOP volts in the high range: 8.67 V, and 10.56 V against a maximum of 13.5 V.
/// Related chips run at 15, 40 and 64, as docs/internals/controllers.md says, so this is a guess.
const USUAL_VOP: u8 = 64;
const HIGHEST_VOP: u8 = 127;

/// The datasheet gives no time for the charge pump to rise or fall; this is a generous guess.
const PUMP_SETTLING: Duration = Duration::from_millis(100);

#[derive(Debug, Clone, Copy)]
struct Tuning {
    high_range: bool,
    bias: u8,
    orientation: Orientation,
    flip_bit_order: bool,
}

fn configure(panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup> {
    let orientation = Orientation::read(panel, tuning, COLUMNS as i32)?;
    panel.bonding.first_column = orientation.column_offset;
    let high_range = tuning
        .either("voltage_range", "low", "high")?
        .unwrap_or(true);
    // In the low range, VOP 0 stops the charge pump.
    let lowest = u8::from(!high_range);
    let nominal = tuning
        .integer("vop", lowest..=HIGHEST_VOP, "the register's range")?
        .unwrap_or(USUAL_VOP);
    let contrast = ContrastScale {
        lowest,
        nominal,
        highest: HIGHEST_VOP,
    };
    let chip = Tuning {
        high_range,
        bias: tuning.integer("bias", BIASES, "9 means 1/9")?.unwrap_or(9),
        orientation,
        flip_bit_order: tuning.flag("flip_bit_order")?.unwrap_or(false),
    };
    let mut tunable = orientation.tunable_after([Tunable::new("bias", chip.bias, BIASES)]);
    tunable.push(Tunable::flag("flip_bit_order", chip.flip_bit_order));
    Ok(chip.into_setup(contrast, tunable))
}

impl GraphicChip for Tuning {
    /// The datasheet asks for 2 us each; drivers for the sister chips allow this.
    const RESET_PULSE: Duration = Duration::from_millis(5);
    const DISPLAY_ON: Option<u8> = None;

    fn power_up(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        let commands = [&self.registers(levels)[..], &[basic::BLANK]].concat();
        io.commands_and_wait(&commands, PUMP_SETTLING)
    }

    fn restore(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        io.commands(&self.registers(levels))
    }

    fn set_levels(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        io.commands(&[
            self.function(function::EXTENDED_TABLE),
            extended::VOP + levels.contrast,
            self.function(0),
            basic::SHOW + u8::from(levels.inverted),
        ])
    }

    fn draw(&self, io: &mut PanelIo, ram: &mut Shadow, pixels: &Raster) -> Result<(), Fault> {
        let mut wanted = vec![0; COLUMNS * PAGES];
        let visible = packing::mono_pages(pixels);
        for (page, bytes) in wanted
            .chunks_mut(COLUMNS)
            .zip(visible.chunks(pixels.width() as usize))
        {
            let on_screen = page.iter_mut().skip(self.orientation.first_column.into());
            on_screen
                .zip(bytes)
                .for_each(|(column, byte)| *column = *byte);
        }

        let mut runs = Pages::mono(ADDRESSING, 0, COLUMNS).take_runs(io, ram, wanted);
        // The table is stated anew, since in the other one a column address would set the voltage.
        if let Some(first) = runs.first_mut() {
            first.commands.insert(0, self.function(0));
        }
        runs.iter()
            .try_for_each(|run| io.transport.write(&run.commands, &run.data))
    }

    fn power_down(&self, io: &mut PanelIo) -> Result<(), Fault> {
        let (basic_table, off) = (self.function(0), self.function(function::POWER_DOWN));
        io.commands_and_wait(&[basic_table, basic::BLANK, off], PUMP_SETTLING)
    }
}

impl Tuning {
    /// They end in the basic table.
    fn registers(&self, levels: Levels) -> [u8; 6] {
        [
            self.function(function::EXTENDED_TABLE),
            extended::BIAS + (11 - self.bias),
            match self.flip_bit_order {
                true => extended::BIT_7_ON_TOP,
                false => extended::BIT_0_ON_TOP,
            },
            extended::VOP + levels.contrast,
            self.function(0),
            basic::VOLTAGE_RANGE + u8::from(self.high_range),
        ]
    }

    fn function(&self, flags: u8) -> u8 {
        let columns = function::MIRROR_X * u8::from(self.orientation.columns_reversed);
        let rows = function::MIRROR_Y * u8::from(self.orientation.rows_reversed);
        function::SET | columns | rows | flags
    }
}
