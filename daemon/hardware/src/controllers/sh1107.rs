//! Sino Wealth SH1107: an OLED of up to 128x128 pixels, on I2C or SPI.
//!
//! It scans its RAM column by column, where its relatives scan row by row. So the commands for the
//! rows move the columns, and a 128x64 screen is one of 64x128 that lies on its side.

use std::time::Duration;

use lcdd_picture::Raster;
use lcdd_table::{self as table, TableReader};

use super::common::graphic::{GraphicChip, Levels};
use super::common::oled::command::*;
use super::common::oled::{self, BREAKOUT, BRIGHTNESS_SCALE, DISCHARGE, Drive};
use super::common::packing;
use super::common::pages::{Addressing, Pages};
use super::common::rows::{BONDING, OLED, graphic};
use super::common::shadow::Shadow;
use super::common::tuning::Orientation;
use crate::board::Fault;
use crate::driver::{Setup, Tunable};
use crate::panel::{Bonding, Controller, Panel};
use crate::transport::{PanelIo, TransportKind, TransportSpec};

const SH1107: Controller = Controller {
    needs_reset_on: &[TransportKind::Spi],
    ..Controller::new(
        "SH1107",
        &[TransportSpec::FAST_I2C, TransportSpec::spi(4)],
        configure,
    )
};

pub const PANELS: &[Panel] = &[
    sh1107("sh1107", "1.12 or 1.5 inch OLED", (128, 128)),
    Panel {
        bonding: Bonding {
            transposed: true,
            first_row: 32,
            ..BONDING
        },
        ..sh1107("sh1107-128x64", "1.3 inch OLED FeatherWing", (128, 64))
    },
];

const fn sh1107(name: &'static str, description: &'static str, size: (i32, i32)) -> Panel {
    Panel {
        appearance: OLED,
        warnings: BREAKOUT,
        confirmed_by: Some("luma.oled"),
        ..graphic(name, description, &SH1107, size)
    }
}

const PAGE_MODE: u8 = 0x20;
const START_LINE_0: [u8; 2] = [0xdc, 0];
/// Only while the display is off. On is the reset value.
const CONVERTER_ON: [u8; 2] = [0xad, 0x81];
const CONVERTER_OFF: [u8; 2] = [0xad, 0x80];

/// Each screen scans them all, however many it has.
const SCAN_LINES: u8 = 128;
/// The reset values. Some drivers halve this clock, and their users report flicker at 128 lines.
const DRIVE: Drive = Drive::new(0x50, 0x22, 0x35);

#[derive(Debug, Clone, Copy)]
struct Tuning {
    is_transposed: bool,
    orientation: Orientation,
    display_offset: u8,
    drive: Drive,
    charge_pump: bool,
}

fn configure(panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup> {
    let from_the_end = |line: u8| (SCAN_LINES - line) % SCAN_LINES;
    let offset = tuning.integer("display_offset", 0..=SCAN_LINES - 1, "the lines it scans")?;
    let display_offset = offset.unwrap_or(from_the_end(panel.bonding.first_row));
    panel.bonding.first_row = from_the_end(display_offset);
    let chip = Tuning {
        is_transposed: panel.bonding.transposed,
        orientation: Orientation::read(panel, tuning, panel.size.0)?,
        display_offset,
        drive: DRIVE.tuned(tuning)?,
        charge_pump: tuning.flag("charge_pump")?.unwrap_or(true),
    };
    let offsets = (0..SCAN_LINES).step_by(16);
    let offset = Tunable::new("display_offset", display_offset, offsets);
    let tunable = chip.orientation.tunable_after([offset]);
    Ok(chip.into_setup(BRIGHTNESS_SCALE, tunable))
}

impl GraphicChip for Tuning {
    const RESET_PULSE: Duration = oled::RESET_PULSE;

    fn power_up(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        let [converter, state] = match self.charge_pump {
            true => CONVERTER_ON,
            false => CONVERTER_OFF,
        };
        io.commands(&[NOP, DISPLAY_OFF, converter, state])?;
        self.restore(io, levels)
    }

    /// A command that was cut short takes the no-op for its argument.
    fn restore(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        let directions = match self.is_transposed {
            true => self.orientation,
            false => self.orientation.with_directions_swapped(),
        };
        let scan = [MULTIPLEX, SCAN_LINES - 1, ROW_OFFSET, self.display_offset];
        let commands: [&[u8]; 5] = [
            &[NOP, PAGE_MODE, SHOW_RAM],
            &scan,
            &START_LINE_0,
            &directions.commands(),
            &self.drive.commands(),
        ];
        io.commands(&commands.concat())?;
        self.set_levels(io, levels)
    }

    fn draw(&self, io: &mut PanelIo, ram: &mut Shadow, pixels: &Raster) -> Result<(), Fault> {
        let turned = self.is_transposed.then(|| pixels.turned(1));
        let pixels = turned.as_ref().unwrap_or(pixels);
        let pages = Pages::mono(Addressing::USUAL, 0, pixels.width() as usize);
        pages.write(io, ram, packing::mono_pages(pixels))
    }

    /// Its converter stops with its display.
    fn power_down(&self, io: &mut PanelIo) -> Result<(), Fault> {
        io.commands_and_wait(&[NOP, DISPLAY_OFF], DISCHARGE)
    }
}
