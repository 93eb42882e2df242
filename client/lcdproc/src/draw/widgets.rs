//! Paints widgets into cells.

use std::ops::Range;

use super::clock::Clock;
use super::picture::{BLOCK, Cell, Picture, Run};
use crate::units::{CELL_HEIGHT, CELL_WIDTH, Geometry, Size};
use crate::widget::{self, Content, Motion, Point, Widget};

/// The cells on each side of a title's text: two blocks and a space.
const TITLE_MARGIN: i32 = 3;
/// Ticks for which a long title waits at each end.
const TITLE_REST: i32 = 16;
/// The number that stands for a colon among the big digits.
const COLON: i32 = 10;
/// The cells of a big digit. A colon has one column.
const DIGIT_SIZE: Size = (3, 4);

pub struct Painter<'a> {
    picture: Picture,
    geometry: Geometry,
    clock: &'a mut Clock,
    /// Counts the widgets that have been painted.
    widget: u16,
}

/// The screen or a frame, as its widgets see it.
#[derive(Debug, Clone)]
struct View {
    /// The display's column and row of its top left cell, counted from 0.
    left: i32,
    top: i32,
    width: i32,
    height: i32,
    /// The columns and the rows of the display that it may paint.
    columns: Range<i32>,
    rows: Range<i32>,
}

impl<'a> Painter<'a> {
    /// Paints a screen of `height` rows that has moved up by `scrolled`.
    pub fn paint(
        widgets: &[Widget],
        geometry: Geometry,
        height: i32,
        scrolled: i32,
        clock: &'a mut Clock,
    ) -> Picture {
        let mut painter = Self {
            picture: Picture::default(),
            geometry,
            clock,
            widget: 0,
        };
        let blank_row = vec![Cell::Blank; geometry.columns as usize];
        painter.picture.rows = vec![blank_row; geometry.rows as usize];
        let view = View {
            left: 0,
            top: -scrolled,
            width: geometry.columns,
            height,
            columns: 0..geometry.columns,
            rows: 0..geometry.rows,
        };
        painter.widgets(widgets, &view);
        painter.picture
    }

    /// Paints the outermost of `widgets`. A frame then paints its own.
    fn widgets(&mut self, widgets: &[Widget], view: &View) {
        for (index, widget) in widgets.iter().enumerate() {
            if let Some((at, content)) = &widget.content
                && widget.depth == widgets[0].depth
                && !is_hidden(*at, content, view)
            {
                self.widget += 1;
                self.content(*at, content, widget::inside(widgets, index), view);
            }
        }
    }

    fn content(&mut self, at: Point, content: &Content, children: &[Widget], view: &View) {
        match *content {
            Content::Text(ref text) => self.text(view, at, text),
            Content::Title(ref text) => self.title(&view.window(at, view.width, 1), text),
            Content::HorizontalBar(length) => self.horizontal_bar(view, at, length),
            Content::VerticalBar(length) => {
                self.fill(&view.window(Point { y: 1, ..at }, 1, at.y), |_, y| {
                    part(length, at.y - 1 - y, CELL_HEIGHT).map(Cell::VerticalBar)
                });
            }
            Content::ProgressBar {
                width,
                thousandths,
                labels: [ref left, ref right],
            } => {
                let moved = |cells| Point {
                    x: at.x + cells,
                    ..at
                };
                let cells = (width - count(left) - count(right)).max(0);
                let pixels = f64::from(cells) * f64::from(CELL_WIDTH);
                let length = (pixels * f64::from(thousandths) / 1000.0).round() as i32;
                self.text(view, at, left);
                self.horizontal_bar(view, moved(count(left)), length);
                self.text(view, moved(count(left) + cells), right);
            }
            Content::Scroller {
                size: (width, rows),
                motion,
                speed,
                ref text,
            } => {
                let rows = match motion {
                    Motion::Vertical => rows.max(1),
                    _ => 1,
                };
                self.scroller(&view.window(at, width, rows), motion, speed, text);
            }
            Content::Frame {
                size: (columns, rows),
                height,
                speed,
            } => {
                let mut inside = view.window(at, columns, rows);
                if inside.is_visible() {
                    inside.top -= self.clock.cycle(speed, height - rows);
                    inside.height = height.max(rows);
                    self.widgets(children, &inside);
                }
            }
            Content::Number(digit) => self.number(view, at, digit),
        }
    }

    fn text(&mut self, view: &View, at: Point, text: &[char]) {
        self.write(&view.window(at, count(text), 1), |x, _| nth(text, x));
    }

