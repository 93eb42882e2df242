//! A worker's time with one [`Hardware`]: its driver, its outputs, and what it last showed.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use lcdd_hardware::board::{Fault, SharedLine};
use lcdd_hardware::driver::{DisplayState, Driver};
use lcdd_picture::Frame;
use tracing::debug;

use super::mailbox::Order;
use super::messages::{Event, Hardware, ModuleId, ScreenState, Settings};
use super::output::LevelOutput;

/// A module that is found while it should be off may have only just got power. None of the
/// controllers needs longer before its first command.
const POWER_ON_TIME: Duration = Duration::from_millis(50);

pub struct Session {
    /// The driver and what it last showed. A fault drops both, and with them every belief about
    /// the controller.
    running: Option<(Box<dyn Driver>, ScreenState)>,
    /// What the last order asked for.
    wanted: Option<ScreenState>,
    /// The module has had its reset pulse under the session before, and has not failed since.
    is_reset: bool,
    pub refresh_at: Option<Instant>,
    contrast: Option<LevelOutput>,
    backlight: Option<LevelOutput>,
    reset_line: Arc<SharedLine>,
    /// Last, so that its lease ends after all devices are closed.
    hardware: Hardware,
}

impl Session {
    /// `on_reset` is called when another display pulses a reset line that they share.
    pub fn begin(hardware: Hardware, is_reset: bool, on_reset: impl Fn() + Send + 'static) -> Self {
        hardware.lease.wait();
        let config = &hardware.config;
        let (lines, wiring) = (hardware.board.shared_lines(), &config.wiring);
        let shared = |offset| lines.get(wiring.gpiochip.as_deref(), offset);
        let reset_line = wiring.pin("reset").map(shared).unwrap_or_default();
        reset_line.turns.join(on_reset);
        let level =
            |output: &Option<_>, zero_is_off| Some(LevelOutput::new(output.clone()?, zero_is_off));
        Self {
            running: None,
            wanted: None,
            is_reset,
            refresh_at: None,
            contrast: level(&config.contrast_output, false),
            backlight: level(&config.backlight_output, true),
            reset_line,
            hardware,
        }
    }

    /// Powers down, so that no module is left running on pins that the new hardware does not
    /// name. Returns the module, if it still works.
    pub fn end(mut self) -> Option<ModuleId> {
        let mut last = self.wanted.take()?;
        last.settings.powered = false;
        self.show(&last, false).0.ok().map(|_| self.hardware.module)
    }

    pub fn has_failed(&self) -> bool {
        self.running.is_none()
    }

    pub fn report(&mut self, event: Event) {
        (self.hardware.report)(event);
    }

    pub fn carry_out(&mut self, order: &Order) -> Event {
        if order.restart {
            self.running = None;
        }
        let is_refresh = self.refresh_at.is_some_and(|time| time <= Instant::now());
        if is_refresh {
            self.report(Event::Refreshing);
        }
        let is_start = self.running.is_none();
        self.wanted = Some(order.wanted.clone());
        let (shown, levels) = self.show(&order.wanted, is_refresh);
        if is_refresh || is_start || shown.is_err() {
            let period = self.hardware.config.refresh.filter(|_| shown.is_ok());
            self.refresh_at = period.map(|period| Instant::now() + period);
        }
        match shown {
            Ok(changed) => Event::Shown {
                ticket: order.ticket,
                changed,
                output_fault: levels.err(),
                inspected: order.inspect.then(|| order.wanted.clone()),
            },
            Err(fault) => {
                debug!("failed: {fault}");
                Event::Failed(order.ticket, fault)
            }
        }
    }

    /// Returns how the picture fared, and how the outputs did.
    fn show(
        &mut self,
        wanted: &ScreenState,
        is_refresh: bool,
    ) -> (Result<bool, Fault>, Result<(), Fault>) {
        let line = self.reset_line.clone();
        let drive = |was_reset| catch_panic(|| self.drive(wanted, is_refresh, was_reset));
        let shown = line.turns.send(drive);
        // After the picture, so that the backlight never shows what the RAM held at power-up.
        let levels = catch_panic(|| self.set_levels(wanted.settings, is_refresh));
        (shown, levels)
    }

    /// Returns whether `wanted` differs from what was shown.
    fn drive(
        &mut self,
        wanted: &ScreenState,
        is_refresh: bool,
        was_reset: bool,
    ) -> Result<bool, Fault> {
        let Hardware { board, config, .. } = &self.hardware;
        let (setup, wiring) = (&config.setup, &config.wiring);
        let (mut driver, before) = match self.running.take() {
            Some((driver, before)) => (driver, Some(before).filter(|_| !was_reset)),
            None => {
                let is_reset = std::mem::take(&mut self.is_reset);
                (setup.open(board.as_ref(), wiring, is_reset)?, None)
            }
        };
        let turned = match wanted.frame.as_ref() {
            Frame::Pixels(pixels) if config.quarter_turns != 0 => {
                Some(Frame::Pixels(pixels.turned(config.quarter_turns)))
            }
            _ => None,
        };
        let state = DisplayState {
            frame: turned.as_ref().unwrap_or(&wanted.frame),
            contrast: wanted.settings.contrast,
            inverted: wanted.settings.inverted,
            is_lit: wanted.settings.backlight > 0,
        };

        let powered = wanted.settings.powered;
        let was_powered = before.as_ref().map(|before| before.settings.powered);
        let changed = match (was_powered, powered) {
            (Some(false), false) => false,
            _ => before.as_ref() != Some(wanted),
        };
        match (was_powered, powered) {
            (None | Some(false), true) => {
                debug!("starting the controller, with {:?}", wanted.settings);
                driver.start(state)?;
            }
            (Some(true), true) if is_refresh => {
                debug!("refreshing every register and the whole picture");
                driver.refresh(state)?;
            }
            _ if !changed && !is_refresh => {}
            (_, true) => {
                debug!("sending what has changed, with {:?}", wanted.settings);
                driver.update(state)?;
            }
            (_, false) => {
                debug!("powering down");
                if was_powered.is_none() {
                    board.clock().wait(POWER_ON_TIME);
                }
                driver.power_down()?;
            }
        }
        self.running = Some((driver, wanted.clone()));
        Ok(changed)
    }

    fn set_levels(&mut self, settings: Settings, is_refresh: bool) -> Result<(), Fault> {
        let light = if settings.powered {
            settings.backlight
        } else {
            0
        };
        let mut outcome = Ok(());
        for (output, level) in [
            (&mut self.contrast, settings.contrast),
            (&mut self.backlight, light),
        ] {
            let Some(output) = output else { continue };
            outcome = outcome.and(output.set(self.hardware.board.as_ref(), level, is_refresh));
        }
        outcome
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.reset_line.turns.leave();
    }
}

/// Unwinding drops whatever was in use, just as any other fault does.
fn catch_panic<T>(job: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        let cause = format!("the display's thread panicked: {}", text.unwrap_or("?"));
        Err(Fault::in_lcdd(cause))
    })
}
