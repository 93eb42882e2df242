//! One font at one size, with the others behind it to fill its gaps.

use std::sync::{Arc, LazyLock};

use super::fixed::{self, Fixed};
use super::glyph::{Metrics, Run, Size};
use super::nearest::{STAND_IN, nearest_first};
use super::outline::OutlineFont;
use super::script::is_right_to_left;
use super::typeface::{Shapes, SizeRequest, Typeface};
use crate::deadline;

pub const SANS_NAME: &str = "sans";
/// In a line of 13, the accents of capitals are all one stroke.
const SANS_HEIGHT: i32 = 14;
/// In a lower line, `sans` cannot be read.
const MIN_SANS_HEIGHT: i32 = 8;
/// The symbols in `sans` have no hints, so in a lower line a bitmap is clearer.
const MIN_SANS_SYMBOL_HEIGHT: i32 = 26;

/// The built-in proportional font. It takes no memory until some text needs it.
pub static SANS: LazyLock<Option<Arc<Typeface>>> = LazyLock::new(|| {
    let mut sans = sans_as(SANS_NAME, Some(SizeRequest::LineHeight(SANS_HEIGHT)))?;
    sans.heights.retain(|&height| height >= MIN_SANS_HEIGHT);
    sans.symbols_from = MIN_SANS_SYMBOL_HEIGHT;
    Some(Arc::new(sans))
});

/// The shapes of the built-in `sans`, under any name.
pub(super) fn sans_as(name: &str, size: Option<SizeRequest>) -> Option<Typeface> {
    let font = OutlineFont::new(include_bytes!("../../../fonts/sans.ttf").into())?;
    Typeface::new(name, Shapes::Outline(Box::new(font)), size).ok()
}

#[derive(Debug, Clone)]
pub struct Font {
    face: Face,
    /// The font files, in the order of the config.
    fillers: Arc<[Arc<Typeface>]>,
}

