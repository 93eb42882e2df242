//! Printing that survives a closed pipe, and escapes the control characters in outside text.

use std::io::{self, Write};

use anyhow::{Context, Result};
pub use lcdd_dashboard::warn;
use lcdd_protocol::hint::printable;
use rustix::termios::tcgetwinsize;

/// Whoever read the output has had enough, as `head` does. That is no failure.
#[derive(Debug, thiserror::Error)]
#[error("the output was closed")]
pub struct ReaderGone;

/// Writes to standard output as it is.
pub fn write(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(ReaderGone.into()),
        result => result.context("cannot write the output"),
    }
}

pub fn line(text: impl AsRef<str>) -> Result<()> {
    write(printable(text.as_ref()) + "\n")
}

/// Writes sentences. On a terminal, their lines break between words.
pub fn paragraph(text: impl AsRef<str>) -> Result<()> {
    let columns = tcgetwinsize(io::stdout()).map_or(0, |size| usize::from(size.ws_col));
    let mut words = text.as_ref().split(' ');
    let mut row = words.next().unwrap_or_default().to_owned();
    for word in words {
        if columns > 0 && row.chars().count() + 1 + word.chars().count() >= columns {
            line(std::mem::replace(&mut row, word.to_owned()))?;
        } else {
            row = format!("{row} {word}");
        }
    }
    line(row)
}

/// Writes one line of JSON.
pub fn json(value: &impl serde::Serialize) -> Result<()> {
    let mut line = String::new();
    for c in serde_json::to_value(value)?.to_string().chars() {
        // JSON leaves some characters bare that a terminal would act on.
        match printable(c.encode_utf8(&mut [0; 4])).starts_with(c) {
            true => line.push(c),
            false => line += &format!("\\u{:04x}", u32::from(c)),
        }
    }
    write(line + "\n")
}

/// Writes rows in aligned columns.
pub fn table<const N: usize>(rows: impl IntoIterator<Item = [String; N]>) -> Result<()> {
    let escape = |row: [String; N]| row.map(|cell| printable(&cell));
    let rows: Vec<_> = rows.into_iter().map(escape).collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.max().unwrap_or(0)
    });
    for row in &rows {
        let mut text = String::new();
        for (cell, width) in row.iter().zip(widths) {
            text += cell;
            text += &" ".repeat(width + 2 - cell.chars().count());
        }
        line(text.trim_end())?;
    }
    Ok(())
}

pub fn on_off(on: bool) -> String {
    if on { "on" } else { "off" }.to_owned()
}

/// A level, where the display may lack its control.
pub fn level(level: Option<i32>) -> String {
    level.map_or_else(|| "none".to_owned(), |level| level.to_string())
}
