//! One font at one size, with the others behind it to fill its gaps.

use std::sync::Arc;

use super::fixed::{self, Fixed};
use super::glyph::{Metrics, Run, Size};
use super::nearest::{PLACEHOLDER, nearest_first};
use super::outline::OutlineFont;
use super::sans;
use super::script::{is_right_to_left, legible_height};
use super::shaping::{Cluster, Shaped};
use super::typeface::Typeface;
use crate::deadline;

#[derive(Debug, Clone)]
pub struct Font {
    pub(super) face: Face,
    /// The font files, in the order of the config.
    pub(super) files: Arc<[Arc<Typeface>]>,
}

#[derive(Debug, Clone)]
pub enum Face {
    Fixed(&'static Fixed),
    Sized(Arc<Typeface>, Size),
}

/// Where a cluster's glyphs come from.
enum Source<'a> {
    Fixed(&'static Fixed),
    Sized(&'a Typeface, Size, Metrics),
    Shaped(&'a Shaped, &'a OutlineFont, Size, Metrics),
}

impl Font {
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
        let heights = self.heights();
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
        self.has_itself(character)
            || self.fixed().has(character)
            || self.files.iter().any(|file| maps(file))
            || sans::filler(character, self.height()).is_some_and(maps)
    }

    /// A taller size, if `text` has a script that cannot be read in this one.
    pub fn legible_for(&self, text: &str) -> Option<Self> {
        // A bitmap that was drawn for such a line can be read.
        let is_drawn =
            |file: &Typeface| file.outlines().is_none() && !file.must_shrink_for(self.height());
        let is_filled_in = |&c: &char| {
            let first = self.files.iter().find(|file| file.maps(c));
            !self.has_itself(c) && first.is_some_and(|file| !is_drawn(file))
        };
        let too_small = text.chars().filter(|&c| legible_height(c) > self.height());
        let height = too_small.filter(is_filled_in).map(legible_height).max()?;
        let index = self.heights().iter().position(|&it| it >= height)?;
        Some(self.nth_size(index))
    }

    pub fn advance(&self, cluster: &Cluster) -> i32 {
        if let (Face::Fixed(font), None) = (&self.face, &cluster.shaped)
            && (cluster.base.is_ascii() || self.files.is_empty() && !is_right_to_left(cluster.base))
        {
            return font.width();
        }
        match self.resolve(cluster) {
            (_, Source::Fixed(font)) => font.width(),
            (_, Source::Shaped(.., metrics)) => metrics.advance,
            (character, Source::Sized(.., metrics)) => self
                .cells_for(character, metrics)
                .unwrap_or(metrics.advance),
        }
    }

    /// How far the cluster's ink reaches left of its origin, and right of its advance.
    pub fn overhang(&self, cluster: &Cluster) -> (i32, i32) {
        if (matches!(self.face, Face::Sized(..)) || cluster.shaped.is_some())
            && let (_, Source::Sized(.., metrics) | Source::Shaped(.., metrics)) =
                self.resolve(cluster)
        {
            let Metrics { advance, ink } = metrics;
            return ((-ink.x).max(0), (ink.right() - advance).max(0));
        }
        (0, 0)
    }

    /// The width and the rows of a glyph in the usual case, that it is a small fixed font's own.
    pub fn stencil(&self, cluster: &Cluster) -> Option<(i32, impl Iterator<Item = u32> + use<>)> {
        match (&self.face, &cluster.shaped) {
            (Face::Fixed(font), None) => Some((font.width(), font.stencil(cluster.base)?)),
            _ => None,
        }
    }

    /// Plots the cluster, or else its nearest letter, or else the placeholder. Positions count from
    /// the top of the line and the cluster's origin.
    pub fn trace(&self, cluster: &Cluster, grey: bool, mut plot: impl FnMut(Run)) {
        match self.resolve(cluster) {
            (_, Source::Shaped(shaped, font, size, metrics)) => {
                let baseline = metrics.baseline_in(size);
                shaped.trace(font, size.em, grey, |run| plot(run.moved(0, baseline)));
            }
            (character, Source::Fixed(font)) => {
                let top = font.size().top_in(self.size());
                font.trace(character, grey, |run| plot(run.moved(0, top)));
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

    fn heights(&self) -> Vec<i32> {
        match &self.face {
            Face::Fixed(_) => fixed::ALL.iter().map(Fixed::height).collect(),
            Face::Sized(typeface, _) => typeface.heights.clone(),
        }
    }

    fn has_itself(&self, character: char) -> bool {
        match &self.face {
            Face::Fixed(font) => font.has(character),
            Face::Sized(typeface, _) => typeface.maps(character),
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
        let files = self.files.clone();
        Self { face, files }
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

    fn resolve<'a>(&'a self, cluster: &'a Cluster) -> (char, Source<'a>) {
        if let Some(shaped) = &cluster.shaped
            && let Some(file) = self.files.get(shaped.file)
            && let Some(font) = file.outlines()
        {
            let size = shaped.size_within(match &self.face {
                Face::Sized(itself, size) if Arc::ptr_eq(itself, file) => *size,
                _ => file.size_within(self.size()),
            });
            let metrics = shaped.metrics(font, size.em);
            return (cluster.base, Source::Shaped(shaped, font, size, metrics));
        }
        nearest_first(cluster.base)
            .take_while(|_| !deadline::has_passed())
            .find_map(|character| Some((character, self.source(character)?)))
            .unwrap_or_else(|| (PLACEHOLDER, Source::Fixed(self.fixed())))
    }

    /// The built-in fixed font that suits the line.
    fn fixed(&self) -> &'static Fixed {
        match self.face {
            Face::Fixed(font) => font,
            Face::Sized(_, size) => fixed::within(size.height),
        }
    }

    fn source<'a>(&'a self, character: char) -> Option<Source<'a>> {
        let line = self.size();
        let from = |typeface: &'a Typeface, size| {
            let metrics = typeface.metrics(character, size)?;
            Some(Source::Sized(typeface, size, metrics))
        };
        let filling = |typeface: &'a Typeface| {
            let mut size = typeface.size_within(line);
            // An icon may be taller than its em, and would lose its bottom.
            while let height = typeface.metrics(character, size)?.ink.height
                && height > line.height
                && size.em > 1
            {
                size.em = (size.em * line.height / height).max(1);
            }
            from(typeface, size)
        };
        let files = |shrunk: bool| {
            let files = self.files.iter();
            let mut suited = files.filter(|file| file.must_shrink_for(line.height) == shrunk);
            suited.find_map(|file| filling(file))
        };
        let fixed = || {
            let font = self.fixed();
            font.has(character).then_some(Source::Fixed(font))
        };
        let sans = || {
            let sans = sans::filler(character, self.height())?;
            let size = sans.size_within(line);
            // Beside the outlines of a large fixed font, it takes their size.
            let em = self.fixed().size().em.min(size.em);
            from(sans, Size { em, ..size })
        };
        let small_arabic = || filling(sans::small_arabic(character, line.height)?);
        match &self.face {
            Face::Fixed(_) => fixed(),
            Face::Sized(itself, _) if itself.is_sans => sans::is_unclear(character, line.height)
                .then(fixed)
                .unwrap_or_else(small_arabic)
                .or_else(|| from(itself, line)),
            Face::Sized(itself, _) => from(itself, line),
        }
        .or_else(small_arabic)
        .or_else(|| files(false))
        .or_else(fixed)
        .or_else(sans)
        .or_else(|| files(true))
    }
}
