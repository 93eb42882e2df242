//! lcdd.toml: read whole, checked whole, and only then used. lcdd and lcdctl both read it here.

mod display;
mod font;
mod header;
mod hints;
mod idle;
mod input;
mod name;
mod outputs;

#[cfg(test)]
mod tests;

use std::path::Path;

use lcdd_hardware::board::linux::{Pi, SYSFS};
use lcdd_hardware::config::claims;
use lcdd_scene::font::Fonts;
use lcdd_table::{self as table, ConfigIssue};

pub use display::{DisplayConfig, OnStop};
pub use idle::{Activity, Dim, DimControl, IdleConfig};
pub use input::{Button, InputWiring, Knob};
pub use lcdd_table::ConfigError;
pub use name::free_name;
pub use outputs::Output;

pub const DEFAULT_PATH: &str = "/etc/lcdd/lcdd.toml";
pub const NO_DISPLAY_FIX: &str = "run: sudo lcdctl setup";

const MAX_DISPLAYS: usize = 256;
const MAX_FONTS: usize = 32;

pub struct Config {
    pub displays: Vec<DisplayConfig>,
    pub fonts: Fonts,
    /// What is allowed but probably not meant, each with its place.
    pub warnings: Vec<String>,
    /// What is wrong with each font file that the built-in font replaces.
    pub font_faults: Vec<ConfigError>,
}

impl Config {
    /// With `simulate_all`, every display is on its emulator and needs no wiring.
    pub fn load(path: &Path, simulate_all: bool) -> Result<Self, ConfigError> {
        Self::parse_here(&table::read_file(path)?, path, simulate_all)
    }

    /// What [`load`](Self::load) would give on this machine if the file held `text`.
    pub fn parse_here(text: &str, path: &Path, simulate_all: bool) -> Result<Self, ConfigError> {
        let pi = match simulate_all {
            true => Pi::default(),
            false => Pi::read(SYSFS.as_ref()),
        };
        Self::parse_on(&pi, text, path, simulate_all)
    }

    /// `path` is for messages, and font files are looked for beside it.
    pub fn parse(text: &str, path: &Path, simulate_all: bool) -> Result<Self, ConfigError> {
        Self::parse_on(&Pi::default(), text, path, simulate_all)?.with_every_font()
    }

    /// Refuses a config with a font file that cannot be used. Only when it starts does lcdd
    /// accept one, with the built-in font in its place.
    pub fn with_every_font(mut self) -> Result<Self, ConfigError> {
        let first = self.font_faults.drain(..).next();
        first.map_or(Ok(self), Err)
    }

    /// Also warns of the pins that this Pi uses otherwise.
    fn parse_on(pi: &Pi, text: &str, path: &Path, simulate_all: bool) -> Result<Self, ConfigError> {
        table::parse(path, text, |top| {
            let at_most = |key, most| match top.tables(key)? {
                tables if tables.len() <= most => Ok(tables),
                _ => Err(top.issue(key, format!("a config may have {most} at most"))),
            };
            let display_tables = at_most("display", MAX_DISPLAYS)?;
            let font_tables = at_most("font", MAX_FONTS)?;
            hints::check_top(top)?;

            let (fonts, font_faults) = font::read_all(&font_tables, path.parent().unwrap_or(path))?;
            let (mut displays, mut warnings) = (Vec::new(), Vec::new());
            let name = |keys| name::read_name(keys).ok().flatten();
            let mut names = Vec::from_iter(display_tables.iter().filter_map(name));
            for keys in &display_tables {
                let display = display::read(keys, &names, &fonts, simulate_all, &mut warnings)?;
                names.push(display.name.clone());
                displays.push(display);
            }
            let claims = Vec::from_iter(displays.iter().flat_map(|it| &it.resources.claims));
            claims::check(claims.iter().copied())?;
            header::check(&claims, pi, &mut warnings)?;
            header::warn_of_live_buses(&displays, pi, &mut warnings);

            let place = |issue: &ConfigIssue| issue.in_file(path, text);
            Ok(Self {
                displays,
                fonts,
                warnings: warnings.iter().map(|it| place(it).to_string()).collect(),
                font_faults: font_faults.iter().map(place).collect(),
            })
        })
    }
}
