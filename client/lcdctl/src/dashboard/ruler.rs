//! The sizes of texts, as lcdd measures them. Each is asked for once.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use lcdd_client::{Display, Error, Result, TextOptions};

use super::font::Font;
use crate::output;

/// Past this many texts, all are forgotten.
const MAX_KNOWN: usize = 1024;

type Text = (Font, String);

#[derive(Default)]
pub struct Ruler {
    known: RefCell<HashMap<Text, (i32, i32)>>,
    missing: RefCell<HashSet<Text>>,
}

impl Ruler {
    /// Runs `work` again until each size that it asked for was known.
    pub async fn settle<T>(&self, display: &Display, mut work: impl FnMut() -> T) -> Result<T> {
        if self.known.borrow().len() > MAX_KNOWN {
            self.known.take();
        }
        loop {
            let (outcome, missing) = (work(), self.missing.take());
            if missing.is_empty() {
                return Ok(outcome);
            }
            for (font, text) in missing {
                let mut options = TextOptions::new();
                options.font = font.name();
                let size = match display.measure_text(&text, &options).await {
                    Err(Error::InvalidArgs(problem)) if matches!(font, Font::Named { .. }) => {
                        output::warn(format!("{problem}; the row keeps the page's font"));
                        (0, 0)
                    }
                    size => size?,
                };
                self.known.borrow_mut().insert((font, text), size);
            }
        }
    }

    pub fn width(&self, font: Font, text: &str) -> i32 {
        match text {
            "" => 0,
            _ => self.size(font, text).0,
        }
    }

    pub fn digits(&self, font: Font, count: i32) -> i32 {
        count * self.width(font, "0").max(1)
    }

    /// The font with its height, or `None` if lcdd has no such font.
    pub fn complete(&self, font: Font) -> Option<Font> {
        let Font::Named { name, .. } = font else {
            return Some(font);
        };
        let (_, height) = self.size(font, "0");
        (height > 0).then_some(Font::Named { name, height })
    }

    fn size(&self, font: Font, text: &str) -> (i32, i32) {
        let text = (font, text.to_owned());
        let size = self.known.borrow().get(&text).copied();
        size.unwrap_or_else(|| {
            self.missing.borrow_mut().insert(text);
            (1, 1)
        })
    }

    /// Like `settle`, with characters that are all as wide as one another.
    #[cfg(test)]
    pub fn settle_without_daemon<T>(mut work: impl FnMut(&Self) -> T) -> T {
        let ruler = Self::default();
        loop {
            let (outcome, missing) = (work(&ruler), ruler.missing.take());
            if missing.is_empty() {
                return outcome;
            }
            for (font, text) in missing {
                let width = text.chars().count() as i32 * (font.height() * 5 / 8).max(1);
                let size = (width, font.height());
                ruler.known.borrow_mut().insert((font, text), size);
            }
        }
    }
}
