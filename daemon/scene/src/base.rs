//! The display's own canvas, under all layers, and how new its picture is.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use lcdd_protocol::{Error, Op};
use rustix::time::{ClockId, clock_gettime};

use super::canvas::{Canvas, Surface};
use super::layer::Layer;
use crate::font::Fonts;

/// Layers that gave way come back this long after a clear, since a script draws its next text first.
const CLEAR_GRACE: Duration = Duration::from_secs(2);

pub struct Base {
    pub canvas: Canvas,
    /// When its picture was drawn, by [`seconds`]. `None` if no layer is to give way to it.
    pub drawn: Option<f64>,
    /// Set while it is blank, and layers still give way.
    pub grace_end: Option<Instant>,
    /// Counts the changes.
    pub revision: u64,
    /// The layer that left this picture was dark.
    pub is_dark: bool,
    /// The layer that left this picture held the backlight at 0.
    pub is_unlit: bool,
}

impl Base {
    pub fn new(surface: &Surface) -> Self {
        Self {
            canvas: Canvas::new(surface, surface.width, surface.height),
            drawn: None,
            grace_end: None,
            revision: 0,
            is_dark: false,
            is_unlit: false,
        }
    }

    pub fn draw(&mut self, ops: &[Op], fonts: &Fonts, now: Instant) -> Result<(), Error> {
        self.canvas.apply(ops, fonts, now)?;
        self.revision += 1;
        (self.is_dark, self.is_unlit) = (false, false);
        self.note_drawing(now);
        Ok(())
    }

    /// Takes over the picture of a layer that has ended.
    pub fn adopt(&mut self, layer: &Layer, now: Instant) {
        if let Some(canvas) = &layer.canvas {
            self.canvas.paste(canvas, layer.area.x, layer.area.y);
        } else if !layer.dark && layer.backlight != Some(0) {
            if layer.backlight.is_some() {
                self.switch_on(now);
            }
            return;
        }
        self.revision += 1;
        (self.is_dark, self.is_unlit) = (layer.dark, layer.backlight == Some(0));
        match layer.give_way_since {
            // A picture that gave way to others must not now push them aside.
            Some(_) => self.drawn = None,
            None => self.note_drawing(now),
        }
    }

    /// Ends the darkness that a layer has left.
    pub fn switch_on(&mut self, now: Instant) {
        self.revision += u64::from(self.is_dark || self.is_unlit);
        (self.is_dark, self.is_unlit) = (false, false);
        if self.drawn.is_some() && self.canvas.is_blank() {
            self.note_drawing(now);
        }
    }

    /// Lets time pass.
    pub fn advance(&mut self, now: Instant) {
        if self.grace_end.take_if(|end| *end <= now).is_some() {
            self.drawn = None;
        }
    }

    fn note_drawing(&mut self, now: Instant) {
        // A script that clears the screen and switches it off does not want the dashboard back.
        if self.canvas.is_blank() && !self.is_dark && !self.is_unlit {
            self.grace_end.get_or_insert(now + CLEAR_GRACE);
        } else {
            (self.drawn, self.grace_end) = (Some(seconds(now)), None);
        }
    }
}

/// One moment on both clocks. An [`Instant`] does not tell its value.
static ORIGIN: LazyLock<(Instant, f64)> = LazyLock::new(|| {
    let before = Instant::now();
    let time = clock_gettime(ClockId::Monotonic);
    (before, time.tv_sec as f64 + time.tv_nsec as f64 / 1e9)
});

/// The time in seconds of `CLOCK_MONOTONIC`, which means the same to other processes and to the
/// next run of the daemon.
pub fn seconds(time: Instant) -> f64 {
    let (origin, seconds) = *ORIGIN;
    seconds + (time - origin).as_secs_f64() - (origin - time).as_secs_f64()
}
