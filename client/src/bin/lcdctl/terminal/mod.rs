//! The terminal: a display's picture in it, and keys from it.

mod dots;
pub mod keys;
mod view;

pub use view::{Screen, View};
