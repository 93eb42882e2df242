//! A picture file of any format, as a run of frames.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

use anyhow::{Result, anyhow, bail};
use image::ImageFormat;
use image::metadata::Orientation;

use crate::frame::Frame;
use crate::input::Input;
use crate::placement::Placement;
use crate::raster::{self, Frames};
// A test is no lcdctl, so it has no child process to draw in.
#[cfg(test)]
use crate::svg::render as render_svg;
#[cfg(not(test))]
use crate::svg_process::render_in_child as render_svg;
use crate::{jpeg, limits, svg, xbm};

const CONVERT_IT: &str = "convert it to PNG, JPEG, GIF, WebP, SVG, BMP, PNM or XBM";
const SIGNATURE_BYTES: u64 = 64;
/// The most that an SVG or XBM file may hold.
const TEXT_BYTES: u64 = 16 << 20;
/// Parsing takes up to about this many times the size of the text.
const PARSING_FACTOR: u64 = 24;

pub struct Source {
    input: Input,
    /// `None` for SVG and XBM, which are text and have no signature.
    format: Option<ImageFormat>,
}

impl Source {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        Self::new(Input::open(path)?)
    }

    fn new(mut input: Input) -> Result<Self> {
        let format = image::guess_format(&input.start(SIGNATURE_BYTES)?).ok();
        if let Some(format) = format.filter(|format| !format.reading_enabled()) {
            let name = format!("{format:?}").to_uppercase();
            bail!("{name} files are not supported; {CONVERT_IT}");
        }
        Ok(Self { input, format })
    }

    /// One frame, or those of an animation, each decoded when it is asked for. A large JPEG and
    /// an SVG come only as large as `placement` needs them.
    pub fn frames(&mut self, placement: &Placement) -> Result<Frames<'_>> {
        let frame = match self.format {
            Some(ImageFormat::Jpeg) => catch_panic(|| jpeg::decode(&mut self.input, placement))?,
            Some(format) => {
                let input = &mut self.input;
                let mut frames = catch_panic(move || raster::frames(input, format))?;
                let next = move || catch_panic(|| frames.next().transpose()).transpose();
                return Ok(Box::new(std::iter::from_fn(next)));
            }
            None => self.parse_text(placement)?,
        };
        Ok(Box::new([Ok(frame)].into_iter()))
    }

    fn parse_text(&mut self, placement: &Placement) -> Result<Frame> {
        let start = self.input.start(TEXT_BYTES)?;
        let text = encoding_rs::UTF_8.decode(&start).0;
        let is_svg = svg::is_svg(&text);
        if !is_svg && !xbm::is_xbm(&text) {
            bail!("it is no picture in a known format; {CONVERT_IT}");
        }
        if self.input.length > TEXT_BYTES {
            let limit = TEXT_BYTES >> 20;
            bail!("it passes the limit of {limit} MiB for SVG and XBM; convert it to PNG");
        }
        limits::check_memory(PARSING_FACTOR * self.input.length)?;
        let upright = Orientation::NoTransforms;
        if is_svg {
            return Ok(Frame {
                warning: svg::warning(&text),
                ..Frame::new(render_svg(&text, placement)?, upright)
            });
        }
        Ok(Frame::new(xbm::parse(&text)?, upright))
    }
}

