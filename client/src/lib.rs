//! A typed client for lcdd, the daemon that drives small displays.
//!
//! ```no_run
//! use lcdd_client::{Align, Client, TextOptions};
//!
//! # async fn hello() -> lcdd_client::Result<()> {
//! let display = Client::system().await?.first_display().await?;
//! display.show_text("Hello", &TextOptions::new().align(Align::Center)).await?;
//! display.flush().await
//! # }
//! ```
//!
//! The types at the top need a tokio runtime with I/O and time. Those in [`blocking`] need none.
//! A program that runs for long outlives restarts of the daemon with [`Endpoint::keep_open`].
//! The feature `embedded-graphics` adds a `Frame` to draw on with that crate.

#![warn(missing_docs)]

pub mod blocking;
mod bus;
mod calls;
mod canvas;
mod client;
mod display;
mod endpoint;
mod error;
#[cfg(feature = "embedded-graphics")]
mod frame;
mod info;
mod input;
mod layer;
mod object;
mod updates;

pub use canvas::Canvas;
pub use client::{Client, Presence};
pub use display::Display;
pub use endpoint::Endpoint;
pub use error::{Error, Result};
#[cfg(feature = "embedded-graphics")]
pub use frame::Frame;
pub use info::{DisplayInfo, LayerInfo, Tunable};
pub use input::{Input, InputEvent};
pub use layer::Layer;
pub use lcdd_protocol::{
    Align, Area, Bitmap, BitmapOptions, Cursor, Direction, Dither, Format, GraphOptions, Kind,
    LayerOptions, NotifyOptions, Op, Overflow, ShapeOptions, State, TextOptions, VerticalAlign,
    limits,
};
pub use updates::Updates;
