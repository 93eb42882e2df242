//! Sitronix ST7920 in its serial mode: the usual 12864 LCD, on SPI.
//!
//! It has no D/C pin and no buffer. Each byte goes in a frame of three, which says what it is, and
//! the clock is so slow that a frame outlasts the time for which the chip is busy.

use std::time::Duration;

use lcdd_table::{self as table, TableReader};

use super::common::packing;
use super::common::rows::{YELLOW_GREEN, graphic};
use super::common::shadow::Shadow;
use crate::board::Fault;
use crate::driver::{DisplayState, Driver, Setup};
use crate::panel::{Controller, Panel, Pinout};
use crate::transport::{PanelIo, Pin, TransportSpec};

const ST7920: Controller = Controller {
    has_contrast: false,
    is_5_volt: true,
    pinout: Some(pinout),
    ..Controller::new("ST7920", &[SERIAL], configure)
};

/// At 250 kHz a frame takes 96 us, and the chip is busy for 83 us with its slowest oscillator.
/// Many modules take more than the datasheet promises.
const SERIAL: TransportSpec = TransportSpec::Spi {
    usual_hertz: 250_000,
    max_hertz: 1_000_000,
    has_data_command: false,
};

pub const PANELS: &[Panel] = &[Panel {
    appearance: YELLOW_GREEN,
    warnings: &[
        "It listens to all that goes over its SPI bus, so nothing else may be on that bus.",
        "Some boards join PSB to VDD with a resistor of 0 Ω. Remove that before you ground PSB.",
        "It shows nothing until its contrast potentiometer is turned to the right place.",
    ],
    confirmed_by: Some("the st7920 crate"),
    ..graphic("st7920", "12864 LCD with a PSB pin", &ST7920, (128, 64))
}];

fn pinout(_: &Panel) -> Pinout {
    Pinout {
        spi: &[("R/W or SID", 10), ("E or SCLK", 11)],
        pins: vec![("cs", 24), ("reset", 25)],
        ties: vec![
            ("PSB", "ground"),
            (
                "VO or V0",
                "open if the board has a potentiometer, or else the wiper of 10 kΩ between 5 V and ground",
            ),
            ("BLA", "5 V"),
            ("BLK", "ground"),
        ],
        warnings: &[
            "CS is the pin marked RS. It is active high, so the Pi's CE0 and CE1 will not do.",
        ],
        needs_buffers: true,
    }
}

/// The first byte of a frame.
const COMMAND_FRAME: u8 = 0xf8;
const DATA_FRAME: u8 = 0xfa;
const FRAME_BYTES: usize = 3;

/// These choose an instruction set. One command may change the set or the graphics, but not both.
const BASIC_SET: u8 = 0x30;
const EXTENDED_SET: u8 = 0x34;
const GRAPHICS_ON: u8 = 0x02;

mod basic {
    /// Of the text, which shows on top of the graphics.
    pub const CLEAR: u8 = 0x01;
    /// Also undoes any shift of the display.
    pub const HOME: u8 = 0x02;
    pub const ENTRY_INCREMENT: u8 = 0x06;
    pub const DISPLAY_OFF: u8 = 0x08;
    pub const DISPLAY_ON: u8 = 0x0c;
}

mod extended {
    pub const ALLOW_SCROLLING: u8 = 0x03;
    pub const SCROLL_TO_0: u8 = 0x40;
    /// Twice: add the line, and then the word.
    pub const ADDRESS: u8 = 0x80;
}

/// The datasheet asks for 10 us, 40 ms, 100 us and 10 ms.
const RESET_PULSE: Duration = Duration::from_millis(1);
const POWER_UP: Duration = Duration::from_millis(50);
const START_UP_STEP: Duration = Duration::from_micros(150);
const CLEAR_TIME: Duration = Duration::from_millis(12);

/// A line of the RAM holds a row of the screen's upper half, and then one of its lower half.
const ROW_BYTES: usize = 16;
const WORD_BYTES: usize = 2;

/// It has no tuning of its own.
fn configure(_: &mut Panel, _: &TableReader) -> table::Result<Setup> {
    Ok(Setup {
        own_pins: &["cs", "reset"],
        ..Setup::new(|io, board, wiring| {
            Ok(Box::new(St7920 {
                io,
                select: Pin::if_wired(board, wiring, "cs", false)?,
                ram: Shadow::default(),
            }))
        })
    })
}

