//! A page as its author describes it: rows, with no positions yet.

use std::path::PathBuf;
use std::time::Duration;

use lcdd_client::Align;

use super::condition::Condition;
use super::font::Font;
use super::template::{Amount, Template};
use super::values::history::Span;
use super::values::source::Source;
use super::values::update::Update;

#[derive(Debug, Clone)]
pub struct Page {
    pub rows: Vec<Row>,
    pub schedule: Schedule,
}

/// When a page shows, and for how long.
#[derive(Debug, Clone, Default)]
pub struct Schedule {
    pub duration: Option<Duration>,
    pub when: Option<Condition>,
    pub is_urgent: bool,
}

#[derive(Debug, Clone)]
pub struct Row {
    pub content: Content,
    /// In lines of text.
    pub height: Option<i32>,
    /// In place of the page's.
    pub font: Option<Font>,
    /// Rows that stand at the right of a picture or a code.
    pub beside: Vec<Row>,
}

#[derive(Debug, Clone)]
pub enum Content {
    Text(Line),
    Title(Line),
    Big(Line),
    Bar(Gauge),
    Graph(Gauge),
    Picture(Picture),
    Qr(Template),
}

#[derive(Debug, Clone)]
pub struct Line {
    pub text: Template,
    /// At the right edge.
    pub right: Template,
    /// Take the place of `right`, one after another, while there is no room for both texts.
    pub short_rights: Vec<Template>,
    /// Takes the place of `text` if there is still no room.
    pub short_text: Option<Template>,
    pub align: Align,
    /// If it is too long, it scrolls without trying a smaller font.
    pub keeps_font: bool,
}

#[derive(Debug, Clone)]
pub struct Picture {
    pub path: PathBuf,
    pub invert: bool,
}

/// A value that is drawn as a bar or a graph.
#[derive(Debug, Clone)]
pub struct Gauge {
    pub source: Source,
    /// With a label, the value shows as text too.
    pub label: Template,
    /// The characters to leave for that text.
    pub digits: i32,
    pub min: Option<Amount>,
    pub max: Option<Amount>,
    pub span: Option<Span>,
}

impl Schedule {
    pub fn is_due(&self, values: &mut Update) -> bool {
        self.when.as_ref().is_none_or(|when| when.holds(values))
    }
}

impl From<Content> for Row {
    fn from(content: Content) -> Self {
        Self {
            content,
            height: None,
            font: None,
            beside: Vec::new(),
        }
    }
}

impl Row {
    /// This row and those beside it.
    pub fn all(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(&self.beside)
    }

    pub fn span(&self) -> Option<&Span> {
        match &self.content {
            Content::Graph(gauge) => gauge.span.as_ref(),
            _ => None,
        }
    }
}

impl Line {
    pub fn new(text: impl Into<Template>) -> Self {
        Self {
            text: text.into(),
            right: Template::default(),
            short_rights: Vec::new(),
            short_text: None,
            align: Align::Left,
            keeps_font: false,
        }
    }

    pub fn right(self, right: impl Into<Template>) -> Self {
        let right = right.into();
        Self { right, ..self }
    }

    pub fn short_right(mut self, short: impl Into<Template>) -> Self {
        self.short_rights.push(short.into());
        self
    }

    pub fn right_if_room(self, right: impl Into<Template>) -> Self {
        self.right(right).short_right("")
    }

    pub fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }
}

impl Gauge {
    /// With the range and the width that suit `source`.
    pub fn new(source: Source, label: impl Into<Template>, fahrenheit: bool) -> Self {
        let (range, digits) = match source {
            Source::Temperature(_) if fahrenheit => (Some((32.0, 212.0)), 5),
            Source::Temperature(_) => (Some((0.0, 100.0)), 4),
            Source::Own(_) => (None, 6),
            _ => (source.is_percentage().then_some((0.0, 100.0)), 4),
        };
        let (min, max) = range.unzip();
        Self {
            source,
            label: label.into(),
            digits,
            min: min.map(Amount::Fixed),
            max: max.map(Amount::Fixed),
            span: None,
        }
    }

    /// The label at the left and the value at the right.
    pub fn caption(&self) -> Line {
        Line::new(self.label.clone()).right(self.source.clone())
    }
}
