//! The built-in fonts.

use std::collections::{BTreeMap, BTreeSet};

use lcdd_picture::cell_glyph;
use unicode_normalization::UnicodeNormalization;

use super::*;

const SYMBOLS: &str = "⏮⏭⏪⏩⏸⏹☀☁☂❄⚡☐☑☒🔋📶🔊🌡⚠⏻💧💾🔥💻🧠🌐";

#[test]
fn every_built_in_font_covers_the_promised_scripts() {
    let fonts = Fonts::builtin();
    let ranges = [
        '!'..='~',
        '¡'..='¬',
        '®'..='ſ',
        'Ș'..='ț',
        'Α'..='Ρ',
        'Σ'..='ώ',
        'Ѐ'..='џ',
        '←'..='↙',
        '─'..='▟',
        '｡'..='ﾟ',
    ];
    for character in ranges
        .into_iter()
        .flatten()
        .chain("ҐґΆΈ€…•–—‘’“”™≤≥≠√∞■▲▶▼◀●♥♪✓★�".chars())
    {
        assert!(
            cell_glyph(character).is_some_and(|glyph| glyph != [0; 8]),
            "cell {character}"
        );
        for name in fonts.names() {
            let font = fonts.get(name).unwrap();
            assert!(
                font.has(character) && !runs(&font, character).is_empty(),
                "{name} {character}"
            );
        }
    }
}

#[test]
fn built_in_fonts_are_named_by_their_cells_and_stay_inside_them() {
    let fonts = Fonts::builtin();
    for name in fixed::ALL.iter().map(|font| font.name) {
        let (width, height) = fonts.cell_size(name).unwrap();
        assert_eq!(format!("{width}x{height}"), name);
        let font = fonts.get(name).unwrap();
        for (x, y, length) in ('!'..='ÿ').flat_map(|character| runs(&font, character)) {
            assert!(x >= 0 && length >= 0 && x + length <= width && (0..height).contains(&y));
        }
    }
}

#[test]
fn a_missing_glyph_falls_to_its_letter_and_then_to_the_placeholder() {
    let font = Fonts::builtin().get("6x10").unwrap();
    assert_eq!(runs(&font, '𝐀'), runs(&font, 'A'));
    assert_eq!(runs(&font, '中'), runs(&font, PLACEHOLDER));
}

#[test]
fn each_symbol_has_a_shape_of_its_own_in_every_font() {
    let (fonts, count) = (Fonts::builtin(), SYMBOLS.chars().count());
    assert_eq!(
        BTreeSet::from_iter(SYMBOLS.chars().filter_map(cell_glyph)).len(),
        count
    );
    for name in fonts.names().into_iter().chain(["sans-8", "sans-40"]) {
        let font = fonts.get(name).unwrap();
        assert!(SYMBOLS.chars().all(|symbol| font.has(symbol)), "{name}");
        let shapes = BTreeSet::from_iter(SYMBOLS.chars().map(|symbol| runs(&font, symbol)));
        assert_eq!(shapes.len(), count, "{name}");
    }
}

#[test]
fn the_warning_sign_is_pointed_and_the_battery_is_not() {
    let fonts = Fonts::builtin();
    // In five columns a triangle looks like a padlock, so those have a bold exclamation mark.
    assert_eq!(cell_glyph('⚠'), Some([14, 14, 14, 4, 0, 14, 14, 0]));
    for name in fonts.names().into_iter().skip(4).chain(["sans-40"]) {
        let font = fonts.get(name).unwrap();
        // Whether the upper half is narrower than the whole.
        let is_pointed = |symbol| {
            let runs = runs(&font, symbol);
            let (top, bottom) = (runs.iter().map(|run| run.1), runs.iter().map(|run| run.1));
            let middle = (top.min().unwrap() + bottom.max().unwrap()) / 2;
            let left = |last| {
                runs.iter()
                    .filter(|run| run.1 <= last)
                    .map(|run| run.0)
                    .min()
            };
            left(middle) > left(i32::MAX)
        };
        assert!(is_pointed('⚠') && !is_pointed('🔋'), "{name}");
    }
}

#[test]
fn sans_is_proportional_and_keeps_to_the_height_in_its_name() {
    let fonts = Fonts::builtin();
    for height in (8..=30).chain([256]) {
        let font = fonts.get(&format!("sans-{height}")).unwrap();
        assert!(font.height() == height && font.advance(&'i'.into()) < font.advance(&'m'.into()));
        assert!(('1'..='9').all(|digit| font.advance(&digit.into()) == font.advance(&'0'.into())));
        for character in "Égj_(Å".chars() {
            let runs = runs(&font, character);
            let is_inside = runs.iter().all(|(_, y, _)| (0..height).contains(y));
            assert!(is_inside && !runs.is_empty(), "{character} at {height}");
        }
    }
    let message = fonts.named("sans-300").unwrap_err().to_string();
    assert!(message.ends_with("its sizes are 8 to 256"), "{message}");
}

