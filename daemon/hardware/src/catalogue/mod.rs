//! The panels that lcdd drives, and how to wire each.

mod bolymin;
mod guide;
mod listing;
mod order_code;
mod panels;

#[cfg(test)]
mod tests;

pub use bolymin::PANELS as BOLYMIN;
pub use guide::{Guide, Wire, guides};
pub use listing::listing;
pub use order_code::OrderCode;
pub use panels::{find, is_known_by, panels, unknown};
