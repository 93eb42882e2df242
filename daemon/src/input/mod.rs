//! Buttons and a knob: `linux` claims their lines, `watcher` waits for edges, and `decoder` makes
//! presses and turns of those.

mod decoder;
mod linux;
mod watcher;

#[cfg(test)]
mod tests;

pub use decoder::InputEvent;
pub use lcdd_config::{Button, InputWiring};
pub use linux::watch;
pub use watcher::{Event, Watcher};
