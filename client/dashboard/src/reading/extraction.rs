//! Makes a reading of what a file holds or a command prints: picks a part, converts it, and words it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use lcdd_protocol::escapes::EscapeFilter;
use lcdd_protocol::hint::quote;
use regex_lite::Regex;
use serde_json::Value;

use super::quantity::size_factor;
use super::{Kind, Quantity, Reading, number, one_wire, rounded, tidy};

const MAX_CHARACTERS: usize = 256;

/// The steps, in their order.
#[derive(Debug, Clone, Default)]
pub struct Extraction {
    /// A JSON Pointer.
    pub json: Option<String>,
    pub pattern: Option<Regex>,
    pub map: BTreeMap<String, String>,
    pub decimal_mark: Option<char>,
    pub scale: Option<f64>,
    pub offset: Option<f64>,
    pub format: Option<Format>,
    pub decimals: Option<usize>,
    pub unit: String,
}

#[derive(Debug, Clone, Copy)]
pub enum Format {
    Duration,
    Size,
}

/// Why a text gives no reading.
#[derive(Debug, Clone)]
pub enum Miss {
    Blank(String),
    /// It is about something else.
    Absent(String),
    /// It is not JSON at all, like a program's greeting.
    Noise(String),
    Broken(String),
}

impl Miss {
    pub fn cause(self) -> String {
        let (Self::Blank(cause) | Self::Absent(cause) | Self::Noise(cause) | Self::Broken(cause)) =
            self;
        cause
    }
}

impl Extraction {
    /// Whether the value must be a number.
    fn is_numeric(&self) -> bool {
        self.is_scaled()
            || self.format.is_some()
            || self.decimals.is_some()
            || !self.unit.is_empty()
    }

    pub fn is_scaled(&self) -> bool {
        self.scale.is_some() || self.offset.is_some()
    }

    /// Only the steps that word a value which has been picked and scaled already.
    pub fn wording(&self) -> Self {
        Self {
            map: self.map.clone(),
            format: self.format,
            decimals: self.decimals.or(self.is_scaled().then_some(1)),
            unit: self.unit.clone(),
            ..Self::default()
        }
    }

    pub fn apply(&self, bytes: &[u8]) -> Result<Reading, Miss> {
        let mut text = encoding_rs::UTF_8.decode(bytes).0.into_owned();
        let (mut mark, mut steps) = (self.decimal_mark, Cow::Borrowed(self));
        let figure = one_wire::temperature(&text).transpose();
        if let Some(figure) = figure.map_err(|cause| Miss::Broken(cause.into()))?
            && self.pattern.is_none()
        {
            text = figure.into();
            steps.to_mut().scale.get_or_insert(one_wire::SCALE);
        }
        if let Some(pointer) = &self.json {
            text = match pick_json(&text, pointer)? {
                Value::String(text) => text,
                other => {
                    mark = Some('.');
                    other.to_string()
                }
            };
        }
        text = without_controls(&text);
        if let Some(pattern) = &self.pattern {
            text = pick_match(&text, pattern)?.into();
        }
        let is_whole = self.json.is_none() && self.pattern.is_none();
        let line = first_line(&text);
        let miss = match line.is_empty() && is_whole {
            true => Miss::Blank,
            false => Miss::Broken,
        };
        steps.read_line(&line, mark).map_err(miss)
    }

    fn read_line(&self, line: &str, mark: Option<char>) -> Result<Reading, String> {
        let quantity = number::parse(line, mark).and_then(|quantity| match self.is_numeric() {
            true => self.convert(quantity),
            false => Ok(quantity),
        });
        let (text, original) = match self.map.get(line) {
            Some(text) => (text.clone(), Some(line.into())),
            None if self.is_numeric() => return quantity.map(Reading::from),
            None => (shortened(line), None),
        };
        Ok(Reading {
            text,
            original,
            quantity,
        })
    }