struct St7920 {
    io: PanelIo,
    /// Active high. It may be tied so.
    select: Option<Pin>,
    ram: Shadow,
}

impl Driver for St7920 {
    fn start(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.io.reset(RESET_PULSE, POWER_UP)?;
        self.hide_graphics()?;
        self.reset_text(BASIC_SET)?;
        self.show_graphics(EXTENDED_SET, state)
    }

    fn update(&mut self, state: DisplayState) -> Result<(), Fault> {
        let rows = packing::inverted_if(state.inverted, packing::rows(state.pixels()?));
        let (upper, lower) = rows.split_at(rows.len() / 2);
        let lines = upper.chunks(ROW_BYTES).zip(lower.chunks(ROW_BYTES));
        let wanted = Vec::from_iter(lines.flat_map(|(upper, lower)| [upper, lower].concat()));
        let mut stream = Vec::new();
        for (line, bytes) in wanted.chunks(2 * ROW_BYTES).enumerate() {
            // An address costs as much as a word.
            for run in self
                .ram
                .runs(line * bytes.len(), bytes, WORD_BYTES, WORD_BYTES)
            {
                let address = [line, run.start / WORD_BYTES].map(|at| extended::ADDRESS + at as u8);
                stream.extend(frames(COMMAND_FRAME, &address));
                stream.extend(frames(DATA_FRAME, &bytes[run]));
            }
        }
        self.ram.remember(wanted);
        self.io.commands(&stream)
    }

    fn refresh(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.select_anew()?;
        self.reset_text(BASIC_SET + GRAPHICS_ON)?;
        self.show_graphics(EXTENDED_SET + GRAPHICS_ON, state)
    }

    fn power_down(&mut self) -> Result<(), Fault> {
        self.io.reset_if_new(RESET_PULSE, POWER_UP)?;
        self.hide_graphics()?;
        self.send_slowly(&[BASIC_SET, basic::DISPLAY_OFF])
    }
}

impl St7920 {
    /// A low select makes the chip forget a frame that was cut short.
    fn select_anew(&mut self) -> Result<(), Fault> {
        let Some(select) = &self.select else {
            return Ok(());
        };
        for level in [false, true] {
            select.set(level)?;
            self.io.wait(START_UP_STEP);
        }
        Ok(())
    }

    /// From any state. Only the extended set can switch the graphics.
    fn hide_graphics(&mut self) -> Result<(), Fault> {
        self.select_anew()?;
        self.send_slowly(&[BASIC_SET, BASIC_SET, EXTENDED_SET, EXTENDED_SET])
    }

    /// Leaves the display on, with no text and no cursor.
    fn reset_text(&mut self, basic_set: u8) -> Result<(), Fault> {
        self.send_slowly(&[basic_set, basic_set, basic::DISPLAY_ON, basic::CLEAR])?;
        self.io.wait(CLEAR_TIME);
        self.send_slowly(&[basic::HOME, basic::ENTRY_INCREMENT])
    }

    /// The picture goes first, as the RAM is random at power-up.
    fn show_graphics(&mut self, extended_set: u8, state: DisplayState) -> Result<(), Fault> {
        self.send_slowly(&[
            extended_set,
            extended::ALLOW_SCROLLING,
            extended::SCROLL_TO_0,
        ])?;
        self.ram.forget();
        self.update(state)?;
        self.send_slowly(&[EXTENDED_SET + GRAPHICS_ON])
    }

    fn send_slowly(&mut self, commands: &[u8]) -> Result<(), Fault> {
        for &command in commands {
            self.io
                .commands_and_wait(&frame(COMMAND_FRAME, command), START_UP_STEP)?;
        }
        Ok(())
    }
}

fn frame(kind: u8, byte: u8) -> [u8; FRAME_BYTES] {
    [kind, byte & 0xf0, byte << 4]
}

fn frames(kind: u8, bytes: &[u8]) -> impl Iterator<Item = u8> {
    bytes.iter().flat_map(move |&byte| frame(kind, byte))
}
