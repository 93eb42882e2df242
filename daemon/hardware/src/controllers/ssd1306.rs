//! The OLED controllers SSD1305, SSD1306, SSD1309, SSD1315 and SH1106, on I2C or SPI.
//!
//! It uses page addressing, which all five have. So an SH1106 that was sold as an SSD1306 still
//! shows a picture, two columns off.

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

const SSD1306: Controller = Controller {
    needs_reset_on: &[TransportKind::Spi],
    ..Controller::new(
        "SSD1306",
        &[TransportSpec::FAST_I2C, TransportSpec::spi(10)],
        |panel, tuning| configure(&chip::SSD1306, panel, tuning),
    )
};
const SSD1309: Controller = Controller {
    name: "SSD1309",
    configure: |panel, tuning| configure(&chip::SSD1309, panel, tuning),
    ..SSD1306
};
const SSD1315: Controller = Controller {
    name: "SSD1315",
    configure: |panel, tuning| configure(&chip::SSD1315, panel, tuning),
    ..SSD1306
};
const SH1106: Controller = Controller {
    name: "SH1106",
    transports: &[TransportSpec::FAST_I2C, TransportSpec::spi(4)],
    configure: |panel, tuning| configure(&chip::SH1106, panel, tuning),
    ..SSD1306
};
const SSD1305: Controller = Controller {
    name: "SSD1305",
    configure: |panel, tuning| configure(&chip::SSD1305, panel, tuning),
    ..SH1106
};

const LUMA: Option<&str> = Some("luma.oled and the ssd1306 crate");
const CRATE: Option<&str> = Some("the ssd1306 crate");

/// The layouts are those that u8g2 and luma agree on.
pub const PANELS: &[Panel] = &[
    Panel {
        note: Some(
            "if `lcdctl test-pattern` lacks its left border and has noise at the right edge, \
            the chip is an SH1106, as on most 1.3 inch boards; set module = \"sh1106\"",
        ),
        confirmed_by: LUMA,
        ..oled("ssd1306", "0.96 inch OLED", &SSD1306, (128, 64), 0)
    },
    Panel {
        confirmed_by: LUMA,
        ..oled("ssd1306-128x32", "0.91 inch OLED", &SSD1306, (128, 32), 0)
    },
    Panel {
        confirmed_by: CRATE,
        ..oled("ssd1306-96x16", "0.69 inch OLED", &SSD1306, (96, 16), 0)
    },
    Panel {
        tuning: "internal_iref = true",
        confirmed_by: CRATE,
        ..oled("ssd1306-72x40", "0.42 inch OLED", &SSD1306, (72, 40), 28)
    },
    Panel {
        confirmed_by: LUMA,
        ..oled("ssd1306-64x48", "0.66 inch OLED", &SSD1306, (64, 48), 32)
    },
    Panel {
        confirmed_by: CRATE,
        ..oled("ssd1306-64x32", "0.49 inch OLED", &SSD1306, (64, 32), 32)
    },
    Panel {
        // These boards have a reset pin on I2C too, and stay dark without a pulse on it.
        usual_pins: &[("reset", 27)],
        confirmed_by: Some("luma.oled"),
        ..oled("ssd1309", "1.54 or 2.42 inch OLED", &SSD1309, (128, 64), 0)
    },
    Panel {
        confirmed_by: LUMA,
        ..oled(
            "ssd1315",
            "0.96 inch OLED, newer chip",
            &SSD1315,
            (128, 64),
            0,
        )
    },
    Panel {
        confirmed_by: Some("luma.oled"),
        ..oled("sh1106", "1.3 inch OLED", &SH1106, (128, 64), 2)
    },
    Panel {
        // The bonnet has this wire on its board.
        usual_pins: &[("reset", 4)],
        bonding: Bonding {
            rows_alternate: true,
            ..BONNET.bonding
        },
        confirmed_by: Some("Adafruit's driver"),
        ..BONNET
    },
];

const BONNET: Panel = oled("ssd1305", "2.23 inch OLED bonnet", &SSD1305, (128, 32), 4);

