//! One size of a bitmap font, whatever its format.

use lcdd_picture::Rect;

use crate::font::glyph::{Bitmap, MAX_SIZE, Metrics, Run, Size, is_blank};

const MAX_PIXEL_BYTES: usize = 32 << 20;
/// The line grows to hold the characters up to here, the end of Latin-1, in their places. Later
/// ones are moved into the line instead, so that a few rare accents do not cost a row of text.
const LAST_COMMON: char = 'ÿ';

/// The error for a font with a wrong length or offset in it.
pub const DAMAGED: &str = "the font is damaged; copy it again";

#[derive(Default)]
pub struct Strike {
    ascent: i32,
    descent: i32,
    pub em: i32,
    /// Sorted by character, once the strike is finished.
    glyphs: Vec<Entry>,
    /// The rows of every glyph, padded to bytes.
    rows: Vec<u8>,
}

/// Kept small, since a font may have 60,000.
#[derive(Clone, Copy)]
struct Entry {
    character: char,
    start: u32,
    advance: i16,
    /// Where the stored rows begin, which may be left of the ink.
    left: i16,
    /// x, y, width and height.
    ink: [i16; 4],
}

impl Strike {
    /// Leaves out a glyph that has no ink, unless it is a space.
    pub fn add(&mut self, character: char, advance: i32, bitmap: Bitmap) -> Result<(), String> {
        let Rect {
            x,
            y,
            width,
            height,
        } = bitmap.bounds;
        if [x, y / 2, width, height, advance]
            .iter()
            .any(|n| n.abs() > MAX_SIZE)
        {
            return Err(format!("it has a glyph of more than {MAX_SIZE} pixels"));
        }
        if self.rows.len() > MAX_PIXEL_BYTES {
            let limit = MAX_PIXEL_BYTES >> 20;
            return Err(format!("its pixels pass the limit of {limit} MiB"));
        }
        let Some(ink) = bitmap
            .ink()
            .or(is_blank(character).then_some(Rect::new(x, y, 0, 0)))
        else {
            return Ok(());
        };
        let entry = Entry {
            character,
            start: self.rows.len() as u32,
            advance: advance as i16,
            left: x as i16,
            ink: [ink.x, ink.y, ink.width, ink.height].map(|n| n as i16),
        };
        for row in bitmap
            .lines()
            .skip((ink.y - y) as usize)
            .take(ink.height as usize)
        {
            let padded = row.iter().copied().chain(std::iter::repeat(0));
            self.rows.extend(padded.take(entry.stride()));
        }
        self.glyphs.push(entry);
        Ok(())
    }

    /// Takes the line that the font states, and makes it taller where glyphs would not fit in it.
    pub fn finish(mut self, ascent: i32, descent: i32, em: Option<i32>) -> Result<Self, String> {
        if self.glyphs.is_empty() {
            return Err("it has no characters".to_owned());
        }
        let limited = |rows: i32| rows.clamp(-2 * MAX_SIZE, 2 * MAX_SIZE);
        let (ascent, descent) = (limited(ascent), limited(descent));
        (self.ascent, self.descent) = (ascent, descent);
        let states_no_line = ascent + descent <= 0;
        let mut tallest = 1;
        for entry in self.glyphs.iter().filter(|entry| !entry.ink().is_empty()) {
            let ink = entry.ink();
            tallest = tallest.max(ink.height);
            if states_no_line || entry.character <= LAST_COMMON {
                self.ascent = self.ascent.max(-ink.y);
                self.descent = self.descent.max(ink.bottom());
            }
        }
        self.ascent = self.ascent.max(tallest - self.descent);
        if self.height() > MAX_SIZE {
            let height = self.height();
            return Err(format!(
                "its lines are {height} pixels high, not 1 to {MAX_SIZE}"
            ));
        }
        self.em = em.unwrap_or(self.height());
        self.glyphs.sort_by_key(|entry| entry.character);
        self.glyphs.shrink_to_fit();
        self.rows.shrink_to_fit();
        Ok(self)
    }

    pub fn height(&self) -> i32 {
        self.ascent + self.descent
    }

    /// The line at the largest whole multiple that `height` has room for, or shrunk to `height`.
    pub fn size_for_height(&self, height: i32) -> Size {
        Size {
            em: self.em,
            height: self.scaled(self.height(), height),
            baseline: self.scaled(self.ascent, height),
        }
    }

    pub fn has(&self, character: char) -> bool {
        self.entry(character).is_some()
    }

    pub fn metrics(&self, character: char, height: i32) -> Option<Metrics> {
        let entry = self.entry(character)?;
        Some(Metrics {
            advance: self.scaled(entry.advance.into(), height).max(1),
            ink: match entry.ink() {
                ink if ink.is_empty() => Rect::default(),
                ink => self.scaled_area(ink, height),
            },
        })
    }

    /// Plots the character from its origin on the baseline.
    pub fn trace(&self, character: char, height: i32, mut plot: impl FnMut(Run)) {
        let Some(entry) = self.entry(character) else {
            return;
        };
        let (ink, left) = (entry.ink(), i32::from(entry.left));
        let bitmap = Bitmap {
            bounds: Rect::new(left, ink.y, ink.right() - left, ink.height),
            stride: entry.stride(),
            rows: &self.rows[entry.start as usize..],
        };
        if height == self.height() {
            return bitmap.trace(plot);
        }
        bitmap.trace(|run| {
            let area = self.scaled_area(Rect::new(run.x, run.y, run.length, 1), height);
            let (x, length) = (area.x, area.width);
            (area.y..area.bottom()).for_each(|y| {
                plot(Run {
                    x,
                    y,
                    length,
                    ..run
                })
            });
        });
    }

    /// Enlarges by a whole number, or shrinks, for a line of this height.
    fn scaled(&self, pixels: i32, height: i32) -> i32 {
        match height / self.height() {
            0 => (pixels * height).div_euclid(self.height()),
            factor => pixels * factor,
        }
    }

    /// However far it shrinks, each pixel lands on some pixel.
    fn scaled_area(&self, area: Rect, height: i32) -> Rect {
        let start = |pixel| self.scaled(pixel, height);
        let end = |pixel| start(pixel).max(start(pixel - 1) + 1);
        let (x, y) = (start(area.x), start(area.y));
        Rect::new(x, y, end(area.right()) - x, end(area.bottom()) - y)
    }

    fn entry(&self, character: char) -> Option<&Entry> {
        let index = self
            .glyphs
            .binary_search_by_key(&character, |entry| entry.character);
        self.glyphs.get(index.ok()?)
    }
}

impl Entry {
    fn ink(&self) -> Rect {
        let [x, y, width, height] = self.ink.map(i32::from);
        Rect::new(x, y, width, height)
    }

    fn stride(&self) -> usize {
        ((self.ink().right() - i32::from(self.left)) as usize).div_ceil(8)
    }
}
