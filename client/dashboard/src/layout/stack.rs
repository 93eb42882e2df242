//! Places rows one below another, in one font.

use lcdd_picture::Rect;

use super::ruler::Ruler;
use super::{Caption, Sheet, Style, TargetScreen, Widget, columns, is_title};
use crate::page::font::Font;
use crate::page::{Content, Gauge, Line, Row};

/// Many OLEDs of 128x64 are yellow in this many rows at the top, and blue below.
const YELLOW_ROWS: i32 = 16;
/// The least that a bar beside its label is worth drawing in, in characters.
const SHORTEST_BAR: i32 = 3;
/// The pixels of a bar that stands below its label.
const THIN_BAR: i32 = 3;
/// The smallest QR code with its margin.
pub const QR_SIDE: i32 = 29;
/// From this height on, a page of columns has a title in larger letters.
const LARGE_TITLE_FROM: i32 = 112;
/// More than any screen's height.
const ENDLESS: i32 = 1 << 16;

#[derive(Clone, Copy)]
pub struct Stack<'a> {
    pub ruler: &'a Ruler,
    pub screen: TargetScreen,
    pub font: Font,
    pub area: Rect,
    /// Left free at each side of the rows.
    pub margin: i32,
    /// The height of the tiles' figures, once they are to grow no further.
    pub figure: Option<i32>,
    /// The least that a graph's curve gets, in lines.
    pub plot_lines: i32,
    /// The widths of the labels and values beside bars, which all bars share so that they line up.
    bar_widths: [i32; 2],
}

/// The height that a row needs, and what it can use of more.
#[derive(Clone, Copy)]
pub struct Need {
    pub least: i32,
    pub most: i32,
    /// Its share of the room that is left over.
    pub weight: i32,
}

impl Need {
    pub fn fixed(height: i32) -> Self {
        Self {
            least: height,
            most: height,
            weight: 0,
        }
    }

    pub fn growing(least: i32, weight: i32) -> Self {
        Self {
            least,
            most: ENDLESS,
            weight,
        }
    }
}

impl<'a> Stack<'a> {
    /// For the whole screen.
    pub fn new(rows: &[Row], screen: TargetScreen, ruler: &'a Ruler, font: Font) -> Self {
        let stack = Self {
            ruler,
            screen,
            font,
            area: screen.area,
            margin: 0,
            figure: None,
            plot_lines: 1,
            bar_widths: [0; 2],
        };
        Self {
            margin: screen.margin(),
            ..stack.within(screen.area, rows)
        }
    }

    /// The same font in a part of the screen that has its margins already.
    pub fn within(self, area: Rect, rows: &[Row]) -> Self {
        let [mut label, mut value] = [0; 2];
        for row in rows {
            if let Content::Bar(gauge) = &row.content
                && !gauge.label.is_empty()
            {
                let stack = self.with_font_of(row);
                label = label.max(stack.label_width(gauge));
                value = value.max(stack.digits(gauge.digits - 1) + stack.width_of("%"));
            }
        }
        Self {
            area,
            margin: 0,
            bar_widths: [label, value],
            ..self
        }
    }

    pub fn holds(self, rows: &[Row]) -> bool {
        self.least_height(rows) <= self.area.height
            && rows.iter().all(|row| self.is_wide_enough(row))
    }

    pub fn least_height(self, rows: &[Row]) -> i32 {
        self.needs(rows).iter().map(|need| need.least).sum()
    }

    pub fn sheet(mut self, rows: &[Row]) -> Sheet {
        let mut sheet = self.place_page(rows);
        self.figure = self.size_tiles(&mut sheet);
        // What the tiles cannot use goes to a graph or the like, if there is one.
        let is_greedy =
            |row: &&Row| !matches!(row.content, Content::Tile(_)) && self.need(row).weight > 0;
        if self.figure.is_some() && Row::leaves(rows).iter().any(is_greedy) {
            sheet = self.place_page(rows);
            self.size_tiles(&mut sheet);
        }
        sheet
    }

