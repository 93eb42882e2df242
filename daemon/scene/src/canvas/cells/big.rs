//! Big digits: a number that is written as plain text, and shown as tiles wherever there is room.
//!
//! The plain text stays in its cells under the tiles. It is what the cells read as, and what they
//! show when the glyph slots run short.

use std::collections::BTreeSet;

use lcdd_picture::{FULL_BLOCK, Glyph, Grid, Rect, Rom};
use lcdd_protocol::{Align, VerticalAlign};

use super::big_fonts::{BigFont, CORNERS, FONTS};
use super::cell::{Cell, Content, Shape};
use crate::font::look_alike;
use crate::text::TextBox;

/// Characters after the number, as in `km/h`. Anything longer is a sentence.
const MAX_UNIT: usize = 4;
const BLANK: Content = Content::Text(' ');

#[derive(Debug, Clone)]
pub struct BigNumber {
    /// Where the plain text is. Every layout covers it.
    pub line: Rect,
    /// The ways to show it, best first. Each lies within the first.
    layouts: Vec<DigitLayout>,
    /// It has a space between digits, as a clock has while its colon blinks.
    has_space: bool,
    pub alignment: (Align, VerticalAlign),
}

#[derive(Debug, Clone)]
struct DigitLayout {
    font: &'static BigFont,
    area: Rect,
    tiles: Grid<Content>,
}

/// The cells of one column, top first.
type Column = Vec<Content>;

impl BigNumber {
    /// `None` unless the `text` in `line` is a number that can be enlarged within its box, `place`,
    /// and within the `visible` part of that.
    pub fn new(text: &[char], line: Rect, place: TextBox, visible: Rect) -> Option<Self> {
        visible.encloses(line).then_some(())?;
        let (number, unit) = split_unit(text)?;
        let mut layouts: Vec<DigitLayout> = Vec::new();
        for font in FONTS {
            for columns in font.settings(&number, unit) {
                let (width, height) = (columns.len() as i32, font.rows.len() as i32);
                let area = place.block(width, height);
                let room = layouts.first().map_or(visible, |largest| largest.area);
                if room.encloses(area) && area.encloses(line) {
                    let tiles =
                        Grid::from_fn(width, height, |x, y| columns[x as usize][y as usize]);
                    layouts.push(DigitLayout { font, area, tiles });
                }
            }
        }
        (!layouts.is_empty()).then(|| Self {
            line,
            layouts,
            has_space: number.contains(&' '),
            alignment: (place.align, place.valign),
        })
    }

    /// What the largest layout covers.
    pub fn area(&self) -> Rect {
        self.layouts.first().map_or(self.line, |layout| layout.area)
    }

    /// The number further right and down, unless none of its layouts would lie within `bounds`.
    pub fn moved(&self, right: i32, down: i32, bounds: Rect) -> Option<Self> {
        let mut number = self.clone();
        number.line = self.line.moved(right, down);
        number.layouts.retain_mut(|layout| {
            layout.area = layout.area.moved(right, down);
            bounds.encloses(layout.area)
        });
        (!number.layouts.is_empty()).then_some(number)
    }

    /// Gives up the layouts that reach into `area`. Returns whether any is left.
    pub fn shrink_from(&mut self, area: Rect) -> bool {
        self.layouts.retain(|layout| !layout.area.overlaps(area));
        !self.layouts.is_empty()
    }

    /// Lays the tiles of the best layout for which there are enough `slots` over `grid`, and adds
    /// its glyphs to those that are `taken`.
    pub fn show(&self, grid: &mut Grid<Cell>, rom: Rom, slots: usize, taken: &mut BTreeSet<Glyph>) {
        let call = grid.get(self.line.x, self.line.y).map_or(0, |at| at.call);
        // Counting every digit keeps the layout the same while the number changes.
        let may_come = if self.has_space { '0'..=':' } else { '0'..='9' };
        for layout in &self.layouts {
            let digits = may_come.clone().filter_map(|c| layout.font.columns(c));
            let mut tiles: BTreeSet<Content> = digits.flatten().flatten().collect();
            tiles.extend(layout.tiles.items());
            for is_square in [false, true] {
                let shape = |tile| shape(tile, is_square, rom);
                let mut glyphs = taken.clone();
                glyphs.extend(tiles.iter().filter_map(|&tile| shape(tile).slot_glyph()));
                if glyphs.len() > slots {
                    continue;
                }
                *taken = glyphs;
                let cells = grid.rows_in(layout.area).flatten();
                for (cell, &tile) in cells.zip(layout.tiles.items()) {
                    (cell.tile, cell.call) = (Some(shape(tile)), call);
                }
                return;
            }
        }
    }
}

