//! The values that a page can name, and where each comes from.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use chrono::format::StrftimeItems;
use lcdd_protocol::hint;

use super::command::Command;
use crate::reading::extraction::Extraction;
use crate::reading::{PLACEHOLDER, Quantity, Reading};

/// Where a value comes from. Without an interface or a sensor, the likeliest one is meant.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Source {
    Hostname,
    Ip(Option<String>),
    Ip6(Option<String>),
    Download(Option<String>),
    Upload(Option<String>),
    /// The local time in a `strftime` format.
    Clock {
        format: String,
        /// Days and months have their English names, whatever the machine's language.
        in_english: bool,
    },
    Uptime {
        is_short: bool,
    },
    Cpu,
    Cores,
    Load,
    Temperature {
        sensor: Option<String>,
        fahrenheit: bool,
    },
    Memory(Measure),
    Disk(Measure, PathBuf),
    Custom(Arc<Custom>),
}

/// Which figure of a memory or a disk is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Measure {
    Percent,
    Used,
    Free,
    Total,
}

/// One of the `[values]`. Its name tells it from the others.
#[derive(Debug)]
pub struct Custom {
    pub name: String,
    pub origin: Origin,
    pub extraction: Extraction,
    pub fallback: String,
    pub compared: Compared,
}

/// What the conditions compare a value with. They note it as they are read.
#[derive(Debug, Default)]
pub struct Compared {
    pub with_limit: AtomicBool,
    pub with_word: AtomicBool,
}

/// Values with equal origins share each reading of the file, or each run of the command.
#[derive(Debug, Clone, PartialEq)]
pub enum Origin {
    File(PathBuf, Polling),
    Command(Command, Polling),
    /// A command that keeps running, and how long one of its lines counts.
    Follow(Command, Option<Duration>),
    /// A topic, and how long one of its messages counts.
    Mqtt(String, Option<Duration>),
    /// From `--set`.
    Fixed(String),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Polling {
    pub every: Duration,
    pub timeout: Duration,
}

/// What a graph with a `span` shows.
#[derive(Debug, Clone, PartialEq)]
pub struct Span {
    /// As the user wrote it.
    pub name: String,
    pub source: Source,
    pub length: Duration,
}

/// What the names in a page mean.
#[derive(Debug, Clone)]
pub struct Names {
    /// These win over the built-in names.
    pub custom: BTreeMap<String, Arc<Custom>>,
    pub time_format: String,
    pub date_format: String,
    pub fahrenheit: bool,
}

impl Names {
    /// The source of `name` or `name:argument`.
    pub fn source(&self, placeholder: &str) -> Result<Source, String> {
        // A value that replaces `uptime` replaces its short form too.
        let name = placeholder.trim().trim_end_matches(":short");
        match self.custom.get(name.trim_end_matches(':')) {
            Some(custom) => Ok(Source::Custom(custom.clone())),
            None => self.built_in(placeholder),
        }
    }

    /// The same, as if the user had no value of that name.
    pub fn built_in(&self, placeholder: &str) -> Result<Source, String> {
        let (name, argument) = placeholder.split_once(':').unwrap_or((placeholder, ""));
        let (name, argument) = (name.trim(), Some(argument.trim()));
        let argument = argument.filter(|argument| !argument.is_empty());
        let all = self.built_ins(argument);
        let names = Vec::from_iter(all.iter().map(|(listed, _)| listed.trim_end_matches(':')));
        let found = names.iter().position(|&it| it == name).map(|at| &all[at]);
        let source = match found {
            Some((listed, source)) if argument.is_none() || listed.ends_with(':') => source,
            None if argument.is_none() || !self.custom.contains_key(name) => {
                let known = Vec::from_iter(self.custom.keys().map(String::as_str).chain(names));
                return Err(hint::unknown("value", name, &known));
            }
            _ => return Err(format!("{} takes nothing after a colon", hint::quote(name))),
        };
        match (source, argument) {
            (Source::Clock { format, .. }, _) => check_clock(format).map(|_| source.clone()),
            (Source::Uptime { .. }, Some(form)) if form != "short" => {
                Err(hint::unknown("form of uptime", form, &["short"]))
            }
            _ => Ok(source.clone()),
        }
    }

