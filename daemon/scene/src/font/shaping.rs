//! Clusters, and their shaping by harfrust for the scripts whose letters join, stack or reorder.
//!
//! Shaping is in ems, and is rounded to pixels only when a cluster is measured or drawn.

use harfrust::{Buffer, GlyphId, ShapeOptions, ShaperFont};
use lcdd_picture::Rect;
use unicode_segmentation::UnicodeSegmentation;

use super::glyph::{Metrics, Run, Size};
use super::outline::{GlyphKey, OutlineFont};
use super::script::{is_joiner, leads_consonant};

/// In pixels. No sound cluster is wider.
const MAX_ADVANCE: i32 = 1 << 14;

/// The unit of layout, within which no line breaks: a character, or a letter with its marks.
#[derive(Debug, Clone, PartialEq)]
pub struct Cluster {
    /// The first character, which decides the direction and where lines may break.
    pub base: char,
    pub shaped: Option<Box<Shaped>>,
}

/// The glyphs of a cluster. Places count from the left end of the run that was shaped.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Shaped {
    /// Which of the config's font files has them.
    pub(super) file: usize,
    text: String,
    left: f32,
    right: f32,
    /// Each with its x, and its y upwards.
    glyphs: Vec<(GlyphId, f32, f32)>,
    /// How far ink reaches above and below the baseline.
    reach: (f32, f32),
}

impl From<char> for Cluster {
    fn from(base: char) -> Self {
        Self { base, shaped: None }
    }
}

impl Cluster {
    /// The characters from which `clusters` were made.
    pub fn source(clusters: &[Self]) -> String {
        let mut text = String::new();
        for cluster in clusters {
            match &cluster.shaped {
                Some(shaped) => text.push_str(&shaped.text),
                None => text.push(cluster.base),
            }
        }
        text
    }
}

/// One run of a script, in the config's `file` of this number.
pub fn shape(text: &str, file: usize, font: &OutlineFont) -> Option<Vec<Cluster>> {
    let mut buffer = Buffer::new();
    let (mut start, mut is_led) = (0, false);
    for (at, grapheme) in text.grapheme_indices(true) {
        start = if is_led { start } else { at };
        is_led = grapheme.starts_with(leads_consonant);
        // What the font lacks here is a mark that may be left out.
        for character in grapheme.chars().filter(|&c| font.maps(c) || is_joiner(c)) {
            buffer.push(character.into(), start as u32);
        }
    }
    buffer.guess_segment_properties();
    buffer.set_flags(harfrust::BufferFlags::REMOVE_DEFAULT_IGNORABLES);
    let tables = font.shaping_tables()?;
    let shaper = ShaperFont::new(tables);
    harfrust::shape(&shaper, &mut buffer, ShapeOptions::new()).ok()?;

    let ems = |units: i32| units as f32 / f32::from(tables.units_per_em().max(1));
    let (mut pen, mut clusters) = (0.0, Vec::<(usize, Shaped)>::new());
    for (glyph, place) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
        let (id, start) = (GlyphId::new(glyph.glyph_id), glyph.cluster as usize);
        if clusters.last().is_none_or(|last| last.0 != start) {
            let mut next = Shaped::default();
            (next.file, next.left) = (file, pen);
            clusters.push((start, next));
        }
        let (_, shaped) = clusters.last_mut()?;
        let (x, y) = (pen + ems(place.x_offset), ems(place.y_offset));
        let ink = shaper.glyph_extents(id).unwrap_or_default();
        let top = y + ems(ink.y_bearing);
        pen += ems(place.x_advance);
        shaped.glyphs.push((id, x, y));
        shaped.reach = widest(shaped.reach, (top, -top - ems(ink.height)));
        shaped.right = pen;
    }
    // The glyphs come from left to right. As it is read, each cluster ends where the next starts.
    clusters.sort_by_key(|&(start, _)| start);
    let mut read = Vec::with_capacity(clusters.len());
    let mut rest = clusters.into_iter().peekable();
    while let Some((start, mut shaped)) = rest.next() {
        let end = rest.peek().map_or(text.len(), |&(next, _)| next);
        shaped.text = text.get(start..end)?.to_owned();
        read.push(Cluster {
            base: shaped.text.chars().next()?,
            shaped: Some(Box::new(shaped)),
        });
    }
    Some(read)
}

/// Gives all shaped clusters the reach of the furthest, so that all words get one size.
pub fn share_reach(clusters: &mut [Cluster]) {
    let all = clusters.iter().filter_map(|it| it.shaped.as_ref());
    let reach = all.fold((0.0, 0.0), |reach, it| widest(reach, it.reach));
    for shaped in clusters.iter_mut().filter_map(|it| it.shaped.as_mut()) {
        shaped.reach = reach;
    }
}

fn widest(one: (f32, f32), other: (f32, f32)) -> (f32, f32) {
    (one.0.max(other.0), one.1.max(other.1))
}

impl Shaped {
    /// `size`, or less, and with its baseline moved, so that no mark reaches out of the line.
    pub(super) fn size_within(&self, size: Size) -> Size {
        let rows =
            |em: i32| [self.reach.0, self.reach.1].map(|ems| (ems * em as f32).ceil() as i32);
        let most = (size.height as f32 / (self.reach.0 + self.reach.1)) as i32;
        let fits = |&em: &i32| rows(em)[0] + rows(em)[1] <= size.height;
        let em = (1..=size.em.min(most)).rfind(fits).unwrap_or(1);
        let [above, below] = rows(em).map(|rows| rows.min(size.height));
        Size {
            em,
            baseline: size.baseline.min(size.height - below).max(above),
            ..size
        }
    }

    pub(super) fn metrics(&self, font: &OutlineFont, em: i32) -> Metrics {
        let ink = |(id, x, y)| Some(font.metrics(id, em)?.ink.moved(x, y));
        let inks = self
            .places(em)
            .filter_map(ink)
            .filter(|ink| !ink.is_empty());
        Metrics {
            advance: (pixels(self.right, em) - pixels(self.left, em)).clamp(1, MAX_ADVANCE),
            ink: inks.reduce(Rect::union).unwrap_or_default(),
        }
    }

    /// Plots the cluster from its origin on the baseline.
    pub(super) fn trace(&self, font: &OutlineFont, em: i32, grey: bool, mut plot: impl FnMut(Run)) {
        for (id, x, y) in self.places(em) {
            font.trace(id, em, grey, |run| plot(run.moved(x, y)));
        }
    }

    fn places(&self, em: i32) -> impl Iterator<Item = (GlyphKey, i32, i32)> {
        let left = pixels(self.left, em);
        let glyphs = self.glyphs.iter();
        glyphs.map(move |&(id, x, y)| (GlyphKey::Id(id), pixels(x, em) - left, -pixels(y, em)))
    }
}

/// The limit keeps the arithmetic on a damaged font in range.
fn pixels(ems: f32, em: i32) -> i32 {
    const MAX_PIXELS: f32 = (1 << 26) as f32;
    (ems * em as f32).round().clamp(-MAX_PIXELS, MAX_PIXELS) as i32
}
