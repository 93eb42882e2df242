//! Chooses how a cell is shown: from the controller's ROM, or from a glyph slot.

use std::sync::LazyLock;

use lcdd_picture::{Glyph, Rom, cell_glyph};

use super::cell::{Content, Shape};
use crate::font::{PLACEHOLDER, nearest_first};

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
