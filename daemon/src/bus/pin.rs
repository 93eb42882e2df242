use std::sync::Arc;
use std::time::Duration;

use super::{Board, Clock, Device, Fault, Lines, Wiring};

/// One GPIO output.
pub struct Pin {
    line: Box<dyn Lines>,
    device: Device,
}

impl Pin {
    pub fn claim(
        board: &dyn Board,
        chip: Option<&str>,
        offset: u32,
        high: bool,
    ) -> Result<Self, Fault> {
        let device = Device::Gpio(vec![offset]);
        let line = board
            .lines(chip, &[(offset, high)])
            .map_err(|error| device.fault(error))?;
        Ok(Self { line, device })
    }

    /// Claims the pin called `name`, unless the user has strapped it instead.
    pub fn if_wired(
        board: &dyn Board,
        wiring: &Wiring,
        name: &str,
        high: bool,
    ) -> Result<Option<Self>, Fault> {
        let claim = |offset| Self::claim(board, wiring.gpiochip.as_deref(), offset, high);
        wiring.pin(name).map(claim).transpose()
    }

    pub fn set(&mut self, high: bool) -> Result<(), Fault> {
        self.line
            .set(high.into())
            .map_err(|error| self.device.fault(error))
    }
}

/// A controller's reset input, active low, which need not be wired.
pub struct ResetPin {
    pin: Option<Pin>,
    clock: Arc<dyn Clock>,
}

impl ResetPin {
    pub fn claim(board: &dyn Board, wiring: &Wiring) -> Result<Self, Fault> {
        let pin = Pin::if_wired(board, wiring, "reset", true)?;
        Ok(Self {
            pin,
            clock: board.clock(),
        })
    }

    /// Pulses the pin. Without one this still waits, as the module may have only just got power.
    pub fn pulse(&mut self, low: Duration, recovery: Duration) -> Result<(), Fault> {
        if let Some(pin) = &mut self.pin {
            pin.set(false)?;
            self.clock.wait(low);
            pin.set(true)?;
        }
        self.clock.wait(recovery);
        Ok(())
    }
}
