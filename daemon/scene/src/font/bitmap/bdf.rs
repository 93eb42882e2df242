//! Reads BDF, the Glyph Bitmap Distribution Format, which is text.

use lcdd_picture::Rect;
use lcdd_protocol::hint;

use super::code_page::CodePage;
use super::strike::Strike;
use crate::font::glyph::{Bitmap, MAX_SIZE};

/// What the lines so far have said.
#[derive(Default)]
struct Parser<'a> {
    strike: Strike,
    /// Width, height, and the bottom left corner from the origin, with y upwards.
    font_bounds: [i32; 4],
    ascent: Option<i32>,
    descent: Option<i32>,
    em: Option<i32>,
    registry: &'a str,
    encoding: &'a str,
    /// Known once the glyphs begin.
    code_page: Option<CodePage>,
    /// The count of glyphs that the font announced, less those that have come.
    glyphs_left: i64,
    glyph: Option<Glyph>,
}

#[derive(Default)]
struct Glyph {
    code: Option<u32>,
    advance: i32,
    bounds: [i32; 4],
    rows: Vec<u8>,
    rows_left: i32,
}

pub fn parse(text: &str) -> Result<Strike, String> {
    let mut parser = Parser::default();
    let mut has_ended = false;
    // Old Mac editors end a line with CR alone.
    let lines = text.lines().flat_map(|line| line.split('\r'));
    for (line, number) in lines.map(str::trim_ascii).zip(1..) {
        has_ended = line == "ENDFONT" && parser.glyph.as_ref().is_none_or(|g| g.rows_left == 0);
        if has_ended {
            break;
        }
        let read = parser.read(line);
        read.map_err(|cause| format!("line {number}: {cause}"))?;
    }
    // Icon sets often have no ENDFONT, so only the glyphs can tell that a file was cut short.
    if !has_ended && (parser.glyph.is_some() || parser.glyphs_left > 0) {
        return Err("it ends before its last character; copy it again".to_owned());
    }
    parser.end_glyph()?;
    let [_, height, _, bottom] = parser.font_bounds;
    let (ascent, descent) = match (parser.ascent, parser.descent) {
        (Some(0), Some(0)) => (None, None),
        stated => stated,
    };
    let (ascent, descent) = (
        ascent.unwrap_or(height + bottom),
        descent.unwrap_or(-bottom),
    );
    parser.strike.finish(ascent, descent, parser.em)
}

impl<'a> Parser<'a> {
    fn read(&mut self, line: &'a str) -> Result<(), String> {
        if let Some(glyph) = self.glyph.as_mut().filter(|glyph| glyph.rows_left > 0) {
            return glyph.read_row(line);
        }
        let (keyword, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        let value = rest.trim().trim_matches('"');
        match (keyword, &mut self.glyph) {
            ("FONT", _) if value.starts_with('-') => {
                // An X font name ends in the character set. The properties come later, and win.
                let mut fields = value.rsplit('-');
                self.encoding = fields.next().unwrap_or_default();
                self.registry = fields.next().unwrap_or_default();
            }
            ("FONTBOUNDINGBOX", _) => self.font_bounds = bounds(rest)?,
            ("FONT_ASCENT", _) => self.ascent = Some(pixels::<1>(value)?[0]),
            ("FONT_DESCENT", _) => self.descent = Some(pixels::<1>(value)?[0]),
            ("PIXEL_SIZE", _) => self.em = value.parse().ok(),
            ("CHARSET_REGISTRY", _) => self.registry = value,
            ("CHARSET_ENCODING", _) => self.encoding = value,
            ("CHARS", _) => self.glyphs_left = value.parse::<u32>().map_or(0, i64::from),
            ("STARTCHAR", _) => self.start_glyph()?,
            ("ENDCHAR", _) => self.end_glyph()?,
            // A glyph without a code has -1.
            ("ENCODING", Some(glyph)) => glyph.code = value.parse().ok(),
            ("DWIDTH", Some(glyph)) => glyph.advance = pixels::<1>(rest)?[0],
            ("BBX", Some(glyph)) => glyph.bounds = bounds(rest)?,
            ("BITMAP", Some(glyph)) if glyph.bounds[0] > 0 => glyph.rows_left = glyph.bounds[1],
            _ => {}
        }
        Ok(())
    }

    fn start_glyph(&mut self) -> Result<(), String> {
        self.end_glyph()?;
        if self.code_page.is_none() {
            self.code_page = Some(CodePage::named(self.registry, self.encoding)?);
        }
        self.glyphs_left -= 1;
        self.glyph = Some(Glyph {
            advance: self.font_bounds[0],
            bounds: self.font_bounds,
            ..Glyph::default()
        });
        Ok(())
    }

    fn end_glyph(&mut self) -> Result<(), String> {
        let Some(glyph) = self.glyph.take() else {
            return Ok(());
        };
        let code_page = self.code_page.unwrap_or_default();
        let Some(character) = glyph.code.and_then(|code| code_page.character(code)) else {
            return Ok(());
        };
        let [width, height, left, bottom] = glyph.bounds;
        let bitmap = Bitmap {
            bounds: Rect::new(left, -bottom - height, width, height),
            stride: glyph.stride(),
            rows: &glyph.rows,
        };
        self.strike.add(character, glyph.advance, bitmap)
    }
}

impl Glyph {
    fn stride(&self) -> usize {
        (self.bounds[0] as usize).div_ceil(8)
    }

    fn read_row(&mut self, line: &str) -> Result<(), String> {
        let digits = 2 * self.stride();
        for at in (0..digits).step_by(2) {
            let byte = line
                .get(at..at + 2)
                .and_then(|pair| u8::from_str_radix(pair, 16).ok());
            let wrong = || {
                format!(
                    "expected a row of {digits} hex digits, not {}",
                    hint::quote(line)
                )
            };
            self.rows.push(byte.ok_or_else(wrong)?);
        }
        self.rows_left -= 1;
        Ok(())
    }
}

fn bounds(text: &str) -> Result<[i32; 4], String> {
    match pixels(text)? {
        bounds @ [width, height, _, _] if width >= 0 && height >= 0 => Ok(bounds),
        _ => Err(format!("the size in {} is negative", hint::quote(text))),
    }
}

/// The first `N` numbers of a line.
fn pixels<const N: usize>(text: &str) -> Result<[i32; N], String> {
    let mut words = text.split_ascii_whitespace();
    let mut numbers = [0; N];
    for number in &mut numbers {
        let parsed = words.next().and_then(|word| word.parse::<i32>().ok());
        *number = parsed
            .filter(|&pixels| (-MAX_SIZE..=MAX_SIZE).contains(&pixels))
            .ok_or_else(|| {
                format!(
                    "expected {N} sizes of at most {MAX_SIZE} pixels, not {}",
                    hint::quote(text)
                )
            })?;
    }
    Ok(numbers)
}
