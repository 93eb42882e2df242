//! The config file: read whole, checked whole, and only then used.

mod display;
mod font;
mod header;
mod hints;
mod idle;
mod input;
mod name;
mod outputs;
mod tune;

#[cfg(test)]
pub mod tests;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use lcdd_hardware::board::linux::{Pi, SYSFS};
use lcdd_protocol::hint::printable;

pub use display::{DisplayConfig, OnStop};
pub use idle::{Activity, Dim, DimControl, IdleConfig};

use lcdd_scene::font::Fonts;
use lcdd_table::{self as table, ConfigIssue, TableReader};

pub const DEFAULT_PATH: &str = "/etc/lcdd/lcdd.toml";
pub const NO_DISPLAY_FIX: &str = "run: sudo lcdctl setup";

/// What `--simulate` brings up when it is given no config.
pub const BOLYMIN_DISPLAYS: &str = include_str!("bolymin.toml");

const MAX_BYTES: u64 = 1 << 20;
const MAX_DISPLAYS: usize = 256;
const MAX_FONTS: usize = 32;

pub struct Config {
    pub displays: Vec<DisplayConfig>,
    pub fonts: Fonts,
    /// What is allowed but probably not meant, each with its place.
    pub warnings: Vec<String>,
    /// What is wrong with each font file that the built-in font stands in for.
    pub font_faults: Vec<ConfigError>,
}

/// Reads as `file:line: key: problem`.
#[derive(Debug, thiserror::Error)]
#[error("{}", printable(.0))]
pub struct ConfigError(String);

impl Config {
    pub fn load(path: &Path, simulate_all: bool) -> Result<Self, ConfigError> {
        let fail =
            |problem: &dyn std::fmt::Display| ConfigError(format!("{}: {problem}", path.display()));
        let mut bytes = Vec::new();
        let read =
            File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
        if read.map_err(|error| fail(&error))? as u64 > MAX_BYTES {
            return Err(fail(&format_args!(
                "a config may have {MAX_BYTES} bytes at most"
            )));
        }
        let pi = match simulate_all {
            true => Pi::default(),
            false => Pi::read(SYSFS.as_ref()),
        };
        Self::parse_on(&pi, &lcdd_text::decode_file(&bytes), path, simulate_all)
    }

    /// `path` is for messages, and font files are looked for beside it.
    pub fn parse(text: &str, path: &Path, simulate_all: bool) -> Result<Self, ConfigError> {
        Self::parse_on(&Pi::default(), text, path, simulate_all)?.with_every_font()
    }

    /// Refuses a config with a font file that cannot be used. Only a start makes do without.
    pub fn with_every_font(mut self) -> Result<Self, ConfigError> {
        let first = self.font_faults.drain(..).next();
        first.map_or(Ok(self), Err)
    }

    /// Also warns of the pins that this Pi uses otherwise.
    fn parse_on(pi: &Pi, text: &str, path: &Path, simulate_all: bool) -> Result<Self, ConfigError> {
        let place = |issue: ConfigIssue| {
            let (line, key, problem) = (issue.line(text), &issue.key, &issue.problem);
            format!("{}:{line}: {key}: {problem}", path.display())
        };
        let table = toml::de::DeTable::parse(text)
            .map_err(|error| ConfigError(place(hints::syntax_issue(text, &error))))?;
        let mut warnings = Vec::new();
        let folder = path.parent().unwrap_or(path);
        let (displays, fonts, font_faults) = read(
            &TableReader::top(table.get_ref()),
            folder,
            simulate_all,
            pi,
            &mut warnings,
        )
        .map_err(|mistake| ConfigError(place(mistake)))?;
        let warnings = warnings
            .into_iter()
            .map(|warning| printable(&place(warning)))
            .collect();
        Ok(Self {
            displays,
            fonts,
            warnings,
            font_faults: font_faults
                .into_iter()
                .map(place)
                .map(ConfigError)
                .collect(),
        })
    }
}

fn read(
    top: &TableReader,
    folder: &Path,
    simulate_all: bool,
    pi: &Pi,
    warnings: &mut Vec<ConfigIssue>,
) -> table::Result<(Vec<DisplayConfig>, Fonts, Vec<ConfigIssue>)> {
    let at_most = |key, most| match top.tables(key)? {
        tables if tables.len() <= most => Ok(tables),
        _ => Err(top.issue(key, format!("a config may have {most} at most"))),
    };
    let (display_tables, font_tables) = (
        at_most("display", MAX_DISPLAYS)?,
        at_most("font", MAX_FONTS)?,
    );
    hints::check_top(top)?;

    let (fonts, font_faults) = font::read_all(&font_tables, folder)?;
    let mut claims = lcdd_hardware::config::claims::Claims::default();
    let mut displays = Vec::new();
    let name = |keys| name::read_name(keys).ok().flatten();
    let mut names = Vec::from_iter(display_tables.iter().filter_map(name));
    for keys in &display_tables {
        let display = display::read(keys, &names, &fonts, simulate_all, &mut claims, warnings)?;
        names.push(display.name.clone());
        displays.push(display);
    }
    claims.check()?;
    header::check(&claims, pi, warnings)?;
    header::warn_of_live_buses(&claims, &displays, pi, warnings);
    Ok((displays, fonts, font_faults))
}
