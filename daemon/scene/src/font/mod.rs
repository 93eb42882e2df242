//! The shapes of characters: the built-in fonts, and the font files that the config names.

mod bitmap;
mod enlarge;
mod face;
mod file;
mod fixed;
mod glyph;
mod library;
mod nearest;
mod outline;
mod script;
#[cfg(test)]
pub mod tests;
mod typeface;

pub use face::Font;
pub use file::FontFile;
pub use glyph::{MAX_SIZE, Run};
pub use library::Fonts;
pub use nearest::{STAND_IN, look_alike, nearest_first, spell_out};
pub use script::{is_right_to_left, join_arabic};
pub use typeface::{MIN_SIZE, SizeRequest};
