//! A snapshot as the module would look: its colours, its dot pitch and the gaps between dots.

use image::{GrayImage, Rgb, RgbImage};
use lcdd_client::{DisplayInfo, Kind};

use crate::target::{CELL, resting_brightness};

/// Dots of bare glass around the picture.
const MARGIN: u32 = 2;
/// The smallest dot, in pixels, that has room for a gap.
const GAPS_FROM: u32 = 4;
/// How much of a dot's colour its gap keeps. A full gap would be a quarter of a small dot.
const GAP_SHARE: u8 = 170;
/// How much the dots at rest stand out from the glass, which is what shows the cells.
const GHOST: u8 = 16;

/// How `brightness` looks on this display.
pub fn color(display: &DisplayInfo, brightness: u8) -> [u8; 3] {
    let (dark, light) = (display.dark_color, display.light_color);
    [0, 1, 2].map(|channel| blend(dark[channel], light[channel], brightness))
}

/// The picture with dots that are `scale` pixels wide.
pub fn render(snapshot: &GrayImage, display: &DisplayInfo, scale: u32) -> RgbImage {
    let has_cells = display.kind == Kind::Character;
    let cell = CELL.map(|dots| has_cells.then_some(dots.unsigned_abs()));
    let (across, down) = display.dot_pitch;
    let aspect = (f64::from(down.max(1)) / f64::from(across.max(1))).clamp(0.5, 2.0);
    let height = (f64::from(scale) * aspect).round() as u32;
    let columns = axis(snapshot.width(), scale, cell[0]);
    let rows = axis(snapshot.height(), height, cell[1]);

    let rest = resting_brightness(display);
    let ghost = if has_cells { GHOST } else { 0 };
    RgbImage::from_fn(columns.len() as u32, rows.len() as u32, |x, y| {
        let brightness = match (columns[x as usize], rows[y as usize]) {
            (Some(column), Some(row)) => {
                let dot = blend(snapshot[(column.dot, row.dot)][0], !rest, ghost);
                match column.is_gap || row.is_gap {
                    true => blend(rest, dot, GAP_SHARE),
                    false => dot,
                }
            }
            _ => rest,
        };
        Rgb(color(display, brightness))
    })
}

#[derive(Clone, Copy)]
struct Place {
    dot: u32,
    is_gap: bool,
}

/// What each pixel along one side shows; `None` is bare glass.
fn axis(dots: u32, pitch: u32, cell: Option<u32>) -> Vec<Option<Place>> {
    let bare = |dots: u32| vec![None; (dots * pitch) as usize];
    let gap = if pitch < GAPS_FROM {
        0
    } else {
        pitch.div_ceil(10)
    };
    let mut pixels = bare(MARGIN);
    for dot in 0..dots {
        if dot > 0 && cell.is_some_and(|cell| dot.is_multiple_of(cell)) {
            pixels.extend(bare(1));
        }
        pixels.extend((0..pitch).map(|pixel| {
            let is_gap = pixel >= pitch - gap;
            Some(Place { dot, is_gap })
        }));
    }
    pixels.extend(bare(MARGIN));
    pixels
}

fn blend(from: u8, to: u8, share: u8) -> u8 {
    let [from, to, share] = [from, to, share].map(u32::from);
    ((from * (255 - share) + to * share + 127) / 255) as u8
}
