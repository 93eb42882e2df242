//! Widgets on the emulated screens.

use std::collections::BTreeSet;
use std::ops::Range;

use super::bridge::{Bridge, Connection, wait_for_rows};
use crate::harness::*;

pub fn start(module: &str, arguments: &[&str]) -> (Daemon, Object, Bridge) {
    let daemon = Daemon::with_config(&format!("[[display]]\nname = 'lcd'\nmodule = '{module}'"));
    let (display, bridge) = (daemon.display("lcd"), Bridge::start(&daemon.bus, arguments));
    (daemon, display, bridge)
}

/// The driven pixels of an area, counted from its corner.
pub fn ink(screen: &Picture, across: Range<i32>, down: Range<i32>) -> BTreeSet<(i32, i32)> {
    let pixels = down
        .clone()
        .flat_map(|y| across.clone().map(move |x| (x, y)));
    pixels
        .filter(|(x, y)| screen.pixels[(y * screen.width + x) as usize] > 0)
        .map(|(x, y)| (x - across.start, y - down.start))
        .collect()
}

pub fn rectangle(across: Range<i32>, down: Range<i32>) -> BTreeSet<(i32, i32)> {
    down.flat_map(|y| across.clone().map(move |x| (x, y)))
        .collect()
}

/// The screen once it differs from what it was before the `commands`.
pub fn after(display: &Object, client: &mut Connection, commands: &str) -> Picture {
    let screen = || {
        display.flush();
        display.screen()
    };
    let before = screen();
    client.run(commands);
    display.peer.wait_until(commands, || screen() != before);
    screen()
}

#[test]
fn the_greeting_gives_the_cells_of_each_display() {
    let daemon = Daemon::simulated();
    for (arguments, size) in [
        (
            &["-d", "bo2002b", "--font", "4x6"][..],
            "20 hgt 2 cellwid 5 cellhgt 8",
        ),
        (&["-d", "bg320240f"], "20 hgt 4 cellwid 5 cellhgt 8"),
        (&["-d", "bo9864b"], "16 hgt 4 cellwid 5 cellhgt 8"),
        (
            &["-d", "bl12864d", "--font", "5x8"],
            "25 hgt 8 cellwid 5 cellhgt 8",
        ),
    ] {
        let bridge = Bridge::start(&daemon.bus, arguments);
        let expected = format!("connect LCDproc 0.5.9 protocol 0.3 lcd wid {size}");
        assert_eq!(Connection::open(bridge.address).ask("hello"), expected);
    }
}

#[test]
fn text_in_either_encoding_shows_and_scrolls() {
    let (_daemon, display, bridge) = start("bo2002b", &[]);
    let mut client = bridge.client("Björk\\tЖук");
    client.add("latin", "string", "1 2 x");
    assert_eq!(client.ask(b"widget_set s latin 1 2 J\xf3ga"), "success");
    wait_for_rows(&display, &["Björk Жук", "Jóga"]);
    client.add("long", "scroller", "16 2 20 2 h 2 abcdefg");
    wait_for_rows(&display, &["Björk Жук", "Jóga           cdefg"]);
}

#[test]
fn text_in_a_font_is_where_the_display_s_own_rows_put_it() {
    let (_daemon, display, bridge) = start("bl12864d", &["--font", "6x10"]);
    display.show_text("Grüße\n  ▶ 7");
    let expected = display.snapshot();
    display.call("Canvas.Clear", &());
    let mut client = bridge.client("Grüße");
    client.add("icon", "icon", "3 2 PLAY");
    client.add("number", "string", "5 2 7");
    let is_same = || display.snapshot() == expected;
    display.peer.wait_until("the text is there", is_same);
}

#[test]
fn each_icon_has_a_shape_of_its_own() {
    const ICONS: &str = "BLOCK_FILLED HEART_OPEN HEART_FILLED ARROW_UP ARROW_DOWN ARROW_LEFT \
        ARROW_RIGHT CHECKBOX_OFF CHECKBOX_ON CHECKBOX_GRAY ELLIPSIS STOP PAUSE PLAY PLAYR FF FR \
        NEXT PREV REC";
    for module in ["bl12864d", "bo2002b"] {
        let (_daemon, display, bridge) = start(module, &[]);
        let mut client = bridge.client("");
        client.run("widget_add s i icon");
        // The first is the stand-in for a character that has no glyph.
        let mut looks = vec![after(
            &display,
            &mut client,
            "widget_set s w 1 1 \u{10fffd}",
        )];
        for icon in ICONS.split(' ') {
            let look = after(&display, &mut client, &format!("widget_set s i 1 1 {icon}"));
            assert!(!looks.contains(&look), "{icon} on {module}");
            looks.push(look);
        }
    }
}

