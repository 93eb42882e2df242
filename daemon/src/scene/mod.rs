//! What each display shows.

pub mod canvas;
mod cells;
mod text;
