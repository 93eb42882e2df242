//! Text on a graphic display.

use lcdd_protocol::{Align, Area, ErrorKind, ShapeOptions, VerticalAlign};

use super::*;
use crate::font::SizeRequest;
use crate::font::tests::{BDF, add, bdf, truetype};

fn drawn(width: i32, height: i32, ops: &[Op]) -> Vec<String> {
    TestCanvas::pixels(width, height, true).draw(ops).art()
}

#[test]
#[rustfmt::skip]
fn inverted_text_fills_a_row_but_only_its_own_cells_when_drawn_over() {
    let ops = [
        row(0, "HI", plain().invert(true).align(Align::Right)),
        text(2, 6, "T", plain().invert(true).level(7)),
    ];
    assert_eq!(drawn(12, 13, &ops), [
        "####.#.#...#",
        "####.#.##.##",
        "####...##.##",
        "####.#.##.##",
        "####.#.#...#",
        "############",
        ".....7......",
        "..7.77......",
        "..7.77......",
        "..7.77......",
        "..7.77......",
        "..7777......",
        "............",
    ]);
    assert_eq!(drawn(5, 8, &show("", plain().invert(true))), ["#####"; 8]);
}

#[test]
fn inverted_text_after_a_clear_fills_only_its_own_cells() {
    let inverted = || text(0, 0, "T", plain().invert(true));
    assert_eq!(
        drawn(9, 9, &[Op::Clear(Area::new()), inverted()]),
        drawn(9, 9, &[inverted()])
    );
}

#[test]
fn text_that_loses_ink_to_its_box_ends_in_an_ellipsis() {
    let clip = || plain().overflow(Overflow::Clip);
    let shown = |words, options| show(words, options)[0].clone();
    for (op, expected) in [
        (row(0, "112400", plain()), "1124…"),
        (row(0, "112400", clip()), "112400"),
        (row(0, "11240     ", plain()), "11240"),
        (text(0, 0, "112400", plain()), "112400"),
        (text(0, 0, "112400", plain().width(16)), "112…"),
        // Only the blank column after the last digit is lost.
        (text(0, 0, "1124", plain().width(15)), "1124"),
        (text(0, 0, "1124", plain().width(14)), "11…"),
        (text(0, 0, "1\n2\n3", plain()), "1\n2\n3"),
        (text(0, 0, "1\n2\n3", plain().height(6)), "1…"),
        (shown("one two three", plain()), "one\ntwo…"),
        (shown("one two\n \n\n", plain()), "one\ntwo"),
        (shown("1\n2\n3", plain().wrap(false)), "1\n2…"),
    ] {
        let put = drawn(20, 14, &[text(0, 0, expected, clip())]);
        assert_eq!(drawn(20, 14, std::slice::from_ref(&op)), put, "{op:?}");
    }
}

#[test]
fn a_scroll_speed_alone_makes_text_scroll() {
    let mut canvas = TestCanvas::pixels(12, 12, false);
    canvas.draw(&show("ab cd", plain().scroll_speed(8)));
    assert_eq!(
        Vec::from_iter(canvas.canvas.moving_areas()),
        [Rect::new(0, 0, 12, 6)]
    );
}

#[test]
fn text_covers_its_cells_unless_it_is_transparent() {
    let grey = Op::Rectangle {
        area: Area::new(),
        options: ShapeOptions::new().fill(true).level(3),
    };
    let top = |options| drawn(6, 1, &[grey.clone(), text(1, 0, "H", options)]);
    assert_eq!(top(plain()), ["3#.#.3"]);
    assert_eq!(top(plain().transparent(true)), ["3#3#33"]);
    let mono = TestCanvas::pixels(4, 1, false)
        .draw(&[text(0, 0, "H", plain().level(1))])
        .art();
    assert_eq!(mono, ["#.#."]);
}

#[test]
fn options_place_text_as_if_it_were_put_there() {
    let centred = plain().align(Align::Center).valign(VerticalAlign::Middle);
    for (options, words, at, expected) in [
        (centred, "ab", (6, 4), "ab"),
        (
            plain().overflow(Overflow::Clip),
            "one two three",
            (0, 0),
            "one\ntwo",
        ),
        (
            plain().valign(VerticalAlign::Bottom),
            "1\n2\n3",
            (0, 2),
            "2\n3",
        ),
        (
            plain().overflow(Overflow::Ellipsis),
            "one two three",
            (0, 0),
            "one\ntwo…",
        ),
        (plain(), "e\u{301}\x1b[31m🇵🇱\r\n", (0, 0), "é�"),
    ] {
        let put = drawn(20, 14, &[text(at.0, at.1, expected, plain())]);
        assert_eq!(drawn(20, 14, &show(words, options)), put, "{words}");
    }
}

