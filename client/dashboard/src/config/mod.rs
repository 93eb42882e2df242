//! Reads dashboard.toml, and the files of the standard pages.

mod mqtt;
mod numbers;
mod rows;
mod standard;
#[cfg(test)]
pub mod tests;
mod values;

use std::path::{self, Path, PathBuf};
use std::time::Duration;

use anyhow::anyhow;
use lcdd_client::limits;
use lcdd_table::{ConfigIssue, Result, TableReader, expected};

use crate::layout::TargetScreen;
use crate::mqtt::Settings;
use crate::page::condition::Condition;
use crate::page::{Content, Page, Row};
use crate::values::Values;
use crate::values::source::{Names, Span, check_clock};
use crate::values::system::kernel;
use numbers::{time, whole};
use rows::RowReader;

const USUAL_FOLDER: &str = "etc/lcdd";

const EVERY: Duration = Duration::from_secs(1);
const DURATION: Duration = Duration::from_secs(5);
const TIME_FORMAT: &str = "%H:%M";
const DATE_FORMAT: &str = "%a %-d %b";

/// On a display of one line, each row takes a layer.
const MAX_ROWS: usize = limits::LAYERS_PER_OWNER - 8;

#[derive(Debug)]
pub struct Config {
    /// The file that it is from, which need not exist, and its text.
    pub path: PathBuf,
    pub text: String,
    pub display: Option<String>,
    /// With one, the pages do not give way to what is drawn on the display itself.
    pub priority: Option<i32>,
    /// How long a page shows, unless it says otherwise.
    pub duration: Duration,
    /// How often the built-in values are read.
    pub every: Duration,
    pub names: Names,
    pub mqtt: Option<Settings>,
    /// What it names outside itself, each with its place.
    pub references: Vec<(Reference, ConfigIssue)>,
    standard_pages: StandardPages,
    pages: Vec<Page>,
}

/// Something that may not exist yet when the dashboard starts, so that only `--check` insists on it.
#[derive(Debug)]
pub enum Reference {
    Display(String),
    Font(String),
    File(PathBuf),
    Picture(PathBuf),
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum StandardPages {
    Never,
    Always,
    Otherwise,
}

/// The files that are read without `--config`. The first that exists counts.
pub fn usual_files(display: Option<&str>) -> Vec<PathBuf> {
    let per_display = display.map(|name| format!("dashboard-{}.toml", name.replace('/', "-")));
    let names = per_display.into_iter().chain(["dashboard.toml".into()]);
    names
        .map(|name| kernel::path(USUAL_FOLDER).join(name))
        .collect()
}

impl Config {
    /// Reads `file`, or else a usual one if there is one. `set` is as for `--set`.
    pub fn load(
        file: Option<&Path>,
        display: Option<&str>,
        set: &[String],
    ) -> anyhow::Result<Self> {
        let usual = usual_files(display);
        let found = usual
            .iter()
            .find(|path| !matches!(path.try_exists(), Ok(false)));
        match file.or(found.map(PathBuf::as_path)) {
            Some(path) => Self::parse(path, &lcdd_table::read_file(path)?, set),
            None => Self::parse(&usual[usual.len() - 1], "", set),
        }
    }

    /// All pages for this screen, in the order of their turns.
    pub fn pages(&self, screen: &TargetScreen) -> anyhow::Result<Vec<Page>> {
        let mut pages = Vec::new();
        if self.standard_pages != StandardPages::Never {
            let (name, text) = standard::file(screen);
            let reader = RowReader::new(&self.names, Path::new(""));
            let read = |top: &TableReader| read_pages(top, &top.tables("page")?, &reader);
            pages = lcdd_table::parse(Path::new(name), text, read)?;
        }
        for page in &mut pages {
            page.is_otherwise = self.standard_pages == StandardPages::Otherwise;
        }
        pages.extend(self.pages.iter().cloned());
        Ok(pages)
    }

    /// Its values, which go on from what `earlier` knows. With a `bus`, their MQTT connection may
    /// offer its displays.
    pub fn values(&self, earlier: Option<Values>, bus: Option<&str>) -> Values {
        let custom = self.names.custom.values().cloned().collect();
        Values::new(custom, self.every, self.mqtt.as_ref(), bus, earlier)
    }

    /// How long its slowest source may take to give a first result.
    pub fn longest_wait(&self) -> Duration {
        let polled = self
            .names
            .custom
            .values()
            .filter_map(|custom| custom.origin.polling());
        let longest = polled.map(|polling| polling.timeout).max();
        longest.unwrap_or_default().max(values::TIMEOUT) + Duration::from_secs(1)
    }

