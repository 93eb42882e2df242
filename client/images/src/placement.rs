//! Scales a picture and places it in a box.

use image::imageops::{self, FilterType};
use image::{GrayImage, Luma};
use serde::{Deserialize, Serialize};

const PIXEL_ART_SHADES: usize = 32;
const ICON_SIDE: u32 = 32;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scaling {
    /// All of the picture, as large as the box allows.
    Fit,
    /// All of the picture, never enlarged.
    Shrink,
    /// All of the box, with the picture cropped.
    Fill,
    /// All of both.
    Stretch,
    /// Pixel for pixel.
    None,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Alignment {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Placement {
    /// The box, in pixels.
    pub size: [u32; 2],
    pub scaling: Scaling,
    /// Where it sits, across and down.
    pub alignment: [Alignment; 2],
    /// The picture starts at a multiple of this, so that it takes the fewest cells.
    pub grid: [u32; 2],
    /// Enlarge without blending, and to fit only by whole factors.
    pub crisp: bool,
    /// The screen has greys, so that smooth edges need no dithering.
    pub has_greys: bool,
    /// Around the picture, and where it is transparent.
    pub background: u8,
    /// Show the negative, on the same background.
    pub invert: bool,
}

/// Whether a picture is made of pixels that were meant to be seen.
pub fn is_pixel_art(picture: &GrayImage) -> bool {
    let mut seen = [false; 256];
    for &shade in picture.as_raw() {
        seen[usize::from(shade)] = true;
    }
    let shades = seen.iter().filter(|&&seen| seen).count();
    shades <= PIXEL_ART_SHADES || picture.width().max(picture.height()) <= ICON_SIDE
}

impl Placement {
    /// All of a picture, as large as fits, in the middle of the box.
    pub fn centered(size: [u32; 2], background: u8) -> Self {
        Self {
            size,
            scaling: Scaling::Fit,
            alignment: [Alignment::Middle; 2],
            grid: [1, 1],
            crisp: false,
            has_greys: false,
            background,
            invert: false,
        }
    }

    /// The whole box with the picture in it.
    pub fn arrange(&self, picture: &GrayImage) -> GrayImage {
        let whole: [u32; 2] = picture.dimensions().into();
        let (part, scaled) = self.measure(whole);
        let [x, y] = self.offset(part, whole);
        let picture = match part == whole {
            true => self.resize(picture, scaled),
            false => {
                let cropped = imageops::crop_imm(picture, x, y, part[0], part[1]);
                self.resize(&cropped.to_image(), scaled)
            }
        };
        let [x, y] = self.offset(scaled, self.size);
        let (x, y) = (x - x % self.grid[0], y - y % self.grid[1]);
        let mut canvas = GrayImage::from_pixel(self.size[0], self.size[1], Luma([self.background]));
        imageops::replace(&mut canvas, &picture, x.into(), y.into());
        canvas
    }

    /// The size of the part of a picture that shows, and its size in the box.
    pub fn measure(&self, picture: [u32; 2]) -> ([u32; 2], [u32; 2]) {
        let factor = (self.size[0] / picture[0]).min(self.size[1] / picture[1]);
        match self.scaling {
            Scaling::Shrink if factor > 0 => (picture, picture),
            Scaling::Fit if factor > 0 && self.crisp => (picture, picture.map(|n| n * factor)),
            Scaling::Fit | Scaling::Shrink => (picture, largest(picture, self.size)),
            Scaling::Fill => (largest(self.size, picture), self.size),
            Scaling::Stretch => (picture, self.size),
            Scaling::None => {
                let part = [0, 1].map(|axis| picture[axis].min(self.size[axis]));
                (part, part)
            }
        }
    }

    /// Where `inner` starts when it is aligned in `outer`.
    pub fn offset(&self, inner: [u32; 2], outer: [u32; 2]) -> [u32; 2] {
        [0, 1].map(|axis| match self.alignment[axis] {
            Alignment::Start => 0,
            Alignment::Middle => (outer[axis] - inner[axis]) / 2,
            Alignment::End => outer[axis] - inner[axis],
        })
    }

    fn resize(&self, picture: &GrayImage, [width, height]: [u32; 2]) -> GrayImage {
        if picture.dimensions() == (width, height) {
            return picture.clone();
        }
        if self.crisp && picture.width() <= width && picture.height() <= height {
            return imageops::resize(picture, width, height, FilterType::Nearest);
        }
        // Plain averaging takes a large photo most of the way at a fraction of the cost.
        let near = (
            picture.width().min(3 * width),
            picture.height().min(3 * height),
        );
        let near = imageops::thumbnail(picture, near.0, near.1);
        imageops::resize(&near, width, height, FilterType::CatmullRom)
    }
}

/// The largest size with the proportions of `shape` that lies within `room`.
fn largest(shape: [u32; 2], room: [u32; 2]) -> [u32; 2] {
    [0, 1].map(|axis| {
        let (along, across) = (u64::from(shape[axis]), u64::from(shape[1 - axis]));
        let length = (along * u64::from(room[1 - axis]) + across / 2) / across;
        length.clamp(1, room[axis].into()) as u32
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [Scaling; 5] = [
        Scaling::Fit,
        Scaling::Shrink,
        Scaling::Fill,
        Scaling::Stretch,
        Scaling::None,
    ];

    fn placement(size: [u32; 2], scaling: Scaling) -> Placement {
        Placement {
            scaling,
            crisp: true,
            ..Placement::centered(size, b'.')
        }
    }

    fn art(placement: Placement) -> Vec<String> {
        let picture = GrayImage::from_raw(2, 2, b"abcd".to_vec()).unwrap();
        let arranged = placement.arrange(&picture);
        let rows = arranged.chunks(placement.size[0] as usize);
        rows.map(|row| String::from_utf8_lossy(row).into())
            .collect()
    }

    #[test]
    fn pixel_art_grows_by_whole_factors() {
        let expected = [".aabb.", ".aabb.", ".ccdd.", ".ccdd.", "......"];
        assert_eq!(art(placement([6, 5], Scaling::Fit)), expected);
    }

    #[test]
    fn fill_crops_stretch_distorts_and_alignment_places() {
        assert_eq!(art(placement([4, 2], Scaling::Fill)), ["aabb", "aabb"]);
        assert_eq!(art(placement([4, 2], Scaling::Stretch)), ["aabb", "ccdd"]);
        let mut corner = placement([3, 3], Scaling::Shrink);
        corner.alignment = [Alignment::End; 2];
        assert_eq!(art(corner), ["...", ".ab", ".cd"]);
    }

    #[test]
    fn any_picture_fills_any_box_and_one_of_its_size_is_untouched() {
        let mut rng = fastrand::Rng::with_seed(4);
        for scaling in ALL.repeat(60) {
            let [width, height, across, down] = [0; 4].map(|_| rng.u32(1..60) >> rng.u32(..5) | 1);
            let picture = GrayImage::from_fn(width, height, |_, _| Luma([rng.u8(..)]));
            let mut placement = placement([across, down], scaling);
            placement.crisp = rng.bool();
            assert_eq!(placement.arrange(&picture).dimensions(), (across, down));
            placement.size = [width, height];
            assert_eq!(placement.arrange(&picture), picture);
        }
    }
}
