//! Canvases: operations go in, and pixels or cells are kept.

mod bitmap;
mod brush;
mod buffer;
pub(super) mod cells;
mod check;
mod graph;
mod pace;
mod pixels;
mod saved;
mod scroller;
mod shapes;
mod surface;
#[cfg(test)]
pub(super) mod tests;

use std::sync::Arc;
use std::time::{Duration, Instant};

use lcdd_picture::{Rect, Rom};
use lcdd_protocol::{Area, Error, Op, TextOptions};
use serde::{Serialize, Serializer};

pub(super) use buffer::Buffer;
pub use cells::cell_pixels;
pub(super) use saved::{SavedCanvas, SavedRect};
pub use surface::{Medium, Surface};

use crate::deadline;
use crate::font::Fonts;
use crate::text::extent;
use cells::Cells;
use pace::Pace;
use pixels::Pixels;

/// The picture of one display or layer.
#[derive(Debug, Clone)]
pub struct Canvas {
    /// Shared, so that a copy to save costs the main loop nothing.
    content: Arc<Content>,
    scroll_step: Duration,
}

#[derive(Debug, Clone)]
enum Content {
    Pixels(Pixels),
    Cells(Cells),
}

impl Canvas {
    /// A blank canvas, no larger than the surface.
    pub fn new(surface: &Surface, width: i32, height: i32) -> Self {
        let (width, height) = (width.min(surface.width), height.min(surface.height));
        let content = match &surface.medium {
            Medium::Pixels {
                grey,
                emissive,
                font,
            } => Content::Pixels(Pixels::new(width, height, *grey, *emissive, font)),
            Medium::Cells { slots, rom, .. } => {
                let has_double_height = surface.has_double_height();
                Content::Cells(Cells::new(width, height, *slots, *rom, has_double_height))
            }
        };
        Self {
            content: Arc::new(content),
            scroll_step: surface.scroll_step,
        }
    }

    /// A canvas of the whole surface, with the operations drawn on it.
    pub fn with(ops: &[Op], surface: &Surface, fonts: &Fonts, now: Instant) -> Result<Self, Error> {
        let mut canvas = Self::new(surface, surface.width, surface.height);
        canvas.apply(ops, fonts, now)?;
        Ok(canvas)
    }

    /// Applies all of the operations, or none.
    pub fn apply(&mut self, ops: &[Op], fonts: &Fonts, now: Instant) -> Result<(), Error> {
        let pace = Pace {
            now,
            default_step: self.scroll_step,
        };
        let content = deadline::for_call(|| {
            check::limits_and_ranges(ops, fonts)?;
            Ok(match &*self.content {
                Content::Pixels(pixels) => {
                    let mut drawn = pixels.clone();
                    drawn.draw(ops, fonts, pace)?;
                    drawn.buffer.resume(&pixels.buffer);
                    Content::Pixels(drawn)
                }
                Content::Cells(cells) => {
                    let mut drawn = cells.clone();
                    drawn.draw(ops, pace)?;
                    drawn.buffer.resume(&cells.buffer);
                    Content::Cells(drawn)
                }
            })
        })?;
        self.content = Arc::new(content);
        Ok(())
    }

    /// The smallest box that holds all of the text, as it would be set in the top left corner.
    pub fn measure(
        &self,
        text: &str,
        options: &TextOptions,
        fonts: &Fonts,
    ) -> Result<(i32, i32), Error> {
        deadline::for_call(|| {
            check::text(text, options, fonts)?;
            match &*self.content {
                Content::Pixels(pixels) => Ok(extent(pixels.line_areas(text, options, fonts)?)),
                Content::Cells(cells) => cells.measure(text, options),
            }
        })
    }

    /// What each line of text in the top left corner would cover, if its box had no bottom.
    pub fn line_areas(
        &self,
        text: &str,
        options: &TextOptions,
        fonts: &Fonts,
    ) -> Result<Vec<Rect>, Error> {
        match &*self.content {
            Content::Pixels(pixels) => pixels.line_areas(text, options, fonts),
            Content::Cells(cells) => Ok(cells.line_areas(text, options)),
        }
    }

