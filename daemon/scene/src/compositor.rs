//! Stacks canvases into the frame for a display.

use std::borrow::Cow;
use std::time::Instant;

use lcdd_picture::{CursorAt, Frame, Grid, Raster, Rect};

use super::canvas::cells::{Cell, Slots, make_way};
use super::canvas::{Buffer, Canvas, Medium, Surface};
use super::deadline;
use super::occlusion::Coverage;
use super::text::Pen;

/// One for each display, since a character display's glyph slots carry over from frame to frame.
#[derive(Debug)]
pub struct Compositor {
    screen: Rect,
    slots: Option<Slots>,
}

impl Compositor {
    pub fn new(surface: &Surface) -> Self {
        Self {
            screen: Rect::new(0, 0, surface.width, surface.height),
            slots: match surface.medium {
                Medium::Pixels { .. } => None,
                Medium::Cells { slots, rom, .. } => Some(Slots::new(slots, rom)),
            },
        }
    }

    /// `stack` holds opaque canvases, lowest first, each with the place of its top left corner.
    pub fn compose(&mut self, stack: &[(&Canvas, i32, i32)], now: Instant) -> Frame {
        let screen = self.screen;
        let covers_all = |&(canvas, x, y): &(&Canvas, i32, i32)| {
            canvas.bounds().moved(x, y).intersect(screen) == screen
        };
        let stack = &stack[stack.iter().rposition(covers_all).unwrap_or(0)..];

        let Some(slots) = &mut self.slots else {
            let mut raster = Raster::new(screen.width, screen.height, 0);
            let pictures = pictures(stack, |canvas| Some(&canvas.pixels()?.buffer), screen, now);
            for (&(_, x, y), picture) in stack.iter().zip(pictures) {
                raster.paste(&picture, x, y);
            }
            return Frame::Pixels(raster);
        };

        let mut grid = Grid::new(screen.width, screen.height, Cell::BLANK);
        let (mut cursor, mut double_height) = (None, false);
        let pictures = pictures(stack, |canvas| Some(&canvas.cells()?.buffer), screen, now);
        for (layer @ &(canvas, x, y), picture) in stack.iter().zip(pictures) {
            let area = canvas.bounds().moved(x, y).intersect(screen);
            if let (Some(cells), false) = (canvas.cells(), area.is_empty()) {
                make_way(&mut grid, area);
                grid.paste(&picture, x, y);
                let is_here = |at: &CursorAt| area.contains(at.column, at.row);
                let own = cells.cursor.map(|at| CursorAt {
                    column: at.column + x,
                    row: at.row + y,
                    ..at
                });
                cursor = own.filter(is_here).or(cursor.filter(|at| !is_here(at)));
                double_height = cells.double_height && covers_all(layer);
            }
        }
        if double_height {
            grid.fill(screen.moved(0, 1), Cell::BLANK);
        }
        Frame::Cells(slots.encode(&grid, double_height, cursor))
    }
}

/// How each canvas of the `stack` looks at `now`. Lines that scroll are drawn from the top down,
/// so that the hidden ones cost nothing, and the lowest stay blank if the frame's time runs out.
fn pictures<'a, P: Pen + 'a>(
    stack: &[(&'a Canvas, i32, i32)],
    buffer: impl Fn(&'a Canvas) -> Option<&'a Buffer<P>>,
    screen: Rect,
    now: Instant,
) -> impl Iterator<Item = Cow<'a, Grid<P::Mark>>> {
    let mut coverage = Coverage::new(screen);
    let picture = |&(canvas, x, y): &(&'a Canvas, i32, i32)| {
        let picture = buffer(canvas)?.picture(now, |line| !coverage.hides(line.moved(x, y)));
        coverage.add(canvas.bounds().moved(x, y));
        Some(picture)
    };
    let from_top = stack.iter().rev().filter_map(picture);
    deadline::within(deadline::FRAME, || Vec::from_iter(from_top))
        .into_iter()
        .rev()
}
