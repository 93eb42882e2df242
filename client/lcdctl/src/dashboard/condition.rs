//! A page's `when`: whether a value has text, or how it compares.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use lcdd_protocol::hint::quote;

use super::template::Amount;
use super::values::number;
use super::values::source::{Names, Source};
use super::values::store::State;
use super::values::update::Update;

/// Each sign, and the outcomes for which it holds. No sign follows one that it starts with.
const SIGNS: [(&str, &[Ordering]); 6] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("==", &[Equal]),
    ("!=", &[Less, Greater]),
    ("<", &[Less]),
    (">", &[Greater]),
];

#[derive(Debug, Clone)]
pub struct Condition {
    source: Source,
    /// Without one, the value need only have text.
    comparison: Option<Comparison>,
}

#[derive(Debug, Clone)]
struct Comparison {
    outcomes: &'static [Ordering],
    word: String,
    /// What the word stands for, if that is a number or a value.
    amount: Option<Amount>,
}

impl Condition {
    pub fn parse(text: &str, names: &Names) -> Result<Self, String> {
        let (name, rest) = text.split_at(text.find(['<', '>', '=', '!']).unwrap_or(text.len()));
        let comparison = (!rest.is_empty()).then(|| Comparison::parse(rest, names));
        let (comparison, name) = (
            comparison.transpose()?,
            name.trim().trim_matches(['{', '}']),
        );
        let is_figure = comparison
            .as_ref()
            .is_some_and(|it| figure(&it.word).is_some());
        let source = match names.source(name)? {
            // `22:00` is late in the day, whichever way the pages write the time.
            Source::Clock(_) if name == "time" && is_figure => Source::Clock("%H:%M".into()),
            source => source,
        };
        Ok(Self { source, comparison })
    }

    pub fn holds(&self, values: &mut Update) -> bool {
        match (values.state(&self.source), &self.comparison) {
            (State::Read(reading), None) => !reading.text.is_empty(),
            (State::Read(reading), Some(comparison)) => {
                // A command such as `df -h` writes its sizes with a letter too.
                let is_size = comparison.word.ends_with(['K', 'M', 'G', 'T']);
                let is_own = matches!(self.source, Source::Own(_));
                let size = figure(&reading.text).filter(|_| is_size && is_own);
                let number = size.or(reading.number);
                let number = number.or_else(|| number::seconds(&reading.text));
                comparison.holds(&reading.text, number, values)
            }
            // So that a page can tell of a sensor that has failed.
            (
                State::Failed,
                Some(Comparison {
                    outcomes: [Equal],
                    word,
                    ..
                }),
            ) => *word == values.text(&self.source),
            _ => false,
        }
    }
}

impl Comparison {
    fn parse(text: &str, names: &Names) -> Result<Self, String> {
        let split = |&(sign, outcomes)| Some((sign, outcomes, text.strip_prefix(sign)?.trim()));
        let found = SIGNS.iter().find_map(split);
        let found = found.filter(|(.., word)| !word.is_empty() && !word.contains(['<', '>', '=']));
        let (sign, outcomes, word) = found
            .ok_or("write one comparison, such as \"room > 30\", with <, <=, >, >=, == or !=")?;
        let amount = match word.starts_with('{') {
            true => Some(Amount::parse(word, names)?),
            false => figure(word).map(Amount::Fixed),
        };
        if amount.is_none() && !["==", "!="].contains(&sign) {
            return Err(format!(
                "{sign} needs a number such as 30, or a value in braces, not {}",
                quote(word)
            ));
        }
        let word = word.trim_matches(['"', '\'']).into();
        Ok(Self {
            outcomes,
            word,
            amount,
        })
    }

    fn holds(&self, text: &str, number: Option<f64>, values: &mut Update) -> bool {
        let other = self.amount.as_ref().and_then(|amount| amount.get(values));
        if let Some(outcome) = number.zip(other).and_then(|(a, b)| a.partial_cmp(&b)) {
            return self.outcomes.contains(&outcome);
        }
        let word = match &self.amount {
            Some(Amount::Value(source)) => values.text(source),
            _ => self.word.clone(),
        };
        match self.outcomes {
            [Equal] => text == word,
            [Less, Greater] => text != word,
            _ => false,
        }
    }
}

/// A number as the dashboard writes them: `90%`, `30°C`, `1.5G` or `22:00`.
fn figure(word: &str) -> Option<f64> {
    let digits = word.trim_end_matches(|c: char| !c.is_ascii_digit());
    let factor = match word[digits.len()..].trim() {
        "" | "%" | "°" | "°C" | "°F" => 1.0,
        unit => 1024_f64.powi(
            ["B", "K", "M", "G", "T"]
                .iter()
                .position(|&size| size == unit)? as i32,
        ),
    };
    let number = digits.parse().ok().or_else(|| number::seconds(digits))?;
    Some(number * factor).filter(|number: &f64| number.is_finite())
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::dashboard::values::format::Format;
    use crate::dashboard::values::store::Store;

    /// `a` is `text`, or has failed, and `b` is 30.
    fn holds(text: Option<&str>, condition: &str) -> bool {
        let store = Store::new([].into(), Duration::MAX, false);
        for (name, text) in [("a", text), ("b", Some("30"))] {
            let source = Source::Own(name.into());
            let text = text.ok_or(anyhow::anyhow!("made to fail"));
            store.record(
                &source,
                text.and_then(|text| Format::default().apply(text.as_bytes())),
            );
            store.entry(&source).is_busy = true;
        }
        let own = vec!["a".into(), "b".into()];
        let condition = Condition::parse(
            condition,
            &Names {
                own,
                ..Names::default()
            },
        );
        condition.unwrap().holds(&mut Update::new(&store))
    }

    #[test]
    fn the_time_is_compared_on_a_24_hour_clock() {
        let names = Names {
            time_format: "%-I:%M %p".into(),
            ..Names::default()
        };
        let source = |text| Condition::parse(text, &names).unwrap().source;
        assert_eq!(source("time >= 22:00"), Source::Clock("%H:%M".into()));
        assert_eq!(source("time:%M > 30"), Source::Clock("%M".into()));
    }

    #[test]
    fn numbers_compare_as_numbers_and_words_as_words() {
        for (text, holding, failing) in [
            (
                Some("30.0°C"),
                "a;a>=30;a <= 30°C;{a} == 30;a == {b};a > -4;a < 100",
                "a > 30;a < {b};a != 30",
            ),
            (Some("2000"), "a > 1K;a < 0.1M;a > 90%", "a > 2K"),
            (Some("2.5G"), "a > 2G;a > 900M;a < 3", "a < 2G"),
            (Some("22:30"), "a > 22:00;a < 23:00", "a > 22:45"),
            (
                Some("on air"),
                "a == on air;a == 'on air';a != off;a != 3",
                "a == on;a > 3;a <= 3",
            ),
            (Some(""), "a == '';a != on", "a;a < 1"),
            (None, "a == --", "a;a != on;a < 1;a > 1;b > {a}"),
        ] {
            for (conditions, expected) in [(holding, true), (failing, false)] {
                for condition in conditions.split(';') {
                    assert_eq!(holds(text, condition), expected, "{text:?}: {condition}");
                }
            }
        }
    }
}
