//! Reads a TOML table key by key, so that every mistake has a place, a key and a suggestion.

mod file;

use std::cell::RefCell;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::time::Duration;

use lcdd_protocol::hint::{self, quote};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub use file::{ConfigError, parse, read_file};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ConfigIssue {
    /// Bytes from the start of the file.
    pub offset: usize,
    /// Dotted, from the top of the file.
    pub key: String,
    pub problem: String,
}

pub type Result<T> = std::result::Result<T, ConfigIssue>;

type Value<'a> = &'a Spanned<DeValue<'a>>;

/// One table of the file. One that is absent reads as empty. Clones share which keys were asked for.
#[derive(Clone)]
pub struct TableReader<'a> {
    table: Option<&'a DeTable<'a>>,
    defaults: Option<&'a DeTable<'a>>,
    offset: usize,
    prefix: String,
    known: Rc<RefCell<Vec<&'static str>>>,
}

impl<'a> TableReader<'a> {
    pub fn top(table: &'a DeTable<'a>) -> Self {
        Self {
            table: Some(table),
            defaults: None,
            offset: 0,
            prefix: String::new(),
            known: Rc::default(),
        }
    }

    /// A key that the file leaves out is then read from `defaults`, under the same checks.
    pub fn with_defaults(self, defaults: &'a DeTable<'a>) -> Self {
        Self {
            defaults: Some(defaults),
            ..self
        }
    }

    /// Whether anyone has asked for `key`.
    pub fn knows(&self, key: &str) -> bool {
        self.known.borrow().contains(&key)
    }

    /// Whether the file has `key`.
    pub fn has(&self, key: &str) -> bool {
        self.peek(key).is_some()
    }

    pub fn flag(&self, key: &'static str) -> Result<Option<bool>> {
        self.read(key, |value| {
            value
                .as_bool()
                .ok_or_else(|| expected("true or false", value))
        })
    }

