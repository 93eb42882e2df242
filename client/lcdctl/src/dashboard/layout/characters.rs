//! The standard pages of a character display. With two lines or more, the address stays in its place.

use super::items::Items;
use crate::dashboard::font::Font;
use crate::dashboard::page::{Gauge, Line};
use crate::dashboard::rect::Rect;
use crate::dashboard::screen::Screen;
use crate::dashboard::template::Template;
use crate::dashboard::widget::{Layout, Style};

/// The characters of the longest IPv4 address.
const ADDRESS: i32 = 15;
/// From this width on, a line holds the host name and the time.
const WIDE: i32 = 20;
/// The characters of `CPU 100%` and of `Temp 118°F`.
const FIGURES: [i32; 2] = [8, 10];

/// What stands on one line: a text, or two figures side by side.
#[derive(Clone)]
enum Row {
    Text(Line),
    Figures([Line; 2]),
}

pub fn pages(items: &Items, screen: Screen) -> Vec<Layout> {
    let area = screen.area;
    if area.width < ADDRESS {
        return narrow(items, area);
    }
    let [cpu, heat, memory, disk] = figures(items);
    let [first, second] = [[cpu, heat], [memory, disk]].map(Row::Figures);
    let [heading, address_and_uptime] =
        [items.heading(), items.address_and_uptime()].map(Row::Text);
    // A 40x2 shows the page of a 20x4 in two halves.
    if area.width >= 2 * WIDE && area.height == 2 {
        let [left, right] = area.columns(2);
        let mut page = stacked(left, [heading, address_and_uptime]);
        page.widgets.extend(stacked(right, [first, second]).widgets);
        return vec![page];
    }
    let (is_wide, address) = (area.width >= WIDE, Row::Text(items.line("{ip}")));
    let (name, times) = match is_wide {
        true => (
            heading,
            items
                .line("Up {uptime}")
                .right_if_room(items.template("{date}")),
        ),
        false => (
            Row::Text(items.line("{hostname}")),
            items.with_uptime(items.line("{time}")),
        ),
    };
    let times = Row::Text(times);
    let pages = match area.height {
        4.. if is_wide => vec![vec![name, address_and_uptime, first, second]],
        4.. => Vec::from(
            [name, times].map(|top| vec![top, address.clone(), first.clone(), second.clone()]),
        ),
        3 => vec![
            vec![name, address.clone(), times],
            vec![address, first, second],
        ],
        2 => Vec::from([name, first, second, times].map(|top| vec![top, address.clone()])),
        _ => Vec::from([address, name, first, second, times].map(|row| vec![row])),
    };
    pages.into_iter().map(|rows| stacked(area, rows)).collect()
}

/// Each label, or a short one where that has no room, with its value at the right.
fn figures(items: &Items) -> [Line; 4] {
    let heat = if items.has_temperature { "🌡" } else { "Ld" };
    let figure = |gauge: &Gauge, short: Option<&str>| Line {
        short_text: short.map(Into::into),
        ..gauge.caption()
    };
    [
        figure(&items.cpu, None),
        figure(&items.heat, Some(heat)),
        figure(&items.memory, None),
        figure(&items.disk, Some("💾")),
    ]
}

/// For 8 columns. The address takes two lines.
fn narrow(items: &Items, area: Rect) -> Vec<Layout> {
    let lines = |texts: [&str; 2]| texts.map(|text| items.line(text));
    let lines = [
        &lines(["{hostname}", "{time}"])[..],
        &figures(items),
        &lines(["Uptime", "{uptime}"]),
    ]
    .concat();
    let mut address = Layout::default();
    address.text(area, items.line("{ip}"), Font::Cell, Style::Plain);
    let pages = lines.chunks(area.height.max(1) as usize);
    let pages = pages.map(|lines| stacked(area, lines.iter().cloned().map(Row::Text)));
    [address].into_iter().chain(pages).collect()
}

fn stacked(mut area: Rect, rows: impl IntoIterator<Item = Row>) -> Layout {
    let mut page = Layout::default();
    let mut put = |area, line| page.text(area, line, Font::Cell, Style::Plain);
    for row in rows {
        let mut line = area.cut_top(1);
        match row {
            Row::Text(text) => put(line, text),
            // In columns, so that no label moves as the values change.
            Row::Figures([left, right]) if line.width > FIGURES[0] + FIGURES[1] => {
                put(line.cut_left(FIGURES[0]), left);
                put(line.cut_right(FIGURES[1]), right);
            }
            Row::Figures([left, right]) => put(line, side_by_side(left, right)),
        }
    }
    page
}

/// Two figures as one line, which is only as wide as their values need.
fn side_by_side(left: Line, right: Line) -> Line {
    let joined = |label: Template, value: &Template| label.and(" ".into()).and(value.clone());
    let line = Line::new(joined(left.text, &left.right)).right(joined(right.text, &right.right));
    let short = right.short_text.map(|label| joined(label, &right.right));
    Line {
        short_rights: Vec::from_iter(short),
        ..line
    }
}
