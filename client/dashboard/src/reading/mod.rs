//! What one look at a value gives. Its text is parsed once, here, and never searched again.

pub mod extraction;
pub mod number;
pub mod one_wire;
mod quantity;

pub use quantity::{Kind, Quantity, rounded, tidy};

/// What shows in place of a value that cannot be read.
pub const PLACEHOLDER: &str = "--";

#[derive(Debug, Clone, PartialEq)]
pub struct Reading {
    /// As a page shows it.
    pub text: String,
    /// The text that a `map` has replaced.
    pub original: Option<String>,
    /// Its number, or why it has none.
    pub quantity: Result<Quantity, String>,
}

impl Reading {
    /// A text that may hold a number.
    pub fn parse(text: &str) -> Self {
        Self {
            quantity: number::parse(text, None),
            ..Self::text(text)
        }
    }

    /// A text that is never a number, such as a host name.
    pub fn text(text: &str) -> Self {
        Self {
            text: text.into(),
            original: None,
            quantity: Err(format!("{} is text", lcdd_protocol::hint::quote(text))),
        }
    }
}

impl From<Quantity> for Reading {
    fn from(quantity: Quantity) -> Self {
        Self {
            text: quantity.to_string(),
            original: None,
            quantity: Ok(quantity),
        }
    }
}
