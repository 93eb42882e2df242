//! One display: its scene, its settings and its worker. Nothing here knows of D-Bus.

mod actions;
mod controls;
mod factory;
mod health;
mod idle;
mod reading;
mod state;

pub use factory::DisplayFactory;
pub use state::{Display, Readback};
