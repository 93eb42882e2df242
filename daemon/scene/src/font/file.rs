//! Reads a font file, and tells its format from its content.

use std::io::{self, Read};
use std::path::PathBuf;

use encoding_rs::UTF_8;
use flate2::read::GzDecoder;
use lcdd_protocol::hint;
use skrifa::{FontRef, Tag};

use super::bitmap::{DAMAGED, bdf, otb, pcf, psf};
use super::outline::OutlineFont;
use super::typeface::{Shapes, SizeRequest, Typeface};

/// The limit holds for the file, and again for what it unpacks to.
const MAX_FILE_BYTES: u64 = 64 << 20;
/// Enough to find the first word of a BDF file, after any comments.
const HEAD_BYTES: usize = 4096;
const GZIP: &[u8] = b"\x1f\x8b";

/// Formats that lcdd does not read, by how they start.
const REFUSED: [(&[u8], &str); 5] = [
    (b"wOFF", "a WOFF web font"),
    (b"wOF2", "a WOFF2 web font"),
    (b"%!", "a PostScript Type 1 font"),
    (b"\x80\x01", "a PostScript Type 1 font"),
    (b"MZ", "a Windows FON font"),
];

/// A `[[font]]` in the config.
#[derive(Debug, Clone, PartialEq)]
pub struct FontFile {
    pub name: String,
    pub path: PathBuf,
    pub size: Option<SizeRequest>,
}

impl FontFile {
    pub(super) fn load(&self) -> Result<Typeface, String> {
        let path = hint::printable(&self.path.to_string_lossy());
        let data = self
            .read()
            .map_err(|error| format!("cannot read {path}: {error}"))?;
        parse(data)
            .and_then(|shapes| Typeface::new(&self.name, shapes, self.size))
            .map_err(|cause| format!("{path}: {cause}"))
    }

    fn read(&self) -> io::Result<Vec<u8>> {
        // Asked before opening, which would wait for ever on a pipe.
        let metadata = self.path.metadata()?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        let data = read_all(std::fs::File::open(&self.path)?, metadata.len())?;
        match data.starts_with(GZIP) {
            true => read_all(GzDecoder::new(&data[..]), 0).map_err(|error| match error.kind() {
                io::ErrorKind::FileTooLarge => error,
                _ => io::Error::other(DAMAGED),
            }),
            false => Ok(data),
        }
    }
}

fn read_all(source: impl Read, expected_bytes: u64) -> io::Result<Vec<u8>> {
    let mut data = Vec::new();
    if expected_bytes <= MAX_FILE_BYTES {
        data.reserve_exact(expected_bytes as usize);
        if source.take(MAX_FILE_BYTES + 1).read_to_end(&mut data)? as u64 <= MAX_FILE_BYTES {
            data.shrink_to_fit();
            return Ok(data);
        }
    }
    let problem = format!("it passes the limit of {} MiB", MAX_FILE_BYTES >> 20);
    Err(io::Error::new(io::ErrorKind::FileTooLarge, problem))
}

fn parse(data: Vec<u8>) -> Result<Shapes, String> {
    let strike = match data.first_chunk() {
        Some(b"\0\x01\0\0" | b"true" | b"OTTO" | b"ttcf") => return parse_opentype(data),
        Some(b"\x01fcp") => pcf::parse(&data),
        Some([0x36, 0x04, ..] | b"\x72\xb5\x4a\x86") => psf::parse(&data),
        _ if is_bdf(&data) => bdf::parse(&UTF_8.decode(&data).0),
        _ => Err(refusal(&data)),
    };
    Ok(Shapes::Bitmap(vec![strike?]))
}

fn is_bdf(data: &[u8]) -> bool {
    let (head, ..) = UTF_8.decode(&data[..data.len().min(HEAD_BYTES)]);
    let mut lines = head.split(['\r', '\n']).map(str::trim_start);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with("COMMENT"));
    first.is_some_and(|line| line.starts_with("STARTFONT"))
}

fn parse_opentype(data: Vec<u8>) -> Result<Shapes, String> {
    let font = FontRef::from_index(&data, 0).map_err(|_| DAMAGED)?;
    let has = |tag| font.table_data(Tag::new(tag)).is_some();
    if OutlineFont::has_outlines(&font) {
        let font = OutlineFont::new(data.into()).ok_or(DAMAGED)?;
        Ok(Shapes::Outline(Box::new(font)))
    } else if has(b"EBDT") {
        otb::parse(&font).map(Shapes::Bitmap)
    } else if [b"CBDT", b"COLR", b"sbix", b"SVG "].into_iter().any(has) {
        Err("it is a colour font; use a black-and-white one, such as Symbola".to_owned())
    } else {
        Err(DAMAGED.to_owned())
    }
}

fn refusal(data: &[u8]) -> String {
    let known = REFUSED.iter().find(|(start, _)| data.starts_with(start));
    let kind = known.map_or(
        "not a TrueType, OpenType, OTB, BDF, PCF or PSF font",
        |it| it.1,
    );
    format!("it is {kind}; use the font's TTF or OTF version, unpacked if it is in an archive")
}
