//! Decides whether a text clearly holds one number, with at most a label before it and a unit after it.

use std::ops::Range;

use lcdd_protocol::hint::quote;

use super::quantity::{Kind, Quantity, size_factor};

/// What people and their programs write for a minus.
const DASHES: [char; 7] = ['−', '–', '—', '‐', '‑', '‒', '－'];
/// These stand between thousands, and the first two also before decimals.
const MARKS: [char; 7] = ['.', ',', '\'', '’', '\u{a0}', '\u{2009}', '\u{202f}'];
const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];
/// Besides letters.
const UNIT_SIGNS: &str = "%‰°'℃℉$€£¥/²³·()";
const LABEL_SIGNS: &str = " _.-()[]/%°";
/// With one of these, a text that looks like a reading is none, as in `Error: 404`.
const WARNING_WORDS: [&str; 5] = ["error", "errno", "exit", "timeout", "minus"];
/// Those of a web server that has failed.
const ERROR_CODES: Range<f64> = 400.0..600.0;
const MAX_LABEL_WORDS: usize = 4;
const MAX_UNIT_CHARACTERS: usize = 12;
const MAX_BYTES: usize = 256;

/// Why a text gives no number.
#[derive(Debug, PartialEq)]
pub enum Unclear {
    NotOne,
    /// Its commas or points could mean two things, as in `1,234`.
    Marks,
}

/// Reads a text such as `temp=48.3'C`. The error quotes it, and says what to do.
pub fn parse(text: &str, decimal_mark: Option<char>) -> Result<Quantity, String> {
    let is_emoji = |c: char| matches!(c, '☀'..='➓' | '🌀'..='🫿' | '\u{fe0f}');
    let plain = text
        .trim()
        .trim_matches('"')
        .trim_start_matches(is_emoji)
        .trim_start();
    let mut words = plain.split([' ', ':', '=']);
    let is_warning = |word: &str| WARNING_WORDS.contains(&word.to_ascii_lowercase().as_str());
    let result = match plain.starts_with(char::is_alphabetic) {
        _ if plain.len() > MAX_BYTES || words.any(is_warning) => Err(Unclear::NotOne),
        true => after_label(plain, decimal_mark),
        // As in `503 Unavailable`. A unit is shorter, or starts with a small letter.
        false => unlabelled(plain, decimal_mark).and_then(|quantity| {
            let word = quantity.unit.strip_prefix(' ').unwrap_or_default();
            let is_reason = word == "OK"
                || word.len() > 3
                    && word.starts_with(char::is_uppercase)
                    && !word.contains('/')
                    && is_code(&quantity);
            (!is_reason).then_some(quantity).ok_or(Unclear::NotOne)
        }),
    };
    result.map_err(|unclear| match (unclear, decimal_mark) {
        _ if text.trim().is_empty() => "there is no number in an empty text".into(),
        (Unclear::NotOne, _) => format!(
            "{} is not one clear number; a `pattern` can pick one out",
            quote(text)
        ),
        (Unclear::Marks, None) => format!(
            "{} can be read in two ways; set decimal_mark to \".\" or \",\"",
            quote(text)
        ),
        (Unclear::Marks, Some(mark)) => {
            format!("{} does not go with decimal_mark = \"{mark}\"", quote(text))
        }
    })
}

