//! The sizes of texts, as lcdd measures them. Each is asked for once.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use lcdd_client::{Display, Error, Result, TextOptions};
use lcdd_scene::Scene;

use crate::log::{FailureLog, warn};
use crate::page::font::Font;

/// Past this many texts, all are forgotten.
const MAX_KNOWN: usize = 2048;
/// What a font's height is measured with.
const DIGIT: &str = "0";

type Text = (Font, String);
/// `None` for a text or a font that lcdd refuses.
type Size = Option<(i32, i32)>;

/// What measures the texts.
pub enum Typesetter {
    Daemon(Display),
    /// The daemon's own code, within this program.
    Local(Box<Scene>),
}

pub struct Ruler {
    typesetter: Typesetter,
    known: RefCell<HashMap<Text, Size>>,
    missing: RefCell<HashSet<Text>>,
    log: FailureLog,
}

impl Ruler {
    pub fn new(typesetter: Typesetter) -> Self {
        Self {
            typesetter,
            known: RefCell::default(),
            missing: RefCell::default(),
            log: FailureLog::default(),
        }
    }

    /// Runs `work` again until each size that it asked for was known.
    pub async fn settle<T>(&self, mut work: impl FnMut() -> T) -> Result<T> {
        if self.known.borrow().len() > MAX_KNOWN {
            self.known.borrow_mut().retain(|(_, text), _| text == DIGIT);
        }
        loop {
            let (outcome, missing) = (work(), self.missing.take());
            let (false, Typesetter::Daemon(display)) = (missing.is_empty(), &self.typesetter)
            else {
                return Ok(outcome);
            };
            for text in missing {
                let size = match display.measure_text(&text.1, &options(text.0)).await {
                    Err(Error::InvalidArgs(problem) | Error::LimitsExceeded(problem)) => {
                        Err(problem)
                    }
                    size => Ok(size?),
                };
                self.learn(text, size);
            }
        }
    }

    pub fn width(&self, font: Font, text: &str) -> i32 {
        self.size(font, text).map_or(0, |(width, _)| width)
    }

    pub fn digits(&self, font: Font, count: i32) -> i32 {
        count * self.width(font, DIGIT).max(1)
    }

    /// Between a text and what stands beside it.
    pub fn space(&self, font: Font) -> i32 {
        (self.digits(font, 1) / 2).max(1)
    }

    /// The font with its height, or `None` if lcdd has no such font.
    pub fn complete(&self, font: Font) -> Option<Font> {
        let Font::Named { name, .. } = font else {
            return Some(font);
        };
        let (_, height) = self.size(font, DIGIT)?;
        Some(Font::Named { name, height })
    }

    pub fn size(&self, font: Font, text: &str) -> Size {
        if text.is_empty() {
            return Some((0, font.height()));
        }
        let text = (font, text.to_owned());
        let known = self.known.borrow().get(&text).copied();
        known.unwrap_or_else(|| match &self.typesetter {
            Typesetter::Daemon(_) => {
                self.missing.borrow_mut().insert(text);
                Some((1, 1))
            }
            Typesetter::Local(scene) => {
                let size = scene.measure(&text.1, &options(font));
                self.learn(text, size.map_err(|error| error.to_string()))
            }
        })
    }

    fn learn(&self, text: Text, size: std::result::Result<(i32, i32), String>) -> Size {
        let size = size.map_err(|problem| match text.1 == DIGIT {
            true => warn(format!("{problem}; the row keeps the page's font")),
            false => self.log.fail(format!("cannot show a text: {problem}")),
        });
        self.known.borrow_mut().insert(text, size.ok());
        size.ok()
    }
}

fn options(font: Font) -> TextOptions {
    let mut options = TextOptions::new();
    options.font = font.name();
    options
}
