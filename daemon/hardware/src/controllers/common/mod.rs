//! What the controllers share.

pub mod cells;
pub mod character_bus;
pub mod graphic;
pub mod oled;
pub mod packing;
pub mod pages;
pub mod rows;
pub mod shadow;
pub mod tuning;
pub mod windows;
