//! Picture files and QR codes as bitmaps, each made again only when it has changed.

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, SystemTime};

use anyhow::{Result, ensure};
use lcdd_client::{Bitmap, BitmapOptions, Dither};
use lcdd_images::picture;
use lcdd_images::surface::Surface;
use lcdd_picture::Rect;
use lcdd_protocol::hint::quote;
use tokio::sync::Notify;

use crate::log::{FailureLog, warn};
use crate::page::Picture;
use crate::page::template::Part;
use crate::reading::PLACEHOLDER;
use crate::values::tasks::{DEVICE_TIMEOUT, Demand, in_thread};
use crate::values::{SLOW_PERIOD, Task, Values};

/// A Pi Zero is slow with a phone's photo.
const DECODE_TIMEOUT: Duration = Duration::from_secs(120);
/// Of each kind. More than a config has rows, since a row's value may choose among several.
const MAX_KEPT: usize = 128;

#[derive(Clone, Default)]
pub enum Shown {
    #[default]
    Unread,
    Failed,
    Bitmap(Bitmap, BitmapOptions),
}

/// The text of a QR code, and its size on the screen.
type Code = (String, [u32; 2]);

/// Both lists have the most recently used last.
pub struct Pictures {
    surface: Surface,
    files: RefCell<Vec<(Rc<PictureFile>, Task)>>,
    codes: RefCell<Vec<(Code, Shown)>>,
    code_log: RefCell<FailureLog>,
}

struct PictureFile {
    /// Its path, its size on the screen, and whether it is inverted.
    key: (PathBuf, [u32; 2], bool),
    shown: RefCell<Shown>,
    /// The time and the length of the file that `shown` is from.
    version: Cell<Option<(SystemTime, u64)>>,
    log: RefCell<FailureLog>,
    changed: Rc<Notify>,
}

impl Pictures {
    pub fn new(surface: Surface) -> Self {
        Self {
            surface,
            files: RefCell::default(),
            codes: RefCell::default(),
            code_log: RefCell::default(),
        }
    }

    /// The picture as it was last read. It follows its file for as long as updates ask for it.
    pub fn file(&self, picture: &Picture, area: Rect, values: &Values) -> Shown {
        let Some(path) = path(picture, values) else {
            return Shown::Failed;
        };
        let (key, mut files) = ((path, size(area), picture.invert), self.files.borrow_mut());
        let known = files.iter().position(|(file, _)| file.key == key);
        let (file, task) = known.map(|index| files.remove(index)).unwrap_or_else(|| {
            let file = Rc::new(PictureFile {
                key,
                shown: RefCell::default(),
                version: Cell::default(),
                log: RefCell::default(),
                changed: values.changed.clone(),
            });
            let task = values.spawn(|demand| file.clone().follow(self.surface.clone(), demand));
            (file, task)
        });
        let shown = file.shown.borrow().clone();
        values.ask(&task, !matches!(shown, Shown::Unread));
        keep(&mut files, (file, task));
        shown
    }

    pub fn code(&self, text: String, area: Rect) -> Shown {
        let (key, mut codes) = ((text, size(area)), self.codes.borrow_mut());
        let known = codes.iter().position(|(known, _)| *known == key);
        let shown = known.map(|index| codes.remove(index).1).unwrap_or_else(|| {
            // Many scanners read only dark on light, so undo the display's own inversion.
            let options = BitmapOptions::new().invert(self.surface.display.inverted);
            let bitmap = picture::qr_code(&key.0, key.1).and_then(picture::to_bitmap);
            let log = |error| self.code_log.borrow_mut().fail(format!("{error:#}"));
            let shown = |bitmap| Shown::Bitmap(bitmap, options.dither(Dither::None));
            bitmap.map_err(log).map_or(Shown::Failed, shown)
        });
        keep(&mut codes, (key, shown.clone()));
        shown
    }
}

fn keep<T>(kept: &mut Vec<T>, newest: T) {
    kept.push(newest);
    kept.drain(..kept.len().saturating_sub(MAX_KEPT));
}

fn size(area: Rect) -> [u32; 2] {
    [area.width, area.height].map(i32::unsigned_abs)
}

/// A value gives a file's name or a part of it, and never leads out of the folder.
fn path(picture: &Picture, values: &Values) -> Option<PathBuf> {
    for part in picture.path.parts() {
        let Part::Value(source) = part else { continue };
        let text = values.text(source);
        if text.is_empty() || text == PLACEHOLDER {
            return None;
        }
        if text.contains('/') || text.starts_with('.') {
            values.log_misuse(source, &format!("{} cannot name a picture", quote(&text)));
            return None;
        }
    }
    Some(picture.folder.join(picture.path.whole(values)))
}

impl PictureFile {
    /// Threads do the work, so that neither a hung mount nor a decoder that panics can hold up or
    /// end the dashboard.
    async fn follow(self: Rc<Self>, surface: Surface, demand: Demand) {
        let late = |cause: String| self.record(Err(anyhow::Error::msg(cause)));
        let read = async || {
            let (path, size, invert) = self.key.clone();
            let (asked, surface) = (path.clone(), surface.clone());
            let found = in_thread(move || version(&asked), DEVICE_TIMEOUT, late).await;
            let version = found.map_err(|error| self.record(Err(error))).ok();
            if self.version.replace(version) != version && version.is_some() {
                let decode = move || {
                    picture::to_bitmap(picture::still(&path, size, &surface, invert, |text| {
                        warn(text)
                    })?)
                };
                self.record(in_thread(decode, DECODE_TIMEOUT, late).await);
            }
            true
        };
        demand.poll(SLOW_PERIOD, read).await;
    }

    fn record(&self, result: Result<Bitmap>) {
        let (mut log, name) = (self.log.borrow_mut(), self.key.0.display());
        match &result {
            Ok(_) => log.succeed(),
            Err(error) => log.fail(format!("cannot show {name}: {error:#}")),
        }
        let shown = |bitmap| Shown::Bitmap(bitmap, BitmapOptions::new());
        self.shown.replace(result.map_or(Shown::Failed, shown));
        self.changed.notify_one();
    }
}

fn version(path: &Path) -> Result<(SystemTime, u64)> {
    let file = path.metadata()?;
    ensure!(file.is_file(), "it is not a file");
    Ok((file.modified()?, file.len()))
}
