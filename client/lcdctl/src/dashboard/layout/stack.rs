//! Places rows one below another, in one font.

use lcdd_client::Align;

use crate::dashboard::font::Font;
use crate::dashboard::page::{Content, Gauge, Line, Row};
use crate::dashboard::rect::Rect;
use crate::dashboard::ruler::Ruler;
use crate::dashboard::screen::{Screen, YELLOW_ROWS};
use crate::dashboard::template::Part;
use crate::dashboard::widget::{Layout, Style, Widget};

/// The least that a bar beside its label is worth drawing in, in characters.
const SHORTEST_BAR: i32 = 3;
/// The pixels of a bar that stands below its label.
const THIN_BAR: i32 = 3;
/// The smallest QR code with its margin.
const QR_SIDE: i32 = 29;

#[derive(Clone, Copy)]
pub struct Stack<'a> {
    ruler: &'a Ruler,
    screen: Screen,
    font: Font,
    /// Left free at each side of the rows.
    margin: i32,
    /// The widths of the labels and values beside bars, which all bars share so that they line up.
    label: i32,
    value: i32,
}

impl<'a> Stack<'a> {
    /// In the largest font that keeps the rows on one page, or else the smallest.
    pub fn largest(rows: &[Row], screen: Screen, ruler: &'a Ruler) -> Self {
        let Rect { width, height, .. } = screen.area;
        let usual = match screen.is_character {
            true => Font::Cell,
            false if width < 24 || height < Font::SMALL.height() * 2 && width > 64 => Font::TINY,
            false if width < 90 => Font::SMALL,
            false => Font::within((width / 12).min(height / 8).max(Font::NORMAL.height())),
        };
        let mut stack = Self::new(rows, screen, ruler, usual);
        for font in usual.and_smaller().skip(1) {
            if stack.holds(rows) {
                break;
            }
            stack = Self::new(rows, screen, ruler, font);
        }
        stack
    }

    fn new(rows: &[Row], screen: Screen, ruler: &'a Ruler, font: Font) -> Self {
        let mut stack = Self {
            ruler,
            screen,
            font,
            margin: screen.margin(),
            label: 0,
            value: 0,
        };
        for row in rows {
            if let Content::Bar(gauge) = &row.content
                && !gauge.label.is_empty()
            {
                let font = stack.with_font_of(row).font;
                let label = gauge.label.fixed().unwrap_or_default();
                stack.label = stack.label.max(ruler.width(font, &label));
                stack.value = stack
                    .value
                    .max(ruler.digits(font, gauge.digits - 1) + ruler.width(font, "%"));
            }
        }
        stack
    }

    pub fn holds(self, rows: &[Row]) -> bool {
        self.total_height(rows) <= self.screen.area.height
    }

    pub fn place(self, rows: &[Row]) -> Layout {
        let (mut page, mut rest) = (Layout::default(), self.screen.area);
        let mut spare = (rest.height - self.total_height(rows)).max(0);
        let mut growing = rows.iter().filter(|row| self.grows(row)).count() as i32;
        let title = rows
            .first()
            .filter(|row| matches!(row.content, Content::Title(_)));
        // A title fills the yellow rows, if there is room for that.
        let mut title_growth = title.map_or(0, |title| YELLOW_ROWS - self.height(title));
        if !self.screen.may_be_two_coloured() || !(0..=spare).contains(&title_growth) {
            title_growth = 0;
        }
        spare -= title_growth;
        let gaps = rows.len() as i32 - i32::from(title.is_some());
        let gap = match growing {
            _ if self.screen.is_character => 0,
            0 => (spare / gaps.max(1)).min(self.font.height() * 3 / 4),
            _ => (spare / (gaps + 2 * growing)).min(self.font.height() / 4),
        };
        spare -= gap * gaps;
        let fills_yellow_rows = self.screen.may_be_two_coloured()
            && rows.first().map(|row| self.height(row)) == Some(YELLOW_ROWS);
        if title.is_none() && !fills_yellow_rows {
            rest.cut_top(gap / 2);
        }
        for row in rows {
            let mut height = self.height(row) + std::mem::take(&mut title_growth);
            if self.grows(row) {
                let share = spare / growing;
                (height, spare, growing) = (height + share, spare - share, growing - 1);
            }
            let mut area = rest.cut_top(height);
            if !row.beside.is_empty() {
                self.add_beside(&mut page, &mut area, row);
            }
            self.with_font_of(row).add(&mut page, area, row);
            rest.cut_top(gap);
        }
        page
    }

    fn with_font_of(self, row: &Row) -> Self {
        let own = row.font.filter(|_| !self.screen.is_character);
        let font = own.and_then(|font| self.ruler.complete(font));
        Self {
            font: font.unwrap_or(self.font),
            ..self
        }
    }

