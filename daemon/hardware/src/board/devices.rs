//! The line between lcdd and the kernel. Errors carry the kernel's errno.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use embedded_hal::{i2c, spi};
use rustix::io::Errno;

use super::clock::Clock;
use super::shared::SharedLines;

/// Opens devices. Dropping what it returns closes them.
pub trait Board: Send + Sync {
    fn clock(&self) -> Arc<dyn Clock>;

    /// Claims lines as outputs, each `(offset, first level)`. `chip` is a path or a label; `None`
    /// is the chip of a Raspberry Pi's header.
    fn lines(&self, chip: Option<&str>, lines: &[(u32, bool)]) -> io::Result<Box<dyn Lines>>;

    fn shared_lines(&self) -> &SharedLines;

    fn spi(&self, device: &Path, mode: SpiMode) -> io::Result<SpiPort>;

    fn i2c(&self, device: &Path, ignore_nack: bool) -> io::Result<Box<I2cBus>>;

    /// The clock of an I2C bus, where the board can tell.
    fn i2c_hertz(&self, device: &Path) -> Option<u32>;

    fn pwm(&self, channel: &PwmChannel) -> io::Result<Box<dyn Dimmer>>;

    /// Opens one of the kernel's backlight devices by name.
    fn backlight(&self, name: &str) -> io::Result<Box<dyn Dimmer>>;
}

/// A transaction on it returns when its bytes have left the wire.
pub struct SpiPort {
    pub device: Box<dyn spi::SpiDevice<Error = BusError> + Send>,
    /// The most bytes that one transaction may hold.
    pub capacity: usize,
}

pub type I2cBus = dyn i2c::I2c<Error = BusError> + Send;

/// Keeps the errno, which embedded-hal's kinds of error would lose.
#[derive(Debug)]
pub struct BusError(pub io::Error);

impl BusError {
    pub fn is_nack(&self) -> bool {
        matches!(
            Errno::from_io_error(&self.0),
            Some(Errno::REMOTEIO | Errno::NXIO)
        )
    }
}

impl<E: Into<io::Error>> From<E> for BusError {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

impl spi::Error for BusError {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}

impl i2c::Error for BusError {
    fn kind(&self) -> i2c::ErrorKind {
        match self.is_nack() {
            true => i2c::ErrorKind::NoAcknowledge(i2c::NoAcknowledgeSource::Unknown),
            false => i2c::ErrorKind::Other,
        }
    }
}

/// A PWM channel or a backlight device.
pub trait Dimmer: Send {
    /// Sets the duty or brightness, from 0 to 1.
    fn set(&mut self, fraction: f64) -> io::Result<()>;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SpiMode {
    pub hertz: u32,
    /// The usual number for clock polarity and phase, 0 to 3.
    pub mode: u8,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PwmChannel {
    /// `pwmchipN` or the name of its device; `None` is the chip of a Raspberry Pi's header.
    pub chip: Option<String>,
    pub channel: u32,
    pub period: Duration,
}

/// GPIO outputs that were claimed together.
pub trait Lines: Send {
    /// Sets them all in one call: bit n is the level of the nth line claimed. The lines do not
    /// change at the same instant.
    fn set(&mut self, levels: u32) -> io::Result<()>;
}
