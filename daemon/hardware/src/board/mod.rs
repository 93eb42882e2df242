//! The board's devices: GPIO lines, SPI, I2C and dimmers, on Linux or on the emulators.

mod clock;
mod devices;
mod fault;
pub mod header;
pub mod linux;
mod progress;
mod reset;
mod shared;

pub use clock::{Clock, SystemClock, VirtualClock};
pub use devices::{Board, BusError, Dimmer, I2cBus, Lines, PwmChannel, SpiMode, SpiPort};
pub use fault::{Device, Fault};
pub use progress::Progress;
pub use shared::{Request, SharedLine, SharedLines};
