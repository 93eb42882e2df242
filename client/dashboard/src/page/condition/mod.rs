//! A `when`: whether values have text, or how they compare. Only like is compared with like.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;

use chrono::format::{Parsed, StrftimeItems};
use lcdd_protocol::hint::quote;

use crate::reading::number::{Unclear, unlabelled};
use crate::reading::{Kind, Quantity, Reading};
use crate::values::source::{Names, Source};
use crate::values::{Status, Values};

/// The outcomes for which a sign holds.
type Sign = &'static [Ordering];

const EQUAL: Sign = &[Equal];
const UNEQUAL: Sign = &[Less, Greater];
/// No sign follows one that it starts with.
const SIGNS: [(&str, Sign); 6] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("==", EQUAL),
    ("!=", UNEQUAL),
    ("<", &[Less]),
    (">", &[Greater]),
];
const MAX_TESTS: usize = 64;

/// It holds if all tests of one group do.
#[derive(Debug, Clone, PartialEq)]
pub struct Condition(Rc<[Vec<Test>]>);

#[derive(Debug, PartialEq)]
struct Test {
    /// As the user wrote it.
    text: String,
    source: Source,
    /// Without one, the value need only have text.
    comparison: Option<(Sign, Operand)>,
}

/// What a value is compared with, and what `min` and `max` take.
#[derive(Debug, Clone, PartialEq)]
pub enum Operand {
    Fixed(Rc<Reading>),
    Value(Source),
}

impl Condition {
    pub fn parse(text: &str, names: &Names) -> Result<Self, String> {
        let groups = split(text, "or")
            .into_iter()
            .map(|group| split(group, "and"));
        let groups = Vec::from_iter(groups);
        if groups.concat().len() > MAX_TESTS {
            return Err(format!("a condition may have {MAX_TESTS} comparisons"));
        }
        let is_joined = groups.concat().len() > 1;
        let parse = |text: &str| {
            Test::parse(text, names).map_err(|problem| match is_joined && !text.contains(['<', '>', '=']) {
                true => format!(
                    "each side of `and` and `or` is a whole comparison, as in \"ups == OB or ups == LB\", \
                     and a text with such a word needs quotes; here: {problem}"
                ),
                false => problem,
            })
        };
        let group = |texts: Vec<&str>| {
            let tests = texts
                .into_iter()
                .map(parse)
                .collect::<Result<Vec<_>, _>>()?;
            check_together(&tests).map(|()| tests)
        };
        groups
            .into_iter()
            .map(group)
            .collect::<Result<_, _>>()
            .map(Self)
    }

    /// Looks at every value, so that none is stale when the others come to need it.
    pub fn holds(&self, values: &Values) -> bool {
        let failing = |tests: &Vec<Test>| tests.iter().filter(|test| !test.holds(values)).count();
        self.0.iter().map(failing).min() == Some(0)
    }
}

/// Whether it is one of `<`, `<=`, `>` and `>=`.
fn is_ordered(sign: Sign) -> bool {
    sign != EQUAL && sign != UNEQUAL
}

/// Splits at a `word` that stands alone, outside braces and quotes.
fn split<'a>(text: &'a str, word: &str) -> Vec<&'a str> {
    let (mut pieces, mut start, mut at, mut closing) = (Vec::new(), 0, 0, None);
    for token in text.split_inclusive(char::is_whitespace) {
        if closing.is_none() && token.trim_end().eq_ignore_ascii_case(word) {
            pieces.push(&text[start..at]);
            start = at + token.len();
        }
        let mut before = ' ';
        for character in token.chars() {
            closing = match (closing, character) {
                (Some(wanted), _) => Some(wanted).filter(|&wanted| wanted != character),
                (None, '{') => Some('}'),
                // Not the apostrophe of `48'C`.
                (None, '"' | '\'') if " =".contains(before) => Some(character),
                _ => None,
            };
            before = character;
        }
        at += token.len();
    }
    pieces.push(&text[start..]);
    pieces
}

/// Refuses a lower limit above an upper one, as in `time >= 23:00 and time < 07:00`.
fn check_together(tests: &[Test]) -> Result<(), String> {
    let limits = |excluded: Ordering| {
        tests.iter().filter_map(move |test| match &test.comparison {
            Some((sign, Operand::Fixed(limit))) if !sign.contains(&excluded) => Some((test, limit)),
            _ => None,
        })
    };
    for (lower, low) in limits(Less) {
        for (upper, high) in limits(Greater).filter(|(upper, _)| upper.source == lower.source) {
            if order(low, high).map_or(low.text != high.text, Ordering::is_gt) {
                let (lower, upper) = (quote(&lower.text), quote(&upper.text));
                return Err(format!(
                    "{lower} and {upper} never hold together; join them with `or`"
                ));
            }
        }
    }
    Ok(())
}