#[test]
fn a_row_is_one_line_of_its_font_and_replaces_only_itself() {
    let big = || plain().font("6x10");
    let rows = [
        row(0, "a", big()),
        row(1, "long line", big()),
        row(1, "b\nc", big()),
        row(i32::MAX, "d", big()),
    ];
    assert_eq!(
        drawn(40, 30, &rows),
        drawn(40, 30, &[text(0, 0, "a\nb c", big())])
    );
}

#[test]
fn fit_takes_the_largest_size_that_keeps_words_whole() {
    for (words, size, font) in [
        ("12:34", (128, 64), "20x40"),
        ("12:34", (320, 240), "60x120"),
        ("Temperature high", (98, 64), "8x13"),
        ("abcdefghijklmnopqrstuvwxyz", (98, 64), "10x20"),
        (&"too much ".repeat(99), (98, 64), "4x6"),
    ] {
        let fitted = drawn(size.0, size.1, &show(words, plain().fit(true)));
        assert!(
            fitted == drawn(size.0, size.1, &show(words, plain().font(font))),
            "{words}"
        );
    }
}

#[test]
#[rustfmt::skip]
fn a_bdf_font_has_a_name_and_fills_gaps_both_ways() {
    let mut canvas = TestCanvas::pixels(16, 6, false);
    add(&mut canvas.fonts, "han", BDF.as_bytes(), None).unwrap();
    assert_eq!(canvas.draw(&show("A中T", plain().font("han"))).art(), [
        ".......#....###.",
        "....#######..#..",
        "....#..#..#..#..",
        "....#######..#..",
        ".#.....#.....#..",
        "..#.............",
    ]);
    assert_eq!(canvas.draw(&show("中T", plain())).art()[..2], [
        "...#....###.....",
        "#######..#......",
    ]);
}

#[test]
#[rustfmt::skip]
fn truetype_is_smooth_only_where_there_are_greys() {
    let triangle = |grey, words, options| {
        let mut canvas = TestCanvas::pixels(10, 4, grey);
        add(&mut canvas.fonts, "outline", &truetype(), Some(SizeRequest::LineHeight(10))).unwrap();
        canvas.draw(&show(words, options)).art()
    };
    assert_eq!(triangle(true, "A", plain().font("outline")), [
        "8.........",
        "#8........",
        "##8.......",
        "###8......",
    ]);
    let filled_in = triangle(false, "中", plain().font("6x10"));
    assert_eq!(filled_in[3], ".####.....");
}

#[test]
#[rustfmt::skip]
fn ink_above_the_ascent_and_beside_the_advance_is_kept() {
    let mut canvas = TestCanvas::pixels(6, 4, false);
    let font = bdf("FONT_ASCENT 2\nFONT_DESCENT 0", &[(201, "4 3 -1 0", "10 60 80")]);
    add(&mut canvas.fonts, "slanted", font.as_bytes(), None).unwrap();
    let slanted = || plain().font("slanted");
    assert_eq!(canvas.draw(&[row(0, "ÉÉ", slanted())]).art(), [
        "...#.#",
        ".####.",
        "#.#...",
        "......",
    ]);
    assert_eq!(canvas.draw(&[row(0, "É", slanted().align(Align::Right))]).art()[0], ".....#");
}

#[test]
fn fit_takes_any_size_of_sans() {
    let fitted = drawn(128, 37, &show("21.5", plain().font("sans").fit(true)));
    assert_eq!(
        fitted,
        drawn(128, 37, &show("21.5", plain().font("sans-37")))
    );
}

#[test]
fn a_long_line_waits_then_goes_round() {
    let mut canvas = TestCanvas::pixels(12, 6, false);
    let start = canvas.now;
    assert_eq!(
        canvas
            .draw(&[row(0, "abc", scrolling())])
            .canvas
            .next_move(start),
        None
    );
    canvas.draw(&[row(0, "abcd", scrolling())]);
    assert_eq!(
        Vec::from_iter(canvas.canvas.moving_areas()),
        [Rect::new(0, 0, 12, 6)]
    );
    for moves in 0..60 {
        let expected = drawn(12, 6, &[text(-(moves % 28), 0, "abcd   abcd", plain())]);
        assert_eq!(canvas.art(), expected, "after {moves} moves");
        let next = canvas.canvas.next_move(canvas.now).unwrap();
        assert_eq!(
            next - canvas.now,
            if moves % 28 == 0 { 3 * STEP } else { STEP }
        );
        canvas.now = next;
    }
}

#[test]
fn setting_the_same_line_again_does_not_restart_it() {
    let mut canvas = TestCanvas::pixels(12, 6, false);
    let at_rest = canvas.draw(&show("abcd", scrolling())).art();
    canvas.now += 5 * STEP;
    let moved = canvas.art();
    assert_ne!(moved, at_rest);
    assert_eq!(canvas.draw(&show("abcd", scrolling())).art(), moved);
    assert_eq!(canvas.draw(&[row(0, "abcd", scrolling())]).art(), moved);
    assert_eq!(canvas.draw(&[row(0, "abce", scrolling())]).art(), at_rest);
}

