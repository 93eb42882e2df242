//! SPI, I2C and the parallel bus, on top of a [`Board`]: Linux or the emulators.

mod board;
mod clock;
mod wiring;

pub use board::{Board, Dimmer, I2cTarget, Lines, Port, PwmChannel, SpiMode};
#[cfg(test)]
pub use clock::VirtualClock;
pub use clock::{Clock, SystemClock};
pub use wiring::{Link, Wiring};
