//! Text with `{value}` placeholders, which may come in several lengths.

use crate::reading::extraction::shortened;
use crate::values::Values;
use crate::values::source::{Names, Source};

/// Its forms, of which a page shows the first that has room.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Template(Vec<Vec<Part>>);

#[derive(Debug, Clone, PartialEq)]
pub enum Part {
    Text(String),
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
        Ok(Self(vec![parts]))
    }

    /// With the forms of `shorter` after its own.
    pub fn or(mut self, shorter: Self) -> Self {
        self.0.extend(shorter.0);
        self
    }

    /// Those of its first form.
    pub fn parts(&self) -> &[Part] {
        self.0.first().map_or(&[], Vec::as_slice)
    }

    pub fn is_empty(&self) -> bool {
        self.parts().is_empty()
    }

    pub fn has_values(&self) -> bool {
        let mut parts = self.0.iter().flatten();
        parts.any(|part| matches!(part, Part::Value(_)))
    }

    /// Its last form with a few digits for each value, to tell how much room it needs at least.
    pub fn sketch(&self) -> String {
        let last = self.0.last().map_or(&[][..], Vec::as_slice);
        one_line(join(last, |_| "0000".into()))
    }

    /// Its first form with the present values in it, however long that is.
    pub fn whole(&self, values: &Values) -> String {
        join(self.parts(), |source| values.text(source))
    }

    /// Each form with the present values in it, as one line. There is at least one.
    pub fn fill(&self, values: &Values) -> Vec<String> {
        let forms = self
            .0
            .iter()
            .map(|form| join(form, |source| values.text(source)));
        let forms = forms.map(one_line);
        forms.chain(self.0.is_empty().then(String::new)).collect()
    }
}

fn join(parts: &[Part], value: impl Fn(&Source) -> String) -> String {
    let texts = parts.iter().map(|part| match part {
        Part::Text(text) => text.clone(),
        Part::Value(source) => value(source),
    });
    texts.collect()
}

fn one_line(text: String) -> String {
    shortened(&text.replace(char::is_control, " "))
}

impl From<&str> for Template {
    fn from(text: &str) -> Self {
        let part = (!text.is_empty()).then(|| Part::Text(text.into()));
        Self(vec![Vec::from_iter(part)])
    }
}

impl From<Source> for Template {
    fn from(source: Source) -> Self {
        Self(vec![vec![Part::Value(source)]])
    }
}
