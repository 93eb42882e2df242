//! Picture files and QR codes as bitmaps, each made again only when it has changed.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, SystemTime};

use anyhow::{Result, ensure};
use lcdd_client::{Bitmap, BitmapOptions, Dither};
use lcdd_images::picture;
use lcdd_images::surface::Surface;
use lcdd_picture::Rect;
use lcdd_protocol::hint::quote;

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

#[derive(Clone)]
pub enum Shown {
    Unread,
    Failed,
    Bitmap(Bitmap, BitmapOptions),
}

/// The text of a QR code, and its size on the screen.
type CodeKey = (String, [u32; 2]);
/// A picture's path, its size on the screen, and whether it is inverted.
type FileKey = (PathBuf, [u32; 2], bool);

pub struct Pictures {
    surface: Surface,
    files: Cache<FileKey, (Rc<RefCell<Shown>>, Rc<Task>)>,
    codes: Cache<CodeKey, Shown>,
    code_log: FailureLog,
}

/// The most recently used is last.
struct Cache<K, V>(RefCell<Vec<(K, V)>>);

impl Pictures {
    pub fn new(surface: Surface) -> Self {
        Self {
            surface,
            files: Cache(RefCell::default()),
            codes: Cache(RefCell::default()),
            code_log: FailureLog::default(),
        }
    }

    /// The picture as it was last read. It follows its file for as long as updates ask for it.
    pub fn file(&self, picture: &Picture, area: Rect, values: &Values) -> Shown {
        let Some(path) = path(picture, values) else {
            return Shown::Failed;
        };
        let key = (path, size(area), picture.invert);
        let (shown, task) = self.files.get(key, |key| {
            let shown = Rc::new(RefCell::new(Shown::Unread));
            let (slot, changed) = (shown.clone(), values.changed.clone());
            let show = move |next| {
                slot.replace(next);
                changed.notify_one();
            };
            let task = |demand| follow(key.clone(), self.surface.clone(), demand, show);
            (shown, values.spawn(task))
        });
        let shown = shown.borrow().clone();
        values.ask(&task, !matches!(shown, Shown::Unread));
        shown
    }

    pub fn code(&self, text: String, area: Rect) -> Shown {
        self.codes.get((text, size(area)), |(text, size)| {
            // Many scanners read only dark on light, so undo the display's own inversion.
            let options = BitmapOptions::new().invert(self.surface.display.inverted);
            let bitmap = picture::qr_code(text, *size).and_then(picture::to_bitmap);
            let log = |error| self.code_log.fail(format!("{error:#}"));
            let shown = |bitmap| Shown::Bitmap(bitmap, options.dither(Dither::None));
            bitmap.map_err(log).map_or(Shown::Failed, shown)
        })
    }
}

impl<K: PartialEq, V: Clone> Cache<K, V> {
    fn get(&self, key: K, make: impl FnOnce(&K) -> V) -> V {
        let mut kept = self.0.borrow_mut();
        let index = kept.iter().position(|(known, _)| *known == key);
        let value = index.map_or_else(|| make(&key), |index| kept.remove(index).1);
        if kept.len() == MAX_KEPT {
            kept.remove(0);
        }
        kept.push((key, value.clone()));
        value
    }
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

/// Calls `show` each time that the file has changed. Threads do the work, so that neither a hung
/// mount nor a decoder that panics can hold up or end the dashboard.
async fn follow(key: FileKey, surface: Surface, demand: Demand, show: impl Fn(Shown)) {
    let (name, log, mut shown_version) = (key.0.display(), FailureLog::default(), None);
    let fail = |cause: String| {
        log.fail(format!("cannot show {name}: {cause}"));
        show(Shown::Failed);
    };
    let read = async || {
        let (path, size, invert) = key.clone();
        let (asked, surface) = (path.clone(), surface.clone());
        let found = in_thread(move || version(&asked), DEVICE_TIMEOUT, fail).await;
        let version = found.map_err(|error| fail(format!("{error:#}"))).ok();
        if std::mem::replace(&mut shown_version, version) != version && version.is_some() {
            let decode = move || {
                let picture = picture::still(&path, size, &surface, invert, |text| warn(text))?;
                picture::to_bitmap(picture)
            };
            match in_thread(decode, DECODE_TIMEOUT, fail).await {
                Ok(bitmap) => {
                    log.succeed();
                    show(Shown::Bitmap(bitmap, BitmapOptions::new()));
                }
                Err(error) => fail(format!("{error:#}")),
            }
        }
        true
    };
    demand.poll(SLOW_PERIOD, read).await;
}

/// The time and the length of a file, which tell that it has changed.
fn version(path: &Path) -> Result<(SystemTime, u64)> {
    let file = path.metadata()?;
    ensure!(file.is_file(), "it is not a file");
    Ok((file.modified()?, file.len()))
}
