//! Text, bitmaps and graphs on a character display.

mod big;
mod sharing;
mod sizes;

use lcdd_picture::Rom;
use lcdd_picture::cell_glyph;
use lcdd_picture::{CellFrame, CursorAt};
use lcdd_protocol::{
    Align, Area, BitmapOptions, Cursor, ErrorKind, Format, GraphOptions, Op, Overflow, TextOptions,
};

use crate::canvas::tests::{
    STEP, TestCanvas, as_cells, picture, plain, row, scrolling, show, text,
};
use crate::canvas::{Canvas, Medium};

/// A display without double height.
fn hd44780(width: i32, height: i32, rom: Rom) -> TestCanvas {
    let medium = Medium::Cells {
        slots: 8,
        rom,
        double_height: false,
    };
    TestCanvas::new(width, height, medium)
}

fn rows(frame: &CellFrame) -> Vec<String> {
    let trimmed = |row| String::from_iter(row).trim_end().to_owned();
    frame.text.rows().map(trimmed).collect()
}

fn read(canvas: &mut TestCanvas) -> Vec<String> {
    rows(&canvas.cell_frame())
}

fn shown(words: &str, options: TextOptions) -> Vec<String> {
    read(TestCanvas::cells(8).draw(&show(words, options)))
}

fn slots_used(canvas: &mut TestCanvas) -> usize {
    canvas.cell_frame().glyphs.iter().flatten().count()
}

fn bar(area: Area, value: f64) -> Op {
    Op::Bar {
        area,
        value,
        options: GraphOptions::new(),
    }
}

/// A bitmap of one cell for each of `tops`, which is that cell's top row.
fn icons(x: i32, tops: &[u8]) -> Op {
    let width = 5 * tops.len();
    let pixels = (0..width).map(|x| 255 * (!tops[x / 5] >> (4 - x % 5) & 1));
    picture(
        (x, 1),
        (width as i32, 1),
        Format::Gray8,
        &Vec::from_iter(pixels),
        BitmapOptions::new(),
    )
}

#[test]
fn text_reads_back_as_sent() {
    for words in [
        "İyileşiyorum",
        "-5°C",
        "Привет",
        "a\\b~ ß µ € ¥ → ｶﾞ",
        "“Don’t” — ok",
        "Grüße 21°C ń ć",
    ] {
        assert_eq!(shown(words, plain()), [words, ""]);
    }
    assert_eq!(
        shown("Gru\u{308}ße 21°C n\u{301} ć 😀", plain())[0],
        "Grüße 21°C ń ć �"
    );
    assert_eq!(shown("ガラス 🎵 中", plain())[0], "ｶﾞﾗｽ ♪ �");
}

#[test]
fn the_rom_and_its_look_alikes_need_no_slot() {
    let frame = TestCanvas::cells(8)
        .draw(&show("°¥→ÄΩｱø‾АЕор\\😀", plain()))
        .cell_frame();
    assert_eq!(
        frame.codes.items()[..14],
        *b"\xdf\x5c\x7e\x8e\x1e\xb1\xef\xffAEop\0?"
    );
    assert_eq!(frame.glyphs[..2], [cell_glyph('\\'), None]);
    assert!((0x10..=0xff).all(|code| cell_glyph(Rom::St7036.character(code)).is_some()));

    let mut unknown_mask = TestCanvas::new(
        20,
        2,
        Medium::Cells {
            slots: 2,
            rom: Rom::Ascii,
            double_height: true,
        },
    );
    let frame = unknown_mask.draw(&show("А°äé→", plain())).cell_frame();
    assert_eq!(frame.codes.items()[..5], *b"A\0\x01e>");
}

#[test]
fn lines_break_at_words_and_never_wrap_back_to_the_top() {
    let twenty = "12345678901234567890";
    for (words, expected) in [
        (&*format!("{twenty}\r\n2nd line"), [twenty, "2nd line"]),
        (&format!("{twenty}  \nb\n"), [twenty, "b"]),
        (
            &format!("{twenty}{twenty}more"),
            [twenty, "1234567890123456789…"],
        ),
        (
            "The quick brown fox jumps over the lazy dog",
            ["The quick brown fox", "jumps over the lazy…"],
        ),
        ("Outside it is now -15°C", ["Outside it is now", "-15°C"]),
        ("A rather well-known song", ["A rather well-known", "song"]),
        ("  a\tb", ["  a b", ""]),
    ] {
        assert_eq!(shown(words, plain()), expected);
    }
    let cut = plain()
        .overflow(Overflow::Ellipsis)
        .wrap(false)
        .align(Align::Center);
    assert_eq!(
        shown(&format!("{twenty}1\nab"), cut),
        ["1234567890123456789…", "         ab"]
    );
}

