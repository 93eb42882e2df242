//! Winstar WS0010: character OLEDs with the HD44780's pins and most of its commands.
//!
//! It has no reset pin, and the HD44780's start-up does not bring it back into step. A row of zeros
//! does.

use std::time::Duration;

use lcdd_picture::Rom;
use lcdd_table::{self as table, TableReader};

use super::common::cells::CellWriter;
use super::common::cells::command::*;
use super::common::character_bus;
use super::common::rows::{OLED, RW_AND_E, character};
use crate::board::Fault;
use crate::driver::{DisplayState, Driver, Setup};
use crate::panel::{Appearance, Controller, Panel, Pinout};
use crate::transport::PanelIo;

const WS0010: Controller = character_bus::controller("WS0010", pinout, configure);

pub const PANELS: &[Panel] = &[
    ws0010("ws0010-16x2", "Winstar WEH001602 OLED", (16, 2)),
    Panel {
        confirmed_by: Some("RPLCD"),
        ..ws0010("ws0010-20x4", "Winstar WEH002004 OLED", (20, 4))
    },
];

const fn ws0010(name: &'static str, description: &'static str, size: (i32, i32)) -> Panel {
    let panel = character(name, description, &WS0010, size, Rom::Ascii);
    Panel {
        appearance: Appearance {
            light: "#ffd84a",
            pitch: panel.appearance.pitch,
            scroll_step: Duration::from_millis(250),
            ..OLED
        },
        warnings: &[
            "If you wire it yourself and its datasheet allows 3.3 V, supply that instead, and connect it straight to the Pi. It is a little dimmer then.",
        ],
        confirmed_by: Some("luma.oled and RPLCD"),
        ..panel
    }
}

fn pinout(_: &Panel) -> Pinout {
    Pinout {
        pins: vec![("rs", 24), ("e", 17)],
        ties: vec![("R/W", "ground"), ("3, 15 and 16", "nothing")],
        warnings: RW_AND_E,
        needs_buffers: true,
        ..Pinout::default()
    }
}

/// In character mode, the converter that makes the screen's voltage.
const POWER_OFF: u8 = 0x13;
const POWER_ON: u8 = 0x17;
/// Five strobes of zeros leave it waiting for a function command, whatever half it held.
const SYNCHRONIZE: [u8; 5] = [0; 5];

/// The datasheet asks for 500 ms and 6.2 ms.
const POWER_UP: Duration = Duration::from_millis(500);
const CLEAR_TIME: Duration = Duration::from_millis(8);

fn configure(panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup> {
    character_bus::setup(panel, tuning, |io, has_eight_lines, panel| {
        Box::new(Ws0010 {
            io,
            cells: CellWriter::new(panel).with_lines_of_64(),
            has_eight_lines,
        })
    })
}

struct Ws0010 {
    io: PanelIo,
    cells: CellWriter,
    has_eight_lines: bool,
}

impl Driver for Ws0010 {
    fn start(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.get_in_step()?;
        self.io
            .commands_and_wait(&[DISPLAY_OFF, POWER_ON, CLEAR], CLEAR_TIME)?;
        self.cells.forget();
        self.cells.note_clear();
        self.write_from_home(state)
    }

    fn update(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.cells.write(&mut self.io, state.cells()?, &[])
    }

    fn refresh(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.get_in_step()?;
        self.io.commands(&[POWER_ON])?;
        self.cells.forget();
        self.write_from_home(state)
    }

    fn power_down(&mut self) -> Result<(), Fault> {
        self.get_in_step()?;
        self.io.commands(&[DISPLAY_OFF, POWER_OFF])
    }
}

impl Ws0010 {
    /// From any state, and without a blink.
    fn get_in_step(&mut self) -> Result<(), Fault> {
        // With no reset line this only waits, for a module that has just got power.
        self.io.reset_if_new(Duration::ZERO, POWER_UP)?;
        self.io.release(CLEAR_TIME)?;
        let function = FUNCTION + TWO_LINES;
        let function: &[u8] = match self.has_eight_lines {
            true => &[function + EIGHT_BITS],
            false => &[FUNCTION, function, function << 4],
        };
        let strobes = [&SYNCHRONIZE, function].concat();
        self.io.transport.single_strobes(&strobes)
    }

    fn write_from_home(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.io
            .commands_and_wait(&[ENTRY_INCREMENT, HOME], CLEAR_TIME)?;
        self.update(state)
    }
}
