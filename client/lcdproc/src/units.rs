//! What the protocol counts in: cells, the pixels of a cell, and ticks.

use std::time::Duration;

pub const TICK: Duration = Duration::from_millis(125);

/// Clients measure their bars in the pixels of a character display, whatever the real cell is.
pub const CELL_WIDTH: i32 = 5;
pub const CELL_HEIGHT: i32 = 8;

/// Across and down.
pub type Size = (i32, i32);

/// The display, divided into cells. No side is less than 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Geometry {
    pub columns: i32,
    pub rows: i32,
    pub is_graphic: bool,
}

#[cfg(test)]
impl Geometry {
    pub fn character(columns: i32, rows: i32) -> Self {
        Self {
            columns,
            rows,
            is_graphic: false,
        }
    }
}
