//! What an emulated screen shows at one instant.

use lcdd_picture::{CursorAt, FULL, Glyph, Grid, Raster};

/// What a module shows at one instant, in its own orientation.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Screenshot {
    pub pixels: Raster,
    /// On a character module, what each cell holds.
    pub cells: Option<Grid<ScreenCell>>,
    pub double_height: bool,
    pub cursor: Option<CursorAt>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ScreenCell {
    /// The screen is off, or this row is not scanned on its own.
    Blank,
    Rom {
        code: u8,
        character: char,
    },
    User {
        slot: u8,
        glyph: Glyph,
    },
}

impl Screenshot {
    pub(super) fn grey(width: usize, height: usize, level: impl Fn(usize, usize) -> u8) -> Self {
        let level = |x: i32, y: i32| level(x as usize, y as usize);
        Self {
            pixels: Grid::from_fn(width as i32, height as i32, level),
            cells: None,
            double_height: false,
            cursor: None,
        }
    }

    pub(super) fn mono(width: usize, height: usize, driven: impl Fn(usize, usize) -> bool) -> Self {
        Self::grey(width, height, |x, y| if driven(x, y) { FULL } else { 0 })
    }
}
