//! Hitachi HD44780 and its clones, on four or eight data lines or behind a backpack.

use std::time::Duration;

use lcdd_picture::Rom;
use lcdd_table::{self as table, TableReader};

use super::common::cells::command::*;
use super::common::cells::{CellWriter, lines_flag};
use super::common::character_bus;
use super::common::rows::{RW_AND_E, character};
use crate::board::Fault;
use crate::driver::{DisplayState, Driver, Setup};
use crate::panel::{Controller, Panel, Pinout};
use crate::transport::PanelIo;

const HD44780: Controller = character_bus::controller("HD44780", pinout, configure);

pub const PANELS: &[Panel] = &[
    Panel {
        confirmed_by: Some("RPLCD and the lcd-lcm1602-i2c crate"),
        ..hd44780("hd44780-16x2", "the common 1602 LCD", (16, 2))
    },
    hd44780("hd44780-20x4", "the common 2004 LCD", (20, 4)),
    hd44780("hd44780-8x2", "0802 LCD", (8, 2)),
    hd44780("hd44780-16x1", "1601 LCD", (16, 1)),
    hd44780("hd44780-20x2", "2002 LCD", (20, 2)),
    hd44780("hd44780-24x2", "2402 LCD", (24, 2)),
    hd44780("hd44780-40x2", "4002 LCD", (40, 2)),
    hd44780("hd44780-16x4", "1604 LCD", (16, 4)),
];

const fn hd44780(name: &'static str, description: &'static str, size: (i32, i32)) -> Panel {
    Panel {
        confirmed_by: Some("RPLCD"),
        warnings: &[
            "It shows nothing until its contrast potentiometer, the screw on a backpack, is turned to the right place.",
        ],
        ..character(name, description, &HD44780, size, Rom::Hd44780A00)
    }
}

fn pinout(_: &Panel) -> Pinout {
    Pinout {
        pins: vec![("rs", 24), ("e", 17)],
        ties: vec![
            ("R/W", "ground"),
            ("VO or V0", "the wiper of 10 kΩ between 5 V and ground"),
            ("A", "5 V, through 220 Ω"),
            ("K", "ground"),
        ],
        warnings: RW_AND_E,
        // It takes 2.2 V as high.
        needs_buffers: false,
        ..Pinout::default()
    }
}

/// Clear and home take this many times as long as other commands, whatever the oscillator.
const CLEAR_IN_BUSY_TIMES: u32 = 42;

/// The datasheet asks for 40 ms after power, and for 4.1 ms and 100 us after the first two strobes.
const POWER_UP: Duration = Duration::from_millis(50);
const FIRST_WAIT: Duration = Duration::from_millis(5);
const SECOND_WAIT: Duration = Duration::from_micros(150);

const EIGHT_BIT_MODE: u8 = FUNCTION + EIGHT_BITS;
const FOUR_BIT_MODE: u8 = FUNCTION;
const SECOND_LINE: u8 = TEXT_ADDRESS + 0x40;

/// The high halves of these end in 4-bit mode and in step, whether the chip was in step, in 8-bit
/// mode or holding half a byte. No pair of them clears the display or turns it off.
const BACK_IN_STEP: [u8; 4] = [SECOND_LINE, EIGHT_BIT_MODE, SECOND_LINE, FOUR_BIT_MODE];

const ROMS: [(&str, Rom); 3] = [
    ("A00", Rom::Hd44780A00),
    ("A02", Rom::Hd44780A02),
    ("ascii", Rom::Ascii),
];

fn configure(panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup> {
    let rom = tuning.one_of("character_map", &ROMS)?;
    panel.variant.rom = rom.unwrap_or(panel.variant.rom);
    if panel.size.1 == 1 && tuning.flag("split")? == Some(false) {
        panel.bonding.text_addresses = &[0];
    }
    character_bus::setup(panel, tuning, |io, has_eight_lines, panel| {
        Box::new(Hd44780 {
            io,
            cells: CellWriter::new(panel),
            has_eight_lines,
            lines_flag: lines_flag(panel),
            clear_time: character_bus::busy_time(panel) * CLEAR_IN_BUSY_TIMES,
        })
    })
}

struct Hd44780 {
    io: PanelIo,
    cells: CellWriter,
    has_eight_lines: bool,
    lines_flag: u8,
    clear_time: Duration,
}

impl Driver for Hd44780 {
    fn start(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.initialize()?;
        self.cells.forget();
        self.cells.note_clear();
        self.update(state)
    }

    fn update(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.cells.write(&mut self.io, state.cells()?, &[])?;
        self.io.transport.set_backlight(state.is_lit)
    }

    fn refresh(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.get_in_step()?;
        self.io
            .commands_and_wait(&[ENTRY_INCREMENT, HOME], self.clear_time)?;
        self.cells.forget();
        self.update(state)
    }

    fn power_down(&mut self) -> Result<(), Fault> {
        self.initialize()?;
        self.io.transport.set_backlight(false)
    }
}

impl Hd44780 {
    fn function(&self) -> u8 {
        self.lines_flag
            + if self.has_eight_lines {
                EIGHT_BIT_MODE
            } else {
                FOUR_BIT_MODE
            }
    }

    /// The datasheet's "initializing by instruction", which works from any state. It leaves the
    /// display off and clear.
    fn initialize(&mut self) -> Result<(), Fault> {
        self.io.wait(POWER_UP);
        self.io.release(self.clear_time)?;
        for wait in [FIRST_WAIT.max(self.clear_time), SECOND_WAIT, Duration::ZERO] {
            self.io.transport.single_strobes(&[EIGHT_BIT_MODE])?;
            self.io.wait(wait);
        }
        if !self.has_eight_lines {
            self.io.transport.single_strobes(&[FOUR_BIT_MODE])?;
        }
        self.io
            .commands_and_wait(&[self.function(), DISPLAY_OFF, CLEAR], self.clear_time)?;
        self.io.commands(&[ENTRY_INCREMENT])
    }

    /// Mends a lost or an extra strobe, without a blink.
    fn get_in_step(&mut self) -> Result<(), Fault> {
        self.io.release(self.clear_time)?;
        let function = self.function();
        if self.has_eight_lines {
            // A chip that has slipped into 4-bit mode may take the first for the end of a home.
            self.io.commands_and_wait(&[function], self.clear_time)?;
            return self.io.commands(&[function; 3]);
        }
        // In one transfer, as the chip may scan the wrong number of lines until the last.
        let strobes = [&BACK_IN_STEP[..], &[function, function << 4]].concat();
        self.io.transport.single_strobes(&strobes)
    }
}
