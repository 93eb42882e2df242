//! One cell: what it is asked to show, and whether the ROM or a glyph slot shows that.

use std::sync::LazyLock;

use lcdd_picture::{FULL_BLOCK, Glyph, Grid, Rect, Rom, cell_glyph};

use crate::font::{Cluster, PLACEHOLDER, look_alike, nearest_first, spell_out};
use crate::text::Pen;

/// What the screen shows for [`PLACEHOLDER`], at no cost in slots. The cell still reads as the
/// placeholder, so that a program can tell it from a question mark that was sent.
const PLACEHOLDER_CODE: u8 = b'?';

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

/// A way to show a cell, and the character that it then reads as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CellChoice {
    pub shape: Shape,
    pub text: char,
}

impl Cell {
    pub const BLANK: Self = Self {
        content: Content::Text(' '),
        call: 0,
        tile: None,
    };
}

impl CellChoice {
    const PLACEHOLDER: Self = Self {
        shape: Shape::Rom(PLACEHOLDER_CODE),
        text: PLACEHOLDER,
    };
}

impl Content {
    /// The best choice, given a slot.
    pub(super) fn best(self, rom: Rom) -> CellChoice {
        match self {
            Self::Text(PLACEHOLDER) => CellChoice::PLACEHOLDER,
            Self::Text(character) => first(character, |text| Shape::of_character(text, rom)),
            Self::Bitmap(glyph) | Self::Graph(glyph) => CellChoice {
                shape: Shape::of_pattern(glyph, rom),
                text: block_like(glyph),
            },
        }
    }

    /// The best choice without a slot.
    pub(super) fn fallback(self, rom: Rom) -> CellChoice {
        match self {
            Self::Text(character) => first(character, |text| Shape::in_rom(text, rom)),
            Self::Bitmap(_) | Self::Graph(_) => CellChoice::PLACEHOLDER,
        }
    }
}

impl Shape {
    /// A pattern of pixels takes a slot, unless it is the ROM's full block.
    pub fn of_pattern(glyph: Glyph, rom: Rom) -> Self {
        let in_rom = (glyph == FULL_BLOCK).then(|| rom.code_of('█')).flatten();
        in_rom.map_or(Self::Slot(glyph), Self::Rom)
    }

    fn of_character(character: char, rom: Rom) -> Option<Self> {
        Self::in_rom(character, rom).or_else(|| cell_glyph(character).map(Self::Slot))
    }

    /// The character itself, or a look-alike.
    fn in_rom(character: char, rom: Rom) -> Option<Self> {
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

/// Chooses the nearest character that has a `shape`.
fn first(character: char, shape: impl Fn(char) -> Option<Shape>) -> CellChoice {
    let choice = |text| shape(text).map(|shape| CellChoice { shape, text });
    nearest_first(character)
        .find_map(choice)
        .unwrap_or(CellChoice::PLACEHOLDER)
}

/// The block character that looks most like a pattern of pixels, to read it back as text.
pub(super) fn block_like(glyph: Glyph) -> char {
    static BLOCKS: LazyLock<Vec<(char, Glyph)>> = LazyLock::new(|| {
        let blocks = "█▁▂▃▄▅▆▇▏▍▌▊▀▐░▒▓".chars();
        blocks
            .filter_map(|block| Some((block, cell_glyph(block)?)))
            .collect()
    });
    let nearest = BLOCKS
        .iter()
        .min_by_key(|&&(_, shape)| distance(shape, glyph));
    nearest.map_or(PLACEHOLDER, |&(block, _)| block)
}

/// The number of pixels in which two glyphs differ.
pub(super) fn distance(one: Glyph, other: Glyph) -> u32 {
    (u64::from_ne_bytes(one) ^ u64::from_ne_bytes(other)).count_ones()
}
