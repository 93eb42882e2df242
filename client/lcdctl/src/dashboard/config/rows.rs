//! Reads a page's `rows`.

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use lcdd_client::{Align, limits};
use lcdd_protocol::hint;
use lcdd_table::{Result, TableReader, expected};
use toml::de::DeValue;

use super::numbers::{number, time, whole};
use crate::dashboard::font::{self, Font};
use crate::dashboard::page::{Content, Gauge, Line, Picture, Row};
use crate::dashboard::template::{Amount, Template};
use crate::dashboard::values::history::Span;
use crate::dashboard::values::source::{Names, Source};
use crate::output;

const MAX_HEIGHT: i32 = 64;
const SHORTEST_SPAN: Duration = Duration::from_secs(1);
const PICTURE_TIMEOUT: Duration = Duration::from_secs(2);

/// The keys that say what a row is.
const KINDS: [&str; 7] = ["text", "title", "big", "bar", "graph", "picture", "qr"];

pub struct RowReader<'a> {
    pub names: &'a Names,
    pub fahrenheit: bool,
    /// Where a relative path starts.
    pub folder: &'a Path,
}

impl RowReader<'_> {
    /// The rows that `table` has under `key`.
    pub fn read_all(&self, table: &TableReader, key: &'static str) -> Result<Vec<Row>> {
        let read = |(value, row): (&DeValue, TableReader)| match value {
            DeValue::Table(_) => self.read(&row),
            DeValue::String(text) => match Template::parse(text, self.names) {
                Ok(text) => Ok(Content::Text(Line::new(text)).into()),
                Err(problem) => Err(row.own_issue(problem)),
            },
            _ => Err(row.own_issue(expected(
                "text in quotes, or a table such as { bar = \"cpu\" }",
                value,
            ))),
        };
        table.items(key).into_iter().map(read).collect()
    }

    fn read(&self, row: &TableReader) -> Result<Row> {
        let [kind] = Vec::from_iter(KINDS.into_iter().filter(|kind| row.has(kind)))[..] else {
            let is_misspelt =
                |key: &&str| !KINDS.contains(key) && hint::nearest(key, &KINDS).is_some();
            return Err(match row.unasked().into_iter().find(is_misspelt) {
                Some(key) => row.issue(key, hint::unknown("key", key, &KINDS)),
                None => row.own_issue(format!("a row needs just one of {}", KINDS.join(", "))),
            });
        };
        let mut beside = Vec::new();
        let mut content = match kind {
            "text" => Content::Text(
                self.line(row, kind, Align::Left)?
                    .right(self.template(row, "right")?),
            ),
            "title" => Content::Title(
                self.line(row, kind, Align::Left)?
                    .right(self.template(row, "right")?),
            ),
            "big" => Content::Big(self.line(row, kind, Align::Center)?),
            "bar" => Content::Bar(self.gauge(row, kind)?),
            "graph" => Content::Graph(self.gauge(row, kind)?),
            "picture" => Content::Picture(Picture {
                path: self.picture(row)?,
                invert: row.flag("invert")? == Some(true),
            }),
            _ => Content::Qr(self.template(row, kind)?),
        };
        let font = match content {
            Content::Picture(_) | Content::Qr(_) => {
                beside = self.read_all(row, "beside")?;
                None
            }
            _ => font(row)?,
        };
        if beside.iter().any(|row| !row.beside.is_empty()) {
            return Err(row.issue("beside", "a row in here cannot have a `beside` of its own"));
        }
        if let Content::Big(line) = &content
            && row.has("size")
        {
            content = Content::Text(line.clone());
        }
        let height = row.read("height", |value| whole(value, 1..=MAX_HEIGHT))?;
        row.finish()?;
        Ok(Row {
            content,
            height,
            font,
            beside,
        })
    }

    fn template(&self, row: &TableReader, key: &'static str) -> Result<Template> {
        let template = row.parsed(key, |text| Template::parse(text, self.names))?;
        Ok(template.unwrap_or_default())
    }

    fn line(&self, row: &TableReader, kind: &'static str, usual: Align) -> Result<Line> {
        let align = row.parsed("align", |word| {
            let unknown = |_| hint::unknown("alignment", word, Align::WORDS);
            word.parse().map_err(unknown)
        })?;
        let has_font = row.has("size") || row.has("font") && kind != "big";
        Ok(Line {
            align: align.unwrap_or(usual),
            keeps_font: row.flag("scroll")?.unwrap_or(has_font),
            ..Line::new(self.template(row, kind)?)
        })
    }

    fn gauge(&self, row: &TableReader, kind: &'static str) -> Result<Gauge> {
        let name = row.text(kind)?.unwrap_or_default().trim_matches(['{', '}']);
        let source = self
            .names
            .source(name)
            .map_err(|problem| row.issue(kind, problem))?;
        let mut gauge = Gauge::new(source.clone(), self.label(row)?, self.fahrenheit);
        if kind == "bar" {
            // Unlike a graph, a bar cannot take its range from the values.
            gauge.min.get_or_insert(Amount::Fixed(0.0));
            gauge.max.get_or_insert(Amount::Fixed(100.0));
        } else if let Some(length) = row.read("span", time)? {
            if length < SHORTEST_SPAN {
                return Err(row.issue("span", "must be from 1s to 7days"));
            }
            // Between freezing and boiling, a day's weather would be a flat line.
            if matches!(source, Source::Temperature(_)) {
                (gauge.min, gauge.max) = (None, None);
            }
            let name = name.into();
            gauge.span = Some(Span {
                name,
                source,
                length,
            });
        }
        let amount = |value: &DeValue| match value.as_str() {
            Some(text) if number(value).is_err() => Amount::parse(text, self.names),
            _ => number(value).map(Amount::Fixed),
        };
        gauge.min = row.read("min", amount)?.or(gauge.min);
        gauge.max = row.read("max", amount)?.or(gauge.max);
        match (&gauge.min, &gauge.max) {
            (Some(Amount::Fixed(min)), Some(Amount::Fixed(max))) if min >= max => Err(row.issue(
                kind,
                format!("its min ({min}) must be less than its max ({max})"),
            )),
            _ => Ok(gauge),
        }
    }

    /// Older files have labels with plain braces, so a mistake in one is no reason to refuse the file.
    fn label(&self, row: &TableReader) -> Result<Template> {
        let text = row.text("label")?.unwrap_or_default();
        Ok(Template::parse(text, self.names).unwrap_or_else(|problem| {
            output::warn(format!(
                "the label {} shows as it is: {problem}",
                hint::quote(text)
            ));
            text.into()
        }))
    }

    fn picture(&self, row: &TableReader) -> Result<PathBuf> {
        let path = self.folder.join(row.text("picture")?.unwrap_or_default());
        let ((answer, answered), asked) = (mpsc::channel(), path.clone());
        let _ = thread::Builder::new().spawn(move || drop(answer.send(asked.metadata())));
        // A mount that does not answer is no mistake in the config.
        let problem = match answered.recv_timeout(PICTURE_TIMEOUT) {
            Ok(Ok(file)) if file.is_dir() => "it is a folder".into(),
            Ok(Err(error)) => error.to_string(),
            _ => return Ok(path),
        };
        Err(row.issue(
            "picture",
            format!("cannot read {}: {problem}", path.display()),
        ))
    }
}

/// Only lcdd knows which fonts there are, so a name is checked when the page is laid out.
fn font(row: &TableReader) -> Result<Option<Font>> {
    let size = row.read("size", |value| {
        whole(value, Font::TINY.height()..=font::MAX_HEIGHT)
    })?;
    let name = match (row.text("font")?, size) {
        (None, size) => return Ok(size.map(Font::within)),
        (Some(name), _) if name.len() > limits::NAME_BYTES || name.contains(char::is_control) => {
            return Err(row.issue("font", "no font has such a name; `lcdctl info` lists them"));
        }
        (Some(name), Some(size)) => format!("{name}-{size}"),
        (Some(name), None) => name.to_owned(),
    };
    // The config is read once, and lasts as long as the program.
    let name = name.leak();
    Ok(Some(Font::Named { name, height: 0 }))
}