    /// Covers part of the canvas with another of the same display, whose lines go on scrolling.
    pub fn paste(&mut self, other: &Self, x: i32, y: i32) {
        match (Arc::make_mut(&mut self.content), &*other.content) {
            (Content::Pixels(own), Content::Pixels(other)) => own.buffer.paste(&other.buffer, x, y),
            (Content::Cells(own), Content::Cells(other)) => own.paste(other, x, y),
            _ => {}
        }
    }

    /// Does nothing to a canvas of pixels.
    pub fn set_character_set(&mut self, slots: usize, rom: Rom) {
        if let Content::Cells(cells) = Arc::make_mut(&mut self.content) {
            cells.set_character_set(slots, rom);
        }
    }

    pub(super) fn pixels(&self) -> Option<&Pixels> {
        match &*self.content {
            Content::Pixels(pixels) => Some(pixels),
            Content::Cells(_) => None,
        }
    }

    pub(super) fn cells(&self) -> Option<&Cells> {
        match &*self.content {
            Content::Pixels(_) => None,
            Content::Cells(cells) => Some(cells),
        }
    }

    /// Fills a blank canvas. `None` if no canvas like this one could have been `saved` so.
    pub(super) fn restore(
        &mut self,
        saved: &SavedCanvas,
        fonts: &Fonts,
        now: Instant,
    ) -> Option<()> {
        match Arc::make_mut(&mut self.content) {
            Content::Pixels(pixels) => pixels.restore(saved, fonts, now),
            Content::Cells(cells) => cells.restore(saved, now),
        }
    }

    pub fn is_blank(&self) -> bool {
        match &*self.content {
            Content::Pixels(pixels) => pixels.is_blank(),
            Content::Cells(cells) => cells.is_blank(),
        }
    }

    pub fn bounds(&self) -> Rect {
        match &*self.content {
            Content::Pixels(pixels) => pixels.buffer.grid.bounds(),
            Content::Cells(cells) => cells.buffer.grid.bounds(),
        }
    }

    /// Starts each line that scrolls from its beginning.
    pub fn restart_scrolling(&mut self, now: Instant) {
        match Arc::make_mut(&mut self.content) {
            Content::Pixels(pixels) => pixels.buffer.restart_scrolling(now),
            Content::Cells(cells) => cells.buffer.restart_scrolling(now),
        }
    }

    /// How long it takes until the end of every line that scrolls has come into view.
    pub fn scrolling_time(&self) -> Option<Duration> {
        match &*self.content {
            Content::Pixels(pixels) => pixels.buffer.scrolling_time(),
            Content::Cells(cells) => cells.buffer.scrolling_time(),
        }
    }

    /// When the picture next changes by itself.
    pub fn next_move(&self, now: Instant) -> Option<Instant> {
        match &*self.content {
            Content::Pixels(pixels) => pixels.buffer.next_move(now),
            Content::Cells(cells) => cells.buffer.next_move(now),
        }
    }

    /// Where the picture changes by itself.
    pub fn moving_areas(&self) -> impl Iterator<Item = Rect> + use<> {
        match &*self.content {
            Content::Pixels(pixels) => pixels.buffer.moving_areas(),
            Content::Cells(cells) => cells.buffer.moving_areas(),
        }
        .into_iter()
    }
}

impl Serialize for Canvas {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &*self.content {
            Content::Pixels(pixels) => pixels.save(),
            Content::Cells(cells) => cells.save(),
        }
        .serialize(serializer)
    }
}

/// The rectangle that an area means on a canvas with these `bounds`.
fn resolve(area: &Area, bounds: Rect) -> Rect {
    let corner = (area.x.unwrap_or(0), area.y.unwrap_or(0));
    bounds.part(corner, area.width, area.height)
}
