//! Scripts whose letters join, stack or reorder, beside what Pillow draws with HarfBuzz.

use std::collections::BTreeSet;

use crate::fonts::{DEJAVU, MODULE, WIDTH, by_lcdd, by_pillow_in, daemon_with, path};
use crate::harness::*;

const THAI: &str = "truetype/tlwg/Loma.ttf";
const HINDI: &str = "truetype/lohit-devanagari/Lohit-Devanagari.ttf";
const TAMIL: &str = "truetype/lohit-tamil/Lohit-Tamil.ttf";
const BENGALI: &str = "truetype/lohit-bengali/Lohit-Bengali.ttf";
const CHINESE: &str = "truetype/wqy/wqy-microhei.ttc";

type Ink = BTreeSet<(i32, i32)>;

fn ink(picture: impl IntoIterator<Item = bool>, width: usize) -> Ink {
    let lit = picture
        .into_iter()
        .enumerate()
        .filter(|&(_, is_lit)| is_lit);
    lit.map(|(at, _)| ((at % width) as i32, (at / width) as i32))
        .collect()
}

/// The pixels that have no neighbour in the other picture, once both start in the same column.
fn strays(one: &Ink, other: &Ink) -> usize {
    let count = |one: &Ink, other: &Ink| {
        let shift = other.first().unwrap().0 - one.first().unwrap().0;
        let is_near = |&(x, y): &(i32, i32)| {
            (0..9).any(|n| other.contains(&(x + shift + n % 3 - 1, y + n / 3 - 1)))
        };
        one.iter().filter(|pixel| !is_near(pixel)).count()
    };
    count(one, other) + count(other, one)
}

/// An SSD1306 in its default font, with these files behind it.
fn oled(files: &[&str]) -> (Daemon, Object) {
    let table = |(name, file)| format!("[[font]]\nname = 'f{name}'\npath = '{}'\n", path(file));
    let tables: String = files.iter().copied().enumerate().map(table).collect();
    let daemon = Daemon::with_config(&(tables + &display_config("ssd1306", "")));
    let display = daemon.display("ssd1306");
    (daemon, display)
}

fn drawn(display: &Object, method: &str, text: &str, keys: Options) -> Ink {
    display.call(method, &(text, keys));
    display.flush();
    let width = display.get::<i32>("Width") as usize;
    ink(
        display.screen().pixels.iter().map(|&level| level > 0),
        width,
    )
}

fn height(ink: &Ink) -> i32 {
    let rows = BTreeSet::from_iter(ink.iter().map(|&(_, y)| y));
    rows.last().unwrap() - rows.first().unwrap() + 1
}

#[test]
fn glyphs_go_where_harfbuzz_puts_them() {
    for (font, text) in [
        (THAI, "น้ำตาที่ไม่มีใครรู้ ปี่ ญุ"),
        (HINDI, "दिल से क्षितिज प्रिय कर्म"),
        (TAMIL, "கொடு தமிழ் ஸ்ரீ"),
        (BENGALI, "কোথায় ক্ষেত্রে বাংলাদেশ"),
        (DEJAVU, "مَرْحَبًا بالعالم"),
    ] {
        let daemon = daemon_with(&[(font, "em = 24".into())]);
        let page = vec![(5, 7, text.to_owned())];
        let ours = ink(by_lcdd(&daemon, 0, &page), WIDTH);
        let [shaped, unshaped] = ["RAQM", "BASIC"]
            .map(|layout| ink(by_pillow_in(layout, font, &[24], &page).remove(0), WIDTH));
        let (off, unshaped_off) = (strays(&ours, &shaped), strays(&unshaped, &shaped));
        println!(
            "{font}: {off} of {} pixels stray; unshaped, {unshaped_off}",
            ours.len()
        );
        // The two hinters put some strokes of these fonts in different rows.
        assert!(off * 100 <= ours.len() && off < unshaped_off, "{font}");
    }
}

#[test]
fn marks_tell_words_apart_in_any_font_that_the_files_fill() {
    let (_daemon, display) = oled(&[THAI, HINDI, TAMIL, BENGALI, DEJAVU]);
    let words = "दल दिल दील दुल दूल देल दैल ปา ป่า ป้า ที ที่ รู รู้ பல பல் பில் কল কুল কাল حار جار خار";
    for font in ["8x13", "10x20", "16x26", "sans", "sans-24"] {
        let word = |word| {
            drawn(
                &display,
                "Canvas.ShowText",
                word,
                options([("font", font.into())]),
            )
        };
        let pictures = BTreeSet::from_iter(words.split(' ').map(word));
        assert_eq!(pictures.len(), words.split(' ').count(), "{font}");
    }
    let word = |word| drawn(&display, "Canvas.ShowText", word, options([]));
    assert_eq!(BTreeSet::from_iter(words.split(' ').map(word)).len(), 23);
}

#[test]
fn lines_break_between_clusters_and_measure_as_they_are_drawn() {
    let daemon = daemon_with(&[(THAI, "size = 30".into()), (HINDI, "size = 30".into())]);
    let display = daemon.display(MODULE);
    for (font, text, lines) in [
        ("0", "ที่ไม่น้ำ", 3),
        ("1", "क्षितिज", 3),
        ("sans-30", "प्रिय", 2),
    ] {
        let measure = |keys| -> (i32, i32) { display.ask("Display.MeasureText", &(text, keys)) };
        let narrow = [
            ("font", font.into()),
            ("wrap", true.into()),
            ("width", 1.into()),
        ];
        assert_eq!(measure(options(narrow)).1, 30 * lines, "{text}");

        let (width, _) = measure(options([("font", font.into())]));
        let whole = drawn(
            &display,
            "Canvas.ShowText",
            text,
            options([("font", font.into())]),
        );
        let boxed = [("font", font.into()), ("width", width.into())];
        assert_eq!(
            drawn(&display, "Canvas.ShowText", text, options(boxed)),
            whole
        );
        assert!(
            (width - 5..width).contains(&whole.last().unwrap().0),
            "{text}"
        );
    }
}

#[test]
fn a_script_that_needs_a_taller_line_gets_one_unless_a_font_is_named() {
    let (_daemon, display) = oled(&[CHINESE, THAI]);
    let in_font = |text, font: &str| {
        drawn(
            &display,
            "Canvas.ShowText",
            text,
            options([("font", font.into())]),
        )
    };
    for (text, font) in [("温度 21", "6x13"), ("ที่นี่", "10x20"), ("Grüße", "6x10")]
    {
        assert_eq!(
            drawn(&display, "Canvas.ShowText", text, options([])),
            in_font(text, font)
        );
    }
    assert!(height(&in_font("温度", "6x10")) <= 9 && height(&in_font("温度", "6x13")) >= 11);

    // All of it would fit in 6x10, but it turns pages of four lines instead.
    let page = drawn(&display, "Display.Notify", &"一".repeat(60), options([]));
    assert_eq!(BTreeSet::from_iter(page.iter().map(|&(_, y)| y)).len(), 4);
}

#[test]
fn a_character_display_does_not_drop_marks_unseen() {
    let daemon = Daemon::simulated();
    let display = daemon.display("bo2002b");
    display.show_text("दिल दल ☀\u{fe0f} 🌨\u{fe0f}");
    assert_eq!(display.rows()[0], "��� �� ☀ ❄");
}
