//! An outline font: its sizes, and a cache of the glyphs that have been drawn.

use std::collections::btree_map::{BTreeMap, Entry};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use harfrust::font::Blob;
use lcdd_picture::{Raster, Rect};
use skrifa::charmap::MappingIndex;
use skrifa::instance::{self, LocationRef};
use skrifa::outline::Engine;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::hinter::{self, Hinter};
use super::raster::{self, DropOut};
use crate::font::bitmap::EmbeddedGlyph;
use crate::font::glyph::{MAX_SIZE, Metrics, Run, Size, is_blank};

/// The cache starts afresh when its sizes and measures take this much.
const MEASURE_BYTES: usize = 512 << 10;
/// It drops only the pixels when they take this much, since `fit` needs many measures again.
const PIXEL_BYTES: usize = 512 << 10;
/// About what a size and a glyph take in the cache, without the pixels.
const SIZE_BYTES: usize = 6 << 10;
const GLYPH_BYTES: usize = 128;
/// How far a Chinese character rises above the baseline, in ems.
const IDEOGRAPH_ASCENT: f32 = 0.84;
/// No sound glyph reaches more than so many ems from its origin.
const MAX_REACH: i32 = 4;

pub struct OutlineFont {
    data: Blob,
    shaping_tables: OnceLock<Option<harfrust::Font>>,
    charmap: MappingIndex,
    /// In ems, and both positive.
    ascent: f32,
    descent: f32,
    engine: Engine,
    drop_out: DropOut,
    cache: Mutex<Cache>,
}

#[derive(Default)]
struct Cache {
    sizes: BTreeMap<i32, CachedSize>,
    measure_bytes: usize,
    pixel_bytes: usize,
}

struct CachedSize {
    hinter: Hinter,
    glyphs: BTreeMap<GlyphKey, Option<Glyph>>,
}

/// A glyph as text names it, or as the shaper does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum GlyphKey {
    Character(char),
    Id(GlyphId),
}

struct Glyph {
    id: GlyphId,
    metrics: Metrics,
    /// In one bit, and in greys. Each is drawn when it is first shown, since `fit` only measures.
    runs: [Option<Box<[Run]>>; 2],
}

impl OutlineFont {
    /// Takes the first font of a collection. None if it is damaged.
    pub fn new(data: Blob) -> Option<Self> {
        let font = FontRef::from_index(&data, 0).ok()?;
        let metrics = font.metrics(instance::Size::unscaled(), LocationRef::default());
        let units = f32::from(metrics.units_per_em);
        let (ascent, descent) = (metrics.ascent / units, -metrics.descent / units);
        let is_sound = (0.1..=10.0).contains(&(ascent + descent)) && font.charmap().has_map();
        is_sound.then_some(())?;
        Some(Self {
            charmap: MappingIndex::new(&font),
            ascent,
            descent,
            engine: hinter::engine(&font),
            drop_out: hinter::drop_out_rule(&font),
            cache: Mutex::default(),
            shaping_tables: OnceLock::new(),
            data,
        })
    }

    /// Whether any character has an outline. Bitmap and colour fonts may hold empty ones.
    pub fn has_outlines(font: &FontRef) -> bool {
        hinter::samples(font, MAX_SIZE).next().is_some()
    }

    /// The size with lines of this height. Its em is whole, as hinting needs.
    pub fn size_for_height(&self, height: i32) -> Size {
        let exact = height as f32 / (self.ascent + self.descent);
        let em = (exact.round() as i32).clamp(1, 2 * MAX_SIZE);
        let mut size = Size {
            em,
            height,
            baseline: (exact * self.ascent).round() as i32,
        };
        // Rounding can push the tails or the tops of plain letters out of the line.
        for metrics in ['g', 'd'].map(|letter| self.metrics(GlyphKey::Character(letter), em)) {
            size.baseline = metrics.map_or(size.baseline, |metrics| metrics.baseline_in(size));
        }
        size
    }

    /// The size with this em, and with the line that Pillow gives it.
    pub fn size_for_em(&self, em: i32) -> Size {
        // The slack keeps a whole number from being rounded up to the next.
        let rows = |ems: f32| (ems * em as f32 - 1.0 / 128.0).ceil() as i32;
        let baseline = rows(self.ascent);
        Size {
            em,
            height: (baseline + rows(self.descent)).max(1),
            baseline,
        }
    }

    /// The size for filling gaps in another font's line. It drops this font's own line spacing,
    /// which in Chinese fonts is nearly a third of the line.
    pub fn size_within(line: Size) -> Size {
        let em = (line.baseline as f32 / IDEOGRAPH_ASCENT).round() as i32;
        let em = em.min(line.height).max(1);
        Size { em, ..line }
    }

    /// Whether this is a pixel font, and `em` its design size or a multiple of that.
    pub fn is_exact_at(&self, em: i32) -> bool {
        let mut cache = self.cache();
        let size = self.cached_size(&mut cache, em);
        size.is_some_and(|(size, _)| size.hinter.is_exact)
    }

    /// Whether the font claims to have the character. This is quicker than asking for its metrics.
    pub fn maps(&self, character: char) -> bool {
        self.id(character).is_some()
    }