#[test]
fn arabic_letters_touch_in_every_font_that_is_tall_enough() {
    let fonts = Fonts::builtin();
    let [initial_beh, final_beh] = ['\u{fe91}', '\u{fe90}'];
    for name in &fonts.names()[1..] {
        let font = fonts.get(name).unwrap();
        let (left, right) = (runs(&font, final_beh), runs(&font, initial_beh));
        let reaching = left
            .iter()
            .filter(|(x, _, length)| x + length >= font.advance(&final_beh.into()));
        let mut rows = reaching.map(|run| run.1);
        assert!(font.has(final_beh) && font.has('ש'), "{name}");
        assert!(
            rows.any(|row| right.iter().any(|&(x, y, _)| x <= 0 && y == row)),
            "{name}"
        );
    }
}

/// Checks each built-in font that has lines of `least_height` or more, up to where pixels abound.
fn assert_letters_differ(letters: impl Iterator<Item = char>, least_height: i32) {
    // The same shape in most typefaces, or two ways to write one letter.
    const TWINS: [&str; 6] = ["Il", "Íĺ", "ŞȘ", "şș", "ŢȚ", "ţț"];
    let (fonts, letters) = (Fonts::builtin(), Vec::from_iter(letters));
    let sans = Vec::from_iter((8..=20).map(|height| format!("sans-{height}")));
    let fixed = fixed::ALL.iter().take(11).map(|font| font.name);
    for name in fixed.chain(sans.iter().map(String::as_str)) {
        let font = fonts.get(name).unwrap();
        if font.height() < least_height {
            continue;
        }
        // Three pixels by five have no room for every accent, nor for two cases of each letter.
        let meaning = |letter: char| match name {
            "4x6" => letter.nfd().take(1).flat_map(char::to_lowercase).collect(),
            _ => String::from_iter(letter.nfkc()),
        };
        let mut seen = BTreeMap::new();
        for &letter in &letters {
            assert!(font.has(letter), "{name} lacks {letter}");
            let mut shape = runs(&font, letter);
            shape.retain(|(_, y, _)| (0..font.height()).contains(y));
            shape.sort();
            let other = *seen.entry(shape).or_insert(letter);
            let are_twins = TWINS.contains(&format!("{other}{letter}").as_str());
            assert!(
                meaning(other) == meaning(letter) || are_twins,
                "{other} and {letter} look alike in {name}"
            );
        }
    }
}

fn latin() -> impl Iterator<Item = char> {
    let all = ('0'..='ž').chain('Ș'..='ț');
    all.filter(|&c| c.is_ascii_digit() || c.is_alphabetic() && !"ªºµÐŉ".contains(c))
}

#[test]
fn latin_letters_differ() {
    assert_letters_differ(latin(), 0);
    let vowels = "AaĂăÂâEeÊêIiOoÔôƠơUuƯưYyÀÁÃàáãÈÉèéÌÍĨìíĩÒÓÕòóõÙÚŨùúũÝý";
    assert_letters_differ(('Ạ'..='ỹ').chain(vowels.chars()), 13);
}

#[test]
fn greek_cyrillic_and_katakana_differ() {
    assert_letters_differ(('Ά'..='ώ').filter(|c| c.is_alphabetic()), 0);
    assert_letters_differ(('Ѐ'..='џ').chain(['Ґ', 'ґ']), 0);
    assert_letters_differ('ｦ'..='ﾟ', 0);
}

#[test]
fn hebrew_and_arabic_letters_differ() {
    assert_letters_differ('א'..='ת', 8);
    let persian = [
        '\u{fb56}'..='\u{fb59}',
        '\u{fb7a}'..='\u{fb7d}',
        '\u{fb8a}'..='\u{fb8b}',
        '\u{fb92}'..='\u{fb95}',
    ];
    let forms = ('\u{fe80}'..='\u{fefc}').chain(persian.into_iter().flatten());
    assert_letters_differ(forms, 8);
    assert_letters_differ(('ء'..='غ').chain('ف'..='ي').chain("پچژگ".chars()), 8);
    assert_letters_differ('٠'..='٩', 8);
    let tiny = Fonts::builtin().get("4x6").unwrap();
    assert_eq!(runs(&tiny, 'ح'), runs(&tiny, PLACEHOLDER));
}

#[test]
fn the_letters_of_a_character_display_differ() {
    let greek = Vec::from_iter(('Ά'..='ώ').filter(|c| c.is_alphabetic()));
    for letters in [
        latin().collect(),
        greek,
        ('Ѐ'..='џ').collect(),
        ('א'..='ת').collect(),
        ('ｦ'..='ﾟ').collect(),
    ] {
        let mut seen = BTreeMap::new();
        for letter in letters {
            assert_eq!(
                seen.insert(cell_glyph(letter).unwrap(), letter),
                None,
                "{letter}"
            );
        }
    }
}

#[test]
fn weather_emoji_show_their_nearest_sign() {
    let font = Fonts::builtin().get("6x10").unwrap();
    for (emoji, sign) in "🌫🌦🌨🌩⛈🌤🌥🌧".chars().zip("☁☂❄⚡⚡☀☁☂".chars())
    {
        assert_eq!(runs(&font, emoji), runs(&font, sign), "{emoji}");
    }
}
