//! Everything between a frame and the wire.
//!
//! ```text
//! config -> catalogue -> controllers -> panel -> driver -> transport -> board
//! ```
//!
//! The controllers are private, so that the emulators cannot share anything with their drivers.

pub mod board;
pub mod catalogue;
pub mod config;
mod controllers;
pub mod driver;
pub mod panel;
pub mod report;
pub mod transport;
