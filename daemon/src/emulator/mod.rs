//! Emulated modules, standing where the kernel stands: they see only pin levels, transfers and
//! time, and share no constant or helper with a driver.
//!
//! ```text
//! bench -> gpio | serial -> module -> chip (one file a controller)
//! ```

mod bench;
mod chip;
mod glass;
mod gpio;
mod judge;
mod module;
mod pins;
mod probe;
mod serial;
mod strobe;
mod time;

pub mod ks0108;
pub mod sed1335;
pub mod st7036;
pub mod st7528;
pub mod st7548;

#[cfg(test)]
mod tests;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use bench::Bench;
pub use chip::Model;
pub use glass::{Glass, GlassCell};
pub use judge::{Report, Rule};
pub use probe::{Fault, Probe};

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
