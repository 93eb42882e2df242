//! The standard pages of a small graphic display: a few large figures, each with its icon.

use lcdd_client::Align;

use super::items::Items;
use crate::dashboard::font::Font;
use crate::dashboard::icon::{self, Icon};
use crate::dashboard::page::{Gauge, Line};
use crate::dashboard::rect::Rect;
use crate::dashboard::ruler::Ruler;
use crate::dashboard::screen::{Screen, YELLOW_ROWS};
use crate::dashboard::widget::{Layout, Style, Widget};

/// Texts as wide as most that a place must hold. A wider one gets a smaller font.
const FIGURE: &str = "48°C";
const FAHRENHEIT_FIGURE: &str = "118°F";
const ADDRESS: &str = "192.168.178.123";
const NAME: &str = "raspberrypi";

/// The least height with room for a heading above two rows of figures, and for a tall heading.
const HEADED_FROM: i32 = 40;
const TALL_FROM: i32 = 60;
/// From this width on, the figures and the clock stand side by side.
const DOUBLE_FROM: i32 = 230;

struct Tiles<'a> {
    items: &'a Items<'a>,
    screen: Screen,
    ruler: &'a Ruler,
    /// The widest of the usual figures.
    figure: &'static str,
}

pub fn pages(items: &Items, screen: Screen, ruler: &Ruler) -> Vec<Layout> {
    let figure = if items.config.fahrenheit {
        FAHRENHEIT_FIGURE
    } else {
        FIGURE
    };
    let tiles = Tiles {
        items,
        screen,
        ruler,
        figure,
    };
    let area = screen.area;
    let has_heading = area.height >= HEADED_FROM && ruler.width(Font::SMALL, ADDRESS) <= area.width;
    if !has_heading {
        let mut pages = tiles.addresses(area);
        pages.extend(tiles.figures(area));
        return pages;
    }
    if area.width >= DOUBLE_FROM {
        let mut right = area;
        let left = right.cut_left(area.width * 5 / 8);
        let footer = items.line("Up {uptime}").align(Align::Center);
        let pages = [
            tiles.headed(left, "{ip}", |body| tiles.figures(body)),
            tiles.headed(right, "{hostname}", |body| vec![tiles.clock(body, footer)]),
        ];
        let mut page = Layout::default();
        page.widgets
            .extend(pages.into_iter().flatten().flat_map(|half| half.widgets));
        return vec![page];
    }
    let mut pages = tiles.headed(area, "{ip}", |body| tiles.figures(body));
    let footer = items.with_uptime(items.line("{hostname}"));
    pages.extend(tiles.headed(area, "{ip}", |body| vec![tiles.clock(body, footer)]));
    pages
}

