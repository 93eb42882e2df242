//! A number with its unit, a size or a time: how it is written, and what it can be compared with.

use std::fmt;

/// The letters of sizes. Each is 1024 times the one before, as in `df -h`.
const SIZE_LETTERS: &str = "BKMGTPE";

#[derive(Debug, Clone, PartialEq)]
pub struct Quantity {
    pub kind: Kind,
    /// In bytes for a size, and in seconds for a time.
    pub number: f64,
    /// The number as it shows.
    pub figure: String,
    /// What shows after the figure, with any space between them.
    pub unit: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Number,
    /// A count of bytes.
    Bytes,
    /// A size that came with a letter, such as `1.5G`. A bare number beside it could mean bytes or
    /// gigabytes.
    Size,
    Time,
}

impl Quantity {
    pub fn new(number: f64, decimals: usize, unit: &str) -> Self {
        Self {
            kind: Kind::Number,
            number,
            figure: rounded(number, decimals),
            unit: unit.into(),
        }
    }

    pub fn percent(part: f64, whole: f64) -> Self {
        Self::new((100.0 * part / whole.max(1.0)).clamp(0.0, 100.0), 0, "%")
    }

    /// In at most four characters, as `df -h` writes sizes.
    pub fn bytes(bytes: f64) -> Self {
        let (mut size, mut letters) = (bytes, SIZE_LETTERS);
        while size.abs() >= 999.5 && letters.len() > 1 {
            (size, letters) = (size / 1024.0, &letters[1..]);
        }
        let decimals = usize::from(size.abs() < 9.95 && letters != SIZE_LETTERS);
        Self {
            kind: Kind::Bytes,
            number: bytes,
            ..Self::new(size, decimals, &letters[..1])
        }
    }

    /// As `3:45` or `2:32:03`.
    pub fn duration(seconds: f64) -> Self {
        let whole = seconds.abs().round() as u64;
        let sign = if seconds <= -0.5 { "-" } else { "" };
        let figure = match (whole / 3600, whole / 60 % 60, whole % 60) {
            (0, minutes, seconds) => format!("{sign}{minutes}:{seconds:02}"),
            (hours, minutes, seconds) => format!("{sign}{hours}:{minutes:02}:{seconds:02}"),
        };
        Self::time(seconds, &figure)
    }

    pub fn time(seconds: f64, figure: &str) -> Self {
        Self {
            kind: Kind::Time,
            number: seconds,
            figure: figure.into(),
            unit: String::new(),
        }
    }

    /// The number of `other` in the terms of this one's, or `None` if they measure different things.
    pub fn express(&self, other: &Self) -> Option<f64> {
        let (this_scale, other_scale) = (self.scale(), other.scale());
        let is_same = match (self.kind, other.kind) {
            (Kind::Size, _) if other.is_bare() => other.number == 0.0,
            _ if other.is_bare() => true,
            // A bare 12 may count seconds or minutes, so `5min` says nothing about it.
            (_, Kind::Number) if self.is_bare() => other.seconds().is_none() || other.unit == "m",
            _ if self.is_bare() => true,
            (Kind::Number, Kind::Number) => self.plain_unit() == other.plain_unit(),
            _ => false,
        };
        // Beside a time of day such as 06:30:00, 07:00 may be hours or minutes.
        let mut shapes =
            [self, other].map(|it| it.figure.replace(|c: char| c.is_ascii_digit(), "0"));
        shapes.sort();
        match (this_scale, other_scale) {
            _ if shapes == ["00:00", "00:00:00"] => None,
            _ if is_same => Some(other.number),
            (Some((this_kind, this)), Some((kind, scale))) if this_kind == kind => {
                Some(other.number * scale / this)
            }
            _ => None,
        }
    }

    /// Its length, if it is a time or has the unit of one.
    pub fn seconds(&self) -> Option<f64> {
        let (kind, scale) = self.scale()?;
        (kind == Kind::Time).then_some(self.number * scale)
    }

    /// Another number of the same kind, in this one's style.
    pub fn with_number(&self, number: f64) -> Self {
        let fraction = self.figure.rsplit_once(['.', ',']);
        let decimals = fraction.map_or(0, |(_, digits)| digits.len().min(3));
        match self.kind {
            Kind::Number => Self::new(number, decimals, &self.unit),
            Kind::Bytes | Kind::Size => Self::bytes(number),
            Kind::Time => Self::duration(number),
        }
    }

    /// Whether it counts bytes or seconds, and how many of them one of its numbers is.
    fn scale(&self) -> Option<(Kind, f64)> {
        let unit = self.unit.trim();
        match self.kind {
            Kind::Bytes | Kind::Size => Some((Kind::Bytes, 1.0)),
            Kind::Time => Some((Kind::Time, 1.0)),
            Kind::Number => match size_factor(unit) {
                Some(bytes) => Some((Kind::Bytes, bytes)),
                None => {
                    let one = humantime::parse_duration(&format!("1{unit}")).ok()?;
                    Some((Kind::Time, one.as_secs_f64()))
                }
            },
        }
    }

    fn is_bare(&self) -> bool {
        self.kind == Kind::Number && self.plain_unit().is_empty()
    }

    /// The same for `°C`, `'C` and `c`, but not for `mW` and `MW`.
    fn plain_unit(&self) -> String {
        let unit = self.unit.replace('℃', "c").replace('℉', "f");
        let unit = unit.replace([' ', '°', 'º', '\''], "");
        match unit.strip_prefix('M') {
            Some(rest) => format!("M{}", rest.to_lowercase()),
            None => unit.to_lowercase(),
        }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}", self.figure, self.unit)
    }
}

/// The bytes in a unit such as `G`, `Gi`, `kB` or `MiB/s`.
pub fn size_factor(unit: &str) -> Option<f64> {
    let unit = unit.trim().trim_end_matches("/s").replacen('k', "K", 1);
    let (letter, rest) = unit.split_at_checked(1)?;
    let power = SIZE_LETTERS.find(letter)?;
    let endings: &[&str] = if power == 0 {
        &[""]
    } else {
        &["", "i", "iB", "B"]
    };
    endings.contains(&rest).then(|| 1024_f64.powi(power as i32))
}

/// Never with a minus before a zero.
pub fn rounded(number: f64, decimals: usize) -> String {
    let mut text = format!("{number:.decimals$}");
    if text.parse() == Ok(0.0) {
        text.retain(|c| c != '-');
    }
    text
}

/// Without the error that binary fractions leave in the last digits, so that 0.1 times 3 equals 0.3.
pub fn tidy(number: f64) -> f64 {
    format!("{number:.13e}").parse().unwrap_or(number) + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_stay_short_and_durations_read_as_on_a_clock() {
        let sizes = [0.0, 999.0, 1000.0, 10_200.0, 1_023_999.0, 4.08e9, -2e12];
        let sizes = sizes.map(|bytes| Quantity::bytes(bytes).to_string());
        assert_eq!(
            sizes,
            ["0B", "999B", "1.0K", "10K", "1.0M", "3.8G", "-1.8T"]
        );
        let times = [0.0, 59.6, 225.0, 9123.0, -61.0];
        let times = times.map(|seconds| Quantity::duration(seconds).to_string());
        assert_eq!(times, ["0:00", "1:00", "3:45", "2:32:03", "-1:01"]);
    }
}
