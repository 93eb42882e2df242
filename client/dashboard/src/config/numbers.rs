//! The numbers and times of dashboard.toml, which may have fractions and may stand in quotes.

use std::ops::RangeInclusive;
use std::time::Duration;

use lcdd_table::{self as table, expected};
use toml::de::DeValue;

/// What any time in the file may be.
const TIMES: RangeInclusive<Duration> =
    Duration::from_millis(50)..=Duration::from_secs(7 * 24 * 3600);

pub fn number(value: &DeValue) -> Result<f64, String> {
    let number = match value {
        DeValue::Float(float) => float.as_str().parse().ok(),
        DeValue::String(text) => text.trim().parse().ok(),
        _ => table::whole(value).map(|whole| whole as f64),
    };
    let number = number.filter(|number| number.is_finite());
    number.ok_or_else(|| expected("a number", value))
}

pub fn whole(value: &DeValue, range: RangeInclusive<i32>) -> Result<i32, String> {
    let (number, (least, most)) = (number(value)?, range.into_inner());
    match number.fract() == 0.0 && (f64::from(least)..=f64::from(most)).contains(&number) {
        true => Ok(number as i32),
        false => Err(format!("must be a whole number from {least} to {most}")),
    }
}

/// A time such as `"90s"`, or a number of seconds.
pub fn time(value: &DeValue) -> Result<Duration, String> {
    let time = table::time(value);
    let time = time.ok_or_else(|| expected("a time such as \"5s\" or \"1min\"", value))?;
    let [least, most] = [*TIMES.start(), *TIMES.end()].map(humantime::format_duration);
    match TIMES.contains(&time) {
        true => Ok(time),
        false => Err(format!("must be from {least} to {most}")),
    }
}
