//! A picture that follows its file. A thread reads it, so that neither a hung mount nor a decoder
//! that panics can hold up or end the dashboard.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, SystemTime};

use anyhow::{Result, ensure};
use lcdd_client::Bitmap;
use lcdd_images::picture;
use lcdd_images::surface::Surface;
use tokio::task::spawn_local;
use tokio::time::Instant;

use crate::dashboard::log::FailureLog;
use crate::dashboard::page::Picture;
use crate::dashboard::rect::Rect;
use crate::dashboard::values::store::{DEVICE_TIMEOUT, in_thread};
use crate::dashboard::values::update::Update;

/// A Pi Zero is slow with a phone's photo.
const DECODE_TIMEOUT: Duration = Duration::from_secs(120);

pub struct PictureFile {
    picture: Picture,
    area: Rect,
    surface: Surface,
    state: RefCell<State>,
}

#[derive(Clone, Default)]
pub enum Content {
    #[default]
    Unread,
    Failed,
    Read(Bitmap),
}

#[derive(Default)]
struct State {
    content: Content,
    /// The time and the length of the file that `content` is from.
    version: Option<(SystemTime, u64)>,
    due: Option<Instant>,
    is_busy: bool,
    log: FailureLog,
}

impl PictureFile {
    pub fn new(picture: &Picture, area: Rect, surface: &Surface) -> Rc<Self> {
        Rc::new(Self {
            picture: picture.clone(),
            area,
            surface: surface.clone(),
            state: RefCell::default(),
        })
    }

    /// The picture as it was last read. `values` hears of a newer one.
    pub fn content(self: &Rc<Self>, values: &mut Update) -> Content {
        let (mut state, next) = (self.state.borrow_mut(), values.look_again());
        if !state.is_busy && state.due.is_none_or(|due| due <= Instant::now()) {
            (state.due, state.is_busy) = (Some(next), true);
            let (file, announce) = (self.clone(), values.announcer());
            spawn_local(async move { file.refresh(announce).await });
        }
        if matches!(state.content, Content::Unread) {
            values.mark_incomplete();
        }
        state.content.clone()
    }

    async fn refresh(&self, announce: impl Fn()) {
        let deliver = |result| {
            self.record(result);
            announce();
        };
        let (path, mut is_new) = (self.picture.path.clone(), false);
        let look = move || {
            let file = path.metadata()?;
            ensure!(file.is_file(), "it is not a file");
            Ok((file.modified()?, file.len()))
        };
        let compare = |found: Result<_>| {
            let version = found.map_err(|error| deliver(Err(error))).ok();
            let known = std::mem::replace(&mut self.state.borrow_mut().version, version);
            is_new = version.is_some() && version != known;
        };
        in_thread(look, DEVICE_TIMEOUT, compare).await;
        if is_new {
            let (Picture { path, invert }, surface) = (self.picture.clone(), self.surface.clone());
            let size = [self.area.width, self.area.height].map(i32::unsigned_abs);
            let decode = move || {
                picture::to_bitmap(picture::still(&path, size, &surface, invert, |warning| {
                    crate::output::warn(warning)
                })?)
            };
            in_thread(decode, DECODE_TIMEOUT, deliver).await;
        }
        self.state.borrow_mut().is_busy = false;
    }

    fn record(&self, result: Result<Bitmap>) {
        let (mut state, name) = (self.state.borrow_mut(), self.picture.path.display());
        match &result {
            Ok(_) => state.log.succeed(),
            Err(error) => state.log.fail(format!("cannot show {name}: {error:#}")),
        }
        state.content = result.map_or(Content::Failed, Content::Read);
    }
}