    fn total_height(self, rows: &[Row]) -> i32 {
        rows.iter().map(|row| self.height(row)).sum()
    }

    /// The least that a row needs.
    fn height(self, row: &Row) -> i32 {
        let own = match row.content {
            // Its font gives only the kind of its letters.
            Content::Big(_) if row.height.is_none() => self.own_height(row),
            _ => self.with_font_of(row).own_height(row),
        };
        if row.beside.is_empty() {
            return own;
        }
        let mut area = self.screen.area;
        area.cut_left(self.widest_picture());
        own.max(self.within(area, &row.beside).total_height(&row.beside))
    }

    fn own_height(self, row: &Row) -> i32 {
        let line = self.font.height();
        if let Some(lines) = row.height {
            return lines * line;
        }
        match &row.content {
            Content::Picture(_) if self.screen.is_character => 0,
            // The caption, the graph and its range, if that leaves a line for something else.
            Content::Graph(gauge) if self.screen.is_character => {
                let wanted = self.caption_lines(gauge) + 2;
                if gauge.span.is_some() && wanted < self.screen.area.height {
                    wanted
                } else {
                    1
                }
            }
            _ if self.screen.is_character => 1,
            Content::Text(_) => line,
            Content::Title(_) => line + 2 * self.title_padding(),
            Content::Bar(gauge) if self.is_bar_inline(gauge) => line,
            Content::Bar(gauge) => self.caption_lines(gauge) * line + THIN_BAR + 1,
            Content::Graph(gauge) => {
                let range = gauge
                    .span
                    .as_ref()
                    .map_or(0, |_| self.range_font().height());
                (self.caption_lines(gauge) + 1) * line + range
            }
            Content::Big(_) | Content::Picture(_) => line + line / 2,
            Content::Qr(_) => QR_SIDE,
        }
    }

    /// Whether a row takes a share of the room that is left over.
    fn grows(self, row: &Row) -> bool {
        let can_grow = match row.content {
            Content::Text(_) | Content::Title(_) | Content::Bar(_) => false,
            Content::Picture(_) => !self.screen.is_character,
            _ => true,
        };
        can_grow && row.height.is_none()
    }

    /// The same font in a part of the screen that has its margins already.
    fn within(self, area: Rect, rows: &[Row]) -> Self {
        let screen = Screen {
            area,
            ..self.screen
        };
        Self {
            margin: 0,
            ..Self::new(rows, screen, self.ruler, self.font)
        }
    }

    fn widest_picture(self) -> i32 {
        self.screen.area.width * 2 / 5
    }

    /// Places the rows beside a picture, and leaves the picture's own room in `area`.
    fn add_beside(self, page: &mut Layout, area: &mut Rect, row: &Row) {
        let mut right = area.inset(self.margin, 0);
        let side = right
            .height
            .min(self.widest_picture() - 2 * (self.space() + self.margin));
        *area = right.cut_left(side.max(QR_SIDE.min(right.height).min(right.width / 2)));
        right.cut_left(2 * self.space());
        let mut stack = self.within(right, &row.beside);
        if !row.beside.iter().any(|row| stack.grows(row)) {
            let gaps = row.beside.len() as i32 * self.font.height() / 4;
            stack.screen.area = right.middle(stack.total_height(&row.beside) + gaps);
        }
        page.widgets.extend(stack.place(&row.beside).widgets);
    }

    fn add(self, page: &mut Layout, whole: Rect, row: &Row) {
        let (area, font) = (whole.inset(self.margin, 0), self.font);
        let is_character = self.screen.is_character;
        let tallest = |room: i32| match row.font {
            _ if is_character => Font::Cell,
            Some(_) => font,
            None => Font::within(room),
        };
        match &row.content {
            Content::Title(line) if !is_character => {
                page.add(whole, Widget::Band);
                let font = tallest(area.height - 2 * self.title_padding());
                page.text(area.middle(font.height()), line.clone(), font, Style::Title);
            }
            Content::Text(line) | Content::Title(line) => {
                page.text(area, line.clone(), font, Style::Plain)
            }
            Content::Big(line) if line.keeps_font => {
                // Of larger letters, too few would be in view.
                let most = row.height.map_or(2 * font.height(), |_| area.height);
                let font = tallest(area.height.min(most));
                page.text(area.middle(font.height()), line.clone(), font, Style::Plain)
            }
            Content::Big(line) => page.add(area, Widget::Big(line.clone(), tallest(area.height))),
            Content::Bar(gauge) => self.add_bar(page, area, gauge),
            Content::Graph(gauge) => self.add_graph(page, area, gauge),
            Content::Qr(text) if is_character => {
                page.text(area, Line::new(text.clone()), font, Style::Plain)
            }
            Content::Qr(text) => page.add(whole, Widget::Qr(text.clone())),
            Content::Picture(_) if is_character => {}
            Content::Picture(picture) => page.add(whole, Widget::Picture(picture.clone())),
        }
    }

