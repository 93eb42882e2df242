//! Writes the time, with the names of days and months in the machine's language.

use std::env;
use std::fmt::Write;

use anyhow::{Context, Result};
use chrono::format::{Fixed, Item, StrftimeItems};
use chrono::{DateTime, Datelike, FixedOffset};
use pure_rust_locales::{Locale, locale_match};

pub fn write(format: &str, time: DateTime<FixedOffset>, in_english: bool) -> Result<String> {
    let locale = if in_english { Locale::POSIX } else { locale() };
    let day = time.weekday().num_days_from_sunday() as usize;
    let month = time.month0() as usize;
    // Only the names: many languages have no word for `%p`, which a 12-hour clock needs.
    let items = StrftimeItems::new(format).map(|item| {
        Item::Literal(
            match item {
                Item::Fixed(Fixed::ShortWeekdayName) => {
                    locale_match!(locale => LC_TIME::ABDAY)[day]
                }
                Item::Fixed(Fixed::LongWeekdayName) => locale_match!(locale => LC_TIME::DAY)[day],
                Item::Fixed(Fixed::ShortMonthName) => {
                    locale_match!(locale => LC_TIME::ABMON)[month]
                }
                Item::Fixed(Fixed::LongMonthName) => locale_match!(locale => LC_TIME::MON)[month],
                other => return other,
            }
            .trim(),
        )
    });
    let mut text = String::new();
    write!(text, "{}", time.format_with_items(items))
        .with_context(|| format!("cannot write the time as {format}"))?;
    Ok(text)
}

/// As the C library chooses it, from a variable such as `LANG=de_DE.UTF-8`.
fn locale() -> Locale {
    let variables = ["LC_ALL", "LC_TIME", "LANG"].map(|name| env::var(name).unwrap_or_default());
    let mut names = variables.iter().filter(|name| !name.is_empty());
    let name = names.next().and_then(|name| name.split('.').next());
    name.and_then(|name| name.try_into().ok())
        .unwrap_or(Locale::POSIX)
}
