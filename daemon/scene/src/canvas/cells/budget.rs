//! Counts the glyph slots that one canvas uses, after [`Slots::allot`] has shared them out.

use std::collections::BTreeSet;

use lcdd_picture::{FULL_BLOCK, Glyph, Rect};
use lcdd_protocol::{Error, ErrorKind};

use super::cell::{Content, Shape};
use super::slots::Slots;

impl Slots {
    /// Fails if a bitmap of this `call` gets no slot.
    pub fn check_bitmaps(&self, call: u32) -> Result<(), Error> {
        let (mut wanted, mut held, mut missing) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for (cell, choice) in &self.last {
            match cell.content {
                _ if cell.call != call => held.extend(choice.shape.slot_glyph()),
                Content::Bitmap(glyph) => {
                    let best = Shape::of_pattern(glyph, self.rom);
                    wanted.extend(best.slot_glyph());
                    missing.extend((choice.shape != best).then_some(glyph));
                }
                _ => {}
            }
        }
        if missing.is_empty() {
            return Ok(());
        }
        let (needed, slots) = (wanted.difference(&held).count(), self.count);
        let free = needed.saturating_sub(missing.len());
        let shortage = match needed > slots {
            true => format!(
                "the display has only {slots}; make it smaller, as each different 5x8 cell takes one"
            ),
            false => format!("only {free} of {slots} are free; clear others first"),
        };
        Err(ErrorKind::LimitsExceeded.because(format!(
            "the bitmap needs {needed} glyph slots, but {shortage}"
        )))
    }

    /// How many slots the big numbers on `lines` may fill, and the glyphs that are in them already.
    /// The canvas is `width` cells wide.
    pub fn left_for_numbers(&self, lines: &[Rect], width: i32) -> (usize, BTreeSet<Glyph>) {
        let (mut taken, mut graph_rows, mut graph_glyphs) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for ((cell, choice), index) in self.last.iter().zip(0..) {
            let (x, y) = (index % width, index / width);
            if !lines.iter().any(|line| line.contains(x, y)) {
                taken.extend(choice.shape.slot_glyph());
            }
            if let Content::Graph(glyph) = cell.content {
                graph_rows.insert(y);
                graph_glyphs.extend((glyph != FULL_BLOCK).then_some(glyph));
            }
        }
        // A bar that ends between two cells needs no slot just now. Keeping one for it all the
        // same stops the digits from changing their shape whenever it moves.
        let kept_for_bars = graph_rows.len().saturating_sub(graph_glyphs.len());
        (self.count.saturating_sub(kept_for_bars), taken)
    }
}