    fn convert(&self, found: Quantity) -> Result<Quantity, String> {
        let found_factor = size_factor(&found.unit).filter(|_| found.kind == Kind::Size);
        let is_scaled = self.is_scaled();
        let number = match is_scaled {
            // A scale is meant for the figure as it is written, such as the 1234 of `1234 kB`.
            true => {
                let figure = found.number / found_factor.unwrap_or(1.0);
                tidy(figure * self.scale.unwrap_or(1.0) + self.offset.unwrap_or(0.0))
            }
            false => found.number,
        };
        if !number.is_finite() {
            return Err(format!("{found} is too large to scale"));
        }
        let decimals = self.decimals.unwrap_or(1);
        let mut quantity = match (self.format, found_factor) {
            (Some(Format::Size), _) => Quantity::bytes(number),
            (Some(Format::Duration), _) => {
                Quantity::duration(found.seconds().filter(|_| !is_scaled).unwrap_or(number))
            }
            (None, _) if is_scaled => Quantity::new(number, decimals, ""),
            // A size changes its letter as it grows, so it is converted to the unit or keeps its own.
            (None, Some(factor)) => match size_factor(&self.unit).filter(|&bytes| bytes > 1.0) {
                Some(wanted) if wanted == factor && self.decimals.is_none() => Quantity {
                    figure: found.figure,
                    ..Quantity::new(number / wanted, 0, "")
                },
                Some(wanted) => Quantity::new(number / wanted, decimals, ""),
                None if self.decimals.is_none() => found,
                None => Quantity {
                    figure: rounded(number / factor, decimals),
                    ..found
                },
            },
            (None, None) if self.decimals.is_some() => Quantity::new(number, decimals, ""),
            (None, None) => Quantity {
                unit: String::new(),
                ..found
            },
        };
        quantity.unit += &self.unit;
        Ok(quantity)
    }
}

fn pick_json(text: &str, pointer: &str) -> Result<Value, Miss> {
    let mut documents = serde_json::Deserializer::from_str(text).into_iter::<Value>();
    // A line of a log may start with a bracket too, as in `[INFO]`.
    let wants_list = pointer.chars().nth(1).is_some_and(|c| c.is_ascii_digit());
    let start = text.trim_start();
    let is_meant = start.starts_with('{') || wants_list && start.starts_with('[');
    let mut document = match documents.next() {
        None => return Err(Miss::Blank("an empty text is not JSON".into())),
        Some(Ok(document)) if is_meant || pointer.is_empty() => document,
        Some(Err(error)) if is_meant => {
            return Err(Miss::Broken(format!("this JSON is broken: {error}")));
        }
        _ => {
            let cause = format!("{} is not JSON with {pointer}", quote(&first_line(text)));
            let has_lost_its_start = text.trim_end().ends_with('}');
            return Err(if has_lost_its_start {
                Miss::Broken(cause)
            } else {
                Miss::Noise(cause)
            });
        }
    };
    let problem = match document.pointer_mut(pointer).map(Value::take) {
        None => return Err(Miss::Absent(format!("the JSON has nothing at {pointer}"))),
        Some(Value::Null) => format!("the JSON has null at {pointer}"),
        Some(Value::Array(_)) => format!("{pointer} is a list; its first item is {pointer}/0"),
        Some(Value::Object(_)) => format!("{pointer} is an object; add / and one of its keys"),
        Some(plain) => return Ok(plain),
    };
    Err(Miss::Broken(problem))
}

/// The first group, or all that matches if the pattern has no group.
fn pick_match<'a>(text: &'a str, pattern: &Regex) -> Result<&'a str, Miss> {
    let groups = pattern.captures(text).ok_or_else(|| {
        let start = first_line(text);
        let cause = format!(
            "the pattern is not in the text, which starts {}",
            quote(&start)
        );
        match start.is_empty() {
            true => Miss::Blank(cause),
            false => Miss::Absent(cause),
        }
    })?;
    let group = groups.get(usize::from(groups.len() > 1));
    Ok(group.map_or("", |group| group.as_str()))
}

/// Keeps tabs, and the ends of lines as `\n`.
fn without_controls(text: &str) -> String {
    let mut filter = EscapeFilter::default();
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let kept = text.chars().filter(|&c| filter.keeps(c));
    kept.filter(|&c| "\n\t".contains(c) || !c.is_control())
        .collect()
}

/// The first line that shows anything.
fn first_line(text: &str) -> String {
    let line = text.trim_start().lines().next().unwrap_or_default();
    line.trim_end().replace('\t', " ")
}

