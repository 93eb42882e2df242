//! Pixels as characters: half blocks where there is room, and Braille, eight to a character, where
//! there is not. Values here say how far a pixel is driven, from 0 to 255.

use image::{GrayImage, imageops};

const HALF_BLOCK: [u32; 2] = [1, 2];
const BRAILLE: [u32; 2] = [2, 4];
const BLANK_BRAILLE: u32 = 0x2800;
/// Where Braille's dots lie, from the lowest bit up.
const BRAILLE_DOTS: [(u32, u32); 8] = [
    (0, 0),
    (0, 1),
    (0, 2),
    (1, 0),
    (1, 1),
    (1, 2),
    (0, 3),
    (1, 3),
];
/// Below a half, so that a thin stroke survives shrinking.
const INK: u8 = 96;

pub struct Cell {
    /// The character to print in the two colours.
    pub shape: char,
    pub front: u8,
    pub back: u8,
    /// The character to print without colours.
    pub plain: char,
}

/// The picture in at most `room` characters across and down. One that `may_scroll` goes over the
/// height rather than lose pixels.
pub fn cells(picture: &GrayImage, room: [u32; 2], may_scroll: bool) -> Vec<Vec<Cell>> {
    let shrinkage = |pixels: [u32; 2], room: [u32; 2]| {
        let across = picture.width().div_ceil(pixels[0]).div_ceil(room[0]);
        across.max(picture.height().div_ceil(pixels[1]).div_ceil(room[1]))
    };
    if shrinkage(HALF_BLOCK, room) <= 1 {
        return tile(picture, HALF_BLOCK, half_block);
    }
    let room = if may_scroll {
        [room[0], u32::MAX]
    } else {
        room
    };
    let [width, height] =
        [picture.width(), picture.height()].map(|side| side.div_ceil(shrinkage(BRAILLE, room)));
    tile(
        &imageops::thumbnail(picture, width, height),
        BRAILLE,
        braille,
    )
}

type Pixel<'a> = &'a dyn Fn(u32, u32) -> u8;

fn tile(picture: &GrayImage, pixels: [u32; 2], cell: fn(Pixel) -> Cell) -> Vec<Vec<Cell>> {
    let pixel = |x, y| picture.get_pixel_checked(x, y).map_or(0, |pixel| pixel[0]);
    let row = |top: u32| {
        let lefts = (0..picture.width()).step_by(pixels[0] as usize);
        let cells = lefts.map(|left| cell(&|x, y| pixel(left + x, top + y)));
        cells.collect()
    };
    let tops = (0..picture.height()).step_by(pixels[1] as usize);
    tops.map(row).collect()
}

fn half_block(pixel: Pixel) -> Cell {
    let (upper, lower) = (pixel(0, 0), pixel(0, 1));
    let plain = match (upper >= INK, lower >= INK) {
        (true, false) => '▀',
        (false, true) => '▄',
        _ => [' ', '░', '▒', '▓', '█'][(usize::from(upper) + usize::from(lower) + 64) / 128],
    };
    Cell {
        shape: if upper == lower { ' ' } else { '▀' },
        front: upper,
        back: lower,
        plain,
    }
}

fn braille(pixel: Pixel) -> Cell {
    let values = BRAILLE_DOTS.map(|(x, y)| pixel(x, y));
    let pattern = |threshold: u8| {
        let bits = values.iter().zip(0..);
        match bits.map(|(&v, bit)| u32::from(v >= threshold) << bit).sum() {
            0 => ' ',
            bits => char::from_u32(BLANK_BRAILLE | bits).unwrap_or(' '),
        }
    };
    let back = values.into_iter().min().unwrap_or(0);
    let front = values.into_iter().max().unwrap_or(0);
    Cell {
        shape: pattern(back.midpoint(front).saturating_add(1)),
        front,
        back,
        plain: pattern(INK),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(picture: &GrayImage, room: [u32; 2]) -> Vec<String> {
        let text = |row: Vec<Cell>| row.iter().map(|cell| cell.plain).collect();
        cells(picture, room, true).into_iter().map(text).collect()
    }

    #[test]
    fn a_narrow_terminal_gets_the_same_pixels_in_braille() {
        let pixels = vec![255, 0, 255, 0, 0, 255, 255, 0];
        let picture = GrayImage::from_raw(4, 2, pixels).unwrap();
        assert_eq!(plain(&picture, [4, 9]), ["▀▄█ "]);
        assert_eq!(plain(&picture, [3, 9]), ["⠑⠃"]);
    }

    #[test]
    fn a_low_terminal_gets_braille_and_scrolls_before_it_loses_pixels() {
        assert_eq!(plain(&GrayImage::new(128, 128), [198, 47]).len(), 32);
        assert_eq!(plain(&GrayImage::new(128, 128), [78, 21]).len(), 32);
    }

    #[test]
    fn the_largest_display_fits_any_room() {
        let picture = GrayImage::new(320, 240);
        for room in [
            [1, 1],
            [78, 21],
            [78, 999],
            [159, 999],
            [160, 60],
            [320, 120],
        ] {
            let cells = cells(&picture, room, false);
            assert!(cells.len() <= room[1] as usize && cells[0].len() <= room[0] as usize);
        }
    }
}
