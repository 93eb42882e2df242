//! One decoded picture, and how it becomes upright, opaque and grey.

use std::time::Duration;

use anyhow::{Context, Result};
use image::metadata::Orientation;
use image::{DynamicImage, GrayImage};

use crate::placement::Placement;

pub struct Frame {
    pub image: DynamicImage,
    pub orientation: Orientation,
    /// How long it shows in an animation.
    pub time: Duration,
    /// What its viewer should know, such as that a part is left out.
    pub warning: Option<&'static str>,
}

impl Frame {
    pub fn new(image: impl Into<DynamicImage>, orientation: Orientation) -> Self {
        Self {
            image: image.into(),
            orientation,
            time: Duration::ZERO,
            warning: None,
        }
    }

    /// The frame upright, opaque and grey. On the way it takes one more byte for each pixel.
    pub fn flatten(self, placement: &Placement) -> Result<GrayImage> {
        use DynamicImage::*;
        let (width, height) = (self.image.width(), self.image.height());
        let whole = |sample: u8| sample;
        let narrow = |sample: u16| ((u32::from(sample) + 128) / 257) as u8;
        let pixels = match self.image {
            ImageLuma8(image) => greys::<_, 1>(&image, whole, placement),
            ImageLumaA8(image) => greys::<_, 2>(&image, whole, placement),
            ImageRgb8(image) => greys::<_, 3>(&image, whole, placement),
            ImageLuma16(image) => greys::<_, 1>(&image, narrow, placement),
            ImageLumaA16(image) => greys::<_, 2>(&image, narrow, placement),
            ImageRgb16(image) => greys::<_, 3>(&image, narrow, placement),
            ImageRgba16(image) => greys::<_, 4>(&image, narrow, placement),
            other => greys::<_, 4>(&other.into_rgba8(), whole, placement),
        };
        let grey =
            GrayImage::from_raw(width, height, pixels).context("the picture is cut short")?;
        let mut grey = DynamicImage::from(grey);
        grey.apply_orientation(self.orientation);
        Ok(grey.into_luma8())
    }
}

/// The brightness of each pixel. Its `N` samples are grey or RGB, then alpha if `N` is even.
fn greys<T: Copy, const N: usize>(
    samples: &[T],
    to_byte: impl Fn(T) -> u8,
    placement: &Placement,
) -> Vec<u8> {
    let brightness = |pixel: &[T; N]| {
        let sample = |index: usize| u32::from(to_byte(pixel[index]));
        // The weights of Rec. 601. They sum to 256, so that a grey stays exactly itself.
        let luma = match N {
            1 | 2 => sample(0),
            _ => (77 * sample(0) + 150 * sample(1) + 29 * sample(2) + 128) >> 8,
        };
        let alpha = if N.is_multiple_of(2) {
            sample(N - 1)
        } else {
            255
        };
        let luma = if placement.invert { 255 - luma } else { luma };
        ((luma * alpha + u32::from(placement.background) * (255 - alpha) + 127) / 255) as u8
    };
    samples.as_chunks().0.iter().map(brightness).collect()
}

/// Which way up a picture is. Some programs leave JPEG's prefix on the EXIF data of other formats.
pub fn orientation(exif: Option<&[u8]>) -> Orientation {
    exif.map(|exif| exif.strip_prefix(b"Exif\0\0").unwrap_or(exif))
        .and_then(Orientation::from_exif_chunk)
        .unwrap_or(Orientation::NoTransforms)
}
