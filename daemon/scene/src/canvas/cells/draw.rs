//! Drawing on a character display.

use lcdd_picture::{CELL_HEIGHT, CELL_WIDTH, CursorAt, FULL, Glyph, Raster, Rect, Rom};
use lcdd_protocol::{
    Bitmap, BitmapOptions, Cursor, Error, ErrorKind, GraphOptions, Op, TextOptions,
};

use super::big::BigNumber;
use super::cell::{Cell, CellPen, Content};
use super::slots::Slots;
use crate::canvas::bitmap::{self, ToneMap};
use crate::canvas::buffer::Buffer;
use crate::canvas::pace::Pace;
use crate::canvas::{graph, resolve};
use crate::deadline;
use crate::font::Cluster;
use crate::text::{Fit, Pen, TextBox, clean, clean_line, extent};

const TONES: ToneMap = ToneMap {
    grey: false,
    emissive: false,
};

/// In each empty cell of a shaded bar. The usual character ROMs have it.
const TRACK: char = '·';

#[derive(Debug, Clone)]
pub struct Cells {
    pub buffer: Buffer<CellPen>,
    /// Row 0 is tall, and the other is blank.
    pub double_height: bool,
    pub cursor: Option<CursorAt>,
    pub(super) has_double_height: bool,
    pub(super) pen: CellPen,
    /// No two overlap.
    pub(super) big_numbers: Vec<BigNumber>,
    /// Who would have the slots if this canvas showed alone.
    alone: Slots,
}

impl Cells {
    pub fn new(width: i32, height: i32, slots: usize, rom: Rom, has_double_height: bool) -> Self {
        Self {
            buffer: Buffer::new(width, height, Cell::BLANK),
            double_height: false,
            cursor: None,
            has_double_height,
            pen: CellPen { call: 0, rom },
            big_numbers: Vec::new(),
            alone: Slots::new(slots, rom),
        }
    }

    /// Stops at the first operation that fails, with those before it drawn.
    pub fn draw(&mut self, ops: &[Op], pace: Pace) -> Result<(), Error> {
        self.pen.call = self.pen.call.wrapping_add(1);
        let bounds = self.buffer.grid.bounds();
        for op in ops.iter().take_while(|_| !deadline::has_passed()) {
            match op {
                Op::Clear(area) => {
                    let area = resolve(area, bounds);
                    self.clear(area);
                    self.double_height &= area.intersect(bounds) != bounds;
                }
                Op::ShowText { text, options } => {
                    self.clear(bounds);
                    let place = TextBox::whole(options, bounds);
                    self.text(&clean(text), place, options, bounds, pace)?;
                }
                Op::Text { at, text, options } => {
                    let place = TextBox::at(*at, options, bounds);
                    self.text(&clean(text), place, options, Rect::default(), pace)?;
                }
                Op::Row { row, text, options } => {
                    let whole = Rect::new(0, *row, bounds.width, 1);
                    let place = TextBox::row(options, whole);
                    self.text(&clean_line(text), place, options, whole, pace)?;
                }
                Op::Bitmap {
                    at,
                    bitmap,
                    options,
                } => self.bitmap(*at, bitmap, options),
                Op::Bar {
                    area,
                    value,
                    options,
                } => self.bar(resolve(area, bounds), *value, options),
                Op::Sparkline {
                    area,
                    values,
                    options,
                } => self.sparkline(resolve(area, bounds), values, options),
                _ => {
                    return Err(ErrorKind::NotSupported.because(
                        "a character display cannot draw lines, rectangles or circles; \
                         use text, a bar, a sparkline or a small bitmap",
                    ));
                }
            }
        }
        self.share_slots()
    }

