//! From a picture file to grey frames that fit a screen.

mod frame;
mod input;
mod jpeg;
mod limits;
pub mod picture;
mod placement;
mod raster;
mod source;
pub mod surface;
mod svg;
pub mod svg_process;
mod xbm;

pub use frame::Frame;
pub use placement::{Alignment, Placement, Scaling, is_pixel_art};
pub use source::Source;
