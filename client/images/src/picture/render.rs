//! A snapshot as the module would look: its colours, its pixel pitch and the gaps between cells.

use image::{GrayImage, Rgb, RgbImage};
use lcdd_client::{DisplayInfo, Kind};

use crate::surface::{CELL, resting_brightness};

/// The bare screen around the picture, in the display's pixels.
const MARGIN: usize = 2;
/// The smallest scale that has room for a gap.
const GAPS_FROM: u32 = 4;
/// How much of a pixel's colour its gap keeps. Bare gaps would look too wide.
const GAP_SHARE: u8 = 160;
/// How much the pixels at rest stand out from the screen, which is what shows the cells.
const GHOST: u8 = 16;

/// How `brightness` looks on this display.
pub fn color(display: &DisplayInfo, brightness: u8) -> [u8; 3] {
    let (dark, light) = (display.dark_color, display.light_color);
    [0, 1, 2].map(|channel| blend(dark[channel], light[channel], brightness))
}

/// The picture with each of the display's pixels `scale` times as wide.
pub fn render(snapshot: &GrayImage, display: &DisplayInfo, scale: u32) -> RgbImage {
    let has_cells = display.kind == Kind::Character;
    let cell = CELL.map(|side| has_cells.then_some(side.unsigned_abs()));
    let (across, down) = display.dot_pitch;
    let aspect = (f64::from(down.max(1)) / f64::from(across.max(1))).clamp(0.5, 2.0);
    // Gaps between the fine pixels of a graphic display would keep a QR code from scanning.
    let has_gaps = has_cells && scale >= GAPS_FROM;
    let gap = if has_gaps { scale.div_ceil(10) } else { 0 };
    let columns = axis(snapshot.width(), scale.into(), gap, cell[0]);
    let rows = axis(snapshot.height(), f64::from(scale) * aspect, gap, cell[1]);

    let rest = resting_brightness(display);
    let ghost = if has_cells { GHOST } else { 0 };
    RgbImage::from_fn(columns.len() as u32, rows.len() as u32, |x, y| {
        let brightness = match (columns[x as usize], rows[y as usize]) {
            (Some(column), Some(row)) => {
                let pixel = blend(snapshot[(column.index, row.index)][0], !rest, ghost);
                match column.is_gap || row.is_gap {
                    true => blend(rest, pixel, GAP_SHARE),
                    false => pixel,
                }
            }
            _ => rest,
        };
        Rgb(color(display, brightness))
    })
}

#[derive(Clone, Copy)]
struct Place {
    /// Which of the display's pixels.
    index: u32,
    is_gap: bool,
}

/// What each pixel along one side of the image shows; `None` is bare screen.
fn axis(length: u32, pitch: f64, gap: u32, cell: Option<u32>) -> Vec<Option<Place>> {
    let mut places = vec![None; MARGIN];
    for index in 0..length {
        if index > 0 && cell.is_some_and(|cell| index.is_multiple_of(cell)) {
            places.push(None);
        }
        places.push(Some(index));
    }
    places.extend([None; MARGIN]);

    // Rounding each edge, not the pitch, keeps the proportions of the whole.
    let edge = |place: u32| (f64::from(place) * pitch.max(1.0)).round() as u32;
    let pixels = |(index, place): (Option<u32>, u32)| {
        let end = edge(place + 1);
        (edge(place)..end).map(move |pixel| {
            let is_gap = pixel + gap >= end;
            index.map(|index| Place { index, is_gap })
        })
    };
    places.into_iter().zip(0..).flat_map(pixels).collect()
}

fn blend(from: u8, to: u8, share: u8) -> u8 {
    let [from, to, share] = [from, to, share].map(u32::from);
    ((from * (255 - share) + to * share + 127) / 255) as u8
}
