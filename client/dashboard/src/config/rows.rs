//! Reads a page's `rows`.

use std::cell::RefCell;
use std::path::Path;
use std::time::Duration;

use lcdd_client::{Align, limits};
use lcdd_protocol::hint;
use lcdd_table::{ConfigIssue, Result, TableReader, expected};
use toml::de::DeValue;

use super::Reference;
use super::numbers::{number, time, whole};
use crate::log::warn;
use crate::page::condition::{Condition, Operand};
use crate::page::font::{self, Font};
use crate::page::icon::{self, Icon};
use crate::page::template::Template;
use crate::page::{Columns, Content, Gauge, Line, Picture, Row, Tile, USUAL_DIGITS};
use crate::reading::Quantity;
use crate::values::source::{Names, Source, Span};

const MAX_HEIGHT: i32 = 64;
const MAX_COLUMNS: usize = 8;
/// Of columns within columns.
const MAX_DEPTH: u32 = 4;
/// Of the forms of one text.
const MAX_FORMS: usize = 8;
const SHORTEST_SPAN: Duration = Duration::from_secs(1);

/// The keys that say what a row is.
const KINDS: [&str; 9] = [
    "text", "title", "big", "tile", "bar", "graph", "picture", "qr", "columns",
];

pub struct RowReader<'a> {
    pub names: &'a Names,
    /// Where a relative path starts.
    folder: &'a Path,
    /// The fonts and pictures that the rows have named so far.
    pub references: RefCell<Vec<(Reference, ConfigIssue)>>,
}

impl<'a> RowReader<'a> {
    pub fn new(names: &'a Names, folder: &'a Path) -> Self {
        Self {
            names,
            folder,
            references: RefCell::default(),
        }
    }

    /// `depth` counts the columns around these rows.
    pub fn read_all(&self, items: Vec<(&DeValue, TableReader)>, depth: u32) -> Result<Vec<Row>> {
        let read = |(value, row): (&DeValue, TableReader)| match value {
            _ if depth > MAX_DEPTH => {
                Err(row.own_issue(format!("columns may lie {MAX_DEPTH} deep")))
            }
            DeValue::Table(_) => self.read(&row, depth),
            DeValue::String(text) => match Template::parse(text, self.names) {
                Ok(text) => Ok(Content::Text(Line::new(text, "")).into()),
                Err(problem) => Err(row.own_issue(problem)),
            },
            _ => Err(row.own_issue(expected(
                "text in quotes, or a table such as { bar = \"cpu\" }",
                value,
            ))),
        };
        items.into_iter().map(read).collect()
    }

    fn read(&self, row: &TableReader, depth: u32) -> Result<Row> {
        let [kind] = Vec::from_iter(KINDS.into_iter().filter(|kind| row.has(kind)))[..] else {
            let is_misspelt =
                |key: &&str| !KINDS.contains(key) && hint::nearest(key, &KINDS).is_some();
            return Err(match row.unasked().into_iter().find(is_misspelt) {
                Some(key) => row.issue(key, hint::unknown("key", key, &KINDS)),
                None => row.own_issue(format!("a row needs just one of {}", KINDS.join(", "))),
            });
        };
        let mut content = match kind {
            "text" => Content::Text(self.line(row, kind)?),
            "title" => Content::Title(self.line(row, kind)?),
            "big" if row.has("size") => Content::Text(self.line(row, kind)?),
            "big" => Content::Big(self.line(row, kind)?),
            "tile" => Content::Tile(self.tile(row)?),
            "bar" => Content::Bar(self.gauge(row, kind)?),
            "graph" => Content::Graph(self.gauge(row, kind)?),
            "picture" => Content::Picture(self.picture(row)?),
            "qr" => Content::Qr(self.template(row, kind)?),
            _ => Content::Columns(self.columns(row, depth)?),
        };
        let mut font = None;
        match content {
            Content::Picture(_) | Content::Qr(_) => {
                let beside = self.read_all(row.items("beside"), depth + 1)?;
                if !beside.is_empty() {
                    content = Row::columns(vec![vec![content.into()], beside]).content;
                }
            }
            Content::Columns(_) => {}
            _ => font = self.font(row)?,
        }
        let height = row.read("height", |value| whole(value, 1..=MAX_HEIGHT))?;
        let when = row.parsed("when", |text| Condition::parse(text, self.names))?;
        row.finish()?;
        Ok(Row {
            content,
            height,
            font,
            when,
        })
    }