/// Reads a number and its unit, a size or a time, with nothing before it.
pub fn unlabelled(text: &str, decimal_mark: Option<char>) -> Result<Quantity, Unclear> {
    let written = text.trim().replace(DASHES, "-");
    let signed = written.trim_start_matches(CURRENCIES).trim_start();
    let sign = if signed.starts_with('-') { -1.0 } else { 1.0 };
    let text = signed.strip_prefix(['-', '+']).unwrap_or(signed);
    let text = text.trim_start_matches(CURRENCIES);

    if let Some(seconds) = seconds(text) {
        return Ok(Quantity::time(sign * seconds, &written));
    }
    let (number, unit) = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) if digits.chars().all(|c| c.is_ascii_hexdigit()) => {
            let number = u64::from_str_radix(digits, 16).map_err(|_| Unclear::NotOne)?;
            (number as f64, "")
        }
        Some(_) => return Err(Unclear::NotOne),
        None => decimal(text, decimal_mark)?,
    };
    // `300 K` and `2700K` are temperatures: no program writes a size so.
    let is_letter = unit.trim().len() == 1 && (unit.len() > 1 || unit == "K" && number >= 1024.0);
    let (kind, factor) = match size_factor(unit).filter(|_| !is_letter) {
        Some(factor) => (Kind::Size, factor),
        None => (Kind::Number, 1.0),
    };
    let quantity = Quantity {
        kind,
        number: sign * number * factor,
        figure: written[..written.len() - unit.len()].into(),
        unit: unit.into(),
    };
    let is_finite = quantity.number.is_finite();
    is_finite.then_some(quantity).ok_or(Unclear::NotOne)
}

fn after_label(text: &str, decimal_mark: Option<char>) -> Result<Quantity, Unclear> {
    let starts_with_digit = |word: &str| {
        word.trim_start_matches(['-', '.', '(', '['])
            .starts_with(|c: char| c.is_ascii_digit())
    };
    let is_within_time = |at: usize| {
        let word = text[..at].rsplit(' ').next().unwrap_or_default();
        starts_with_digit(word) && starts_with_digit(&text[at + 1..])
    };
    let mut ends = text.match_indices([':', '=']).map(|(at, _)| at);
    let sign = ends.find(|&at| !is_within_time(at));
    let end = sign.or(text.find(' ')).ok_or(Unclear::NotOne)?;
    let (label, rest) = (&text[..end], &text[end + 1..]);

    // Only its last word may be a number, as in `Core 0:`.
    let words = Vec::from_iter(label.split_whitespace());
    let is_label = words.len() <= MAX_LABEL_WORDS
        && !words
            .iter()
            .rev()
            .skip(1)
            .any(|word| starts_with_digit(word))
        && (label.chars()).all(|c| c.is_alphanumeric() || LABEL_SIGNS.contains(c));
    if !is_label {
        return Err(Unclear::NotOne);
    }
    let quantity = unlabelled(rest, decimal_mark)?;
    // With no sign after the word, `Battery 15` is a reading, and `HTTP 503` is none.
    match sign.is_none() && quantity.unit.is_empty() && is_code(&quantity) {
        true => Err(Unclear::NotOne),
        false => Ok(quantity),
    }
}

fn is_code(quantity: &Quantity) -> bool {
    ERROR_CODES.contains(&quantity.number) && is_digits(&quantity.figure)
}

/// Of `3:45`, `1:02:30` or `12d 4h`.
fn seconds(text: &str) -> Option<f64> {
    let Some((first, rest)) = text.split_once(':') else {
        let has_parts = text
            .split(char::is_alphabetic)
            .filter(|part| !part.is_empty());
        let time = humantime::parse_duration(text).ok()?;
        return (has_parts.count() > 1 && !text.contains('M')).then_some(time.as_secs_f64());
    };
    let first = first.parse::<u32>().ok().filter(|_| is_digits(first))?;
    rest.splitn(2, ':').try_fold(f64::from(first), |sum, part| {
        let is_sound = part.len() == 2 && is_digits(part) && part < "60";
        Some(sum * 60.0 + part.parse::<f64>().ok().filter(|_| is_sound)?)
    })
}

/// The number that `text` starts with, and the unit that is all the rest.
fn decimal(text: &str, decimal_mark: Option<char>) -> Result<(f64, &str), Unclear> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || MARKS.contains(&c));
    let figure = text[..text.len() - rest.len()].trim_end_matches(MARKS);
    let rest = &text[figure.len()..];
    let power = rest.strip_prefix(['e', 'E']).map(|power| {
        let digits = power.strip_prefix(['+', '-']).unwrap_or(power);
        digits.trim_start_matches(|c: char| c.is_ascii_digit())
    });
    // A lone `e` is an exponent that was cut short, and fails below.
    let unit =
        power.filter(|unit| !unit.starts_with(char::is_alphabetic) || unit.len() + 1 < rest.len());
    let unit = unit.unwrap_or(rest);
    if !is_unit(unit) {
        return Err(Unclear::NotOne);
    }
    let exponent = &rest[..rest.len() - unit.len()];
    let number = (with_point(figure, decimal_mark)? + exponent).parse();
    Ok((number.map_err(|_| Unclear::NotOne)?, unit))
}

