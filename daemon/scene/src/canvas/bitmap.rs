//! Turns a client's bitmap into levels.

use lcdd_picture::{FULL, Raster, Rect};
use lcdd_protocol::{Bitmap, BitmapOptions, Dither, Format};

/// Tones are levels in fixed point, with this many bits of fraction.
const FRACTION: u32 = 8;
const HALF: i32 = 1 << (FRACTION - 1);

/// How brightness maps to the levels of a display.
#[derive(Debug, Clone, Copy)]
pub struct ToneMap {
    pub grey: bool,
    pub emissive: bool,
}

/// Draws the part of `bitmap` that lies on `raster`, with its top left corner `at`.
pub fn draw(
    raster: &mut Raster,
    at: (i32, i32),
    bitmap: &Bitmap,
    options: &BitmapOptions,
    tones: ToneMap,
) {
    let area = Rect::new(at.0, at.1, bitmap.width(), bitmap.height()).intersect(raster.bounds());
    if area.is_empty() {
        return;
    }
    let (left, top) = ((area.x - at.0) as usize, (area.y - at.1) as usize);
    let sources = bitmap.data().chunks_exact(bitmap.stride()).skip(top);
    let rows = raster.rows_in(area).zip(sources);
    let invert = options.invert.unwrap_or(false);

    if bitmap.format() == Format::Mono1 {
        for (pixels, bits) in rows {
            for (pixel, x) in pixels.iter_mut().zip(left..) {
                *pixel = FULL * u8::from((bits[x / 8] << (x % 8) >= 0x80) != invert);
            }
        }
        return;
    }

    let (steps, step) = if tones.grey { (FULL, 1) } else { (1, FULL) };
    let tones: [i32; 256] = std::array::from_fn(|byte| {
        let drive = if tones.emissive != invert {
            byte
        } else {
            255 - byte
        };
        ((drive as i32 * i32::from(steps)) << FRACTION) / 255
    });
    let mut errors = vec![0; area.width as usize + 1];
    for ((pixels, bytes), y) in rows.zip(area.y..) {
        let tones = bytes[left..].iter().map(|&byte| tones[usize::from(byte)]);
        match options.dither {
            Some(Dither::None) => round(pixels, tones, step, [HALF; 8]),
            Some(Dither::Ordered) => {
                round(
                    pixels,
                    tones,
                    step,
                    std::array::from_fn(|x| bayer(area.x + x as i32, y)),
                );
            }
            _ => diffuse(pixels, tones, step, &mut errors),
        }
    }
}

fn round(pixels: &mut [u8], tones: impl Iterator<Item = i32>, step: u8, biases: [i32; 8]) {
    for (x, (pixel, tone)) in pixels.iter_mut().zip(tones).enumerate() {
        *pixel = ((tone + biases[x % 8]) >> FRACTION) as u8 * step;
    }
}

/// The 8x8 Bayer matrix, spread evenly over one level.
fn bayer(x: i32, y: i32) -> i32 {
    let rank = (0..3).fold(0, |rank, bit| {
        rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1
    });
    rank * 4 + 2
}

/// One row of Floyd-Steinberg. `errors[x + 1]` carries sixteenths down to column `x`.
///
/// What reaches a pixel is a mean of errors within half a level. So nothing needs clamping, and a
/// tone that is exactly a level stays that level.
fn diffuse(pixels: &mut [u8], tones: impl Iterator<Item = i32>, step: u8, errors: &mut [i32]) {
    let errors = std::cell::Cell::from_mut(errors).as_slice_of_cells();
    let (mut last, mut below) = (0, 0);
    for ((pixel, tone), pair) in pixels.iter_mut().zip(tones).zip(errors.windows(2)) {
        let wanted = (7 * last + pair[1].get() + ((tone + HALF) << 4)) >> 4;
        let error = (wanted & ((1 << FRACTION) - 1)) - HALF;
        *pixel = (wanted >> FRACTION) as u8 * step;
        pair[0].set(below + 3 * error);
        (below, last) = (5 * error + last, error);
    }
    errors[pixels.len()].set(below);
}
