//! A copy of a controller's RAM, and the runs in which a new picture differs from it.

use std::ops::Range;

/// The stretches of `0..length` to send so that every changed item is covered.
///
/// A gap of up to `bridge` unchanged items is sent along, as addressing anew would cost as much.
pub fn runs(length: usize, bridge: usize, is_changed: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for index in (0..length).filter(|&index| is_changed(index)) {
        match runs.last_mut() {
            Some(run) if index - run.end <= bridge => run.end = index + 1,
            _ => runs.push(index..index + 1),
        }
    }
    runs
}

/// What a controller's RAM is believed to hold. It starts out unknown.
#[derive(Debug, Default)]
pub struct Shadow(Vec<u8>);

impl Shadow {
    pub fn differs(&self, wanted: &[u8], index: usize) -> bool {
        self.0.get(index) != wanted.get(index)
    }

    /// The [`runs`] in which `wanted` differs from the RAM at `start`, in words of `word` bytes.
    pub fn runs(
        &self,
        start: usize,
        wanted: &[u8],
        word: usize,
        bridge: usize,
    ) -> Vec<Range<usize>> {
        let held = self.0.get(start..start + wanted.len());
        if held == Some(wanted) {
            return Vec::new();
        }
        let items = |words: Range<usize>| words.start * word..words.end * word;
        let differs = |index: usize| {
            let word = items(index..index + 1);
            held.is_none_or(|held| held[word.clone()] != wanted[word])
        };
        let words = runs(wanted.len() / word, bridge / word, differs);
        words.into_iter().map(items).collect()
    }

    pub fn items(&self) -> &[u8] {
        &self.0
    }

    pub fn remember(&mut self, sent: Vec<u8>) {
        self.0 = sent;
    }

    pub fn forget(&mut self) {
        self.0.clear();
    }
}
