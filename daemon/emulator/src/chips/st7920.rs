//! The ST7920 behind a 128x64 screen, on its serial bus.
//!
//! The chip drives 256x32 pixels. The right half of them is the lower half of the screen.

use fastrand::Rng;
use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::Wiring;

use crate::chip::{Bus, Chip, Spec, bit, mostly, noise};
use crate::pins::{Pin, Pins, RESET, SELECT_1, Write};
use crate::rules::{Light, RuleChecker};
use crate::time::{LONG_AGO, MS, Nanos, US};
use crate::{Rule, Screenshot};

// With the oscillator at its slowest, 470 kHz.
const BUSY: Nanos = 83 * US;
const BUSY_CLEARING: Nanos = 1_840 * US;

/// Five ones in a row. R/W, RS and a zero follow.
const SYNC: u8 = 0xF8;
const SYNC_DATA: u8 = 0x02;

/// Both RAMs are addressed in words of 16 bits, and have this many in a row.
const WORDS: usize = 16;
const GRAPHIC_ROWS: usize = 64;
const TEXT_ROWS: usize = 4;
const CELL_HEIGHT: usize = 16;
const SCANNED_ROWS: usize = 32;

pub fn power_up(_: &Panel, wiring: &Wiring, rng: &mut Rng) -> (Spec, Box<dyn Chip>) {
    let select = match wiring.pin("cs") {
        Some(_) => Pin::high("cs", SELECT_1),
        None => Pin::always_active(SELECT_1),
    };
    let spec = Spec {
        bus: Bus::Serial {
            max_hertz: 2_500_000,
        },
        pins: vec![select, Pin::low("reset", RESET)],
        power_up: 40 * MS,
        reset_pulse: 10 * US,
        reset_recovery: 0,
        max_volts: None,
    };
    let chip = St7920 {
        receiver: Receiver::default(),
        ready_at: LONG_AGO,
        graphics: noise(rng, 2 * WORDS * GRAPHIC_ROWS),
        text: noise(rng, 2 * WORDS * TEXT_ROWS),
        registers: Registers::default(),
    };
    (spec, Box::new(chip))
}

#[derive(Clone)]
struct St7920 {
    receiver: Receiver,
    ready_at: Nanos,
    graphics: Vec<u8>,
    text: Vec<u8>,
    registers: Registers,
}

/// After a sync byte, every two bytes on the wire carry one, until the next sync byte.
#[derive(Clone, Default)]
struct Receiver {
    /// RS of the last sync byte.
    is_data: Option<bool>,
    high_nibble: Option<u8>,
}

impl Receiver {
    /// RS and the byte, once one is complete.
    fn take(&mut self, byte: u8, rules: &mut RuleChecker) -> Option<(bool, u8)> {
        if byte & !SYNC_DATA == SYNC {
            (self.is_data, self.high_nibble) = (Some(byte & SYNC_DATA != 0), None);
            return None;
        }
        let Some(is_data) = self.is_data.filter(|_| byte & 0x0F == 0) else {
            let detail = format_args!("{byte:02X} is no sync byte, nor half a byte after one");
            rules.broke(Rule::Protocol, detail);
            *self = Self::default();
            return None;
        };
        let Some(high) = self.high_nibble.take() else {
            self.high_nibble = Some(byte);
            return None;
        };
        Some((is_data, high | byte >> 4))
    }
}

/// The default is the state after a reset.
#[derive(Clone, Default)]
struct Registers {
    extended: bool,
    on: bool,
    standby: bool,
    shows_graphics: bool,
    cursor: bool,
    /// `40` to `7F` of the extended set are the scroll.
    takes_scroll: bool,
    scroll: usize,
    /// The text rows that are inverted, as a bit for each.
    inverted_rows: u8,
    address: Address,
    /// The first byte of a word of graphics, which is stored with the second.
    high_byte: Option<u8>,
}

#[derive(Clone, Copy)]
enum Address {
    /// In bytes.
    Text(usize),
    /// Glyphs, which no text here shows.
    Unseen,
    /// A row of graphics, which still lacks its word.
    Row(usize),
    Graphics {
        row: usize,
        word: usize,
    },
}

impl Default for Address {
    fn default() -> Self {
        Self::Text(0)
    }
}

