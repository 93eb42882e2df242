//! The items of a menu, which of them is selected, and which are in view.

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal, Read};
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use lcdd_client::limits;

/// A list of 100,000 songs has about half of this.
const MAX_INPUT_BYTES: u64 = 16 << 20;
/// A tab may become four characters, and the line must still be short enough to scroll.
const MAX_SHOWN_CHARACTERS: usize = limits::SCROLL_CHARACTERS / 4;

pub struct List {
    /// At least one.
    pub items: Vec<String>,
    pub selected: usize,
    first_in_view: usize,
}

impl List {
    /// The arguments, or without any, the lines of standard input. Blank ones are left out.
    pub fn read(arguments: &[OsString]) -> Result<Self> {
        let mut items: Vec<String> = match arguments {
            [] => {
                ensure!(
                    !io::stdin().is_terminal(),
                    "give the items as arguments, or pipe them in, one on each line"
                );
                read_input()?.lines().map(str::to_owned).collect()
            }
            _ => arguments.iter().map(|item| decode(item)).collect(),
        };
        items.retain(|item| !item.trim().is_empty());
        Self::new(items).context("the menu has no items")
    }

    pub fn new(items: Vec<String>) -> Option<Self> {
        (!items.is_empty()).then_some(Self {
            items,
            selected: 0,
            first_in_view: 0,
        })
    }

    /// The characters in the longest item.
    pub fn widest(&self) -> i32 {
        self.items
            .iter()
            .map(|item| length(item))
            .max()
            .unwrap_or(0)
    }

    /// Moves the selection down, or up if negative. It goes round at the ends.
    pub fn step(&mut self, steps: i32) {
        let position = self.selected as i64 + i64::from(steps);
        self.selected = position.rem_euclid(self.items.len() as i64) as usize;
    }

    /// Scrolls as little as it takes to have the selected item among so many rows.
    pub fn scroll(&mut self, rows: usize) -> Range<usize> {
        let rows = rows.clamp(1, self.items.len());
        let last = self.selected.min(self.items.len() - rows);
        let first = (self.selected + 1).saturating_sub(rows);
        self.first_in_view = self.first_in_view.clamp(first, last);
        self.first_in_view..self.first_in_view + rows
    }
}

/// An item or a title as the display gets it.
pub fn one_line(text: &str) -> String {
    let start = text.chars().take(MAX_SHOWN_CHARACTERS);
    start.map(|c| if c == '\n' { ' ' } else { c }).collect()
}

pub fn length(text: &str) -> i32 {
    text.chars().take(MAX_SHOWN_CHARACTERS).count() as i32
}

pub fn decode(argument: &OsStr) -> String {
    argument.to_string_lossy().into_owned()
}

fn read_input() -> Result<String> {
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
    Ok(encoding_rs::UTF_8.decode(&bytes).0.replace('\0', ""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_selection_stays_in_a_full_view_that_moves_only_when_it_must() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in 1..12 {
            let mut list = List::new(vec![String::new(); count]).unwrap();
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
