//! QR codes, as large as their area allows.

use anyhow::{Context, Result, ensure};
use image::{GrayImage, Luma};
use qrcode::bits::Bits;
use qrcode::{Color, EcLevel, QrCode, Version};

/// The light margin that the standard asks for, in modules.
const QUIET_ZONE: u32 = 4;
/// Scanners mind a slightly thin margin less than modules of a single pixel.
const THIN_QUIET_ZONE: u32 = 3;

const VERSIONS: std::ops::RangeInclusive<i16> = 1..=40;
/// The number of UTF-8 among the extended channel interpretations (ECI).
const UTF_8: u32 = 26;

/// A light area of `[width, height]` pixels with the dark code of `text` in its middle.
pub fn qr_code(text: &str, [width, height]: [u32; 2]) -> Result<GrayImage> {
    ensure!(!text.is_empty(), "there is no text to put in a QR code");
    Ok(render(&best_code(text, width.min(height))?, width, height))
}

/// The code with the largest modules, and among those the best protected.
fn best_code(text: &str, room: u32) -> Result<QrCode> {
    let codes = [EcLevel::L, EcLevel::M, EcLevel::Q, EcLevel::H]
        .into_iter()
        .filter_map(|level| encode(text, level));
    // At one pixel a module, a denser code is only harder to scan.
    let merit = |code: &QrCode| match scale(code, room) {
        scale @ ..=1 => (scale, usize::MAX - code.width()),
        scale => (scale, 0),
    };
    let code = codes.max_by_key(merit);
    let code = code.context("that is too much text for a QR code; shorten it")?;
    ensure!(
        scale(&code, room) > 0,
        "this QR code needs {} pixels a side, and there are only {room}; shorten the text",
        side(&code, QUIET_ZONE)
    );
    Ok(code)
}

/// Text beyond ASCII is marked as UTF-8, or scanners would guess at it.
fn encode(text: &str, level: EcLevel) -> Option<QrCode> {
    if text.is_ascii() {
        return QrCode::with_error_correction_level(text, level).ok();
    }
    VERSIONS.into_iter().find_map(|version| {
        let mut bits = Bits::new(Version::Normal(version));
        bits.push_eci_designator(UTF_8).ok()?;
        bits.push_byte_data(text.as_bytes()).ok()?;
        bits.push_terminator(level).ok()?;
        QrCode::with_bits(bits, level).ok()
    })
}

fn side(code: &QrCode, quiet_zone: u32) -> u32 {
    code.width() as u32 + 2 * quiet_zone
}

/// Pixels across one module; 0 if the code does not fit.
fn scale(code: &QrCode, room: u32) -> u32 {
    match room / side(code, QUIET_ZONE) {
        1 => room / side(code, THIN_QUIET_ZONE),
        scale => scale,
    }
}

fn render(code: &QrCode, width: u32, height: u32) -> GrayImage {
    let scale = scale(code, width.min(height));
    let modules = code.width() as u32;
    let module = |pixel: u32, room: u32| {
        let module = pixel.checked_sub((room - modules * scale) / 2)? / scale;
        (module < modules).then_some(module as usize)
    };
    GrayImage::from_fn(width, height, |x, y| {
        match module(x, width).zip(module(y, height)) {
            Some(place) if code[place] == Color::Dark => Luma([0]),
            _ => Luma([u8::MAX]),
        }
    })
}
