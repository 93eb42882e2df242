//! The displays as D-Bus presents them. `server` routes each call to the file of its interface.

mod announce;
mod bus;
mod call;
mod callers;
mod canvas;
mod connection;
mod display;
mod emulator;
mod interfaces;
mod layer;
mod object;
mod outbox;
mod properties;
mod repeats;
mod server;
mod tune;
mod updates;
mod values;
mod waiting;

pub use bus::BusAddress;
pub use server::Server;
