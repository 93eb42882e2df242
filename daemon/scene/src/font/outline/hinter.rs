//! Fits a font's outlines to the pixels of one size, as FreeType does for a 1-bit screen.

use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{
    DrawSettings, Engine, GlyphStyles, HintingInstance, HintingOptions, OutlineGlyphFormat, Target,
};
use skrifa::raw::TableProvider;
use skrifa::raw::tables::glyf::bytecode::{Opcode, decode_all};
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::path::{Path, Precision};
use super::raster::DropOut;

/// So many glyphs must follow the grid for the font to count as a pixel font.
const SAMPLE_GLYPHS: usize = 12;
/// Fonts with hints of their own are followed more exactly below this size.
const FINE_BELOW: i32 = 24;

pub struct Hinter {
    size: Size,
    precision: Precision,
    /// None where hinting would do harm, or the font's own program fails.
    hinting: Option<HintingInstance>,
    /// Whether this is a pixel font, at its design size or a multiple of it.
    pub is_exact: bool,
}

impl Hinter {
    pub fn new(font: &FontRef, em: i32, engine: Engine) -> Self {
        let is_automatic = !matches!(engine, Engine::Interpreter);
        let size = Size::new(em as f32);
        let is_exact = samples(font, em)
            .take(SAMPLE_GLYPHS)
            .all(|path| path.follows_the_grid());
        let precision = match em < FINE_BELOW && !is_automatic {
            true => Precision::FINE,
            false => Precision::COARSE,
        };
        let options = HintingOptions {
            engine,
            target: Target::Mono,
        };
        let hinting = (!is_exact).then(|| {
            HintingInstance::new(
                &font.outline_glyphs(),
                size,
                LocationRef::default(),
                options,
            )
        });
        Self {
            size,
            precision,
            hinting: hinting.and_then(Result::ok),
            is_exact,
        }
    }

    /// A glyph's outline and its advance. A rough outline has only the right bounds.
    pub fn outline(&self, font: &FontRef, id: GlyphId, is_rough: bool) -> Option<(Path, i32)> {
        let location = LocationRef::default();
        let settings = match &self.hinting {
            Some(hinting) => DrawSettings::hinted(hinting, false),
            None => DrawSettings::unhinted(self.size, location),
        };
        let mut path = Path::new(self.precision, is_rough);
        let adjusted = font.outline_glyphs().get(id)?.draw(settings, &mut path);
        let plain = || font.glyph_metrics(self.size, location).advance_width(id);
        let advance = adjusted.ok()?.advance_width.or_else(plain)?;
        Some((path, advance.round() as i32))
    }
}

/// The unhinted outlines of the font's characters, without the empty ones.
pub fn samples<'a>(font: &FontRef<'a>, em: i32) -> impl Iterator<Item = Path> + 'a {
    const MAX_CHARACTERS: usize = 1 << 16;
    let (outlines, size) = (font.outline_glyphs(), Size::new(em as f32));
    let characters = font.charmap().mappings().take(MAX_CHARACTERS);
    let ids = characters
        .map(|(_, id)| id)
        .filter(|&id| id != GlyphId::NOTDEF);
    ids.filter_map(move |id| {
        let mut path = Path::new(Precision::COARSE, false);
        outlines.get(id)?.draw(size, &mut path).ok()?;
        path.bounds().map(|_| path)
    })
}

/// The font's own hints if it has any, and else the automatic hinter.
pub fn engine(font: &FontRef) -> Engine {
    // Font editors put a set-up program of this length into unhinted TrueType fonts.
    const STUB_BYTES: usize = 7;
    let outlines = font.outline_glyphs();
    let is_unhinted = outlines.format() == Some(OutlineGlyphFormat::Glyf)
        && font.fpgm().unwrap_or_default().is_empty()
        && font.prep().unwrap_or_default().len() <= STUB_BYTES;
    match is_unhinted {
        true => Engine::Auto(Some(GlyphStyles::new(&outlines))),
        false => Engine::Interpreter,
    }
}

/// The rule that a TrueType font chooses with `SCANTYPE`, in its set-up program.
///
/// skrifa runs that program, but does not tell the result. Most fonts push the number just before
/// they use it. Those that do not come from Microsoft's hinting tool, whose choice is 5.
pub fn drop_out_rule(font: &FontRef) -> DropOut {
    const NEAREST_WITHOUT_STUBS: i32 = 5;
    let (mut pushed, mut scan_type) = (Vec::new(), None);
    for instruction in decode_all(font.prep().unwrap_or_default(), 0).map_while(Result::ok) {
        match instruction.opcode {
            Opcode::SCANTYPE => scan_type = pushed.pop().or(Some(NEAREST_WITHOUT_STUBS)),
            Opcode::SCANCTRL => drop(pushed.pop()),
            opcode if opcode.is_push() => pushed.extend(instruction.inline_operands.values()),
            _ => pushed.clear(),
        }
    }
    // Even a font that asks for no rule gets one, since whole strokes would vanish.
    DropOut {
        nearest: matches!(scan_type, Some(4 | 5)),
        stubs: matches!(scan_type, Some(0 | 4)),
    }
}
