//! Emulated modules, standing where the kernel stands: they see only pin levels, transfers and
//! time, and share no constant or helper with a driver.
//!
//! ```text
//! board -> gpio | spi | i2c -> panel -> (expander) -> chips
//! ```

mod board;
mod character;
mod chip;
mod chips;
mod expander;
mod glass;
mod gpio;
mod i2c;
mod oled;
mod panel;
mod pins;
mod probe;
mod rules;
mod screenshot;
mod spi;
mod strobe;
mod time;
mod wire;

#[cfg(test)]
mod tests;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use board::EmulatedBoard;
pub use probe::{Injection, Probe};
pub use rules::{Report, Rule};
pub use screenshot::{ScreenCell, Screenshot};

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