    pub fn text(&self, key: &'static str) -> Result<Option<&'a str>> {
        self.read(key, |value| {
            value
                .as_str()
                .ok_or_else(|| expected("text in quotes", value))
        })
    }

    /// Text that `parse` makes sense of.
    pub fn parsed<T>(
        &self,
        key: &'static str,
        parse: impl FnOnce(&'a str) -> std::result::Result<T, String>,
    ) -> Result<Option<T>> {
        let parsed = self.text(key)?.map(parse).transpose();
        parsed.map_err(|problem| self.issue(key, problem))
    }

    /// A whole number in `range`; `limit` says where the range comes from.
    pub fn integer<T: Integer>(
        &self,
        key: &'static str,
        range: RangeInclusive<T>,
        limit: &str,
    ) -> Result<Option<T>> {
        self.read(key, |value| within(value, &range, limit))
    }

    /// A list of whole numbers in `range`, as long as one of `lengths`.
    pub fn integers<T: Integer>(
        &self,
        key: &'static str,
        lengths: &[usize],
        range: RangeInclusive<T>,
        limit: &str,
    ) -> Result<Option<Vec<T>>> {
        self.read(key, |value| {
            let count = Vec::from_iter(lengths.iter().map(usize::to_string)).join(" or ");
            let items = value
                .as_array()
                .ok_or_else(|| expected(&format!("a list of {count} numbers"), value))?;
            if !lengths.contains(&items.len()) {
                return Err(format!("expected {count} numbers, not {}", items.len()));
            }
            items
                .iter()
                .map(|item| within(item.get_ref(), &range, limit))
                .collect()
        })
    }

    pub fn number(
        &self,
        key: &'static str,
        range: RangeInclusive<f64>,
        limit: &str,
    ) -> Result<Option<f64>> {
        self.read(key, |value| {
            let number = match value {
                DeValue::Float(float) => float.as_str().parse().ok(),
                _ => whole(value).map(|number| number as f64),
            };
            match number {
                Some(number) if range.contains(&number) => Ok(number),
                Some(number) => Err(outside(number, &range, limit)),
                None => Err(expected("a number", value)),
            }
        })
    }

    /// The index of the value among `words`. A number may stand for its digits.
    pub fn choice(&self, key: &'static str, words: &[&str]) -> Result<Option<usize>> {
        self.read(key, |value| {
            let word = value
                .as_str()
                .map(str::to_owned)
                .or_else(|| Some(whole(value)?.to_string()));
            let word =
                word.ok_or_else(|| expected(&format!("one of {}", words.join(", ")), value))?;
            let index = words
                .iter()
                .position(|known| known.eq_ignore_ascii_case(&word));
            index.ok_or_else(|| hint::unknown("value", &word, words))
        })
    }

    /// What the value stands for, among `choices` and their words.
    pub fn one_of<T: Copy>(&self, key: &'static str, choices: &[(&str, T)]) -> Result<Option<T>> {
        let words = Vec::from_iter(choices.iter().map(|&(word, _)| word));
        Ok(self.choice(key, &words)?.map(|index| choices[index].1))
    }

    /// Whether the value is the second of two words.
    pub fn either(&self, key: &'static str, first: &str, second: &str) -> Result<Option<bool>> {
        self.one_of(key, &[(first, false), (second, true)])
    }

    /// A time such as `"90s"`, or a number of seconds. `Some(None)` is `"off"`.
    pub fn period(
        &self,
        key: &'static str,
        range: RangeInclusive<Duration>,
    ) -> Result<Option<Option<Duration>>> {
        self.read(key, |value| {
            let time = match value {
                DeValue::Boolean(false) => return Ok(None),
                DeValue::String(text) if text.eq_ignore_ascii_case("off") => return Ok(None),
                _ => time(value),
            };
            match time {
                Some(Duration::ZERO) => Ok(None),
                Some(time) if range.contains(&time) => Ok(Some(time)),
                Some(_) => Err(format!(
                    "must be from {} to {}, or \"off\"",
                    humantime::format_duration(*range.start()),
                    humantime::format_duration(*range.end())
                )),
                None => Err(expected(
                    "a time such as \"90s\" or \"10min\", or \"off\"",
                    value,
                )),
            }
        })
    }

    pub fn table(&self, key: &'static str) -> Result<Self> {
        let table = self.read(key, |value| {
            value
                .as_table()
                .ok_or_else(|| expected("a table in braces", value))
        })?;
        Ok(self.inner(key, table, self.offset_of(key)))
    }

    /// The table under a key that the user has named, if that holds a table.
    pub fn named_table(&self, key: &str) -> Option<Self> {
        let table = self.peek(key)?.get_ref().as_table()?;
        Some(self.inner(key, Some(table), self.offset_of(key)))
    }

    /// The tables under `[[key]]`.
    pub fn tables(&self, key: &'static str) -> Result<Vec<Self>> {
        let tables = self.read(key, |value| {
            let table = |item: Value<'a>| {
                Some(self.inner(key, Some(item.get_ref().as_table()?), item.span().start))
            };
            let tables = value
                .as_array()
                .and_then(|items| items.iter().map(table).collect());
            tables.ok_or_else(|| format!("write each one under [[{key}]], with double brackets"))
        })?;
        Ok(tables.unwrap_or_default())
    }

    /// The items of a list, or the one value in its place. Each comes with a reader at its own
    /// position, which is empty unless the item is a table.
    pub fn items(&self, key: &'static str) -> Vec<(&'a DeValue<'a>, Self)> {
        self.note_known(key);
        self.with_readers(key, self.peek(key).map_or(&[], as_list))
    }

    /// The same for each item of a list of lists.
    pub fn lists(&self, key: &'static str) -> Vec<Vec<(&'a DeValue<'a>, Self)>> {
        self.note_known(key);
        let lists = self.peek(key).map_or(&[][..], as_list).iter();
        Vec::from_iter(lists.map(|list| self.with_readers(key, as_list(list))))
    }

    fn with_readers(
        &self,
        key: &str,
        items: &'a [Spanned<DeValue<'a>>],
    ) -> Vec<(&'a DeValue<'a>, Self)> {
        let item = |item: Value<'a>| {
            let value = item.get_ref();
            (value, self.inner(key, value.as_table(), item.span().start))
        };
        items.iter().map(item).collect()
    }

    /// The tables under keys of the user's choice. `wanted` describes such a table.
    pub fn entries(&self, wanted: &str) -> Result<Vec<(&'a str, Self)>> {
        let entry = |key| match self.peek(key).map(Spanned::get_ref) {
            Some(other) if !other.is_table() => Err(self.issue(key, expected(wanted, other))),
            value => Ok((
                key,
                self.inner(key, value.and_then(DeValue::as_table), self.offset_of(key)),
            )),
        };
        self.unasked().into_iter().map(entry).collect()
    }

    /// Reads a value of any shape.
    pub fn read<T>(
        &self,
        key: &'static str,
        convert: impl FnOnce(&'a DeValue<'a>) -> std::result::Result<T, String>,
    ) -> Result<Option<T>> {
        self.note_known(key);
        let value = self.peek(key).or_else(|| self.defaults?.get(key));
        let value = value.map(|value| convert(value.get_ref()));
        value
            .transpose()
            .map_err(|problem| self.issue(key, problem))
    }

    /// The table as plain values, to compare it or to pass it on.
    pub fn plain(&self) -> toml::Table {
        let table = Spanned::new(0..0, self.table.cloned().unwrap_or_default());
        serde::Deserialize::deserialize(toml::de::Deserializer::from(table)).unwrap_or_default()
    }

    /// Refuses any key that nobody has asked for.
    pub fn finish(&self) -> Result<()> {
        match self.unasked().first() {
            Some(key) => Err(self.issue(key, hint::unknown("key", key, &self.known.borrow()))),
            None => Ok(()),
        }
    }

    /// The mistake of leaving out `key`, or of misspelling it if another key comes close.
    pub fn missing(&self, key: &str, advice: &str) -> ConfigIssue {
        match self
            .unasked()
            .into_iter()
            .find(|other| hint::nearest(other, &[key]).is_some())
        {
            Some(other) => self.issue(
                other,
                format!("unknown key {}; did you mean {}?", quote(other), quote(key)),
            ),
            None => self.issue(key, format!("missing; {advice}")),
        }
    }

    pub fn issue(&self, key: &str, problem: impl Into<String>) -> ConfigIssue {
        ConfigIssue {
            offset: self.offset_of(key),
            key: format!("{}{key}", self.prefix),
            problem: problem.into(),
        }
    }

    /// A mistake in the table as a whole.
    pub fn own_issue(&self, problem: impl Into<String>) -> ConfigIssue {
        ConfigIssue {
            offset: self.offset,
            key: self.prefix.trim_end_matches('.').into(),
            problem: problem.into(),
        }
    }

    /// The keys in the file that nobody has asked for, in their order.
    pub fn unasked(&self) -> Vec<&'a str> {
        let keys = self
            .table
            .iter()
            .flat_map(|table| table.keys())
            .map(|key| key.get_ref().as_ref());
        let mut keys: Vec<&str> = keys
            .filter(|key| !self.known.borrow().contains(key))
            .collect();
        keys.sort_by_key(|key| self.offset_of(key));
        keys
    }

    fn note_known(&self, key: &'static str) {
        if !self.knows(key) {
            self.known.borrow_mut().push(key);
        }
    }

    fn peek(&self, key: &str) -> Option<Value<'a>> {
        self.table?.get(key)
    }

    fn offset_of(&self, key: &str) -> usize {
        self.peek(key)
            .map_or(self.offset, |value| value.span().start)
    }

    fn inner(&self, key: &str, table: Option<&'a DeTable<'a>>, offset: usize) -> Self {
        Self {
            table,
            defaults: None,
            offset,
            prefix: format!("{}{key}.", self.prefix),
            known: Rc::default(),
        }
    }
}

