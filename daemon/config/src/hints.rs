//! Better messages for the slips that people make most.

use lcdd_table::{self as table, TableReader};

/// The tables of a display, which TOML takes for something else unless they say so.
const DISPLAY_TABLES: [&str; 6] = [
    "tuning",
    "pins",
    "backlight_pwm",
    "contrast_pwm",
    "buttons",
    "knob",
];

/// Refuses what stands at the top of the file but belongs to a display.
pub fn check_top(top: &TableReader) -> table::Result<()> {
    if top.has("module") {
        return Err(top.issue(
            "module",
            "a display's keys go under a line that reads [[display]]",
        ));
    }
    match DISPLAY_TABLES.into_iter().find(|table| top.has(table)) {
        Some(table) => Err(top.issue(
            table,
            format!("belongs to a display: write [display.{table}], below that display's own keys"),
        )),
        None => top.finish(),
    }
}

/// Refuses unknown keys in a display's tables, and says so if one only stands in the wrong table.
pub fn finish_display(
    keys: &TableReader,
    tuning: &TableReader,
    pins: &TableReader,
) -> table::Result<()> {
    for (name, table) in [("tuning", tuning), ("pins", pins)] {
        if let Some(key) = table.unasked().into_iter().find(|key| keys.knows(key)) {
            return Err(table.issue(key, format!("is a key of the display itself, not of {name}; in the config, move it out of {name}, and above any line [display.{name}]")));
        }
        table.finish()?;
        if let Some(key) = keys.unasked().into_iter().find(|key| table.knows(key)) {
            return Err(keys.issue(
                key,
                format!("belongs in {name}: write {name} = {{ {key} = ... }}"),
            ));
        }
    }
    keys.finish()
}

/// In quarter turns. Other libraries count quarters, or turn the other way.
pub fn read_rotation(keys: &TableReader) -> table::Result<u8> {
    let quarters = keys.read("rotation", |value| match table::whole(value) {
        Some(degrees @ (0 | 90 | 180 | 270)) => Ok((degrees / 90) as u8),
        Some(quarters @ 1..=3) => Err(format!(
            "is in degrees, not in quarter turns; did you mean {}?",
            quarters * 90
        )),
        Some(degrees) if degrees % 90 == 0 => Err(format!(
            "is 0, 90, 180 or 270, clockwise; did you mean {}?",
            degrees.rem_euclid(360)
        )),
        _ => Err("is 0, 90, 180 or 270 degrees, clockwise".to_owned()),
    })?;
    Ok(quarters.unwrap_or(0))
}
