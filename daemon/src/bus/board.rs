//! The line between lcdd and the kernel. Errors carry the kernel's errno.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::Clock;

/// Opens devices. Dropping what it returns closes them.
pub trait Board: Send + Sync {
    fn clock(&self) -> Arc<dyn Clock>;

    /// Claims lines as outputs, each `(offset, first level)`. `chip` is a path or a label; `None`
    /// is the chip of a Raspberry Pi's header.
    fn lines(&self, chip: Option<&str>, lines: &[(u32, bool)]) -> io::Result<Box<dyn Lines>>;

    fn spi(&self, device: &Path, mode: SpiMode) -> io::Result<Box<dyn Port>>;

    fn i2c(&self, device: &Path, target: I2cTarget) -> io::Result<Box<dyn Port>>;

    fn pwm(&self, channel: &PwmChannel) -> io::Result<Box<dyn Dimmer>>;

    /// Opens one of the kernel's backlight devices by name.
    fn backlight(&self, name: &str) -> io::Result<Box<dyn Dimmer>>;
}

/// GPIO outputs that were claimed together.
pub trait Lines: Send {
    /// Sets them all in one call: bit n is the level of the nth line claimed. The lines do not
    /// change at the same instant.
    fn set(&mut self, levels: u32) -> io::Result<()>;
}

/// An SPI device or an I2C target.
pub trait Port: Send {
    /// Sends one transfer, and returns when it has left the wire.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// The most bytes that one transfer may hold.
    fn capacity(&self) -> usize;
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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct I2cTarget {
    /// In 7 bits.
    pub address: u8,
    pub ignore_nack: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PwmChannel {
    /// `pwmchipN` or the name of its device; `None` is the chip of a Raspberry Pi's header.
    pub chip: Option<String>,
    pub channel: u32,
    pub period: Duration,
}
