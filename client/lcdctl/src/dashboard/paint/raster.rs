//! A small picture in the display's own levels.

use lcdd_client::{Bitmap, BitmapOptions, Dither, Format, Op};

use crate::dashboard::rect::Rect;
use crate::dashboard::screen::Screen;

/// The level of a fully driven pixel.
pub const FULL: u8 = 15;

pub struct Raster {
    width: usize,
    levels: Vec<u8>,
}

impl Raster {
    /// The size of `area`, with the level of each pixel from its `x` and `y`.
    pub fn from_fn(area: Rect, level: impl Fn(i32, i32) -> u8) -> Self {
        let mut levels = Vec::with_capacity((area.width * area.height) as usize);
        for y in 0..area.height {
            levels.extend((0..area.width).map(|x| level(x, y)));
        }
        let width = area.width.max(1) as usize;
        Self { width, levels }
    }

    pub fn into_op(self, area: Rect, screen: Screen) -> Option<Op> {
        let (format, data) = match screen.has_greys {
            true => (Format::Gray8, self.brightness(screen.emissive)),
            false => (Format::Mono1, self.bits()),
        };
        Some(Op::Bitmap {
            at: (area.x, area.y),
            bitmap: Bitmap::new(area.width, area.height, format, data).ok()?,
            options: BitmapOptions::new().dither(Dither::None),
        })
    }

    fn brightness(self, emissive: bool) -> Vec<u8> {
        let brightness = |level| u8::MAX / FULL * if emissive { level } else { FULL - level };
        self.levels.into_iter().map(brightness).collect()
    }

    fn bits(self) -> Vec<u8> {
        let byte = |pixels: &[u8]| {
            let bits = pixels.iter().zip((0..8).rev());
            bits.fold(0, |byte, (&level, bit)| byte | u8::from(level > 0) << bit)
        };
        let rows = self.levels.chunks(self.width);
        rows.flat_map(|row| row.chunks(8).map(byte)).collect()
    }
}
