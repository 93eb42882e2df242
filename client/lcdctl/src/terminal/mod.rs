//! The terminal: a display's picture in it, and keys from it.

pub mod keys;
mod pixels;
mod view;

pub use view::{Terminal, View};
