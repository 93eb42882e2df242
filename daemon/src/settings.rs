//! Contrast, backlight and invert as clients last set them, kept across restarts.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fs, io};

use anyhow::Context;
use lcdd_protocol::hint::printable;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use tracing::warn;

use crate::files::{self, Job};

const FILE_NAME: &str = "settings.toml";
const VERSION: i64 = 1;
const MAX_BYTES: usize = 1 << 20;

/// A setting is written once it has been left alone this long, so a slider costs one write.
const QUIET: Duration = Duration::from_secs(1);
/// One that keeps changing, such as a pulsing backlight, is written this often.
const LONGEST_DELAY: Duration = Duration::from_secs(300);

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
struct Contents {
    version: i64,
    #[serde(default)]
    display: BTreeMap<String, BTreeMap<String, Entry>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Entry {
    value: toml::Value,
    /// What the config said at the time, if anything.
    configured: Option<toml::Value>,
    /// The same level may be a harmful voltage on another module. Older files do not name it.
    module: Option<String>,
}

#[derive(Default)]
pub struct Saved {
    /// Without one, settings last only across reloads.
    path: Option<PathBuf>,
    contents: Contents,
    /// What the file holds, or is about to.
    written: Contents,
    /// When each unwritten setting first changed, and when it last did.
    unwritten: BTreeMap<(String, &'static str), (Instant, Instant)>,
}

impl Saved {
    /// Never fails: a display matters more than its settings.
    pub fn open(folder: &Path) -> Self {
        let path = folder.join(FILE_NAME);
        let contents = match read(&path) {
            Ok(contents) => contents,
            Err(error) => {
                // The file may be sound, so nothing must overwrite it.
                let (path, problem) = (path.display(), printable(&format!("{error:#}")));
                warn!("settings are neither read from {path} nor saved there: {problem}");
                return Self::default();
            }
        };
        Self {
            path: Some(path),
            written: contents.clone(),
            contents,
            ..Self::default()
        }
    }

    /// The saved value, unless the config or the module has changed since; then the configured one.
    pub fn recall<T: Into<toml::Value> + DeserializeOwned + Copy>(
        &mut self,
        (display, module): (&str, &str),
        key: &'static str,
        configured: Option<T>,
    ) -> Option<T> {
        let entries = self.contents.display.get_mut(display);
        let Some((mut entry, entries)) = entries.and_then(|all| Some((all.remove(key)?, all)))
        else {
            return configured;
        };
        // A value that names no module is taken for this one's, and is written back with it.
        let was_for = entry.module.replace(module.to_owned());
        let holds = was_for.as_ref().is_none_or(|was_for| was_for == module)
            && entry.configured == configured.map(Into::into);
        let value = entry.value.clone().try_into().ok().filter(|_| holds);
        if holds {
            entries.insert(key.to_owned(), entry);
        }
        if !holds || was_for.is_none() {
            self.touch(display, key, Instant::now());
        }
        value.or(configured)
    }

    pub fn remember<T: Into<toml::Value>>(
        &mut self,
        (display, module): (&str, &str),
        key: &'static str,
        value: T,
        configured: Option<T>,
        now: Instant,
    ) {
        let entry = Entry {
            value: value.into(),
            configured: configured.map(Into::into),
            module: Some(module.to_owned()),
        };
        let entries = self.contents.display.entry(display.to_owned()).or_default();
        if entries.insert(key.to_owned(), entry.clone()) != Some(entry) {
            self.touch(display, key, now);
        }
    }

    /// When the next write is due.
    pub fn deadline(&self) -> Option<Instant> {
        self.unwritten
            .values()
            .map(|&(first, last)| (last + QUIET).min(first + LONGEST_DELAY))
            .min()
    }

    /// The write that is owed, if any.
    pub fn take_write(&mut self) -> Option<Job> {
        self.unwritten.clear();
        // A blinking backlight keeps coming back to where it was, and must not wear out the card.
        let is_new = self.contents != self.written;
        let path = self.path.clone().filter(|_| is_new)?;
        self.written = self.contents.clone();
        let contents = Contents {
            version: VERSION,
            ..self.contents.clone()
        };
        Some(Arc::new(move || {
            files::replace(&path, toml::to_string(&contents)?.as_bytes())
                .with_context(|| format!("cannot save settings to {}", path.display()))
        }))
    }

    fn touch(&mut self, display: &str, key: &'static str, now: Instant) {
        if self.path.is_some() {
            self.unwritten
                .entry((display.to_owned(), key))
                .or_insert((now, now))
                .1 = now;
        }
    }
}

/// A damaged file is moved aside, and counts as empty.
fn read(path: &Path) -> anyhow::Result<Contents> {
    let bytes = match files::read(path, MAX_BYTES) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Contents::default()),
        bytes => bytes?,
    };
    let table = toml::from_slice::<toml::Table>(&bytes);
    let version = table
        .as_ref()
        .ok()
        .and_then(|it| it.get("version")?.as_integer());
    anyhow::ensure!(version <= Some(VERSION), "it is from a newer lcdd");
    table.and_then(toml::Table::try_into).or_else(|error| {
        let (aside, problem) = (path.with_extension("damaged"), printable(error.message()));
        fs::rename(path, &aside).context("it is damaged, and cannot be moved")?;
        warn!(
            "ignoring the saved settings, now in {}: {problem}",
            aside.display()
        );
        Ok(Contents::default())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_setting_is_written_once_it_rests_and_seldom_if_it_never_does() {
        let folder = tempfile::tempdir().unwrap();
        let mut saved = Saved::open(folder.path());
        let start = Instant::now();
        let tenth = |count: u32| start + Duration::from_millis(100) * count;
        for step in 0..4000 {
            saved.remember(
                ("a", "m"),
                "backlight",
                (step % 100) as u8,
                None,
                tenth(step),
            );
            assert_eq!(
                saved.deadline(),
                Some((tenth(step) + QUIET).min(start + LONGEST_DELAY))
            );
        }
        saved.take_write().unwrap()().unwrap();
        saved.remember(("a", "m"), "backlight", 99, None, tenth(4000));
        assert_eq!(saved.deadline(), None);

        for level in [0, 99] {
            saved.remember(("a", "m"), "backlight", level, None, tenth(4000));
        }
        assert!(saved.take_write().is_none() && saved.deadline().is_none());

        // A setting that keeps changing does not hold up another.
        saved.remember(("a", "m"), "contrast", 7, None, tenth(4001));
        saved.remember(("a", "m"), "backlight", 1, None, tenth(4009));
        assert_eq!(saved.deadline(), Some(tenth(4001) + QUIET));
    }

    #[test]
    fn a_file_from_a_later_version_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(FILE_NAME), "version = 2\ndisplay = 5\n").unwrap();
        let mut saved = Saved::open(folder.path());
        saved.remember(("a", "m"), "invert", true, None, Instant::now());
        assert!(saved.take_write().is_none());
        assert!(folder.path().join(FILE_NAME).exists());
    }
}
