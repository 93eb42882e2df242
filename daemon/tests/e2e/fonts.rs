//! Debian's fonts on a 1-bit screen, beside what Pillow draws with FreeType.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::harness::*;

pub const MODULE: &str = "bg320240f";
pub const WIDTH: usize = 320;
const HEIGHT: usize = 240;
/// The cells of a chart, which has one character in each.
const CELL: (usize, usize) = (26, 30);
const COLUMNS: usize = WIDTH / CELL.0;

pub const DEJAVU: &str = "truetype/dejavu/DejaVuSans.ttf";
const TERMINUS: &str = "X11/misc/ter-u16n_unicode.pcf.gz";

/// The pixels of a glyph, from the top left corner of its ink.
type Shape = BTreeSet<(usize, usize)>;
/// Texts, each with its x and y.
type Page = Vec<(usize, usize, String)>;

pub fn path(font: &str) -> String {
    // Liberation 2 has had two homes.
    let homes = [font.to_owned(), font.replace("liberation2", "liberation")];
    let mut paths = homes.iter().map(|home| format!("/usr/share/fonts/{home}"));
    let found = paths.find(|path| std::fs::exists(path).unwrap());
    found.unwrap_or_else(|| panic!("{font} is not installed; run `make test`"))
}

/// A daemon with fonts named `0`, `1` and so on, each a file and more keys.
pub fn daemon_with(fonts: &[(&str, String)]) -> Daemon {
    let table = |(name, (font, keys)): (usize, &(&str, String))| {
        format!(
            "[[font]]\nname = \"{name}\"\npath = \"{}\"\n{keys}\n",
            path(font)
        )
    };
    let tables: String = fonts.iter().enumerate().map(table).collect();
    Daemon::with_config(&(tables + &display_config(MODULE, "")))
}

fn ascii() -> String {
    ('!'..='~').collect()
}

fn chart(characters: &str) -> Page {
    let place = |(at, c): (usize, char)| {
        (
            at % COLUMNS * CELL.0 + 3,
            at / COLUMNS * CELL.1 + 4,
            c.into(),
        )
    };
    characters.chars().enumerate().map(place).collect()
}

pub fn by_lcdd(daemon: &Daemon, font: impl ToString, page: &Page) -> Vec<bool> {
    let font = font.to_string();
    let texts = page.iter().map(|(x, y, text)| {
        let keys = [
            ("x", (*x as i32).into()),
            ("y", (*y as i32).into()),
            ("text", text.as_str().into()),
            ("font", font.as_str().into()),
        ];
        ("text", options(keys))
    });
    let operations: Vec<_> = [("clear", options([]))].into_iter().chain(texts).collect();
    let display = daemon.display(MODULE);
    display.call("Canvas.Draw", &operations);
    display.flush();
    display
        .screen()
        .pixels
        .iter()
        .map(|&level| level > 0)
        .collect()
}

fn by_pillow(font: &str, ems: &[i32], page: &Page) -> Vec<Vec<bool>> {
    by_pillow_in("BASIC", font, ems, page)
}

