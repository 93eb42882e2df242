//! Text with `{value}` placeholders, and numbers that may be values.

use super::values::history::Span;
use super::values::source::{Names, Source};
use super::values::update::Update;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Template(Vec<Part>);

#[derive(Debug, Clone, PartialEq)]
pub enum Part {
    Text(String),
    Value(Source),
    /// Such as `12d` of `12d 4h`.
    FirstWord(Source),
    /// The lowest and the highest figure of a graph.
    Range(Span),
    BriefRange(Span),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Amount {
    Fixed(f64),
    Value(Source),
}

impl Template {
    /// `{{` and `}}` stand for a brace.
    pub fn parse(text: &str, names: &Names) -> Result<Self, String> {
        let (mut parts, mut rest) = (Vec::new(), text);
        while let Some(at) = rest.find(['{', '}']) {
            let (brace, after) = rest[at..].split_at(1);
            if let Some(after) = after.strip_prefix(brace) {
                parts.push(Part::Text(rest[..=at].into()));
                rest = after;
                continue;
            }
            let Some((placeholder, after)) = after.split_once('}').filter(|_| brace == "{") else {
                return Err(format!(
                    "this {brace} has no partner; write {brace}{brace} to show a brace"
                ));
            };
            parts.push(Part::Text(rest[..at].into()));
            parts.push(Part::Value(names.source(placeholder)?));
            rest = after;
        }
        parts.push(Part::Text(rest.into()));
        parts.retain(|part| *part != Part::Text(String::new()));
        Ok(Self(parts))
    }

    pub fn and(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The text, if it has no values.
    pub fn fixed(&self) -> Option<String> {
        let texts = self.0.iter().map(|part| match part {
            Part::Text(text) => Some(text.replace(char::is_control, " ")),
            _ => None,
        });
        texts.collect()
    }

    /// The text with the present values in it, as one line.
    pub fn fill(&self, values: &mut Update) -> String {
        let texts = self.0.iter().map(|part| match part {
            Part::Text(text) => text.clone(),
            Part::Value(source) => values.text(source),
            Part::FirstWord(source) => values.text(source).split(' ').take(1).collect(),
            Part::Range(span) => values.range(span, false),
            Part::BriefRange(span) => values.range(span, true),
        });
        String::from_iter(texts).replace(char::is_control, " ")
    }
}

impl From<&str> for Template {
    fn from(text: &str) -> Self {
        Self(Vec::from_iter(
            (!text.is_empty()).then(|| Part::Text(text.into())),
        ))
    }
}

impl From<Part> for Template {
    fn from(part: Part) -> Self {
        Self(vec![part])
    }
}

impl From<Source> for Template {
    fn from(source: Source) -> Self {
        Part::Value(source).into()
    }
}

impl Amount {
    /// A value in braces.
    pub fn parse(text: &str, names: &Names) -> Result<Self, String> {
        match &Template::parse(text.trim(), names)?.0[..] {
            [Part::Value(source)] => Ok(Self::Value(source.clone())),
            _ => Err("expected a number, or one value in braces such as \"{total}\"".into()),
        }
    }

    pub fn get(&self, values: &mut Update) -> Option<f64> {
        match self {
            Self::Fixed(number) => Some(*number),
            Self::Value(source) => values.number(source),
        }
    }
}
