//! What a canvas retains: a grid, and the lines that scroll over it.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use lcdd_picture::{Grid, Rect};
use lcdd_protocol::{Error, ErrorKind, TextOptions, limits};

use super::pace::Pace;
use super::saved::{SavedCanvas, SavedLine};
use super::scroller::Scroller;
use crate::deadline;
use crate::text::{Line, Pen, TextBox};

#[derive(Debug, Clone)]
pub struct Buffer<P: Pen> {
    pub grid: Grid<P::Mark>,
    /// No two overlap.
    scrollers: Vec<Scroller<P>>,
}

impl<P: Pen> Buffer<P> {
    pub fn new(width: i32, height: i32, blank: P::Mark) -> Self {
        Self {
            grid: Grid::new(width, height, blank),
            scrollers: Vec::new(),
        }
    }

    /// Stops what scrolls in `area`, which is about to be drawn on.
    pub fn claim(&mut self, area: Rect) {
        let touches = |scroller: &mut Scroller<P>| scroller.window.overlaps(area);
        for scroller in self.scrollers.extract_if(.., touches) {
            scroller.stop(&mut self.grid);
        }
    }

    pub fn fill(&mut self, area: Rect, mark: P::Mark) {
        let area = area.intersect(self.grid.bounds());
        // What is painted over need not be drawn first.
        self.scrollers
            .retain(|scroller| !area.encloses(scroller.window));
        self.claim(area);
        self.grid.fill(area, mark);
    }

    /// Writes lines, each on `paper` if there is any. Fails only over a line that scrolls.
    pub fn write(
        &mut self,
        lines: &[Line<'_>],
        place: &TextBox,
        pen: &P,
        paper: Option<P::Mark>,
        options: &TextOptions,
        pace: Pace,
    ) -> Result<(), Error> {
        let visible = place.area.intersect(self.grid.bounds());
        for line @ Line { text, area, .. } in lines {
            let window = area.intersect(visible);
            if window.is_empty() {
                continue;
            }
            match paper {
                Some(paper) => self.fill(window, paper),
                None => self.claim(window),
            }
            if place.scrolls() && area.width > place.area.width {
                self.check_room_to_scroll(text.len())?;
                let motion = pace.motion(options, pen.advance(&'0'.into()));
                let scroller = Scroller::new(line, pen.clone(), window, motion, pace.now);
                self.scrollers.push(scroller);
            } else {
                pen.write(&mut self.grid, text, area.x, area.y, window);
            }
        }
        Ok(())
    }

    /// Covers part of the buffer with `other`. A line that has no room to scroll stands still.
    pub fn paste(&mut self, other: &Self, x: i32, y: i32) {
        self.claim(other.grid.bounds().moved(x, y));
        self.grid.paste(&other.grid, x, y);
        for scroller in &other.scrollers {
            self.add(scroller.moved(x, y));
        }
    }

    fn add(&mut self, mut scroller: Scroller<P>) {
        scroller.window = scroller.window.intersect(self.grid.bounds());
        self.claim(scroller.window);
        match scroller.window.is_empty() || self.scrollers.len() >= limits::SCROLLING_LINES {
            true => scroller.stop(&mut self.grid),
            false => self.scrollers.push(scroller),
        }
    }

    /// Lets lines that were set again go on from where they were in `earlier`.
    pub fn resume(&mut self, earlier: &Self) {
        for scroller in &mut self.scrollers {
            scroller.resume(&earlier.scrollers);
        }
    }

    /// The grid with each line that scrolls standing at its start.
    pub fn at_rest(&self) -> Grid<P::Mark> {
        let mut grid = self.grid.clone();
        for scroller in &self.scrollers {
            scroller.stop(&mut grid);
        }
        grid
    }

    pub fn restart_scrolling(&mut self, now: Instant) {
        for scroller in &mut self.scrollers {
            scroller.restart(now);
        }
    }

    /// How long it takes until the end of every line that scrolls has come into view.
    pub fn scrolling_time(&self) -> Option<Duration> {
        self.scrollers.iter().map(Scroller::time_to_end).max()
    }

    pub fn next_move(&self, now: Instant) -> Option<Instant> {
        let moves = self
            .scrollers
            .iter()
            .filter_map(|scroller| scroller.next_move(now));
        moves.min()
    }

    pub fn moving_areas(&self) -> Vec<Rect> {
        self.scrollers
            .iter()
            .map(|scroller| scroller.window)
            .collect()
    }

    /// How the buffer looks at `now`, without the lines that scroll where nothing `is_seen`.
    pub fn picture(
        &self,
        now: Instant,
        mut is_seen: impl FnMut(Rect) -> bool,
    ) -> Cow<'_, Grid<P::Mark>> {
        let mut grid = Cow::Borrowed(&self.grid);
        for scroller in &self.scrollers {
            if !deadline::has_passed() && is_seen(scroller.window) {
                scroller.draw(grid.to_mut(), now);
            }
        }
        grid
    }

    /// The grid with a `sign` for each mark, and the lines with the `brush` of each pen.
    pub fn save(
        &self,
        sign: impl Fn(&P::Mark) -> char,
        brush: impl Fn(&P) -> Option<(String, u8)>,
    ) -> SavedCanvas {
        SavedCanvas {
            rows: Vec::from_iter(self.grid.rows().map(|row| row.iter().map(&sign).collect())),
            lines: Vec::from_iter(self.scrollers.iter().map(|line| line.save(&brush))),
            ..SavedCanvas::default()
        }
    }

    /// The reverse of [`save`](Self::save), on a blank buffer.
    pub fn restore(
        &mut self,
        saved: &SavedCanvas,
        mark: impl Fn(char) -> Option<P::Mark>,
        pen: impl Fn(&SavedLine) -> Option<P>,
        now: Instant,
    ) -> Option<()> {
        let bounds = self.grid.bounds();
        (saved.rows.len() == bounds.height as usize).then_some(())?;
        for (row, signs) in self.grid.rows_in(bounds).zip(&saved.rows) {
            let marks: Option<Vec<_>> = signs.chars().map(&mark).collect();
            row.copy_from_slice(&marks.filter(|marks| marks.len() == row.len())?);
        }
        for line in saved.lines.iter().take_while(|_| !deadline::has_passed()) {
            self.add(Scroller::restore(line, pen(line)?, bounds, now)?);
        }
        Some(())
    }

    fn check_room_to_scroll(&self, length: usize) -> Result<(), Error> {
        let problem = if length > limits::SCROLL_CHARACTERS {
            format!(
                "a line of {length} characters passes the limit of {} for one that scrolls; shorten it",
                limits::SCROLL_CHARACTERS
            )
        } else if self.scrollers.len() >= limits::SCROLLING_LINES {
            format!(
                "at most {} lines can scroll on one canvas; clear some first",
                limits::SCROLLING_LINES
            )
        } else {
            return Ok(());
        };
        Err(ErrorKind::LimitsExceeded.because(problem))
    }
}
