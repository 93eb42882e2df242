//! A font of either kind, outline or bitmap, with its name and the sizes that it comes in.

use std::cmp::Reverse;
use std::fmt;

use super::bitmap::Strike;
use super::glyph::{MAX_SIZE, Metrics, Run, Size};
use super::outline::{GlyphKey, OutlineFont};

pub const MIN_SIZE: i32 = 6;
const DEFAULT_HEIGHT: i32 = 16;

/// How the config gives the size of a font, in pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SizeRequest {
    LineHeight(i32),
    Em(i32),
}

pub struct Typeface {
    pub name: String,
    shapes: Shapes,
    /// The size that the name alone stands for.
    pub size: Size,
    /// The heights of line at which the font looks right, smallest first.
    pub heights: Vec<i32>,
    /// It is the built-in `sans`, and not a file that has taken its name.
    pub is_sans: bool,
}

pub enum Shapes {
    Outline(Box<OutlineFont>),
    /// At least one.
    Bitmap(Vec<Strike>),
}

impl Typeface {
    pub fn new(name: &str, shapes: Shapes, request: Option<SizeRequest>) -> Result<Self, String> {
        let multiples = |height: i32| (height..=MAX_SIZE.max(height)).step_by(height as usize);
        let (size, mut heights): (_, Vec<_>) = match (&shapes, request) {
            (Shapes::Outline(font), Some(SizeRequest::Em(em))) => {
                let size = font.size_for_em(em);
                match font.is_exact_at(em) {
                    true => (size, multiples(size.height).collect()),
                    false => (size, (MIN_SIZE..=MAX_SIZE).collect()),
                }
            }
            (Shapes::Outline(font), _) => {
                let size = font.size_for_height(match request {
                    Some(SizeRequest::LineHeight(height)) => height,
                    _ => DEFAULT_HEIGHT,
                });
                (size, (MIN_SIZE..=MAX_SIZE).collect())
            }
            (Shapes::Bitmap(strikes), _) => {
                let strike = requested_strike(strikes, request)?;
                let heights = strikes.iter().map(Strike::height).flat_map(multiples);
                (strike.size_for_height(strike.height()), heights.collect())
            }
        };
        heights.sort_unstable();
        heights.dedup();
        Ok(Self {
            name: name.to_owned(),
            shapes,
            size,
            heights,
            is_sans: false,
        })
    }

    /// The font's size at one of its [`heights`](Self::heights).
    pub fn size_for_height(&self, height: i32) -> Size {
        let own = self.size;
        match &self.shapes {
            _ if height == own.height => own,
            Shapes::Outline(font) if height % own.height == 0 && font.is_exact_at(own.em) => Size {
                em: own.em * height / own.height,
                height,
                baseline: own.baseline * height / own.height,
            },
            Shapes::Outline(font) => font.size_for_height(height),
            Shapes::Bitmap(strikes) => {
                best_strike(strikes, height).map_or(own, |strike| strike.size_for_height(height))
            }
        }
    }

    /// The font's size when it fills gaps in another font's line.
    pub fn size_within(&self, line: Size) -> Size {
        if let Shapes::Outline(_) = self.shapes {
            return OutlineFont::size_within(line);
        }
        let own = self.size_for_height(line.height);
        let baseline = own.baseline + own.top_in(line);
        Size { baseline, ..line }
    }

    /// Whether the font loses pixels in a line of this height.
    pub fn must_shrink_for(&self, height: i32) -> bool {
        matches!(&self.shapes, Shapes::Bitmap(all) if all.iter().all(|one| one.height() > height))
    }

    pub fn outlines(&self) -> Option<&OutlineFont> {
        match &self.shapes {
            Shapes::Outline(font) => Some(font),
            Shapes::Bitmap(_) => None,
        }
    }

    /// Whether the font claims to have the character.
    pub fn maps(&self, character: char) -> bool {
        match &self.shapes {
            Shapes::Outline(font) => font.maps(character),
            Shapes::Bitmap(strikes) => strikes.iter().any(|strike| strike.has(character)),
        }
    }

    /// None if the font has nothing to show for the character.
    pub fn metrics(&self, character: char, size: Size) -> Option<Metrics> {
        match &self.shapes {
            Shapes::Outline(font) => font.metrics(GlyphKey::Character(character), size.em),
            Shapes::Bitmap(all) => best_strike(all, size.height)?.metrics(character, size.height),
        }
    }

    /// Plots the character from its origin on the baseline.
    pub fn trace(&self, character: char, size: Size, grey: bool, plot: impl FnMut(Run)) {
        match &self.shapes {
            Shapes::Outline(font) => {
                font.trace(GlyphKey::Character(character), size.em, grey, plot)
            }
            Shapes::Bitmap(strikes) => {
                if let Some(strike) = best_strike(strikes, size.height) {
                    strike.trace(character, size.height, plot);
                }
            }
        }
    }
}

/// The strike that fills most of a line, and is enlarged least; or else the one that shrinks least.
fn best_strike(strikes: &[Strike], height: i32) -> Option<&Strike> {
    strikes.iter().min_by_key(|strike| match strike.height() {
        own if own > height => (own, Reverse(own)),
        own => (height % own, Reverse(own)),
    })
}

fn requested_strike(strikes: &[Strike], request: Option<SizeRequest>) -> Result<&Strike, String> {
    let (key, wanted, measure): (_, _, fn(&Strike) -> i32) = match request {
        Some(SizeRequest::Em(em)) => ("em", em, |it| it.em),
        Some(SizeRequest::LineHeight(height)) => ("size", height, Strike::height),
        None => ("size", DEFAULT_HEIGHT, Strike::height),
    };
    let nearest = strikes
        .iter()
        .min_by_key(|strike| measure(strike).abs_diff(wanted));
    let found = nearest.filter(|strike| request.is_none() || measure(strike) == wanted);
    found.ok_or_else(|| {
        let known: Vec<_> = strikes.iter().map(|s| measure(s).to_string()).collect();
        match &known[..] {
            [only] => format!("this bitmap font has only the {key} {only}; remove `{key}`"),
            _ => format!(
                "this bitmap font has no {key} {wanted}; choose one of {}",
                known.join(", ")
            ),
        }
    })
}

impl fmt::Debug for Typeface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}