const fn oled(
    name: &'static str,
    description: &'static str,
    controller: &'static Controller,
    size: (i32, i32),
    first_column: u8,
) -> Panel {
    Panel {
        bonding: Bonding {
            columns_reversed: true,
            rows_reversed: true,
            first_column,
            // The long, low ones have all their rows wired from one side.
            rows_alternate: size.0 < 4 * size.1,
            ..BONDING
        },
        appearance: OLED,
        warnings: BREAKOUT,
        ..graphic(name, description, controller, size)
    }
}

/// Add the RAM line shown first.
const START_LINE: u8 = 0x40;
const ROWS_SEQUENTIAL: [u8; 2] = [0xda, 0x02];
const ROWS_ALTERNATE: [u8; 2] = [0xda, 0x12];

/// Those of a scroll, which is the longest command.
const MOST_ARGUMENTS: usize = 7;

/// Where the five differ. The values are what Adafruit's drivers, Linux and u8g2 send.
mod chip {
    use super::Drive;

    /// The commands that turn something off, and on.
    pub type Switch = [&'static [u8]; 2];

    #[derive(Debug)]
    pub struct Chip {
        pub ram_columns: i32,
        pub drive: Drive,
        /// The registers that only this one has.
        pub settings: &'static [&'static [u8]],
        pub pump: Pump,
        /// The internal reference current, and whether it is usually on.
        pub iref: Option<(Switch, bool)>,
    }

    #[derive(Debug, PartialEq, Eq)]
    pub enum Pump {
        /// The board makes the voltage.
        None,
        Switched(Switch),
        /// It can be switched only while the display is off, and stops with that.
        WithDisplay(Switch),
    }

    const STOP_SCROLLING: &[u8] = &[0x2e];
    const PAGE_MODE: &[u8] = &[0x20, 0x02];
    const EXTERNAL_IREF: &[u8] = &[0xad, 0x00];
    const LOW_INTERNAL_IREF: &[u8] = &[0xad, 0x10];
    const HIGH_INTERNAL_IREF: &[u8] = &[0xad, 0x30];
    const SOLOMON_PUMP: Switch = [&[0x8d, 0x10], &[0x8d, 0x14]];

    pub const SSD1306: Chip = Chip {
        ram_columns: 128,
        drive: Drive::new(0x80, 0xf1, 0x30),
        settings: &[STOP_SCROLLING, PAGE_MODE],
        pump: Pump::Switched(SOLOMON_PUMP),
        // Early ones lack this command, so they get it only where the screen needs it.
        iref: Some(([&[], HIGH_INTERNAL_IREF], false)),
    };

    pub const SSD1309: Chip = Chip {
        drive: Drive::new(0xa0, 0x22, 0x34),
        pump: Pump::None,
        iref: None,
        ..SSD1306
    };

    pub const SSD1315: Chip = Chip {
        drive: Drive::new(0x90, 0x22, 0x30),
        iref: Some(([EXTERNAL_IREF, LOW_INTERNAL_IREF], true)),
        ..SSD1306
    };

    const EXTERNAL_SUPPLY: &[u8] = &[0xad, 0x8e];
    const MONOCHROME_AND_LOW_POWER: &[u8] = &[0xd8, 0x05];
    const LONGEST_PULSES: &[u8] = &[0x91, 0x3f, 0x3f, 0x3f, 0x3f];

    pub const SSD1305: Chip = Chip {
        ram_columns: 132,
        drive: Drive::new(0x80, 0xd2, 0x34),
        settings: &[
            STOP_SCROLLING,
            PAGE_MODE,
            EXTERNAL_SUPPLY,
            MONOCHROME_AND_LOW_POWER,
            LONGEST_PULSES,
        ],
        ..SSD1309
    };

    const PUMP_AT_8_VOLTS: &[u8] = &[0x32];
    const SH1106_PUMP: Switch = [&[0xad, 0x8a], &[0xad, 0x8b]];

