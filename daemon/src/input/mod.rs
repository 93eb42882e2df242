//! Buttons and a knob. Real and emulated contacts go through the same decoder:
//!
//! ```text
//! linux -> watcher -> decoder (debounce, quadrature) <- emulated
//! keypad -> watcher
//! ```

mod debounce;
mod decoder;
mod emulated;
mod keypad;
mod linux;
mod quadrature;
mod watcher;

#[cfg(test)]
mod tests;

pub use decoder::InputEvent;
pub use emulated::EmulatedInputs;
pub use lcdd_config::{Button, InputWiring};
pub use linux::watch;
pub use watcher::{Event, Watcher};
