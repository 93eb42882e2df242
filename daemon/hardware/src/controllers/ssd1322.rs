//! Solomon SSD1322: an OLED of 256x64 pixels in 16 greys, on SPI.
//!
//! Unlike its relatives, it takes a command's arguments as data. So any command ends one that was
//! cut short.

use std::time::Duration;

use lcdd_picture::Raster;
use lcdd_table::{self as table, TableReader};

use super::common::graphic::{GraphicChip, Levels};
use super::common::oled::{BRIGHTNESS_SCALE, DISCHARGE, GREY_POWER_UP, RESET_PULSE};
use super::common::packing;
use super::common::rows::{GREY, OLED, ROWS_REVERSED, graphic};
use super::common::shadow::Shadow;
use super::common::tuning::{Orientation, register};
use super::common::windows::Windows;
use crate::board::Fault;
use crate::driver::Setup;
use crate::panel::{Appearance, Bonding, Controller, Panel};
use crate::transport::{PanelIo, TransportKind, TransportSpec};

const SSD1322: Controller = Controller {
    needs_reset_on: &[TransportKind::Spi],
    ..Controller::new("SSD1322", &[TransportSpec::spi(10)], configure)
};

pub const PANELS: &[Panel] = &[Panel {
    kind: GREY,
    bonding: Bonding {
        first_column: 112,
        rows_dual: true,
        ..ROWS_REVERSED
    },
    appearance: Appearance {
        pitch: (300, 300),
        ..OLED
    },
    warnings: &[
        "Most boards come set for a parallel bus. Move their resistors to 4-wire SPI (BS0 and BS1 both 0), as the print on the back says.",
        "D0 is then the clock and D1 the data. Tie D3 to D7, E/RD and R/W to ground, and leave D2 open.",
        "It draws up to 0.3 A with every pixel lit.",
    ],
    confirmed_by: Some("luma.oled"),
    ..graphic("ssd1322", "3.12 inch OLED, 16 greys", &SSD1322, (256, 64))
}];

mod command {
    /// Arguments: the first and the last
    pub const COLUMNS: u8 = 0x15;
    pub const ROWS: u8 = 0x75;
    pub const WRITE_RAM: u8 = 0x5c;
    /// Arguments: any of `remap`, and `remap::DUAL_ROWS`
    pub const REMAP: u8 = 0xa0;
    /// Add 1 to invert
    pub const SHOW_RAM: u8 = 0xa6;
    pub const DISPLAY_OFF: u8 = 0xae;
    /// Each of these takes one argument
    pub const CLOCK: u8 = 0xb3;
    pub const BRIGHTNESS: u8 = 0xc1;
    pub const MULTIPLEX: u8 = 0xca;