    /// Covers part of the canvas with `other`, as one call.
    pub fn paste(&mut self, other: &Self, x: i32, y: i32) {
        let bounds = self.buffer.grid.bounds();
        let area = other.buffer.grid.bounds().moved(x, y);
        self.pen.call = self.pen.call.wrapping_add(1);
        self.clear(area);
        self.buffer.paste(&other.buffer, x, y);
        let cells = self.buffer.grid.rows_in(area).flatten();
        cells.for_each(|cell| cell.call = self.pen.call);
        let numbers = other.big_numbers.iter();
        self.big_numbers
            .extend(numbers.filter_map(|number| number.moved(x, y, bounds)));
        self.cursor = other.cursor_on(x, y, bounds).or(self.cursor);
        self.double_height = other.double_height && area.encloses(bounds);
        self.share_slots().ok();
    }

    /// The cursor of this canvas when it lies at `x`, `y`, if that is within `bounds`.
    pub fn cursor_on(&self, x: i32, y: i32, bounds: Rect) -> Option<CursorAt> {
        let mut at = self.cursor?;
        (at.column, at.row) = (at.column + x, at.row + y);
        bounds.contains(at.column, at.row).then_some(at)
    }

    /// Keeps what is drawn. A bitmap that no longer gets a slot shows the placeholder.
    pub fn set_character_set(&mut self, slots: usize, rom: Rom) {
        self.pen.rom = rom;
        self.alone = Slots::new(slots, rom);
        self.share_slots().ok();
    }

    pub fn is_blank(&self) -> bool {
        let is_still = self.cursor.is_none() && self.buffer.moving_areas().is_empty();
        is_still && is_blank(self.buffer.grid.items())
    }

    pub fn measure(&self, text: &str, options: &TextOptions) -> Result<(i32, i32), Error> {
        self.check_style(options)?;
        let bounds = self.buffer.grid.bounds();
        let place = TextBox::at((0, 0), options, bounds);
        let text = self.pen.clusters(&clean(text));
        let (width, height) = extent(place.line_areas(&text, &self.pen));
        Ok(match self.big_number(&text, place, options) {
            Some(number) => (number.area().width, number.area().height),
            None if self.is_double_height(&text, place, options) => (width, 2 * height),
            None => (width, height),
        })
    }

    pub fn line_areas(&self, text: &str, options: &TextOptions) -> Vec<Rect> {
        let place = TextBox::at((0, 0), options, self.buffer.grid.bounds());
        let text = self.pen.clusters(&clean(text));
        place.line_areas(&text, &self.pen)
    }

    /// Frees an area, as everything that is drawn does first.
    fn clear(&mut self, area: Rect) {
        self.buffer.fill(area, Cell::BLANK);
        self.cursor.take_if(|at| area.contains(at.column, at.row));
        self.big_numbers
            .retain_mut(|number| number.shrink_from(area));
    }

    /// Writes text after blanking the area that it `replaces`.
    fn text(
        &mut self,
        text: &str,
        mut place: TextBox,
        options: &TextOptions,
        replaces: Rect,
        pace: Pace,
    ) -> Result<(), Error> {
        self.check_style(options)?;
        let text = self.pen.clusters(text);
        let mut bounds = self.buffer.grid.bounds();
        let double_height = self.is_double_height(&text, place, options);
        if double_height {
            if (1..bounds.height).contains(&place.area.y) {
                return Err(ErrorKind::InvalidArgs
                    .because("double height fills both rows; draw it on row 0"));
            }
            (place, bounds.height) = (first_row(place), bounds.height.min(1));
        }
        let visible = place.area.intersect(bounds);
        if visible.is_empty() && replaces.intersect(bounds).is_empty() {
            return Ok(());
        }
        self.double_height = double_height;
        if double_height {
            self.clear(self.buffer.grid.bounds().moved(0, 1));
        }
        self.clear(replaces);

        let lines = place.lines(&text, &self.pen);
        if may_grow(options) && !self.has_double_height {
            self.erase_big_numbers(visible);
        }
        let big = self.big_number(&text, place, options);
        if let Some(number) = &big {
            self.clear(number.area());
        }
        for line in &lines {
            self.clear(line.area.intersect(visible));
        }
        if let (Some(cursor), Some(last)) = (options.cursor, lines.last()) {
            self.cursor = cursor_after(last.area, cursor, visible, place.wrap);
        }
        self.big_numbers.extend(big);
        self.buffer
            .write(&lines, &place, &self.pen, None, options, pace)
    }

