//! The way to an open panel: its transport, its reset line and its clock.

use std::sync::Arc;
use std::time::Duration;

use tracing::{debug, trace};

use super::Transport;
use super::expander::Expander;
use super::i2c::{ControlBytes, I2cDevice};
use super::parallel::{Parallel, WriteCycle};
use super::pin::Pin;
use super::spi::Spi;
use super::wiring::{Backpack, I2cTarget, TransportConfig, Wiring};
use crate::board::{Board, Clock, Fault};

pub struct PanelIo {
    pub transport: Box<dyn Transport>,
    /// Active low. It need not be wired.
    reset: Option<Pin>,
    /// Once this is set, a reset line that is shared with another display is not pulsed again.
    has_been_reset: bool,
    can_answer: bool,
    clock: Arc<dyn Clock>,
}

impl PanelIo {
    /// `cycle` is needed on a parallel bus, also on one behind an expander.
    pub fn open(
        board: &dyn Board,
        wiring: &Wiring,
        cycle: Option<WriteCycle>,
        has_been_reset: bool,
    ) -> Result<Self, Fault> {
        debug!(
            "opening {:?} with the pins {:?}",
            wiring.transport, wiring.pins
        );
        let transport: Box<dyn Transport> = match (&wiring.transport, cycle) {
            (TransportConfig::Spi { device, mode }, _) => {
                Box::new(Spi::open(board, wiring, device, *mode)?)
            }
            (
                TransportConfig::I2c {
                    target,
                    ignore_nack,
                    single_transfer,
                },
                _,
            ) => Box::new(ControlBytes {
                target: I2cDevice::open(board, target, *ignore_nack)?,
                single_transfer: *single_transfer,
            }),
            (TransportConfig::Parallel { data }, Some(cycle)) => {
                Box::new(Parallel::open(board, wiring, data, cycle)?)
            }
            (TransportConfig::Expander { target, backpack }, Some(cycle)) => {
                Box::new(Expander::open(board, target, *backpack, cycle.busy)?)
            }
            (_, None) => return Err(Fault::mismatch("bus")),
        };
        Ok(Self {
            transport,
            reset: Pin::if_wired(board, wiring, "reset", true)?,
            has_been_reset,
            can_answer: wiring.transport.i2c_target().is_some(),
            clock: board.clock(),
        })
    }

    pub fn commands(&mut self, commands: &[u8]) -> Result<(), Fault> {
        self.transport.commands(commands)
    }

    /// For commands whose last one needs `time` to take effect.
    pub fn commands_and_wait(&mut self, commands: &[u8], time: Duration) -> Result<(), Fault> {
        self.commands(commands)?;
        self.wait(time);
        Ok(())
    }

    /// Brings the lines to rest. A strobe that this ends may complete a clear, and is waited for.
    pub fn release(&mut self, clear_time: Duration) -> Result<(), Fault> {
        if self.transport.release()? {
            self.wait(clear_time);
        }
        Ok(())
    }

    pub fn wait(&self, time: Duration) {
        trace!("wait {time:?}");
        self.clock.wait(time);
    }

    /// Fails unless the module answers, where it can. A start counts its waits from that answer,
    /// or a module that arrives in the middle of them would miss its reset.
    pub fn expect_answer(&mut self, pulse: Duration, recovery: Duration) -> Result<(), Fault> {
        if !self.can_answer {
            return Ok(());
        }
        // A module that is absent is asked every two seconds, which must not reset its neighbour.
        self.pulse_reset(false, pulse, recovery)?;
        self.transport.probe()
    }

    /// Resets the controller. Without a reset line this still waits, as the module may have only
    /// just got power.
    ///
    /// A line that another display uses too is pulsed only once for each connection. That display
    /// then starts again without a pulse, so the two cannot reset each other for ever.
    pub fn reset(&mut self, pulse: Duration, recovery: Duration) -> Result<(), Fault> {
        let is_first = !std::mem::replace(&mut self.has_been_reset, true);
        self.pulse_reset(is_first, pulse, recovery)
    }

    /// For a controller that takes no command before its first reset.
    pub fn reset_if_new(&mut self, pulse: Duration, recovery: Duration) -> Result<(), Fault> {
        if self.has_been_reset {
            return Ok(());
        }
        self.reset(pulse, recovery)
    }

    fn pulse_reset(
        &mut self,
        even_if_shared: bool,
        pulse: Duration,
        recovery: Duration,
    ) -> Result<(), Fault> {
        if let Some(pin) = self
            .reset
            .as_ref()
            .filter(|pin| even_if_shared || !pin.line.has_several_users())
        {
            pin.line.turns.pulse(|| {
                let lowered = pin.set(false).map(|()| self.wait(pulse));
                lowered.and_then(|()| pin.set(true)).inspect_err(|_| {
                    // A line that others use stays claimed, and must not hold them in reset.
                    if pin.line.has_several_users() {
                        pin.set(true).ok();
                    }
                })
            })?;
        }
        self.wait(recovery);
        Ok(())
    }
}

/// Checks that the module on an I2C bus is there. It claims no line and changes nothing.
pub fn probe(board: &dyn Board, at: &I2cTarget, backpack: Option<Backpack>) -> Result<(), Fault> {
    match backpack {
        Some(backpack) => Expander::open(board, at, backpack, Duration::ZERO)?.probe(),
        None => ControlBytes {
            target: I2cDevice::open(board, at, false)?,
            single_transfer: false,
        }
        .probe(),
    }
}
