//! The items of a menu, which of them is selected, and which are in view.

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal, Read};
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use lcdd_client::limits;
use lcdd_protocol::hint::quote;

/// A list of 100,000 songs has about half of this.
const MAX_INPUT_BYTES: u64 = 16 << 20;
/// A tab may become four characters, and the line must still be short enough to scroll.
const MAX_SHOWN_CHARACTERS: usize = limits::SCROLL_CHARACTERS / 4;

pub struct List {
    /// At least one, each in the bytes that were given.
    pub items: Vec<Vec<u8>>,
    pub selected: usize,
    first_in_view: Option<usize>,
}

impl List {
    /// The arguments, or without any, the lines of standard input. Blank ones are left out.
    pub fn read(arguments: &[OsString]) -> Result<Self> {
        let mut items = match arguments {
            [] => read_lines()?,
            _ => arguments.iter().map(|item| bytes(item)).collect(),
        };
        items.retain(|item| !item.trim_ascii().is_empty());
        Self::new(items).context("the menu has no items")
    }

    pub fn new(items: Vec<Vec<u8>>) -> Option<Self> {
        (!items.is_empty()).then_some(Self {
            items,
            selected: 0,
            first_in_view: None,
        })
    }

    /// Selects the first item that equals `wanted`.
    pub fn select(&mut self, wanted: &[u8]) -> Result<()> {
        let index = self.items.iter().position(|item| item == wanted);
        self.selected = index.with_context(|| {
            let wanted = quote(&String::from_utf8_lossy(wanted));
            format!("--selected {wanted} is none of the items")
        })?;
        Ok(())
    }

    /// The characters in the longest item.
    pub fn widest(&self) -> i32 {
        let lengths = self.items.iter().map(|item| one_line(item).chars().count());
        lengths.max().unwrap_or(0) as i32
    }

    /// Moves the selection down, or up if negative. It goes round at the ends.
    pub fn step(&mut self, steps: i32) {
        let position = self.selected as i64 + i64::from(steps);
        self.selected = position.rem_euclid(self.items.len() as i64) as usize;
    }

    /// Scrolls as little as it takes to have the selected item among so many rows. The first time,
    /// it is in their middle.
    pub fn scroll(&mut self, rows: usize) -> Range<usize> {
        let rows = rows.clamp(1, self.items.len());
        let latest = self.selected.min(self.items.len() - rows);
        let earliest = (self.selected + 1).saturating_sub(rows);
        let centred = self.selected.saturating_sub((rows - 1) / 2);
        let first = self
            .first_in_view
            .unwrap_or(centred)
            .clamp(earliest, latest);
        self.first_in_view = Some(first);
        first..first + rows
    }
}

/// An item or a title as the display gets it.
pub fn one_line(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    let start = String::from_iter(text.chars().take(MAX_SHOWN_CHARACTERS));
    start.replace(|c| "\0\n\x0b\x0c\r\u{85}\u{2028}\u{2029}".contains(c), " ")
}

/// An argument, without the NUL that may have escaped its hyphen.
pub fn bytes(argument: &OsStr) -> Vec<u8> {
    let bytes = argument.as_encoded_bytes();
    bytes.strip_prefix(b"\0").unwrap_or(bytes).to_vec()
}

fn read_lines() -> Result<Vec<Vec<u8>>> {
    ensure!(
        !io::stdin().is_terminal(),
        "give the items as arguments, or pipe them in, one on each line"
    );
    let mut bytes = Vec::new();
    let mut input = io::stdin().take(MAX_INPUT_BYTES + 1);
    input
        .read_to_end(&mut bytes)
        .context("cannot read standard input")?;
    ensure!(
        bytes.len() as u64 <= MAX_INPUT_BYTES,
        "the items of a menu may have {} MiB at most",
        MAX_INPUT_BYTES >> 20
    );
    // Without a byte-order mark they may be the names of files, which need not be UTF-8.
    if encoding_rs::Encoding::for_bom(&bytes).is_some() {
        bytes = encoding_rs::UTF_8.decode(&bytes).0.into_owned().into();
    }
    let lines = bytes.split(|&byte| byte == b'\n');
    let lines = lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    Ok(lines.map(<[u8]>::to_vec).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_selection_stays_in_a_full_view_that_moves_only_when_it_must() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in 1..12 {
            let mut list = List::new(vec![Vec::new(); count]).unwrap();
            for _ in 0..100 {
                let rows = random.usize(1..8);
                let before = list.scroll(rows);
                list.step(random.choice([-1, 1, 3, i32::MIN, i32::MAX]).unwrap());
                let view = list.scroll(rows);
                assert!(view.contains(&list.selected) && view.end <= count);
                assert_eq!(view.len(), rows.min(count));
                assert_eq!(view == before, before.contains(&list.selected));
            }
        }
    }
}
