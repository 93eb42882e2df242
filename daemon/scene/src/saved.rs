//! What outlasts a restart of the daemon, and its file.
//!
//! The first line is `lcdd-picture`, the format's version and the CRC-32 of the rest, which is JSON.

use std::time::{Duration, Instant};

use lcdd_protocol::LayerOptions;
use serde::{Deserialize, Serialize};

use super::base::seconds;
use super::canvas::{Canvas, Medium, SavedCanvas, SavedRect, Surface};
use super::layer::{Layer, Owner};
use super::{Scene, deadline};
use crate::font::Fonts;

const MAGIC: &str = "lcdd-picture";
const VERSION: u32 = 1;
const DAMAGED: &str = "it is damaged";
/// Lines that scroll are measured again. Past this they are left out, so that the daemon starts.
const RESTORE_TIME: Duration = Duration::from_secs(10);

/// A scene's own canvas and kept layers at one moment. It is cheap to take, and any thread can
/// turn it into a file.
pub struct Snapshot(Saved<Canvas>);

#[derive(Serialize, Deserialize)]
struct Saved<C> {
    surface: String,
    /// Files from before 0.3.0 lack it.
    module: Option<String>,
    powered: bool,
    /// `None` if nobody has drawn on it, which leaves room for the splash.
    own: Option<C>,
    /// This and the other times are by [`seconds`].
    drawn: Option<f64>,
    /// As a layer has left them with its picture.
    #[serde(default)]
    dark: bool,
    #[serde(default)]
    unlit: bool,
    /// Oldest first.
    layers: Vec<(SavedLayer, Option<C>)>,
}

#[derive(Serialize, Deserialize)]
struct SavedLayer {
    name: String,
    user: u32,
    area: SavedRect,
    priority: i32,
    visible: bool,
    duration_ms: Option<i32>,
    timeout_ms: Option<i32>,
    last_used: f64,
    contrast: Option<i32>,
    backlight: Option<i32>,
    #[serde(default)]
    dark: bool,
    leave_picture: bool,
    give_way_since: Option<f64>,
}

impl Scene {
    /// Changes whenever a [`snapshot`](Self::snapshot) would.
    pub fn saved_revision(&self) -> u64 {
        self.base.revision + self.layers.kept_revision
    }

    /// `powered` is saved along with the picture.
    pub fn snapshot(&self, powered: bool) -> Snapshot {
        let mut kept = Vec::from_iter(self.layers.all().iter().filter(|layer| layer.is_kept()));
        kept.sort_by_key(|layer| layer.id);
        let save = |layer: &Layer| (SavedLayer::of(layer), layer.canvas.clone());
        Snapshot(Saved {
            surface: describe(&self.surface),
            module: self.module.clone(),
            powered,
            own: (self.base.revision > 0).then(|| self.base.canvas.clone()),
            drawn: self.base.drawn.filter(|_| self.base.grace_end.is_none()),
            dark: self.base.is_dark,
            unlit: self.base.is_unlit,
            layers: kept.into_iter().map(save).collect(),
        })
    }

    /// The scene in a `file`, and whether it was powered. An error says why the file is of no use.
    pub fn restore(
        surface: Surface,
        file: &[u8],
        fonts: &Fonts,
        now: Instant,
    ) -> Result<(Self, bool), String> {
        let saved: Saved<SavedCanvas> = serde_json::from_slice(body(file)?).or(Err(DAMAGED))?;
        if saved.surface != describe(&surface) {
            return Err("it is from another size or kind of display".to_owned());
        }
        let mut scene = Self::new(surface, fonts.clone());
        deadline::within(RESTORE_TIME, || scene.take_up(&saved, now)).ok_or(DAMAGED)?;
        Ok((scene, saved.powered))
    }

