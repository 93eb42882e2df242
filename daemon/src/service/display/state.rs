//! Joins a scene and its settings to the worker that carries them to the screen.

use std::sync::Arc;
use std::time::Instant;

use lcdd_emulator::{EmulatedBoard, Probe, Screenshot};
use lcdd_picture::Frame;
use lcdd_scene::Scene;
use lcdd_scene::canvas::cell_pixels;
use tracing::warn;

use super::controls::Controls;
use super::health::Health;
use super::idle::Idle;
use crate::config::{Activity, DisplayConfig, OnStop};
use crate::input::InputEvent;
use crate::service::event::HardwareId;
use crate::worker::{self, ModuleId, ScreenState, Settings, Ticket, Worker};

/// Scrolling text waits at least this many times as long as its last frame took to compose. However
/// much scrolls, most of the time is then left for calls.
const SCROLL_REST_FACTOR: u32 = 5;

pub struct Display {
    pub config: Arc<DisplayConfig>,
    pub path: String,
    pub hardware_id: HardwareId,
    pub scene: Scene,
    /// Added to the id of a layer, it gives the number in its path. Each scene has its own.
    pub layer_base: u64,
    /// As clients have set them. Dimming and blanking leave them alone.
    pub settings: Settings,
    /// False while a client or `blank_after` has the screen off. A dark layer leaves it alone.
    pub is_powered: bool,
    pub idle: Idle,
    pub health: Health,
    pub controls: Option<Controls>,
    /// Clicks of the knob that turn pages, unless a program turns out to be using it.
    pub knob_steps: i32,
    /// Its config has keys from `Tune`, which the next reload drops.
    pub is_tuned: bool,
    pub emulator: Option<(Arc<EmulatedBoard>, Probe)>,
    /// When [`sync`](Self::sync) is next due.
    pub deadline: Option<Instant>,
    /// `None` if nothing about the display can have changed since the bus last took them.
    pub changes: Option<Changes>,
    pub worker: Worker,
    pub(super) module_id: ModuleId,
    /// The scene's picture, before it is shifted.
    pub(super) frame: Arc<Frame>,
    /// The picture from before the notifications that show.
    pub(super) covered: Option<Arc<Frame>>,
    /// What the worker was last given.
    pub(super) wanted: ScreenState,
    pub(super) shown: Ticket,
    /// The request that starts the controller anew, until the worker has tried it.
    pub(super) starting: Option<Ticket>,
}

/// The emulated screen right after a frame, and what that frame was.
pub struct Readback {
    pub(super) state: ScreenState,
    pub(super) screen: Box<Screenshot>,
}

/// What has happened to a display and cannot be read from its state.
#[derive(Default)]
pub struct Changes {
    /// The screen looks different.
    pub is_updated: bool,
    /// The presses and turns that clients are to hear of.
    pub input: Vec<InputEvent>,
    /// The answer to [`Worker::inspect`].
    pub readback: Option<Readback>,
}

impl Display {
    /// The fault that matters most; empty while all is well.
    pub fn last_error(&self) -> &str {
        let of_inputs = self
            .controls
            .as_ref()
            .and_then(|controls| controls.fault.as_deref());
        match self.health.error.as_str() {
            "" => of_inputs.unwrap_or_default(),
            error => error,
        }
    }

    pub fn reset(&mut self) {
        self.health.restarting();
        self.starting = Some(self.worker.restart());
    }

    /// False too while another display's pulse on their reset line has undone it.
    pub fn has_shown(&self, ticket: Ticket) -> bool {
        ticket.max(self.worker.ticket_after_reset()) <= self.shown
    }

    /// Whether it may be about to pulse its reset line.
    pub fn is_starting(&self) -> bool {
        self.starting.is_some() && self.health.is_progressing()
    }

