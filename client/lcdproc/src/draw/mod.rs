//! From a screen's widgets to a picture of cells, and from that to lcdd's drawing operations.

mod clock;
mod grid;
mod layout;
mod picture;
#[cfg(test)]
mod tests;
mod widgets;

pub use grid::Grid;
pub use layout::lay_out;
pub use picture::Picture;
