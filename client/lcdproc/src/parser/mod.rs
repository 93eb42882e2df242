//! From the bytes that a client sends to lines, words and what a widget holds.
//! It knows nothing of clients or screens.

mod content;
#[cfg(test)]
mod tests;
mod text;
mod words;

use std::mem;

pub use self::content::{kind, parse_content};
pub use self::words::{Refusal, Word, name, number, option, quote, split};
use crate::limits::LINE_BYTES;

#[derive(Debug, PartialEq, Eq)]
pub enum Line {
    Whole(Vec<u8>),
    /// It comes as soon as the limit is passed, and the rest of that line is skipped.
    TooLong,
}

/// Cuts a stream of bytes into lines.
#[derive(Debug, Default)]
pub struct LineSplitter {
    start: Vec<u8>,
    is_skipping: bool,
}

impl LineSplitter {
    /// The lines that `bytes` complete, without the empty ones.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Line> {
        let mut lines = Vec::new();
        for &byte in bytes {
            match byte {
                b'\n' | b'\r' | b'\0' if self.start.is_empty() => self.is_skipping = false,
                b'\n' | b'\r' | b'\0' => lines.push(Line::Whole(mem::take(&mut self.start))),
                _ if self.is_skipping => {}
                _ if self.start.len() == LINE_BYTES => {
                    (self.start, self.is_skipping) = (Vec::new(), true);
                    lines.push(Line::TooLong);
                }
                _ => self.start.push(byte),
            }
        }
        lines
    }
}