#[derive(Debug, Clone)]
pub enum Face {
    Fixed(&'static Fixed),
    Sized(Arc<Typeface>, Size),
}

/// Where a character's glyph comes from.
enum Source<'a> {
    Fixed(&'static Fixed),
    Sized(&'a Typeface, Size, Metrics),
}

impl Font {
    pub(super) fn new(face: Face, fillers: Arc<[Arc<Typeface>]>) -> Self {
        Self { face, fillers }
    }

    /// What [`Fonts::named`](super::Fonts::named) finds it by.
    pub fn name(&self) -> String {
        match &self.face {
            Face::Fixed(font) => font.name.to_owned(),
            Face::Sized(typeface, size) if *size == typeface.size => typeface.name.clone(),
            Face::Sized(typeface, size) => format!("{}-{}", typeface.name, size.height),
        }
    }

    pub fn height(&self) -> i32 {
        self.size().height
    }

    /// The largest size of this kind of font, up to `max_height`, that `fits`. Smaller ones are
    /// taken to fit as well.
    pub fn largest(&self, max_height: i32, mut fits: impl FnMut(Self) -> bool) -> Option<Self> {
        let heights = match &self.face {
            Face::Fixed(_) => &Vec::from_iter(fixed::ALL.iter().map(Fixed::height)),
            Face::Sized(typeface, _) => &typeface.heights,
        };
        let indices: Vec<_> = (0..heights.len()).collect();
        let fitting = indices
            .partition_point(|&index| heights[index] <= max_height && fits(self.nth_size(index)));
        Some(self.nth_size(fitting.checked_sub(1)?))
    }

    pub fn smallest(&self) -> Self {
        self.nth_size(0)
    }

    /// Whether some font claims the character itself, so that it needs no substitute.
    pub fn has(&self, character: char) -> bool {
        let maps = |typeface: &Typeface| typeface.maps(character);
        matches!(&self.face, Face::Sized(own, _) if maps(own))
            || self.fixed().has(character)
            || self.fillers.iter().any(|filler| maps(filler))
            || self.sans_for(character).is_some_and(maps)
    }

    pub fn advance(&self, character: char) -> i32 {
        if let Face::Fixed(font) = self.face
            && (character.is_ascii() || self.fillers.is_empty() && !is_right_to_left(character))
        {
            return font.width();
        }
        match self.resolve(character) {
            (_, Source::Fixed(font)) => font.width(),
            (character, Source::Sized(.., metrics)) => self
                .cells_for(character, metrics)
                .unwrap_or(metrics.advance),
        }
    }

    /// How far the character's ink reaches left of its origin, and right of its advance.
    pub fn overhang(&self, character: char) -> (i32, i32) {
        if let Face::Sized(..) = self.face
            && let (_, Source::Sized(.., Metrics { advance, ink })) = self.resolve(character)
        {
            return ((-ink.x).max(0), (ink.right() - advance).max(0));
        }
        (0, 0)
    }

    /// The width and the rows of a glyph in the usual case, that it is a small fixed font's own.
    pub fn stencil(&self, character: char) -> Option<(i32, impl Iterator<Item = u32> + use<>)> {
        match self.face {
            Face::Fixed(font) => Some((font.width(), font.stencil(character)?)),
            Face::Sized(..) => None,
        }
    }

    /// Plots the character, or else its nearest letter, or else the stand-in. Positions count from
    /// the top of the line and the character's origin.
    pub fn trace(&self, character: char, grey: bool, mut plot: impl FnMut(Run)) {
        match self.resolve(character) {
            (character, Source::Fixed(font)) => {
                let (line, own) = (self.size(), font.size());
                let room = (line.height - own.height).max(0);
                let lower = (line.baseline - own.baseline).clamp(0, room);
                font.trace(character, grey, |run| plot(run.moved(0, lower)));
            }
            (character, Source::Sized(typeface, size, metrics)) => {
                let cells = self.cells_for(character, metrics);
                let origin = cells.map_or(0, |width| metrics.centred_in(width));
                let baseline = metrics.baseline_in(size);
                typeface.trace(character, size, grey, |run| {
                    plot(run.moved(origin, baseline))
                });
            }
        }
    }

    fn size(&self) -> Size {
        match self.face {
            Face::Fixed(font) => font.size(),
            Face::Sized(_, size) => size,
        }
    }

    fn nth_size(&self, index: usize) -> Self {
        let face = match &self.face {
            Face::Fixed(_) => Face::Fixed(&fixed::ALL[index]),
            Face::Sized(typeface, _) => {
                let size = typeface.size_for_height(typeface.heights[index]);
                Face::Sized(typeface.clone(), size)
            }
        };
        Self::new(face, self.fillers.clone())
    }

    /// The width in whole cells that keeps a fixed font's columns straight: Chinese takes two.
    /// Arabic and Hebrew keep their own widths, since gaps would tear their words apart.
    fn cells_for(&self, character: char, Metrics { advance, .. }: Metrics) -> Option<i32> {
        let Face::Fixed(font) = self.face else {
            return None;
        };
        // A glyph's own side margins may reach into the next cell.
        let needed = (advance - advance / 8).max(1);
        let cells = (needed + font.width() - 1) / font.width();
        (!is_right_to_left(character)).then_some(cells * font.width())
    }

    fn resolve(&self, character: char) -> (char, Source<'_>) {
        nearest_first(character)
            .take_while(|_| !deadline::has_passed())
            .find_map(|character| Some((character, self.source(character)?)))
            .unwrap_or_else(|| (STAND_IN, Source::Fixed(self.fixed())))
    }

    /// The built-in fixed font that suits the line.
    fn fixed(&self) -> &'static Fixed {
        match self.face {
            Face::Fixed(font) => font,
            Face::Sized(_, size) => fixed::within(size.height),
        }
    }

    /// `sans` has the Arabic and Hebrew that most fixed fonts lack.
    fn sans_for(&self, character: char) -> Option<&'static Typeface> {
        let is_wanted = is_right_to_left(character) && self.height() >= MIN_SANS_HEIGHT;
        is_wanted.then(|| SANS.as_deref())?
    }

    fn source<'a>(&'a self, character: char) -> Option<Source<'a>> {
        let line = self.size();
        let from = |typeface: &'a Typeface, size| {
            Some(Source::Sized(
                typeface,
                size,
                typeface.metrics(character, size)?,
            ))
        };
        let filling = |typeface: &'a Typeface| from(typeface, typeface.size_within(line));
        let files = |shrunk: bool| {
            let files = self.fillers.iter();
            let mut suited = files.filter(|file| file.must_shrink_for(line.height) == shrunk);
            suited.find_map(|file| filling(file))
        };
        let fixed = || {
            Some(self.fixed())
                .filter(|font| font.has(character))
                .map(Source::Fixed)
        };
        let sans = || {
            let sans = self.sans_for(character)?;
            let size = sans.size_within(line);
            // Beside the outlines of a large fixed font, it takes their size.
            let em = self.fixed().size().em.min(size.em);
            from(sans, Size { em, ..size })
        };
        match &self.face {
            Face::Fixed(_) => fixed().or_else(|| files(false)),
            Face::Sized(own, _) if line.height < own.symbols_from && is_symbol(character) => {
                fixed().or_else(|| from(own, line)).or_else(|| files(false))
            }
            Face::Sized(own, _) => from(own, line).or_else(|| files(false)).or_else(fixed),
        }
        .or_else(sans)
        .or_else(|| files(true))
    }
}

/// The player, weather and status symbols.
fn is_symbol(character: char) -> bool {
    matches!(character, '⏩'..='⏻' | '☀' | '☂' | '❄' | '⚠' | '⚡' | '🌐'..='🧠')
}
