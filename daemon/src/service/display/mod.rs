//! One display: its scene, its settings, and the worker that carries them to the glass.

mod health;
mod reading;
mod waiting;
mod workshop;

use std::sync::Arc;
use std::time::Instant;

use lcdd_protocol::{Error, ErrorKind, State};
use tracing::warn;

use health::Health;
pub use waiting::Question;
use waiting::{FLUSH_PATIENCE, Waiting};
pub use workshop::Workshop;

use super::dbus::announce::{self, Announced};
use super::dbus::{Call, Outbox};
use super::displays::PanelId;
use crate::config::{DisplayConfig, OnStop};
use crate::emulator::{Bench, Probe};
use crate::font::Fonts;
use crate::panel::{self, Panel, Released, Settings, Sight, Target, Ticket};
use crate::scene::Scene;

/// In times that it takes to make a frame.
const LEAST_MOVE_PERIOD: u32 = 5;

pub struct Display {
    pub config: DisplayConfig,
    pub path: String,
    pub panel_id: PanelId,
    pub scene: Scene,
    /// As clients have set them. `powered` stays true while `blank_after` has the glass off.
    pub settings: Settings,
    pub health: Health,
    pub emulator: Option<(Arc<Bench>, Probe)>,
    pub announced: Announced,
    /// When [`settle`](Self::settle) is next due.
    pub deadline: Option<Instant>,
    panel: Panel,
    /// What the worker was last given.
    target: Target,
    shown: Ticket,
    last_change: Instant,
    waiting: Waiting,
}

/// What a display hands on to its successor at a reload.
pub struct Remains {
    pub name: String,
    scene: Scene,
    powered: bool,
}

impl Display {
    /// The settings as the glass has them, or is about to.
    pub fn actual(&self) -> Settings {
        self.target.settings
    }

    /// Counts as a change for `blank_after`.
    pub fn wake(&mut self, now: Instant) {
        self.last_change = now;
    }

    pub fn reset(&mut self) {
        self.health.restarting();
        self.panel.restart();
    }

    /// Follows up on any change and on the passing of time: hands the worker the new target,
    /// announces what differs, and answers calls that have waited too long.
    pub fn settle(&mut self, fonts: &Fonts, now: Instant, outbox: &mut Outbox) {
        let frame = self
            .scene
            .next_frame(fonts, now)
            .filter(|frame| *frame != *self.target.frame);
        // However much scrolls, moving it leaves most of the time to calls.
        self.scene
            .hold_moves(now + now.elapsed() * LEAST_MOVE_PERIOD);
        let has_new_frame = frame.is_some();
        if has_new_frame {
            self.wake(now);
        }
        let blank_at = self.config.blank_after.map(|idle| self.last_change + idle);
        let powered = self.settings.powered && blank_at.is_none_or(|time| time > now);
        let settings = Settings {
            powered,
            ..self.settings
        };
        if has_new_frame || settings != self.target.settings {
            let frame = frame.map_or_else(|| self.target.frame.clone(), Arc::new);
            self.target = Target { frame, settings };
            self.panel.show(self.target.clone());
        }

        if self.waiting.has_overdue_flush(now) {
            let hang = format!(
                "a transfer has not returned for {FLUSH_PATIENCE:?}; check for a bus line that is held low"
            );
            self.health.failed(&self.config.name, hang);
        }
        announce::changes(self, outbox);
        self.answer_waiting(None, now, outbox);

        // A page turn or a move is a change, so it also wakes a display that has blanked.
        let deadlines = [
            self.scene.deadline(self.settings.powered),
            blank_at.filter(|_| powered),
            self.waiting.deadline(),
        ];
        self.deadline = deadlines.into_iter().flatten().min();
    }

    /// Takes a call that is answered once the glass has caught up.
    pub fn ask(&mut self, call: &Call, question: Question, now: Instant) -> Result<(), Error> {
        call.arguments::<()>()?;
        let needs_worker = question == Question::Flush || self.emulator.is_some();
        self.waiting.check_room(question)?;
        if question != Question::Flush && needs_worker {
            self.panel.inspect();
        }
        let ticket = if needs_worker { self.panel.ticket() } else { 0 };
        self.waiting.push(call.clone(), question, ticket, now);
        Ok(())
    }

    pub fn on_panel_event(&mut self, event: panel::Event, outbox: &mut Outbox) {
        match event {
            panel::Event::Shown {
                ticket,
                changed,
                trouble,
                sight,
            } => {
                self.shown = ticket;
                self.health
                    .works(&self.config.name, trouble.map(|fault| fault.to_string()));
                if changed {
                    announce::updated(self, outbox);
                }
                self.answer_waiting(sight.as_deref(), Instant::now(), outbox);
            }
            panel::Event::Failed(fault) => self.health.failed(&self.config.name, fault.to_string()),
            panel::Event::Stopped | panel::Event::Died => {}
        }
    }

    /// `on_stop` applies only to a display that goes for good; otherwise it is turned off, so
    /// that no module is left running on pins that the new config no longer names.
    pub fn stop(
        mut self,
        is_for_good: bool,
        fonts: &Fonts,
        outbox: &mut Outbox,
    ) -> (Remains, Released) {
        let gone = ErrorKind::Offline.because("the display is being stopped or reconfigured");
        for (call, _) in self.waiting.take_where(|_| true) {
            outbox.fail(&call, &gone);
        }
        let mut last = self.target;
        match &self.config.on_stop {
            OnStop::Keep if is_for_good => {}
            OnStop::Message(text) if is_for_good => {
                match self.scene.parting_frame(text, fonts, Instant::now()) {
                    Ok(frame) => (last.frame, last.settings.powered) = (Arc::new(frame), true),
                    Err(error) => warn!("{}: cannot show on_stop: {error}", self.config.name),
                }
            }
            _ => last.settings.powered = false,
        }
        let remains = Remains {
            name: self.config.name,
            scene: self.scene,
            powered: self.settings.powered,
        };
        (remains, self.panel.stop(last))
    }

    fn answer_waiting(&mut self, sight: Option<&Sight>, now: Instant, outbox: &mut Outbox) {
        let (shown, is_offline) = (self.shown, self.health.state == State::Offline);
        let is_due = |waiter: &waiting::Waiter| {
            is_offline || waiter.ticket <= shown || waiter.deadline <= now
        };
        for (call, question) in self.waiting.take_where(is_due) {
            let target = sight.map_or(&self.target, |sight| &sight.target);
            let glass = || match sight {
                Some(sight) => Some(sight.glass.clone()),
                None => Some(self.emulator.as_ref()?.1.glass()),
            };
            match question {
                Question::Flush if is_offline => {
                    outbox.fail(&call, &self.health.offline_error(&self.config.name))
                }
                Question::Flush => outbox.push(call.reply(&())),
                Question::Snapshot => {
                    outbox.push(call.reply(&reading::snapshot(&self.config, target, glass())))
                }
                Question::ReadText => outbox.push(call.reply(&reading::text(target, glass()))),
            }
        }
    }
}
