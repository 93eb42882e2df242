//! What the dashboard shows: the system's values and the user's own.
//!
//! A page looks at them through an `update`, which has the `store` read those that are due.

pub mod command;
mod disk;
pub mod format;
mod histories;
pub mod history;
mod history_file;
pub mod kernel;
mod network;
pub mod number;
mod one_wire;
pub mod own;
pub mod sensor;
pub mod source;
pub mod store;
mod system;
pub mod update;
