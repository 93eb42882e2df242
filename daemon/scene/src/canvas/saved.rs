//! The forms in which a canvas is saved. What is read back is checked as a client's call would be.

use lcdd_picture::{Glyph, Rect};
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub struct SavedCanvas {
    /// A hex digit for each pixel, or a character for each cell.
    pub rows: Vec<String>,
    pub lines: Vec<SavedLine>,
    // The rest is for character displays.
    pub glyphs: Vec<SavedGlyph>,
    pub numbers: Vec<SavedNumber>,
    /// Its column and row, and whether it is a block.
    pub cursor: Option<(i32, i32, bool)>,
    pub double_height: bool,
}

/// A line that scrolls.
#[derive(Serialize, Deserialize)]
pub struct SavedLine {
    /// From left to right.
    pub text: String,
    /// As it is read, if it was shaped. `text` then has only the first character of each cluster.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    pub at: (i32, i32),
    pub window: SavedRect,
    pub right_to_left: bool,
    pub stride: u16,
    pub step_ns: u64,
    pub pause_ns: u64,
    pub once: bool,
    /// Its font and level, on a graphic display.
    pub brush: Option<(String, u8)>,
}

/// A cell of a bitmap or a graph.
#[derive(Serialize, Deserialize)]
pub struct SavedGlyph {
    pub at: (i32, i32),
    pub rows: Glyph,
    pub is_graph: bool,
}

/// A number in big digits. Its plain text is in the cells of `line`.
#[derive(Serialize, Deserialize)]
pub struct SavedNumber {
    pub line: SavedRect,
    pub area: SavedRect,
    pub align: String,
    pub valign: String,
}

/// x, y, width and height.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct SavedRect(pub [i32; 4]);

impl From<Rect> for SavedRect {
    fn from(rect: Rect) -> Self {
        Self([rect.x, rect.y, rect.width, rect.height])
    }
}

impl SavedRect {
    /// `None` unless it covers something, and nothing outside `bounds`.
    pub fn within(self, bounds: Rect) -> Option<Rect> {
        let Self([x, y, width, height]) = self;
        Some(Rect::new(x, y, width, height))
            .filter(|&rect| !rect.is_empty() && bounds.encloses(rect))
    }
}