    fn check_style(&self, options: &TextOptions) -> Result<(), Error> {
        let problem = if options.invert == Some(true) {
            "a character display cannot invert text; mark it with > or the cursor"
        } else if options.double_height == Some(true) && !self.has_double_height {
            "this display has no double height; use fit, which draws big digits"
        } else {
            return Ok(());
        };
        Err(ErrorKind::NotSupported.because(problem))
    }

    fn is_double_height(&self, text: &[Cluster], place: TextBox, options: &TextOptions) -> bool {
        options.double_height == Some(true)
            || may_grow(options) && self.can_double(place.area) && self.is_one_row(text, place)
    }

    /// What `fit` makes of a number on a display without double height.
    fn big_number(
        &self,
        text: &[Cluster],
        place: TextBox,
        options: &TextOptions,
    ) -> Option<BigNumber> {
        let has_cursor = options.cursor.is_some_and(|cursor| cursor != Cursor::None);
        let is_wanted = may_grow(options) && !self.has_double_height && !has_cursor;
        (is_wanted && self.is_one_row(text, place)).then_some(())?;
        let line = place.lines(text, &self.pen).first()?.area;
        let visible = place.area.intersect(self.buffer.grid.bounds());
        let text = Vec::from_iter(text.iter().map(|cluster| cluster.base));
        BigNumber::new(&text, line, place, visible)
    }

    fn is_one_row(&self, text: &[Cluster], place: TextBox) -> bool {
        first_row(place).fit(text, &self.pen) == Fit::Whole
    }

    /// Whether text in the box `area` can have both rows, with nothing lost outside the box.
    fn can_double(&self, area: Rect) -> bool {
        let mut rest = self.buffer.at_rest();
        rest.fill(area, Cell::BLANK);
        let has_both_rows = area.y == 0 && area.height.min(rest.height()) > 1;
        self.has_double_height && has_both_rows && rest.rows().skip(1).all(is_blank)
    }

    /// Removes the numbers in the box of a new one, whose plain text would otherwise peek out.
    fn erase_big_numbers(&mut self, area: Rect) {
        let lines = self.big_numbers.iter().map(|number| number.line);
        for line in Vec::from_iter(lines.filter(|&line| area.encloses(line))) {
            self.clear(line);
        }
    }

    fn bitmap(&mut self, at: (i32, i32), bitmap: &Bitmap, options: &BitmapOptions) {
        let columns = (bitmap.width() + CELL_WIDTH - 1) / CELL_WIDTH;
        let rows = (bitmap.height() + CELL_HEIGHT - 1) / CELL_HEIGHT;
        let area = Rect::new(at.0, at.1, columns, rows);
        let mut pixels = self.blank_pixels();
        let corner = in_pixels(area);
        bitmap::draw(&mut pixels, (corner.x, corner.y), bitmap, options, TONES);
        self.cut_into_cells(&pixels, area, Content::Bitmap);
    }

    fn bar(&mut self, area: Rect, value: f64, options: &GraphOptions) {
        let direction = graph::direction(area, options);
        self.graph(
            area,
            &[graph::bar(in_pixels(area), value, direction, options)],
        );
        if options.shade.is_some_and(|shade| shade > 0) {
            let cells = self.buffer.grid.rows_in(area).flatten();
            for cell in cells.filter(|cell| cell.content == Cell::BLANK.content) {
                *cell = self.pen.cell(Content::Text(TRACK));
            }
        }
    }

    fn sparkline(&mut self, area: Rect, values: &[f64], options: &GraphOptions) {
        // Any cell of a fine graph may need a slot; the columns of a coarse one share eight.
        let is_fine = values.len() > area.width as usize
            && area.width.saturating_mul(area.height) as usize <= self.alone.count;
        let pitch = if is_fine { 1 } else { CELL_WIDTH };
        let whole = in_pixels(area);
        let count = values.len().min((whole.width / pitch) as usize);
        let width = count as i32 * pitch;
        let used = Rect { width, ..whole }.moved(whole.width - width, 0);
        let visible = in_pixels(self.buffer.grid.bounds());
        self.graph(
            area,
            &graph::sparkline(used, visible, values, count, is_fine, options),
        );
    }

