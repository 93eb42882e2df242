//! Each widget as rows of text, tick by tick.

use super::picture::{Cell, Run};
use super::*;
use crate::state::tests::Session;
use crate::units::TICK;

/// A screen `s` without a heartbeat. Each widget is its type, a colon, and what it is set to.
fn screen(columns: i32, rows: i32, options: &str, widgets: &[&str]) -> Session {
    let mut commands = format!("screen_add s\nscreen_set s -heartbeat off {options}\n");
    for (name, widget) in widgets.iter().enumerate() {
        let (kind, values) = widget.split_once(':').unwrap();
        commands += &format!("widget_add s {name} {kind}\nwidget_set s {name} {values}\n");
    }
    let mut session = Session::new(Geometry::character(columns, rows));
    session.client(&commands);
    session
}

fn picture(session: &Session) -> (Picture, Option<Duration>) {
    lay_out(session.state.showing().unwrap(), session.state.geometry)
}

/// A cell of a bar is its number of pixels.
fn art(session: &Session) -> String {
    let symbol = |cell: &Cell| match *cell {
        Cell::Blank => '.',
        Cell::Block => '#',
        Cell::Text { character, .. } => character,
        Cell::HorizontalBar(n) | Cell::VerticalBar(n) => char::from(b'0' + n as u8),
    };
    let rows = picture(session).0.with_heart().rows;
    let rows = rows.iter().map(|row| row.iter().map(symbol).collect());
    rows.collect::<Vec<String>>().join("|")
}

/// The first pictures, `ticks` apart.
#[track_caller]
fn assert_film(mut session: Session, ticks: u32, expected: &[&str]) {
    let mut frame = |_| {
        let art = art(&session);
        session.wait(ticks);
        art
    };
    assert_eq!(Vec::from_iter(expected.iter().map(&mut frame)), expected);
}

#[test]
fn widgets_that_stand_still_need_no_timer() {
    for (widgets, expected) in [
        (
            &["string:2 1 abcdefg", "string:3 1 { }"][..],
            ".a cde|......",
        ),
        (
            &["icon:6 2 arrow_up", "icon:1 1 BLOCK_FILLED"],
            "#.....|.....↑",
        ),
        (&["string:1 1 abcdef", "hbar:2 1 12"], "a552ef|......"),
        (
            &["hbar:1 1 0", "hbar:1 1 -3", "hbar:5 2 9999999999"],
            "......|....55",
        ),
        (
            &["vbar:1 2 11", "vbar:2 1 3", "vbar:3 2 99"],
            "338...|8.8...",
        ),
        (&["pbar:1 1 6 600", "pbar:1 2 6 1000 ab"], "[552.]|ab5555"),
        (&["string:1 2 abcdef", "num:2 7"], "......|a...ef"),
        (
            &["scroller:2 1 6 1 m 1 abc", "scroller:0 2 6 1 h 1 abc"],
            ".abc..|bc....",
        ),
        (&["scroller:1 1 4 2 v 1 abcdef"], "abcd..|ef...."),
        (&["scroller:1 1 3 1 h 0 abcdef"], "abc...|......"),
        (
            &["string:0 1 ab", "string:1 0 a", "string:7 1 a"],
            "......|......",
        ),
        (&["hbar:0 1 30", "vbar:1 3 30", "num:0 0"], "......|......"),
        (
            &["scroller:1 3 2 3 m 1 abc", "scroller:5 1 1 1 v 1 abc"],
            "......|......",
        ),
    ] {
        let session = screen(6, 2, "", widgets);
        assert_eq!(art(&session), expected, "{widgets:?}");
        assert_eq!(picture(&session).1, None, "{widgets:?}");
    }
}

#[test]
fn a_title_sits_between_blocks_and_swings_if_it_is_long() {
    assert_film(screen(12, 1, "", &["title:abc"]), 1, &["## abc #####"]);
    assert_film(screen(8, 1, "", &["title:abcde"]), 1, &["abcde ##"]);
    let (start, end) = ("## abcdef ##", "## cdefgh ##");
    let film = [start, start, end, end, start];
    assert_film(screen(12, 1, "", &["title:abcdefgh"]), 9, &film);
}

