//! The pen of a character display.

use lcdd_picture::{Grid, Rect, Rom};

use super::cell::{Cell, Content};
use super::choice::Choose;
use crate::font::{Cluster, spell_out};
use crate::text::Pen;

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
        spell_out(text, |character| self.rom.has(character))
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
