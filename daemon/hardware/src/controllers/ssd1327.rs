//! Solomon SSD1327: an OLED of 128x128 pixels in 16 greys, on I2C or SPI.

use std::time::Duration;

use lcdd_picture::Raster;
use lcdd_table::{self as table, TableReader};

use super::common::graphic::{GraphicChip, Levels};
use super::common::oled::{BREAKOUT, BRIGHTNESS_SCALE, DISCHARGE, GREY_POWER_UP, RESET_PULSE};
use super::common::packing;
use super::common::rows::{GREY, OLED, ROWS_REVERSED, graphic};
use super::common::shadow::Shadow;
use super::common::tuning::{Orientation, register};
use super::common::windows::Windows;
use crate::board::Fault;
use crate::driver::Setup;
use crate::panel::{Appearance, Bonding, Controller, Panel};
use crate::transport::{PanelIo, TransportKind, TransportSpec};

const SSD1327: Controller = Controller {
    needs_reset_on: &[TransportKind::Spi],
    ..Controller::new(
        "SSD1327",
        &[TransportSpec::FAST_I2C, TransportSpec::spi(10)],
        configure,
    )
};

pub const PANELS: &[Panel] = &[Panel {
    kind: GREY,
    bonding: Bonding {
        columns_reversed: true,
        rows_alternate: true,
        ..ROWS_REVERSED
    },
    appearance: Appearance {
        pitch: (210, 210),
        ..OLED
    },
    warnings: BREAKOUT,
    confirmed_by: Some("luma.oled"),
    ..graphic("ssd1327", "1.5 inch OLED, 16 greys", &SSD1327, (128, 128))
}];

mod command {
    /// Arguments: the first and the last
    pub const COLUMNS: u8 = 0x15;
    pub const ROWS: u8 = 0x75;
    pub const STOP_SCROLLING: u8 = 0x2e;
    pub const SHOW_RAM: u8 = 0xa4;
    pub const SHOW_INVERTED: u8 = 0xa7;
    pub const DISPLAY_OFF: u8 = 0xae;
    pub const LINEAR_GREYS: u8 = 0xb9;
    /// As a stray argument, it neither locks the chip nor stops its regulator.
    pub const NOP: u8 = 0xbb;
    /// Each of these takes one argument
    pub const BRIGHTNESS: u8 = 0x81;
    pub const REMAP: u8 = 0xa0;
    pub const MULTIPLEX: u8 = 0xa8;
    pub const CLOCK: u8 = 0xb3;

    pub const UNLOCK: [u8; 2] = [0xfd, 0x12];
    pub const START_LINE_0: [u8; 2] = [0xa1, 0];
    pub const ROW_OFFSET_0: [u8; 2] = [0xa2, 0];
    pub const INTERNAL_VDD: [u8; 2] = [0xab, 0x01];
    pub const PHASES_OF_1_AND_15_CLOCKS: [u8; 2] = [0xb1, 0xf1];
    pub const SECOND_PRECHARGE_OF_15_CLOCKS: [u8; 2] = [0xb6, 0x0f];
    pub const PRECHARGE_TO_DESELECT_LEVEL: [u8; 2] = [0xbc, 0x08];
    pub const DESELECT_AT_86_PERCENT: [u8; 2] = [0xbe, 0x07];
    pub const SECOND_PRECHARGE_ON: [u8; 2] = [0xd5, 0x62];
}
use command::*;

/// In both column directions, the high half of a byte is then its left pixel.
mod remap {
    pub const COLUMNS_REVERSED: u8 = 0x01;
    pub const COLUMNS_FORWARD: u8 = 0x02;
    pub const ROWS_REVERSED: u8 = 0x10;
    pub const ROWS_ALTERNATE: u8 = 0x40;
}

/// What luma.oled sends.
const SETTINGS: [[u8; 2]; 8] = [
    START_LINE_0,
    ROW_OFFSET_0,
    INTERNAL_VDD,
    PHASES_OF_1_AND_15_CLOCKS,
    SECOND_PRECHARGE_OF_15_CLOCKS,
    PRECHARGE_TO_DESELECT_LEVEL,
    DESELECT_AT_86_PERCENT,
    SECOND_PRECHARGE_ON,
];
const USUAL_CLOCK: u8 = 0x00;

/// Those of the table of greys, which is the longest command.
const MOST_ARGUMENTS: usize = 15;

#[derive(Debug, Clone, Copy)]
struct Tuning {
    size: (i32, i32),
    orientation: Orientation,
    clock: u8,
}

fn configure(panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup> {
    let chip = Tuning {
        size: panel.size,
        orientation: Orientation::read(panel, tuning, panel.size.0)?,
        clock: register(tuning, "clock", USUAL_CLOCK)?,
    };
    let tunable = chip.orientation.tunable_after([]);
    Ok(chip.into_setup(BRIGHTNESS_SCALE, tunable))
}

impl GraphicChip for Tuning {
    const RESET_PULSE: Duration = RESET_PULSE;
    const RESET_WAIT: Duration = GREY_POWER_UP;

    fn power_up(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        send_from_any_state(io, &[&[DISPLAY_OFF], &self.registers()[..]].concat())?;
        self.set_levels(io, levels)
    }

    fn restore(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        send_from_any_state(io, &self.registers())?;
        self.set_levels(io, levels)
    }

    fn set_levels(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        let show = match levels.inverted {
            true => SHOW_INVERTED,
            false => SHOW_RAM,
        };
        io.commands(&[BRIGHTNESS, levels.contrast, show])
    }

    fn draw(&self, io: &mut PanelIo, ram: &mut Shadow, pixels: &Raster) -> Result<(), Fault> {
        let windows = Windows {
            columns: self.size.0 as usize / 2,
            column_bytes: 1,
            address_cost: io.transport.address_cost(6),
        };
        for (window, bytes) in windows.take(ram, packing::grey_rows(pixels)) {
            let ([left, right], [top, bottom]) = (window.column_ends(), window.row_ends());
            io.transport
                .write(&[COLUMNS, left, right, ROWS, top, bottom], &bytes)?;
        }
        Ok(())
    }

    fn power_down(&self, io: &mut PanelIo) -> Result<(), Fault> {
        io.reset_if_new(Self::RESET_PULSE, Self::RESET_WAIT)?;
        send_from_any_state(io, &[DISPLAY_OFF])?;
        io.wait(DISCHARGE);
        Ok(())
    }
}

impl Tuning {
    /// All that may be set while the display is on.
    fn registers(&self) -> Vec<u8> {
        let columns = match self.orientation.columns_reversed {
            true => remap::COLUMNS_REVERSED,
            false => remap::COLUMNS_FORWARD,
        };
        let rows = remap::ROWS_REVERSED * u8::from(self.orientation.rows_reversed);
        let of_this_panel = [
            [REMAP, columns + rows + remap::ROWS_ALTERNATE],
            [MULTIPLEX, self.size.1 as u8 - 1],
            [CLOCK, self.clock],
        ];
        [
            &[STOP_SCROLLING, LINEAR_GREYS],
            of_this_panel.as_flattened(),
            SETTINGS.as_flattened(),
        ]
        .concat()
    }
}

/// A command that was cut short takes no-ops for the arguments that it lacks.
fn send_from_any_state(io: &mut PanelIo, commands: &[u8]) -> Result<(), Fault> {
    io.commands(&[&[NOP; MOST_ARGUMENTS][..], &UNLOCK, commands].concat())
}
