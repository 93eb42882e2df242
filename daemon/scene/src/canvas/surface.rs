//! The size and kind of a display, as drawing needs to know them.

use std::time::Duration;

use lcdd_picture::{Rect, Rom};

use crate::font::Fonts;

/// What a display offers to draw on.
#[derive(Debug, Clone, PartialEq)]
pub struct Surface {
    /// In pixels, or in cells.
    pub width: i32,
    pub height: i32,
    pub medium: Medium,
    /// The time between two moves of a line that scrolls.
    pub scroll_step: Duration,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Medium {
    Pixels {
        grey: bool,
        /// A driven pixel is bright rather than dark.
        emissive: bool,
        font: String,
    },
    Cells {
        slots: usize,
        rom: Rom,
        /// The controller can draw one row twice as tall.
        double_height: bool,
    },
}

impl Surface {
    pub fn bounds(&self) -> Rect {
        Rect::new(0, 0, self.width, self.height)
    }

    /// Whether one row of text can fill the display, which then has two.
    pub fn has_double_height(&self) -> bool {
        matches!(self.medium, Medium::Cells { double_height, .. } if double_height)
            && self.height == 2
    }

    /// The columns and rows of text that fit, in the default font.
    pub fn text_size(&self, fonts: &Fonts) -> (i32, i32) {
        let cell = match &self.medium {
            Medium::Cells { .. } => Some((1, 1)),
            Medium::Pixels { font, .. } => fonts.cell_size(font),
        };
        cell.map_or((0, 0), |cell| (self.width / cell.0, self.height / cell.1))
    }
}
