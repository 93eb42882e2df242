//! Which pages show, and how their rows are set.

use super::*;

/// The rectangle around what is drawn within these rows, as left, top, right and bottom.
fn ink(screen: &Picture, rows: std::ops::Range<usize>) -> Option<[usize; 4]> {
    let width = screen.width as usize;
    let lit = (0..screen.pixels.len())
        .filter(|&at| screen.pixels[at] > 0 && rows.contains(&(at / width)));
    let points = lit.map(|at| [at % width, at / width, at % width, at / width]);
    points.reduce(|a, b| {
        [
            a[0].min(b[0]),
            a[1].min(b[1]),
            a[2].max(b[2]),
            a[3].max(b[3]),
        ]
    })
}

#[test]
fn a_page_takes_turns_only_while_it_is_due_and_an_urgent_one_covers_the_rest() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        duration = "1h"
        page = [
            { rows = ["always"] },
            { when = "title", rows = ["Song {title}"] },
            { when = "room > 30", urgent = true, rows = ["Hot {room}"] },
            { when = "room > 40", urgent = true, rows = ["Fire"] },
        ]
        [values]
        title = { command = ["cat", "pipe"], follow = true, json = "/title" }
        room = { from = "title", json = "/room" }"#;
    let mut pipe = Pipe::new(&daemon.bus);
    let _running = Running::start(dashboard(&daemon.bus, config));
    for (line, pages, turns) in [
        (
            r#"{"title": "", "room": 30}"#,
            "1",
            &["always", "always"][..],
        ),
        (
            r#"{"title": "A"}"#,
            "12",
            &["always", "Song A", "always", "Song A"],
        ),
        (r#"{"title": "", "room": 31}"#, "13", &["Hot 31", "Hot 31"]),
        (r#"{"room": 100}"#, "134", &["Hot 100", "Fire", "Hot 100"]),
        (r#"{"room": 4}"#, "1", &["always", "always"]),
    ] {
        pipe.send(&format!("{line}\n"));
        let pages = Vec::from_iter(pages.chars().map(|page| format!("dashboard-{page}")));
        daemon.peer.wait_until(line, || visible(&daemon) == pages);
        for (turn, expected) in turns.iter().enumerate() {
            if turn > 0 {
                daemon.lcdctl(&["next"]);
            }
            wait_for_row(&display, 0, expected, expected);
        }
    }
}

#[test]
fn a_page_of_empty_values_takes_no_turn() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        duration = "1h"
        page = [{ rows = ["{note}"] }, { rows = ["other"] }]
        values.note = { file = "note", every = "50ms" }"#;
    write(&daemon.bus, "etc/lcdd/note", "");
    once(dashboard(&daemon.bus, config));
    assert_eq!(display.rows()[0], "other");
    daemon.lcdctl(&["clear"]);
    let _running = Running::start(dashboard(&daemon.bus, config));
    wait_for_row(&display, 0, "other", "");
    write(&daemon.bus, "etc/lcdd/note", "Milk");
    daemon
        .peer
        .wait_until("it is back", || visible(&daemon).len() == 2);
    daemon.lcdctl(&["next"]);
    wait_for_row(&display, 0, "Milk", "");
}

#[test]
fn once_draws_the_urgent_page_and_clears_if_none_is_due() {
    let (daemon, display) = only("bo2002b");
    for (usual, urgent, expected) in [
        ("load", "load < 1", "urgent"),
        ("load", "load > 1", "usual"),
        ("load > 1", "load > 1", ""),
    ] {
        let config = format!(
            "page = [{{ when = '{usual}', rows = ['usual'] }}, {{ when = '{urgent}', urgent = true, rows = ['urgent'] }}]"
        );
        once(dashboard(&daemon.bus, &config));
        assert_eq!(display.rows()[0], expected);
    }
}

#[test]
fn a_row_has_its_own_font_and_may_scroll_without_shrinking() {
    let (daemon, display) = only("ssd1306");
    let long = "HHHHHHHHHHHHHHHHHHHHHHHH";
    let size = |text: &str, keys: &str| {
        let log = once(dashboard(
            &daemon.bus,
            &format!("[[page]]\nrows = [{{ text = '{text}', {keys} }}]"),
        ));
        let [_, top, _, bottom] = ink(&display.screen(), 0..64).unwrap();
        (bottom - top + 1, log)
    };
    for (text, keys, font) in [
        ("H", "font = '10x20'", "10x20"),
        ("H", "size = 30", "sans-30"),
        ("H", "font = 'sans', size = 40", "sans-40"),
        ("H", "font = 'gone'", "6x10"),
        (long, "align = 'left'", "5x8"),
        (long, "scroll = true", "6x10"),
        (long, "size = 14", "sans-14"),
        (&long.repeat(2), "align = 'left'", "6x10"),
    ] {
        daemon.lcdctl(&["text", "H", "--font", font]);
        let [_, top, _, bottom] = ink(&display.screen(), 0..64).unwrap();
        let (height, log) = size(text, keys);
        assert_eq!(height, bottom - top + 1, "{text} {keys}");
        assert_eq!(
            log.contains("unknown font \"gone\""),
            keys.contains("gone"),
            "{log}"
        );
    }
}

#[test]
fn the_standard_pages_keep_the_yellow_rows_for_a_large_address() {
    let (daemon, display) = only("ssd1306");
    let draw = |address: &str| {
        let config = format!(
            "values.ip.command = ['echo', '{address}']\nvalues.cpu.command = ['echo', '5%']\n\
             values.disk.command = ['echo', '9%']"
        );
        once(dashboard(&daemon.bus, &config));
        display.screen()
    };
    let (with, without) = (draw("192.168.100.123"), draw(""));
    assert_eq!(
        ink(&without, 0..16),
        Some([0, 15, 127, 15]),
        "only the rule"
    );
    assert_eq!(with.pixels[16 * 128..], without.pixels[16 * 128..]);
    let [left, top, right, bottom] = ink(&with, 0..15).unwrap();
    assert!(right - left > 100 && bottom - top >= 8, "{with:?}");
}

#[test]
fn a_first_row_of_16_pixels_stays_in_the_yellow_rows() {
    let (daemon, display) = only("ssd1306");
    let config = "[[page]]\nrows = [{ text = 'Größe gy', size = 16 }, ' ']";
    once(dashboard(&daemon.bus, config));
    assert!(ink(&display.screen(), 0..16).is_some());
    assert_eq!(ink(&display.screen(), 16..64), None);
}

#[test]
fn a_20x4_has_one_standard_page_with_the_uptime_beside_the_longest_address() {
    let daemon = Daemon::with_config("[[display]]\nname = 'lcd'\nmodule = 'hd44780-20x4'");
    let config = "time_format = 'noon'\nvalues.ip.command = ['echo', '192.168.100.123']\n\
        values.disk.command = ['echo', '100%']";
    let _running = Running::start(dashboard(&daemon.bus, config));
    let expected = [
        "shed            noon",
        "192.168.100.123   1d",
        "CPU   0%  Temp  48°C",
        "RAM  25%  Disk  100%",
    ];
    let display = daemon.display("lcd");
    daemon
        .peer
        .wait_until("the page shows", || display.rows() == expected);
    assert_eq!(visible(&daemon).len(), 1);
}

#[test]
fn a_row_comes_and_goes_while_the_tiles_beside_one_another_stay() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        [[page]]
        rows = [
            { text = "Too hot", when = "air > 35 and vent == shut" },
            { columns = [[{ tile = "air", label = "Air" }], ["{vent}"]] },
        ]
        [values]
        air = { file = "air", every = "50ms" }
        vent = { command = ["echo", "shut"] }"#;
    write(&daemon.bus, "etc/lcdd/air", "20");
    let _running = Running::start(dashboard(&daemon.bus, config));
    for (air, expected) in [
        ("20", ["Air    20  shut", ""]),
        ("36", ["Too hot", "Air    36  shut"]),
        ("21", ["Air    21  shut", ""]),
    ] {
        write(&daemon.bus, "etc/lcdd/air", air);
        daemon.peer.wait_until(air, || display.rows() == expected);
    }
}

