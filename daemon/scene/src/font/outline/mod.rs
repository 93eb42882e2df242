//! TrueType and OpenType fonts: skrifa reads and hints the outlines, and this turns them into pixels.

mod font;
mod grey;
mod hinter;
mod mono;
mod path;

pub use font::{GlyphKey, OutlineFont};
