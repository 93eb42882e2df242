//! JPEG files. A large photo is decoded at a half, a quarter or an eighth of its size.

use std::io::Read;

use anyhow::Result;
use image::codecs::jpeg::JpegDecoder;
use image::metadata::Orientation;
use image::{DynamicImage, GrayImage, ImageDecoder, RgbImage};
use jpeg_decoder::{CodingProcess, Decoder, PixelFormat};

use crate::frame::{self, Frame};
use crate::input::Input;
use crate::limits::{self, explain};
use crate::placement::Placement;
use crate::raster;

/// Up to this many pixels, a reduced scale would save next to nothing.
const SMALL_PIXELS: u64 = 1_000_000;
/// A reduced picture keeps this many pixels across each one on the screen, so no detail is lost.
const OVERSAMPLING: u32 = 2;
/// A progressive file is held as 16-bit coefficients until its last scan, whatever the scale.
const COEFFICIENT_BYTES: u64 = 2;
const END_OF_IMAGE: &[u8] = &[0xff, 0xd9];
const DAMAGED: &str = "this JPEG is cut short or damaged, so a part of the picture may be missing";

pub fn decode(input: &mut Input, placement: &Placement) -> Result<Frame> {
    if let Some(frame) = decode_reduced(input, placement)? {
        return Ok(frame);
    }
    // This decoder has no reduced scales, but it forgives more damage. It reads the whole file into
    // a buffer that grows by doubling.
    limits::check_memory(2 * input.length)?;
    let decoder = JpegDecoder::new(input.reader()?).map_err(explain)?;
    let coefficients = COEFFICIENT_BYTES * decoder.total_bytes();
    Ok(Frame {
        warning: Some(DAMAGED),
        ..raster::still(decoder, coefficients)?
    })
}

/// `None` if this decoder cannot read the file.
fn decode_reduced(input: &mut Input, placement: &Placement) -> Result<Option<Frame>> {
    // With an end in any case, a file that is cut short gives what it has.
    let mut file = input.reader()?.chain(END_OF_IMAGE);
    let mut decoder = Decoder::new(&mut file);
    let info = decoder.read_info().ok().and_then(|()| decoder.info());
    let Some(info) = info.filter(|info| info.coding_process != CodingProcess::Lossless) else {
        return Ok(None);
    };
    let size = [info.width, info.height].map(u32::from);
    let orientation = frame::orientation(decoder.exif_data());
    let divisor = divisor(size, orientation, placement).unwrap_or(1);
    let [width, height] = [info.width, info.height].map(|side| side.div_ceil(divisor));
    let Ok((width, height)) = decoder.scale(width, height) else {
        return Ok(None);
    };
    let samples = |width: u16, height: u16| {
        u64::from(width) * u64::from(height) * info.pixel_format.pixel_bytes() as u64
    };
    let coefficients = match info.coding_process {
        CodingProcess::DctProgressive => COEFFICIENT_BYTES * samples(info.width, info.height),
        _ => 0,
    };
    limits::check_size(size, samples(width, height))?;
    // Once as planes, and once interleaved.
    limits::check_memory(2 * samples(width, height) + coefficients)?;

    let samples = decoder.decode().ok();
    let image = samples.and_then(|samples| to_image(info.pixel_format, [width, height], samples));
    let (_, unread_end) = file.into_inner();
    Ok(image.map(|image| Frame {
        warning: (unread_end != END_OF_IMAGE).then_some(DAMAGED),
        ..Frame::new(image, orientation)
    }))
}

/// By how much each side may shrink before `placement` gets the picture.
fn divisor(
    [width, height]: [u32; 2],
    orientation: Orientation,
    placement: &Placement,
) -> Option<u16> {
    use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
    let upright = match orientation {
        Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH => [height, width],
        _ => [width, height],
    };
    if u64::from(width) * u64::from(height) <= SMALL_PIXELS {
        return None;
    }
    let (part, scaled) = placement.measure(upright);
    let spare = (part[0] / scaled[0]).min(part[1] / scaled[1]) / OVERSAMPLING;
    [8, 4, 2]
        .into_iter()
        .find(|&divisor| u32::from(divisor) <= spare)
}

fn to_image(format: PixelFormat, size: [u16; 2], samples: Vec<u8>) -> Option<DynamicImage> {
    let [width, height] = size.map(u32::from);
    let to_rgb = |&[cyan, magenta, yellow, black]: &[u8; 4]| {
        let light = |ink: u8| u16::from(u8::MAX - ink);
        [cyan, magenta, yellow].map(|ink| (light(ink) * light(black) / 255) as u8)
    };
    Some(match format {
        PixelFormat::L8 => GrayImage::from_raw(width, height, samples)?.into(),
        PixelFormat::RGB24 => RgbImage::from_raw(width, height, samples)?.into(),
        PixelFormat::CMYK32 => {
            let rgb = samples.as_chunks().0.iter().flat_map(to_rgb).collect();
            RgbImage::from_raw(width, height, rgb)?.into()
        }
        PixelFormat::L16 => return None,
    })
}

#[cfg(test)]
mod tests {
    use image::codecs::jpeg::JpegEncoder;

    use super::*;
    use crate::placement::Scaling;

    #[test]
    fn a_cut_anywhere_is_noticed_and_what_follows_the_image_is_no_cut() {
        let mut rng = fastrand::Rng::with_seed(1);
        let noise = GrayImage::from_fn(16, 16, |_, _| [rng.u8(..)].into());
        let mut file = Vec::new();
        JpegEncoder::new(&mut file).encode_image(&noise).unwrap();
        let is_whole = |bytes: &[u8]| {
            let placement = Placement::centered([8, 8], 0);
            let frame = decode(&mut Input::copy(bytes).unwrap(), &placement);
            frame.is_ok_and(|frame| frame.warning.is_none())
        };
        for length in 1..file.len() {
            assert!(!is_whole(&file[..length]), "{length}");
        }
        file.extend(b"a video");
        assert!(is_whole(&file));
    }

    #[test]
    fn a_photo_keeps_two_pixels_for_each_one_that_shows() {
        let upright = Orientation::NoTransforms;
        for (size, orientation, scaling, expected) in [
            ([8160, 6120], upright, Scaling::Fit, Some(8)),
            ([4000, 3000], upright, Scaling::Fit, Some(4)),
            ([4000, 3000], Orientation::Rotate90, Scaling::Fit, Some(8)),
            ([16000, 1200], upright, Scaling::Fit, Some(8)),
            ([16000, 1200], upright, Scaling::Fill, Some(2)),
            ([1200, 900], upright, Scaling::Fit, None),
            ([8160, 6120], upright, Scaling::None, None),
        ] {
            let mut placement = Placement::centered([320, 240], 0);
            placement.scaling = scaling;
            assert_eq!(divisor(size, orientation, &placement), expected, "{size:?}");
        }
    }
}
