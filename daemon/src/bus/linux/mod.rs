//! The kernel's GPIO, SPI, I2C, PWM and backlight interfaces.

mod gpio;
mod i2c;
mod spi;
mod sysfs;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use gpio::{HEADER_LABELS, line_holders};
pub use i2c::i2c_hertz;
pub use sysfs::pwm_chip;

use super::{Board, Clock, Dimmer, I2cTarget, Lines, Port, PwmChannel, SpiMode, SystemClock};

pub struct Linux {
    /// Where sysfs is mounted.
    pub sys: PathBuf,
}

impl Default for Linux {
    fn default() -> Self {
        Self { sys: "/sys".into() }
    }
}

impl Board for Linux {
    fn clock(&self) -> Arc<dyn Clock> {
        Arc::new(SystemClock)
    }

    fn lines(&self, chip: Option<&str>, lines: &[(u32, bool)]) -> io::Result<Box<dyn Lines>> {
        Ok(Box::new(gpio::claim(chip, lines)?))
    }

    fn spi(&self, device: &Path, mode: SpiMode) -> io::Result<Box<dyn Port>> {
        Ok(Box::new(spi::open(&self.sys, device, mode)?))
    }

    fn i2c(&self, device: &Path, target: I2cTarget) -> io::Result<Box<dyn Port>> {
        Ok(Box::new(i2c::open(device, target)?))
    }

    fn pwm(&self, channel: &PwmChannel) -> io::Result<Box<dyn Dimmer>> {
        Ok(Box::new(sysfs::Pwm::open(&self.sys, channel)?))
    }

    fn backlight(&self, name: &str) -> io::Result<Box<dyn Dimmer>> {
        Ok(Box::new(sysfs::Backlight::open(&self.sys, name)?))
    }
}
