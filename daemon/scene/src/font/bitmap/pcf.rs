//! Reads PCF, the X Window System's Portable Compiled Format.

use lcdd_picture::Rect;

use super::code_page::CodePage;
use super::strike::{DAMAGED, Strike};
use crate::font::glyph::Bitmap;

// The kinds of table.
const PROPERTIES: i32 = 1 << 0;
const ACCELERATORS: i32 = 1 << 1;
const METRICS: i32 = 1 << 2;
const BITMAPS: i32 = 1 << 3;
const ENCODINGS: i32 = 1 << 5;
const BDF_ACCELERATORS: i32 = 1 << 8;

// The fields in a table's format.
const ROW_PADDING: i32 = 0b11;
const HIGH_BYTE_FIRST: i32 = 1 << 2;
const HIGH_BIT_FIRST: i32 = 1 << 3;
const SCAN_UNIT_SHIFT: i32 = 4;
const COMPRESSED_METRICS: i32 = 1 << 8;

/// Reads numbers from the start of a table, in its byte order.
#[derive(Clone, Copy)]
struct Table<'a> {
    format: i32,
    rest: &'a [u8],
}

#[derive(Default)]
struct Properties<'a> {
    registry: &'a str,
    encoding: &'a str,
    em: Option<i32>,
}

struct Glyph {
    advance: i32,
    bounds: Rect,
    start: usize,
    stride: usize,
}

pub fn parse(data: &[u8]) -> Result<Strike, String> {
    let table = |kind| table(data, kind).ok_or(DAMAGED);
    let properties = properties(table(PROPERTIES)?).ok_or(DAMAGED)?;
    let accelerators = table(BDF_ACCELERATORS).or_else(|_| table(ACCELERATORS))?;
    let (ascent, descent) = ascent_and_descent(accelerators).ok_or(DAMAGED)?;
    let mut bitmaps = table(BITMAPS)?;
    let glyphs = glyphs(table(METRICS)?, &mut bitmaps).ok_or(DAMAGED)?;
    let pixels = pixels(bitmaps).ok_or(DAMAGED)?;
    let codes = codes(table(ENCODINGS)?).ok_or(DAMAGED)?;

    let code_page = CodePage::named(properties.registry, properties.encoding)?;
    let mut strike = Strike::default();
    for (code, index) in codes {
        if let Some((character, glyph)) = code_page.character(code).zip(glyphs.get(index)) {
            let bitmap = Bitmap {
                bounds: glyph.bounds,
                stride: glyph.stride,
                rows: pixels.get(glyph.start..).ok_or(DAMAGED)?,
            };
            strike.add(character, glyph.advance, bitmap)?;
        }
    }
    strike.finish(ascent, descent, properties.em)
}

fn ascent_and_descent(mut accelerators: Table) -> Option<(i32, i32)> {
    let _flags = accelerators.take(8)?;
    Some((accelerators.long()?, accelerators.long()?))
}

fn table(data: &[u8], wanted: i32) -> Option<Table<'_>> {
    let at = |start: usize| {
        Some(Table {
            format: 0,
            rest: data.get(start..)?,
        })
    };
    let mut index = at(4)?;
    for _ in 0..index.count()? {
        let (kind, _format_and_size, start) = (index.long()?, index.take(8)?, index.count()?);
        if kind == wanted {
            let mut table = at(start)?;
            table.format = table.long()?;
            return Some(table);
        }
    }
    None
}

