//! The clients, their screens and whose turn it is. It does no I/O, and is given the time.

mod bridge;
mod client;
mod keys;
mod outbox;
mod screen;
#[cfg(test)]
pub mod tests;
mod turns;

pub use bridge::{Bridge, Showing};
pub use outbox::{ClientId, Message};
