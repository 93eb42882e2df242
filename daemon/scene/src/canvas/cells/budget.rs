//! Counts the glyph slots that one canvas uses.

use std::collections::BTreeSet;

use lcdd_picture::{FULL_BLOCK, Glyph, Grid, Rect, Rom};
use lcdd_protocol::{Error, ErrorKind};

use super::cell::{Cell, Content, Shape};

pub struct Budget<'a> {
    pub cells: &'a Grid<Cell>,
    /// What each cell gets if the canvas shows alone.
    pub shapes: &'a [Shape],
    pub slots: usize,
    pub rom: Rom,
}

impl Budget<'_> {
    /// Fails if a bitmap of this `call` gets no slot.
    pub fn check_bitmaps(&self, call: u32) -> Result<(), Error> {
        let (mut wanted, mut held, mut missing) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for (cell, &shape) in self.cells.items().iter().zip(self.shapes) {
            match cell.content {
                _ if cell.call != call => held.extend(shape.slot_glyph()),
                Content::Bitmap(glyph) => {
                    let best = Shape::of_pattern(glyph, self.rom);
                    wanted.extend(best.slot_glyph());
                    missing.extend((shape != best).then_some(glyph));
                }
                _ => {}
            }
        }
        if missing.is_empty() {
            return Ok(());
        }
        let (needed, slots) = (wanted.difference(&held).count(), self.slots);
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
    pub fn left_for_numbers(&self, lines: &[Rect]) -> (usize, BTreeSet<Glyph>) {
        let (mut taken, mut graph_rows, mut graph_glyphs) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        let width = self.cells.width();
        for ((cell, shape), index) in self.cells.items().iter().zip(self.shapes).zip(0..) {
            let (x, y) = (index % width, index / width);
            if !lines.iter().any(|line| line.contains(x, y)) {
                taken.extend(shape.slot_glyph());
            }
            if let Content::Graph(glyph) = cell.content {
                graph_rows.insert(y);
                graph_glyphs.extend((glyph != FULL_BLOCK).then_some(glyph));
            }
        }
        // A bar that ends between two cells needs no slot just now. Keeping one for it all the
        // same stops the digits from changing their shape whenever it moves.
        let kept_for_bars = graph_rows.len().saturating_sub(graph_glyphs.len());
        (self.slots.saturating_sub(kept_for_bars), taken)
    }
}
