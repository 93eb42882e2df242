//! One layer: its place, its owner and its options.

use std::time::{Duration, Instant};

use lcdd_picture::Rect;
use lcdd_protocol::{Error, ErrorKind, LayerOptions};

use super::canvas::{Canvas, Surface};

/// Never used twice on a display, so a stale path cannot reach someone else's layer.
pub type LayerId = u64;

/// Faster page turns would only smear, and keep the bus busy.
const MIN_TURN: Duration = Duration::from_millis(50);

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Owner {
    pub user: u32,
    /// `None` for a kept layer, which belongs to every connection of its user.
    pub connection: Option<String>,
}

pub struct Layer {
    pub id: LayerId,
    pub name: String,
    pub owner: Owner,
    pub area: Rect,
    pub priority: i32,
    pub visible: bool,
    /// Some of it is in the picture.
    pub showing: bool,
    /// The levels that it holds the display at, in percent.
    pub contrast: Option<u8>,
    pub backlight: Option<u8>,
    /// The panel is off while it shows.
    pub dark: bool,
    pub leaves_picture: bool,
    /// It hides while the display's own canvas holds a drawing of this time or later.
    pub(super) give_way_since: Option<f64>,
    pub(super) is_giving_way: bool,
    /// There is none until the first drawing, so a new layer does not flash up blank.
    pub(super) canvas: Option<Canvas>,
    /// The length of its turn, if it is a page.
    pub(super) turn: Option<Duration>,
    pub(super) timeout: Option<Duration>,
    pub(super) last_used: Instant,
}

impl Layer {
    pub(super) fn new(id: LayerId, name: String, owner: Owner, now: Instant) -> Self {
        Self {
            id,
            name,
            owner,
            area: Rect::default(),
            priority: 0,
            visible: true,
            showing: false,
            contrast: None,
            backlight: None,
            dark: false,
            leaves_picture: false,
            give_way_since: None,
            is_giving_way: false,
            canvas: None,
            turn: None,
            timeout: None,
            last_used: now,
        }
    }

    /// Applies the options that are given, all or none.
    pub(super) fn configure(
        &mut self,
        options: &LayerOptions,
        surface: &Surface,
        now: Instant,
    ) -> Result<(), Error> {
        let (x, width) = span(
            ("x", options.x),
            ("width", options.width),
            (self.area.x, self.area.width),
            surface.width,
        )?;
        let (y, height) = span(
            ("y", options.y),
            ("height", options.height),
            (self.area.y, self.area.height),
            surface.height,
        )?;
        let time = |key, given: Option<i32>, before| {
            given.map_or(Ok(before), |time| milliseconds(key, time))
        };
        let turn = time("duration-ms", options.duration_ms, self.turn)?;
        let timeout = time("timeout-ms", options.timeout_ms, self.timeout)?;
        let level = |key, given: Option<i32>, before| {
            given.map_or(Ok(before), |level| held_level(key, level))
        };
        let contrast = level("option \"contrast\"", options.contrast, self.contrast)?;
        let backlight = level("option \"backlight\"", options.backlight, self.backlight)?;

        if (width, height) != (self.area.width, self.area.height) {
            self.canvas = None;
        }
        self.area = Rect::new(x, y, width, height);
        self.priority = options.priority.unwrap_or(self.priority);
        self.visible = options.visible.unwrap_or(self.visible);
        self.turn = turn.map(|turn| turn.max(MIN_TURN));
        self.timeout = timeout;
        (self.contrast, self.backlight) = (contrast, backlight);
        self.dark = options.dark.unwrap_or(self.dark);
        self.leaves_picture = options.leave_picture.unwrap_or(self.leaves_picture);
        self.give_way_since = options.give_way_since.or(self.give_way_since);
        self.last_used = now;
        Ok(())
    }

    /// A layer that comes into view starts its scrolling lines from their beginning.
    pub(super) fn set_showing(&mut self, showing: bool, now: Instant) {
        if let Some(canvas) = self.canvas.as_mut().filter(|_| showing && !self.showing) {
            canvas.restart_scrolling(now);
        }
        self.showing = showing;
    }

    pub fn is_kept(&self) -> bool {
        self.owner.connection.is_none()
    }

    /// It would show, but for other layers.
    pub(super) fn is_ready(&self) -> bool {
        self.visible && (self.canvas.is_some() || self.dark)
    }

    pub(super) fn expiry(&self) -> Option<Instant> {
        self.timeout.map(|timeout| self.last_used + timeout)
    }
}

/// A layer's contrast or backlight as a client gives it under `name`, with -1 for none.
pub fn held_level(name: &str, level: i32) -> Result<Option<u8>, Error> {
    match level {
        -1..=100 => Ok(u8::try_from(level).ok()),
        _ => Err(ErrorKind::InvalidArgs.because(format!(
            "{name} goes from 0 to 100, or is -1 for none, not {level}"
        ))),
    }
}

/// A layer's start and length along one axis. A new one reaches the display's far edge by default.
fn span(
    (start_key, start): (&str, Option<i32>),
    (length_key, length): (&str, Option<i32>),
    before: (i32, i32),
    room: i32,
) -> Result<(i32, i32), Error> {
    let start = start.unwrap_or(before.0);
    let length = length.unwrap_or(if before.1 > 0 {
        before.1
    } else {
        room.saturating_sub(start)
    });
    let problem = if !(0..room).contains(&start) {
        format!(
            "option \"{start_key}\": {start} is off the display, which spans 0 to {}",
            room - 1
        )
    } else if length < 1 {
        format!("option \"{length_key}\": must be at least 1, not {length}")
    } else {
        return Ok((start, length.min(room)));
    };
    Err(ErrorKind::InvalidArgs.because(problem))
}

/// Zero is `None`.
fn milliseconds(key: &str, time: i32) -> Result<Option<Duration>, Error> {
    match u64::try_from(time) {
        Ok(time) => Ok((time > 0).then(|| Duration::from_millis(time))),
        Err(_) => {
            Err(ErrorKind::InvalidArgs.because(format!("option \"{key}\": {time} is negative")))
        }
    }
}