    pub const SH1106: Chip = Chip {
        ram_columns: 132,
        drive: Drive::new(0x50, 0x22, 0x35),
        settings: &[PUMP_AT_8_VOLTS],
        pump: Pump::WithDisplay(SH1106_PUMP),
        iref: None,
    };
}
use chip::{Chip, Pump};

#[derive(Debug, Clone, Copy)]
struct Tuning {
    chip: &'static Chip,
    width: usize,
    multiplex: u8,
    orientation: Orientation,
    rows_alternate: bool,
    drive: Drive,
    charge_pump: bool,
    iref: &'static [u8],
}

fn configure(chip: &'static Chip, panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup> {
    let orientation = Orientation::read(panel, tuning, chip.ram_columns)?;
    let bonding = &mut panel.bonding;
    bonding.first_column = orientation.column_offset;
    bonding.rows_alternate = tuning
        .flag("alternate_rows")?
        .unwrap_or(bonding.rows_alternate);
    let height = panel.size.1 as u8;
    let tuned = Tuning {
        chip,
        width: panel.size.0 as usize,
        multiplex: tuning
            .integer("multiplex", height..=64, "the rows that are scanned")?
            .unwrap_or(height),
        orientation,
        rows_alternate: bonding.rows_alternate,
        drive: chip.drive.tuned(tuning)?,
        charge_pump: chip.pump != Pump::None && tuning.flag("charge_pump")?.unwrap_or(true),
        iref: match chip.iref {
            Some((switch, usual)) => {
                switch[usize::from(tuning.flag("internal_iref")?.unwrap_or(usual))]
            }
            None => &[],
        },
    };
    let rows = Tunable::flag("alternate_rows", bonding.rows_alternate);
    Ok(tuned.into_setup(BRIGHTNESS_SCALE, orientation.tunable_after([rows])))
}

impl GraphicChip for Tuning {
    const RESET_PULSE: Duration = oled::RESET_PULSE;

    fn power_up(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        let pump = match self.chip.pump {
            Pump::WithDisplay(switch) => switch[usize::from(self.charge_pump)],
            _ => &[],
        };
        send_from_any_state(io, &[&[DISPLAY_OFF], pump, &self.registers()].concat())?;
        self.set_levels(io, levels)
    }

    fn restore(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        send_from_any_state(io, &self.registers())?;
        self.set_levels(io, levels)
    }

    fn draw(&self, io: &mut PanelIo, ram: &mut Shadow, pixels: &Raster) -> Result<(), Fault> {
        let pages = Pages::mono(Addressing::USUAL, self.orientation.first_column, self.width);
        pages.write(io, ram, packing::mono_pages(pixels))
    }

    fn power_down(&self, io: &mut PanelIo) -> Result<(), Fault> {
        send_from_any_state(io, &[&[DISPLAY_OFF], self.switch_pump(false)].concat())?;
        io.wait(DISCHARGE);
        Ok(())
    }
}

impl Tuning {
    fn switch_pump(&self, is_on: bool) -> &'static [u8] {
        match self.chip.pump {
            Pump::Switched(switch) => switch[usize::from(is_on)],
            _ => &[],
        }
    }

    /// All that may be set while the display is on.
    fn registers(&self) -> Vec<u8> {
        let rows = match self.rows_alternate {
            true => ROWS_ALTERNATE,
            false => ROWS_SEQUENTIAL,
        };
        let commands: [&[u8]; 8] = [
            &self.chip.settings.concat(),
            &[MULTIPLEX, self.multiplex - 1, ROW_OFFSET, 0, START_LINE],
            self.switch_pump(self.charge_pump),
            self.iref,
            &self.orientation.commands(),
            &rows,
            &self.drive.commands(),
            &[SHOW_RAM],
        ];
        commands.concat()
    }
}

/// A command that was cut short takes no-ops for the arguments that it lacks.
fn send_from_any_state(io: &mut PanelIo, commands: &[u8]) -> Result<(), Fault> {
    io.commands(&[&[NOP; MOST_ARGUMENTS], commands].concat())
}
