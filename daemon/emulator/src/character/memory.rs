//! The text and glyph RAM of a character controller, and the commands that all of them share.

use fastrand::Rng;

use crate::Rule;
use crate::chip::{bit, mostly, noise};
use crate::rules::RuleChecker;

const TEXT_BYTES: usize = 128;
const GLYPH_BYTES: u8 = 64;

/// How the text RAM is divided, and scanned.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Lines {
    #[default]
    One,
    /// One line of double height.
    Tall,
    Two,
    Three,
}

impl Lines {
    pub fn two_if(two: bool) -> Self {
        if two { Self::Two } else { Self::One }
    }

    pub fn count(self) -> u8 {
        match self {
            Self::One | Self::Tall => 1,
            Self::Two => 2,
            Self::Three => 3,
        }
    }

    fn length(self) -> u8 {
        match self {
            Self::One => 80,
            Self::Tall | Self::Two => 40,
            Self::Three => 16,
        }
    }

    /// From the address of one line to that of the next.
    fn pitch(self) -> u8 {
        match self {
            Self::One | Self::Tall => 0x80,
            Self::Two => 0x40,
            Self::Three => 0x10,
        }
    }

    /// The line of a text address, and its place in that line.
    pub fn locate(self, address: u8) -> (u8, u8) {
        (address / self.pitch(), address % self.pitch())
    }
}

#[derive(Clone, Copy)]
pub enum Command {
    Clear,
    Home,
    Entry,
    Display,
    Shift,
    GlyphAddress,
    TextAddress,
}

/// Any of the HD44780's commands but function set, which differs from chip to chip.
pub fn decode(byte: u8) -> Option<Command> {
    Some(match byte {
        0x01 => Command::Clear,
        0x02..=0x03 => Command::Home,
        0x04..=0x07 => Command::Entry,
        0x08..=0x0F => Command::Display,
        0x10..=0x1F => Command::Shift,
        0x40..=0x7F => Command::GlyphAddress,
        0x80..=0xFF => Command::TextAddress,
        0x00 | 0x20..=0x3F => return None,
    })
}

#[derive(Clone)]
pub struct Memory {
    pub slots: u8,
    pub text: Vec<u8>,
    pub glyphs: Vec<u8>,
    pub registers: Registers,
}

/// The default is the state after a reset.
#[derive(Clone, Default)]
pub struct Registers {
    pub lines: Lines,
    pub on: bool,
    pub underline: bool,
    pub block: bool,
    pub address: u8,
    pub in_glyphs: bool,
    backwards: bool,
    shifts_on_write: bool,
    /// How far the display has moved left.
    shift: u8,
    /// The address ran off the end of its RAM.
    wrapped: bool,
}

impl Registers {
    /// The text address that is shown at a place in a line, if that line is scanned.
    pub fn shown_at(&self, line: u8, place: u8) -> Option<u8> {
        let lines = self.lines;
        (line < lines.count()).then(|| line * lines.pitch() + (place + self.shift) % lines.length())
    }

    pub fn points_at_text(&self) -> bool {
        let (line, place) = self.lines.locate(self.address);
        !self.in_glyphs && line < self.lines.count() && place < self.lines.length()
    }

    fn point(&mut self, address: u8, in_glyphs: bool) {
        (self.address, self.in_glyphs, self.wrapped) = (address, in_glyphs, false);
    }

    fn step_address(&mut self, backwards: bool) {
        let (lines, length) = match self.in_glyphs {
            true => (Lines::One, GLYPH_BYTES),
            false => (self.lines, self.lines.length()),
        };
        let (line, place) = lines.locate(self.address);
        let index = line * length + place;
        let next = step(index, lines.count() * length, backwards);
        self.wrapped = next.abs_diff(index) != 1;
        self.address = next / length * lines.pitch() + next % length;
    }

    fn step_shift(&mut self, right: bool) {
        self.shift = step(self.shift, self.lines.length(), right);
    }
}

fn step(index: u8, count: u8, backwards: bool) -> u8 {
    (index + if backwards { count - 1 } else { 1 }) % count
}

impl Memory {
    pub fn new(slots: usize, rng: &mut Rng) -> Self {
        Self {
            slots: slots.min(8) as u8,
            text: noise(rng, TEXT_BYTES),
            glyphs: noise(rng, GLYPH_BYTES.into()),
            registers: Registers::default(),
        }
    }

    pub fn reset(&mut self) {
        self.text.fill(b' ');
        self.registers = Registers::default();
    }

    pub fn scramble(&mut self, lines: Lines, rng: &mut Rng) {
        rng.fill(&mut self.text);
        rng.fill(&mut self.glyphs);
        self.registers = Registers {
            lines,
            on: mostly(rng),
            underline: rng.bool(),
            block: rng.bool(),
            address: rng.u8(..40),
            in_glyphs: rng.bool(),
            backwards: rng.bool(),
            shifts_on_write: rng.bool(),
            shift: rng.u8(..40),
            wrapped: false,
        };
    }

    /// Clearing a screen that is `lit` counts as a blink.
    pub fn execute(&mut self, command: Command, byte: u8, lit: bool, rules: &mut RuleChecker) {
        let state = &mut self.registers;
        match command {
            Command::Clear | Command::Home => {
                if let Command::Clear = command {
                    self.text.fill(b' ');
                    state.backwards = false;
                    rules.totals.blinks += u64::from(lit);
                }
                state.point(0, false);
                state.shift = 0;
            }
            Command::Entry => {
                (state.backwards, state.shifts_on_write) = (!bit(byte, 1), bit(byte, 0))
            }
            Command::Display => {
                (state.on, state.underline, state.block) =
                    (bit(byte, 2), bit(byte, 1), bit(byte, 0))
            }
            Command::Shift if bit(byte, 3) => state.step_shift(bit(byte, 2)),
            Command::Shift => state.step_address(!bit(byte, 2)),
            Command::GlyphAddress => state.point(byte & 0x3F, true),
            Command::TextAddress => state.point(byte & 0x7F, false),
        }
    }

    pub fn store(&mut self, byte: u8, rules: &mut RuleChecker) {
        let state = &mut self.registers;
        let (ram, exists) = match state.in_glyphs {
            true => (&mut self.glyphs, state.address / 8 < self.slots),
            false => (&mut self.text, state.points_at_text()),
        };
        if state.wrapped || !exists {
            rules.broke(
                Rule::Addressing,
                "data went past the end of text or glyph RAM",
            );
        }
        ram[usize::from(state.address)] = byte;
        state.step_address(state.backwards);
        if state.shifts_on_write && !state.in_glyphs {
            state.step_shift(state.backwards);
        }
    }
}