    fn add_bar(self, page: &mut Layout, mut area: Rect, gauge: &Gauge) {
        let bar = Widget::Bar(gauge.clone());
        if self.is_bar_inline(gauge) {
            return self.add_inline(page, area, gauge, [self.label, self.value], bar);
        }
        self.add_caption(page, &mut area, gauge);
        area.cut_bottom(i32::from(!self.screen.is_character));
        page.add(area, bar);
    }

    fn add_graph(self, page: &mut Layout, mut area: Rect, gauge: &Gauge) {
        let graph = Widget::Graph(gauge.clone());
        if self.screen.is_character && area.height == 1 {
            let label = self
                .ruler
                .width(self.font, &gauge.label.fixed().unwrap_or_default());
            return match gauge.span.clone().filter(|_| gauge.label.is_empty()) {
                Some(span) => page.add(
                    area,
                    Widget::Labelled(Part::BriefRange(span).into(), graph.into()),
                ),
                None => self.add_inline(page, area, gauge, [label, gauge.digits], graph),
            };
        }
        self.add_caption(page, &mut area, gauge);
        area.cut_top(self.font.height() / 8);
        let font = self.range_font();
        match &gauge.span {
            Some(span) if area.height > font.height() => {
                let range = Line::new(span.label().as_str()).right(Part::Range(span.clone()));
                let range = range.short_right(Part::BriefRange(span.clone()));
                page.text(area.cut_bottom(font.height()), range, font, Style::Muted);
                area.cut_bottom(i32::from(!self.screen.is_character));
                page.add(area, graph);
            }
            Some(span) if self.screen.is_character => {
                page.add(
                    area,
                    Widget::Labelled(Part::BriefRange(span.clone()).into(), graph.into()),
                );
            }
            _ => page.add(area, graph),
        }
    }

    /// A chart between its label and its value, which take these `widths`.
    fn add_inline(
        self,
        page: &mut Layout,
        mut area: Rect,
        gauge: &Gauge,
        widths: [i32; 2],
        chart: Widget,
    ) {
        let (font, line) = (self.font, self.font.height());
        if !gauge.label.is_empty() {
            let figure = Line::new(gauge.source.clone()).align(Align::Right);
            page.text(
                area.cut_right(widths[1]).middle(line),
                figure,
                font,
                Style::Plain,
            );
            area.cut_right(self.space());
            if gauge.label.fixed().is_none() {
                return page.add(area, Widget::Labelled(gauge.label.clone(), chart.into()));
            }
            let label = Line::new(gauge.label.clone());
            page.text(
                area.cut_left(widths[0]).middle(line),
                label,
                font,
                Style::Plain,
            );
            area.cut_left(self.space());
        }
        area = area.inset(0, line / 5);
        area.cut_bottom(i32::from(font == Font::SMALL));
        page.add(area, chart);
    }

    /// Cuts the label and the value off the top of `area`.
    fn add_caption(self, page: &mut Layout, area: &mut Rect, gauge: &Gauge) {
        let lines = match self.caption_lines(gauge) {
            0 => vec![],
            1 => vec![gauge.caption()],
            _ => vec![
                Line::new(gauge.label.clone()),
                Line::new(gauge.source.clone()),
            ],
        };
        for line in lines {
            let area = area.cut_top(self.font.height());
            page.text(area, line, self.font, Style::Plain);
        }
    }

    fn caption_lines(self, gauge: &Gauge) -> i32 {
        let label = self
            .ruler
            .width(self.font, &gauge.label.fixed().unwrap_or_default());
        let needed = label + self.ruler.digits(self.font, gauge.digits);
        match needed <= self.width() || self.screen.is_character {
            _ if gauge.label.is_empty() => 0,
            true => 1,
            false => 2,
        }
    }

    /// A label that changes may be long, so it has a line of its own where there are pixels.
    fn is_bar_inline(self, gauge: &Gauge) -> bool {
        let bar = self.width() - self.label - self.value - 2 * self.space();
        let may_stand_beside = self.screen.is_character || gauge.label.fixed().is_some();
        gauge.label.is_empty()
            || may_stand_beside && bar >= self.ruler.digits(self.font, SHORTEST_BAR)
    }

    fn range_font(self) -> Font {
        match self.font.height() {
            ..=8 => self.font,
            height => Font::within((height * 3 / 4).max(8)),
        }
    }

    fn width(self) -> i32 {
        self.screen.area.width - 2 * self.margin
    }

    /// Between a bar and the text beside it.
    fn space(self) -> i32 {
        (self.ruler.digits(self.font, 1) / 2).max(1)
    }

    fn title_padding(self) -> i32 {
        (self.font.height() / 8).max(1)
    }
}
