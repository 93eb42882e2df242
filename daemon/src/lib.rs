//! The lcdd daemon. This library exists for its binary and has no stable interface.
//!
//! Data flows one way, and each stage knows nothing of those before it:
//!
//! ```text
//! service -> scene -> panel -> driver -> bus -> Linux | emulator
//! ```

mod bus;
mod catalogue;
mod cli;
mod config;
mod diagnose;
mod driver;
mod emulator;
mod encoding;
mod font;
mod keys;
mod panel;
mod picture;
mod saved;
mod scene;
mod service;

pub use cli::main;
