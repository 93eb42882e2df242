//! Reduces any string to line breaks and one character for each cell.

use lcdd_protocol::escapes::EscapeFilter;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;

use crate::font::{STAND_IN, join_arabic};

const TAB_STOP: usize = 4;
/// Marks in a row past this are dropped, as Unicode's stream-safe text format allows.
const MAX_MARKS: usize = 30;
const NON_JOINER: char = '\u{200c}';
const JOINER: char = '\u{200d}';

/// The characters to show, with `\n` between lines and no other control character.
pub fn clean(text: &str) -> Vec<char> {
    let mut cleaned = match text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n')) {
        true => text.chars().collect(),
        false => one_for_each_cell(&join_arabic(without_controls(text).nfc().collect())),
    };
    cleaned.pop_if(|last| *last == '\n');
    cleaned
}

/// As [`clean`], with spaces for the line breaks.
pub fn clean_line(text: &str) -> Vec<char> {
    let unbroken = |c| if c == '\n' { ' ' } else { c };
    clean(text).into_iter().map(unbroken).collect()
}

/// Keeps tabs, and turns every kind of line break into `\n`.
fn without_controls(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    let mut escapes = EscapeFilter::default();
    let mut rest = text.chars().filter(|&c| escapes.keeps(c)).peekable();
    while let Some(character) = rest.next() {
        match character {
            // A terminal's own CR before a program's CRLF is still one break.
            '\r' if matches!(rest.peek(), Some('\r' | '\n')) => {}
            '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => kept.push('\n'),
            '\t' | '\u{a0}' | '\u{2007}' | '\u{202f}' => kept.push(character),
            _ if character.is_whitespace() => kept.push(' '),
            _ if character.is_control() || is_invisible(character) => {}
            _ if is_combining_mark(character) && ends_in_most_marks(&kept) => {}
            _ => kept.push(character),
        }
    }
    kept
}

fn ends_in_most_marks(text: &str) -> bool {
    text.chars()
        .rev()
        .take_while(|&c| is_combining_mark(c))
        .count()
        >= MAX_MARKS
}

/// Soft hyphens, zero-width spaces, direction marks, variation selectors and the like.
fn is_invisible(character: char) -> bool {
    matches!(character,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180b}'..='\u{180f}' | '\u{200b}'
        | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}'
        | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{fff9}'..='\u{fffb}'
        | '\u{e0100}'..='\u{e01ef}')
}

fn one_for_each_cell(text: &str) -> Vec<char> {
    let mut cells = Vec::new();
    let mut line_start = 0;
    for grapheme in text.graphemes(true) {
        let visible = grapheme
            .chars()
            .filter(|&c| !matches!(c, NON_JOINER | JOINER) && !is_tag(c));
        let bases = visible.clone().filter(|&c| !is_combining_mark(c));
        match grapheme {
            "\t" => {
                let column = cells.len() - line_start;
                cells.resize(cells.len() + TAB_STOP - column % TAB_STOP, ' ');
            }
            "\n" => {
                cells.push('\n');
                line_start = cells.len();
            }
            _ if is_emoji_sequence(grapheme) => cells.push(STAND_IN),
            _ if bases.clone().next().is_none() => cells.extend(visible.take(1).map(|_| STAND_IN)),
            // Nearly always one, but half-width voicing marks have cells of their own.
            _ => cells.extend(bases),
        }
    }
    cells
}

fn is_tag(character: char) -> bool {
    matches!(character, '\u{e0000}'..='\u{e007f}')
}

/// Flags, keycaps, skin tones and joined pictures.
fn is_emoji_sequence(grapheme: &str) -> bool {
    let is_picture = |c: char| matches!(c, '\u{2190}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}');
    let mut after_first = grapheme.chars().skip(1);
    after_first
        .any(|c| is_picture(c) || c == '\u{20e3}' || is_tag(c) && grapheme.starts_with(is_picture))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_reduced_to_what_shows() {
        for (text, expected) in [
            ("Gru\u{308}ße", "Grüße"),
            ("q\u{307}\u{323}x", "qx"),
            ("\u{301}a", "�a"),
            ("a\r\nb\rc\r\r\nd\u{2028}e\r\n", "a\nb\nc\nd\ne"),
            ("a\n\n", "a\n"),
            ("a\tb\n\tcdéfg\th", "a   b\n    cdéfg   h"),
            ("\x1b[1;38;5;196mred\x1b(B\x1b[m\n\x1b[0m", "red"),
            ("\x1b]8;;file:///a\x1b\\link\x1b]8;;\x07!", "link!"),
            ("\x1b]0;endless\nnext\x1b", "\nnext"),
            ("\u{9b}31ma\0\x07\x08\x7fb", "ab"),
            (
                "\u{feff}a\u{200b}\u{202e}b\u{ad}\u{200d}c\u{2003}d",
                "abc d",
            ),
            (
                "👨‍👩‍👧‍👦|👍🏽|🇵🇱🇹🇷|1\u{fe0f}\u{20e3}|🏳\u{fe0f}‍🌈|❤\u{fe0f}",
                "�|�|��|�|�|❤",
            ),
            ("\u{200c}ب\u{200c}بَب", "ب\u{fe91}\u{fe90}"),
            ("ｶﾞｷﾞ", "ｶﾞｷﾞ"),
            (&format!("e{}x", "\u{301}".repeat(30_000)), "éx"),
        ] {
            assert_eq!(String::from_iter(clean(text)), expected, "{text:?}");
        }
    }

    #[test]
    fn no_control_character_gets_through() {
        let alphabet: Vec<char> = "\x1b\x1b[]P(;1ma\\\x07\r\n\t\0\u{9b}\u{301}\u{200d}👍\u{600}"
            .chars()
            .collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let text: String = (0..12)
                .map(|_| alphabet[random.usize(..alphabet.len())])
                .collect();
            let shows = |&c: &char| c == '\n' || !c.is_control() && !is_combining_mark(c);
            assert!(clean(&text).iter().all(shows), "{text:?}");
        }
    }
}
