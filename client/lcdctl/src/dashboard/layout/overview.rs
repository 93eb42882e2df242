//! The standard page of a graphic display that has room for everything at once.

use super::items::Items;
use crate::dashboard::font::Font;
use crate::dashboard::page::{Gauge, Line};
use crate::dashboard::rect::Rect;
use crate::dashboard::screen::Screen;
use crate::dashboard::widget::{Layout, Style, Widget};

/// What the page needs, across and down.
const LEAST: (i32, i32) = (96, 96);
/// From this size on, there is room for the finer figures.
const DETAILED: (i32, i32) = (230, 200);

/// The sizes of its parts.
struct Scale {
    small: Font,
    medium: Font,
    large: Font,
    gap: i32,
    is_detailed: bool,
}

pub fn fits(screen: Screen) -> bool {
    holds(screen.area, LEAST)
}

fn holds(area: Rect, (width, height): (i32, i32)) -> bool {
    area.width >= width && area.height >= height
}

impl Scale {
    fn of(area: Rect) -> Self {
        // The height of a screen of 4:3 with the same area, if it is wide enough for that.
        let size = (area.width * area.height * 3 / 4).isqrt();
        let size = size.min(area.width * 9 / 10).min(area.height * 11 / 10);
        Self {
            small: Font::within((size / 16).max(8 + 2 * i32::from(size >= 135))),
            medium: Font::within((size / 9).max(10 + 3 * i32::from(size >= 100))),
            large: Font::within(size / 6 + 2),
            gap: (area.height / 30).min(area.width / 24),
            is_detailed: holds(area, DETAILED),
        }
    }
}

/// A heading, the processor's graph, three tiles side by side, and a footer.
pub fn page(items: &Items, screen: Screen) -> Layout {
    let scale = Scale::of(screen.area);
    let Scale {
        small, medium, gap, ..
    } = scale;
    let (mut page, mut rest) = (Layout::default(), screen.area);

    let padding = (gap + 1) / 2;
    let band = rest.cut_top(medium.height() + small.height() + 2 * padding);
    page.add(band, Widget::Band);
    let mut lines = band.inset(screen.margin(), 0);
    lines.cut_top(padding - 1);
    let heading = lines.cut_top(medium.height());
    page.text(heading, items.heading(), medium, Style::Title);
    let address = lines.cut_top(small.height());
    page.text(
        address,
        items.line("{ip}").right_if_room(items.template("{date}")),
        small,
        Style::Title,
    );

    rest = rest.inset(screen.margin(), 0);
    rest.cut_top(gap);
    rest.cut_bottom(gap / 3);
    let traffic = items.template("↓ {download}  ↑ {upload}");
    let footer = items.line("Up {uptime}").right_if_room(traffic);
    page.text(rest.cut_bottom(small.height()), footer, small, Style::Muted);
    page.add(rest.cut_bottom(gap + 1).middle(1), Widget::Rule);
    rest.cut_bottom(gap / 2);

    let detail = i32::from(scale.is_detailed) * gap / 2;
    let height = small.height() + medium.height() + bar_height(&scale) + detail;
    let tiles = rest.cut_bottom(height).columns::<3>(2 * gap);
    let contents = [
        (&items.heat, ""),
        (&items.memory, " · {memory_total}"),
        (&items.disk, " · {disk_total}"),
    ];
    for (area, (gauge, total)) in tiles.into_iter().zip(contents) {
        let total = if scale.is_detailed { total } else { "" };
        let label = items.line(&(gauge.label.fixed().unwrap_or_default().to_uppercase() + total));
        tile(&mut page, area, label, gauge, &scale);
    }
    rest.cut_bottom(gap + gap / 2);
    processor(&mut page, rest, items, &scale);
    page
}

fn bar_height(scale: &Scale) -> i32 {
    (scale.medium.height() * 2 / 5).max(5)
}

fn tile(page: &mut Layout, mut area: Rect, label: Line, gauge: &Gauge, scale: &Scale) {
    let Scale { small, medium, .. } = *scale;
    page.text(area.cut_top(small.height()), label, small, Style::Muted);
    let value = Line::new(gauge.source.clone());
    page.text(area.cut_top(medium.height()), value, medium, Style::Plain);
    let bar = area.cut_bottom(bar_height(scale));
    page.add(bar, Widget::Bar(gauge.clone()));
}

/// The figure stands beside the graph, or above it on a tall screen.
fn processor(page: &mut Layout, mut area: Rect, items: &Items, scale: &Scale) {
    let Scale {
        small, large, gap, ..
    } = *scale;
    let is_tall = area.height > area.width / 2;
    let mut figure = match is_tall {
        true => area.cut_top(small.height() + large.height()),
        false => {
            let [first, second, _] = area.columns(2 * gap);
            area.cut_left(second.x - first.x)
        }
    };
    let label = Line::new(items.cpu.label.clone());
    page.text(figure.cut_top(small.height()), label, small, Style::Muted);
    let large = Font::within(large.height().min(figure.height));
    let value = Line::new(items.cpu.source.clone());
    page.text(figure.cut_top(large.height()), value, large, Style::Plain);
    if items.has_temperature && scale.is_detailed {
        let load = items.line("Load {load}");
        page.text(figure.cut_top(small.height()), load, small, Style::Muted);
    }
    page.add(area, Widget::Graph(items.cpu.clone()));
}
