//! The displays as D-Bus presents them. Each interface has a file, and `server` routes calls to them.

mod address;
mod announce;
mod call;
mod callers;
mod canvas;
mod connection;
mod display;
mod emulator;
mod input;
mod interfaces;
mod introspection;
mod layer;
mod object;
mod outbox;
mod owner;
mod properties;
mod repeats;
mod server;
mod tune;
mod updates;
mod values;
mod waiting;

pub use address::BusAddress;
pub use server::Server;