#[test]
fn rows_are_independent() {
    let mut canvas = TestCanvas::cells(8);
    canvas
        .draw(&[row(0, "long", plain())])
        .draw(&[row(0, "a", plain())]);
    canvas
        .draw(&[row(1, "b", plain())])
        .draw(&[row(2, "c", plain()), row(-1, "d", plain())]);
    assert_eq!(read(&mut canvas), ["a", "b"]);
}

#[test]
fn without_slots_text_falls_back_until_it_is_drawn_again() {
    let mut canvas = TestCanvas::cells(8);
    assert_eq!(
        read(canvas.draw(&[row(1, "ąćęłńśźż", plain())]))[1],
        "ąćęłńśźż"
    );
    let crowded = [row(0, "şğą€☂", plain())];
    assert_eq!(read(canvas.draw(&crowded)), ["sgąE�", "ąćęłńśźż"]);
    assert_eq!(read(canvas.draw(&[row(1, "", plain())]))[0], "sgąE�");
    assert_eq!(read(canvas.draw(&crowded))[0], "şğą€☂");
    assert_eq!(
        read(TestCanvas::cells(0).draw(&show("Żółć\\", plain())))[0],
        "Zólc/"
    );
}

#[test]
fn a_new_glyph_avoids_the_slots_that_are_on_the_screen() {
    let mut canvas = TestCanvas::cells(8);
    let mut code = |words| {
        canvas
            .draw(&show(words, plain()))
            .cell_frame()
            .codes
            .items()[0]
    };
    assert_eq!(["ą", "ć", "ę", "ć"].map(&mut code), [0, 1, 0, 1]);
}

#[test]
fn a_bitmap_takes_a_slot_for_each_different_cell() {
    let mut canvas = TestCanvas::cells(8);
    canvas.draw(&[row(0, "ąćę", plain()), icons(1, &[0b10011, 0, 0b10011, 1])]);
    assert_eq!(
        (read(&mut canvas), slots_used(&mut canvas)),
        (vec!["ąćę".into(), " ▁ ▁▁".into()], 5)
    );
    assert_eq!(canvas.art()[8][..25], *".....#..##.....#..##....#");

    let error = canvas.apply(&[icons(10, &[1, 2, 3, 4, 5])]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitsExceeded);
    assert!(
        error
            .to_string()
            .contains("needs 4 glyph slots, but only 3 of 8 are free"),
        "{error}"
    );
    assert_eq!(
        slots_used(canvas.draw(&[icons(0, &[2, 3, 4, 5, 6])])),
        8,
        "it frees what it covers"
    );
}

#[test]
fn sixteen_bars_are_true_to_the_pixel() {
    let mut canvas = TestCanvas::cells(8);
    for shift in 0..17 {
        let height = |x: i32| (x + shift) % 17;
        let bars = (0..16).map(|x| bar(Area::at(x, 0, 1, 2), f64::from(height(x)) * 6.25));
        let pixels = canvas.draw(&Vec::from_iter(bars)).raster();
        for (x, y) in (0..80).flat_map(|x| (0..16).map(move |y| (x, y))) {
            assert_eq!(pixels.get(x, y) != Some(0), 16 - y <= height(x / 5));
        }
    }
}

#[test]
fn a_bar_makes_do_until_a_slot_is_free() {
    let mut canvas = TestCanvas::cells(8);
    canvas.draw(&[row(0, "ąćęłńśź", plain()), bar(Area::at(0, 1, 4, 1), 70.0)]);
    assert_eq!(canvas.art()[8][..20], *"###############.....");
    assert_eq!(
        canvas.draw(&[row(0, "", plain())]).art()[8][..20],
        *"##############......"
    );
    let codes = TestCanvas::cells(0)
        .draw(&[bar(Area::at(0, 0, 4, 1), 50.0)])
        .cell_frame()
        .codes;
    assert_eq!(codes.items()[..4], *b"##  ");
}

#[test]
fn a_sparkline_is_as_fine_as_the_slots_allow() {
    let second_row = |cells| {
        let values = (0..20).map(|n| f64::from(n % 2)).collect();
        let op = Op::Sparkline {
            area: Area::at(0, 0, cells, 1),
            values,
            options: GraphOptions::new(),
        };
        TestCanvas::cells(8).draw(&[op]).art()[1][..20].to_owned()
    };
    assert_eq!(second_row(4), ".#.#.#.#.#.#.#.#.#.#");
    assert_eq!(second_row(10), ".....#####.....#####");
}

#[test]
fn an_ellipsis_gives_its_slot_up_to_a_bitmap() {
    let mut canvas = hd44780(8, 2, Rom::Hd44780A00);
    assert_eq!(
        read(canvas.draw(&[row(0, "123456789", plain())]))[0],
        "1234567…"
    );
    assert_eq!(
        read(canvas.draw(&[icons(0, &[1, 2, 3, 4, 5, 6, 7, 8])]))[0],
        "1234567>"
    );
}

