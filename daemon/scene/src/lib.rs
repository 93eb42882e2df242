//! What one display shows: its own canvas, layers over it, and notifications over those.
//!
//! Time is always passed in, and nothing here runs by itself: [`Scene::deadline`] says when to
//! come back.

mod base;
pub mod canvas;
mod compositor;
mod darkness;
mod deadline;
pub mod font;
mod layer;
mod message;
mod notifications;
mod saved;
mod stack;
mod text;

#[cfg(test)]
mod tests;

use std::time::Instant;

use lcdd_picture::{Frame, Rom};
use lcdd_protocol::{Error, NotifyOptions, Op, TextOptions};

use base::Base;
use canvas::{Canvas, Medium, Surface};
use compositor::{Compositor, Coverage};
use darkness::Waking;
pub use layer::{Layer, LayerId, Owner, held_level};
use message::centered;
pub use message::show_text;
pub use notifications::Sender;
use notifications::{Notification, Notifications};
pub use saved::Snapshot;
pub use stack::Stack;
use stack::View;

use crate::font::Fonts;

pub struct Scene {
    surface: Surface,
    /// A reload replaces them, which changes nothing that is drawn already.
    pub fonts: Fonts,
    module: Option<String>,
    base: Base,
    /// Stands in for the base until anyone draws anything.
    splash: Option<Canvas>,
    pub layers: Stack,
    /// Nothing of the base was in the last frame.
    is_base_hidden: bool,
    notifications: Notifications,
    waking: Waking,
    compositor: Compositor,
    /// Something other than the layers has changed since the last frame.
    is_stale: bool,
    next_move: Option<Instant>,
}

impl Scene {
    pub fn new(surface: Surface, fonts: Fonts) -> Self {
        let base = Base::new(&surface);
        Self {
            module: None,
            splash: Some(base.canvas.clone()),
            base,
            layers: Stack::new(surface.clone()),
            is_base_hidden: false,
            notifications: Notifications::default(),
            waking: Waking::default(),
            compositor: Compositor::new(&surface),
            is_stale: true,
            next_move: None,
            surface,
            fonts,
        }
    }

    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// Names the module that shows it. A level that suits one module can harm another, so the
    /// layers lose theirs when it changes.
    pub fn set_module(&mut self, name: &str) {
        let before = self.module.replace(name.to_owned());
        if before.is_some_and(|before| before != name) {
            for id in Vec::from_iter(self.layers.all().iter().map(|layer| layer.id)) {
                self.layers
                    .change(id, |it| (it.contrast, it.backlight) = (None, None));
            }
        }
    }

    /// Gives a character display other glyph slots or another ROM, and keeps all that is drawn.
    pub fn set_character_set(&mut self, new_slots: usize, new_rom: Rom) {
        let Medium::Cells { slots, rom, .. } = &mut self.surface.medium else {
            return;
        };
        (*slots, *rom) = (new_slots, new_rom);
        let layers = self.layers.set_surface(self.surface.clone());
        let others = [
            Some(&mut self.base.canvas),
            self.splash.as_mut(),
            self.notifications.current.as_mut().map(|it| &mut it.canvas),
        ];
        for canvas in layers.chain(others.into_iter().flatten()) {
            canvas.set_character_set(new_slots, new_rom);
        }
        self.compositor = Compositor::new(&self.surface);
        self.is_stale = true;
    }

    /// Does nothing once anyone has drawn.
    pub fn set_splash(&mut self, text: &str, now: Instant) -> Result<(), Error> {
        if self.splash.is_some() {
            self.splash = Some(self.message(text, now)?);
            self.is_stale = true;
        }
        Ok(())
    }

    /// Draws on a layer, or on the display itself.
    pub fn draw(&mut self, layer: Option<LayerId>, ops: &[Op], now: Instant) -> Result<(), Error> {
        match layer {
            Some(id) => self.layers.draw(id, ops, &self.fonts, now)?,
            None => self.base.draw(ops, &self.fonts, now)?,
        }
        self.is_stale |= self.splash.take().is_some() || layer.is_none();
        Ok(())
    }

    /// The smallest box that holds all of the text. What is on the display makes no difference.
    pub fn measure(&self, text: &str, options: &TextOptions) -> Result<(i32, i32), Error> {
        let blank = Canvas::new(&self.surface, self.surface.width, self.surface.height);
        blank.measure(text, options, &self.fonts)
    }

