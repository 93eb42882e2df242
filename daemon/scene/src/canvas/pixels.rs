//! Drawing on a graphic display.

use std::time::Instant;

use lcdd_picture::{FULL, Rect};
use lcdd_protocol::{Cursor, Error, ErrorKind, GraphOptions, Op, ShapeOptions, TextOptions};

use super::bitmap::{self, ToneMap};
use super::brush::Brush;
use super::buffer::Buffer;
use super::pace::Pace;
use super::saved::{SavedCanvas, SavedLine};
use super::{graph, resolve, shapes};
use crate::deadline;
use crate::font::{Font, Fonts};
use crate::text::{Pen, TextBox, clean, clean_line};

#[derive(Debug, Clone)]
pub struct Pixels {
    pub buffer: Buffer<Brush>,
    tones: ToneMap,
    default_font: String,
}

impl Pixels {
    pub fn new(width: i32, height: i32, grey: bool, emissive: bool, default_font: &str) -> Self {
        Self {
            buffer: Buffer::new(width, height, 0),
            tones: ToneMap { grey, emissive },
            default_font: default_font.to_owned(),
        }
    }

    /// Stops at the first operation that fails, with those before it drawn.
    pub fn draw(&mut self, ops: &[Op], fonts: &Fonts, pace: Pace) -> Result<(), Error> {
        let bounds = self.buffer.grid.bounds();
        for op in ops.iter().take_while(|_| !deadline::has_passed()) {
            match op {
                Op::Clear(area) => self.buffer.fill(resolve(area, bounds), 0),
                Op::ShowText { text, options } => {
                    let (text, place) = (clean(text), TextBox::whole(options, bounds));
                    let mut options = options.clone();
                    if let Some(font) = self.legible_font(&text, &options, fonts) {
                        options.font = Some(font.name());
                    }
                    self.buffer.fill(bounds, 0);
                    self.text(&text, place, &options, fonts, pace)?;
                }
                Op::Text { at, text, options } => {
                    let place = TextBox::at(*at, options, bounds);
                    self.text(&clean(text), place, options, fonts, pace)?;
                }
                Op::Row { row, text, options } => {
                    let height = self.brush(options, fonts)?.line_height();
                    let whole = Rect::new(0, row.saturating_mul(height), bounds.width, height);
                    if options.transparent != Some(true) {
                        self.buffer.fill(whole, 0);
                    }
                    let place = TextBox::row(options, whole);
                    self.text(&clean_line(text), place, options, fonts, pace)?;
                }
                Op::Bitmap {
                    at,
                    bitmap,
                    options,
                } => {
                    self.buffer
                        .claim(Rect::new(at.0, at.1, bitmap.width(), bitmap.height()));
                    bitmap::draw(&mut self.buffer.grid, *at, bitmap, options, self.tones);
                }
                Op::Line { from, to, options } => {
                    let thickness = options.thickness.unwrap_or(1);
                    shapes::line(*from, *to, thickness, bounds, self.filler(options.level));
                }
                Op::Rectangle { area, options } => {
                    let sides = shapes::frame(resolve(area, bounds), stroke(options));
                    sides.into_iter().for_each(self.filler(options.level));
                }
                Op::Circle {
                    center,
                    radius,
                    options,
                } => {
                    shapes::circle(
                        *center,
                        *radius,
                        stroke(options),
                        bounds,
                        self.filler(options.level),
                    );
                }
                Op::Bar {
                    area,
                    value,
                    options,
                } => {
                    let area = resolve(area, bounds);
                    let inside = self.clear_for_graph(area, options);
                    let bar = graph::bar(inside, *value, graph::direction(area, options), options);
                    self.shade(inside, options);
                    self.filler(options.level)(bar);
                }
                Op::Sparkline {
                    area,
                    values,
                    options,
                } => {
                    let inside = self.clear_for_graph(resolve(area, bounds), options);
                    let count = inside.width as usize;
                    for column in graph::sparkline(inside, bounds, values, count, true, options) {
                        let height = inside.bottom() - column.y;
                        self.shade(Rect { height, ..column }, options);
                        self.filler(options.level)(column);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub fn save(&self) -> SavedCanvas {
        let digit = |&level: &u8| char::from_digit(level.into(), 16).unwrap_or('0');
        self.buffer
            .save(digit, |brush| Some((brush.font.name(), brush.ink)))
    }

    pub fn restore(&mut self, saved: &SavedCanvas, fonts: &Fonts, now: Instant) -> Option<()> {
        let grey = self.tones.grey;
        let is_level = |level: &u8| matches!(*level, 0 | FULL) || grey && *level < FULL;
        let level = |digit: char| Some(digit.to_digit(16)? as u8).filter(is_level);
        let brush = |line: &SavedLine| {
            let (name, ink) = line.brush.as_ref()?;
            // The config may have lost the font.
            let font = fonts.get(name).or_else(|| fonts.get(&self.default_font))?;
            let ink = Some(*ink).filter(is_level)?;
            Some(Brush { font, ink, grey })
        };
        self.buffer.restore(saved, level, brush, now)
    }

    pub fn is_blank(&self) -> bool {
        // Whole rows compare many times faster than single pixels.
        let blank = vec![0; self.buffer.grid.width() as usize];
        self.buffer.moving_areas().is_empty() && self.buffer.grid.rows().all(|row| row == blank)
    }

    pub fn line_areas(
        &self,
        text: &str,
        options: &TextOptions,
        fonts: &Fonts,
    ) -> Result<Vec<Rect>, Error> {
        let place = TextBox::at((0, 0), options, self.buffer.grid.bounds());
        let brush = self.brush(options, fonts)?;
        let (text, brush) = brush.prepare(&clean(text), &place, options);
        Ok(place.line_areas(&text, &brush))
    }

    /// What takes the place of the default font, if that is too low for a script in the `text`.
    pub fn legible_font(&self, text: &str, options: &TextOptions, fonts: &Fonts) -> Option<Font> {
        let default = fonts
            .get(&self.default_font)
            .filter(|_| options.font.is_none() && !text.is_ascii())?;
        let room = options.height.unwrap_or(self.buffer.grid.height());
        default
            .legible_for(text)
            .filter(|font| font.height() <= room)
    }

    fn text(
        &mut self,
        text: &str,
        place: TextBox,
        options: &TextOptions,
        fonts: &Fonts,
        pace: Pace,
    ) -> Result<(), Error> {
        let brush = self.brush(options, fonts)?;
        if !place.area.overlaps(self.buffer.grid.bounds()) {
            return Ok(());
        }
        let (text, brush) = brush.prepare(text, &place, options);
        let lines = place.lines(&text, &brush);
        let invert = options.invert == Some(true);
        let paper = if invert { self.level(options.level) } else { 0 };
        let paper = (options.transparent != Some(true)).then_some(paper);
        if let Some(paper) = paper.filter(|_| invert) {
            let mut block = lines
                .iter()
                .map(|line| line.area)
                .reduce(Rect::union)
                .unwrap_or_default();
            if place.has_width {
                (block.x, block.width) = (place.area.x, place.area.width);
            }
            if place.has_height {
                (block.y, block.height) = (place.area.y, place.area.height);
            }
            self.buffer.fill(block.intersect(place.area), paper);
        }
        self.buffer
            .write(&lines, &place, &brush, paper, options, pace)
    }

    fn brush(&self, options: &TextOptions, fonts: &Fonts) -> Result<Brush, Error> {
        let unsupported = |message| Err(ErrorKind::NotSupported.because(message));
        if options.double_height == Some(true) {
            return unsupported("double-height is for character displays; use font or fit here");
        }
        if options.cursor.is_some_and(|cursor| cursor != Cursor::None) {
            return unsupported("only a character display has a cursor; draw a line or a _ here");
        }
        let name = options.font.as_ref().unwrap_or(&self.default_font);

        Ok(Brush {
            font: fonts.named(name)?,
            ink: if options.invert == Some(true) {
                0
            } else {
                self.level(options.level)
            },
            grey: self.tones.grey,
        })
    }

    /// Blanks an area, draws its border if any, and returns what is left for the graph.
    fn clear_for_graph(&mut self, area: Rect, options: &GraphOptions) -> Rect {
        self.buffer.fill(area, 0);
        if options.border != Some(true) {
            return area;
        }
        shapes::frame(area, 1)
            .into_iter()
            .for_each(self.filler(options.level));
        // A blank pixel inside the border, where that leaves a graph.
        let inset = if area.width.min(area.height) > 4 {
            2
        } else {
            1
        };
        let [width, height] = [area.width, area.height].map(|side| (side - 2 * inset).max(0));
        Rect {
            width,
            height,
            ..area
        }
        .moved(inset, inset)
    }

    /// Gives a blank part of a graph its `shade`, which is a dot in every four pixels without greys.
    fn shade(&mut self, area: Rect, options: &GraphOptions) {
        match options.shade {
            None | Some(0) => {}
            shade if self.tones.grey => self.filler(shade)(area),
            _ => {
                let area = area.intersect(self.buffer.grid.bounds());
                let [left, top] = [area.x, area.y].map(|edge| edge as usize % 2);
                for row in self.buffer.grid.rows_in(area).skip(top).step_by(2) {
                    let dots = row.iter_mut().skip(left).step_by(2);
                    dots.for_each(|dot| *dot = FULL);
                }
            }
        }
    }

    fn filler(&mut self, level: Option<i32>) -> impl FnMut(Rect) {
        let level = self.level(level);
        move |area| self.buffer.fill(area, level)
    }

    fn level(&self, level: Option<i32>) -> u8 {
        match level {
            Some(level) if level == 0 || self.tones.grey => level as u8,
            _ => FULL,
        }
    }
}

/// A filled shape is one whose stroke leaves no inside.
fn stroke(options: &ShapeOptions) -> i32 {
    match options.fill {
        Some(true) => i32::MAX,
        _ => options.thickness.unwrap_or(1),
    }
}
