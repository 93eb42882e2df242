//! Puts Hebrew and Arabic in the order in which they are shown, by Unicode's bidi algorithm.

use unicode_bidi::{Level, ParagraphBidiInfo};

use crate::font::{Cluster, is_right_to_left};

/// Pairs of characters that trade places in right-to-left text.
const MIRRORED: &str = "()[]{}<>«»‹›≤≥（）";

/// The direction of each character in a paragraph.
pub struct Directions {
    paragraph: Level,
    levels: Vec<Level>,
}

impl Directions {
    /// None if all of the paragraph runs from left to right.
    pub fn of(paragraph: &[Cluster]) -> Option<Self> {
        paragraph.iter().find(|it| is_right_to_left(it.base))?;
        let text = String::from_iter(paragraph.iter().map(|it| it.base));
        let info = ParagraphBidiInfo::new(&text, None);
        Some(Self {
            paragraph: info.paragraph_level,
            levels: text.char_indices().map(|(at, _)| info.levels[at]).collect(),
        })
    }

    pub fn is_right_to_left(&self) -> bool {
        self.paragraph.is_rtl()
    }

    /// A line from left to right. It is the `text` at `start` in the paragraph, and then `suffix`.
    pub fn reorder(&self, start: usize, text: &[Cluster], suffix: Option<Cluster>) -> Vec<Cluster> {
        let line: Vec<_> = text.iter().cloned().chain(suffix).collect();
        // Spaces at the end of a line follow the paragraph, as the suffix does.
        let mut levels = self.levels[start..][..trim_end(text).len()].to_vec();
        levels.resize(line.len(), self.paragraph);
        let shown = |at: usize| match levels[at].is_rtl() {
            true => mirrored(&line[at]),
            false => line[at].clone(),
        };
        let order = ParagraphBidiInfo::reorder_visual(&levels);
        order.into_iter().map(shown).collect()
    }
}

/// Without the spaces at its end.
pub fn trim_end(text: &[Cluster]) -> &[Cluster] {
    let last = text.iter().rposition(|it| it.base != ' ');
    &text[..last.map_or(0, |last| last + 1)]
}

fn mirrored(cluster: &Cluster) -> Cluster {
    let place = MIRRORED.chars().position(|c| c == cluster.base);
    let other = place.and_then(|place| MIRRORED.chars().nth(place ^ 1));
    other.map_or_else(|| cluster.clone(), Cluster::from)
}