    fn columns(&self, row: &TableReader, depth: u32) -> Result<Columns> {
        let lists = row.lists("columns");
        if !(1..=MAX_COLUMNS).contains(&lists.len()) {
            let problem =
                format!("a row may have from 1 to {MAX_COLUMNS} columns, each a list of rows");
            return Err(row.issue("columns", problem));
        }
        let widths = row.integers("widths", &[lists.len()], 1..=1000, "shares of the width")?;
        let columns = lists.into_iter().map(|rows| self.read_all(rows, depth + 1));
        Ok(Columns {
            columns: columns.collect::<Result<_>>()?,
            widths: widths.unwrap_or_default(),
            has_border: row.flag("border")? == Some(true),
        })
    }

    /// A text, or a list of its forms from the longest to the shortest.
    fn template(&self, row: &TableReader, key: &'static str) -> Result<Template> {
        let parse = |text: &str| match Template::parse(text, self.names) {
            // Stored files have labels with plain braces, so a mistake in one does not refuse the file.
            Err(problem) if key == "label" => {
                warn(format!(
                    "the label {} shows as it is: {problem}",
                    hint::quote(text)
                ));
                Ok(text.into())
            }
            parsed => parsed,
        };
        let (mut template, forms) = (Template::default(), row.items(key));
        if forms.len() > MAX_FORMS {
            return Err(row.issue(key, format!("a text may have {MAX_FORMS} forms")));
        }
        for (value, _) in forms {
            let text = value
                .as_str()
                .ok_or_else(|| expected("text in quotes", value));
            template = template.or(text
                .and_then(parse)
                .map_err(|problem| row.issue(key, problem))?);
        }
        Ok(template)
    }

    fn line(&self, row: &TableReader, kind: &'static str) -> Result<Line> {
        let is_big = kind == "big";
        let has_font = row.has("size") || row.has("font") && !is_big;
        Ok(Line {
            text: self.template(row, kind)?,
            right: match is_big {
                true => Template::default(),
                false => self.template(row, "right")?,
            },
            align: align(row)?.unwrap_or(if is_big { Align::Center } else { Align::Left }),
            keeps_font: row.flag("scroll")?.unwrap_or(has_font),
        })
    }

