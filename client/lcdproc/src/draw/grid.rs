//! Turns a picture of cells into lcdd's drawing operations.

use std::collections::BTreeSet;

use lcdd_client::{
    Align, Area, Cursor, Direction, GraphOptions, Op, Overflow, ShapeOptions, TextOptions,
    VerticalAlign,
};

use super::picture::{Cell, CursorAt, Picture, Run};
use crate::units::{CELL_HEIGHT, CELL_WIDTH, Geometry};

/// Where the cells lie on the display.
#[derive(Debug, Clone)]
pub struct Grid {
    pub geometry: Geometry,
    /// `None` on a character display.
    pub font: Option<String>,
    /// Each character is as wide as a cell. Otherwise each is centred in its cell.
    pub font_fills_cell: bool,
    /// In the display's positions, which are pixels or characters.
    pub cell: (i32, i32),
    pub corner: (i32, i32),
    pub glyph_slots: usize,
    pub has_double_height: bool,
}

impl Grid {
    /// The operations that replace everything with the picture.
    pub fn operations(&self, mut picture: Picture) -> Vec<Op> {
        if self.geometry.is_graphic || slots_wanted(&picture) < self.glyph_slots {
            picture = picture.with_heart();
        }
        let numbers = picture.numbers().into_iter().map(|run| {
            let options = TextOptions::new().fit(true).align(Align::Center);
            self.text(run, options)
        });
        let bars = picture
            .cells()
            .filter_map(|(column, row, _)| self.bar(&picture, column, row));
        let runs = picture.runs(self.font_fills_cell).into_iter();
        let rest = bars.chain(runs.map(|run| self.text(run, TextOptions::new())));

        let mut operations = vec![Op::Clear(Area::new())];
        // Big digits make way for what follows them, but any text after a tall row would end it.
        match self.has_double_height {
            true => operations.extend(rest.chain(numbers)),
            false => operations.extend(numbers.chain(rest)),
        }
        operations.extend(picture.cursor.map(|at| self.cursor(at, &picture)));
        operations
    }

    fn position(&self, column: i32, row: i32) -> (i32, i32) {
        let ((left, top), (width, height)) = (self.corner, self.cell);
        (left + column * width, top + row * height)
    }

    fn text(&self, run: Run, mut options: TextOptions) -> Op {
        let (width, height) = self.cell;
        options.font.clone_from(&self.font);
        if !self.font_fills_cell && run.text.chars().count() == 1 {
            options.align = Some(Align::Center);
        }
        let options = options.width(run.width * width).height(run.height * height);
        // LCDd cuts text with no mark, and clients count on that when they scroll it themselves.
        let options = options.overflow(Overflow::Clip);
        Op::Text {
            at: self.position(run.column, run.row),
            text: run.text,
            options: options.valign(VerticalAlign::Middle),
        }
    }

    /// The part of a bar or a block that is in one cell.
    fn bar(&self, picture: &Picture, column: i32, row: i32) -> Option<Op> {
        let cell = picture.cell(column, row);
        let (pixels, full, direction) = match cell {
            Cell::Block => (CELL_WIDTH, CELL_WIDTH, Direction::Right),
            Cell::HorizontalBar(pixels) => (pixels, CELL_WIDTH, Direction::Right),
            Cell::VerticalBar(pixels) => (pixels, CELL_HEIGHT, Direction::Up),
            _ => return None,
        };
        // Gaps keep it apart from other bars and from letters. A small font has its spacing on the
        // right. In a tall cell, a bar is no thicker than the text beside it needs.
        let ((x, y), (width, height)) = (self.position(column, row), self.cell);
        let beside_letter = |step, gap| match picture.cell(column + step, row) {
            Cell::Text { character, .. } if character != ' ' => gap,
            _ => 0,
        };
        let (left, right) = (
            beside_letter(-1, width / 12),
            beside_letter(1, (width + 2) / 4),
        );
        let (left, right, above) = match cell {
            _ if !self.geometry.is_graphic => (0, 0, 0),
            Cell::Block => (left, right, 0),
            Cell::VerticalBar(_) => (0, 1, 0),
            _ => (left, right, (height / 10).max(height / 2 - width).max(1)),
        };
        let [width, height] = [width - left - right, height - 2 * above].map(|side| side.max(1));
        Some(Op::Bar {
            area: Area::at(x + left, y + above, width, height),
            value: pixels.into(),
            options: GraphOptions::new().max(full).direction(direction),
        })
    }

    fn cursor(&self, CursorAt { column, row, shape }: CursorAt, picture: &Picture) -> Op {
        let run = |text: String| Run::new(column, row, text);
        if !self.geometry.is_graphic {
            return self.text(run(String::new()), TextOptions::new().cursor(shape));
        }
        if shape == Cursor::Block {
            let covered = match picture.cell(column, row) {
                Cell::Text { character, .. } if !character.is_control() => character,
                _ => ' ',
            };
            return self.text(run(covered.into()), TextOptions::new().invert(true));
        }
        let ((left, bottom), (width, height)) = (self.position(column, row + 1), self.cell);
        let line = (height / 10).max(1);
        Op::Rectangle {
            area: Area::at(left, bottom - line, width, line),
            options: ShapeOptions::new().fill(true),
        }
    }
}

/// At most, since the ROM may have some of the characters. Big digits use all that there are.
fn slots_wanted(picture: &Picture) -> usize {
    let shapes = picture.cells().filter_map(|(.., cell)| match cell {
        Cell::Blank => None,
        Cell::Text { character, .. } => {
            let is_in_every_rom = matches!(character, ' '..='[' | ']'..='}');
            let widget = 0;
            (!is_in_every_rom).then_some(Cell::Text { character, widget })
        }
        bar => Some(bar),
    });
    match picture.digits.is_empty() {
        true => BTreeSet::from_iter(shapes).len(),
        false => usize::MAX,
    }
}