impl BigFont {
    /// The ways to set a number and its unit, widest first.
    fn settings(&self, number: &[char], unit: &[char]) -> Vec<Vec<Column>> {
        let bare_unit = &unit[unit.iter().take_while(|&&c| c == ' ').count()..];
        let spacings: &[bool] = if self.needs_gaps {
            &[true, false]
        } else {
            &[false]
        };
        let spaced = |text: Vec<char>| {
            let set = move |&is_wide: &bool| self.set(&text, is_wide);
            spacings.iter().filter_map(set)
        };
        let with_small_unit = |mut columns: Vec<Column>| {
            if self.needs_gaps || bare_unit != unit {
                columns.push(self.blank_column());
            }
            let row = match bare_unit {
                ['°', ..] => 0,
                _ => self.rows.len() - 1,
            };
            columns.extend(bare_unit.iter().map(|&character| {
                let mut column = self.blank_column();
                column[row] = Content::Text(character);
                column
            }));
            columns
        };
        let mut settings: Vec<_> = spaced([number, bare_unit].concat()).collect();
        if !bare_unit.is_empty() {
            settings.extend(spaced(number.to_vec()).map(with_small_unit));
        }
        settings
    }

    /// With `is_wide`, narrow characters such as the colon get gaps too.
    fn set(&self, text: &[char], is_wide: bool) -> Option<Vec<Column>> {
        let (mut columns, mut last_width) = (Vec::new(), None);
        for &character in text {
            let next = self.columns(character)?;
            let needs_gap = |last: usize| is_wide || last.min(next.len()) > 1;
            if self.needs_gaps && last_width.is_some_and(needs_gap) {
                columns.push(self.blank_column());
            }
            last_width = Some(next.len());
            columns.extend(next);
        }
        Some(columns)
    }

    fn columns(&self, character: char) -> Option<Vec<Column>> {
        let index = self.characters.chars().position(|c| c == character)?;
        let mut columns: Vec<Column> = Vec::new();
        for row in self.rows {
            let signs = row.split('|').nth(index)?;
            columns.resize(signs.chars().count(), Column::new());
            for (column, sign) in columns.iter_mut().zip(signs.chars()) {
                let tile = self.tiles.iter().find(|&&(name, _)| name == sign);
                column.push(tile.map_or(Content::Text(sign), |&(_, glyph)| Content::Bitmap(glyph)));
            }
        }
        Some(columns)
    }

    fn blank_column(&self) -> Column {
        vec![BLANK; self.rows.len()]
    }
}

/// Turns each big number plain of which a layer in `area` would hide a stroke.
pub fn make_way(grid: &mut Grid<Cell>, area: Rect) {
    let is_stroke = |cell: &&mut Cell| cell.tile.is_some_and(|tile| tile != Shape::Rom(b' '));
    let hidden = grid.rows_in(area).flatten().filter(is_stroke);
    let calls: BTreeSet<u32> = hidden.map(|cell| cell.call).collect();
    let cells = grid.rows_in(grid.bounds()).flatten();
    for cell in cells.filter(|cell| calls.contains(&cell.call)) {
        cell.tile = None;
    }
}

/// Divides text such as `-21.5 °C` into its number and the rest.
fn split_unit(text: &[char]) -> Option<(Vec<char>, &[char])> {
    let plain = text.iter().map(|&c| look_alike(c).unwrap_or(c));
    let mut number: Vec<char> = plain
        .take_while(|c| c.is_ascii_digit() || " :.,-+".contains(*c))
        .collect();
    let unit_length = text.len() - number.len();
    while number.pop_if(|last| *last == ' ').is_some() {}
    // Dashes stand for a value that is not known yet.
    let is_number = number.iter().any(char::is_ascii_digit) || number.starts_with(&['-', '-']);
    let unit = &text[number.len()..];
    (is_number && unit_length <= MAX_UNIT).then_some((number, unit))
}

/// Square corners need four slots fewer than round ones.
fn shape(tile: Content, is_square: bool, rom: Rom) -> Shape {
    match tile {
        Content::Bitmap(glyph) if is_square && CORNERS.contains(&glyph) => {
            Shape::of_pattern(FULL_BLOCK, rom)
        }
        Content::Bitmap(glyph) => Shape::of_pattern(glyph, rom),
        text => text.best(rom).shape,
    }
}
