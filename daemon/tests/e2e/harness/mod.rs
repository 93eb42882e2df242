//! Starts a private bus and a daemon, and talks to them as any client would.

mod broker;
mod bus;
mod daemon;
mod files;
mod packages;
mod peer;

pub use broker::{Broker, Listener};
pub use bus::{Bus, hearing_signals};
pub use daemon::{Daemon, Launch, log_lines};
pub use files::{built, kilobytes, project};
pub use packages::Packages;
pub use peer::{Object, Options, Peer, Picture, Refusal, TIMEOUT, options};

/// The displays of `lcdd --simulate`.
pub const MODULES: [&str; 5] = ["bo128128c", "bo2002b", "bg320240f", "bl12864d", "bo9864b"];
pub const GRAPHIC_MODULES: [&str; 4] = ["bo128128c", "bg320240f", "bl12864d", "bo9864b"];

/// A `[[display]]` that is named after its module.
pub fn display_config(module: &str, keys: &str) -> String {
    format!("[[display]]\nname = \"{module}\"\nmodule = \"{module}\"\n{keys}\n")
}
