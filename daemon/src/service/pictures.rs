//! Keeps each display's picture in a file, from which the next start restores it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use lcdd_protocol::names;
use lcdd_scene::font::Fonts;
use lcdd_scene::{Scene, Snapshot};
use rustix::fs::{Mode, OFlags};
use tokio::task::JoinHandle;
use tracing::warn;

use super::display::Display;
use crate::config::DisplayConfig;

const EXTENSION: &str = "picture";
/// From a change to its write. However much is drawn, there is one write in this time.
const DELAY: Duration = Duration::from_secs(1);
/// The largest display with every layer that it may have takes 20 MB.
const MAX_BYTES: usize = 32 << 20;

#[derive(Default)]
pub struct PictureFiles {
    /// Without one, nothing is kept.
    folder: Option<PathBuf>,
    /// What the files hold, in the order of the displays.
    written: Vec<Revision>,
    due: Option<Instant>,
    writing: Option<JoinHandle<()>>,
    /// So that a full disk is logged once.
    has_failed: Arc<AtomicBool>,
}

/// Differs whenever a display's file would.
#[derive(Clone, Copy, PartialEq)]
struct Revision {
    scene: u64,
    drawings: u64,
    powered: bool,
}

impl Revision {
    fn of(display: &Display) -> Self {
        Self {
            scene: display.layer_base,
            drawings: display.scene.saved_revision(),
            powered: display.settings.powered,
        }
    }
}

impl PictureFiles {
    pub fn new(folder: Option<PathBuf>) -> Self {
        Self {
            folder,
            ..Self::default()
        }
    }

    /// The display's scene, and whether it was powered. Any fault costs only the picture.
    pub fn restore(&self, config: &DisplayConfig, fonts: &Fonts) -> Option<(Scene, bool)> {
        let path = path(self.folder.as_ref()?, &config.name);
        let restored = match read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
            Err(error) => Err(error.to_string()),
            Ok(file) => Scene::restore(config.surface(), &file, fonts, Instant::now()),
        };
        let (name, path) = (&config.name, path.display());
        restored
            .inspect_err(|cause| warn!("{name}: dropping the picture in {path}: {cause}"))
            .ok()
    }

    /// When [`follow`](Self::follow) is next due.
    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }

    /// Notices a change, and later writes it.
    pub fn follow(&mut self, displays: &[Display], now: Instant) {
        let is_writing = self.writing.as_ref().is_some_and(|it| !it.is_finished());
        if self.due.take_if(|due| *due <= now).is_some() && !is_writing {
            self.write(displays);
        }
        if self.due.is_none() && self.folder.is_some() && !self.holds(displays) {
            self.due = Some(now + DELAY);
        }
    }

    /// Writes what is left, and returns the task that does so.
    pub fn finish(mut self, displays: &[Display]) -> Option<JoinHandle<()>> {
        if self.has_failed.load(Relaxed) {
            self.written.clear();
        }
        self.write(displays);
        self.writing
    }

    fn holds(&self, displays: &[Display]) -> bool {
        let revisions = displays.iter().map(Revision::of);
        revisions.eq(self.written.iter().copied())
    }

    fn write(&mut self, displays: &[Display]) {
        let Some(folder) = self.folder.clone() else {
            return;
        };
        let file = |display: &Display| {
            let is_new = !self.written.contains(&Revision::of(display));
            let snapshot = is_new.then(|| display.scene.snapshot(display.settings.powered));
            (path(&folder, &display.config.name), snapshot)
        };
        let files = Vec::from_iter(displays.iter().map(file));
        self.written = displays.iter().map(Revision::of).collect();
        let has_failed = self.has_failed.clone();
        write_after(&mut self.writing, move || {
            let outcome = write_all(&folder, files);
            let had_failed = has_failed.swap(outcome.is_err(), Relaxed);
            if let (Err(error), false) = (outcome, had_failed) {
                warn!("cannot keep a picture in {}: {error}", folder.display());
            }
        });
    }
}

/// Runs `write` off the main loop, once the `last` one has ended, and makes it the last.
pub fn write_after(last: &mut Option<JoinHandle<()>>, write: impl FnOnce() + Send + 'static) {
    let earlier = last.take();
    *last = Some(tokio::spawn(async move {
        if let Some(earlier) = earlier {
            earlier.await.ok();
        }
        tokio::task::spawn_blocking(write).await.ok();
    }));
}

/// Named as the display's object is, which leaves only letters, digits and `_`.
fn path(folder: &Path, name: &str) -> PathBuf {
    let object = names::display_path(name);
    let stem = object.rsplit('/').next().unwrap_or_default();
    folder.join(format!("{stem}.{EXTENSION}"))
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a pipe would otherwise wait for ever.
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(path, flags, Mode::empty())?);
    let mut bytes = Vec::new();
    file.take(MAX_BYTES as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Writes the files that have a new snapshot, and removes those of displays that have gone.
fn write_all(folder: &Path, files: Vec<(PathBuf, Option<Snapshot>)>) -> io::Result<()> {
    for path in fs::read_dir(folder)?.flatten().map(|entry| entry.path()) {
        if path.extension().is_some_and(|it| it == EXTENSION)
            && !files.iter().any(|(own, _)| *own == path)
        {
            fs::remove_file(path).ok();
        }
    }
    let mut outcome = Ok(());
    for (path, snapshot) in files {
        let written = snapshot.map_or(Ok(()), |snapshot| write(&path, snapshot));
        outcome = outcome.and(written);
    }
    outcome
}

/// A kill leaves the old file or the new one. The folder is in RAM, so nothing is synced.
fn write(path: &Path, snapshot: Snapshot) -> io::Result<()> {
    let (bytes, draft) = (snapshot.into_file()?, path.with_extension("new"));
    let written = match bytes.len() {
        ..=MAX_BYTES => fs::write(&draft, bytes).and_then(|()| fs::rename(&draft, path)),
        _ => Err(io::Error::other("it has too many layers")),
    };
    // An old picture would mislead more than none.
    written.inspect_err(|_| [path, &draft].iter().for_each(|it| _ = fs::remove_file(it)))
}