#[test]
fn scrollers_swing_or_go_round_at_their_speed() {
    let scroller = |values: &str| screen(4, 1, "", &[&format!("scroller:1 1 4 1 {values}")]);
    let swing = ["abcd", "abcd", "bcde", "cdef", "cdef", "bcde", "abcd"];
    assert_film(scroller("h 3 abcdef"), 3, &swing);
    let round = ["abcd", "cde ", "e  a", " abc", "bcde"];
    assert_film(scroller("m -2 abcde"), 1, &round);
    let rows = ["abcd", "abcd", "efgh", "i...", "i...", "efgh"];
    assert_film(scroller("v 1 abcdefghi"), 1, &rows);

    let mut session = scroller("m 4 abcde");
    session.wait(5);
    assert_eq!(picture(&session).1, Some(3 * TICK));
    session.say(1, "widget_set s 0 1 1 4 1 m 4 ABCDE");
    assert_eq!(art(&session), "BCDE");
}

#[test]
fn a_frame_is_a_window_that_steps_down_and_jumps_back() {
    let frame = |direction| {
        let frame = format!("frame:2 2 4 2 3 3 {direction} 2");
        let inside = [
            "string -in 0:1 1 abcdef",
            "hbar -in 0:2 2 7",
            "icon -in 0:3 3 REC",
        ];
        screen(5, 2, "", &[&frame, inside[0], inside[1], inside[2]])
    };
    let film = [".....|.abc.", ".....|..52.", ".....|...●.", ".....|.abc."];
    assert_film(frame('v'), 2, &film);
    assert_film(frame('h'), 2, &[film[0]; 2]);

    let mut session = frame('v');
    session.say(1, "widget_del s 0");
    assert_eq!(art(&session), ".....|.....");
}

#[test]
fn widgets_stay_in_their_own_frames_in_whatever_order_they_come() {
    let widgets = [
        "frame:2 1 6 1 5 1 v 0",
        "string:1 1 a",
        "frame -in 0:2 1 3 1 2 1 v 0",
        "string -in 0:1 1 b",
        "string -in 2:1 1 cdef",
        "string -in 0:3 1 X",
    ];
    let mut session = screen(6, 1, "", &widgets);
    assert_eq!(art(&session), "abcX..");
    session.say(1, "widget_del s 2");
    assert_eq!(art(&session), "ab.X..");
    assert!(session.say(1, "widget_del s 4").starts_with("huh?"));
    session.say(1, "widget_del s 0");
    assert_eq!(art(&session), "a.....");
}

#[test]
fn a_tall_screen_scrolls_and_the_heart_beats() {
    let widgets = ["string:1 1 a", "string:1 2 b", "string:1 3 c"];
    let tall = screen(2, 2, "-hgt 3 -duration 12 -heartbeat open", &widgets);
    assert_film(tall, 4, &["a♥|b.", "b♡|c.", "a♥|b."]);
}

#[test]
fn a_clients_backlight_overrides_its_screens() {
    let mut session = screen(2, 2, "-backlight off", &[]);
    let mut dark_ticks = |command| {
        session.say(1, command);
        let mut is_dark = || {
            session.wait(1);
            picture(&session).0.backlight == Some(false)
        };
        (0..16).filter(|_| is_dark()).count()
    };
    let commands = [
        "",
        "backlight on",
        "backlight toggle",
        "backlight blink",
        "backlight flash",
    ];
    assert_eq!(commands.map(&mut dark_ticks), [16, 0, 16, 2, 2]);
}

