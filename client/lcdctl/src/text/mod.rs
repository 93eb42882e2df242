//! Text from the command line and from standard input, in whatever encoding it comes.

mod backslash;
mod console;

use std::ffi::OsStr;
use std::io::{self, Read};

use anyhow::{Context, Result};
use lcdd_client::limits::TEXT_BYTES;
use lcdd_text::Decoder;

pub use backslash::unescape;
pub use console::Console;

use crate::output;

/// The text of an argument, or of standard input for `-`, cut to what the daemon takes.
pub fn read(argument: &OsStr) -> Result<String> {
    let mut text = String::new();
    if argument == "-" {
        // No encoding takes more than four bytes for one of UTF-8, and the input may be endless.
        let input = io::stdin().take(4 * (TEXT_BYTES as u64 + 2));
        decode(input, |piece| text += piece)?;
    } else {
        let typed = argument.as_encoded_bytes().iter();
        let typed: Vec<u8> = typed.copied().filter(|&byte| byte != 0).collect();
        decode(&typed[..], |piece| text += piece)?;
    }
    if shorten(&mut text) {
        output::warn(format!("using only the first {TEXT_BYTES} bytes of text"));
    }
    Ok(text)
}

/// Cuts `text` to what the daemon takes, and tells whether it was longer.
pub fn shorten(text: &mut String) -> bool {
    let length = text.len();
    let end = (0..=TEXT_BYTES).rfind(|&end| text.is_char_boundary(end));
    text.truncate(end.unwrap_or(0));
    text.len() < length
}

/// Hands on each piece of `input` as soon as it arrives.
pub fn decode(mut input: impl Read, mut take: impl FnMut(&str)) -> Result<()> {
    let mut decoder = Decoder::default();
    let mut buffer = [0; 16 << 10];
    loop {
        let length = match input.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            result => result.context("cannot read standard input")?,
        };
        take(&decoder.decode(&buffer[..length], length == 0));
        if length == 0 {
            return Ok(());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_text_is_cut_between_characters() {
        let mut text = "€".repeat(TEXT_BYTES);
        assert!(shorten(&mut text));
        assert_eq!(text, "€".repeat(TEXT_BYTES / 3));
        assert!(!shorten(&mut text));
    }
}
