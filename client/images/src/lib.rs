//! From a picture file to grey frames that fit a screen.

mod format;
mod frame;
mod input;
mod jpeg;
mod jpeg_markers;
mod layout;
mod limits;
pub mod picture;
mod raster;
mod source;
pub mod surface;
mod svg;
pub mod svg_process;
mod webp;
mod xbm;

pub use frame::{Frame, Tone};
pub use layout::{Alignment, Layout, Scaling, is_pixel_art};
pub use limits::free_memory;
pub use source::{Source, SvgRenderer};