    /// Follows up on any change and on the passing of time: hands the worker its new state, and
    /// sets the next deadline.
    pub fn sync(&mut self, now: Instant) {
        self.announce_holds(now);
        let mut has_moved = self.compose(now);
        let settings = self.settle(now);
        has_moved |= settings.powered && self.idle.shift_if_due(now);
        if has_moved || settings != self.wanted.settings {
            let frame = self.idle.shifted(&self.frame);
            self.wanted = ScreenState { frame, settings };
            self.worker.show(self.wanted.clone());
        }
        let progress = self.worker.progress();
        if !self.has_shown(self.worker.ticket()) && !self.health.is_down() {
            self.health.expect_report(progress, now);
        }
        self.health.check_for_hang(&self.config.name, progress, now);
        self.changes.get_or_insert_default();

        // On a blanked screen, pages turn and text scrolls only if that would wake it.
        let is_watched =
            self.is_powered || (self.settings.powered && self.idle.wakes_on(Activity::Change));
        let deadlines = [
            self.scene.deadline(is_watched),
            self.idle.deadline(now).filter(|_| settings.powered),
            self.idle.blanks_at().filter(|_| self.is_powered),
            self.health.deadline(),
            self.controls.as_ref().and_then(Controls::next_hold),
        ];
        self.deadline = deadlines.into_iter().flatten().min();
    }

    pub fn on_worker_event(&mut self, event: worker::Event, screen: Option<Box<Screenshot>>) {
        let name = &self.config.name;
        match event {
            worker::Event::Shown {
                ticket,
                changed,
                output_fault,
                inspected,
            } => {
                self.shown = ticket;
                self.starting.take_if(|start| *start <= ticket);
                self.health
                    .works(name, output_fault.map(|fault| fault.to_string()));
                let changes = self.changes.get_or_insert_default();
                changes.is_updated |= changed;
                let readback = |(state, screen)| Readback { state, screen };
                changes.readback = inspected.zip(screen).map(readback);
                return;
            }
            worker::Event::Refreshing => {}
            worker::Event::Failed(ticket, fault) => {
                self.starting.take_if(|start| *start <= ticket);
                self.health.failed(name, fault.to_string());
            }
        }
        self.health
            .expect_report(self.worker.progress(), Instant::now());
    }

    /// Does what `on_stop` says, and ends the worker.
    pub fn stop(mut self) {
        let mut last = self.wanted;
        match &self.config.on_stop {
            OnStop::Off => last.settings.powered = false,
            OnStop::Keep => {}
            OnStop::Message(text) => match self.scene.parting_frame(text, Instant::now()) {
                Ok(frame) => {
                    // Neither dimmed nor blanked, since nothing can wake it afterwards.
                    (last.frame, last.settings) = (Arc::new(frame), self.settings);
                    last.settings.powered = true;
                }
                Err(error) => warn!("{}: cannot show on_stop: {error}", self.config.name),
            },
        }
        self.worker.stop(last);
    }

    /// The settings for the screen: the display's own, as its layers and idleness change them.
    pub(super) fn settle(&mut self, now: Instant) -> Settings {
        let (own, scene) = (self.settings, &self.scene);
        let contrast = scene.layers.held(|layer| layer.contrast);
        let held = Settings {
            contrast: contrast.unwrap_or(own.contrast),
            backlight: scene.held_backlight().unwrap_or(own.backlight),
            ..own
        };
        let mut settings = self.idle.apply(held, now);
        self.is_powered = settings.powered;
        settings.powered &= !scene.is_dark();
        settings
    }

    /// Brings the scene's picture up to `now`, and returns whether it has changed.
    fn compose(&mut self, now: Instant) -> bool {
        let frame = self.scene.next_frame(now);
        self.scene
            .hold_moves(now + now.elapsed() * SCROLL_REST_FACTOR);
        let frame = frame.filter(|frame| *frame != *self.frame);
        let before = frame.map(|frame| std::mem::replace(&mut self.frame, Arc::new(frame)));
        // A notification's coming and going is no change. What was drawn under it is, once it shows.
        let is_changed = if self.scene.is_notifying() {
            self.idle.note(Activity::Notify, now);
            self.covered
                .get_or_insert_with(|| before.as_ref().unwrap_or(&self.frame).clone());
            false
        } else if let Some(covered) = self.covered.take() {
            self.idle.note(Activity::Notify, now);
            !self.looks_like(&covered)
        } else {
            before.is_some()
        };
        if is_changed {
            self.idle.note(Activity::Change, now);
        }
        before.is_some()
    }

    /// The same characters may have moved to other glyph slots.
    fn looks_like(&self, other: &Frame) -> bool {
        let pixels = |cells| cell_pixels(cells, self.config.module.variant.rom);
        match (self.frame.as_ref(), other) {
            (Frame::Cells(own), Frame::Cells(other)) => pixels(own) == pixels(other),
            (own, other) => own == other,
        }
    }
}
