//! What every kind of font says about a glyph: its measures, and its pixels as runs.

use lcdd_picture::{FULL, Rect};

/// The most pixels in the height of a line, or along either side of a bitmap glyph.
pub const MAX_SIZE: i32 = 256;

/// A horizontal stretch of a glyph's pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Run {
    pub x: i32,
    pub y: i32,
    pub length: i32,
    /// How much of each pixel the glyph covers, up to [`FULL`].
    pub coverage: u8,
}

/// The measures of a glyph, from its origin on the baseline, with y downwards.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Metrics {
    pub advance: i32,
    pub ink: Rect,
}

/// A size of a font, and the line that it is set in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Size {
    pub em: i32,
    pub height: i32,
    /// The rows of the line that lie above the baseline.
    pub baseline: i32,
}

/// A glyph of one bit a pixel.
#[derive(Debug, Clone, Copy)]
pub struct Bitmap<'a> {
    /// Where the pixels lie, from the origin on the baseline.
    pub bounds: Rect,
    /// The bytes in a row.
    pub stride: usize,
    /// The top row first, with the leftmost pixel in the highest bit.
    pub rows: &'a [u8],
}

impl Run {
    /// The runs in a row of `levels` that starts at `x`, `y`.
    pub fn along(levels: impl Iterator<Item = u8>, x: i32, y: i32) -> impl Iterator<Item = Self> {
        let mut rest = levels.zip(x..).peekable();
        std::iter::from_fn(move || {
            let (coverage, x) = rest.find(|&(level, _)| level > 0)?;
            let more = std::iter::from_fn(|| rest.next_if(|&(level, _)| level == coverage));
            let length = 1 + more.count() as i32;
            Some(Self {
                x,
                y,
                length,
                coverage,
            })
        })
    }

    pub fn moved(self, right: i32, down: i32) -> Self {
        let (x, y) = (self.x + right, self.y + down);
        Self { x, y, ..self }
    }
}

impl Size {
    /// Where its line starts within a taller `line`, so that the baselines meet as nearly as fits.
    pub fn top_in(self, line: Self) -> i32 {
        (line.baseline - self.baseline).clamp(0, (line.height - self.height).max(0))
    }
}

impl Metrics {
    /// Where the baseline goes in a line. A glyph that would reach out of the line is moved in.
    pub fn baseline_in(self, line: Size) -> i32 {
        let lowest = line.height - self.ink.bottom();
        line.baseline.min(lowest).max(-self.ink.y)
    }

    /// Where the origin goes in a cell of this width. Ink that would reach out of it is moved in.
    pub fn centred_in(self, width: i32) -> i32 {
        let rightmost = width - self.ink.right();
        ((width - self.advance) / 2).min(rightmost).max(-self.ink.x)
    }
}

impl Bitmap<'_> {
    pub fn trace(&self, mut plot: impl FnMut(Run)) {
        let Rect { x, y, width, .. } = self.bounds;
        for (row, y) in self.lines().zip(y..) {
            let levels = (0..width).map(|x| FULL * u8::from(is_set(row, x)));
            Run::along(levels, x, y).for_each(&mut plot);
        }
    }

    /// The smallest rectangle around the pixels that are set, if any are.
    pub fn ink(&self) -> Option<Rect> {
        let Rect { x, y, width, .. } = self.bounds;
        let rows = self.lines().zip(y..).filter_map(|(row, y)| {
            let first = (0..width).find(|&x| is_set(row, x))?;
            let last = (0..width).rfind(|&x| is_set(row, x))?;
            Some(Rect::new(x + first, y, last + 1 - first, 1))
        });
        rows.reduce(Rect::union)
    }

    pub fn lines(&self) -> impl Iterator<Item = &[u8]> {
        let rows = self.rows.chunks(self.stride.max(1));
        rows.take(self.bounds.height.max(0) as usize)
    }
}

/// Whether a character rightly has no ink. Any other glyph without ink counts as missing.
pub fn is_blank(character: char) -> bool {
    const BLANK_BRAILLE: char = '\u{2800}';
    const HANGUL_FILLER: char = '\u{3164}';
    character.is_whitespace() || matches!(character, BLANK_BRAILLE | HANGUL_FILLER)
}

fn is_set(row: &[u8], x: i32) -> bool {
    let byte = row.get(x as usize / 8);
    byte.is_some_and(|byte| byte << (x % 8) >= 0x80)
}
