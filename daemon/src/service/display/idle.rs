//! Dims and blanks a display that is left alone, and shifts its picture against burn-in.

use std::sync::Arc;
use std::time::Instant;

use lcdd_picture::{Frame, Raster, Rect};

use crate::config::{Activity, Dim, DimControl, IdleConfig};
use crate::worker::Settings;

/// How far the picture moves each way, where it has the room.
const SHIFT_MARGIN: i32 = 2;

/// Round the edge of the margin, one pixel a move.
const SHIFTS: [(i32, i32); 8] = [
    (0, 0),
    (1, 0),
    (2, 0),
    (2, 1),
    (2, 2),
    (1, 2),
    (0, 2),
    (0, 1),
];

pub struct Idle {
    config: IdleConfig,
    last_activity: Instant,
    /// An index into [`SHIFTS`].
    shift: usize,
    last_shift: Instant,
    /// How far the picture has been moved right and down since the last shift. A new frame can
    /// only lessen it, so that one whose edges come and go does not tremble.
    offset: Option<(i32, i32)>,
}

impl Idle {
    pub fn new(config: IdleConfig, now: Instant) -> Self {
        Self {
            config,
            last_activity: now,
            shift: 0,
            last_shift: now,
            offset: Some((0, 0)),
        }
    }

    pub fn wakes_on(&self, activity: Activity) -> bool {
        self.config.wake_on.contains(&activity)
    }

    /// Wakes the display, if this kind of activity counts.
    pub fn note(&mut self, activity: Activity, now: Instant) {
        if self.wakes_on(activity) {
            self.wake(now);
        }
    }

    pub fn wake(&mut self, now: Instant) {
        self.last_activity = now;
    }

    /// What the screen should have at `now`, given what clients have set.
    pub fn apply(&self, mut settings: Settings, now: Instant) -> Settings {
        if let Some(Dim { to, control, .. }) = self.dimmed(now) {
            let level = match control {
                DimControl::Backlight | DimControl::SwitchedBacklight => &mut settings.backlight,
                DimControl::Contrast => &mut settings.contrast,
            };
            *level = to.min(*level);
        }
        settings.powered &= self.blanks_at().is_none_or(|time| now < time);
        settings
    }

    /// Whether dimming has turned the backlight right off.
    pub fn is_unlit(&self, now: Instant) -> bool {
        self.dimmed(now)
            .is_some_and(|dim| dim.to == 0 && dim.control != DimControl::Contrast)
    }

    pub fn shift_margin(&self) -> i32 {
        self.config.shift_every.map_or(0, |_| SHIFT_MARGIN)
    }

    /// Returns whether the picture has moved on.
    pub fn shift_if_due(&mut self, now: Instant) -> bool {
        let is_due = self.next_shift().is_some_and(|time| time <= now);
        if is_due {
            (self.shift, self.last_shift) = ((self.shift + 1) % SHIFTS.len(), now);
            self.offset = None;
        }
        is_due
    }

    /// The frame, moved only as far as nothing lit is lost.
    pub fn shifted(&mut self, frame: &Arc<Frame>) -> Arc<Frame> {
        let pixels = match frame.as_ref() {
            Frame::Pixels(pixels) if self.offset != Some((0, 0)) => pixels,
            _ => return frame.clone(),
        };
        let Some(lit) = lit_area(pixels) else {
            return frame.clone();
        };
        let (right, below) = (pixels.width() - lit.right(), pixels.height() - lit.bottom());
        // What room is lacking on one side is sought on the other.
        let step = |wanted: i32, room: i32| wanted - (SHIFT_MARGIN - room).max(0);
        let (x, y) = SHIFTS[self.shift];
        let (x, y) = self.offset.unwrap_or((step(x, right), step(y, below)));
        let (x, y) = *self
            .offset
            .insert((x.clamp(-lit.x, right), y.clamp(-lit.y, below)));
        let mut moved = Raster::new(pixels.width(), pixels.height(), 0);
        moved.paste(pixels, x, y);
        Arc::new(Frame::Pixels(moved))
    }

    /// When a display that is lit next dims or shifts.
    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        let dims = self.config.dim.map(|dim| self.last_activity + dim.after);
        let times = [dims.filter(|&time| time > now), self.next_shift()];
        times.into_iter().flatten().min()
    }

    pub fn blanks_at(&self) -> Option<Instant> {
        Some(self.last_activity + self.config.blank_after?)
    }

    fn next_shift(&self) -> Option<Instant> {
        Some(self.last_shift + self.config.shift_every?)
    }

    fn dimmed(&self, now: Instant) -> Option<Dim> {
        let dim = self.config.dim?;
        (self.last_activity + dim.after <= now).then_some(dim)
    }
}

/// The smallest rectangle around the pixels that are driven, if any are.
fn lit_area(pixels: &Raster) -> Option<Rect> {
    let rows = pixels.rows().zip(0..).filter_map(|(row, y)| {
        let first = row.iter().position(|&level| level > 0)? as i32;
        let last = row.iter().rposition(|&level| level > 0)? as i32;
        Some(Rect::new(first, y, last + 1 - first, 1))
    });
    rows.reduce(Rect::union)
}
