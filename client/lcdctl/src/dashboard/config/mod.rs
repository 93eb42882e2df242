//! Reads dashboard.toml.

mod numbers;
mod own;
mod rows;
#[cfg(test)]
pub mod tests;

use std::collections::BTreeMap;
use std::path::{self, Path, PathBuf};
use std::time::Duration;

use lcdd_client::limits;
use lcdd_table::{ConfigIssue, Result, TableReader};
use toml::de::DeTable;

use super::condition::Condition;
use super::page::{Page, Row, Schedule};
use super::values::history::Span;
use super::values::kernel;
use super::values::own::Own;
use super::values::source::{Names, check_clock};
use numbers::{time, whole};
pub use own::TIMEOUT;
use rows::RowReader;

const USUAL_FILE: &str = "etc/lcdd/dashboard.toml";

const EVERY: Duration = Duration::from_secs(1);
const DURATION: Duration = Duration::from_secs(5);

/// On a display of one line, each row takes a layer.
const MAX_ROWS: usize = limits::LAYERS_PER_OWNER - 8;

#[derive(Debug)]
pub struct Config {
    /// The file that it is from.
    pub path: PathBuf,
    pub display: Option<String>,
    /// With one, the pages do not give way to what is drawn on the display itself.
    pub priority: Option<i32>,
    /// How long a page shows, unless it says otherwise.
    pub duration: Duration,
    /// How often the built-in values are read.
    pub every: Duration,
    pub fahrenheit: bool,
    pub standard_pages: bool,
    pub pages: Vec<Page>,
    pub names: Names,
    pub own: BTreeMap<String, Own>,
}

impl Config {
    /// Reads `file`, or else the usual one if there is one.
    pub fn load(file: Option<&Path>) -> anyhow::Result<Self> {
        let usual = kernel::path(USUAL_FILE);
        let text = match file {
            None if usual.try_exists().is_ok_and(|exists| !exists) => String::new(),
            _ => lcdd_table::read_file(file.unwrap_or(&usual))?,
        };
        let file = file.unwrap_or(&usual);
        Ok(Self::parse(&text, &path::absolute(file)?)
            .map_err(|issue| issue.in_file(file, &text))?)
    }

    /// Those of all graphs, each once.
    pub fn spans(&self) -> Vec<Span> {
        let rows = self.pages.iter().flat_map(|page| &page.rows);
        let mut spans = Vec::new();
        for span in rows.flat_map(Row::all).filter_map(Row::span) {
            if !spans.contains(span) {
                spans.push(span.clone());
            }
        }
        spans
    }

    fn parse(text: &str, path: &Path) -> Result<Self> {
        let folder = &path.with_file_name("");
        let document = DeTable::parse(text).map_err(|error| ConfigIssue {
            offset: error.span().unwrap_or_default().start,
            key: String::new(),
            problem: error.message().to_owned(),
        })?;
        let top = TableReader::top(document.get_ref());
        let (values, pages) = (top.table("values")?, top.tables("page")?);
        let usual = Names::default();
        let mut config = Self {
            path: path.to_owned(),
            display: top.text("display")?.map(str::to_owned),
            priority: top.read("priority", |value| whole(value, i32::MIN..=i32::MAX))?,
            duration: top.read("duration", time)?.unwrap_or(DURATION),
            every: top.read("every", time)?.unwrap_or(EVERY),
            fahrenheit: top.flag("fahrenheit")? == Some(true),
            standard_pages: top.flag("standard_pages")? == Some(true) || pages.is_empty(),
            pages: Vec::new(),
            names: Names {
                own: values.unasked().into_iter().map(str::to_owned).collect(),
                time_format: top
                    .parsed("time_format", check_clock)?
                    .unwrap_or(usual.time_format),
                date_format: top
                    .parsed("date_format", check_clock)?
                    .unwrap_or(usual.date_format),
            },
            own: own::read(&values, folder)?,
        };
        top.finish()?;
        let reader = RowReader {
            names: &config.names,
            fahrenheit: config.fahrenheit,
            folder,
        };
        config.pages = read_pages(&top, &pages, &reader)?;
        Ok(config)
    }
}

fn read_pages(top: &TableReader, pages: &[TableReader], reader: &RowReader) -> Result<Vec<Page>> {
    let mut count = 0;
    let read = |page: &TableReader| {
        let rows = reader.read_all(page, "rows")?;
        let schedule = Schedule {
            duration: page.read("duration", time)?,
            when: page.parsed("when", |text| Condition::parse(text, reader.names))?,
            is_urgent: page.flag("urgent")? == Some(true),
        };
        if let Some(setting) = page.unasked().into_iter().find(|key| top.knows(key)) {
            return Err(page.issue(
                setting,
                "move it to the top of the file, above the first page",
            ));
        }
        page.finish()?;
        count += rows.iter().flat_map(Row::all).count();
        match rows.is_empty() {
            true => Err(page.own_issue("it needs rows, such as rows = [\"{time}\"]")),
            false if count > MAX_ROWS => {
                Err(page.own_issue(format!("all pages together may have {MAX_ROWS} rows")))
            }
            false => Ok(Page { rows, schedule }),
        }
    };
    pages.iter().map(read).collect()
}
