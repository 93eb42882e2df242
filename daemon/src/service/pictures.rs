//! Keeps each display's picture in a file, from which the next start restores it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, io};

use anyhow::Context;
use lcdd_protocol::names;
use lcdd_scene::font::Fonts;
use lcdd_scene::{Scene, Snapshot};
use tracing::warn;

use super::display::Display;
use crate::config::DisplayConfig;
use crate::files::{self, Job};

const EXTENSION: &str = "picture";
/// From a change to its write. However much is drawn, there is one write in this time.
const DELAY: Duration = Duration::from_secs(1);
/// The largest display with every layer that it may have takes 25 MB.
const MAX_BYTES: usize = 32 << 20;

#[derive(Default)]
pub struct PictureFiles {
    /// Without one, nothing is kept.
    pub folder: Option<PathBuf>,
    /// In the order of the displays.
    files: Vec<Arc<PictureFile>>,
    due: Option<Instant>,
}

struct PictureFile {
    path: PathBuf,
    revision: Revision,
    /// Until it is written.
    snapshot: Mutex<Option<Snapshot>>,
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
    /// The display's scene, and whether it was powered. Any fault costs only the picture.
    pub fn restore(&self, config: &DisplayConfig, fonts: &Fonts) -> Option<(Scene, bool)> {
        let path = path(self.folder.as_ref()?, &config.name);
        let restored = match files::read(&path, MAX_BYTES) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
            Err(error) => Err(error.to_string()),
            Ok(file) => Scene::restore(config.surface(), &file, fonts, Instant::now()),
        };
        let (name, path) = (&config.name, path.display());
        restored
            .inspect_err(|cause| warn!("{name}: dropping the picture in {path}: {cause}"))
            .ok()
    }

    /// When the next write is due.
    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }

    pub fn notice_changes(&mut self, displays: &[Display]) {
        let known = self.files.iter().map(|file| file.revision);
        if self.due.is_none()
            && self.folder.is_some()
            && known.ne(displays.iter().map(Revision::of))
        {
            self.due = Some(Instant::now() + DELAY);
        }
    }

    pub fn take_write(&mut self, displays: &[Display]) -> Option<Job> {
        let folder = self.folder.clone()?;
        let file = |display: &Display| {
            let revision = Revision::of(display);
            match self.files.iter().find(|file| file.revision == revision) {
                Some(known) => known.clone(),
                None => Arc::new(PictureFile {
                    path: path(&folder, &display.config.name),
                    revision,
                    snapshot: Some(display.scene.snapshot(revision.powered)).into(),
                }),
            }
        };
        let files = Vec::from_iter(displays.iter().map(file));
        (self.files, self.due) = (files.clone(), None);
        Some(Arc::new(move || {
            write_all(&folder, &files)
                .with_context(|| format!("cannot keep a picture in {}", folder.display()))
        }))
    }
}

impl PictureFile {
    fn write(&self) -> io::Result<()> {
        let mut snapshot = self.snapshot.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(bytes) = snapshot.as_ref().map(Snapshot::to_file).transpose()? {
            let written = match bytes.len() {
                ..=MAX_BYTES => files::replace(&self.path, &bytes),
                _ => Err(io::Error::other("it has too many layers")),
            };
            // An old picture would mislead more than none.
            written.inspect_err(|_| _ = fs::remove_file(&self.path))?;
            *snapshot = None;
        }
        Ok(())
    }
}

/// Named as the display's object is, which leaves only letters, digits and `_`.
fn path(folder: &Path, name: &str) -> PathBuf {
    let object = names::display_path(name);
    let stem = object.rsplit('/').next().unwrap_or_default();
    folder.join(format!("{stem}.{EXTENSION}"))
}

/// Writes the files that are new, and removes those of displays that have gone.
fn write_all(folder: &Path, files: &[Arc<PictureFile>]) -> io::Result<()> {
    for path in fs::read_dir(folder)?.flatten().map(|entry| entry.path()) {
        if path.extension().is_some_and(|it| it == EXTENSION)
            && !files.iter().any(|file| file.path == path)
        {
            fs::remove_file(path).ok();
        }
    }
    // One that fails must not keep the others from being written.
    Vec::from_iter(files.iter().map(|file| file.write()))
        .into_iter()
        .collect()
}
