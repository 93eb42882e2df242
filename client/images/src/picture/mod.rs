//! Pictures for a display, and pictures of one.

mod qr;
pub mod render;

use std::path::Path;

use anyhow::{Context, Result};
use image::GrayImage;
use lcdd_client::{Bitmap, Format};

pub use qr::qr_code;

use crate::surface::{Surface, resting_brightness};
use crate::{Placement, Source, is_pixel_art};

/// The first frame of a file, fitted into `size` pixels of bare screen.
pub fn still(
    path: &Path,
    size: [u32; 2],
    surface: &Surface,
    invert: bool,
    warn: impl Fn(&str),
) -> Result<GrayImage> {
    let mut placement = centered_on(surface, size);
    placement.invert = invert;
    let first = Source::open(path)?.frames(&placement)?.next();
    let first = first.context("it holds no picture")??;
    first.warning.inspect(|warning| warn(warning));
    let picture = first.flatten(&placement)?;
    placement.crisp = is_pixel_art(&picture);
    Ok(placement.arrange(&picture))
}

/// The usual placement of a picture in `size` pixels of `surface`.
pub fn centered_on(surface: &Surface, size: [u32; 2]) -> Placement {
    Placement {
        grid: surface.unit.map(i32::unsigned_abs),
        has_greys: surface.display.levels > 2,
        ..Placement::centered(size, resting_brightness(&surface.display))
    }
}

pub fn to_bitmap(picture: GrayImage) -> Result<Bitmap> {
    let (width, height) = (picture.width().try_into()?, picture.height().try_into()?);
    let data = picture.into_raw();
    Ok(Bitmap::new(width, height, Format::Gray8, data)?)
}

pub fn from_snapshot(snapshot: &Bitmap) -> Result<GrayImage> {
    let (width, height) = (snapshot.width().try_into()?, snapshot.height().try_into()?);
    GrayImage::from_raw(width, height, snapshot.data().to_vec()).context("the snapshot is not grey")
}
