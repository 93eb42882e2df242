//! Makes a value of what a file holds or a command prints: picks a part, and scales its number.

use anyhow::{Context, Result, bail};
use lcdd_protocol::escapes::EscapeFilter;
use regex_lite::Regex;
use serde_json::Value;

use super::source::Reading;
use super::{number, one_wire};

const MAX_CHARACTERS: usize = 256;

/// The steps, in their order. With a scale or decimals, the value is the first number in the text.
#[derive(Debug, Clone, Default)]
pub struct Format {
    /// A JSON Pointer.
    pub json: Option<String>,
    pub pattern: Option<Regex>,
    pub scale: Option<f64>,
    pub decimals: Option<usize>,
    pub unit: String,
}

/// The text says nothing about this value, though it may about others.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Absent(String);

impl Format {
    pub fn apply(&self, bytes: &[u8]) -> Result<Reading> {
        let mut text = encoding_rs::UTF_8.decode(bytes).0.replace('\r', "\n");
        let mut scale = self.scale;
        if let Some(figure) = one_wire::temperature(&text).transpose()?
            && self.pattern.is_none()
        {
            (text, scale) = (figure.into(), scale.or(Some(one_wire::SCALE)));
        }
        if let Some(pointer) = &self.json {
            text = pick_json(&text, pointer)?;
        }
        text = without_controls(&text);
        if let Some(pattern) = &self.pattern {
            text = pick_match(&text, pattern)?.into();
        }
        let mut text = first_line(&text);
        let mut number = number::first(&text);
        if scale.is_some() || self.decimals.is_some() {
            if text.is_empty() && self.json.is_none() && self.pattern.is_none() {
                bail!(Absent("there is no number in an empty text".into()));
            }
            let scaled = number.map(|number| number * scale.unwrap_or(1.0));
            number = scaled.filter(|number| number.is_finite());
            let number = number.with_context(|| format!("there is no number in \"{text}\""))?;
            text = rounded(number, self.decimals.unwrap_or(1));
        } else {
            number = number::seconds(&text).or(number);
        }
        if !text.is_empty() {
            text += &self.unit;
        }
        Ok(Reading { text, number })
    }
}

/// Never with a minus before a zero.
pub fn rounded(number: f64, decimals: usize) -> String {
    let mut text = format!("{number:.decimals$}");
    if text.parse() == Ok(0.0) {
        text.retain(|c| c != '-');
    }
    text
}

fn pick_json(text: &str, pointer: &str) -> Result<String> {
    let documents = serde_json::Deserializer::from_str(text);
    let document: Value = match documents.into_iter().next() {
        Some(Ok(document)) => document,
        Some(Err(error)) => bail!(Absent(format!("this is not JSON: {error}"))),
        None => bail!(Absent("an empty text is not JSON".into())),
    };
    match document.pointer(pointer) {
        None => bail!(Absent(format!("the JSON has nothing at {pointer}"))),
        Some(Value::Null) => bail!("the JSON has null at {pointer}"),
        Some(Value::Array(_)) => bail!("{pointer} is a list; its first item is {pointer}/0"),
        Some(Value::Object(_)) => bail!("{pointer} is an object; add / and one of its keys"),
        Some(Value::String(text)) => Ok(text.clone()),
        Some(other) => Ok(other.to_string()),
    }
}

/// The first group, or all that matches if the pattern has no group.
fn pick_match<'a>(text: &'a str, pattern: &Regex) -> Result<&'a str> {
    let Some(groups) = pattern.captures(text) else {
        let start = first_line(text);
        bail!(Absent(format!(
            "the pattern is not in the text, which starts \"{start}\""
        )));
    };
    let group = groups.get(usize::from(groups.len() > 1));
    Ok(group.map_or("", |group| group.as_str()))
}

/// Keeps the ends of lines, and tabs.
fn without_controls(text: &str) -> String {
    let mut filter = EscapeFilter::default();
    let kept = text.chars().filter(|&c| filter.keeps(c));
    kept.filter(|&c| "\n\t".contains(c) || !c.is_control())
        .collect()
}

/// The first line that shows anything.
fn first_line(text: &str) -> String {
    let line = text.trim_start().lines().next().unwrap_or_default();
    let line = String::from_iter(line.chars().take(MAX_CHARACTERS));
    line.trim_end().replace('\t', " ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(format: &Format, input: impl AsRef<[u8]>) -> Option<String> {
        Some(format.apply(input.as_ref()).ok()?.text)
    }

    #[test]
    fn what_is_printed_becomes_one_plain_line() {
        for (bytes, expected) in [
            (&b"21.5\r\n"[..], "21.5"),
            (b"\n \n  two\twords \nmore", "two words"),
            (b"\x1b[31mred\x1b[0m\x07\0 \x1b]0;title\x07!", "red !"),
            (b"\xff\xfe2\x001\x00\xb0\x00", "21°"),
            (b"21\xb0C", "21\u{fffd}C"),
            (b"", ""),
        ] {
            assert_eq!(text(&Format::default(), bytes).unwrap(), expected);
        }
    }

    #[test]
    fn a_number_is_scaled_and_rounded() {
        let format = Format {
            scale: Some(0.001),
            unit: "°C".into(),
            ..Format::default()
        };
        assert_eq!(text(&format, "21562\n").unwrap(), "21.6°C");
        assert_eq!(text(&format, "-12\n").unwrap(), "0.0°C");
        assert_eq!(text(&format, "error"), None);
    }

    #[test]
    fn a_one_wire_thermometer_is_read_only_if_its_answer_is_sound() {
        let with_pattern = Format {
            pattern: Regex::new(r"t=(-?\d+)").ok(),
            scale: Some(0.001),
            ..Format::default()
        };
        for (bytes, verdict, figure, expected) in [
            ("72 01 4b 46 7f ff 0e 10 57", "YES", 23125, Some("23.1")),
            ("5e ff 4b 46 7f ff 02 10 b6", "YES", -10125, Some("-10.1")),
            ("50 05 4b 46 7f ff 10 10 bd", "YES", 85000, Some("85.0")),
            ("72 01 4b 46 7f ff 0e 10 00", "NO", 23125, None),
            ("50 05 4b 46 7f ff 0c 10 1c", "YES", 85000, None),
            ("00 00 00 00 00 00 00 00 00", "YES", 0, None),
        ] {
            let file = format!("{bytes} : crc=57 {verdict}\n{bytes} t={figure}\n");
            for format in [&Format::default(), &with_pattern] {
                assert_eq!(text(format, &file).as_deref(), expected, "{file}");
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
            let json = Some(pointer.into());
            let format = Format {
                json,
                ..Format::default()
            };
            assert_eq!(text(&format, input).as_deref(), expected, "{pointer}");
        }
    }
}