    /// The name under `key`, its source, and an example if it is a built-in value or replaces one.
    fn value<'t>(
        &self,
        row: &TableReader<'t>,
        key: &'static str,
    ) -> Result<(&'t str, Source, Option<Quantity>)> {
        let name = row.text(key)?.unwrap_or_default().trim_matches(['{', '}']);
        let source = self.names.source(name);
        let source = source.map_err(|problem| row.issue(key, problem))?;
        let built_in = self.names.built_in(name).ok();
        Ok((name, source, built_in.and_then(|it| it.example_quantity())))
    }

    fn tile(&self, row: &TableReader) -> Result<Tile> {
        if row.has("icon") && row.has("label") {
            return Err(row.issue("icon", "a tile takes a label or an icon, not both"));
        }
        let (_, source, built_in) = self.value(row, "tile")?;
        let mut tile = Tile {
            label: self.template(row, "label")?,
            icon: row.choice("icon", &icon::NAMES)?.map(Icon),
            align: align(row)?.unwrap_or(Align::Left),
            digits: built_in.as_ref().map_or(0, |it| it.figure.len()),
            unit: String::new(),
            source,
        };
        if let Some(example) = built_in.or_else(|| tile.source.example_quantity()) {
            tile.make_room(&example, 0);
        }
        Ok(tile)
    }

    fn gauge(&self, row: &TableReader, kind: &'static str) -> Result<Gauge> {
        let (name, source, built_in) = self.value(row, kind)?;
        let length = match kind {
            "graph" => row.read("span", time)?,
            _ => None,
        };
        if length.is_some_and(|length| length < SHORTEST_SPAN) {
            return Err(row.issue("span", "must be from 1s to 7days"));
        }
        let (min, max) = match built_in.as_ref().map(|it| it.unit.as_str()) {
            // Between freezing and boiling, a day's weather would be a flat line.
            Some("°C" | "°F") if length.is_some() => None,
            Some("°F") => Some((32.0, 212.0)),
            Some("°C" | "%") => Some((0.0, 100.0)),
            // Unlike a graph, a bar cannot take its range from the readings.
            _ => (kind == "bar").then_some((0.0, 100.0)),
        }
        .unzip();
        let limit = |value: &DeValue| match value.as_str() {
            Some(text) => Operand::parse_limit(text, &source, self.names),
            None => number(value).map(Operand::from),
        };
        let min = row.read("min", limit)?.or(min.map(Operand::from));
        let max = row.read("max", limit)?.or(max.map(Operand::from));
        if min
            .as_ref()
            .zip(max.as_ref())
            .is_some_and(|(min, max)| min.is_at_least(max))
        {
            return Err(row.issue(kind, "its min must be less than its max"));
        }
        let example = source.example_quantity();
        let unit = example.map_or(0, |it| it.unit.chars().count());
        Ok(Gauge {
            label: self.template(row, "label")?,
            digits: built_in.map_or(6.max(USUAL_DIGITS + unit), |it| {
                it.to_string().chars().count().max(4)
            }) as i32,
            span: length.map(|length| Span {
                name: name.into(),
                source: source.clone(),
                length,
            }),
            source,
            min,
            max,
        })
    }

    fn picture(&self, row: &TableReader) -> Result<Picture> {
        let text = row.text("picture")?.unwrap_or_default();
        // Braces may be part of a file's name.
        let path = match text.contains(['{', '}']) && self.folder.join(text).exists() {
            true => text.into(),
            false => Template::parse(text, self.names)
                .map_err(|problem| row.issue("picture", problem))?,
        };
        if !path.has_values() {
            let reference = Reference::Picture(self.folder.join(text));
            self.references
                .borrow_mut()
                .push((reference, row.issue("picture", "")));
        }
        Ok(Picture {
            folder: self.folder.into(),
            path,
            invert: row.flag("invert")? == Some(true),
        })
    }

    /// Only lcdd knows which fonts there are, so a name is checked when the page is laid out.
    fn font(&self, row: &TableReader) -> Result<Option<Font>> {
        let sizes = Font::TINY.height()..=font::MAX_HEIGHT;
        let name = match (
            row.text("font")?,
            row.read("size", |value| whole(value, sizes))?,
        ) {
            (None, size) => return Ok(size.map(Font::within)),
            (Some(name), _)
                if name.len() > limits::NAME_BYTES || name.contains(char::is_control) =>
            {
                return Err(row.issue("font", "no font has such a name; `lcdctl info` lists them"));
            }
            (Some(name), Some(size)) => format!("{name}-{size}"),
            (Some(name), None) => name.to_owned(),
        };
        let font = Font::named(&name);
        self.references
            .borrow_mut()
            .push((Reference::Font(name), row.issue("font", "")));
        Ok(Some(font))
    }
}

fn align(row: &TableReader) -> Result<Option<Align>> {
    row.parsed("align", |word| {
        let unknown = |_| hint::unknown("alignment", word, Align::WORDS);
        word.parse().map_err(unknown)
    })
}
