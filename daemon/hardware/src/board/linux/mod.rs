//! The kernel's GPIO, SPI, I2C, PWM and backlight interfaces.

mod gpio;
mod i2c;
mod pi;
mod spi;
mod sysfs;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use gpio::{Edge, Inputs, line_holders};
pub use pi::{Pi, boot_config, is_pi};
pub use sysfs::{PwmChip, pwm_chip};

use super::{
    Board, Clock, Dimmer, I2cBus, Lines, PwmChannel, SharedLines, SpiMode, SpiPort, SystemClock,
};

pub const SYSFS: &str = "/sys";

pub struct Linux {
    /// Where sysfs is mounted.
    pub sys: PathBuf,
    shared_lines: SharedLines,
}

impl Linux {
    pub fn with_sysfs(sys: PathBuf) -> Self {
        Self {
            sys,
            shared_lines: SharedLines::default(),
        }
    }
}

impl Default for Linux {
    fn default() -> Self {
        Self::with_sysfs(SYSFS.into())
    }
}

impl Board for Linux {
    fn clock(&self) -> Arc<dyn Clock> {
        Arc::new(SystemClock)
    }

    fn lines(&self, chip: Option<&str>, lines: &[(u32, bool)]) -> io::Result<Box<dyn Lines>> {
        gpio::claim_outputs(chip, lines)
    }

    fn shared_lines(&self) -> &SharedLines {
        &self.shared_lines
    }

    fn spi(&self, device: &Path, mode: SpiMode) -> io::Result<SpiPort> {
        spi::open(&self.sys, device, mode)
    }

    fn i2c(&self, device: &Path, ignore_nack: bool) -> io::Result<Box<I2cBus>> {
        Ok(Box::new(i2c::open(device, ignore_nack)?))
    }

    fn i2c_hertz(&self, device: &Path) -> Option<u32> {
        i2c::i2c_hertz(&self.sys, device)
    }

    fn pwm(&self, channel: &PwmChannel) -> io::Result<Box<dyn Dimmer>> {
        Ok(Box::new(sysfs::Pwm::open(&self.sys, channel)?))
    }

    fn backlight(&self, name: &str) -> io::Result<Box<dyn Dimmer>> {
        Ok(Box::new(sysfs::Backlight::open(&self.sys, name)?))
    }
}

/// linux-embedded-hal only lends the error inside its own.
fn copy_of(error: &io::Error) -> io::Error {
    match error.raw_os_error() {
        Some(errno) => io::Error::from_raw_os_error(errno),
        None => io::Error::new(error.kind(), error.to_string()),
    }
}