    fn take_up(&mut self, saved: &Saved<SavedCanvas>, now: Instant) -> Option<()> {
        self.module.clone_from(&saved.module);
        if let Some(own) = &saved.own {
            self.base.canvas.restore(own, &self.fonts, now)?;
            (self.base.revision, self.base.drawn) = (1, saved.drawn);
            (self.base.is_dark, self.base.is_unlit) = (saved.dark, saved.unlit);
            self.splash = None;
        }
        for (layer, picture) in &saved.layers {
            let owner = Owner {
                user: layer.user,
                connection: None,
            };
            let id = self
                .layers
                .create(owner, &layer.options(), layer.last_used(now))
                .ok()?;
            let area = self.layers.get(id)?.area;
            let mut canvas = None;
            if let Some(picture) = picture {
                let blank = Canvas::new(&self.surface, area.width, area.height);
                canvas.insert(blank).restore(picture, &self.fonts, now)?;
                self.splash = None;
            }
            self.layers.change(id, |new| new.canvas = canvas);
        }
        Some(())
    }
}

impl Snapshot {
    pub fn to_file(&self) -> serde_json::Result<Vec<u8>> {
        Ok(sealed(&serde_json::to_vec(&self.0)?))
    }
}

impl SavedLayer {
    fn of(layer: &Layer) -> Self {
        let milliseconds = |time: Duration| time.as_millis() as i32;
        Self {
            name: layer.name.clone(),
            user: layer.owner.user,
            area: SavedRect::from(layer.area),
            priority: layer.priority,
            visible: layer.visible,
            duration_ms: layer.turn.map(milliseconds),
            timeout_ms: layer.timeout.map(milliseconds),
            last_used: seconds(layer.last_used),
            contrast: layer.contrast.map(i32::from),
            backlight: layer.backlight.map(i32::from),
            dark: layer.dark,
            leave_picture: layer.leaves_picture,
            give_way_since: layer.give_way_since,
        }
    }

    /// As a client would give them, so that they pass the same checks.
    fn options(&self) -> LayerOptions {
        let mut options = LayerOptions::new().name(&self.name).priority(self.priority);
        [options.x, options.y, options.width, options.height] = self.area.0.map(Some);
        (options.duration_ms, options.timeout_ms) = (self.duration_ms, self.timeout_ms);
        (options.contrast, options.backlight) = (self.contrast, self.backlight);
        (options.visible, options.give_way_since) = (Some(self.visible), self.give_way_since);
        options.dark(self.dark).leave_picture(self.leave_picture)
    }

    /// Its timeout runs on through the restart.
    fn last_used(&self, now: Instant) -> Instant {
        let age = Duration::try_from_secs_f64(seconds(now) - self.last_used);
        age.ok().and_then(|age| now.checked_sub(age)).unwrap_or(now)
    }
}

fn describe(surface: &Surface) -> String {
    let unit = match surface.medium {
        Medium::Pixels { grey: true, .. } => "grey pixels",
        Medium::Pixels { .. } => "pixels",
        Medium::Cells { .. } => "cells",
    };
    format!("{}x{} {unit}", surface.width, surface.height)
}

/// The `body` under its first line.
pub(super) fn sealed(body: &[u8]) -> Vec<u8> {
    [first_line(body).as_bytes(), b"\n", body].concat()
}

fn first_line(body: &[u8]) -> String {
    let mut checksum = flate2::Crc::new();
    checksum.update(body);
    format!("{MAGIC} {VERSION} {:08x}", checksum.sum())
}

fn body(file: &[u8]) -> Result<&[u8], &'static str> {
    let end = file.iter().position(|&byte| byte == b'\n').ok_or(DAMAGED)?;
    let (line, body) = (
        str::from_utf8(&file[..end]).or(Err(DAMAGED))?,
        &file[end + 1..],
    );
    let version = line
        .strip_prefix(MAGIC)
        .and_then(|rest| rest.split_whitespace().next());
    match version.and_then(|version| version.parse::<u32>().ok()) {
        Some(version) if version > VERSION => Err("it is from a later version of lcdd"),
        _ if line == first_line(body) => Ok(body),
        _ => Err(DAMAGED),
    }
}
