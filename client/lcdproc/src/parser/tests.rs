//! The parser on the protocol's rules, and on random input.

use fastrand::Rng;

use super::text::text;
use super::words::{number, split};
use super::*;
use crate::limits::{LINE_BYTES, WORDS};

fn words(line: &str) -> Vec<String> {
    let words = split(line.as_bytes()).unwrap().into_iter();
    words.map(|word| String::from_utf8(word).unwrap()).collect()
}

fn random_bytes(random: &mut Rng, longest: usize) -> Vec<u8> {
    let byte = |random: &mut Rng| match random.bool() {
        true => *random.choice(b"\\\"{} \t\n\r\0ntr-7a").unwrap(),
        false => random.u8(..),
    };
    (0..random.usize(..=longest))
        .map(|_| byte(random))
        .collect()
}

#[test]
fn quotes_and_backslashes_make_words() {
    for (line, expected) in [
        ("  a \t b ", &["a", "b"][..]),
        (r#""a {b" {c "d}"#, &["a {b", "c \"d"]),
        (r#"a"b c"d"#, &["ab c", "d"]),
        (r#""" {} 'a b' c}"#, &["", "", "'a", "b'", "c}"]),
        (r#"a\ b\-c "\"\n\t\\" {\}}"#, &["a b-c", "\"\n\t\\", "}"]),
    ] {
        assert_eq!(words(line), expected, "{line}");
    }
    assert_eq!(words(&"a ".repeat(WORDS)).len(), WORDS);
    for line in ["\"a", "{a\"", "a\\", &"a ".repeat(WORDS + 1)] {
        assert!(split(line.as_bytes()).is_err(), "{line}");
    }
}

#[test]
fn a_number_is_the_start_of_its_word() {
    let numbers = ["7.9", "-3", "+2", "99999999999", "", "-", "x1"].map(|w| number(w.as_bytes()));
    let expected = [Some(7), Some(-3), Some(2), Some(i32::MAX), None, None, None];
    assert_eq!(numbers, expected);
}

#[test]
fn text_is_utf8_or_latin1_with_one_character_to_a_cell() {
    for (word, expected) in [
        (&b"Bj\xf6rk caf\xe9"[..], "Björk café"),
        (b"caf\xe9", "café"),
        ("Björk Привет".as_bytes(), "Björk Привет"),
        (&"Привет".as_bytes()[..11], "Приве"),
        ("Bjo\u{308}rk\u{200b}\u{202e}!".as_bytes(), "Björk!"),
        (b"a\tb\nc\x1b[m\x9b\xa0", "a b c [m  "),
    ] {
        assert_eq!(String::from_iter(text(word, true)), expected);
    }
    let cells = |is_graphic| text("a日本".as_bytes(), is_graphic).len();
    assert_eq!((cells(false), cells(true)), (3, 5));
}

#[test]
fn a_long_line_is_refused_once_and_the_next_is_read() {
    let mut splitter = LineSplitter::default();
    let longest = vec![b'a'; LINE_BYTES];
    assert_eq!(splitter.push(&longest), []);
    assert_eq!(splitter.push(b"\r\n\0"), [Line::Whole(longest.clone())]);
    assert_eq!(splitter.push(&longest.repeat(3)), [Line::TooLong]);
    assert_eq!(splitter.push(b"a\nb\0"), [Line::Whole(b"b".into())]);
}

#[test]
fn lines_do_not_depend_on_how_the_bytes_arrive() {
    let mut random = Rng::with_seed(1);
    for _ in 0..500 {
        let bytes = random_bytes(&mut random, 200);
        let mut splitter = LineSplitter::default();
        let pieces = bytes.chunks(random.usize(1..20));
        let lines: Vec<_> = pieces.flat_map(|piece| splitter.push(piece)).collect();
        assert_eq!(lines, LineSplitter::default().push(&bytes));
    }
}

#[test]
fn any_words_survive_any_way_of_quoting() {
    let mut random = Rng::with_seed(2);
    for _ in 0..2000 {
        let words: Vec<_> = (0..4).map(|_| random_bytes(&mut random, 8)).collect();
        let mut line = Vec::new();
        for word in &words {
            let styles = [("\"", "\" ", "\""), ("{", "}", "}"), ("", "\t", "\"{ \t")];
            let usable = if word.is_empty() { 2 } else { 3 };
            let (open, close, special) = styles[random.usize(..usable)];
            line.extend(open.bytes());
            for &byte in word {
                line.extend((byte == b'\\' || special.as_bytes().contains(&byte)).then_some(b'\\'));
                line.push(byte);
            }
            line.extend(close.bytes());
        }
        assert_eq!(split(&line), Ok(words), "{}", line.escape_ascii());
    }
}

#[test]
fn rubbish_gives_plain_refusals_and_no_control_characters() {
    let mut random = Rng::with_seed(3);
    for _ in 0..5000 {
        let bytes = random_bytes(&mut random, 12);
        let cells = text(&bytes, false);
        assert!(!cells.iter().any(|c| c.is_control()), "{cells:?}");
        let refusal = split(&bytes).and(kind(&bytes)).unwrap_err();
        let is_plain = refusal.bytes().all(|byte| matches!(byte, b' '..=b'~'));
        assert!(is_plain && !refusal.is_empty(), "{refusal:?}");
    }
}