    fn place_page(self, rows: &[Row]) -> Sheet {
        let mut needs = self.needs(rows);
        let spare =
            |needs: &[Need]| self.area.height - needs.iter().map(|it| it.least).sum::<i32>();
        let has_title = rows.first().is_some_and(is_title);
        let may_be_two_coloured = (60..=64).contains(&self.area.height);
        // A title fills the yellow rows, if there is room for that.
        if has_title
            && may_be_two_coloured
            && (0..=spare(&needs)).contains(&(YELLOW_ROWS - needs[0].least))
        {
            needs[0] = Need::fixed(YELLOW_ROWS);
        }
        let growing = needs.iter().filter(|need| need.weight > 0).count() as i32;
        let gaps = rows.len() as i32 - i32::from(has_title);
        let gap = match growing {
            _ if self.screen.is_character => 0,
            0 => (spare(&needs) / gaps.max(1)).min(self.font.height() * 3 / 4),
            _ => (spare(&needs) / (gaps + 2 * growing)).min(self.font.height() * 2 / 5),
        };
        let (mut sheet, mut stack, gap) = (Sheet::default(), self, gap.max(0));
        let fills_yellow_rows =
            may_be_two_coloured && needs.first().is_some_and(|it| it.most == YELLOW_ROWS);
        if !has_title && !fills_yellow_rows {
            stack.area.cut_top(gap / 2);
        }
        stack.area.cut_bottom(gap / 2);
        stack.place(&mut sheet, rows, &needs, gap);
        sheet
    }

    pub fn place(self, sheet: &mut Sheet, rows: &[Row], needs: &[Need], gap: i32) {
        // Titles that follow one another share a band.
        let is_joined =
            |index: usize| is_title(&rows[index]) && rows.get(index + 1).is_some_and(is_title);
        let gaps = (1..rows.len())
            .filter(|index| !is_joined(index - 1))
            .count() as i32;
        let heights = share(needs, self.area.height - gap * gaps);
        let mut rest = self.area;
        for (index, (row, height)) in rows.iter().zip(heights).enumerate() {
            let area = rest.cut_top(height);
            if is_title(row)
                && !self.screen.is_character
                && !(self.screen.emissive && is_joined(index))
            {
                sheet.add(area, Widget::Band);
            }
            self.with_font_of(row).add(sheet, area, row);
            rest.cut_top(if is_joined(index) { 0 } else { gap });
        }
    }

    pub fn needs(self, rows: &[Row]) -> Vec<Need> {
        let mut needs = Vec::from_iter(rows.iter().map(|row| self.need(row)));
        if let [
            first @ Row {
                height: None,
                font: None,
                ..
            },
            ..,
        ] = rows
            && is_title(first)
            && self.area == self.screen.area
            && self.area.height >= LARGE_TITLE_FROM
            && columns::most_side_by_side(rows).is_some()
        {
            needs[0] = Need::fixed(needs[0].least + self.font.height() * 2 / 3);
        }
        needs
    }

    fn need(self, row: &Row) -> Need {
        let stack = match row.content {
            // Its font gives only the kind of its letters.
            Content::Big(_) if row.height.is_none() => self,
            _ => self.with_font_of(row),
        };
        let line = stack.font.height();
        let is_character = self.screen.is_character;
        match (&row.content, row.height) {
            (Content::Columns(columns), lines) => {
                let need = self.columns_need(columns);
                lines.map_or(need, |lines| Need::fixed(need.least.max(lines * line)))
            }
            (Content::Picture(_), _) if is_character => Need::fixed(0),
            (_, Some(lines)) => Need::fixed(lines * line),
            (Content::Title(_), _) if !is_character => {
                Need::fixed(line + 2 * stack.title_padding())
            }
            (Content::Text(_) | Content::Title(_), _) => Need::fixed(line),
            (Content::Tile(tile), _) => stack.tile_need(tile),
            (Content::Bar(gauge), _) => Need::fixed(match stack.bar_caption(gauge) {
                Caption::Above(lines) if !is_character => lines * line + THIN_BAR + 1,
                Caption::Above(_) => 2.min(self.area.height),
                Caption::Beside(_) => line,
            }),
            (Content::Graph(gauge), _) => {
                let scale = gauge.span.as_ref().map(|_| stack.font.for_scale().height());
                let wanted =
                    (stack.caption_lines(gauge) + self.plot_lines) * line + scale.unwrap_or(0);
                // On a character display, only if that leaves a line for something else.
                let is_brief = is_character && (scale.is_none() || wanted >= self.area.height);
                Need::growing(if is_brief { 1 } else { wanted }, 2)
            }
            _ if is_character => Need::growing(1, 2),
            (Content::Big(_) | Content::Picture(_), _) => Need::growing(line + line / 2, 2),
            (Content::Qr(_), _) => Need::growing(QR_SIDE, 2),
        }
    }

