//! From a client's string to lines in their places, the same for pixels and for cells.

mod bidi;
mod clean;
mod layout;
mod pen;
#[cfg(test)]
mod tests;

pub use bidi::Directions;
pub use clean::{clean, clean_line};
pub use layout::{ELLIPSIS, Fit, Line, TextBox, extent, overflow};
pub use pen::Pen;
