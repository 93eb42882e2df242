//! What one cell is asked to show, and the pen that writes cells.

use lcdd_picture::{FULL_BLOCK, Glyph, Grid, Rect, Rom, cell_glyph};

use crate::font::{Cluster, look_alike, spell_out};
use crate::text::Pen;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cell {
    pub(super) content: Content,
    /// The number of the call that drew it, which tells a cell drawn again from one left alone.
    pub(super) call: u32,
    /// The piece of a big digit that shows in place of the content, if there are slots for all.
    pub(super) tile: Option<Shape>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Content {
    Bitmap(Glyph),
    Text(char),
    Graph(Glyph),
}

/// How the controller makes a cell's pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Rom(u8),
    Slot(Glyph),
}

impl Cell {
    pub const BLANK: Self = Self {
        content: Content::Text(' '),
        call: 0,
        tile: None,
    };
}

impl Shape {
    /// A pattern of pixels takes a slot, unless it is the ROM's full block.
    pub fn of_pattern(glyph: Glyph, rom: Rom) -> Self {
        let in_rom = (glyph == FULL_BLOCK).then(|| rom.code_of('█')).flatten();
        in_rom.map_or(Self::Slot(glyph), Self::Rom)
    }

    pub fn of_character(character: char, rom: Rom) -> Option<Self> {
        Self::in_rom(character, rom).or_else(|| cell_glyph(character).map(Self::Slot))
    }

    /// The character itself, or a look-alike.
    pub fn in_rom(character: char, rom: Rom) -> Option<Self> {
        let alike = || rom.code_of(look_alike(character)?);
        rom.code_of(character).or_else(alike).map(Self::Rom)
    }

    pub fn slot_glyph(self) -> Option<Glyph> {
        match self {
            Self::Slot(glyph) => Some(glyph),
            Self::Rom(_) => None,
        }
    }
}

/// Writes one character a cell, and marks each with the number of the call.
#[derive(Debug, Clone, Copy)]
pub struct CellPen {
    pub(super) call: u32,
    pub(super) rom: Rom,
}

impl CellPen {
    pub(super) fn cell(self, content: Content) -> Cell {
        Cell {
            content,
            call: self.call,
            tile: None,
        }
    }
}

impl Pen for CellPen {
    type Mark = Cell;

    fn clusters(&self, text: &str) -> Vec<Cluster> {
        spell_out(text, |character| {
            Shape::of_character(character, self.rom).is_some()
        })
    }

    fn line_height(&self) -> i32 {
        1
    }

    fn advance(&self, _: &Cluster) -> i32 {
        1
    }

    fn put(&self, grid: &mut Grid<Cell>, cluster: &Cluster, x: i32, y: i32, _: Rect) {
        grid.set(x, y, self.cell(Content::Text(cluster.base)));
    }
}
