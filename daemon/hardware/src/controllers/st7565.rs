//! Sitronix ST7565 and ST7567: up to 132x64 pixels, on SPI or I2C.

use std::time::Duration;

use lcdd_picture::Raster;
use lcdd_table::{self as table, TableReader};

use super::common::graphic::{GraphicChip, Levels};
use super::common::packing;
use super::common::pages::{Addressing, Pages};
use super::common::rows::{BARE, BONDING, ROWS_REVERSED, THREE_VOLTS, graphic};
use super::common::shadow::Shadow;
use super::common::tuning::{ContrastScale, Orientation, highest_within_limit, nominal};
use crate::board::Fault;
use crate::driver::{Setup, Tunable};
use crate::panel::{Bonding, Controller, Panel, Ratings};
use crate::transport::{PanelIo, TransportKind, TransportSpec};

const ST7565: Controller = Controller {
    needs_reset_on: &[TransportKind::Spi],
    ..Controller::new("ST7565", &[TransportSpec::spi(20)], configure)
};
const ST7567: Controller = Controller {
    name: "ST7567",
    transports: &[TransportSpec::spi(20), TransportSpec::FAST_I2C],
    ..ST7565
};

const CRATE: Option<&str> = Some("the st7565 crate");

pub const PANELS: &[Panel] = &[
    Panel {
        bonding: columns_reversed(0),
        tuning: "bias = 9\nratio = 7\nev = 24",
        warnings: BARE,
        confirmed_by: CRATE,
        ..st7565("dogm128", "EA DOGM128 LCD", &ST7565, (128, 64), 10.4)
    },
    Panel {
        bonding: columns_reversed(0),
        tuning: "bias = 9\nratio = 3\nev = 31",
        warnings: BARE,
        confirmed_by: CRATE,
        ..st7565("dogm132", "EA DOGM132 LCD", &ST7565, (132, 32), 7.6)
    },
    Panel {
        bonding: columns_reversed(4),
        tuning: "bias = 9\nratio = 5\nev = 42",
        warnings: BARE,
        ..st7565(
            "nhd-c12864",
            "Newhaven NHD-C12864 LCD",
            &ST7565,
            (128, 64),
            10.1,
        )
    },
    Panel {
        bonding: columns_reversed(4),
        tuning: "bias = 9\nratio = 3\nev = 10",
        warnings: BARE,
        ..st7565(
            "nhd-c12832",
            "Newhaven NHD-C12832 LCD",
            &ST7565,
            (128, 32),
            6.4,
        )
    },
    Panel {
        tuning: "bias = 9\nratio = 7\nev = 17",
        confirmed_by: CRATE,
        ..st7565("gmg12864", "GMG12864 LCD", &ST7565, (128, 64), 9.8)
    },
    Panel {
        tuning: "bias = 7\nratio = 3\nev = 58\nspi_hz = 1000000",
        usual_pins: &[("dc", 6), ("reset", 5)],
        warnings: &[
            "Its backlight and its touch buttons are on chips of their own, which lcdd does not drive.",
        ],
        confirmed_by: Some("Pimoroni's gfx-hat"),
        ..st7565("gfx-hat", "Pimoroni GFX HAT", &ST7567, (128, 64), 9.2)
    },
    Panel {
        only: None,
        address: Some(0x3f),
        tuning: "bias = 7\nratio = 4\nev = 32",
        ..st7565(
            "st7567",
            "any ST7567 LCD, with Linux's settings",
            &ST7567,
            (128, 64),
            8.5,
        )
    },
    Panel {
        bonding: columns_reversed(4),
        tuning: "bias = 7\nratio = 2\nev = 57",
        confirmed_by: Some("luma.lcd"),
        ..st7565(
            "st7567-luma",
            "an ST7567 LCD that works with luma",
            &ST7567,
            (128, 64),
            8.1,
        )
    },
];

const fn st7565(
    name: &'static str,
    description: &'static str,
    controller: &'static Controller,
    size: (i32, i32),
    volts: f64,
) -> Panel {
    Panel {
        only: Some(TransportKind::Spi),
        bonding: ROWS_REVERSED,
        // The lowest working limit in this family, the ST7565P's.
        ratings: Ratings {
            volts,
            max_volts: 12.0,
            ..THREE_VOLTS
        },
        ..graphic(name, description, controller, size)
    }
}

/// Upright with `A1 C0`, from this column.
const fn columns_reversed(first_column: u8) -> Bonding {
    Bonding {
        columns_reversed: true,
        first_column,
        ..BONDING
    }
}