impl Tiles<'_> {
    /// Puts a heading above each of the pages that `body` makes in the room below it.
    fn headed(
        &self,
        mut area: Rect,
        text: &str,
        body: impl FnOnce(Rect) -> Vec<Layout>,
    ) -> Vec<Layout> {
        let height = if area.height >= TALL_FROM {
            YELLOW_ROWS
        } else {
            Font::NORMAL.height()
        };
        let band = area.cut_top(height);
        // On an emissive screen a heading needs no band.
        let style = if self.screen.emissive {
            Style::Plain
        } else {
            Style::Title
        };
        let mut pages = body(area);
        for page in &mut pages {
            if style == Style::Title {
                page.add(band, Widget::Band);
            }
            let line = self.items.line(text).align(Align::Center);
            page.text(band, line, Font::within(height), style);
        }
        pages
    }

    /// The four figures, on as few pages as hold them.
    fn figures(&self, area: Rect) -> Vec<Layout> {
        let items = self.items;
        let heat = if items.has_temperature {
            Icon::Thermometer
        } else {
            Icon::Dial
        };
        let icons = [Icon::Processor, heat, Icon::Memory, Icon::Disk];
        let figures = Vec::from_iter(icons.into_iter().zip(items.gauges()));

        let least = icon::SIDE + 2 + self.ruler.width(Font::NORMAL, FIGURE);
        let is_stacked = area.width < least;
        let lowest = icon::SIDE + if is_stacked { Font::NORMAL.height() } else { 0 };
        let columns = if area.width >= 2 * least { 2 } else { 1 };
        let mut counts = [4 / columns, 2].into_iter();
        let rows = counts
            .find(|rows| area.height >= rows * lowest)
            .unwrap_or(1);
        let (width, height) = (area.width / columns, area.height / rows);

        let page = |figures: &[(Icon, Gauge)]| {
            let mut page = Layout::default();
            for ((icon, gauge), index) in figures.iter().zip(0..) {
                let (x, y) = (index % columns * width, index / columns * height);
                let tile = Rect::new(area.x + x, area.y + y, width, height);
                self.tile(
                    &mut page,
                    tile,
                    *icon,
                    Line::new(gauge.source.clone()),
                    is_stacked,
                );
            }
            page
        };
        figures
            .chunks((columns * rows) as usize)
            .map(page)
            .collect()
    }

    fn tile(&self, page: &mut Layout, mut area: Rect, icon: Icon, line: Line, is_stacked: bool) {
        let side = icon::SIDE;
        if is_stacked {
            let font = self.largest(self.figure, area.width, area.height - side);
            area = area.middle(side + font.height());
            let place = area.cut_top(side);
            page.add(place.inset((place.width - side) / 2, 0), Widget::Icon(icon));
            return page.text(area, line.align(Align::Center), font, Style::Plain);
        }
        let gap = (area.width / 20).clamp(2, 4);
        let font = self.largest(self.figure, area.width - side - gap, area.height);
        area.cut_left((area.width - side - gap - self.ruler.width(font, self.figure)) / 2);
        page.add(area.cut_left(side).middle(side), Widget::Icon(icon));
        area.cut_left(gap);
        page.text(area.middle(font.height()), line, font, Style::Plain);
    }

    fn clock(&self, mut area: Rect, footer: Line) -> Layout {
        let mut page = Layout::default();
        let font = if area.width >= 120 || footer.right.is_empty() {
            Font::NORMAL
        } else {
            Font::SMALL
        };
        let below = area
            .cut_bottom(font.height())
            .inset(self.screen.margin(), 0);
        page.text(below, footer, font, Style::Plain);
        let time = self.items.line("{time}").align(Align::Center);
        page.add(
            area.inset(2, 0),
            Widget::Big(time, Font::within(area.height)),
        );
        page
    }

    /// With no room for a heading, the address, the host name and the times have pages of their own.
    fn addresses(&self, area: Rect) -> Vec<Layout> {
        let items = self.items;
        let centred = |text| items.line(text).align(Align::Center);
        let (mut page, mut rest) = (Layout::default(), area);
        if area.height >= 28 && area.width >= 120 {
            let mut below = rest.cut_bottom(2 * Font::SMALL.height());
            page.text(
                rest,
                centred("{ip}"),
                Font::within(rest.height),
                Style::Plain,
            );
            let mut left = below.cut_left(area.width * 5 / 8);
            for text in ["{hostname}", "Up {uptime}"] {
                let line = left.cut_top(Font::SMALL.height());
                page.text(line, items.line(text), Font::SMALL, Style::Plain);
            }
            let time = items.line("{time}").align(Align::Right);
            page.add(below, Widget::Big(time, Font::within(below.height)));
            return vec![page];
        }
        if area.height < 2 * Font::SMALL.height() {
            let font = self.largest(ADDRESS, area.width, area.height);
            let lines = [
                centred("{ip}"),
                centred("{hostname}"),
                items.with_uptime(items.line("{time}")),
            ];
            let alone = |line| {
                let mut page = Layout::default();
                page.text(area.middle(font.height()), line, font, Style::Plain);
                page
            };
            return lines.map(alone).into();
        }
        let font = self.largest(NAME, area.width, (area.height / 3).clamp(8, 10));
        let mut rest = rest.middle(area.height.min(area.width * 2));
        page.text(
            rest.cut_top(font.height().min(area.height / 2)),
            centred("{hostname}"),
            font,
            Style::Plain,
        );
        // A line breaks only after a dot, so it holds a whole number of the four parts.
        let mut parts = [(1, ADDRESS), (2, "192.168."), (4, "192.")].into_iter();
        let fits = |&(_, text): &(i32, &str)| self.ruler.width(Font::SMALL, text) <= area.width;
        let (lines, widest) = parts.find(fits).unwrap_or((4, "192."));
        let font = self.largest(widest, area.width, rest.height / lines);
        page.text(
            rest.middle(lines * font.height()),
            centred("{ip}"),
            font,
            Style::Plain,
        );

        let uptime = centred("Up {uptime}");
        if area.height >= 28 {
            return vec![page, self.clock(area.middle(area.width), uptime)];
        }
        let mut clock = Layout::default();
        let [left, right] = area.columns(0);
        clock.add(
            left,
            Widget::Big(centred("{time}"), Font::within(area.height)),
        );
        let font = Font::within(area.height.min(8));
        clock.text(right.middle(font.height()), uptime, font, Style::Plain);
        vec![page, clock]
    }

    /// The largest font in which `text` has that room.
    fn largest(&self, text: &str, width: i32, height: i32) -> Font {
        let mut fonts = Font::within(height).and_smaller();
        fonts
            .find(|&font| self.ruler.width(font, text) <= width)
            .unwrap_or(Font::within(height.min(8)))
    }
}
