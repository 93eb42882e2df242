//! A page as its author describes it: a tree of rows and columns, with no positions yet.

pub mod condition;
pub mod font;
pub mod icon;
pub mod template;

use std::path::PathBuf;
use std::time::Duration;

use lcdd_client::Align;

use crate::reading::{Kind, Quantity};
use crate::values::Values;
use crate::values::source::{Source, Span};
use condition::{Condition, Operand};
use font::Font;
use icon::Icon;
use template::Template;

/// The characters that a tile leaves for a number of unknown size, such as `-10.5` or `11503`.
pub const USUAL_DIGITS: usize = 5;
/// A longer number shrinks by itself, and leaves its neighbours their size.
const MAX_DIGITS: usize = 10;

#[derive(Debug, Clone, Default)]
pub struct Page {
    pub rows: Vec<Row>,
    pub duration: Option<Duration>,
    pub when: Option<Condition>,
    pub is_urgent: bool,
    /// It takes turns only while no other page has anything to show.
    pub is_otherwise: bool,
    pub is_dark: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Row {
    pub content: Content,
    /// In lines of text.
    pub height: Option<i32>,
    /// In place of the page's.
    pub font: Option<Font>,
    pub when: Option<Condition>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Content {
    Text(Line),
    Title(Line),
    Big(Line),
    Tile(Tile),
    Bar(Gauge),
    Graph(Gauge),
    Picture(Picture),
    Qr(Template),
    Columns(Columns),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Columns {
    pub columns: Vec<Vec<Row>>,
    /// Each column's share of the width. Without any, they are equal.
    pub widths: Vec<i32>,
    pub has_border: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Line {
    pub text: Template,
    /// At the right edge.
    pub right: Template,
    pub align: Align,
    /// If it is too long, it scrolls without trying a smaller font.
    pub keeps_font: bool,
}

/// A label with a large value.
#[derive(Debug, Clone, PartialEq)]
pub struct Tile {
    pub source: Source,
    pub label: Template,
    /// In place of the label, on a graphic display.
    pub icon: Option<Icon>,
    pub align: Align,
    /// What it leaves room for, so that its size does not follow its value.
    pub digits: usize,
    pub unit: String,
}

/// A value that is drawn as a bar or a graph.
#[derive(Debug, Clone, PartialEq)]
pub struct Gauge {
    pub source: Source,
    /// With a label, the value shows as text too.
    pub label: Template,
    /// The characters to leave for that text.
    pub digits: i32,
    pub min: Option<Operand>,
    pub max: Option<Operand>,
    pub span: Option<Span>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Picture {
    /// Where a relative path starts.
    pub folder: PathBuf,
    pub path: Template,
    pub invert: bool,
}

impl From<Content> for Row {
    fn from(content: Content) -> Self {
        Self {
            content,
            height: None,
            font: None,
            when: None,
        }
    }
}

impl Row {
    /// Columns of equal width, with no border.
    pub fn columns(columns: Vec<Vec<Row>>) -> Self {
        Self::from(Content::Columns(Columns {
            columns,
            widths: Vec::new(),
            has_border: false,
        }))
    }

    /// All that `rows` show, from within their columns too.
    pub fn leaves(rows: &[Self]) -> Vec<&Self> {
        let mut leaves = Vec::new();
        for row in rows {
            match &row.content {
                Content::Columns(it) => {
                    leaves.extend(it.columns.iter().flat_map(|it| Self::leaves(it)))
                }
                _ => leaves.push(row),
            }
        }
        leaves
    }

    /// Those of `rows` whose `when` holds, with room in each tile for the numbers that it has had.
    pub fn present(rows: &[Self], values: &Values) -> Vec<Self> {
        let mut rows = rows.to_vec();
        rows.retain_mut(|row| {
            if row.when.take().is_some_and(|when| !when.holds(values)) {
                return false;
            }
            match &mut row.content {
                Content::Columns(Columns { columns, .. }) => {
                    for rows in columns.iter_mut() {
                        *rows = Self::present(rows, values);
                    }
                    return columns.iter().any(|rows| !rows.is_empty());
                }
                Content::Tile(tile) => {
                    if let Some((last, widest)) = values.last_quantity(&tile.source) {
                        tile.make_room(&last, widest);
                    }
                }
                _ => {}
            }
            true
        });
        rows
    }
}

impl Line {
    pub fn new(text: impl Into<Template>, right: impl Into<Template>) -> Self {
        Self {
            text: text.into(),
            right: right.into(),
            align: Align::Left,
            keeps_font: false,
        }
    }
}

impl Tile {
    /// Leaves room for a number like `quantity`, of at least so many `digits`.
    pub fn make_room(&mut self, quantity: &Quantity, digits: usize) {
        let is_size = matches!(quantity.kind, Kind::Bytes | Kind::Size);
        let decimals = quantity.figure.rfind(['.', ',']);
        let decimals = decimals.map_or(0, |at| quantity.figure.len() - at);
        let usual = match quantity.unit.trim() {
            _ if self.digits > 0 => self.digits,
            "%" => "100".len() + decimals,
            _ => USUAL_DIGITS,
        };
        self.digits = usual.max(digits).min(MAX_DIGITS);
        self.unit = match is_size {
            // Its letter changes as it grows, and this is the widest.
            true => quantity.unit.replacen(char::is_alphabetic, "M", 1),
            false => quantity.unit.clone(),
        };
    }
}
