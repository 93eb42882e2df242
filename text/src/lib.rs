//! Reads text in any encoding.

mod decoder;

pub use decoder::{ByteOrder, Decoder, decode_file, utf16_order};
