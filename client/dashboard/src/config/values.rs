//! Reads the `[values]`.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use lcdd_protocol::hint;
use lcdd_table::{Result, TableReader, expected};
use regex_lite::{Regex, RegexBuilder};
use toml::de::DeValue;

use super::mqtt;
use super::numbers::{number, time, whole};
use crate::reading::extraction::{Extraction, Format};
use crate::reading::{Kind, PLACEHOLDER, Reading};
use crate::values::command::Command;
use crate::values::source::{Compared, Custom, Names, Origin, Polling};

const FILE_PERIOD: Duration = Duration::from_secs(1);
const COMMAND_PERIOD: Duration = Duration::from_secs(10);
pub const TIMEOUT: Duration = Duration::from_secs(5);
const MAX_DECIMALS: i32 = 9;

/// `folder` is where a relative path starts.
pub fn read(values: &TableReader, folder: &Path) -> Result<BTreeMap<String, Arc<Custom>>> {
    let is_plain = |c: char| c.is_alphanumeric() || "_-.".contains(c);
    let mut entries = values.entries("{ command = [...] } or { file = \"...\" }")?;
    entries.sort_by_key(|(_, table)| table.has("from"));
    let mut all = BTreeMap::new();
    for (name, table) in entries {
        if name.is_empty() || !name.chars().all(is_plain) {
            return Err(table.own_issue("a value's name takes only letters, digits, _, - and ."));
        }
        let custom = Custom {
            name: name.into(),
            extraction: extraction(&table)?,
            fallback: table.text("fallback")?.unwrap_or(PLACEHOLDER).into(),
            compared: Compared::default(),
            origin: origin(&table, &all, folder)?,
        };
        all.insert(name.to_owned(), Arc::new(custom));
    }
    Ok(all)
}

/// Gives values a fixed text, from settings such as `air=36`. That is worded as a reading would be.
pub fn set(names: &mut Names, settings: &[String]) -> std::result::Result<(), String> {
    for setting in settings {
        let (name, text) = setting
            .split_once('=')
            .ok_or("write NAME=VALUE, as in air=36")?;
        let (name, source) = (name.trim(), names.source(name)?);
        let mut extraction = names
            .custom
            .get(name)
            .map(|custom| custom.extraction.wording());
        // A built-in value keeps its unit, so that `cpu=40` shows as 40%.
        let is_bare = Reading::parse(text)
            .quantity
            .is_ok_and(|it| it.unit.is_empty());
        if let (None, Some(example)) = (&extraction, source.example_quantity()) {
            let is_size = example.kind == Kind::Bytes;
            extraction = is_bare.then(|| Extraction {
                format: is_size.then_some(Format::Size),
                unit: if is_size { String::new() } else { example.unit },
                ..Extraction::default()
            });
        }
        let custom = Custom {
            name: name.into(),
            origin: Origin::Fixed(text.into()),
            extraction: extraction.unwrap_or_default(),
            fallback: source.fallback().into(),
            compared: Compared::default(),
        };
        names.custom.insert(name.into(), Arc::new(custom));
    }
    Ok(())
}

/// Reads the last of the table's keys.
fn origin(
    table: &TableReader,
    others: &BTreeMap<String, Arc<Custom>>,
    folder: &Path,
) -> Result<Origin> {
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
    let topic = table.parsed("mqtt", mqtt::topic)?;
    let (every, timeout) = (table.read("every", time)?, table.read("timeout", time)?);
    let follows = table.flag("follow")? == Some(true);
    table.finish()?;
    let polling = |usual| Polling {
        every: every.unwrap_or(usual),
        timeout: timeout.unwrap_or(TIMEOUT),
    };
    match (command, file, topic) {
        (Some(command), None, None) if follows => Ok(Origin::Follow(command, timeout)),
        (Some(command), None, None) => Ok(Origin::Command(command, polling(COMMAND_PERIOD))),
        (None, Some(_), None) if follows => Err(table.issue(
            "follow",
            "it needs a command; [\"tail\", \"-F\", \"FILE\"] follows a file",
        )),
        (None, Some(file), None) => Ok(Origin::File(folder.join(file), polling(FILE_PERIOD))),
        (None, None, Some(_)) if every.is_some() => {
            Err(table.issue("every", "MQTT messages come by themselves"))
        }
        (None, None, Some(topic)) => Ok(Origin::Mqtt(topic, timeout)),
        _ => Err(table.own_issue("a value needs just one of `command`, `file` and `mqtt`")),
    }
}

fn command(value: &DeValue, folder: &Path) -> std::result::Result<Command, String> {
    let wanted = "a list of words such as [\"date\", \"+%A\"], since there is no shell";
    let items = value.as_array().ok_or_else(|| expected(wanted, value))?;
    let words = items.iter().map(|item| match item.get_ref() {
        DeValue::String(word) => Ok(word.to_string()),
        other => Err(expected("text in quotes", other)),
    });
    let command = Command {
        words: words.collect::<std::result::Result<_, _>>()?,
        folder: folder.to_owned(),
    };
    match command.program() {
        "" => Err("its first word must name a program".into()),
        program if program.contains(' ') && !program.contains('/') => {
            Err(format!("it must be {wanted}"))
        }
        _ => Ok(command),
    }
}

fn extraction(table: &TableReader) -> Result<Extraction> {
    let decimals = table.read("decimals", |value| whole(value, 0..=MAX_DECIMALS))?;
    let decimal_mark = table.one_of("decimal_mark", &[(".", '.'), (",", ',')])?;
    let formats = [("duration", Format::Duration), ("size", Format::Size)];
    let format = table.one_of("format", &formats)?;
    if format.is_some() && decimals.is_some() {
        return Err(table.issue("decimals", "a `format` chooses its own decimals"));
    }
    Ok(Extraction {
        json: table.parsed("json", pointer)?,
        pattern: table.parsed("pattern", pattern)?,
        map: table.read("map", map)?.unwrap_or_default(),
        decimal_mark,
        scale: table.read("scale", number)?,
        offset: table.read("offset", number)?,
        format,
        decimals: decimals.map(|decimals| decimals as usize),
        unit: table.text("unit")?.unwrap_or_default().into(),
    })
}

fn map(value: &DeValue) -> std::result::Result<BTreeMap<String, String>, String> {
    let wanted = "texts in braces, such as { rainy = \"☂\", \"1.5\" = \"low\" }";
    let pairs = value.as_table().ok_or_else(|| expected(wanted, value))?;
    let pairs = pairs.iter().map(|(from, to)| match to.get_ref() {
        DeValue::String(to) => Ok((from.get_ref().to_string(), to.to_string())),
        other => Err(expected(wanted, other)),
    });
    pairs.collect()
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
