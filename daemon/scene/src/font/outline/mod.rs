//! TrueType and OpenType fonts: skrifa reads and hints the outlines, and this turns them into pixels.

mod font;
mod hinter;
mod path;
mod raster;

pub use font::{GlyphKey, OutlineFont};
