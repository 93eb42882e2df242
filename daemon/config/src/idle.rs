//! The keys that make a panel last: blanking, dimming and shifting.

use std::ops::RangeInclusive;
use std::time::Duration;

use lcdd_protocol::hint;
use lcdd_table::{self as table, ConfigIssue, TableReader};
use toml::de::DeValue;

const DEFAULT_DIM_LEVEL: u8 = 10;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct IdleConfig {
    pub wake_on: Vec<Activity>,
    pub blank_after: Option<Duration>,
    pub dim: Option<Dim>,
    pub shift_every: Option<Duration>,
}

/// What can keep a display awake.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    Change,
    Notify,
    Button,
}

const ACTIVITIES: [(&str, Activity); 3] = [
    ("change", Activity::Change),
    ("notify", Activity::Notify),
    ("button", Activity::Button),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Dim {
    pub after: Duration,
    pub to: u8,
    pub control: DimControl,
}

/// What dimming lowers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DimControl {
    Backlight,
    /// A backlight that is only on or off.
    SwitchedBacklight,
    /// The brightness of a panel that gives its own light.
    Contrast,
}

/// `control` is `None` for a display that has nothing to dim.
pub fn read(
    keys: &TableReader,
    periods: RangeInclusive<Duration>,
    control: Option<DimControl>,
    warnings: &mut Vec<ConfigIssue>,
) -> table::Result<IdleConfig> {
    let period = |key| keys.period(key, periods.clone()).map(Option::flatten);
    let (blank_after, dim_after) = (period("blank_after")?, period("dim_after")?);
    let dim_to: Option<u8> = keys.integer("dim_to", 0..=100, "per cent")?;
    let is_switched = control == Some(DimControl::SwitchedBacklight);

    let mut warn = |key, problem| warnings.push(keys.issue(key, problem));
    match (dim_after, dim_to) {
        (None, Some(_)) if !keys.has("dim_after") => {
            warn("dim_to", "has no effect without dim_after")
        }
        (None, _) => {}
        _ if control.is_none() => warn(
            "dim_after",
            "has no effect, as this display has no backlight or brightness that lcdd can set",
        ),
        (_, Some(1..)) if is_switched => warn(
            "dim_to",
            "has no effect, as this backlight is only on or off; write 0, or use backlight_pwm",
        ),
        (Some(dim), _) if blank_after.is_some_and(|blank| blank <= dim) => {
            warn(
                "dim_after",
                "has no effect, as blank_after turns the display off first",
            );
        }
        _ => {}
    }
    let to = dim_to.unwrap_or(if is_switched { 0 } else { DEFAULT_DIM_LEVEL });
    let everything = || ACTIVITIES.map(|(_, activity)| activity).to_vec();
    Ok(IdleConfig {
        wake_on: keys
            .read("wake_on", read_activities)?
            .unwrap_or_else(everything),
        blank_after,
        dim: dim_after
            .zip(control)
            .map(|(after, control)| Dim { after, to, control }),
        shift_every: period("shift_every")?,
    })
}

/// A list of words, or one word.
fn read_activities(value: &DeValue) -> Result<Vec<Activity>, String> {
    let activity = |value: &DeValue| {
        let word = value
            .as_str()
            .ok_or_else(|| table::expected("a list such as [\"notify\", \"button\"]", value))?;
        let known = ACTIVITIES
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(word));
        known
            .map(|&(_, activity)| activity)
            .ok_or_else(|| hint::unknown("activity", word, &ACTIVITIES.map(|(name, _)| name)))
    };
    match value.as_array() {
        Some(items) => items.iter().map(|item| activity(item.get_ref())).collect(),
        None => activity(value).map(|activity| vec![activity]),
    }
}
