//! What the dashboard needs to know of the display that it draws on.

use lcdd_images::surface::Surface;

use super::rect::Rect;

/// Many OLEDs of 128x64 are yellow in this many rows at the top, and blue below.
pub const YELLOW_ROWS: i32 = 16;

#[derive(Debug, Clone, Copy)]
pub struct Screen {
    /// What may be drawn on, in pixels or cells.
    pub area: Rect,
    pub is_character: bool,
    pub has_greys: bool,
    pub emissive: bool,
}

impl Screen {
    /// Leaves the room that `shift_every` needs.
    pub fn of(surface: &Surface) -> Self {
        let display = &surface.display;
        let [width, height] = surface.size.map(|side| side - display.shift_margin);
        Self {
            area: Rect::new(0, 0, width, height),
            is_character: surface.is_character(),
            has_greys: display.levels > 2,
            emissive: display.emissive,
        }
    }

    pub fn may_be_two_coloured(self) -> bool {
        self.emissive && self.area.y == 0 && (60..=64).contains(&self.area.height)
    }

    /// The space to leave at the left and right edges.
    pub fn margin(self) -> i32 {
        match self.area.width {
            // Around the lit pixels of an emissive screen, all is margin.
            _ if self.is_character || self.emissive => 0,
            width @ 96.. => (width - 60) / 26,
            width => i32::from(width >= 72),
        }
    }
}