#[test]
fn drawing_on_a_line_stops_it_but_drawing_around_it_does_not() {
    let mut canvas = TestCanvas::pixels(16, 10, false);
    let frame = || Op::Rectangle {
        area: Area::new(),
        options: ShapeOptions::new(),
    };
    let at_rest = canvas
        .draw(&[text(2, 2, "abcd", scrolling().width(12)), frame()])
        .art();
    canvas.now += 5 * STEP;
    assert_ne!(canvas.art(), at_rest);
    assert_eq!(
        canvas.draw(&[Op::Clear(Area::at(13, 7, 1, 1))]).art(),
        at_rest
    );
    assert_eq!(canvas.canvas.next_move(canvas.now), None);
}

#[test]
fn a_refusal_names_its_cause_and_changes_nothing() {
    use ErrorKind::{InvalidArgs, LimitsExceeded, NotSupported};
    let words = |words: &str, options| vec![text(0, 0, words, options)];
    let circle = |radius| {
        vec![Op::Circle {
            center: (0, 0),
            radius,
            options: ShapeOptions::new(),
        }]
    };
    let bar = |value, options| {
        vec![Op::Bar {
            area: Area::new(),
            value,
            options,
        }]
    };
    let values = vec![0.0; 4097];
    let strips = (0..41).map(|x| text(x, 0, "a", scrolling().width(1)));
    for (mut ops, kind, cause) in [
        (
            words("a", plain().font("6x11")),
            InvalidArgs,
            "did you mean \"6x10\"?",
        ),
        (
            words("a", plain().level(16)),
            InvalidArgs,
            "0 to 15, not 16",
        ),
        (
            words("a", plain().width(-1)),
            InvalidArgs,
            "width must be 0 or more",
        ),
        (
            words("a", plain().double_height(true)),
            NotSupported,
            "use font or fit",
        ),
        (
            words(&"a".repeat(65537), plain()),
            LimitsExceeded,
            "65537 bytes",
        ),
        (
            words(&"a".repeat(1025), scrolling()),
            LimitsExceeded,
            "1025 characters",
        ),
        (strips.collect(), LimitsExceeded, "at most 40 lines"),
        (
            vec![Op::Clear(Area::new()); 1024],
            LimitsExceeded,
            "1025 operations",
        ),
        (circle(-1), InvalidArgs, "radius"),
        (circle(10_001), LimitsExceeded, "limit of 10000"),
        (bar(f64::NAN, Default::default()), InvalidArgs, "finite"),
        (
            bar(1.0, lcdd_protocol::GraphOptions::new().max(0)),
            InvalidArgs,
            "less than max",
        ),
        (
            vec![Op::Sparkline {
                area: Area::new(),
                values,
                options: Default::default(),
            }],
            LimitsExceeded,
            "4097 values",
        ),
    ] {
        let mut canvas = TestCanvas::pixels(50, 6, false);
        let before = canvas.draw(&show("kept", plain())).art();
        ops.insert(0, Op::Clear(Area::new()));
        let error = canvas.apply(&ops).unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(cause),
            "{error:?}"
        );
        assert_eq!(canvas.art(), before);
    }
}

#[test]
fn an_icon_that_is_taller_than_the_line_is_shrunk() {
    // With half the units in an em, the triangle is 1.6 em high.
    let mut font = truetype();
    let units = font
        .windows(2)
        .position(|pair| pair == 1000_u16.to_be_bytes())
        .unwrap();
    font[units..][..2].copy_from_slice(&500_u16.to_be_bytes());
    let mut canvas = TestCanvas::pixels(60, 32, false);
    add(&mut canvas.fonts, "tall", &font, None).unwrap();
    let art = canvas.draw(&show("中", plain().font("sans-32"))).art();
    let widths = Vec::from_iter(art.iter().map(|row| row.matches('#').count()));
    assert_eq!(widths, Vec::from_iter((1..=30).chain([0, 0])));
}

#[test]
fn a_mark_that_no_font_can_place_shows_as_the_placeholder() {
    let mut canvas = TestCanvas::pixels(20, 8, false);
    let font = bdf("", &[(0x926, "1 1 0 0", "80"), (0x93f, "1 2 0 0", "80 80")]);
    add(&mut canvas.fonts, "hindi", font.as_bytes(), None).unwrap();
    let marks = format!("e{}", "\u{301}".repeat(31));
    let mut drawn = |words| canvas.draw(&show(words, plain().font("hindi"))).art();
    assert_eq!(drawn("दि"), drawn("द�"));
    assert_eq!(drawn(&marks), drawn("é"));
}
