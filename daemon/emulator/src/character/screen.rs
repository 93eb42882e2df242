//! Draws the cells of a character screen from its controller's memory.

use lcdd_hardware::panel::Panel;
use lcdd_picture::{CELL_HEIGHT, CELL_WIDTH, CursorAt, Glyph, Grid, Rom, cell_glyph};

use super::memory::{Lines, Memory};
use super::rom;
use crate::chip::bit;
use crate::rules::Light;
use crate::{ScreenCell, Screenshot};

/// Drawn for a ROM character whose shape the font lacks.
const UNKNOWN_SHAPE: Glyph = [0x1F, 0x11, 0x11, 0x11, 0x11, 0x11, 0x1F, 0x00];
const FULL_ROW: u8 = 0x1F;

#[derive(Clone, Copy)]
pub struct CellGlass {
    pub rom: Rom,
    columns: i32,
    rows: i32,
    /// The text address of each equal part of the cells, in reading order.
    parts: &'static [u8],
}

impl CellGlass {
    pub fn new(panel: &Panel, rom: Rom) -> Self {
        Self {
            rom,
            columns: panel.size.0,
            rows: panel.size.1,
            parts: panel.bonding.text_addresses,
        }
    }

    /// The lines that it is wired as. Four rows are two lines, each cut in half.
    pub fn lines(&self) -> Lines {
        match self.parts.len() {
            1 => Lines::One,
            3 => Lines::Three,
            _ => Lines::Two,
        }
    }

    /// The wrong number of lines or the tall font spoils the picture, which is a blink only if it
    /// lasts.
    pub fn light(&self, memory: &Memory, lit: bool, tall_font: bool) -> Light {
        if lit && (tall_font || memory.registers.lines != self.lines()) {
            return Light::Interrupted;
        }
        Light::lit_if(lit)
    }

    pub fn draw(&self, memory: &Memory, lit: bool) -> Screenshot {
        let cells = Grid::from_fn(self.columns, self.rows, |column, row| {
            let address = self.address_at(memory, column, row).filter(|_| lit);
            address.map_or(ScreenCell::Blank, |address| self.cell(memory, address))
        });
        let cursor = self.cursor(memory).filter(|_| lit);
        let double_height = lit && memory.registers.lines == Lines::Tall;
        let shapes = cells.map(|cell| match cell {
            ScreenCell::Blank => Glyph::default(),
            ScreenCell::Rom { character, .. } => cell_glyph(character).unwrap_or(UNKNOWN_SHAPE),
            ScreenCell::User { glyph, .. } => glyph,
        });
        let (width, height) = (self.columns * CELL_WIDTH, self.rows * CELL_HEIGHT);
        let pixels = Screenshot::mono(width as usize, height as usize, |x, y| {
            let (x, y) = (x as i32, y as i32);
            let y = if double_height { y / 2 } else { y };
            let (column, row, line) = (x / CELL_WIDTH, y / CELL_HEIGHT, y % CELL_HEIGHT);
            let shape = shapes.get(column, row).unwrap_or_default()[line as usize];
            let under_cursor = cursor.is_some_and(|at| {
                (at.column, at.row) == (column, row) && (at.block || line == CELL_HEIGHT - 1)
            });
            under_cursor || bit(shape, (CELL_WIDTH - 1 - x % CELL_WIDTH) as u8)
        });
        Screenshot {
            cells: Some(cells),
            double_height,
            cursor,
            ..pixels
        }
    }

    /// The text address behind a cell, if its line is scanned.
    fn address_at(&self, memory: &Memory, column: i32, row: i32) -> Option<u8> {
        let index = (row * self.columns + column) as usize;
        let part_length = ((self.columns * self.rows) as usize).checked_div(self.parts.len())?;
        let (line, first) = self.lines().locate(*self.parts.get(index / part_length)?);
        memory
            .registers
            .shown_at(line, first + (index % part_length) as u8)
    }

    fn cell(&self, memory: &Memory, address: u8) -> ScreenCell {
        let code = memory.text[usize::from(address)];
        // With all eight slots, the next eight codes repeat them.
        let user_codes = if memory.slots == 8 { 16 } else { memory.slots };
        if code >= user_codes {
            let character = rom::character(self.rom, code);
            return ScreenCell::Rom { code, character };
        }
        let slot = code % 8;
        let glyph =
            std::array::from_fn(|row| memory.glyphs[usize::from(slot) * 8 + row] & FULL_ROW);
        ScreenCell::User { slot, glyph }
    }

    fn cursor(&self, memory: &Memory) -> Option<CursorAt> {
        let state = &memory.registers;
        let block = state.block;
        (0..self.rows)
            .flat_map(|row| (0..self.columns).map(move |column| CursorAt { column, row, block }))
            .find(|at| self.address_at(memory, at.column, at.row) == Some(state.address))
            .filter(|_| (state.underline || block) && !state.in_glyphs)
    }
}