impl St7920 {
    fn command(&mut self, byte: u8, now: Nanos, rules: &mut RuleChecker) {
        let state = &mut self.registers;
        (state.standby, state.high_byte) = (false, None);
        if let (Address::Row(_), 0x00..=0x7F) = (state.address, byte) {
            state.address = Address::Unseen;
        }
        let low_six = usize::from(byte & 0x3F);
        match (state.extended, byte) {
            (_, 0x20..=0x2F) => {
                let detail = format_args!("{byte:02X} asks for four bits on the serial bus");
                rules.broke(Rule::Forbidden, detail);
            }
            // One instruction cannot both enter the extended set and turn the graphics on.
            (was_extended, 0x30..=0x3F) => {
                state.extended = bit(byte, 2);
                if state.extended {
                    state.shows_graphics = bit(byte, 1) && (was_extended || state.shows_graphics);
                }
            }
            (false, 0x01) => {
                self.text.fill(b' ');
                state.address = Address::Text(0);
                self.ready_at = now + BUSY_CLEARING;
            }
            (false, 0x02..=0x03) => state.address = Address::Text(0),
            (false, 0x08..=0x0F) => (state.on, state.cursor) = (bit(byte, 2), byte & 3 != 0),
            // The entry mode and the shifts, which act only on text.
            (false, 0x04..=0x07 | 0x10..=0x1F) => {}
            (false, 0x40..=0x7F) => state.address = Address::Unseen,
            (false, 0x80..=0xBF) => state.address = Address::Text(2 * low_six),
            (true, 0x01) => state.standby = true,
            (true, 0x02..=0x03) => state.takes_scroll = bit(byte, 0),
            (true, 0x04..=0x07) => state.inverted_rows ^= 1 << (byte & 3),
            (true, 0x40..=0x7F) if state.takes_scroll => state.scroll = low_six,
            (true, 0x80..=0xBF) if !matches!(state.address, Address::Row(_)) => {
                state.address = Address::Row(low_six);
            }
            (true, 0x80..=0x8F) => {
                if let Address::Row(row) = state.address {
                    state.address = Address::Graphics { row, word: low_six };
                }
            }
            (_, 0x80..=0xFF) => {
                state.address = Address::Unseen;
                rules.bad_address(byte);
            }
            (true, 0x08..=0x1F | 0x40..=0x7F) => {
                let detail = format_args!("{byte:02X} came in the extended set");
                rules.broke(Rule::WrongTable, detail);
            }
            (_, 0x00) => rules.broke(Rule::Forbidden, "00 is no command"),
        }
    }

    fn store(&mut self, byte: u8, rules: &mut RuleChecker) {
        let state = &mut self.registers;
        match &mut state.address {
            Address::Text(at) => {
                self.text[*at] = byte;
                *at = (*at + 1) % self.text.len();
            }
            Address::Unseen => {}
            Address::Row(_) => rules.broke(Rule::Sequence, "data came after half an address"),
            Address::Graphics { row, word } => match state.high_byte.take() {
                None => state.high_byte = Some(byte),
                Some(high) => {
                    self.graphics[2 * (*row * WORDS + *word)..][..2].copy_from_slice(&[high, byte]);
                    *word = (*word + 1) % WORDS;
                }
            },
        }
    }

    /// Eight pixels of the text. A character is drawn as bars, since only a space is ever wanted.
    fn text_pixels(&self, row: usize, column: usize) -> u8 {
        let state = &self.registers;
        let (line, place) = (row / CELL_HEIGHT, row / CELL_HEIGHT * 2 * WORDS + column);
        let is_cursor = state.cursor && matches!(state.address, Address::Text(at) if at == place);
        let inverted = is_cursor != bit(state.inverted_rows, line as u8);
        self.text[place] ^ b' ' ^ if inverted { u8::MAX } else { 0 }
    }
}

impl Chip for St7920 {
    fn write(&mut self, write: Write, rules: &mut RuleChecker) {
        if write.pins & SELECT_1 == 0 {
            return rules.broke(Rule::Protocol, "a write came with the select low");
        }
        let Some((is_data, byte)) = self.receiver.take(write.byte, rules) else {
            return;
        };
        if write.latched < self.ready_at {
            return rules.broke(
                Rule::Busy,
                "a byte came before the last one was carried out",
            );
        }
        self.ready_at = write.latched + BUSY;
        if is_data {
            self.store(byte, rules);
        } else {
            self.command(byte, write.latched, rules);
        }
    }

    fn deselect(&mut self) {
        self.receiver = Receiver::default();
    }

    fn reset(&mut self, _: &mut Rng) {
        (self.receiver, self.registers) = Default::default();
    }

    /// It spares the inverted rows, as their command only toggles them.
    fn scramble(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.graphics);
        rng.fill(&mut self.text);
        self.receiver = Receiver {
            is_data: Some(rng.bool()),
            high_nibble: rng.bool().then(|| rng.u8(..) & 0xF0),
        };
        self.registers = Registers {
            extended: rng.bool(),
            on: mostly(rng),
            standby: !mostly(rng),
            shows_graphics: mostly(rng),
            cursor: rng.bool(),
            takes_scroll: rng.bool(),
            scroll: rng.usize(..GRAPHIC_ROWS),
            inverted_rows: self.registers.inverted_rows,
            address: Address::Row(rng.usize(..GRAPHIC_ROWS)),
            high_byte: None,
        };
    }

    fn light(&self, _: Pins) -> Light {
        let state = &self.registers;
        Light::lit_if(state.on && !state.standby && state.shows_graphics)
    }

    fn screenshot(&self, _: Pins) -> Screenshot {
        let state = &self.registers;
        Screenshot::mono(128, 64, |x, y| {
            let row = (y % SCANNED_ROWS + state.scroll) % GRAPHIC_ROWS;
            let column = y / SCANNED_ROWS * WORDS + x / 8;
            let mut pixels = self.text_pixels(row, column);
            if state.shows_graphics {
                pixels ^= self.graphics[row * 2 * WORDS + column];
            }
            state.on && !state.standby && bit(pixels, 7 - x as u8 % 8)
        })
    }
}
