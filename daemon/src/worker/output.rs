//! What sets a level outside the controller: a backlight, or an analog contrast input.

use lcdd_config::Output;
use lcdd_hardware::board::{Board, Device, Dimmer, Fault};
use lcdd_hardware::transport::Pin;

/// An output in use. It opens when first set, and again after a fault.
pub struct LevelOutput {
    output: Output,
    /// Level 0 is off rather than the least duty, as befits a backlight.
    zero_is_off: bool,
    pin: Option<Pin>,
    dimmer: Option<Box<dyn Dimmer>>,
    level: Option<u8>,
}

impl LevelOutput {
    pub fn new(output: Output, zero_is_off: bool) -> Self {
        Self {
            output,
            zero_is_off,
            pin: None,
            dimmer: None,
            level: None,
        }
    }

    /// A refresh writes even an unchanged level.
    pub fn set(&mut self, board: &dyn Board, level: u8, is_refresh: bool) -> Result<(), Fault> {
        if self.level.take() != Some(level) || is_refresh {
            tracing::debug!("setting {:?} to level {level}", self.output);
            self.drive(board, level)?;
        }
        self.level = Some(level);
        Ok(())
    }

    fn drive(&mut self, board: &dyn Board, level: u8) -> Result<(), Fault> {
        let share = f64::from(level) / 100.0;
        let open = self.dimmer.take().map(Ok);
        let (device, dimmer, fraction) = match &self.output {
            Output::Line {
                chip,
                line,
                active_low,
            } => {
                let high = (level > 0) != *active_low;
                self.pin = Some(match self.pin.take() {
                    Some(pin) => pin.set(high).map(|()| pin)?,
                    None => Pin::claim(board, chip.as_deref(), *line, high)?,
                });
                return Ok(());
            }
            Output::Backpack => return Ok(()),
            Output::Pwm {
                channel,
                duty,
                invert,
            } => {
                let fraction = match (self.zero_is_off && level == 0, invert) {
                    (true, _) => f64::from(u8::from(*invert)),
                    (false, false) => duty.start() + (duty.end() - duty.start()) * share,
                    (false, true) => duty.end() - (duty.end() - duty.start()) * share,
                };
                (
                    Device::Pwm(channel.clone()),
                    open.unwrap_or_else(|| board.pwm(channel)),
                    fraction,
                )
            }
            Output::Device(name) => (
                Device::Backlight(name.clone()),
                open.unwrap_or_else(|| board.backlight(name)),
                share,
            ),
        };
        let driven = dimmer.and_then(|mut dimmer| dimmer.set(fraction).map(|()| dimmer));
        self.dimmer = Some(driven.map_err(|error| device.fault(error))?);
        Ok(())
    }
}
