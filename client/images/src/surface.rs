//! The size and the kind of what a picture is drawn on.

use lcdd_client::{DisplayInfo, Kind};

/// Pixels across and down in one cell of a character display.
pub const CELL: [i32; 2] = [5, 8];

/// A display, or a layer on it.
#[derive(Clone)]
pub struct Surface {
    pub display: DisplayInfo,
    /// The size of the canvas in positions: pixels or cells.
    pub size: [i32; 2],
    /// Pixels in one position.
    pub unit: [i32; 2],
}

impl Surface {
    /// The whole of a display.
    pub fn of(display: DisplayInfo) -> Self {
        let (size, unit) = match display.kind {
            Kind::Character => ([display.columns, display.rows], CELL),
            _ => ([display.width, display.height], [1, 1]),
        };
        Self {
            display,
            size,
            unit,
        }
    }

    pub fn is_character(&self) -> bool {
        self.display.kind == Kind::Character
    }
}

/// The brightness of a pixel that is not driven.
pub fn resting_brightness(display: &DisplayInfo) -> u8 {
    if display.emissive { 0 } else { u8::MAX }
}