    /// Shows or queues a notification.
    pub fn notify_from(
        &mut self,
        sender: Sender,
        text: &str,
        options: NotifyOptions,
        now: Instant,
    ) -> Result<(), Error> {
        let (surface, fonts) = (&self.surface, &self.fonts);
        let notification =
            deadline::for_call(|| Notification::new(sender, text, options, surface, fonts, now))?;
        self.notifications.push(notification, surface, fonts, now)?;
        self.splash = None;
        self.is_stale = true;
        Ok(())
    }

    /// Ends the notification that shows, or else turns so many pages on or back.
    pub fn turn_pages(&mut self, steps: i32, now: Instant) {
        match &mut self.notifications.current {
            Some(current) => current.end = now,
            None => self.layers.turn_pages(steps),
        }
    }

    /// Whether a notification shows, as of the last [`next_frame`](Self::next_frame).
    pub fn is_notifying(&self) -> bool {
        self.notifications.current.is_some()
    }

    /// The picture at `now`, if it may differ from the last one.
    pub fn next_frame(&mut self, now: Instant) -> Option<Frame> {
        let mut is_stale = std::mem::take(&mut self.is_stale);
        is_stale |= self.notifications.advance(&self.surface, &self.fonts, now);
        deadline::within(deadline::CALL, || {
            for layer in self.layers.take_left(now) {
                self.base.adopt(&layer, now);
            }
        });
        self.base.advance(now);
        self.layers.give_way(self.base.drawn);
        let view = View {
            is_under_notification: self.is_notifying(),
            is_woken: self.waking.advance(self.dark_count(), now),
        };
        is_stale |= self.layers.advance(view, now);
        is_stale |= self.next_move.is_some_and(|time| time <= now);
        is_stale.then(|| self.frame(now))
    }

    /// The picture as of the last [`next_frame`](Self::next_frame), moved on to `now`.
    pub fn frame(&mut self, now: Instant) -> Frame {
        let whole = self.surface.bounds();
        let mut shown = Vec::from_iter(self.layers.showing());
        shown.extend(
            self.notifications
                .current
                .iter()
                .map(|it| (&it.canvas, whole)),
        );

        let mut coverage = Coverage::new(whole);
        let moves = shown.iter().rev().filter_map(|&(canvas, area)| {
            let next = coverage.next_move(canvas, area, now);
            coverage.add(area);
            next
        });
        let next_move = moves.min();

        let is_hidden = coverage.hides(whole);
        if std::mem::replace(&mut self.is_base_hidden, is_hidden) && !is_hidden {
            self.base.canvas.restart_scrolling(now);
        }
        let base = self.splash.as_ref().unwrap_or(&self.base.canvas);
        let moves = [next_move, coverage.next_move(base, whole, now)];
        self.next_move = moves.into_iter().flatten().min();

        let above = shown.iter().map(|&(canvas, area)| (canvas, area.x, area.y));
        let stack = Vec::from_iter([(base, 0, 0)].into_iter().chain(above));
        self.compositor.compose(&stack, now)
    }

    /// Puts off the next move of scrolling text until `time` at least.
    pub fn hold_moves(&mut self, time: Instant) {
        self.next_move = self.next_move.map(|next| next.max(time));
    }

    /// When the scene next changes by itself. Pages and scrolling count only if `is_watched`: the
    /// screen is lit, or a change would light it.
    pub fn deadline(&self, is_watched: bool) -> Option<Instant> {
        let notification = self.notifications.current.as_ref();
        let motion = [
            self.next_move.filter(|_| !self.is_dark()),
            self.layers.next_turn(),
            notification.and_then(|it| it.next_turn),
            self.base
                .grace_end
                .filter(|_| self.layers.is_any_giving_way()),
        ]
        .into_iter()
        .filter(|_| is_watched);
        motion
            .chain([notification.map(|it| it.end), self.layers.next_expiry()])
            .chain([self.waking.deadline()])
            .flatten()
            .min()
    }

    /// A frame of nothing but `text`, for the screen to keep after the daemon has gone.
    pub fn parting_frame(&mut self, text: &str, now: Instant) -> Result<Frame, Error> {
        let canvas = self.message(text, now)?;
        Ok(self.compositor.compose(&[(&canvas, 0, 0)], now))
    }

    fn message(&self, text: &str, now: Instant) -> Result<Canvas, Error> {
        let ops = show_text(text, centered(TextOptions::new()));
        Canvas::with(&ops, &self.surface, &self.fonts, now)
    }
}