fn properties(mut table: Table<'_>) -> Option<Properties<'_>> {
    const ENTRY_BYTES: usize = 9;
    let count = table.count()?;
    let mut entries = table;
    table.take(
        count
            .checked_mul(ENTRY_BYTES)?
            .checked_next_multiple_of(4)?,
    )?;
    let length = table.count()?;
    let strings = table.take(length)?;
    let text = |start: i32| {
        let bytes = strings.get(usize::try_from(start).ok()?..)?;
        let text = std::ffi::CStr::from_bytes_until_nul(bytes).ok()?;
        Some(text.to_str().unwrap_or_default())
    };
    let mut found = Properties::default();
    for _ in 0..count {
        let (name, is_text, value) = (entries.long()?, entries.byte()? != 0, entries.long()?);
        let string = if is_text { Some(text(value)?) } else { None };
        match (text(name)?, string) {
            ("CHARSET_REGISTRY", Some(registry)) => found.registry = registry,
            ("CHARSET_ENCODING", Some(encoding)) => found.encoding = encoding,
            ("PIXEL_SIZE", None) => found.em = Some(value),
            _ => {}
        }
    }
    Some(found)
}

/// Leaves `bitmaps` after its list of offsets.
fn glyphs(mut metrics: Table, bitmaps: &mut Table) -> Option<Vec<Glyph>> {
    let is_compressed = metrics.format & COMPRESSED_METRICS != 0;
    let count = match is_compressed {
        true => metrics.short()?.into(),
        false => metrics.count()?,
    };
    let padding = 1 << (bitmaps.format & ROW_PADDING);
    (bitmaps.count()? == count).then_some(())?;
    let glyph = |_| {
        let mut next = || match is_compressed {
            true => Some(i32::from(metrics.byte()?) - 0x80),
            false => Some(i32::from(metrics.short()? as i16)),
        };
        let (left, right, advance, ascent, descent) = (next()?, next()?, next()?, next()?, next()?);
        let _attributes = metrics.take(if is_compressed { 0 } else { 2 })?;
        let width = (right - left).max(0);
        Some(Glyph {
            advance,
            bounds: Rect::new(left, -ascent, width, ascent + descent),
            start: bitmaps.count()?,
            stride: (width as usize).div_ceil(8).next_multiple_of(padding),
        })
    };
    (0..count).map(glyph).collect()
}

/// With the leftmost pixel in the highest bit of the first byte.
fn pixels(mut bitmaps: Table) -> Option<Vec<u8>> {
    let format = bitmaps.format;
    let length_for_each_padding = [(); 4].map(|()| bitmaps.count());
    let length = length_for_each_padding[(format & ROW_PADDING) as usize]?;
    let mut pixels = bitmaps.take(length)?.to_vec();
    let is_high_bit_first = format & HIGH_BIT_FIRST != 0;
    if !is_high_bit_first {
        pixels
            .iter_mut()
            .for_each(|byte| *byte = byte.reverse_bits());
    }
    if is_high_bit_first != (format & HIGH_BYTE_FIRST != 0) {
        let unit = 1 << (format >> SCAN_UNIT_SHIFT & 0b11);
        pixels.chunks_exact_mut(unit).for_each(<[u8]>::reverse);
    }
    Some(pixels)
}

/// Each code, and the index of its glyph.
fn codes(mut table: Table) -> Option<Vec<(u32, usize)>> {
    const NO_GLYPH: u16 = 0xffff;
    let mut byte = || u8::try_from(table.short()?).ok().map(u32::from);
    let (lows, highs) = (byte()?..=byte()?, byte()?..=byte()?);
    let _default_code = table.short()?;
    let mut codes = Vec::new();
    for code in highs.flat_map(|high| lows.clone().map(move |low| high << 8 | low)) {
        match table.short()? {
            NO_GLYPH => {}
            index => codes.push((code, index.into())),
        }
    }
    Some(codes)
}

impl<'a> Table<'a> {
    fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..length)
    }

    fn big_endian<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes: [u8; N] = self.take(N)?.try_into().ok()?;
        if self.format & HIGH_BYTE_FIRST == 0 {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn byte(&mut self) -> Option<u8> {
        self.big_endian().map(u8::from_be_bytes)
    }

    fn short(&mut self) -> Option<u16> {
        self.big_endian().map(u16::from_be_bytes)
    }

    fn long(&mut self) -> Option<i32> {
        self.big_endian().map(i32::from_be_bytes)
    }

    fn count(&mut self) -> Option<usize> {
        self.long()?.try_into().ok()
    }
}