    /// A command with its arguments.
    pub type Setting = (u8, &'static [u8]);
    pub const UNLOCK: Setting = (0xfd, &[0x12]);
    pub const START_LINE_0: Setting = (0xa1, &[0]);
    pub const ROW_OFFSET_0: Setting = (0xa2, &[0]);
    pub const WHOLE_SCREEN: Setting = (0xa9, &[]);
    pub const INTERNAL_VDD: Setting = (0xab, &[0x01]);
    pub const PHASES_OF_5_AND_14_CLOCKS: Setting = (0xb1, &[0xe2]);
    pub const EXTERNAL_VSL_AND_FINE_GREYS: Setting = (0xb4, &[0xa0, 0xfd]);
    pub const SECOND_PRECHARGE_OF_8_CLOCKS: Setting = (0xb6, &[0x08]);
    pub const LINEAR_GREYS: Setting = (0xb9, &[]);
    pub const PRECHARGE_TO_60_PERCENT: Setting = (0xbb, &[0x1f]);
    pub const DESELECT_AT_86_PERCENT: Setting = (0xbe, &[0x07]);
    pub const FULL_MASTER_CURRENT: Setting = (0xc7, &[0x0f]);
    pub const NORMAL_DRIVE: Setting = (0xd1, &[0xa2, 0x20]);
}
use command::*;

mod remap {
    pub const COLUMNS_REVERSED: u8 = 0x02;
    /// The first of a column's four pixels is then its left one.
    pub const NIBBLES_REVERSED: u8 = 0x04;
    pub const ROWS_REVERSED: u8 = 0x10;
    pub const DUAL_ROWS: u8 = 0x11;
}

/// What u8g2 and Adafruit's driver send, with the clock at 80 frames a second.
const SETTINGS: [Setting; 12] = [
    START_LINE_0,
    ROW_OFFSET_0,
    INTERNAL_VDD,
    EXTERNAL_VSL_AND_FINE_GREYS,
    FULL_MASTER_CURRENT,
    LINEAR_GREYS,
    PHASES_OF_5_AND_14_CLOCKS,
    NORMAL_DRIVE,
    PRECHARGE_TO_60_PERCENT,
    SECOND_PRECHARGE_OF_8_CLOCKS,
    DESELECT_AT_86_PERCENT,
    WHOLE_SCREEN,
];
const USUAL_CLOCK: u8 = 0x91;

const RAM_PIXELS: i32 = 480;
const PIXELS_A_COLUMN: u8 = 4;

#[derive(Debug, Clone, Copy)]
struct Tuning {
    size: (i32, i32),
    orientation: Orientation,
    clock: u8,
}

fn configure(panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup> {
    let orientation = Orientation::read_in_steps(panel, tuning, RAM_PIXELS, PIXELS_A_COLUMN)?;
    panel.bonding.first_column = orientation.column_offset;
    let chip = Tuning {
        size: panel.size,
        orientation,
        clock: register(tuning, "clock", USUAL_CLOCK)?,
    };
    Ok(chip.into_setup(BRIGHTNESS_SCALE, orientation.tunable_after([])))
}

impl GraphicChip for Tuning {
    const RESET_PULSE: Duration = RESET_PULSE;
    const RESET_WAIT: Duration = GREY_POWER_UP;

    fn power_up(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        send(io, &[UNLOCK, (DISPLAY_OFF, &[])])?;
        self.restore(io, levels)
    }

    fn restore(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        let remap = remap::NIBBLES_REVERSED
            + remap::COLUMNS_REVERSED * u8::from(self.orientation.columns_reversed)
            + remap::ROWS_REVERSED * u8::from(self.orientation.rows_reversed);
        let of_this_panel: [(u8, &[u8]); 4] = [
            UNLOCK,
            (CLOCK, &[self.clock]),
            (MULTIPLEX, &[self.size.1 as u8 - 1]),
            (REMAP, &[remap, remap::DUAL_ROWS]),
        ];
        send(io, &of_this_panel)?;
        send(io, &SETTINGS)?;
        self.set_levels(io, levels)
    }

    fn set_levels(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        let show = SHOW_RAM + u8::from(levels.inverted);
        send(io, &[(BRIGHTNESS, &[levels.contrast]), (show, &[])])
    }

    fn draw(&self, io: &mut PanelIo, ram: &mut Shadow, pixels: &Raster) -> Result<(), Fault> {
        let windows = Windows {
            columns: self.size.0 as usize / usize::from(PIXELS_A_COLUMN),
            column_bytes: 2,
            address_cost: 2 * io.transport.address_cost(3) + io.transport.address_cost(1),
        };
        let left = self.orientation.first_column / PIXELS_A_COLUMN;
        for (window, bytes) in windows.take(ram, packing::grey_rows(pixels)) {
            io.transport
                .write(&[COLUMNS], &window.column_ends().map(|end| left + end))?;
            io.transport.write(&[ROWS], &window.row_ends())?;
            io.transport.write(&[WRITE_RAM], &bytes)?;
        }
        Ok(())
    }

    fn power_down(&self, io: &mut PanelIo) -> Result<(), Fault> {
        io.reset_if_new(Self::RESET_PULSE, Self::RESET_WAIT)?;
        send(io, &[UNLOCK, (DISPLAY_OFF, &[])])?;
        io.wait(DISCHARGE);
        Ok(())
    }
}

fn send(io: &mut PanelIo, commands: &[(u8, &[u8])]) -> Result<(), Fault> {
    commands
        .iter()
        .try_for_each(|&(command, arguments)| io.transport.write(&[command], arguments))
}
