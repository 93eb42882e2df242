//! Better messages for the slips that people make most.

use lcdd_hardware::config::address::{as_hex, hex_advice};
use lcdd_protocol::limits;
use lcdd_table::{self as table, ConfigIssue, TableReader};

/// The tables of a display, which TOML takes for something else unless they say so.
const DISPLAY_TABLES: [&str; 6] = [
    "tuning",
    "pins",
    "backlight_pwm",
    "contrast_pwm",
    "buttons",
    "knob",
];

pub fn syntax_issue(text: &str, error: &toml::de::Error) -> ConfigIssue {
    let offset = error.span().map_or(0, |span| span.start);
    let line_start = text
        .get(..offset)
        .and_then(|before| before.rfind('\n'))
        .map_or(0, |end| end + 1);
    let line = text
        .get(line_start..)
        .and_then(|rest| rest.lines().next())
        .unwrap_or_default();
    let (key, value) = line.split_once('=').unwrap_or((line, ""));
    let key: String = key.trim().chars().take(limits::NAME_BYTES).collect();
    let hex = value
        .split('#')
        .next()
        .and_then(as_hex)
        .filter(|_| key == "address");
    let problem = match hex {
        Some(address) => hex_advice(address),
        None => format!(
            "{}{}",
            error.message(),
            lcdd_protocol::hint::pasted_text(line)
        ),
    };
    ConfigIssue {
        offset,
        key,
        problem,
    }
}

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

/// A warning for a message that looks like the name of a file.
pub fn file_as_message(keys: &TableReader, key: &str, text: &str) -> Option<ConfigIssue> {
    const ENDINGS: [&str; 11] = [
        "png", "jpg", "jpeg", "gif", "bmp", "webp", "svg", "xbm", "pbm", "pgm", "txt",
    ];
    let is_path = ["/", "./", "../", "~/"]
        .iter()
        .any(|start| text.starts_with(start))
        && !text.contains(char::is_whitespace);
    let has_ending = text.rsplit_once('.').is_some_and(|(_, ending)| {
        ENDINGS
            .iter()
            .any(|known| known.eq_ignore_ascii_case(ending))
    });
    let problem = "is text to show, not a file to read, so the display will show this name; for a picture, run `lcdctl image FILE`";
    (is_path || has_ending).then(|| keys.issue(key, problem))
}