    /// Replaces an area of cells with some rectangles of pixels.
    fn graph(&mut self, area: Rect, filled: &[Rect]) {
        let mut pixels = self.blank_pixels();
        filled.iter().for_each(|&part| pixels.fill(part, FULL));
        self.cut_into_cells(&pixels, area, Content::Graph);
    }

    fn blank_pixels(&self) -> Raster {
        let size = in_pixels(self.buffer.grid.bounds());
        Raster::new(size.width, size.height, 0)
    }

    /// Replaces the cells of `area` with their `pixels`.
    fn cut_into_cells(&mut self, pixels: &Raster, area: Rect, kind: fn(Glyph) -> Content) {
        let area = area.intersect(self.buffer.grid.bounds());
        self.clear(area);
        // A tall row would hide what is drawn below it.
        self.double_height &= area.bottom() <= 1;
        for row in area.y..area.bottom() {
            for column in area.x..area.right() {
                let cell = in_pixels(Rect::new(column, row, 1, 1));
                let glyph: Glyph = std::array::from_fn(|y| {
                    let is_set = |x| pixels.get(x, cell.y + y as i32) == Some(FULL);
                    (cell.x..cell.right()).fold(0, |bits, x| bits << 1 | u8::from(is_set(x)))
                });
                if glyph != Glyph::default() {
                    self.buffer
                        .grid
                        .set(column, row, self.pen.cell(kind(glyph)));
                }
            }
        }
    }

    /// Ends a call: gives big numbers the slots that are left, and fails if a bitmap gets none.
    /// Only the outcome counts, so the order of the operations makes no difference.
    pub(super) fn share_slots(&mut self) -> Result<(), Error> {
        let bounds = self.buffer.grid.bounds();
        let cells = self.buffer.grid.rows_in(bounds).flatten();
        cells.for_each(|cell| cell.tile = None);
        self.alone.allot(self.buffer.at_rest().items());
        if !self.big_numbers.is_empty() {
            let lines = Vec::from_iter(self.big_numbers.iter().map(|number| number.line));
            let (slots, mut taken) = self.alone.left_for_numbers(&lines, bounds.width);
            for number in &self.big_numbers {
                number.show(&mut self.buffer.grid, self.pen.rom, slots, &mut taken);
            }
        }
        self.alone.check_bitmaps(self.pen.call)
    }
}

fn is_blank(cells: &[Cell]) -> bool {
    cells.iter().all(|cell| cell.content == Cell::BLANK.content)
}

fn may_grow(options: &TextOptions) -> bool {
    options.fit == Some(true) && options.double_height.is_none()
}

fn first_row(mut place: TextBox) -> TextBox {
    place.area.height = place.area.height.min(1);
    place
}

/// The cell after a `line`, kept within `visible`.
fn cursor_after(line: Rect, cursor: Cursor, visible: Rect, wrap: bool) -> Option<CursorAt> {
    let is_full = line.right() >= visible.right();
    let (column, row) = match is_full && wrap && line.bottom() < visible.bottom() {
        true => (visible.x, line.bottom()),
        false => (line.right().min(visible.right() - 1), line.y),
    };
    let block = cursor == Cursor::Block;
    (cursor != Cursor::None && visible.contains(column, row)).then_some(CursorAt {
        column,
        row,
        block,
    })
}

fn in_pixels(cells: Rect) -> Rect {
    let [x, width] = [cells.x, cells.width].map(|n| n.saturating_mul(CELL_WIDTH));
    let [y, height] = [cells.y, cells.height].map(|n| n.saturating_mul(CELL_HEIGHT));
    Rect::new(x, y, width, height)
}