/// Turns a decoder's panic into an error. WebP's panics at a frame whose alpha has another size.
fn catch_panic<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    thread_local!(static IS_DECODING: Cell<bool> = const { Cell::new(false) });
    static QUIET_HOOK: Once = Once::new();
    QUIET_HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_DECODING.get() {
                report(panic);
            }
        }));
    });
    IS_DECODING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_DECODING.set(false);
    outcome.unwrap_or_else(|_| Err(anyhow!("it is too damaged to decode; save it again")))
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use anyhow::Context;
    use image::codecs::jpeg::JpegEncoder;
    use image::{DynamicImage, GrayImage, ImageBuffer, ImageEncoder, Luma, LumaA};

    use super::*;

    fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
        let mut file = Cursor::new(Vec::new());
        image.into().write_to(&mut file, format).unwrap();
        file.into_inner()
    }

    fn decode(bytes: Vec<u8>) -> Result<GrayImage> {
        decode_for(bytes, Placement::centered([64, 64], 255))
    }

    fn decode_for(bytes: Vec<u8>, placement: Placement) -> Result<GrayImage> {
        let mut source = Source::new(Input::copy(&bytes[..])?)?;
        let frame = source.frames(&placement)?.next().context("no frame")??;
        frame.flatten(&placement)
    }

    #[test]
    fn every_grey_survives_each_lossless_format_and_depth() {
        use ImageFormat::{Bmp, Gif, Png, Pnm, WebP};
        let grey = GrayImage::from_fn(16, 16, |x, y| Luma([(16 * y + x) as u8]));
        let rgb = DynamicImage::from(grey.clone()).into_rgb8();
        for format in [Png, Gif, Bmp, Pnm, WebP] {
            assert_eq!(decode(encode(rgb.clone(), format)).unwrap(), grey);
        }
        let deep = ImageBuffer::from_fn(16, 16, |x, y| Luma([257 * (16 * y + x) as u16]));
        assert_eq!(decode(encode(deep, Png)).unwrap(), grey);
    }

    #[test]
    fn the_background_shows_through_and_is_never_inverted() {
        let image = ImageBuffer::from_fn(3, 1, |x, _| LumaA([0u8, [0, 51, 255][x as usize]]));
        let file = encode(image, ImageFormat::Png);
        assert_eq!(*decode(file.clone()).unwrap(), [255, 204, 0]);
        let negative_on_black = Placement {
            invert: true,
            ..Placement::centered([64, 64], 0)
        };
        assert_eq!(*decode_for(file, negative_on_black).unwrap(), [0, 51, 255]);
    }

    #[test]
    fn a_photo_is_turned_as_its_exif_says() {
        let turn_right = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
        let dark_left = GrayImage::from_fn(32, 16, |x, _| Luma([if x < 16 { 0 } else { 255 }]));
        let mut file = Vec::new();
        let mut encoder = JpegEncoder::new(&mut file);
        encoder.set_exif_metadata(turn_right.to_vec()).unwrap();
        encoder.encode_image(&dark_left).unwrap();
        let upright = decode(file).unwrap();
        assert_eq!(upright.dimensions(), (16, 32));
        assert!(upright[(8, 4)][0] < 20 && upright[(8, 28)][0] > 235);
    }

    #[test]
    fn pictures_that_are_text_may_come_in_any_usual_encoding() {
        let xbm = "#define a_width 2\r\n#define a_height 1\r\nchar a[] = { 1 };";
        let svg = "<?xml version='1.0' encoding='UTF-16'?><!-- é -->\
            <svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 2 1'><path d='M0 0h1v1H0z'/></svg>";
        for text in [xbm, svg] {
            let marked = format!("\u{feff}{text}");
            let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
            for file in [text.into(), marked.into_bytes(), utf16] {
                let picture = decode(file).unwrap();
                assert_eq!((picture.first(), picture.last()), (Some(&0), Some(&255)));
            }
        }
    }

    #[test]
    fn no_damage_to_an_animation_or_a_drawing_panics() {
        let svg = b"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 24 24'>\
            <path d='M12 2a9 9 0 1 0 5 19z' stroke='red' stroke-width='2'/></svg>";
        let mut rng = fastrand::Rng::with_seed(5);
        let (mut shown, mut refused) = (0, 0);
        for original in [&svg[..], include_bytes!("../tests/pictures/spinner.webp")] {
            for _ in 0..150 {
                let mut file = original.to_vec();
                // The canvas size stays, since a huge one is only slow.
                let at = rng.usize(30..file.len());
                file[at] = if rng.bool() {
                    rng.u8(..)
                } else {
                    rng.u8(b'0'..=b'9')
                };
                let mut source = Source::new(Input::copy(&file[..]).unwrap()).unwrap();
                let frames = source.frames(&Placement::centered([32, 32], 0));
                match frames.and_then(Iterator::collect::<Result<Vec<Frame>>>) {
                    Ok(_) => shown += 1,
                    Err(_) => refused += 1,
                }
            }
        }
        assert!(shown > 20 && refused > 20, "{shown} and {refused}");
    }

    #[test]
    fn no_small_change_to_a_byte_of_an_animation_panics() {
        let original = include_bytes!("../tests/pictures/spinner.webp");
        let mut caught = 0;
        for (at, change) in (30..original.len()).flat_map(|at| [(at, 1), (at, u8::MAX)]) {
            let mut file = original.to_vec();
            file[at] = file[at].wrapping_add(change);
            let mut source = Source::new(Input::copy(&file[..]).unwrap()).unwrap();
            let frames = source.frames(&Placement::centered([32, 32], 0));
            let outcome = frames.and_then(Iterator::collect::<Result<Vec<Frame>>>);
            caught += i32::from(outcome.is_err_and(|it| it.to_string().contains("too damaged")));
        }
        assert!(caught > 0);
    }

    #[test]
    fn an_oversized_picture_is_refused_by_its_header() {
        let gif = b"GIF89a\xff\xff\xff\xff\0\0\0,\0\0\0\0\x01\0\x01\0\x80\0\0\0\0\0\0\x02\x01\0\0;";
        for header in [&b"P5 30000 30000 255\n"[..], gif] {
            let error = decode(header.to_vec()).unwrap_err();
            assert!(error.to_string().contains("250 megapixels"), "{error}");
        }
    }
}
