//! Stacks canvases into the frame for a display, and knows what is hidden behind what.

use std::borrow::Cow;
use std::time::Instant;

use lcdd_picture::{CursorAt, Frame, Grid, Raster, Rect};

use super::canvas::cells::{Cell, Slots, make_way};
use super::canvas::{Buffer, Canvas, Medium, Surface};
use super::deadline;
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
            screen: surface.bounds(),
            slots: match surface.medium {
                Medium::Pixels { .. } => None,
                Medium::Cells { slots, rom, .. } => Some(Slots::new(slots, rom)),
            },
        }
    }

    /// `stack` holds opaque canvases, lowest first, each with the place of its top left corner.
    pub fn compose(&mut self, stack: &[(&Canvas, i32, i32)], now: Instant) -> Frame {
        let screen = self.screen;
        let covers_all =
            |&(canvas, x, y): &(&Canvas, i32, i32)| canvas.bounds().moved(x, y).encloses(screen);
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
                let below = cursor.filter(|at: &CursorAt| !area.contains(at.column, at.row));
                cursor = cells.cursor_on(x, y, area).or(below);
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

/// The part of the screen that is covered, on the way down a stack. A map of it costs the same
/// however the covers lie, and is drawn only when a question needs it.
pub struct Coverage {
    screen: Rect,
    map: Option<Grid<u8>>,
    /// The covers that are not on the map yet.
    unmapped: Vec<Rect>,
    /// The sizes of all covers, added up.
    total: i64,
}

impl Coverage {
    pub fn new(screen: Rect) -> Self {
        Self {
            screen,
            map: None,
            unmapped: Vec::new(),
            total: 0,
        }
    }

    pub fn add(&mut self, cover: Rect) {
        self.total += self.size(cover);
        self.unmapped.push(cover);
    }

    /// Whether none of `area` can be seen.
    pub fn hides(&mut self, area: Rect) -> bool {
        if self.total < self.size(area) {
            return false;
        }
        let Rect { width, height, .. } = self.screen;
        let map = self.map.get_or_insert_with(|| Grid::new(width, height, 0));
        self.unmapped.drain(..).for_each(|cover| map.fill(cover, 1));
        map.rows_in(area).all(|row| !row.contains(&0))
    }

    /// When the `canvas` that lies in `area` next changes by itself, if that can be seen.
    pub fn next_move(&mut self, canvas: &Canvas, area: Rect, now: Instant) -> Option<Instant> {
        let mut lines = canvas.moving_areas();
        let is_seen = lines.any(|line| !self.hides(line.moved(area.x, area.y)));
        is_seen.then(|| canvas.next_move(now))?
    }

    fn size(&self, area: Rect) -> i64 {
        let area = area.intersect(self.screen);
        i64::from(area.width) * i64::from(area.height)
    }
}
