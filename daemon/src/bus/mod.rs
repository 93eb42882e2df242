//! SPI, I2C and the parallel bus, on top of a [`Board`]: Linux or the emulators.

mod board;
mod clock;
mod fault;
mod i2c;
pub mod linux;
mod parallel;
mod pin;
mod spi;
mod wiring;

pub use board::{Board, Dimmer, I2cTarget, Lines, Port, PwmChannel, SpiMode};
#[cfg(test)]
pub use clock::VirtualClock;
pub use clock::{Clock, SystemClock};
pub use fault::{Device, Fault};
pub use i2c::I2cBus;
pub use parallel::{ParallelBus, Strobe, Timing};
pub use pin::{Pin, ResetPin};
pub use spi::SpiBus;
pub use wiring::{Link, Wiring};
