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

const USE_ANOTHER: &str = "use the font's TTF or OTF version";
const UNPACK: &str = "unpack it first";
/// Formats that lcdd does not read: how they start, what they are, and what to do.
#[rustfmt::skip]
const REFUSED: [(&[u8], &str, &str); 15] = [
    (b"wOFF", "a WOFF web font", USE_ANOTHER),
    (b"wOF2", "a WOFF2 web font", "convert it with woff2_decompress"),
    (b"%!", "a PostScript Type 1 font", USE_ANOTHER),
    (b"\x80\x01", "a PostScript Type 1 font", USE_ANOTHER),
    (b"MZ", "a Windows FON font", "convert it to BDF with FontForge"),
    (b"SplineFontDB", "a FontForge project", "generate a TTF file from it"),
    (b"PILfont", "a Pillow font", "use the BDF or PCF file that it was made from"),
    (b"FILE\0\0\0\x04PFF2", "a GRUB font", USE_ANOTHER),
    (b"PK\x03\x04", "a ZIP archive", UNPACK),
    (b"BZh", "packed with bzip2", UNPACK),
    (b"\xfd7zXZ", "packed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "packed with zstd", UNPACK),
    (b"\x1f\x9d", "packed with compress", UNPACK),
    (b"0000:", "a Unifont hex file", "use unifont.pcf.gz or unifont.otf"),
    (b"<", "a web page or an SVG font", "download the TTF or OTF file itself"),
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
    const EOT_MARK: std::ops::Range<usize> = 34..36;
    match REFUSED.iter().find(|(start, ..)| data.starts_with(start)) {
        Some((_, kind, fix)) => format!("it is {kind}; {fix}"),
        None if data.get(EOT_MARK) == Some(b"LP") => {
            format!("it is an EOT web font; {USE_ANOTHER}")
        }
        None => "it is not a TrueType, OpenType, OTB, BDF, PCF or PSF font".to_owned(),
    }
}