#[test]
fn in_a_low_column_a_figure_stays_with_its_own_label() {
    let (daemon, display) = only("ssd1306");
    let config = "page = [{ rows = [{ height = 1, columns = [['a'], [{ tile = 'cpu', label = 'A' }]] }, \
                  'b', 'c', 'd'] }]";
    let mut command = dashboard(&daemon.bus, config);
    command.args(["--set", "cpu=7"]);
    once(command);
    let pixels = display.snapshot().pixels;
    let is_lit = |x: usize| pixels.iter().skip(x).step_by(128).any(|&level| level > 0);
    let right_edge = (0..128).rfind(|&x| is_lit(x)).unwrap();
    assert!((80..112).contains(&right_edge), "{right_edge}");
}

#[test]
fn pages_for_otherwise_take_turns_only_while_no_other_has_anything_to_show() {
    let (daemon, display) = only("bo2002b");
    for (top, page, expected) in [
        ("", "{ otherwise = true, rows = ['Silence'] }", "Silence"),
        ("standard_pages = 'otherwise'", "", "shed"),
    ] {
        let config = format!(
            "{top}\nduration = '1h'\npage = [{{ when = 'song', rows = ['♪ {{song}}'] }}, {page}]\n\
             values.song = {{ file = 'song', every = '50ms' }}"
        );
        write(&daemon.bus, "etc/lcdd/song", "Air");
        let running = Running::start(dashboard(&daemon.bus, &config));
        wait_for_row(&display, 0, "♪ Air", "");
        assert_eq!(visible(&daemon).len(), 1);
        write(&daemon.bus, "etc/lcdd/song", "");
        wait_for_row(&display, 0, expected, "");
        running.stop();
    }
}