pub fn by_pillow_in(layout: &str, font: &str, ems: &[i32], page: &Page) -> Vec<Vec<bool>> {
    let mut python = Command::new("/usr/bin/python3")
        .arg(project("daemon/tests/e2e/fonts.py"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let jobs: Vec<_> = ems
        .iter()
        .map(|em| json!([path(font), em, layout, page]))
        .collect();
    write!(python.stdin.take().unwrap(), "{}", json!(jobs)).unwrap();
    let output = python.wait_with_output().unwrap();
    assert!(output.status.success(), "Pillow cannot draw {font}");
    let pictures = output.stdout.chunks(WIDTH * HEIGHT);
    pictures
        .map(|picture| picture.iter().map(|&level| level > 0).collect())
        .collect()
}

/// The glyphs on a chart of `characters`.
fn shapes(picture: &[bool], characters: &str) -> Vec<Shape> {
    let shape = |at: usize| {
        let (left, top) = (at % COLUMNS * CELL.0, at / COLUMNS * CELL.1);
        let cell = (left..left + CELL.0).flat_map(|x| (top..top + CELL.1).map(move |y| (x, y)));
        let ink: Vec<_> = cell.filter(|(x, y)| picture[y * WIDTH + x]).collect();
        let left = ink.iter().map(|pixel| pixel.0).min().unwrap_or(0);
        let top = ink.iter().map(|pixel| pixel.1).min().unwrap_or(0);
        ink.iter().map(|(x, y)| (x - left, y - top)).collect()
    };
    (0..characters.chars().count()).map(shape).collect()
}

fn glyphs(daemon: &Daemon, font: impl ToString, characters: &str) -> Vec<Shape> {
    shapes(&by_lcdd(daemon, font, &chart(characters)), characters)
}

#[track_caller]
fn assert_legible(ascii_glyphs: &[Shape], what: &str) {
    let blank = ascii()
        .chars()
        .zip(ascii_glyphs)
        .find(|(_, shape)| shape.is_empty());
    assert_eq!(blank, None, "{what}");
    let confusable = "ceo368B(l"
        .bytes()
        .map(|c| &ascii_glyphs[usize::from(c - b'!')]);
    assert_eq!(
        BTreeSet::from_iter(confusable).len(),
        9,
        "{what}: two look alike"
    );
}

/// Checks an outline font at each `em` and each `size` from 10 to 16.
fn assert_as_crisp_as_freetype(font: &str) {
    let ems: Vec<_> = (10..=16).collect();
    let keys = ems.iter().map(|em| format!("em = {em}"));
    let fonts: Vec<_> = keys
        .chain([String::new()])
        .map(|keys| (font, keys))
        .collect();
    let (daemon, ascii) = (daemon_with(&fonts), ascii());
    for (index, picture) in by_pillow(font, &ems, &chart(&ascii)).iter().enumerate() {
        let (ours, pixels) = (glyphs(&daemon, index, &ascii), ems[index]);
        assert_legible(&ours, &format!("em {pixels}"));
        let equal = ours
            .iter()
            .zip(shapes(picture, &ascii))
            .filter(|(a, b)| *a == b)
            .count();
        println!("{font}, em {pixels}: {equal} of {} are equal", ours.len());
        assert!(
            equal * 100 >= 85 * ours.len(),
            "em {pixels}: only {equal} are equal"
        );
        let by_height = glyphs(&daemon, format!("{}-{pixels}", ems.len()), &ascii);
        assert_legible(&by_height, &format!("size {pixels}"));
    }
}

#[test]
fn dejavu_sans_is_as_crisp_as_freetype_draws_it() {
    assert_as_crisp_as_freetype(DEJAVU);
}

#[test]
fn liberation_is_as_crisp_as_freetype_draws_it() {
    assert_as_crisp_as_freetype("truetype/liberation2/LiberationSans-Regular.ttf");
    assert_as_crisp_as_freetype("truetype/liberation2/LiberationMono-Regular.ttf");
}

#[test]
fn a_postscript_flavoured_font_is_as_crisp_as_freetype_draws_it() {
    assert_as_crisp_as_freetype("opentype/cantarell/Cantarell-Regular.otf");
}

#[test]
fn an_unhinted_font_is_as_crisp_as_freetype_draws_it() {
    assert_as_crisp_as_freetype("truetype/roboto/unhinted/RobotoTTF/Roboto-Regular.ttf");
}

#[test]
fn em_puts_a_line_where_pillow_puts_it() {
    let daemon = daemon_with(&[(DEJAVU, "em = 12".into())]);
    let page = vec![(5, 7, "Hill 1100 mile".to_owned())];
    assert!(by_lcdd(&daemon, 0, &page) == by_pillow(DEJAVU, &[12], &page)[0]);
    let sans = by_lcdd(&daemon, "sans-14", &page);
    assert!(
        sans == by_lcdd(&daemon, "0-14", &page),
        "the built-in font keeps its hints"
    );
}

#[test]
fn the_built_in_sans_tells_accents_apart() {
    let shapes = glyphs(&daemon_with(&[]), "sans", "EÉÈÊeéèê");
    assert_eq!(BTreeSet::from_iter(shapes).len(), 8);
}

#[test]
fn pixel_fonts_and_bitmap_fonts_are_exact() {
    for (font, em, extra) in [
        ("opentype/spleen/spleen-8x16.otf", 16, "Éß"),
        ("opentype/terminus/terminus-bold.otb", 12, "Éж"),
        ("truetype/terminus/TerminusTTF-4.46.0.ttf", 14, "Éж"),
        ("X11/75dpi/helvR12.pcf.gz", 12, "ÉÈ"),
        ("X11/75dpi/timI12.pcf.gz", 12, "Ǻķ"),
    ] {
        let (daemon, characters) = (
            daemon_with(&[(font, format!("em = {em}"))]),
            ascii() + extra,
        );
        let expected = shapes(&by_pillow(font, &[em], &chart(&characters))[0], &characters);
        assert!(glyphs(&daemon, 0, &characters) == expected, "{font}");
    }
}

#[test]
fn terminus_is_the_same_in_every_form_and_code_page() {
    let forms = [
        "X11/misc/ter-u16n_cp1251.pcf.gz",
        "X11/misc/ter-u16n_koi8-r.pcf.gz",
        "X11/misc/ter-u16n_iso-8859-5.pcf.gz",
        "X11/misc/ter-u16n_pt154.pcf.gz",
        "opentype/terminus/terminus-normal.otb",
        "../consolefonts/Uni2-Terminus16.psf.gz",
    ];
    let page = vec![(0, 0, "Quick jog, 21%: Съешь ещё".to_owned())];
    let expected = &by_pillow(TERMINUS, &[16], &page)[0];
    for form in forms.into_iter().chain([TERMINUS]) {
        let daemon = daemon_with(&[(form, String::new())]);
        assert!(by_lcdd(&daemon, 0, &page) == *expected, "{form}");
    }
    let wide = [
        "../consolefonts/Uni3-Terminus24x12.psf.gz",
        "X11/misc/ter-u24n_unicode.pcf.gz",
    ];
    let daemon = daemon_with(&wide.map(|font| (font, String::new())));
    assert!(by_lcdd(&daemon, 0, &page) == by_lcdd(&daemon, 1, &page));
}

#[test]
fn chinese_keeps_its_strokes_beside_the_default_font() {
    let daemon = daemon_with(&[("truetype/wqy/wqy-microhei.ttc", String::new())]);
    let sun = &glyphs(&daemon, "6x10", "日")[0];
    let &(right, _) = sun.last().unwrap();
    let count = |on: &dyn Fn(&&(usize, usize)) -> bool| sun.iter().filter(on).count();
    assert!(
        count(&|p| p.0 == 0) >= 7 && count(&|p| p.0 == right) >= 7,
        "both sides: {sun:?}"
    );
    assert_eq!(count(&|p| p.0 == right / 2), 3, "three bars: {sun:?}");
}

#[test]
fn an_icon_font_leaves_its_empty_letters_to_the_next_font() {
    let icons = "truetype/material-design-icons-iconfont/MaterialIcons-Regular.ttf";
    let daemon = daemon_with(&[(icons, "size = 20".into())]);
    assert_eq!(
        glyphs(&daemon, 0, "21dBm"),
        glyphs(&daemon, "10x20", "21dBm")
    );
    assert_ne!(glyphs(&daemon, 0, "\u{e63e}"), glyphs(&daemon, 0, "�"));
}

#[test]
fn a_file_may_be_called_sans_and_has_one_size_key() {
    let config = |keys| {
        format!(
            "[[font]]\nname = \"sans\"\npath = \"{}\"\n{keys}\n",
            path(TERMINUS)
        )
    };
    let daemon = Daemon::with_config(&(config("") + &display_config(MODULE, "")));
    let page = chart("ag");
    assert!(by_lcdd(&daemon, "sans", &page) == by_pillow(TERMINUS, &[16], &page)[0]);
    let names: Vec<String> = daemon.display(MODULE).get("Fonts");
    assert_eq!(names.iter().filter(|name| *name == "sans").count(), 1);

    std::fs::write(daemon.bus.path("both.toml"), config("size = 16\nem = 16")).unwrap();
    let mut check = daemon.bus.command(built("lcdd"));
    let output = check
        .args(["--check", "--config", "both.toml"])
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(message.contains("keep only one"), "{message}");
}

#[test]
fn a_character_display_shows_symbols_and_hebrew_from_its_slots() {
    let daemon = Daemon::simulated();
    let display = daemon.display("bo2002b");
    for (text, shown) in [
        ("⏮⏭⏪⏩⏹☀☁☂", None),
        ("❄⚡☐☑🔋📶🔊🌡", None),
        ("⚠⏻💧💾🔥💻🧠🌐", None),
        ("1 שלום", Some("םולש 1")),
    ] {
        display.show_text(text);
        assert_eq!(display.rows()[0], shown.unwrap_or(text));
    }
}

#[test]
fn a_truncated_file_fails_the_checks_and_a_reload_but_not_a_start() {
    let whole = std::fs::read(project("daemon/fonts/mono.ttf")).unwrap();
    let font = "font = 'mine'\n[[font]]\nname = 'mine'\npath = 'mine.ttf'\nsize = 20";
    let config = display_config("bl12864d", &format!("simulate = true\n{font}"));
    let mut daemon = Daemon::with_config("");
    let (display, file) = (daemon.display("bl12864d"), daemon.bus.path("mine.ttf"));
    let drawn_in = |font: &str| {
        display.call(
            "Canvas.ShowText",
            &("Hill", options([("font", font.into())])),
        );
        display.snapshot()
    };
    std::fs::write(&file, &whole).unwrap();
    daemon.reload(&config);
    let own = drawn_in("mine");

    std::fs::write(&file, &whole[..whole.len() / 2]).unwrap();
    daemon.expect_errors();
    daemon.reload(&config);
    assert_eq!(drawn_in("mine"), own);
    for flag in ["--check", "--diagnose"] {
        let mut lcdd = daemon.bus.command(built("lcdd"));
        let output = lcdd.args([flag, "--config", "lcdd.toml"]).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            !output.status.success() && said.contains("font.path"),
            "{said}"
        );
    }

    daemon.restart(rustix::process::Signal::TERM);
    daemon.wait_for_log("the built-in sans takes its place");
    assert_ne!(drawn_in("sans-20"), own);
    assert_eq!(drawn_in("mine"), drawn_in("sans-20"));
    std::fs::write(&file, &whole).unwrap();
    daemon.reload(&config);
    assert_eq!(drawn_in("mine"), own);
}