fn is_unit(text: &str) -> bool {
    let unit = text.trim_start().replace("° ", "°");
    let unit = unit.replace("m2", "m²").replace("m3", "m³");
    unit.chars().count() <= MAX_UNIT_CHARACTERS
        && (unit.chars()).all(|c| c.is_alphabetic() || UNIT_SIGNS.contains(c))
}

/// Rewrites digits and marks as digits with a decimal point.
fn with_point(figure: &str, decimal_mark: Option<char>) -> Result<String, Unclear> {
    let marks = Vec::from_iter(figure.chars().filter(|c| MARKS.contains(c)));
    let is_all = |mark: char| marks.iter().all(|&other| other == mark);
    let mark = match (decimal_mark, &marks[..]) {
        (Some(mark), _) => mark,
        (None, [] | ['.']) => '.',
        // With points alone, it may be an address or a version too.
        (None, [','] | ['.', ..]) if is_grouped(figure) => return Err(Unclear::Marks),
        (None, [',']) => ',',
        (None, [.., ',']) if !is_all(',') => ',',
        (None, _) => '.',
    };
    let (whole, fraction) = figure.split_once(mark).unwrap_or((figure, "0"));
    match is_digits(fraction) && (whole.is_empty() || is_digits(whole) || is_grouped(whole)) {
        _ if figure.is_empty() => Err(Unclear::NotOne),
        true => Ok(format!("{}.{fraction}", whole.replace(MARKS, ""))),
        false if decimal_mark.is_some() && marks.len() == 1 => Err(Unclear::Marks),
        false => Err(Unclear::NotOne),
    }
}