    /// The built-in names and their sources. Those that end in a colon take the `argument`.
    fn built_ins(&self, argument: Option<&str>) -> [(&'static str, Source); 20] {
        let chosen = || argument.map(str::to_owned);
        let clock = |usual: &str| Source::Clock {
            format: argument.unwrap_or(usual).into(),
            in_english: false,
        };
        let is_short = argument.is_some();
        let (sensor, fahrenheit) = (chosen(), self.fahrenheit);
        let disk = |measure| Source::Disk(measure, argument.unwrap_or("/").into());
        [
            ("hostname", Source::Hostname),
            ("ip:", Source::Ip(chosen())),
            ("ip6:", Source::Ip6(chosen())),
            ("download:", Source::Download(chosen())),
            ("upload:", Source::Upload(chosen())),
            ("time:", clock(&self.time_format)),
            ("date:", clock(&self.date_format)),
            ("uptime:", Source::Uptime { is_short }),
            ("cpu", Source::Cpu),
            ("cores", Source::Cores),
            ("load", Source::Load),
            ("temperature:", Source::Temperature { sensor, fahrenheit }),
            ("memory", Source::Memory(Measure::Percent)),
            ("memory_used", Source::Memory(Measure::Used)),
            ("memory_free", Source::Memory(Measure::Free)),
            ("memory_total", Source::Memory(Measure::Total)),
            ("disk:", disk(Measure::Percent)),
            ("disk_used:", disk(Measure::Used)),
            ("disk_free:", disk(Measure::Free)),
            ("disk_total:", disk(Measure::Total)),
        ]
    }
}

/// Hands back a time format that is valid.
pub fn check_clock(format: &str) -> Result<String, String> {
    match StrftimeItems::new(format).parse() {
        Ok(_) => Ok(format.into()),
        Err(_) => Err(format!(
            "{} is not a time format; write one such as \"%H:%M\" or \"%d.%m.%Y\"",
            hint::quote(format)
        )),
    }
}

impl Source {
    /// A wide reading of the kind that it gives, where the config alone tells that kind.
    pub fn example(&self) -> Option<Reading> {
        Some(match self {
            Self::Hostname | Self::Ip(_) | Self::Ip6(_) => Reading::text("a name"),
            Self::Clock { format, .. } => {
                let time = chrono::DateTime::from_timestamp(1_797_892_800, 0)?;
                Reading::parse(&super::clock::write(format, time.fixed_offset(), true).ok()?)
            }
            Self::Uptime { .. } => Quantity::time(0.0, "23h 59m").into(),
            Self::Cpu | Self::Memory(Measure::Percent) | Self::Disk(Measure::Percent, _) => {
                Quantity::percent(1.0, 1.0).into()
            }
            Self::Download(_) | Self::Upload(_) | Self::Memory(_) | Self::Disk(..) => {
                Quantity::bytes(1e8).into()
            }
            Self::Cores => Quantity::new(4.0, 0, "").into(),
            Self::Load => Quantity::new(0.5, 2, "").into(),
            Self::Temperature { fahrenheit, .. } => match fahrenheit {
                true => Quantity::new(118.0, 0, "°F").into(),
                false => Quantity::new(48.0, 0, "°C").into(),
            },
            Self::Custom(custom) => {
                let steps = Extraction {
                    map: BTreeMap::new(),
                    ..custom.extraction.wording()
                };
                let is_known = steps.format.is_some() || steps.unit.starts_with(|c| c != '/');
                let is_known = is_known || custom.extraction.is_scaled();
                steps.apply(b"10").ok().filter(|_| is_known)?
            }
        })
    }

    pub fn example_quantity(&self) -> Option<Quantity> {
        self.example()?.quantity.ok()
    }

    /// Whether a text with no number is a failed reading, so that it cannot drop an alarm unseen.
    pub fn needs_number(&self) -> bool {
        let Self::Custom(custom) = self else {
            return false;
        };
        custom.compared.with_limit.load(Relaxed) && !custom.compared.with_word.load(Relaxed)
    }

    pub fn is_mqtt(&self) -> bool {
        matches!(self, Self::Custom(custom) if custom.origin.topic().is_some())
    }

    /// Whether a condition that compares it with `text` asks if it has failed.
    pub fn is_fallback(&self, text: &str) -> bool {
        text == PLACEHOLDER || text == self.fallback()
    }

    /// What shows while it cannot be read.
    pub fn fallback(&self) -> &str {
        match self {
            Self::Custom(custom) => &custom.fallback,
            _ => PLACEHOLDER,
        }
    }
}

impl Origin {
    /// Its file, command or topic, without how often it is read.
    pub fn address(&self) -> String {
        match self {
            Self::File(path, _) => path.to_string_lossy().into(),
            Self::Command(command, _) | Self::Follow(command, _) => command.words.join(" "),
            Self::Mqtt(text, _) | Self::Fixed(text) => text.clone(),
        }
    }

    pub fn topic(&self) -> Option<&str> {
        match self {
            Self::Mqtt(topic, _) => Some(topic),
            _ => None,
        }
    }

    /// `None` if its readings come by themselves.
    pub fn polling(&self) -> Option<Polling> {
        match self {
            Self::File(_, polling) | Self::Command(_, polling) => Some(*polling),
            _ => None,
        }
    }
}

impl Measure {
    /// `used` and `free` need not add up to `total`, since a disk keeps some room for root.
    pub fn of(self, used: f64, free: f64, total: f64) -> Quantity {
        match self {
            Self::Percent => Quantity::percent(used, used + free),
            Self::Used => Quantity::bytes(used),
            Self::Free => Quantity::bytes(free),
            Self::Total => Quantity::bytes(total),
        }
    }
}

impl PartialEq for Custom {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Custom {}

impl Hash for Custom {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_listed_name_has_a_source_and_takes_an_argument_only_if_marked() {
        let names = crate::config::tests::parse("").unwrap().names;
        for (listed, _) in names.built_ins(None) {
            let name = listed.trim_end_matches(':');
            let (plain, chosen) = (names.source(name), names.source(&format!("{name}:short")));
            assert!(plain.is_ok() && plain != chosen, "{name}");
            assert_eq!(chosen.is_ok(), listed.ends_with(':'), "{name}");
        }
    }
}