    fn add(self, sheet: &mut Sheet, whole: Rect, row: &Row) {
        let (area, font) = (whole.inset(self.margin, 0), self.font);
        let is_character = self.screen.is_character;
        let tallest = |room: i32| match row.font {
            _ if is_character => Font::Cell,
            Some(_) => font,
            None => Font::within(room),
        };
        let mut text = |area: Rect, line: &Line, font: Font, style| {
            sheet.add(area, Widget::Text(line.clone(), font, style));
        };
        match &row.content {
            Content::Title(line) if !is_character => {
                let font = tallest(area.height - 2 * self.title_padding());
                text(area.middle(font.height()), line, font, Style::Title);
            }
            Content::Text(line) | Content::Title(line) => text(area, line, font, Style::Plain),
            Content::Big(line) if line.keeps_font => {
                // Of larger letters, too few would be in view.
                let most = row.height.map_or(2 * font.height(), |_| area.height);
                let font = tallest(area.height.min(most));
                text(area.middle(font.height()), line, font, Style::Plain);
            }
            Content::Qr(code) if is_character => {
                text(area, &Line::new(code.clone(), ""), font, Style::Plain)
            }
            Content::Big(line) => sheet.add(area, Widget::Big(line.clone(), tallest(area.height))),
            Content::Tile(tile) => self.add_tile(sheet, area, tile),
            Content::Bar(gauge) => sheet.add(
                area,
                Widget::Bar(gauge.clone(), font, self.bar_caption(gauge)),
            ),
            Content::Graph(gauge) => {
                let caption = match is_character && area.height == 1 {
                    true => Caption::Beside([self.label_width(gauge), gauge.digits]),
                    false => Caption::Above(self.caption_lines(gauge)),
                };
                sheet.add(area, Widget::Graph(gauge.clone(), font, caption));
            }
            Content::Qr(code) => sheet.add(whole, Widget::Qr(code.clone())),
            Content::Picture(_) if is_character => {}
            Content::Picture(picture) => sheet.add(whole, Widget::Picture(picture.clone())),
            Content::Columns(columns) => self.add_columns(sheet, area, columns),
        }
    }

    pub fn with_font_of(self, row: &Row) -> Self {
        let font = row.font.filter(|_| !self.screen.is_character);
        let font = font.and_then(|font| self.ruler.complete(font));
        Self {
            font: font.unwrap_or(self.font),
            ..self
        }
    }

    /// A label that changes may be long, so it has a line of its own where there are pixels.
    fn bar_caption(self, gauge: &Gauge) -> Caption {
        let [label, value] = self.bar_widths;
        let has_room = self.width() - label - value - 2 * self.space() >= self.digits(SHORTEST_BAR);
        let may_stand_beside = self.screen.is_character || !gauge.label.has_values();
        match gauge.label.is_empty() || may_stand_beside && has_room {
            true => Caption::Beside(self.bar_widths),
            false => Caption::Above(self.caption_lines(gauge)),
        }
    }

    fn caption_lines(self, gauge: &Gauge) -> i32 {
        let is_narrow = self.label_width(gauge) + self.digits(gauge.digits) > self.width();
        match gauge.label.is_empty() {
            true => 0,
            false => 1 + i32::from(is_narrow && !self.screen.is_character),
        }
    }

    fn label_width(self, gauge: &Gauge) -> i32 {
        match gauge.label.has_values() {
            true => 0,
            false => self.width_of(&gauge.label.sketch()),
        }
    }

    pub fn width(self) -> i32 {
        self.area.width - 2 * self.margin
    }

    pub fn width_of(self, text: &str) -> i32 {
        self.ruler.width(self.font, text)
    }

    pub fn digits(self, count: i32) -> i32 {
        self.ruler.digits(self.font, count)
    }

    pub fn space(self) -> i32 {
        self.ruler.space(self.font)
    }

    fn title_padding(self) -> i32 {
        (self.font.height() / 8).max(1)
    }
}

/// Gives each row what it needs of `height`, and shares the rest by weight.
fn share(needs: &[Need], height: i32) -> Vec<i32> {
    let mut heights = Vec::from_iter(needs.iter().map(|need| need.least));
    let mut spare = (height - heights.iter().sum::<i32>()).max(0);
    let mut weights: i32 = needs.iter().map(|need| need.weight).sum();
    // Those that can use the least come first, so that what they leave goes to the others.
    let mut growing = Vec::from_iter((0..needs.len()).filter(|&index| needs[index].weight > 0));
    growing.sort_by_key(|&index| {
        (needs[index].most - needs[index].least).min(height) / needs[index].weight
    });
    for index in growing {
        let need = needs[index];
        let share = (spare * need.weight / weights).min(need.most - need.least);
        heights[index] += share;
        (spare, weights) = (spare - share, weights - need.weight);
    }
    heights
}