#[test]
fn bars_are_exact_to_the_pixel() {
    let (width, height) = (5, 8);
    for (module, gap) in [("bl12864d", 1), ("bo2002b", 0)] {
        let (_daemon, display, bridge) = start(module, &["--font", "5x8"]);
        let mut client = bridge.client("");
        client.run("widget_add s h hbar\nwidget_add s v vbar");
        for length in 1..=2 * height {
            let commands = format!("widget_set s h 2 1 {length}\nwidget_set s v 1 2 {length}");
            let screen = after(&display, &mut client, &commands);
            assert_eq!(
                ink(&screen, width..screen.width, 0..2 * height),
                rectangle(0..length, gap..height - gap),
                "{screen:?}"
            );
            assert_eq!(
                ink(&screen, 0..width, 0..2 * height),
                rectangle(0..width - gap, 2 * height - length..2 * height),
                "{screen:?}"
            );
        }
    }
}

#[test]
fn a_full_bar_and_a_title_stay_clear_of_what_follows() {
    let (_daemon, display, bridge) = start("ssd1306", &["--font", "6x10"]);
    let mut client = bridge.client("");
    client.run("widget_add s t title\nwidget_add s p pbar");
    let commands = "widget_set s t CPU\nwidget_set s p 1 2 21 1000 E F\nscreen_set s -heartbeat on";
    client.run(commands);
    display.peer.wait_until("the heart shows", || {
        display.flush();
        (1..40).contains(&ink(&display.screen(), 120..126, 0..10).len())
    });
    let screen = display.screen();
    assert_eq!(ink(&screen, 114..120, 0..10), rectangle(0..4, 1..9));
    assert_eq!(ink(&screen, 114..120, 10..20), rectangle(0..4, 1..9));
}

#[test]
fn the_heartbeat_gives_its_slot_to_a_graph() {
    let (_daemon, display, bridge) = start("bo2002b", &[]);
    let mut client = bridge.client("");
    client.run("screen_set s -heartbeat on");
    wait_for_rows(&display, &[&format!("{:19}♥", ""), ""]);
    for height in 1..=8 {
        client.add(
            &format!("v{height}"),
            "vbar",
            &format!("{height} 2 {height}"),
        );
    }
    wait_for_rows(&display, &["", "▁▂▃▄▅▆▇█"]);
}

#[test]
fn a_big_clock_is_the_daemon_s_own_and_its_colon_blinks() {
    for (module, width, height) in [
        ("hd44780-20x4", 20, 4),
        ("hd44780-20x2", 20, 2),
        ("bo2002b", 20, 2),
        ("bg320240f", 320, 240),
    ] {
        let (daemon, display, bridge) = start(module, &[]);
        let look = |text: &str| {
            let size = format!("{width}x{height}");
            let flags = [
                "--fit",
                "--align=center",
                "--valign=middle",
                "--size",
                &size,
            ];
            daemon.lcdctl(&[&["text", text], &flags[..]].concat());
            display.snapshot()
        };
        let (with_colons, without) = (look("18:20:57"), look("18 20 57"));
        display.show_text("");
        let mut client = bridge.client("");
        let places = [1, 4, 7, 8, 11, 14, 15, 18];
        for (x, digit) in places.into_iter().zip([1, 8, 10, 2, 0, 10, 5, 7]) {
            client.add(&format!("n{x}"), "num", &format!("{x} {digit}"));
        }
        let shows = |picture: &Picture| display.snapshot() == *picture;
        display.peer.wait_until(module, || shows(&with_colons));
        client.run("widget_set s n7 7 11\nwidget_set s n14 14 11");
        display.peer.wait_until(module, || shows(&without));
        display.flush();
        let screen = display.screen();
        let driven = ink(&screen, 0..screen.width, 0..screen.height);
        let rows = BTreeSet::from_iter(driven.iter().map(|&(_, y)| y));
        assert!(rows.len() > 12, "{screen:?}");
    }
}

#[test]
fn what_does_not_fit_its_cells_is_cut_with_no_ellipsis() {
    let (_daemon, display, bridge) = start("bo2002b", &[]);
    // The display spells a ligature with two letters.
    let mut client = bridge.client("aﬁ");
    client.add("long", "string", "16 2 1124000");
    wait_for_rows(&display, &["af", "               11240"]);
}

#[test]
fn big_digits_are_plain_on_a_display_without_glyph_slots() {
    let daemon = Daemon::with_config(&display_config("bo2002b", "tuning = { glyph_slots = 0 }"));
    let bridge = Bridge::start(&daemon.bus, &[]);
    let mut client = bridge.client("");
    for (name, values) in [("a", "1 9"), ("b", "4 10"), ("c", "5 0")] {
        client.add(name, "num", values);
    }
    wait_for_rows(&daemon.display("bo2002b"), &["  9:0", ""]);
}

#[test]
fn the_cursor_shows_on_both_kinds_of_display() {
    for (module, width, height) in [("bl12864d", 6, 10), ("bo2002b", 5, 8)] {
        let (_daemon, display, bridge) = start(module, &["--font", "6x10"]);
        let mut client = bridge.client("");
        client.run("screen_set s cursor_x 3\nscreen_set s cursor_y 2");
        for (shape, top) in [("under", 2 * height - 1), ("block", height)] {
            let screen = after(
                &display,
                &mut client,
                &format!("screen_set s cursor {shape}"),
            );
            assert_eq!(
                ink(&screen, 0..screen.width, 0..screen.height),
                rectangle(2 * width..3 * width, top..2 * height),
                "{screen:?}"
            );
        }
    }
}
