//! Reduces any string to line breaks and the characters that show.

use lcdd_protocol::escapes::EscapeFilter;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;

use crate::font::PLACEHOLDER;

const TAB_STOP: usize = 4;
/// Marks in a row past this are dropped, as Unicode's stream-safe text format allows.
const MAX_MARKS: usize = 30;

/// Composed text, with `\n` between lines and no other control character.
pub fn clean(text: &str) -> String {
    let mut cleaned = match text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n')) {
        true => text.to_owned(),
        false => simplify_graphemes(&String::from_iter(without_controls(text).nfc())),
    };
    if cleaned.ends_with('\n') {
        cleaned.pop();
    }
    cleaned
}

/// As [`clean`], with spaces for the line breaks.
pub fn clean_line(text: &str) -> String {
    clean(text).replace('\n', " ")
}

/// Keeps tabs, and turns every kind of line break into `\n`.
fn without_controls(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    let (mut escapes, mut marks) = (EscapeFilter::default(), 0);
    let mut rest = text.chars().filter(|&c| escapes.keeps(c)).peekable();
    while let Some(character) = rest.next() {
        marks = if is_combining_mark(character) {
            marks + 1
        } else {
            0
        };
        match character {
            // A terminal's own CR before a program's CRLF is still one break.
            '\r' if matches!(rest.peek(), Some('\r' | '\n')) => {}
            '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => kept.push('\n'),
            '\t' | '\u{a0}' | '\u{2007}' | '\u{202f}' => kept.push(character),
            _ if character.is_whitespace() => kept.push(' '),
            _ if character.is_control() || is_invisible(character) || marks > MAX_MARKS => {}
            _ => kept.push(character),
        }
    }
    kept
}

/// Soft hyphens, zero-width spaces, direction marks, variation selectors, skin tones and the like.
fn is_invisible(character: char) -> bool {
    matches!(character,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180b}'..='\u{180f}' | '\u{200b}'
        | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}'
        | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{fff9}'..='\u{fffb}'
        | '\u{1f3fb}'..='\u{1f3ff}' | '\u{e0100}'..='\u{e01ef}')
}

/// Turns tabs into spaces, and what no font can show into the placeholder.
fn simplify_graphemes(text: &str) -> String {
    let (mut simple, mut column) = (String::with_capacity(text.len()), 0);
    for grapheme in text.graphemes(true) {
        let visible = grapheme.chars().filter(|&c| !is_tag(c));
        let columns = if grapheme == "\t" {
            TAB_STOP - column % TAB_STOP
        } else {
            1
        };
        match grapheme {
            "\t" => simple.push_str(&" ".repeat(columns)),
            _ if is_emoji_sequence(grapheme) || grapheme.starts_with(is_combining_mark) => {
                simple.push(PLACEHOLDER);
            }
            _ => simple.extend(visible),
        }
        column = if grapheme == "\n" {
            0
        } else {
            column + columns
        };
    }
    simple
}

fn is_tag(character: char) -> bool {
    matches!(character, '\u{e0000}'..='\u{e007f}')
}

/// Flags, keycaps and joined pictures.
fn is_emoji_sequence(grapheme: &str) -> bool {
    let is_picture = |c: char| matches!(c, '\u{2190}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}');
    let mut after_first = grapheme.chars().skip(1);
    after_first
        .any(|c| is_picture(c) || c == '\u{20e3}' || is_tag(c) && grapheme.starts_with(is_picture))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::{Cluster, spell_out};

    fn shown(text: &str) -> String {
        Cluster::source(&spell_out(&clean(text), |_| true))
    }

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
                "�|👍|��|�|�|❤",
            ),
            ("\u{200c}ب\u{200c}بَب", "ب\u{fe91}\u{fe90}"),
            ("दिल ที่ x\u{338}", "द�ल ท�� x�"),
            ("ｶﾞｷﾞ", "ｶﾞｷﾞ"),
            (&format!("e{}x", "\u{301}".repeat(30_000)), "éx"),
        ] {
            assert_eq!(shown(text), expected, "{text:?}");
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
            let shows = |c: char| c == '\n' || !c.is_control() && !is_combining_mark(c);
            assert!(shown(&text).chars().all(shows), "{text:?}");
        }
    }
}
