//! Flags and kinds of value that several commands share.

use std::ffi::OsString;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use lcdd_client::{Align, Area, Cursor, Overflow, TextOptions, VerticalAlign};

use crate::text;

/// Text as `echo` takes it.
#[derive(clap::Args)]
pub struct Words {
    /// The text, in one word or several; or - for standard input
    #[arg(required = true)]
    text: Vec<OsString>,
    /// Read \n as a new line, and the other escapes of `echo -e`
    #[arg(short, long)]
    escapes: bool,
}

impl Words {
    pub fn read(&self) -> anyhow::Result<String> {
        let text = text::read(&self.text.join(" ".as_ref()))?;
        Ok(match self.escapes {
            true => text::unescape(&text),
            false => text,
        })
    }
}

#[derive(clap::Args)]
pub struct TextFlags {
    /// One of the fonts that `lcdctl info` lists
    #[arg(short, long)]
    font: Option<String>,
    /// Use the largest font in which all of the text fits
    #[arg(long)]
    fit: bool,
    /// Where each line sits between left and right
    #[arg(short, long, value_parser = keyword::<Align>(Align::WORDS))]
    align: Option<Align>,
    /// Where the text sits between top and bottom
    #[arg(long, value_parser = keyword::<VerticalAlign>(VerticalAlign::WORDS))]
    valign: Option<VerticalAlign>,
    /// Break long lines at words
    #[arg(long)]
    wrap: bool,
    /// Do not break long lines
    #[arg(long, conflicts_with = "wrap")]
    no_wrap: bool,
    /// What happens to text that does not fit
    #[arg(long, value_parser = keyword::<Overflow>(Overflow::WORDS))]
    overflow: Option<Overflow>,
    /// Scroll a long line at this many characters a second, from 0.1 to 100
    #[arg(long, value_name = "N")]
    scroll_speed: Option<f64>,
    /// Scroll a long line after it has stood still for this long [default: 1.5s]
    #[arg(long, value_name = "TIME", value_parser = milliseconds)]
    scroll_pause: Option<i32>,
    /// Scroll a long line round once, and then show its start
    #[arg(long)]
    scroll_once: bool,
    /// Swap the text and its background
    #[arg(long)]
    invert: bool,
    /// Grey level of the text, from 0 to 15
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(i32).range(0..=15))]
    level: Option<i32>,
    /// On a character display: one row of tall characters
    #[arg(long)]
    double_height: bool,
    /// On a character display: put the cursor after the text
    #[arg(long, value_parser = keyword::<Cursor>(Cursor::WORDS))]
    cursor: Option<Cursor>,
}

impl TextFlags {
    pub fn options(self) -> TextOptions {
        let mut options = TextOptions::new();
        options.font = self.font;
        options.fit = self.fit.then_some(true);
        options.align = self.align;
        options.valign = self.valign;
        options.wrap = (self.wrap || self.no_wrap).then_some(self.wrap);
        let scrolls =
            self.scroll_speed.is_some() || self.scroll_pause.is_some() || self.scroll_once;
        options.overflow = self.overflow.or(scrolls.then_some(Overflow::Scroll));
        options.scroll_speed = self.scroll_speed;
        options.scroll_pause_ms = self.scroll_pause;
        options.scroll_once = self.scroll_once.then_some(true);
        options.invert = self.invert.then_some(true);
        options.level = self.level;
        options.double_height = self.double_height.then_some(true);
        options.cursor = self.cursor;
        options
    }
}

#[derive(clap::Args)]
pub struct AreaFlags {
    /// Change only the area with this top left corner, in pixels or cells
    #[arg(long, value_name = "X,Y", value_parser = numbers::<2>, allow_hyphen_values = true)]
    pub at: Option<[i32; 2]>,
    /// Change only an area of this size [default: up to the edges]
    #[arg(long, value_name = "WIDTHxHEIGHT", value_parser = size)]
    pub size: Option<[i32; 2]>,
}

impl AreaFlags {
    pub fn area(&self) -> Area {
        let mut area = Area::new();
        (area.x, area.y) = self.at.map(Into::into).unzip();
        (area.width, area.height) = self.size.map(Into::into).unzip();
        area
    }
}

/// Reads one of the protocol's keywords, and lists them in help and completions.
pub fn keyword<T>(words: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = lcdd_protocol::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(words).try_map(|word| word.parse::<T>())
}

/// Reads `3,4` or `128x64`.
pub fn numbers<const N: usize>(text: &str) -> Result<[i32; N], String> {
    let parts = text.split([',', 'x', 'X', '×']);
    let numbers: Option<Vec<i32>> = parts.map(|part| part.trim().parse().ok()).collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or_else(|| format!("expected {N} whole numbers, with commas or x between them"))
}

fn size(text: &str) -> Result<[i32; 2], String> {
    match numbers(text)? {
        [width, height] if width > 0 && height > 0 => Ok([width, height]),
        _ => Err("width and height are at least 1".into()),
    }
}

pub fn milliseconds(text: &str) -> Result<i32, String> {
    lcdd_table::parse_time(text)
        .and_then(|time| time.as_micros().div_ceil(1000).try_into().ok())
        .ok_or_else(|| "expected a time of up to 24 days, such as 500ms, 5s or 2m".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_has_a_unit_or_counts_seconds() {
        for (text, expected) in [("500ms", 500), ("1m30s", 90_000), ("2", 2000), ("0.5", 500)] {
            assert_eq!(milliseconds(text), Ok(expected));
        }
        for text in ["", "-1", "nan", "soon", "25days"] {
            assert!(milliseconds(text).is_err(), "{text}");
        }
    }
}
