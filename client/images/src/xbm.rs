//! X bitmaps, which are C source: two `#define`s for the size, then an array of bits.

use anyhow::{Context, Result, ensure};
use image::{GrayImage, Luma};
use lcdd_protocol::hint::quote;

pub fn is_xbm(text: &str) -> bool {
    text.contains("#define")
}

/// The picture, black where a bit is set.
pub fn parse(source: &str) -> Result<GrayImage> {
    let source = without_comments(source);
    let (header, body) = source.split_once('{').unwrap_or((&source, ""));
    let size = define(header, "width").zip(define(header, "height"));
    let (width, height) = size.context("it is no XBM, since it defines no width and height")?;
    ensure!(width > 0 && height > 0, "it is empty");

    // The older X10 form holds 16 pixels in each value.
    let is_x10 = header.split_whitespace().any(|word| word == "short");
    let bits = if is_x10 { 16 } else { 8 };
    let value = |word: &str| {
        number(word)
            .filter(|value| value >> bits == 0)
            .with_context(|| format!("{} in this XBM is no {bits}-bit number", quote(word)))
    };
    let (list, _) = body.split_once('}').unwrap_or((body, ""));
    let words = list.split(|c: char| c == ',' || c.is_whitespace());
    let words = words.filter(|word| !word.is_empty());
    let values = words.map(value).collect::<Result<Vec<u32>>>()?;

    let stride = width.div_ceil(bits);
    let needed = u64::from(stride) * u64::from(height);
    ensure!(
        values.len() as u64 == needed,
        "a {width}x{height} XBM takes {needed} values, but this one has {}",
        values.len()
    );
    Ok(GrayImage::from_fn(width, height, |x, y| {
        let value = values[(y * stride + x / bits) as usize];
        Luma([if value >> (x % bits) & 1 == 1 { 0 } else { 255 }])
    }))
}

/// The number defined for the first name that ends in `suffix`.
fn define(header: &str, suffix: &str) -> Option<u32> {
    header.split("#define").skip(1).find_map(|definition| {
        let mut words = definition.split_whitespace();
        let name = words.next()?.to_ascii_lowercase();
        number(words.next()?).filter(|_| name.ends_with(suffix))
    })
}

fn number(word: &str) -> Option<u32> {
    match word.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => u32::from_str_radix(digits, 16).ok(),
        Some(("0b" | "0B", digits)) => u32::from_str_radix(digits, 2).ok(),
        _ => word.parse().ok(),
    }
}

fn without_comments(mut source: &str) -> String {
    let mut code = String::new();
    while let Some((before, after)) = source.split_once('/') {
        code += before;
        code.push(' ');
        source = match after.split_at_checked(1) {
            Some(("*", comment)) => comment.split_once("*/").map_or("", |(_, rest)| rest),
            Some(("/", comment)) => comment
                .split_once(['\n', '\r'])
                .map_or("", |(_, rest)| rest),
            _ => after,
        };
    }
    code + source
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "/* {a} */\r\n#define a_width 10\r\n#define a_height 2 // rows\r\n\
        #define a_x_hot 1\r\nstatic unsigned char a_bits[] = {\r\n 0x01, 0X02, 6, 0b0, };";

    fn art(source: &str) -> String {
        let picture = parse(source).unwrap();
        let pixel = |&brightness| if brightness == 0 { '#' } else { '.' };
        picture.iter().map(pixel).collect()
    }

    #[test]
    fn the_lowest_bit_is_leftmost_in_both_forms() {
        let expected = "#........#.##.......";
        assert_eq!(art(SAMPLE), expected);
        let x10 = "#define a_width 10\n#define a_height 2\nstatic short a[] = {0x0201, 0x6};";
        assert_eq!(art(x10), expected);
    }

    #[test]
    fn a_size_that_the_data_does_not_fill_is_refused() {
        let source = SAMPLE.replace("10", "4294967295");
        let error = parse(&source).unwrap_err().to_string();
        assert!(error.contains("this one has 4"), "{error}");
        assert!(parse("plain text").is_err());
    }

    #[test]
    fn no_mutation_panics_or_yields_more_pixels_than_the_file_has_bits() {
        let pieces = "0|9|4294967295|{|}|/*|*/|//|,| |é|0x| short |#define|\0|-";
        let pieces: Vec<&str> = pieces.split('|').collect();
        let mut rng = fastrand::Rng::with_seed(3);
        let mut accepted = 0;
        for _ in 0..10_000 {
            let mut file = SAMPLE.as_bytes().to_vec();
            for _ in 0..rng.usize(1..4) {
                let start = rng.usize(..file.len());
                let end = file.len().min(start + rng.usize(..4));
                file.splice(start..end, rng.choice(&pieces).unwrap().bytes());
            }
            if let Ok(picture) = parse(&String::from_utf8_lossy(&file)) {
                assert!(picture.len() <= 8 * file.len());
                accepted += 1;
            }
        }
        assert!(accepted > 100);
    }
}
