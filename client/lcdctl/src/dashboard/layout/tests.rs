//! On a screen of any size, the standard pages show every value, and nothing collides.

use super::*;
use crate::dashboard::config::tests::parse;
use crate::dashboard::rect::Rect;
use crate::dashboard::widget::Widget;

fn screens() -> Vec<Screen> {
    let mut rng = fastrand::Rng::with_seed(14);
    let mut sizes = vec![(96, 16), (64, 32), (128, 32), (128, 64), (320, 240)];
    sizes.extend((0..300).map(|_| (rng.i32(30..=320), rng.i32(14..=240) >> rng.u8(..2))));
    sizes.retain(|&(_, height)| height >= 14);
    let turned: Vec<_> = sizes.iter().map(|&(w, h)| (h, w, false)).collect();
    let cells = [8, 16, 20, 24, 40].map(|columns| (1..=4).map(move |rows| (columns, rows, true)));
    let all = sizes.iter().map(|&(w, h)| (w, h, false));
    let all = all.chain(turned).chain(cells.into_iter().flatten());
    all.map(|(width, height, is_character)| Screen {
        area: Rect::new(0, 0, width, height),
        is_character,
        has_greys: false,
        emissive: rng.bool(),
    })
    .collect()
}

#[track_caller]
fn check_places(pages: &[Layout], screen: Screen) {
    for page in pages {
        for (index, (area, widget)) in page.widgets.iter().enumerate() {
            let is_inside = area.x.min(area.y) >= 0
                && area.x + area.width <= screen.area.width
                && area.y + area.height <= screen.area.height;
            assert!(is_inside, "{screen:?}: {area:?} {widget:?}");
            for (below, other) in &page.widgets[..index] {
                let collides = area.overlaps(*below) && !matches!(other, Widget::Band);
                assert!(!collides, "{screen:?}: {widget:?} on {other:?}");
            }
        }
    }
}

#[test]
fn the_standard_pages_show_every_value_in_a_place_of_its_own() {
    let config = parse("").unwrap();
    for screen in screens() {
        let pages = Ruler::settle_without_daemon(|ruler| pages(&config, screen, true, ruler));
        check_places(&pages, screen);
        let widgets = pages.iter().flat_map(|page| &page.widgets);
        let texts =
            widgets.filter(|(_, widget)| matches!(widget, Widget::Text(..) | Widget::Big(..)));
        let texts = format!("{:?}", Vec::from_iter(texts));
        for source in [
            "Hostname",
            "Ip",
            "Clock(\"%H",
            "Uptime",
            "Cpu",
            "Temperature",
            "Memory(Percent",
            "Disk(Percent",
        ] {
            assert!(
                texts.contains(&format!("Value({source}")),
                "{screen:?} lacks {source}"
            );
        }
    }
}

#[test]
fn each_standard_bar_has_both_ends_of_its_range() {
    let config = parse("").unwrap();
    for has_temperature in [true, false] {
        for gauge in items::Items::new(&config, has_temperature).gauges() {
            assert!(gauge.min.is_some() && gauge.max.is_some(), "{gauge:?}");
        }
    }
}

#[test]
fn no_row_of_a_long_page_is_lost() {
    let rows = r#"{ title = "row-a" }, "row-b", { big = "row-c" }, { qr = "row-d" },
        { bar = "cpu", label = "row-e" }, { graph = "load", label = "row-f" },
        { text = "row-g", height = 64 }, { bar = "disk" }, { text = "", right = "row-h" },
        { text = "row-i", size = 20 }, { qr = "", beside = ["row-j", { big = "row-k" }] },
        { graph = "cpu", span = "1h", label = "row-l {time}" }"#;
    let config = parse(&format!("[[page]]\nrows = [{rows}]")).unwrap();
    for screen in screens() {
        let pages = Ruler::settle_without_daemon(|ruler| pages(&config, screen, true, ruler));
        check_places(&pages, screen);
        let all = format!("{pages:?}");
        for letter in 'a'..='l' {
            assert!(
                all.contains(&format!("row-{letter}")),
                "{screen:?}: {letter}"
            );
        }
    }
}
