//! What is hidden behind what.

use std::time::Instant;

use lcdd_picture::{Grid, Rect};

use super::canvas::Canvas;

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
