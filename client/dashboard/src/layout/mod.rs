//! Decides where everything goes, from the size of the screen. No value has a say in that.

mod columns;
pub mod ruler;
mod stack;
#[cfg(test)]
mod tests;
mod tiles;

use lcdd_images::surface::Surface;
use lcdd_picture::Rect;

use crate::page::font::Font;
use crate::page::template::Template;
use crate::page::{Content, Gauge, Line, Picture, Row, Tile};
use crate::values::Values;
use ruler::Ruler;
use stack::Stack;

/// The screen that pages are laid out for: its size, and the traits that change a page's look.
#[derive(Debug, Clone, Copy)]
pub struct TargetScreen {
    /// What may be drawn on, in pixels or cells.
    pub area: Rect,
    pub is_character: bool,
    pub has_greys: bool,
    pub emissive: bool,
    /// The picture moves a little from time to time.
    pub is_shifting: bool,
}

/// One screenful of a page: things to draw, each with its place, lowest first.
#[derive(Debug, Default)]
pub struct Sheet(pub Vec<(Rect, Widget)>);

#[derive(Debug)]
pub enum Widget {
    /// In this font, or a smaller one if it is long.
    Text(Line, Font, Style),
    /// As large as fits, in this kind of font.
    Big(Line, Font),
    /// What lies behind a title.
    Band,
    Border,
    Tile(Tile, TileForm),
    Bar(Gauge, Font, Caption),
    Graph(Gauge, Font, Caption),
    Picture(Picture),
    Qr(Template),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    /// Lighter, where there are greys.
    Muted,
    /// On a band.
    Title,
}

#[derive(Debug, Clone, Copy)]
pub struct TileForm {
    pub label: Font,
    pub figure: Font,
    pub place: LabelPlace,
    /// The width of the widest figure on the sheet, so that icons line up.
    pub room: i32,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LabelPlace {
    Beside,
    Above,
    /// With the unit in the same line, which leaves the whole width to the number.
    AboveWithUnit,
}

/// Where a bar or a graph has its label and its value.
#[derive(Debug, Clone, Copy)]
pub enum Caption {
    /// In so many lines.
    Above(i32),
    /// At its two ends, in these widths.
    Beside([i32; 2]),
}

impl TargetScreen {
    /// Leaves the room that `shift_every` needs.
    pub fn of(surface: &Surface) -> Self {
        let display = &surface.display;
        let [width, height] = surface.size.map(|side| side - display.shift_margin);
        Self {
            area: Rect::new(0, 0, width, height),
            is_character: surface.is_character(),
            has_greys: display.levels > 2,
            emissive: display.emissive,
            is_shifting: display.shift_margin > 0,
        }
    }

    /// The space to leave at the left and right edges.
    fn margin(self) -> i32 {
        match self.area.width {
            // Around the lit pixels of an emissive screen, all is margin.
            _ if self.is_character || self.emissive => 0,
            width @ 96.. => (width - 60) / 26,
            width => i32::from(width >= 72),
        }
    }

    /// The font that rows start from. Columns and tiles are for showing much at once.
    fn usual_font(self, rows: &[Row]) -> Font {
        let Rect { width, height, .. } = self.area;
        let size = match columns::most_side_by_side(rows) {
            None => (width / 12).min(height / 8).max(Font::NORMAL.height()),
            Some(columns) => {
                // The height of a screen of 4:3 with the same area.
                let size = (width * height * 3 / 4).isqrt();
                let size = (size / 16).max(Font::NORMAL.height());
                size.min(width / (5 * columns)).max(Font::SMALL.height())
            }
        };
        match self.is_character {
            true => Font::Cell,
            false if width < 24 || height < Font::SMALL.height() * 2 && width > 64 => Font::TINY,
            false if width < 90 => Font::SMALL,
            false => Font::within(size),
        }
    }
}

/// One sheet if the rows fit in some font, and otherwise several.
pub fn sheets(rows: &[Row], screen: TargetScreen, ruler: &Ruler) -> Vec<Sheet> {
    let usual = screen.usual_font(rows);
    let stack = |rows: &[Row], font| Stack::new(rows, screen, ruler, font);
    let arrangements = [columns::code_at_the_side(rows, screen), Some(rows.to_vec())];
    for rows in arrangements.iter().flatten() {
        let mut stacks = usual.and_smaller().map(|font| stack(rows, font));
        if let Some(stack) = stacks.find(|stack| stack.holds(rows)) {
            return Vec::from_iter((!rows.is_empty()).then(|| stack.sheet(rows)));
        }
    }
    let smallest = usual.and_smaller().last().unwrap_or(usual);
    let rows = stack(rows, smallest).unfolded(rows);
    let mut stack = stack(&rows, smallest);
    // With further sheets anyway, there is no need to squeeze a graph.
    stack.plot_lines += i32::from(!screen.is_character);
    let (mut sheets, mut rest) = (Vec::new(), &rows[..]);
    while !rest.is_empty() {
        let fitting = (1..=rest.len()).take_while(|&count| stack.holds(&rest[..count]));
        let mut count = fitting.last().unwrap_or(1);
        // One row alone would look lost on the last sheet.
        let is_widow = !screen.is_character && count > 2 && count + 1 == rest.len();
        if is_widow && stack.holds(&rest[count - 1..]) {
            count -= 1;
        }
        let (these, after) = rest.split_at(count);
        sheets.push(stack.sheet(these));
        rest = after;
    }
    sheets
}

impl Sheet {
    fn add(&mut self, area: Rect, widget: Widget) {
        if !area.is_empty() {
            self.0.push((area, widget));
        }
    }

    /// Whether it has nothing to show but values, and those are empty. Without any value, a blank
    /// page is what its author wants.
    pub fn is_blank(&self, values: &Values) -> bool {
        let mut texts = Vec::new();
        for (_, widget) in &self.0 {
            match widget {
                Widget::Text(line, ..) | Widget::Big(line, _) => {
                    texts.extend([line.text.clone(), line.right.clone()])
                }
                Widget::Bar(Gauge { label, source, .. }, ..)
                | Widget::Tile(Tile { label, source, .. }, _) => {
                    texts.extend([label.clone(), source.clone().into()])
                }
                Widget::Qr(text) => texts.push(text.clone()),
                Widget::Band | Widget::Border => {}
                Widget::Graph(..) | Widget::Picture(_) => return false,
            }
        }
        (self.0.is_empty() || texts.iter().any(Template::has_values))
            && (texts.iter()).all(|text| text.fill(values)[0].trim().is_empty())
    }
}

fn is_title(row: &Row) -> bool {
    matches!(row.content, Content::Title(_))
}
