//! When layers keep the panel dark, and how a press lights it for a while.

use std::time::{Duration, Instant};

use super::Scene;

/// From the last press.
const WAKE_TIME: Duration = Duration::from_secs(30);

#[derive(Default)]
pub struct Waking {
    until: Option<Instant>,
    /// How many layers and pictures asked for darkness at the last look.
    dark_count: usize,
}

impl Waking {
    /// Lets time pass, and returns whether the panel is still woken.
    pub fn advance(&mut self, dark_count: usize, now: Instant) -> bool {
        // A program that goes dark at the press of a button must not wait for that press to fade.
        let has_gone_dark = dark_count > std::mem::replace(&mut self.dark_count, dark_count);
        self.until.take_if(|until| *until <= now || has_gone_dark);
        self.until.is_some()
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.until.filter(|_| self.dark_count > 0)
    }
}

impl Scene {
    /// Whether the panel is to be off, as of the last [`next_frame`](Self::next_frame).
    pub fn is_dark(&self) -> bool {
        let mut layers = self.layers.all().iter();
        let shows_dark = layers.any(|layer| layer.showing && layer.dark)
            || self.base.is_dark && !self.is_base_hidden;
        shows_dark && self.waking.until.is_none()
    }

    /// The backlight that a layer holds, or that one has left with its picture.
    pub fn held_backlight(&self) -> Option<u8> {
        let left = (self.base.is_unlit && !self.is_base_hidden).then_some(0);
        self.layers.held(|layer| layer.backlight).or(left)
    }

    /// Lights a dark panel for a while.
    pub fn wake(&mut self, now: Instant) {
        self.waking.until = Some(now + WAKE_TIME);
    }

    /// Lets a panel that [`wake`](Self::wake) has lit go dark again at once.
    pub fn end_waking(&mut self) {
        self.waking.until = None;
    }

    /// Ends the darkness that a layer has left with its picture.
    pub fn switch_on(&mut self, now: Instant) {
        self.base.switch_on(now);
    }

    pub(super) fn dark_count(&self) -> usize {
        let layers = self.layers.all().iter();
        layers.filter(|layer| layer.dark && layer.visible).count() + usize::from(self.base.is_dark)
    }
}
