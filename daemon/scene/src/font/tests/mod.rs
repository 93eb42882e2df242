//! Tests of the fonts, and the small font files that these and other tests load.

mod built_in;
mod files;

use super::*;

/// A narrow `A`, and a `中` twice as wide.
pub const BDF: &str = "STARTFONT 2.1\nFONTBOUNDINGBOX 8 6 0 -1\nSTARTPROPERTIES 2\n\
    CHARSET_REGISTRY \"ISO10646\"\nCHARSET_ENCODING \"1\"\nENDPROPERTIES\nCHARS 3\n\
    STARTCHAR middle\nENCODING 20013\nDWIDTH 8 0\nBBX 7 5 0 0\nBITMAP\n10\nFE\n92\nfe\n10\nENDCHAR\n\
    STARTCHAR unnamed\nENCODING -1\nDWIDTH 4 0\nBBX 1 1 0 0\nBITMAP\n80\nENDCHAR\n\
    STARTCHAR A\nENCODING 65\nDWIDTH 4 0\nBBX 2 2 1 -1\nBITMAP\n80\n40\nENDCHAR\nENDFONT\n";

/// A TrueType font of 800 units above the baseline and 200 below. Its one glyph, for `A` and `中`,
/// is a right triangle.
pub fn truetype() -> Vec<u8> {
    let groups = [0, 0x41, 0, 0x41, 0, 1, 0, 0x4e2d, 0, 0x4e2d, 0, 1];
    let cmap = [&[0, 1, 0, 4, 0, 12, 12, 0, 0, 40, 0, 0, 0, 2][..], &groups].concat();
    let glyf = [
        1, 0, 0, 800, 800, 2, 1, 0x0001, 0x0101, 0, 0, 800, 0, 800, -800,
    ];
    let (mut head, mut hhea) = ([0; 27], [0; 18]);
    (head[0], head[9]) = (1, 1000);
    (hhea[0], hhea[2], hhea[3], hhea[17]) = (1, 800, -200, 2);
    let tables: [(&[u8; 4], &[i16]); 7] = [
        (b"cmap", &cmap),
        (b"glyf", &glyf),
        (b"head", &head),
        (b"hhea", &hhea),
        (b"hmtx", &[500, 0, 1000, 0]),
        (b"loca", &[0, 0, glyf.len() as i16]),
        (b"maxp", &[1, 0, 2]),
    ];
    let mut file = vec![0, 1, 0, 0, 0, tables.len() as u8, 0, 0, 0, 0, 0, 0];
    let mut body = Vec::new();
    for (tag, words) in tables {
        let start = 12 + 16 * tables.len() + body.len();
        file.extend(tag);
        file.extend(
            [0, start as u32, 2 * words.len() as u32]
                .map(u32::to_be_bytes)
                .concat(),
        );
        body.extend(words.iter().flat_map(|word| word.to_be_bytes()));
    }
    [file, body].concat()
}

/// A BDF font with no `ENDFONT`. A glyph is its code, its `BBX` and its rows, and advances by 2.
pub fn bdf(properties: &str, glyphs: &[(u32, &str, &str)]) -> String {
    let glyph = |(code, bounds, rows): &(u32, &str, &str)| {
        let rows = rows.replace(' ', "\n");
        format!("STARTCHAR c\nENCODING {code}\nDWIDTH 2 0\nBBX {bounds}\nBITMAP\n{rows}\nENDCHAR\n")
    };
    let (count, glyphs) = (glyphs.len(), String::from_iter(glyphs.iter().map(glyph)));
    format!("STARTFONT 2.1\nFONTBOUNDINGBOX 8 8 0 0\n{properties}\nCHARS {count}\n{glyphs}")
}

pub fn add(
    fonts: &mut Fonts,
    name: &str,
    data: &[u8],
    size: Option<SizeRequest>,
) -> Result<(), String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, data).unwrap();
    let (name, path) = (name.to_owned(), file.path().to_owned());
    fonts.add(&FontFile { name, path, size })
}

fn runs(font: &Font, character: char) -> Vec<(i32, i32, i32)> {
    let mut runs = Vec::new();
    font.trace(&character.into(), false, |run| {
        runs.push((run.x, run.y, run.length))
    });
    runs
}