#[test]
fn a_coarse_line_has_a_stroke_in_each_cell_and_a_shaded_bar_has_dots() {
    let line = Op::Sparkline {
        area: Area::at(0, 0, 3, 1),
        values: vec![0.0, f64::NAN, 7.0],
        options: GraphOptions::new().fill(false),
    };
    let bar = Op::Bar {
        area: Area::at(0, 1, 4, 1),
        value: 50.0,
        options: GraphOptions::new().shade(3),
    };
    let mut canvas = hd44780(4, 2, Rom::Hd44780A00);
    let art = canvas.draw(&[line, bar]).art();
    assert_eq!(art[0], "..........#####.....");
    assert_eq!(art[1..7], ["...................."; 6]);
    assert_eq!(art[7], "#####...............");
    assert_eq!(read(&mut canvas)[1], "██··");
}

#[test]
fn what_cells_cannot_do_is_not_supported() {
    let circle = Op::Circle {
        center: (1, 1),
        radius: 1,
        options: Default::default(),
    };
    for op in [circle, row(0, "a", plain().invert(true))] {
        assert_eq!(
            TestCanvas::cells(8).apply(&[op]).unwrap_err().kind(),
            ErrorKind::NotSupported
        );
    }
    assert_eq!(
        shown("a", plain().font("10x20").level(0).transparent(true))[0],
        "a"
    );
}

#[test]
fn double_height_is_a_mode_of_a_canvas_that_covers_the_display() {
    let mut canvas = TestCanvas::cells(8);
    let mut is_tall = |ops: &[Op]| canvas.draw(ops).cell_frame().double_height;
    assert!(is_tall(&show("fits one row", plain().fit(true))));
    assert!(!is_tall(&show(
        "this needs both of the rows",
        plain().fit(true)
    )));
    assert!(is_tall(&[row(0, "T", plain().double_height(true))]));
    assert!(!is_tall(&[row(1, "b", plain())]));
    assert!(is_tall(&show("T\nlost", plain().double_height(true))));
    assert_eq!(
        canvas.art()[..3]
            .iter()
            .map(|row| &row[..5])
            .collect::<Vec<_>>(),
        ["#####", "#####", "..#.."]
    );

    let small = Canvas::new(&canvas.surface, 2, 1);
    let frame = as_cells(
        canvas
            .compositor
            .compose(&[(&canvas.canvas, 0, 0), (&small, 9, 1)], canvas.now),
    );
    assert_eq!(
        (frame.double_height, rows(&frame)),
        (false, vec!["T…".into(), String::new()])
    );
    assert!(
        !canvas
            .draw(&[Op::Clear(Area::new())])
            .cell_frame()
            .double_height
    );
}

#[test]
fn the_cursor_follows_the_text_and_can_be_covered() {
    let at = |column, row| {
        Some(CursorAt {
            column,
            row,
            block: false,
        })
    };
    let underline = || plain().cursor(Cursor::Underline);
    let mut canvas = TestCanvas::cells(8);
    assert_eq!(
        canvas
            .draw(&show(&"a".repeat(20), underline()))
            .cell_frame()
            .cursor,
        at(0, 1)
    );
    assert_eq!(
        canvas.draw(&show("> ", underline())).cell_frame().cursor,
        at(2, 0)
    );
    assert_eq!(
        canvas.draw(&[row(1, "b", plain())]).art()[7][..20],
        *"..........#####....."
    );

    let mut layer = Canvas::new(&canvas.surface, 4, 1);
    let mut cursor = |layer: &Canvas, x| {
        as_cells(
            canvas
                .compositor
                .compose(&[(&canvas.canvas, 0, 0), (layer, x, 0)], canvas.now),
        )
        .cursor
    };
    assert_eq!((cursor(&layer, 0), cursor(&layer, 9)), (None, at(2, 0)));
    layer
        .apply(&[text(0, 0, "a", underline())], &canvas.fonts, canvas.now)
        .unwrap();
    assert_eq!(cursor(&layer, 9), at(10, 0));
    assert_eq!(
        canvas.draw(&[row(0, "c", plain())]).cell_frame().cursor,
        None
    );
}

#[test]
fn a_long_row_moves_a_cell_at_a_time() {
    let mut canvas = TestCanvas::cells(8);
    let title = [
        row(0, "Zażółć gęślą jaźń, live", scrolling()),
        row(1, "3:10", scrolling()),
    ];
    canvas.draw(&title).now += 4 * STEP;
    assert_eq!(read(canvas.draw(&title)), ["żółć gęślą jaźń, liv", "3:10"]);
    canvas.now += 7 * STEP;
    assert_eq!(read(&mut canvas)[0], "ślą jaźń, live   Zaż");
}
