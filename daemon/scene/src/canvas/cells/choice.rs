//! Chooses how a cell is shown: from the controller's ROM, or from a glyph slot.

use std::sync::LazyLock;

use lcdd_picture::Rom;
use lcdd_picture::cell_glyph;
use lcdd_picture::{FULL_BLOCK, Glyph};

use super::cell::{Content, Shape};
use crate::font::{PLACEHOLDER, look_alike, nearest_first};

/// What the screen shows for [`PLACEHOLDER`], at no cost in slots. The cell still reads as the
/// placeholder, so that a program can tell it from a question mark that was sent.
const PLACEHOLDER_CODE: u8 = b'?';

/// A way to show a cell, and the character that it then reads as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CellChoice {
    pub shape: Shape,
    pub text: char,
}

impl CellChoice {
    const PLACEHOLDER: Self = Self {
        shape: Shape::Rom(PLACEHOLDER_CODE),
        text: PLACEHOLDER,
    };
}

/// How a ROM can show a cell.
pub(super) trait Choose {
    /// Whether the character itself can be shown, given a slot.
    fn has(self, character: char) -> bool;

    /// The best choice, given a slot.
    fn best(self, content: Content) -> CellChoice;

    /// The best choice without a slot.
    fn fallback(self, content: Content) -> CellChoice;

    /// A pattern of pixels takes a slot, unless it is the ROM's full block.
    fn pattern(self, glyph: Glyph) -> Shape;

    fn shape(self, character: char) -> Option<Shape>;

    /// The code of the character or of a look-alike.
    fn code(self, character: char) -> Option<u8>;
}

impl Choose for Rom {
    fn has(self, character: char) -> bool {
        self.shape(character).is_some()
    }

    fn best(self, content: Content) -> CellChoice {
        match content {
            Content::Text(PLACEHOLDER) => CellChoice::PLACEHOLDER,
            Content::Text(character) => first(character, |text| self.shape(text)),
            Content::Bitmap(glyph) | Content::Graph(glyph) => CellChoice {
                shape: self.pattern(glyph),
                text: block_like(glyph),
            },
        }
    }

    fn fallback(self, content: Content) -> CellChoice {
        match content {
            Content::Text(character) => first(character, |text| self.code(text).map(Shape::Rom)),
            Content::Bitmap(_) | Content::Graph(_) => CellChoice::PLACEHOLDER,
        }
    }

    fn pattern(self, glyph: Glyph) -> Shape {
        let in_rom = (glyph == FULL_BLOCK).then(|| self.code_of('█')).flatten();
        in_rom.map_or(Shape::Slot(glyph), Shape::Rom)
    }

    fn shape(self, character: char) -> Option<Shape> {
        let in_rom = self.code(character).map(Shape::Rom);
        in_rom.or_else(|| cell_glyph(character).map(Shape::Slot))
    }

    fn code(self, character: char) -> Option<u8> {
        self.code_of(character)
            .or_else(|| self.code_of(look_alike(character)?))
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