impl Test {
    fn parse(text: &str, names: &Names) -> Result<Self, String> {
        let text = text.trim();
        let (name, rest) = text.split_at(text.find(['<', '>', '=', '!']).unwrap_or(text.len()));
        let name = name.trim().trim_matches(['{', '}']);
        let mut test = Self {
            text: text.into(),
            source: in_english(names.source(name)?),
            comparison: None,
        };
        if rest.is_empty() {
            return Ok(test);
        }
        let split = |&(written, sign)| Some((sign, rest.strip_prefix(written)?.trim()));
        let is_one = |word: &str| {
            let has_more = ["<", ">", "=", "&&", "||"]
                .iter()
                .any(|it| word.contains(it));
            word.starts_with(['"', '\'']) || !word.is_empty() && !has_more
        };
        let (sign, word) = SIGNS
            .iter()
            .find_map(split)
            .filter(|(_, word)| is_one(word))
            .ok_or(
                "write comparisons such as \"room > 30\", with <, <=, >, >=, == or !=, \
             and join them with `and` or `or`",
            )?;
        let mut operand = Operand::parse(word, names)?;
        if let Source::Clock { format, .. } = &mut test.source {
            fit_clock(format, name == "time", &mut operand)?;
        }
        check(&test.source, sign, &operand)?;
        if let (Source::Custom(custom), Operand::Fixed(fixed)) = (&test.source, &operand) {
            let is_limit = fixed.quantity.is_ok() && is_ordered(sign);
            let is_word = fixed.quantity.is_err() && !test.source.is_fallback(&fixed.text);
            custom.compared.with_limit.fetch_or(is_limit, Relaxed);
            custom.compared.with_word.fetch_or(is_word, Relaxed);
        }
        test.comparison = Some((sign, operand));
        Ok(test)
    }

    fn holds(&self, values: &Values) -> bool {
        let status = values.status(&self.source);
        let Some((sign, operand)) = &self.comparison else {
            return matches!(status, Status::Read(reading) if !reading.text.is_empty());
        };
        let (reading, other) = match (status, operand.reading(values)) {
            (Status::Read(reading), Some(other)) => (reading, other),
            // So that a page can tell of a sensor that has failed.
            (Status::Failed(_), Some(other)) if matches!(operand, Operand::Fixed(_)) => {
                return *sign == EQUAL && self.source.is_fallback(&other.text);
            }
            _ => return false,
        };
        let is_ordered = is_ordered(sign);
        let problem = match order(&reading, &other) {
            Ok(Equal) if !is_ordered && differ_as_names(&reading, &other, operand) => {
                return *sign == UNEQUAL;
            }
            Ok(outcome) => return sign.contains(&outcome),
            Err(problem) => problem,
        };
        let wants_number = matches!(operand, Operand::Fixed(it) if it.quantity.is_ok());
        if (is_ordered || wants_number) && !reading.text.is_empty() && reading.original.is_none() {
            let problem = format!("in {}, {problem}", quote(&self.text));
            values.log_misuse(&self.source, &problem);
        }
        let texts = [Some(&reading.text), reading.original.as_ref()];
        !is_ordered && texts.contains(&Some(&other.text)) == (*sign == EQUAL)
    }
}

/// Whether two equal numbers are two versions, such as 1.1 and 1.10, or two long serial numbers.
fn differ_as_names(left: &Reading, right: &Reading, operand: &Operand) -> bool {
    let is_name = |text: &str| {
        let is_version = text.contains('.') && matches!(operand, Operand::Value(_));
        text.chars().all(|c| c.is_ascii_digit() || c == '.')
            && (is_version || text.len() > f64::DIGITS as usize)
    };
    left.text != right.text && is_name(&left.text) && is_name(&right.text)
}

/// A condition means the same whatever the machine's language is.
fn in_english(mut source: Source) -> Source {
    if let Source::Clock { in_english, .. } = &mut source {
        *in_english = true;
    }
    source
}

/// Makes sure that the clock can ever read as a fixed `operand` does.
fn fit_clock(format: &mut String, is_time: bool, operand: &mut Operand) -> Result<(), String> {
    let reads_as = |text: &str, format: &str| {
        chrono::format::parse(&mut Parsed::new(), text, StrftimeItems::new(format)).is_ok()
    };
    let Operand::Fixed(fixed) = operand else {
        if is_time {
            *format = "%H:%M".into();
        }
        return Ok(());
    };
    // `22:00` is late in the day, whichever way the pages write the time.
    let mut of_day = ["%H:%M", "%H:%M:%S"].into_iter().filter(|_| is_time);
    let is_midnight = fixed.text == "24:00";
    if let Some(found) = of_day.find(|it| is_midnight || reads_as(&fixed.text, it)) {
        *format = found.into();
    }
    let is_bare = fixed.quantity.as_ref().is_ok_and(|it| it.unit.is_empty());
    // Any number will do as the limit of an hour or a day: `time:%H < 24`.
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    let clock = Source::Clock {
        format: format.clone(),
        in_english: true,
    };
    let is_limit = is_number(&fixed.text) && clock.example().is_some_and(|it| is_number(&it.text));
    if !(reads_as(&fixed.text, format) || is_midnight || is_limit) {
        let example = if is_time { ", such as 07:00" } else { "" };
        return Err(format!(
            "{} is not one time in the format {}{example}; days and months need their English names",
            quote(&fixed.text),
            quote(format),
        ));
    }
    if !is_bare {
        *fixed = Reading::text(&fixed.text).into();
    }
    Ok(())
}

