//! Keeps the graphs' histories from one run of the dashboard to the next.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::output;

const VERSION: u32 = 1;
/// Above what the most graphs that a config may have take.
const MAX_BYTES: u64 = 8 << 20;
/// Of a config's path, this much goes into the file's name.
const NAME_BYTES: usize = 200;

pub struct HistoryFile {
    path: PathBuf,
}

#[derive(Serialize, Deserialize)]
struct Contents {
    version: u32,
    graphs: Vec<Graph>,
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Graph {
    /// The value's name.
    pub value: String,
    /// The settings that its numbers depend on. After a change of those, the graph starts anew.
    pub settings: String,
    pub span_ms: u64,
    /// Milliseconds since 1970, and the average around that time.
    pub points: Vec<(u64, f64)>,
}

impl HistoryFile {
    /// The file that belongs to `config`, and what it holds. `None` if there is none to write to.
    pub fn open(config: &Path) -> Option<(Self, Vec<Graph>)> {
        let file = Self {
            path: folder()?.join(file_name(config)),
        };
        let name = file.path.display();
        let bytes = file.read().map_err(|error| {
            output::warn(format!(
                "cannot read {name}: {error:#}; graphs are not kept"
            ));
        });
        let graphs = match bytes.ok()? {
            None => Vec::new(),
            Some(bytes) => match serde_json::from_slice(&bytes) {
                Ok(Contents { graphs, .. }) => graphs,
                Err(error) => {
                    output::warn(format!("{name} is damaged ({error}); graphs start anew"));
                    Vec::new()
                }
            },
        };
        Some((file, graphs))
    }

    /// Replaces the file in one step, so that a power cut leaves the old one.
    pub fn save(&self, graphs: Vec<Graph>) -> Result<()> {
        let write = || {
            let folder = self.path.with_file_name("");
            fs::create_dir_all(&folder)?;
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            let version = VERSION;
            file.write_all(&serde_json::to_vec(&Contents { version, graphs })?)?;
            file.as_file().sync_all()?;
            file.persist(&self.path)?;
            anyhow::Ok(())
        };
        write().with_context(|| format!("cannot keep the graphs in {}", self.path.display()))
    }

    /// Fails for a file that must not be written over.
    fn read(&self) -> Result<Option<Vec<u8>>> {
        if !self.path.try_exists()? {
            return Ok(None);
        }
        let file = self.path.metadata()?;
        ensure!(
            file.is_file() && file.len() <= MAX_BYTES,
            "it is not a history"
        );
        let bytes = fs::read(&self.path)?;
        if let Ok(Header { version }) = serde_json::from_slice(&bytes) {
            ensure!(version <= VERSION, "it is from a later version of lcdd");
        }
        Ok(Some(bytes))
    }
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
