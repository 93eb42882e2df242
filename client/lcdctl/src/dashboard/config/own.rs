//! Reads the `[values]`.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use lcdd_protocol::hint;
use lcdd_table::{Result, TableReader, expected};
use regex_lite::{Regex, RegexBuilder};
use toml::de::DeValue;

use super::numbers::{number, time, whole};
use crate::dashboard::values::command::Command;
use crate::dashboard::values::format::Format;
use crate::dashboard::values::own::{Origin, Own, Polling};
use crate::dashboard::values::source::STAND_IN;

const FILE_PERIOD: Duration = Duration::from_secs(1);
const COMMAND_PERIOD: Duration = Duration::from_secs(10);
pub const TIMEOUT: Duration = Duration::from_secs(5);
const MAX_DECIMALS: i32 = 9;

/// `folder` is where a relative path starts.
pub fn read(values: &TableReader, folder: &Path) -> Result<BTreeMap<String, Own>> {
    let is_plain = |c: char| c.is_alphanumeric() || "_-.".contains(c);
    let mut entries = values.entries("{ command = [...] } or { file = \"...\" }")?;
    entries.sort_by_key(|(_, table)| table.has("from"));
    let mut all = BTreeMap::new();
    for (name, table) in entries {
        if name.is_empty() || !name.chars().all(is_plain) {
            return Err(table.own_issue("a value's name takes only letters, digits, _, - and ."));
        }
        let format = format(&table)?;
        let fallback = table.text("fallback")?.unwrap_or(STAND_IN).into();
        let origin = origin(&table, &all, folder)?;
        all.insert(
            name.to_owned(),
            Own {
                origin,
                format,
                fallback,
            },
        );
    }
    Ok(all)
}

/// Reads the last of the table's keys.
fn origin(table: &TableReader, others: &BTreeMap<String, Own>, folder: &Path) -> Result<Origin> {
    let shared = table.parsed("from", |name| match others.get(name) {
        Some(other) => Ok(other.origin.clone()),
        None => Err(hint::unknown(
            "value",
            name,
            &Vec::from_iter(others.keys().map(String::as_str)),
        )),
    })?;
    if let Some(origin) = shared {
        return table.finish().map(|()| origin);
    }
    let (command, file) = (
        table.read("command", |words| command(words, folder))?,
        table.text("file")?,
    );
    let (every, timeout) = (table.read("every", time)?, table.read("timeout", time)?);
    let follows = table.flag("follow")? == Some(true);
    table.finish()?;
    let polling = |usual| Polling {
        every: every.unwrap_or(usual),
        timeout: timeout.unwrap_or(TIMEOUT),
    };
    match (command, file) {
        (Some(command), None) if follows => Ok(Origin::Follow(command, timeout)),
        (Some(command), None) => Ok(Origin::Command(command, polling(COMMAND_PERIOD))),
        (None, Some(_)) if follows => Err(table.issue(
            "follow",
            "it needs a command; [\"tail\", \"-F\", \"FILE\"] follows a file",
        )),
        (None, Some(file)) => Ok(Origin::File(folder.join(file), polling(FILE_PERIOD))),
        _ => Err(table.own_issue("a value needs either a command or a file")),
    }
}

fn command(value: &DeValue, folder: &Path) -> std::result::Result<Command, String> {
    let wanted = "a list of words such as [\"date\", \"+%A\"], since there is no shell";
    let items = value.as_array().ok_or_else(|| expected(wanted, value))?;
    let mut words = items.iter().map(|item| match item.get_ref() {
        DeValue::String(word) => Ok(word.to_string()),
        other => Err(expected("text in quotes", other)),
    });
    match words.next().transpose()?.unwrap_or_default() {
        program if program.is_empty() => Err("its first word must name a program".into()),
        program if program.contains(' ') && !program.contains('/') => {
            Err(format!("it must be {wanted}"))
        }
        program => Ok(Command {
            program,
            arguments: words.collect::<std::result::Result<_, _>>()?,
            folder: folder.to_owned(),
        }),
    }
}

fn format(table: &TableReader) -> Result<Format> {
    let decimals = table.read("decimals", |value| whole(value, 0..=MAX_DECIMALS))?;
    Ok(Format {
        json: table.parsed("json", pointer)?,
        pattern: table.parsed("pattern", pattern)?,
        scale: table.read("scale", number)?,
        decimals: decimals.map(|decimals| decimals as usize),
        unit: table.text("unit")?.unwrap_or_default().into(),
    })
}

fn pointer(text: &str) -> std::result::Result<String, String> {
    if text.is_empty() || text.starts_with('/') {
        return Ok(text.into());
    }
    let keys = text
        .split(['$', '.', '[', ']', '/'])
        .filter(|key| !key.is_empty());
    let guess = String::from_iter(keys.map(|key| format!("/{key}")));
    Err(format!(
        "put a / before each key, as in {}",
        hint::quote(&guess)
    ))
}

fn pattern(text: &str) -> std::result::Result<Regex, String> {
    let regex = RegexBuilder::new(text).multi_line(true).build();
    regex.map_err(|error| format!("this is not a regular expression: {error}"))
}