/// Refuses a comparison that the kinds of its two sides rule out.
fn check(source: &Source, sign: Sign, operand: &Operand) -> Result<(), String> {
    let is_ordered = is_ordered(sign);
    let other = match operand {
        Operand::Fixed(fixed) if is_ordered && fixed.quantity.is_err() && !is_date(&fixed.text) => {
            return Err(format!(
                "< and > need a number, a size, a time, a date such as 2026-12-24, or a value in \
                 braces, not {}",
                quote(&fixed.text)
            ));
        }
        Operand::Fixed(fixed) => Some(Reading::clone(fixed)),
        Operand::Value(other) => other.example(),
    };
    let Some((example, other)) = source.example().zip(other) else {
        return Ok(());
    };
    let is_listed = match source {
        Source::Custom(custom) => {
            (custom.extraction.map.iter()).any(|(from, to)| [from, to].contains(&&other.text))
        }
        Source::Clock { .. } => true,
        _ => false,
    };
    let may_equal = example.quantity.is_err() || is_listed || source.is_fallback(&other.text);
    match order(&example, &other) {
        Err(_) if is_ordered || !may_equal => Err(format!(
            "this value reads like {}, which cannot be compared with {}",
            quote(&example.text),
            quote(&other.text)
        )),
        _ => Ok(()),
    }
}

/// Fails, with the cause, for two that have no order.
fn order(left: &Reading, right: &Reading) -> Result<Ordering, String> {
    match (&left.quantity, &right.quantity) {
        (Ok(left), Ok(right)) => Ok(left
            .number
            .partial_cmp(&express(left, right)?)
            .unwrap_or(Equal)),
        _ if is_date(&left.text) && is_date(&right.text) => Ok(left.text.cmp(&right.text)),
        (Err(cause), _) | (_, Err(cause)) => Err(cause.clone()),
    }
}

fn express(quantity: &Quantity, other: &Quantity) -> Result<f64, String> {
    quantity.express(other).ok_or_else(|| {
        let advice = match quantity.kind {
            Kind::Size => "; give a size its letter, as in 2G",
            Kind::Time => "; give a time all of its parts, as in 07:00:00",
            _ => "",
        };
        format!("{quantity} cannot be compared with {other}{advice}")
    })
}

/// Only with the year first does the order of dates follow that of their texts.
fn is_date(text: &str) -> bool {
    let shape = text.replace(|c: char| c.is_ascii_digit(), "0");
    shape.starts_with("0000-00-00")
}

impl Operand {
    pub fn parse(text: &str, names: &Names) -> Result<Self, String> {
        let text = text.trim();
        if let Some(name) = text.strip_prefix('{') {
            let name = name.strip_suffix('}').filter(|name| !name.contains('{'));
            let name = name.ok_or("write one value in braces, such as {total}")?;
            return Ok(Self::Value(in_english(names.source(name)?)));
        }
        let mut reading = Reading::text(text.trim_matches(['"', '\'']));
        match unlabelled(text, None) {
            Ok(quantity) => reading.quantity = Ok(quantity),
            Err(Unclear::Marks) if text.contains(',') => {
                return Err(format!(
                    "{} can be read in two ways; write it with no comma",
                    quote(text)
                ));
            }
            Err(_) => {}
        }
        Ok(Self::Fixed(reading.into()))
    }

    /// As the `min` or the `max` of `source`.
    pub fn parse_limit(text: &str, source: &Source, names: &Names) -> Result<Self, String> {
        let limit = Self::parse(text, names)?;
        match &limit {
            Self::Fixed(fixed) if fixed.quantity.is_err() => Err(format!(
                "expected a number, a size, a time or a value in braces, not {}",
                quote(text)
            )),
            _ => check(source, &[Less], &limit).map(|()| limit),
        }
    }

    /// Its number in the terms of `quantity`, which `source` has given.
    pub fn limit(&self, quantity: &Quantity, source: &Source, values: &Values) -> Option<f64> {
        let limit = match self {
            Self::Fixed(fixed) => fixed.quantity.clone().ok()?,
            Self::Value(other) => values.quantity(other)?,
        };
        let log =
            |problem| values.log_misuse(source, &format!("as for its min and max, {problem}"));
        express(quantity, &limit).map_err(log).ok()
    }

    /// Whether both are fixed, and this one is not the less.
    pub fn is_at_least(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Fixed(a), Self::Fixed(b)) if order(a, b).is_ok_and(Ordering::is_ge))
    }

    fn reading(&self, values: &Values) -> Option<Rc<Reading>> {
        match self {
            Self::Fixed(fixed) => Some(fixed.clone()),
            Self::Value(source) => match values.status(source) {
                Status::Read(reading) => Some(reading),
                _ => None,
            },
        }
    }
}

impl From<f64> for Operand {
    fn from(number: f64) -> Self {
        let figure = number.to_string();
        let quantity = Quantity {
            figure,
            ..Quantity::new(number, 0, "")
        };
        Self::Fixed(Rc::new(quantity.into()))
    }
}

#[cfg(test)]
mod tests;
