//! Saving and restoring the canvas of a character display.

use std::time::Instant;

use lcdd_picture::{CursorAt, FULL_BLOCK};
use lcdd_protocol::TextOptions;

use super::big::BigNumber;
use super::cell::{Cell, Content};
use super::draw::Cells;
use crate::canvas::saved::{SavedCanvas, SavedGlyph, SavedNumber};
use crate::text::TextBox;

impl Cells {
    pub fn save(&self) -> SavedCanvas {
        let width = self.buffer.grid.width();
        let glyph = |(cell, index): (&Cell, i32)| match cell.content {
            Content::Text(_) => None,
            Content::Bitmap(rows) | Content::Graph(rows) => Some(SavedGlyph {
                at: (index % width, index / width),
                rows,
                is_graph: matches!(cell.content, Content::Graph(_)),
            }),
        };
        let number = |number: &BigNumber| SavedNumber {
            line: number.line.into(),
            area: number.area().into(),
            align: number.alignment.0.to_string(),
            valign: number.alignment.1.to_string(),
        };
        let cells = self.buffer.grid.items().iter().zip(0..);
        SavedCanvas {
            glyphs: cells.filter_map(glyph).collect(),
            numbers: self.big_numbers.iter().map(number).collect(),
            cursor: self.cursor.map(|at| (at.column, at.row, at.block)),
            double_height: self.double_height,
            ..self.buffer.save(character, |_| None)
        }
    }

    pub fn restore(&mut self, saved: &SavedCanvas, now: Instant) -> Option<()> {
        let (pen, bounds) = (self.pen, self.buffer.grid.bounds());
        let cell = |sign: char| (!sign.is_control()).then(|| pen.cell(Content::Text(sign)));
        self.buffer.restore(saved, cell, |_| Some(pen), now)?;
        for glyph in &saved.glyphs {
            let rows = glyph.rows.map(|row| row & FULL_BLOCK[0]);
            let kind = if glyph.is_graph {
                Content::Graph
            } else {
                Content::Bitmap
            };
            self.buffer
                .grid
                .set(glyph.at.0, glyph.at.1, pen.cell(kind(rows)));
        }
        for number in &saved.numbers {
            self.restore_number(number)?;
        }
        let cursor = saved
            .cursor
            .map(|(column, row, block)| CursorAt { column, row, block });
        self.cursor = cursor.filter(|at| bounds.contains(at.column, at.row));
        self.double_height = saved.double_height && self.has_double_height;
        // With fewer slots than before, a bitmap shows the placeholder.
        self.share_slots().ok();
        Some(())
    }

    fn restore_number(&mut self, saved: &SavedNumber) -> Option<()> {
        let area = saved.area.within(self.buffer.grid.bounds())?;
        let line = saved.line.within(area).filter(|line| line.height == 1)?;
        let is_free = self.big_numbers.iter().all(|it| !it.area().overlaps(area));
        is_free.then_some(())?;
        let mut options = TextOptions::new();
        (options.align, options.valign) = (saved.align.parse().ok(), saved.valign.parse().ok());
        // A call of its own lets it turn plain without the others.
        self.pen.call += 1;
        let mut text = Vec::new();
        for cell in self.buffer.grid.rows_in(line).flatten() {
            cell.call = self.pen.call;
            text.push(character(cell));
        }
        let place = TextBox {
            area,
            ..TextBox::whole(&options, area)
        };
        self.big_numbers
            .extend(BigNumber::new(&text, line, place, area));
        Some(())
    }
}

fn character(cell: &Cell) -> char {
    match cell.content {
        Content::Text(character) => character,
        _ => ' ',
    }
}