    /// Those of all graphs, each once.
    pub fn spans(&self) -> Vec<Span> {
        let mut spans = Vec::new();
        for row in self.pages.iter().flat_map(|page| Row::leaves(&page.rows)) {
            if let Content::Graph(gauge) = &row.content {
                let new = gauge.span.clone().filter(|span| !spans.contains(span));
                spans.extend(new);
            }
        }
        spans
    }

    fn parse(path: &Path, text: &str, set: &[String]) -> anyhow::Result<Self> {
        let whole_path = path::absolute(path)?;
        let read = |top: &TableReader| Self::read(top, whole_path, text, set);
        lcdd_table::parse(path, text, read)?.map_err(|problem| anyhow!("--set: {problem}"))
    }

    /// The inner error is a mistake in `set`, which has no line in the file.
    fn read(
        top: &TableReader,
        path: PathBuf,
        text: &str,
        set: &[String],
    ) -> Result<std::result::Result<Self, String>> {
        let folder = &path.with_file_name("");
        let (values, pages) = (top.table("values")?, top.tables("page")?);
        let clock = |key, usual: &str| Ok(top.parsed(key, check_clock)?.unwrap_or(usual.into()));
        let mut names = Names {
            custom: values::read(&values, folder)?,
            time_format: clock("time_format", TIME_FORMAT)?,
            date_format: clock("date_format", DATE_FORMAT)?,
            fahrenheit: top.flag("fahrenheit")? == Some(true),
        };
        let (broker, mut references) = (top.table("mqtt")?, Vec::new());
        let mqtt = top.has("mqtt");
        let mqtt = mqtt.then(|| mqtt::read(&broker, folder, &mut references));
        let mqtt = mqtt.transpose()?;
        if mqtt.is_none()
            && names
                .custom
                .values()
                .any(|custom| custom.origin.topic().is_some())
        {
            return Err(top.missing(
                "mqtt",
                "a value needs an [mqtt] table with the broker's host",
            ));
        }
        // Before any page names the values.
        let set_result = values::set(&mut names, set);
        let display = top.text("display")?.filter(|name| !name.is_empty());
        let priority = top.read("priority", |value| whole(value, i32::MIN..=i32::MAX))?;
        let (duration, every) = (top.read("duration", time)?, top.read("every", time)?);
        let standard_pages = top.read("standard_pages", |value| {
            match (value.as_bool(), value.as_str()) {
                (Some(true), _) => Ok(StandardPages::Always),
                (Some(false), _) => Ok(StandardPages::Never),
                (_, Some("otherwise")) => Ok(StandardPages::Otherwise),
                _ => Err(expected("true, false or \"otherwise\"", value)),
            }
        })?;
        top.finish()?;

        let reference = |name: &str| (Reference::Display(name.into()), top.issue("display", ""));
        references.extend(display.map(reference));
        let reader = RowReader::new(&names, folder);
        let pages = read_pages(top, &pages, &reader)?;
        references.extend(reader.references.into_inner());
        Ok(set_result.map(|()| Self {
            standard_pages: match pages.iter().all(|page| page.rows.is_empty()) {
                true => StandardPages::Always,
                false => standard_pages.unwrap_or(StandardPages::Never),
            },
            text: text.into(),
            display: display.map(str::to_owned),
            duration: duration.unwrap_or(DURATION),
            every: every.unwrap_or(EVERY),
            references,
            path,
            priority,
            names,
            mqtt,
            pages,
        }))
    }
}

fn read_pages(top: &TableReader, pages: &[TableReader], reader: &RowReader) -> Result<Vec<Page>> {
    let mut count = 0;
    let read = |table: &TableReader| {
        let page = Page {
            rows: reader.read_all(table.items("rows"), 0)?,
            duration: table.read("duration", time)?,
            when: table.parsed("when", |text| Condition::parse(text, reader.names))?,
            is_urgent: table.flag("urgent")? == Some(true),
            is_otherwise: table.flag("otherwise")? == Some(true),
            is_dark: table.flag("dark")? == Some(true),
        };
        if let Some(setting) = table.unasked().into_iter().find(|key| top.knows(key)) {
            let problem = "move it to the top of the file, above the first page";
            return Err(table.issue(setting, problem));
        }
        table.finish()?;
        count += Row::leaves(&page.rows).len().max(1);
        Err(table.own_issue(match page {
            _ if count > MAX_ROWS => format!("all pages together may have {MAX_ROWS} rows"),
            _ if page.is_urgent && (page.is_dark || page.is_otherwise) => {
                "an urgent page cannot be `dark` or `otherwise` too".into()
            }
            _ if page.rows.is_empty() && !page.is_dark => {
                "it needs rows, such as rows = [\"{time}\"]".into()
            }
            _ => return Ok(page),
        }))
    };
    pages.iter().map(read).collect()
}
