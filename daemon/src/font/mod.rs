//! The shapes of characters.

mod table;

pub use table::cell_glyph;