#[test]
fn big_digits_that_stand_together_are_one_number() {
    for (digits, expected) in [
        ("1 1,4 8,7 10,8 2,11 5", &["18:25 at 0, 13x4"][..]),
        ("8 2,11 5,7 11,1 1,4 8", &["18 25 at 0, 13x4"]),
        (
            "1 1,1 2,9 3,19 4,21 5",
            &["2 at 0, 3x4", "3 at 8, 3x4", "4 at 18, 2x4"],
        ),
        ("0 1", &[]),
    ] {
        let widgets = Vec::from_iter(digits.split(',').map(|it| format!("num:{it}")));
        let widgets = Vec::from_iter(widgets.iter().map(String::as_str));
        let numbers = picture(&screen(20, 6, "", &widgets)).0.numbers();
        let describe =
            |it: &Run| format!("{} at {}, {}x{}", it.text, it.column, it.width, it.height);
        assert_eq!(Vec::from_iter(numbers.iter().map(describe)), expected);
    }
}

#[test]
fn a_row_with_hebrew_is_never_spread_over_wide_cells() {
    let session = screen(6, 2, "", &["string:1 1 ab", "string:1 2 {אב ג}"]);
    let runs = picture(&session).0.runs(false).into_iter();
    assert_eq!(Vec::from_iter(runs.map(|run| run.text)), ["a", "b", "אב ג"]);
}

#[test]
fn random_commands_get_replies_and_always_give_a_picture() {
    const COMMANDS: [&str; 16] = [
        "screen_add $",
        "screen_del $",
        "screen_set $ -priority # -duration # -hgt #",
        "screen_set $ -timeout # -cursor block -cursor_x # -cursor_y # -backlight flash",
        "widget_add $ @ @",
        "widget_add $ @ @ -in frame",
        "widget_del $ @",
        "widget_set $ string # # ~",
        "widget_set $ title ~",
        "widget_set $ hbar # # #",
        "widget_set $ vbar # # #",
        "widget_set $ pbar # # # # ~ ~",
        "widget_set $ num # #",
        "widget_set $ scroller # # # # ^ # ~",
        "widget_set $ frame # # # # # # v #",
        "widget_set $ @ # ~ #",
    ];
    const KINDS: &str = "string title hbar vbar pbar num scroller frame";
    let mut random = fastrand::Rng::with_seed(1);
    let mut drawn = 0;
    for _ in 0..80 {
        let geometry = Geometry {
            is_graphic: random.bool(),
            ..Geometry::character(random.i32(1..24), random.i32(1..6))
        };
        let mut session = Session::new(geometry);
        let id = session.client("");
        for _ in 0..400 {
            let kind = random.choice(Vec::from_iter(KINDS.split(' '))).unwrap();
            let template = random.choice(COMMANDS).unwrap();
            if template == COMMANDS[1] && random.u8(..8) > 0 {
                continue;
            }
            let words = template.split(' ').map(|word| match word {
                "$" => random.choice(["a", "b"]).unwrap().to_owned(),
                "@" => kind.to_owned(),
                "^" => random.choice(["h", "m", "v"]).unwrap().to_owned(),
                "~" => format!("{{{}}}", "a日█".repeat(random.usize(..12))),
                "#" if random.u8(..8) > 0 => random.i32(0..12).to_string(),
                "#" => random.choice([-1, i32::MIN, i32::MAX]).unwrap().to_string(),
                _ => word.to_owned(),
            });
            let command = Vec::from_iter(words).join(" ");
            assert_ne!(session.say(id, &command), "", "{command}");
            session.wait(random.u32(..3));
            if let Some(showing) = session.state.showing() {
                let (picture, wait) = lay_out(showing, geometry);
                assert_ne!(wait, Some(Duration::ZERO));
                drawn += usize::from(picture.cells().any(|(_, _, cell)| cell != Cell::Blank));
                let grid = Grid {
                    geometry,
                    font: None,
                    font_fills_cell: random.bool(),
                    cell: (random.i32(1..9), random.i32(1..12)),
                    corner: (1, 0),
                    glyph_slots: 8,
                    has_double_height: random.bool(),
                };
                assert!(!grid.operations(picture).is_empty());
            }
        }
    }
    assert!(drawn > 1000, "only {drawn} pictures had anything in them");
}