    fn title(&mut self, row: &View, text: &[char]) {
        // A narrow display has no cells to spare for blocks.
        let margin = if row.width >= 12 { TITLE_MARGIN } else { 0 };
        let shown = count(text).min(row.width - 2 * margin);
        let skipped = self.clock.swing(1, count(text) - shown, TITLE_REST);
        // On a graphic display a bar stays clear of the next row, which a block does not.
        let block = match self.geometry.is_graphic {
            true => Cell::HorizontalBar(CELL_WIDTH),
            false => Cell::Block,
        };
        self.fill(row, |_, _| Some(block));
        self.write(row, |x, _| match x - margin {
            x if (0..shown).contains(&x) => nth(text, x + skipped),
            x if x == -1 || x == shown => Some(' '),
            _ => None,
        });
    }

    fn horizontal_bar(&mut self, view: &View, at: Point, length: i32) {
        self.fill(&view.window(at, view.width, 1), |x, _| {
            part(length, x, CELL_WIDTH).map(Cell::HorizontalBar)
        });
    }

    fn scroller(&mut self, area: &View, motion: Motion, speed: i32, text: &[char]) {
        let (width, rows, length) = (area.width, area.height, count(text));
        if !area.is_visible() {
            return;
        }
        match motion {
            Motion::Marquee if length > width => {
                let lap = length + width / 2;
                let skipped = self.clock.cycle(speed, lap - 1);
                self.write(area, |x, _| nth(text, (x + skipped) % lap).or(Some(' ')));
            }
            Motion::Marquee | Motion::Horizontal => {
                let skipped = self.clock.swing(speed, length - width, 1);
                self.write(area, |x, _| nth(text, x + skipped));
            }
            Motion::Vertical => {
                let lines = (length + width - 1) / width;
                let skipped = self.clock.swing(speed, lines - rows, 1);
                self.write(area, |x, y| match y + skipped {
                    line if line < lines => nth(text, line * width + x),
                    _ => None,
                });
            }
        }
    }

    fn number(&mut self, view: &View, at: Point, digit: i32) {
        let (text, width) = match digit {
            0..COLON => (digit.to_string(), DIGIT_SIZE.0),
            COLON => (":".to_owned(), 1),
            _ => return,
        };
        let area = view.window(at, width, DIGIT_SIZE.1);
        if area.is_visible() {
            self.fill(&area, |_, _| Some(Cell::Blank));
            let mut digit = Run::new(area.columns.start, area.rows.start, text);
            (digit.width, digit.height) = (area.columns.len() as i32, area.rows.len() as i32);
            self.picture.digits.insert((digit.row, digit.column), digit);
        }
    }

    fn write(&mut self, area: &View, character_at: impl Fn(i32, i32) -> Option<char>) {
        let widget = self.widget;
        self.fill(area, |x, y| {
            Some(match character_at(x, y)? {
                BLOCK => Cell::Block,
                character => Cell::Text { character, widget },
            })
        });
    }

    /// Asks for each cell of `area` that shows, counted from 0 at its corner. `None` leaves it.
    fn fill(&mut self, area: &View, cell_at: impl Fn(i32, i32) -> Option<Cell>) {
        for row in area.rows.clone() {
            for column in area.columns.clone() {
                if let Some(cell) = cell_at(column - area.left, row - area.top) {
                    self.picture.rows[row as usize][column as usize] = cell;
                }
            }
        }
    }
}

impl View {
    /// The part of this view that has its top left corner `at`.
    fn window(&self, at: Point, width: i32, height: i32) -> Self {
        let (left, top) = (self.left + at.x - 1, self.top + at.y - 1);
        let within = |start: i32, size: i32, outer: &Range<i32>| {
            start.max(outer.start)..(start + size).min(outer.end)
        };
        Self {
            left,
            top,
            width,
            height,
            columns: within(left, width, &self.columns),
            rows: within(top, height, &self.rows),
        }
    }

    fn is_visible(&self) -> bool {
        !self.columns.is_empty() && !self.rows.is_empty()
    }
}

/// Clients hide a widget at column or row 0, or below the last row.
fn is_hidden(at: Point, content: &Content, view: &View) -> bool {
    match content {
        Content::Scroller { .. } | Content::Frame { .. } => at.y == 0,
        _ => at.x == 0 || !(1..=view.height).contains(&at.y),
    }
}

/// The pixels of a bar of `length` that fall into its cell number `index`, if any do.
fn part(length: i32, index: i32, cell: i32) -> Option<i32> {
    let pixels = length.saturating_sub(index.saturating_mul(cell)).min(cell);
    (pixels > 0).then_some(pixels)
}

fn count(text: &[char]) -> i32 {
    text.len() as i32
}

fn nth(text: &[char], index: i32) -> Option<char> {
    text.get(usize::try_from(index).ok()?).copied()
}
