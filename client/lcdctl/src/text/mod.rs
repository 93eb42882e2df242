//! Text from the command line and from standard input.

mod backslash;
mod console;

use std::ffi::OsStr;
use std::io::{self, Read};

use anyhow::{Context, Result};
use lcdd_client::limits::TEXT_BYTES;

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
        text = argument.to_string_lossy().replace('\0', "");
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

/// Hands on each piece of `input` as soon as it arrives, without NUL, which D-Bus cannot carry.
pub fn decode(mut input: impl Read, mut take: impl FnMut(&str)) -> Result<()> {
    // encoding_rs_io would wait for three bytes, and so hold back a first line such as "5".
    let mut decoder = encoding_rs::UTF_8.new_decoder();
    let mut buffer = [0; 16 << 10];
    loop {
        let length = input
            .read(&mut buffer)
            .context("cannot read standard input")?;
        let mut text = String::with_capacity(decoder.max_utf8_buffer_length(length).unwrap_or(0));
        let _ = decoder.decode_to_string(&buffer[..length], &mut text, length == 0);
        take(&text.replace('\0', ""));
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
