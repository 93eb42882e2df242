//! A picture file of any format, as a run of frames.

use std::path::Path;

use anyhow::{Result, bail};
use image::metadata::Orientation;
use image::{ImageFormat, RgbaImage};

use crate::format::{CONVERT_IT, Format};
use crate::frame::Frame;
use crate::input::Input;
use crate::layout::Layout;
use crate::raster::{self, Frames};
use crate::{jpeg, limits, svg, webp, xbm};

/// The most that an SVG or XBM file may hold.
const TEXT_BYTES: u64 = 16 << 20;
/// Parsing takes up to about this many times the size of the text.
const PARSING_FACTOR: u64 = 24;

/// [`render_svg`](crate::render_svg), or something that runs it where it can do no harm. No header
/// tells what an SVG will cost, and a small one can ask for any amount of memory or time.
pub type SvgRenderer = fn(&str, &Layout) -> Result<RgbaImage>;

pub struct Source {
    input: Input,
    format: Format,
    render_svg: SvgRenderer,
}

impl Source {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, render_svg: SvgRenderer) -> Result<Self> {
        Self::new(Input::open(path)?, render_svg)
    }

    fn new(mut input: Input, render_svg: SvgRenderer) -> Result<Self> {
        let format = Format::detect(&input.start(Format::SIGNATURE_BYTES)?)?;
        Ok(Self {
            input,
            format,
            render_svg,
        })
    }

    /// One frame, or those of an animation, each decoded when it is asked for. A large JPEG and
    /// an SVG come only as large as `layout` needs them.
    pub fn frames(&mut self, layout: &Layout) -> Result<Frames<'_>> {
        if let Format::Raster(ImageFormat::WebP) = self.format {
            webp::check_frames(self.input.reader()?)?;
        }
        let frame = match self.format {
            Format::Raster(ImageFormat::Jpeg) => jpeg::decode(&mut self.input, layout)?,
            Format::Raster(format) => return raster::frames(&mut self.input, format),
            Format::Text => self.parse_text(layout)?,
        };
        Ok(Box::new([Ok(frame)].into_iter()))
    }

    fn parse_text(&mut self, layout: &Layout) -> Result<Frame> {
        let start = self.input.start(TEXT_BYTES)?;
        let text = encoding_rs::UTF_8.decode(&start).0;
        let is_svg = svg::is_svg(&text);
        if !is_svg && !xbm::may_be_xbm(&text) {
            bail!(unknown_format());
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
                ..Frame::new((self.render_svg)(&text, layout)?, upright)
            });
        }
        match xbm::parse(&text)? {
            Some(picture) => Ok(Frame::new(picture, upright)),
            None => bail!(unknown_format()),
        }
    }
}

fn unknown_format() -> String {
    format!("it is no picture in a known format; {CONVERT_IT}")
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use anyhow::Context;
    use image::codecs::jpeg::JpegEncoder;
    use image::{DynamicImage, GrayImage, ImageBuffer, ImageEncoder, Luma, LumaA};

    use super::*;
    use crate::frame::Tone;

    const ON_WHITE: Tone = Tone {
        background: 255,
        invert: false,
    };

    fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
        let mut file = Cursor::new(Vec::new());
        image.into().write_to(&mut file, format).unwrap();
        file.into_inner()
    }

    fn decode(bytes: Vec<u8>, tone: Tone) -> Result<GrayImage> {
        let mut source = Source::new(Input::copy(&bytes[..])?, svg::render)?;
        let layout = Layout::centered([64, 64], tone.background);
        let frame = source.frames(&layout)?.next().context("no frame")??;
        frame.flatten(tone)
    }

    #[test]
    fn every_grey_survives_each_lossless_format_and_depth() {
        use ImageFormat::{Bmp, Gif, Png, Pnm, WebP};
        let grey = GrayImage::from_fn(16, 16, |x, y| Luma([(16 * y + x) as u8]));
        let rgb = DynamicImage::from(grey.clone()).into_rgb8();
        for format in [Png, Gif, Bmp, Pnm, WebP] {
            assert_eq!(decode(encode(rgb.clone(), format), ON_WHITE).unwrap(), grey);
        }
        let deep = ImageBuffer::from_fn(16, 16, |x, y| Luma([257 * (16 * y + x) as u16]));
        assert_eq!(decode(encode(deep, Png), ON_WHITE).unwrap(), grey);
    }

    #[test]
    fn the_background_shows_through_and_is_never_inverted() {
        let image = ImageBuffer::from_fn(3, 1, |x, _| LumaA([0u8, [0, 51, 255][x as usize]]));
        let file = encode(image, ImageFormat::Png);
        assert_eq!(*decode(file.clone(), ON_WHITE).unwrap(), [255, 204, 0]);
        let negative_on_black = Tone {
            background: 0,
            invert: true,
        };
        assert_eq!(*decode(file, negative_on_black).unwrap(), [0, 51, 255]);
    }

    #[test]
    fn a_photo_is_turned_as_its_exif_says() {
        let turn_right = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
        let dark_left = GrayImage::from_fn(32, 16, |x, _| Luma([if x < 16 { 0 } else { 255 }]));
        let mut file = Vec::new();
        let mut encoder = JpegEncoder::new(&mut file);
        encoder.set_exif_metadata(turn_right.to_vec()).unwrap();
        encoder.encode_image(&dark_left).unwrap();
        let upright = decode(file, ON_WHITE).unwrap();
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
                let picture = decode(file, ON_WHITE).unwrap();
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
                let mut source = Source::new(Input::copy(&file[..]).unwrap(), svg::render).unwrap();
                let frames = source.frames(&Layout::centered([32, 32], 0));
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
        let mut wrong_sizes = 0;
        for (at, change) in (30..original.len()).flat_map(|at| [(at, 1), (at, u8::MAX)]) {
            let mut file = original.to_vec();
            file[at] = file[at].wrapping_add(change);
            let mut source = Source::new(Input::copy(&file[..]).unwrap(), svg::render).unwrap();
            let frames = source.frames(&Layout::centered([32, 32], 0));
            let outcome = frames.and_then(Iterator::collect::<Result<Vec<Frame>>>);
            wrong_sizes +=
                i32::from(outcome.is_err_and(|it| it.to_string().contains("wrong size")));
        }
        assert!(wrong_sizes > 0);
    }

    #[test]
    fn an_oversized_picture_is_refused_by_its_header() {
        let gif = b"GIF89a\xff\xff\xff\xff\0\0\0,\0\0\0\0\x01\0\x01\0\x80\0\0\0\0\0\0\x02\x01\0\0;";
        for header in [&b"P5 30000 30000 255\n"[..], gif] {
            let error = decode(header.to_vec(), ON_WHITE).unwrap_err();
            assert!(error.to_string().contains("250 megapixels"), "{error}");
        }
    }
}
