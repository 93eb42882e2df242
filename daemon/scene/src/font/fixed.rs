//! The built-in fonts with fixed cells. The small ones are bitmaps, and the large ones outlines.

use std::sync::LazyLock;

use lcdd_picture::{FULL, GlyphTable};

use super::glyph::{Metrics, Run, Size};
use super::outline::{GlyphKey, OutlineFont};
use super::script::is_right_to_left;

#[derive(Debug)]
pub struct Fixed {
    pub name: &'static str,
    /// The glyphs of a small font. A large one enlarges them where it has no outline.
    table: &'static GlyphTable,
    scale: i32,
    baseline: i32,
    /// The size of the outlines, for a large font.
    em: Option<i32>,
}

static FIXED_4X6: GlyphTable = GlyphTable::new(4, 6, include_bytes!("../../../fonts/4x6.bin"));
static FIXED_5X8: GlyphTable = GlyphTable::new(5, 8, include_bytes!("../../../fonts/5x8.bin"));
static FIXED_6X10: GlyphTable = GlyphTable::new(6, 10, include_bytes!("../../../fonts/6x10.bin"));
static FIXED_6X13: GlyphTable = GlyphTable::new(6, 13, include_bytes!("../../../fonts/6x13.bin"));
static FIXED_8X13: GlyphTable = GlyphTable::new(8, 13, include_bytes!("../../../fonts/8x13.bin"));
static FIXED_9X15: GlyphTable = GlyphTable::new(9, 15, include_bytes!("../../../fonts/9x15.bin"));
static FIXED_10X20: GlyphTable =
    GlyphTable::new(10, 20, include_bytes!("../../../fonts/10x20.bin"));

static MONO: LazyLock<Option<OutlineFont>> =
    LazyLock::new(|| OutlineFont::new(include_bytes!("../../../fonts/mono.ttf")[..].into()));

/// Smallest first. None is narrower or lower than the one before.
pub static ALL: [Fixed; 15] = [
    Fixed::new("4x6", &FIXED_4X6, 1, 5, None),
    Fixed::new("5x8", &FIXED_5X8, 1, 7, None),
    Fixed::new("6x10", &FIXED_6X10, 1, 8, None),
    Fixed::new("6x13", &FIXED_6X13, 1, 11, None),
    Fixed::new("8x13", &FIXED_8X13, 1, 11, None),
    Fixed::new("9x15", &FIXED_9X15, 1, 12, None),
    Fixed::new("10x20", &FIXED_10X20, 1, 16, None),
    Fixed::new("12x26", &FIXED_6X13, 2, 21, Some(20)),
    Fixed::new("16x26", &FIXED_8X13, 2, 21, Some(23)),
    Fixed::new("18x30", &FIXED_9X15, 2, 24, Some(26)),
    Fixed::new("20x40", &FIXED_10X20, 2, 32, Some(33)),
    Fixed::new("30x60", &FIXED_10X20, 3, 48, Some(50)),
    Fixed::new("40x80", &FIXED_10X20, 4, 64, Some(66)),
    Fixed::new("60x120", &FIXED_10X20, 6, 96, Some(100)),
    Fixed::new("100x200", &FIXED_10X20, 10, 160, Some(166)),
];

/// The largest font that is no taller than `height`, or else the smallest.
pub fn within(height: i32) -> &'static Fixed {
    let fitting = ALL.iter().rfind(|font| font.height() <= height);
    fitting.unwrap_or(&ALL[0])
}

impl Fixed {
    const fn new(
        name: &'static str,
        table: &'static GlyphTable,
        scale: i32,
        baseline: i32,
        em: Option<i32>,
    ) -> Self {
        Self {
            name,
            table,
            scale,
            baseline,
            em,
        }
    }

    pub fn width(&self) -> i32 {
        self.table.width * self.scale
    }

    pub fn height(&self) -> i32 {
        self.table.height * self.scale
    }

    pub fn size(&self) -> Size {
        Size {
            em: self.em.unwrap_or(self.height()),
            height: self.height(),
            baseline: self.baseline,
        }
    }

    pub fn has(&self, character: char) -> bool {
        // Hebrew and Arabic look better from `sans` than enlarged.
        let is_usable = self.em.is_none() || !is_right_to_left(character);
        is_usable && self.table.rows(character).is_some() || self.outline(character).is_some()
    }

    /// The rows of a small font's glyph, with the rightmost pixel in bit 0.
    pub fn stencil(&self, character: char) -> Option<impl Iterator<Item = u32> + use<>> {
        self.table.rows(character).filter(|_| self.em.is_none())
    }

    /// Plots the character from the top left corner of its cell, and never outside it.
    pub fn trace(&self, character: char, grey: bool, mut plot: impl FnMut(Run)) {
        let Some((font, metrics)) = self.outline(character) else {
            return self.enlarge(character, plot);
        };
        let (width, size) = (self.width(), self.size());
        let (origin, baseline) = (metrics.centred_in(width), metrics.baseline_in(size));
        font.trace(GlyphKey::Character(character), size.em, grey, |run| {
            let run = run.moved(origin, baseline);
            let (x, end) = (run.x.max(0), (run.x + run.length).min(width));
            if x < end && (0..size.height).contains(&run.y) {
                let length = end - x;
                plot(Run { x, length, ..run });
            }
        });
    }

    fn enlarge(&self, character: char, mut plot: impl FnMut(Run)) {
        let (width, scale) = (self.table.width, self.scale);
        for (row, y) in self.table.rows(character).into_iter().flatten().zip(0..) {
            let levels = (0..width).rev().map(|bit| FULL * (row >> bit & 1) as u8);
            for run in Run::along(levels, 0, y * scale) {
                let (x, length) = (run.x * scale, run.length * scale);
                (0..scale).for_each(|line| plot(Run { x, length, ..run }.moved(0, line)));
            }
        }
    }

    fn outline(&self, character: char) -> Option<(&'static OutlineFont, Metrics)> {
        let (em, font) = (self.em?, MONO.as_ref()?);
        Some((font, font.metrics(GlyphKey::Character(character), em)?))
    }
}