mod command {
    /// Add the index of the ratio
    pub const REGULATOR_RATIO: u8 = 0x20;
    /// Add the supplies to run
    pub const POWER: u8 = 0x28;
    pub const BOOSTER: u8 = 0b100;
    pub const REGULATOR: u8 = 0b010;
    pub const FOLLOWER: u8 = 0b001;
    /// Add the RAM line shown first
    pub const START_LINE: u8 = 0x40;
    /// Argument: EV
    pub const VOLUME: u8 = 0x81;
    pub const BIAS_ONE_NINTH: u8 = 0xa2;
    pub const BIAS_ONE_SEVENTH: u8 = 0xa3;
    pub const SHOW_RAM: u8 = 0xa4;
    /// While the display is off, this is sleep.
    pub const ALL_DARK: u8 = 0xa5;
    /// Add 1 to invert
    pub const INVERT: u8 = 0xa6;
    pub const DISPLAY_OFF: u8 = 0xae;
    /// Ends a command that was cut short, with the lowest EV or booster step. By itself it only sets
    /// half of the column. The chip's own no-op would be taken for the highest booster step.
    pub const FILLER: u8 = 0x00;
    /// The reset value.
    pub const BOOST_FOUR_TIMES: [u8; 2] = [0xf8, 0x00];
}
use command::*;

const RAM_COLUMNS: i32 = 132;
const LAST_RATIO: u8 = 7;
const LAST_EV: u8 = 63;

/// What u8g2 and Adafruit allow for each of the three supplies.
const SUPPLY_SETTLING: Duration = Duration::from_millis(50);
const DISCHARGE: Duration = Duration::from_millis(250);

fn volts(ratio: u8, ev: f64) -> f64 {
    (3.0 + f64::from(ratio) / 2.0) * 2.1 * (99.0 + ev) / 162.0
}

#[derive(Debug, Clone, Copy)]
struct Tuning {
    width: usize,
    ratio: u8,
    /// The highest EV that is safe with any ratio.
    safe_ev: u8,
    seventh_bias: bool,
    start_line: u8,
    orientation: Orientation,
}

fn configure(panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup> {
    let ratio = tuning
        .integer("ratio", 0..=LAST_RATIO, "the register's range")?
        .unwrap_or(0);
    let highest_at = |ratio| highest_within_limit(panel, LAST_EV, |ev| volts(ratio, ev));
    let (highest, safe_ev) = (highest_at(ratio), highest_at(LAST_RATIO));
    let nominal = nominal(panel, tuning, "ev", 0..=highest)?.unwrap_or(0);
    let orientation = Orientation::read(panel, tuning, RAM_COLUMNS)?;
    panel.bonding.first_column = orientation.column_offset;
    let contrast = ContrastScale {
        lowest: 0,
        nominal,
        highest,
    };
    let chip = Tuning {
        width: panel.size.0 as usize,
        ratio,
        safe_ev,
        seventh_bias: tuning.either("bias", "9", "7")?.unwrap_or(false),
        start_line: tuning
            .integer("start_line", 0..=63, "a line of the RAM")?
            .unwrap_or(0),
        orientation,
    };
    let tunable = orientation.tunable_after([
        Tunable::new("bias", if chip.seventh_bias { 7 } else { 9 }, [7, 9]),
        Tunable::new("ratio", ratio, 0..=LAST_RATIO),
    ]);
    Ok(chip.into_setup(contrast, tunable))
}

impl GraphicChip for Tuning {
    /// The datasheet asks for 3 us each; the margin covers a board's reset capacitor.
    const RESET_PULSE: Duration = Duration::from_millis(5);

    fn power_up(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        // Without a reset line the supplies may still run, and their order would be lost.
        io.commands(&[FILLER, DISPLAY_OFF, POWER])?;
        io.commands(&self.registers(levels))?;
        for supplies in [BOOSTER, BOOSTER + REGULATOR, BOOSTER + REGULATOR + FOLLOWER] {
            io.commands_and_wait(&[POWER + supplies], SUPPLY_SETTLING)?;
        }
        Ok(())
    }

    fn restore(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        io.commands(&self.registers(levels))?;
        // All supplies at once: going through the stages would blank a healthy display.
        io.commands(&[POWER + BOOSTER + REGULATOR + FOLLOWER])
    }

    fn draw(&self, io: &mut PanelIo, ram: &mut Shadow, pixels: &Raster) -> Result<(), Fault> {
        let pages = Pages::mono(Addressing::USUAL, self.orientation.first_column, self.width);
        pages.write(io, ram, packing::mono_pages(pixels))
    }

    fn power_down(&self, io: &mut PanelIo) -> Result<(), Fault> {
        io.reset_if_new(Self::RESET_PULSE, Self::RESET_WAIT)?;
        io.commands_and_wait(&[FILLER, DISPLAY_OFF, ALL_DARK], DISCHARGE)
    }
}

impl Tuning {
    fn registers(&self, levels: Levels) -> Vec<u8> {
        // The ratio and EV multiply, so neither may meet a stray high value of the other.
        let mut commands = vec![FILLER, VOLUME, levels.contrast.min(self.safe_ev)];
        commands.extend([REGULATOR_RATIO + self.ratio, VOLUME, levels.contrast]);
        commands.extend(BOOST_FOUR_TIMES);
        commands.push(match self.seventh_bias {
            true => BIAS_ONE_SEVENTH,
            false => BIAS_ONE_NINTH,
        });
        commands.extend(self.orientation.commands());
        commands.extend([START_LINE + self.start_line, SHOW_RAM]);
        commands.push(INVERT + u8::from(levels.inverted));
        commands
    }
}