/// Ends in `…` if it loses anything, so that the start of a number never stands for all of it.
pub fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use crate::config::tests::parse;

    /// What a value with these keys shows for `input`.
    fn text(keys: &str, input: impl AsRef<[u8]>) -> Option<String> {
        let config = parse(&format!(
            "[values.a]\nfile = 'a'\n{}",
            keys.replace(';', "\n")
        ));
        let reading = config.unwrap().names.custom["a"]
            .extraction
            .apply(input.as_ref());
        Some(reading.ok()?.text)
    }

    #[test]
    fn what_is_printed_becomes_one_plain_line() {
        for (bytes, expected) in [
            (&b"21.5\r\n"[..], "21.5"),
            (b"21\r40\r", "21"),
            (b"\n \n  two\twords \nmore", "two words"),
            (b"\x1b[31mred\x1b[0m\x07\0 \x1b]0;title\x07!", "red !"),
            (b"\xef\xbb\xbf21\xc2\xb0", "21°"),
            (b"21\xb0C", "21\u{fffd}C"),
            (b"", ""),
        ] {
            assert_eq!(text("", bytes).unwrap(), expected);
        }
        assert!(text("", "9".repeat(300)).unwrap().ends_with("9…"));
    }

    #[test]
    fn a_number_is_converted_and_worded_as_its_keys_say() {
        for (keys, input, expected) in [
            ("scale = 0.001;unit = '°C'", "21562\n", "21.6°C"),
            ("scale = 0.001;unit = '°C'", "-12", "0.0°C"),
            ("scale = 0.0018;offset = 32", "20000", "68.0"),
            ("offset = -1.5", "21.5", "20.0"),
            ("unit = '°C'", "temp=48.3'C", "48.3°C"),
            ("decimals = 0", "1.234,5 kWh", "1234"),
            ("decimals = 0;decimal_mark = '.'", "24,310", "24310"),
            (
                "json = '/a';decimal_mark = ','; decimals = 2",
                r#"{"a": 1.234}"#,
                "1.23",
            ),
            ("format = 'duration'", "9123", "2:32:03"),
            ("format = 'duration'", "90 min", "1:30:00"),
            ("format = 'duration';scale = 0.001", "225000", "3:45"),
            ("format = 'size'", "1610612736", "1.5G"),
            ("format = 'size';unit = '/s'", "2048 kB", "2.0M/s"),
            ("scale = 0.001;unit = ' MB'", "1234 kB", "1.2 MB"),
            ("unit = ' kB'", "512 kB", "512 kB"),
            ("unit = ' GB'", "900Mi", "0.9 GB"),
            ("decimals = 0", "900.4Mi", "900Mi"),
            ("map = { rainy = '☂', 0 = 'off' }", "rainy", "☂"),
            ("map = { rainy = '☂', 0 = 'off' }", "hail", "hail"),
            ("map = { 0 = 'off' };unit = ' rpm'", "0", "off"),
        ] {
            assert_eq!(text(keys, input).unwrap(), expected, "{keys}");
        }
    }

    #[test]
    fn a_value_that_must_be_a_number_fails_without_a_clear_one() {
        for keys in [
            "unit = '°C'",
            "decimals = 0",
            "scale = 1e300",
            "format = 'size'",
        ] {
            for input in ["404 page not found", "unavailable", "24,310", "21 40", ""] {
                assert_eq!(text(keys, input), None, "{keys}: {input}");
            }
        }
        assert_eq!(text("scale = 1e300", "1e300"), None);
    }

    #[test]
    fn a_one_wire_thermometer_is_read_only_if_its_answer_is_sound() {
        for (bytes, verdict, figure, expected) in [
            ("72 01 4b 46 7f ff 0e 10 57", "YES", 23125, Some("23.1")),
            ("5e ff 4b 46 7f ff 02 10 b6", "YES", -10125, Some("-10.1")),
            ("50 05 4b 46 7f ff 10 10 bd", "YES", 85000, Some("85.0")),
            ("72 01 4b 46 7f ff 0e 10 00", "NO", 23125, None),
            ("50 05 4b 46 7f ff 0c 10 1c", "YES", 85000, None),
            ("ff 07 4b 46 7f ff 0c 10 66", "YES", 127_937, None),
            ("00 00 00 00 00 00 00 00 00", "YES", 0, None),
        ] {
            let file = format!("{bytes} : crc=57 {verdict}\n{bytes} t={figure}\n");
            for keys in ["", r"pattern = 't=(-?\d+)';scale = 0.001"] {
                assert_eq!(text(keys, &file).as_deref(), expected, "{file}");
            }
        }
    }

    #[test]
    fn a_pointer_picks_one_plain_value_of_json() {
        let input = r#"{"a": {"b/c": [1.5, "x\u001b[2Jy\nz"]}, "on": true, "no": null} {}"#;
        for (pointer, expected) in [
            ("/a/b~1c/0", Some("1.5")),
            ("/a/b~1c/1", Some("xy")),
            ("/on", Some("true")),
            ("/no", None),
            ("/a", None),
            ("/gone", None),
        ] {
            let found = text(&format!("json = '{pointer}'"), input);
            assert_eq!(found.as_deref(), expected, "{pointer}");
        }
    }
}
