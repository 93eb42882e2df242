//! The lcdd daemon. This library exists for its binary and has no stable interface.
//!
//! Data flows one way, and each stage knows nothing of those before it:
//!
//! ```text
//! service -> scene -> worker -> driver -> transport -> board (Linux | emulator)
//! ```

mod cli;
mod diagnose;
mod files;
mod input;
mod service;
mod settings;
mod worker;

use lcdd_config as config;

pub use cli::main;
