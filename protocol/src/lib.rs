//! What the lcdd daemon and its clients agree on: names, value types, options, errors and limits.
//!
//! This crate does no I/O. The option types and [`Op`] serialize straight to their D-Bus form.

#![warn(missing_docs)]

#[macro_use]
mod macros;

mod bitmap;
mod dict;
mod error;
#[doc(hidden)]
pub mod escapes;
#[doc(hidden)]
pub mod hint;
mod keywords;
pub mod limits;
pub mod names;
mod op;
mod options;
#[doc(hidden)]
pub mod value;

pub use bitmap::Bitmap;
pub use error::{Error, ErrorKind};
pub use keywords::{
    Align, Cursor, Direction, Dither, Format, Kind, Overflow, State, VerticalAlign,
};
pub use op::Op;
pub use options::{
    Area, BitmapOptions, GraphOptions, LayerOptions, NotifyOptions, ShapeOptions, TextOptions,
};