    /// They are read when the first text needs them.
    pub fn shaping_tables(&self) -> Option<&harfrust::Font> {
        let read = || harfrust::Font::new(self.data.clone(), 0);
        self.shaping_tables.get_or_init(read).as_ref()
    }

    /// None if the font has nothing to show.
    pub fn metrics(&self, key: GlyphKey, em: i32) -> Option<Metrics> {
        Some(self.glyph(&mut self.cache(), key, em)?.0.metrics)
    }

    /// Plots the glyph from its origin on the baseline.
    pub fn trace(&self, key: GlyphKey, em: i32, grey: bool, plot: impl FnMut(Run)) {
        let mut cache = self.cache();
        let Some((glyph, hinter)) = self.glyph(&mut cache, key, em) else {
            return;
        };
        let mut new_bytes = 0;
        let runs = glyph.runs[usize::from(grey)].get_or_insert_with(|| {
            let runs = self.render(glyph.id, em, hinter, grey).unwrap_or_default();
            new_bytes = size_of_val(&runs[..]);
            runs
        });
        runs.iter().copied().for_each(plot);
        cache.pixel_bytes += new_bytes;
    }

    fn cache(&self) -> MutexGuard<'_, Cache> {
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        if cache.measure_bytes > MEASURE_BYTES {
            *cache = Cache::default();
        } else if cache.pixel_bytes > PIXEL_BYTES {
            let glyphs = cache
                .sizes
                .values_mut()
                .flat_map(|size| size.glyphs.values_mut());
            glyphs.flatten().for_each(|glyph| glyph.runs = [None, None]);
            cache.pixel_bytes = 0;
        }
        cache
    }

    /// The cache for one size, and the count of bytes that its user must add to.
    fn cached_size<'a>(
        &self,
        cache: &'a mut Cache,
        em: i32,
    ) -> Option<(&'a mut CachedSize, &'a mut usize)> {
        let size = match cache.sizes.entry(em) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                cache.measure_bytes += SIZE_BYTES;
                new.insert(CachedSize {
                    hinter: Hinter::new(&self.tables()?, em, self.engine.clone()),
                    glyphs: BTreeMap::new(),
                })
            }
        };
        Some((size, &mut cache.measure_bytes))
    }

    fn glyph<'a>(
        &self,
        cache: &'a mut Cache,
        key: GlyphKey,
        em: i32,
    ) -> Option<(&'a mut Glyph, &'a Hinter)> {
        let (CachedSize { hinter, glyphs }, bytes) = self.cached_size(cache, em)?;
        let glyph = glyphs.entry(key).or_insert_with(|| {
            *bytes += GLYPH_BYTES;
            self.measure(key, em, hinter)
        });
        Some((glyph.as_mut()?, hinter))
    }

    fn tables(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(&self.data, 0).ok()
    }

    fn id(&self, character: char) -> Option<GlyphId> {
        let id = self.charmap.charmap(&self.tables()?).map(character);
        id.filter(|&id| id != GlyphId::NOTDEF)
    }

    fn measure(&self, key: GlyphKey, em: i32, hinter: &Hinter) -> Option<Glyph> {
        let (id, may_be_blank) = match key {
            GlyphKey::Character(character) => (self.id(character)?, is_blank(character)),
            GlyphKey::Id(id) => (id, true),
        };
        let font = self.tables()?;
        // A bitmap that the designer drew for this very size beats any outline.
        let (advance, ink) = match EmbeddedGlyph::find(&font, em, id) {
            Some(glyph) => (glyph.advance, glyph.bitmap().ink()),
            None => {
                let (path, advance) = hinter.outline(&font, id, true)?;
                (advance, path.bounds())
            }
        };
        let ink = ink.or(may_be_blank.then_some(Rect::default()))?;
        let reach = MAX_REACH * em;
        let edges = [ink.x, ink.y, ink.right(), ink.bottom()];
        edges.iter().all(|edge| edge.abs() <= reach).then(|| Glyph {
            id,
            metrics: Metrics {
                advance: advance.clamp(1, reach),
                ink,
            },
            runs: [None, None],
        })
    }

    fn render(&self, id: GlyphId, em: i32, hinter: &Hinter, grey: bool) -> Option<Box<[Run]>> {
        let font = self.tables()?;
        if let Some(glyph) = EmbeddedGlyph::find(&font, em, id) {
            let mut runs = Vec::new();
            glyph.bitmap().trace(|run| runs.push(run));
            return Some(runs.into());
        }
        let (path, _) = hinter.outline(&font, id, false)?;
        let ink = path.bounds()?;
        // Greys reach into the pixels whose centres the outline misses.
        let fringe = Rect::new(ink.x - 1, ink.y - 1, ink.width + 2, ink.height + 2);
        Some(match grey && !hinter.is_exact {
            true => runs_of(&raster::grey(&path, fringe), fringe),
            false => runs_of(&raster::mono(&path, ink, self.drop_out), ink),
        })
    }
}

fn runs_of(raster: &Raster, place: Rect) -> Box<[Run]> {
    let rows = raster.rows().zip(place.y..);
    rows.flat_map(|(row, y)| Run::along(row.iter().copied(), place.x, y))
        .collect()
}