/// One value stands for a list of just that.
fn as_list<'a>(value: Value<'a>) -> &'a [Spanned<DeValue<'a>>] {
    match value.get_ref() {
        DeValue::Array(items) => items,
        _ => std::slice::from_ref(value),
    }
}

pub trait Integer: TryFrom<i64> + PartialOrd + Display {}
impl<T: TryFrom<i64> + PartialOrd + Display> Integer for T {}

/// A TOML integer, or one in quotes such as `"0x3C"`.
pub fn whole(value: &DeValue) -> Option<i64> {
    match value {
        DeValue::Integer(integer) => i64::from_str_radix(integer.as_str(), integer.radix()).ok(),
        DeValue::String(text) => match text.trim().to_ascii_lowercase().strip_prefix("0x") {
            Some(digits) => i64::from_str_radix(digits, 16).ok(),
            None => text.trim().parse().ok(),
        },
        _ => None,
    }
}

/// A time such as `"90s"`, or a number of seconds.
pub fn time(value: &DeValue) -> Option<Duration> {
    match (whole(value), value) {
        (Some(seconds), _) => seconds.try_into().ok().map(Duration::from_secs),
        (_, DeValue::Float(seconds)) => parse_time(seconds.as_str()),
        _ => parse_time(value.as_str()?),
    }
}

/// Reads `1m30s` or `500ms`, or a bare number of seconds.
pub fn parse_time(text: &str) -> Option<Duration> {
    match text.trim().parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(text).ok(),
    }
}

pub fn expected(wanted: &str, found: &DeValue) -> String {
    match found {
        DeValue::String(text) => format!("expected {wanted}, not {}", quote(text)),
        _ => format!("expected {wanted}, not this {}", found.type_str()),
    }
}

/// A whole number in `range`; `limit` says where the range comes from.
pub fn within<T: Integer>(
    value: &DeValue,
    range: &RangeInclusive<T>,
    limit: &str,
) -> std::result::Result<T, String> {
    let number = whole(value).ok_or_else(|| expected("a whole number", value))?;
    let fitting = T::try_from(number)
        .ok()
        .filter(|number| range.contains(number));
    fitting.ok_or_else(|| outside(number, range, limit))
}

fn outside(number: impl Display, range: &RangeInclusive<impl Display>, limit: &str) -> String {
    format!(
        "{number} is outside {} to {} ({limit})",
        range.start(),
        range.end()
    )
}
