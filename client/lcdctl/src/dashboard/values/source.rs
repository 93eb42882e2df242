//! The values that a page can name, and what a reading of one holds.

use std::path::PathBuf;

use chrono::format::StrftimeItems;
use lcdd_protocol::hint;

/// What shows in place of a value that cannot be read.
pub const STAND_IN: &str = "--";

/// The built-in names. Those that end in a colon take an argument.
const NAMES: [&str; 19] = [
    "hostname",
    "ip:",
    "ip6:",
    "download:",
    "upload:",
    "time:",
    "date:",
    "uptime",
    "cpu",
    "load",
    "temperature:",
    "memory",
    "memory_used",
    "memory_free",
    "memory_total",
    "disk:",
    "disk_used:",
    "disk_free:",
    "disk_total:",
];

/// Where a value comes from. Without an interface or a sensor, the likeliest one is meant.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Source {
    Hostname,
    Ip(Option<String>),
    Ip6(Option<String>),
    Download(Option<String>),
    Upload(Option<String>),
    /// The local time in a `strftime` format.
    Clock(String),
    Uptime,
    Cpu,
    Load,
    Temperature(Option<String>),
    Memory(Measure),
    Disk(Measure, PathBuf),
    /// One of the user's own values.
    Own(String),
}

/// Which figure of a memory or a disk is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Measure {
    Percent,
    Used,
    Free,
    Total,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Reading {
    pub text: String,
    /// For bars and graphs.
    pub number: Option<f64>,
}

/// What the names in a page mean.
#[derive(Debug, Clone)]
pub struct Names {
    /// These win over the built-in names.
    pub own: Vec<String>,
    pub time_format: String,
    pub date_format: String,
}

impl Default for Names {
    fn default() -> Self {
        Self {
            own: Vec::new(),
            time_format: "%H:%M".into(),
            date_format: "%a %-d %b".into(),
        }
    }
}

impl Names {
    /// The source of `name` or `name:argument`.
    pub fn source(&self, placeholder: &str) -> Result<Source, String> {
        let (name, argument) = match placeholder.split_once(':') {
            Some((name, argument)) => (name.trim(), Some(argument.trim())),
            None => (placeholder.trim(), None),
        };
        let argument = argument.filter(|argument| !argument.is_empty());
        let is_own = self.own.iter().any(|own| own == name);
        if argument.is_some() && (is_own || NAMES.contains(&name)) && !takes_argument(name) {
            return Err(format!("{} takes nothing after a colon", hint::quote(name)));
        }
        if is_own && argument.is_none() {
            return Ok(Source::Own(name.into()));
        }
        let chosen = argument.map(str::to_owned);
        let clock = |usual: &str| check_clock(argument.unwrap_or(usual)).map(Source::Clock);
        let disk = |measure| Source::Disk(measure, argument.unwrap_or("/").into());
        Ok(match name {
            "hostname" => Source::Hostname,
            "ip" => Source::Ip(chosen),
            "ip6" => Source::Ip6(chosen),
            "download" => Source::Download(chosen),
            "upload" => Source::Upload(chosen),
            "time" => clock(&self.time_format)?,
            "date" => clock(&self.date_format)?,
            "uptime" => Source::Uptime,
            "cpu" => Source::Cpu,
            "load" => Source::Load,
            "temperature" => Source::Temperature(chosen),
            "memory" => Source::Memory(Measure::Percent),
            "memory_used" => Source::Memory(Measure::Used),
            "memory_free" => Source::Memory(Measure::Free),
            "memory_total" => Source::Memory(Measure::Total),
            "disk" => disk(Measure::Percent),
            "disk_used" => disk(Measure::Used),
            "disk_free" => disk(Measure::Free),
            "disk_total" => disk(Measure::Total),
            _ => {
                let own = self.own.iter().map(String::as_str);
                let built_in = NAMES.map(|name| name.trim_end_matches(':'));
                let known: Vec<&str> = own.chain(built_in).collect();
                return Err(hint::unknown("value", name, &known));
            }
        })
    }
}

fn takes_argument(name: &str) -> bool {
    NAMES.contains(&format!("{name}:").as_str())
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
    pub fn is_percentage(&self) -> bool {
        matches!(
            self,
            Self::Cpu | Self::Memory(Measure::Percent) | Self::Disk(Measure::Percent, _)
        )
    }
}

impl Reading {
    pub fn text(text: impl Into<String>) -> Self {
        let (text, number) = (text.into(), None);
        Self { text, number }
    }

    pub fn number(number: f64, text: String) -> Self {
        let number = Some(number).filter(|number| number.is_finite());
        Self { text, number }
    }

    pub fn percent(part: f64, whole: f64) -> Self {
        let percent = (100.0 * part / whole.max(1.0)).clamp(0.0, 100.0);
        Self::number(percent, format!("{percent:.0}%"))
    }

    /// In at most four characters, as `df -h` writes sizes.
    pub fn bytes(bytes: f64) -> Self {
        let (mut size, mut units) = (bytes, &b"BKMGTPE"[..]);
        while size >= 999.5 && units.len() > 1 {
            (size, units) = (size / 1024.0, &units[1..]);
        }
        let decimals = usize::from(size < 9.95 && units[0] != b'B');
        Self::number(bytes, format!("{size:.decimals$}{}", char::from(units[0])))
    }

    /// In its two largest units.
    pub fn duration(seconds: f64) -> Self {
        let minutes = seconds as u64 / 60;
        let text = match (minutes / (24 * 60), minutes / 60 % 24, minutes % 60) {
            (0, 0, minutes) => format!("{minutes}m"),
            (0, hours, minutes) => format!("{hours}h {minutes}m"),
            (days @ ..100, hours, _) => format!("{days}d {hours}h"),
            (days, ..) => format!("{days}d"),
        };
        Self::number(seconds, text)
    }
}

impl Measure {
    /// `used` and `free` need not add up to `total`, since a disk keeps some room for root.
    pub fn of(self, used: f64, free: f64, total: f64) -> Reading {
        match self {
            Self::Percent => Reading::percent(used, used + free),
            Self::Used => Reading::bytes(used),
            Self::Free => Reading::bytes(free),
            Self::Total => Reading::bytes(total),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_listed_name_has_a_source_and_takes_an_argument_only_if_marked() {
        let names = Names::default();
        for listed in NAMES {
            let name = listed.trim_end_matches(':');
            let (plain, chosen) = (names.source(name), names.source(&format!("{name}:x")));
            assert!(plain.is_ok() && plain != chosen, "{name}");
            assert_eq!(chosen.is_ok(), listed.ends_with(':'), "{name}");
        }
    }

    #[test]
    fn sizes_and_times_stay_short() {
        let sizes = [0.0, 999.0, 1000.0, 10_200.0, 1_023_999.0, 4.08e9, 2e12];
        let sizes = sizes.map(|bytes| Reading::bytes(bytes).text);
        assert_eq!(sizes, ["0B", "999B", "1.0K", "10K", "1.0M", "3.8G", "1.8T"]);
        let times = [59.0, 3660.0, 90_000.0, 1e8].map(|time| Reading::duration(time).text);
        assert_eq!(times, ["0m", "1h 1m", "1d 1h", "1157d"]);
    }
}
