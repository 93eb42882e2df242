//! Keeps the graphs' histories from one run of the dashboard to the next.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::history::{History, Moment};
use super::source::{Source, Span};
use crate::log::{FailureLog, warn};

const VERSION: u32 = 1;
/// Those that the config has lost stay, since they may come back. This is above the most that a
/// config may have.
const MAX_GRAPHS: usize = 160;
/// Above what that many take.
const MAX_BYTES: u64 = 8 << 20;
/// Of a config's path, this much goes into the file's name.
const NAME_BYTES: usize = 200;

#[derive(Default)]
pub struct Archive {
    /// `None` if there is no file that may be written.
    path: Option<PathBuf>,
    /// The most recently used first.
    graphs: Vec<Graph>,
    log: FailureLog,
}

#[derive(Serialize, Deserialize)]
struct Contents<G> {
    version: u32,
    graphs: G,
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Graph {
    /// The value's name.
    value: String,
    /// The settings that its numbers depend on.
    settings: String,
    /// A checksum of its file, command or topic, since a command may hold a password. A graph
    /// without one belongs to the first source that asks for it.
    source: Option<u32>,
    span_ms: u64,
    /// Milliseconds since 1970, and the average around that time.
    points: Vec<(u64, f64)>,
}

impl Archive {
    /// The one that belongs to the config file at `config`.
    pub fn open(config: &Path) -> Self {
        let mut archive = Self::default();
        let Some(path) = folder().map(|folder| folder.join(file_name(config))) else {
            return archive;
        };
        let name = path.display();
        match read(&path) {
            Err(error) => {
                warn(format!(
                    "cannot read {name}: {error:#}; graphs are not kept"
                ));
                return archive;
            }
            Ok(None) => {}
            Ok(Some(bytes)) => match serde_json::from_slice(&bytes) {
                Ok(Contents { graphs, .. }) => archive.graphs = graphs,
                Err(error) => warn(format!("{name} is damaged ({error}); graphs start anew")),
            },
        }
        archive.path = Some(path);
        archive
    }

    /// All that is known of a span's value, under whichever length it was kept.
    pub fn restore(&mut self, span: &Span) -> History {
        let wanted = Graph::of(span, Vec::new());
        let is_alike =
            |old: &Graph| (&old.value, &old.settings) == (&wanted.value, &wanted.settings);
        let mut earlier = Vec::new();
        for old in self.graphs.iter_mut().filter(|old| is_alike(old)) {
            old.source = old.source.or(wanted.source);
            earlier.extend((old.source == wanted.source).then_some(old));
        }
        // Its own points first, and then the finest.
        earlier.sort_by_key(|old| (old.span_ms != wanted.span_ms, old.span_ms));
        let mut history = History::new(span.length);
        for old in earlier {
            history.fill_from(Duration::from_millis(old.span_ms), &old.points);
        }
        history
    }

    pub fn keep(&mut self, span: &Span, history: &mut History) {
        let graph = Graph::of(span, history.points(Moment::now()));
        self.graphs.retain(|old| old.key() != graph.key());
        self.graphs.insert(0, graph);
        self.graphs.truncate(MAX_GRAPHS);
    }

    /// Replaces the file in one step, so that a power cut leaves the old one.
    pub fn save(&self) {
        let Some(path) = &self.path else { return };
        let (version, graphs) = (VERSION, &self.graphs);
        let write = || {
            let folder = path.with_file_name("");
            fs::create_dir_all(&folder)?;
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            file.write_all(&serde_json::to_vec(&Contents { version, graphs })?)?;
            file.as_file().sync_all()?;
            file.persist(path)?;
            anyhow::Ok(())
        };
        match write() {
            Ok(()) => self.log.succeed(),
            Err(error) => {
                let name = path.display();
                self.log
                    .fail(format!("cannot keep the graphs in {name}: {error:#}"));
            }
        }
    }
}

impl Graph {
    fn of(span: &Span, points: Vec<(u64, f64)>) -> Self {
        let (settings, origin) = match &span.source {
            Source::Custom(custom) => {
                let steps = &custom.extraction;
                let settings = [
                    steps.json.clone(),
                    steps.pattern.as_ref().map(ToString::to_string),
                    steps.scale.map(|scale| scale.to_string()),
                    steps.offset.map(|offset| format!("+{offset}")),
                    steps.decimal_mark.map(String::from),
                ];
                let settings = Vec::from_iter(settings.into_iter().flatten());
                (settings.join(" "), custom.origin.address())
            }
            Source::Temperature {
                fahrenheit: true, ..
            } => ("°F".into(), String::new()),
            _ => Default::default(),
        };
        Self {
            value: span.name.clone(),
            settings,
            source: Some(crc32fast::hash(origin.as_bytes())),
            span_ms: span.length.as_millis() as u64,
            points,
        }
    }

    fn key(&self) -> (&str, &str, Option<u32>, u64) {
        (&self.value, &self.settings, self.source, self.span_ms)
    }
}

/// Fails for a file that must not be written over.
fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    if !path.try_exists()? {
        return Ok(None);
    }
    let file = path.metadata()?;
    ensure!(
        file.is_file() && file.len() <= MAX_BYTES,
        "it is not a history"
    );
    let bytes = fs::read(path)?;
    if let Ok(Header { version }) = serde_json::from_slice(&bytes) {
        ensure!(version <= VERSION, "it is from a later version of lcdd");
    }
    Ok(Some(bytes))
}

/// The service's own, or else the user's.
fn folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
    if let Some(folders) = variable("STATE_DIRECTORY") {
        return env::split_paths(&folders).next();
    }
    let usual = || Some(env::home_dir()?.join(".local/state"));
    let state = variable("XDG_STATE_HOME").map(PathBuf::from).or_else(usual);
    Some(state?.join("lcdd-dashboard"))
}

/// Such as `etc-lcdd-dashboard.toml.json`.
fn file_name(config: &Path) -> String {
    let is_odd = |c: char| !c.is_ascii_alphanumeric() && !"._".contains(c);
    let name = config.to_string_lossy().replace(is_odd, "-");
    let name = &name[name.len().saturating_sub(NAME_BYTES)..];
    format!("{}.json", name.trim_start_matches('-'))
}
