//! The character display: what its cells are asked to show, and how the controller can show it.

mod big;
mod big_fonts;
mod budget;
mod cell;
mod draw;
mod preview;
mod saved;
mod slots;
#[cfg(test)]
mod tests;

pub use big::make_way;
pub use cell::Cell;
pub use draw::Cells;
pub use preview::cell_pixels;
pub use slots::Slots;