/// Whether it is a whole number with one kind of mark between its thousands.
fn is_grouped(figure: &str) -> bool {
    let Some(mark) = figure.chars().find(|c| MARKS.contains(c)) else {
        return false;
    };
    let mut groups = figure.split(mark);
    let first = groups.next().unwrap_or_default();
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    const GIB: f64 = (1 << 30) as f64;

    fn number(text: &str) -> Option<f64> {
        Some(parse(text, None).ok()?.number)
    }

    #[test]
    fn one_number_is_read_as_tools_write_it() {
        for (text, expected) in [
            ("temp=48.3'C", 48.3),
            ("PM2.5: 12", 12.0),
            ("PM2.5:12 µg/m3", 12.0),
            ("CO2: 612ppm", 612.0),
            ("Core 0: +45.0°C", 45.0),
            ("frequency(48)=1800404352", 1_800_404_352.0),
            ("EXT5V_V volt(24)=5.08000000V", 5.08),
            ("throttled=0x50005", 327_685.0),
            ("Load 0.42", 0.42),
            ("Battery 15", 15.0),
            ("🌡️ +35°C", 35.0),
            ("rx_error=3", 3.0),
            ("HTTP requests: 12", 12.0),
            ("45 dB(A)", 45.0),
            ("500 Mbit/s", 500.0),
            ("1013 hPa", 1013.0),
            ("18,4 °C", 18.4),
            ("\"21.5\"", 21.5),
            ("−3,5°C", -3.5),
            ("–5", -5.0),
            ("-$12.50", -12.5),
            ("-.5", -0.5),
            ("1.234", 1.234),
            ("0,125", 0.125),
            ("1,234.5 W", 1234.5),
            ("12,345,678", 12_345_678.0),
            ("1.234,5 kWh", 1234.5),
            ("1'234.5", 1234.5),
            ("1\u{202f}234\u{202f}567,5\u{a0}€", 1_234_567.5),
            ("+1.5e3", 1500.0),
            ("1,5e-3 A", 0.0015),
            ("3 errors", 3.0),
            ("3.1Gi", 3.1 * GIB),
            ("1,5G", 1.5 * GIB),
            ("1.5 GB", 1.5 * GIB),
            ("2700K", 2700.0),
            ("300 K", 300.0),
            ("3:45", 225.0),
            ("Left: -1:02:30", -3750.0),
            ("Time 3:45", 225.0),
            ("1d 2h", 93_600.0),
        ] {
            assert_eq!(number(text), Some(expected), "{text}");
        }
    }

    #[test]
    fn sentences_lists_and_broken_numbers_give_none() {
        let texts = "404 page not found|403 Forbidden|Error: 404|HTTP 503|Code 500|minus 5°C|- 5|5-|\
            No such place, use ~41.25,12.75|<0.5|a>=5|12, 13|21.5,40.2|21,40,1013|1 234 567|\
            503 Unavailable|200 OK|errno=110|exit status: 1|Timeout 5s|\
            T=21 H=60|Temp 21 Damp: 40|3/4|1h30|21.|1e|1e+|0x|0x5G|1e999|192.168.1.5|v1.2|\
            2026-12-31|Mon 21 Dec 14:32|3:75|3:4|3:45 PM|nan|inf|on|.|-";
        for text in texts.split('|') {
            let problem = parse(text, None).expect_err(text);
            assert!(problem.contains(text) && problem.contains("pattern"));
        }
        assert_eq!(number(&"1".repeat(300)), None);
    }

    #[test]
    fn only_the_decimal_mark_settles_what_a_lone_comma_means() {
        for text in ["1,234", "24,310 W", "1.234.567", "192.168.100.123"] {
            assert!(parse(text, None).unwrap_err().contains("decimal_mark"));
        }
        let read = |text, mark| parse(text, Some(mark)).ok().map(|it| it.number);
        assert_eq!(read("1,234", '.'), Some(1234.0));
        assert_eq!(read("1,234", ','), Some(1.234));
        assert_eq!(read("1.234", ','), Some(1234.0));
        assert_eq!([read("21,5", '.'), read("21.5", ',')], [None; 2]);
    }

    #[test]
    fn any_number_reads_back_whole_and_two_give_none() {
        let mut rng = fastrand::Rng::with_seed(21);
        let styles = [(",", "."), (".", ","), ("'", "."), ("", ".")];
        for _ in 0..2000 {
            let (group, decimal) = rng.choice(styles).unwrap();
            let mut groups = vec![rng.u32(1..1000).to_string()];
            groups.extend((0..rng.u8(1..4)).map(|_| format!("{:03}", rng.u32(..1000))));
            let (sign, fraction) = (rng.choice(["", "-", "–"]).unwrap(), rng.u32(..10_000));
            let figure = format!("{sign}{}{decimal}{fraction}", groups.join(group));
            let label = rng.choice(["", "x = ", "PM10: ", "Heat "]).unwrap();
            let unit = rng.choice(["", " W", "°C", "%", " km/h"]).unwrap();
            let minus = if sign.is_empty() { "" } else { "-" };
            let plain = format!("{minus}{}.{fraction}", groups.concat());
            let text = format!("{label}{figure}{unit}");
            assert_eq!(number(&text), plain.parse().ok(), "{text}");
            let between = rng.choice([" ", ", ", "; ", "/", " to ", " y="]).unwrap();
            assert_eq!(number(&format!("{text}{between}{figure}")), None, "{text}");
        }
    }

    #[test]
    fn no_text_panics() {
        let mut rng = fastrand::Rng::with_seed(21);
        let signs = Vec::from_iter("019.,'\u{a0}-–+:= eExGi°€µ\"".chars());
        for _ in 0..20_000 {
            let text = String::from_iter((0..rng.u8(..9)).map(|_| *rng.choice(&signs).unwrap()));
            assert!(number(&text).is_none_or(f64::is_finite), "{text}");
        }
    }
}
