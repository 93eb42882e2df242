//! From the bytes that a client sends to lines, words and what a widget holds.
//! It knows nothing of clients or screens.

mod content;
mod lines;
#[cfg(test)]
mod tests;
mod text;
mod words;

pub use content::{kind, parse_content};
pub use lines::{Line, LineSplitter};
pub use words::{Refusal, Word, name, number, option, quote, split};
