//! The built-in proportional font, and the bitmaps that replace its outlines in low lines.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use super::bitmap::bdf;
use super::outline::OutlineFont;
use super::script::is_right_to_left;
use super::typeface::{Shapes, SizeRequest, Typeface};

pub const NAME: &str = "sans";
/// In a line of 13, the accents of capitals are all one stroke.
const HEIGHT: i32 = 14;
/// In a lower line, it cannot be read.
const MIN_HEIGHT: i32 = 8;
/// The lines in which the outlines of Arabic letters have too few pixels for their dots.
const LOW_FOR_ARABIC: Range<i32> = MIN_HEIGHT..13;

/// It takes no memory until some text needs it.
pub static SANS: LazyLock<Option<Arc<Typeface>>> = LazyLock::new(|| {
    let mut sans = named(NAME, Some(SizeRequest::LineHeight(HEIGHT)))?;
    sans.heights.retain(|&height| height >= MIN_HEIGHT);
    sans.is_sans = true;
    Some(Arc::new(sans))
});

static SMALL_ARABIC: LazyLock<Option<Typeface>> = LazyLock::new(|| {
    let strike = bdf::parse(include_str!("../../../fonts/arabic.bdf")).ok()?;
    Typeface::new(NAME, Shapes::Bitmap(vec![strike]), None).ok()
});

/// The built-in outlines as a typeface with this name.
pub fn named(name: &str, size: Option<SizeRequest>) -> Option<Typeface> {
    let font = OutlineFont::new(include_bytes!("../../../fonts/sans.ttf")[..].into())?;
    Typeface::new(name, Shapes::Outline(Box::new(font)), size).ok()
}

/// It lends other fonts the Arabic and Hebrew that they lack.
pub fn filler(character: char, height: i32) -> Option<&'static Typeface> {
    (is_right_to_left(character) && height >= MIN_HEIGHT).then(|| SANS.as_deref())?
}

pub fn small_arabic(character: char, height: i32) -> Option<&'static Typeface> {
    let is_wanted = is_right_to_left(character) && LOW_FOR_ARABIC.contains(&height);
    let font = is_wanted.then(|| SMALL_ARABIC.as_ref())?;
    font.filter(|font| font.maps(character))
}

/// Whether a fixed font's bitmap is clearer in a line of this height. The symbols have no hints,
/// and these letters would come out as others.
pub fn is_unclear(character: char, height: i32) -> bool {
    match height {
        ..26 if matches!(character, '⏩'..='⏻' | '☀' | '☂' | '❄' | '⚠' | '⚡' | '🌐'..='🧠') => {
            true
        }
        ..10 if matches!(character, 'À'..='ž') => true,
        8 => "ijіјσ".contains(character),
        10 | 11 => "ÀÃÎĨÕÙŨ".contains(character),
        13 => "ÈĚÌŐ".contains(character),
        14 => "ÙỪ".contains(character),
        15 => character == 'ě',
        16 => character == 'ģ',
        _ => false,
    }
}
