//! The shapes of characters: the built-in fonts, and the font files that the config names.

mod bitmap;
mod face;
mod file;
mod fixed;
mod glyph;
mod itemize;
mod library;
mod nearest;
mod outline;
mod sans;
mod script;
mod shaping;
#[cfg(test)]
pub mod tests;
mod typeface;

pub use face::Font;
pub use file::FontFile;
pub use glyph::{MAX_SIZE, Run};
pub use library::Fonts;
pub use nearest::{PLACEHOLDER, look_alike, nearest_first, spell_out};
pub use script::{is_ideographic, is_right_to_left};
pub use shaping::Cluster;
pub use typeface::{MIN_SIZE, SizeRequest};
