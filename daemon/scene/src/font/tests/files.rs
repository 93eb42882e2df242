//! Font files of each format, sound and damaged.

use std::io::Write;

use super::*;

/// The glyph that the PCF and PSF samples hold: two rows, with a pixel in each.
const ROWS: [u8; 2] = [0x80, 0x40];

/// A PCF font with an `A`, in one of the format's layouts.
fn pcf(high_byte_first: bool, high_bit_first: bool, compressed: bool) -> Vec<u8> {
    let ordered = |bytes: &[u8], high_first: bool| match high_first {
        true => bytes.to_vec(),
        false => bytes.iter().rev().copied().collect(),
    };
    let numbers = |length: usize, values: &[u32]| -> Vec<u8> {
        let number = |value: &u32| ordered(&value.to_be_bytes()[4 - length..], high_byte_first);
        values.iter().flat_map(number).collect()
    };
    let rows = ROWS.map(|row| match high_bit_first {
        true => u32::from(row) << 24,
        false => row.reverse_bits().into(),
    });
    let metrics = match compressed {
        true => [numbers(2, &[1]), vec![0x80, 0x82, 0x83, 0x82, 0x80]],
        false => [numbers(4, &[1]), numbers(2, &[0, 2, 3, 2, 0, 0])],
    };
    let tables = [
        (1, numbers(4, &[0, 0])),
        (2, numbers(4, &[0, 0, 2, 0])),
        (4, metrics.concat()),
        (8, numbers(4, &[1, 0, 2, 4, 8, 16, rows[0], rows[1]])),
        (32, numbers(2, &[65, 65, 0, 0, 0, 0])),
    ];
    // Rows are padded to four bytes, and stored in units of four.
    let layout = 0x22 | u32::from(high_byte_first) << 2 | u32::from(high_bit_first) << 3;
    let (mut file, mut body) = (b"\x01fcp\x05\0\0\0".to_vec(), Vec::new());
    for (kind, table) in tables {
        let format = layout | u32::from(compressed && kind == 4) << 8;
        let entry = [kind, format, 4 + table.len() as u32, 88 + body.len() as u32];
        file.extend(entry.map(u32::to_le_bytes).concat());
        body.extend(format.to_le_bytes().into_iter().chain(table));
    }
    [file, body].concat()
}

/// A PSF 2 font with one glyph, for `A` and `Ж`, and for a sequence that starts with `B`.
fn psf() -> Vec<u8> {
    let header = [0x864a_b572, 0, 32, 1, 1, 2, 2, 3].map(u32::to_le_bytes);
    [
        &header.concat(),
        &ROWS[..],
        "AЖ".as_bytes(),
        b"\xfeB\xcc\x81\xff",
    ]
    .concat()
}

fn gzip(data: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(data).unwrap();
    packer.finish().unwrap()
}

fn load(data: impl AsRef<[u8]>) -> Font {
    let mut fonts = Fonts::builtin();
    add(&mut fonts, "file", data.as_ref(), None).unwrap();
    fonts.get("file").unwrap()
}

#[test]
fn pcf_and_psf_are_read_in_every_layout_and_gzipped() {
    let layouts = (0..8).map(|bits| pcf(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0));
    for data in layouts.chain([psf()]) {
        for font in [load(gzip(&data)), load(&data)] {
            assert_eq!(runs(&font, 'A'), [(0, 0, 1), (1, 1, 1)]);
            assert_eq!((font.advance(&'A'.into()), font.height()), (3, 2));
        }
    }
    assert_eq!(runs(&load(psf()), 'Ж'), runs(&load(psf()), 'A'));
    assert_ne!(runs(&load(psf()), 'B'), runs(&load(psf()), 'A'));
}

#[test]
fn a_psf_font_without_a_table_is_in_the_ibm_pc_s_order() {
    let mut data = [&[0x36, 0x04, 0, 2][..], &[0; 512]].concat();
    data[4 + 2 * 0x82..][..2].copy_from_slice(&ROWS);
    assert_eq!(runs(&load(data), 'é'), [(0, 0, 1), (1, 1, 1)]);
}

#[test]
fn a_bdf_font_is_read_however_an_editor_saved_it() {
    let utf16 = format!("\u{feff}{BDF}");
    for data in [
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("\u{feff}{}", BDF.replace('\n', "\r\n")).into_bytes(),
        format!("COMMENT first\n{BDF}").into_bytes(),
        BDF.replace("ENDFONT\n", "").into_bytes(),
        gzip(BDF.as_bytes()),
    ] {
        assert_eq!(runs(&load(data), 'A'), [(1, 4, 1), (2, 5, 1)]);
    }
}

#[test]
fn an_icon_set_that_states_no_line_gets_its_bounding_box() {
    let font = load(bdf(
        "FONT_ASCENT 0\nFONT_DESCENT 0",
        &[(65, "8 1 0 7", "18")],
    ));
    assert_eq!((font.height(), runs(&font, 'A')), (8, vec![(3, 0, 2)]));
}

#[test]
fn a_rare_tall_glyph_is_moved_into_the_line() {
    let font = load(bdf(
        "FONT_ASCENT 2\nFONT_DESCENT 1",
        &[(0x1fa, "1 3 0 0", "80 00 80")],
    ));
    assert_eq!(
        (font.height(), runs(&font, 'Ǻ')),
        (3, vec![(0, 0, 1), (0, 2, 1)])
    );
}

#[test]
fn a_font_s_code_page_is_honoured() {
    let in_properties = "CHARSET_REGISTRY \"RAWIN\"\nCHARSET_ENCODING \"R\"";
    for set in [
        in_properties,
        "FONT -a-b-medium-r-normal--8-80-75-75-c-80-microsoft-cp1251",
    ] {
        let font = load(bdf(set, &[(0xe9, "1 1 0 0", "80")]));
        assert_eq!(runs(&font, 'й'), [(0, 7, 1)]);
        assert_eq!(
            runs(&font, 'é'),
            runs(&Fonts::builtin().get("5x8").unwrap(), 'é')
        );
    }
}

#[test]
fn an_empty_glyph_falls_through_but_a_space_does_not() {
    let font = load(bdf("", &[(65, "1 1 0 0", "00"), (32, "1 1 0 0", "00")]));
    assert_eq!(
        (font.advance(&'A'.into()), font.advance(&' '.into())),
        (5, 2)
    );
}

#[test]
fn a_bitmap_font_takes_only_the_size_that_it_has() {
    let with = |size| add(&mut Fonts::builtin(), "a", BDF.as_bytes(), Some(size));
    assert_eq!(with(SizeRequest::LineHeight(6)), Ok(()));
    assert!(
        with(SizeRequest::LineHeight(12))
            .unwrap_err()
            .ends_with("remove `size`")
    );
    assert!(
        with(SizeRequest::Em(12))
            .unwrap_err()
            .ends_with("only the em 6; remove `em`")
    );
}

#[test]
fn a_bad_font_file_is_refused_with_its_cause() {
    let changed = |from, to| BDF.replace(from, to).into_bytes();
    let mut fonts = Fonts::builtin();
    for (data, cause) in [
        (
            changed("92", "9"),
            "line 15: expected a row of 2 hex digits, not \"9\"",
        ),
        (changed("BBX 7 5", "BBX 9999 5"), "at most 256 pixels"),
        (changed("ENDCHAR\nENDFONT", ""), "ends before its last"),
        (
            BDF[..BDF.find("STARTCHAR A").unwrap()].into(),
            "ends before its last",
        ),
        (
            changed("ISO10646", "CNS11643"),
            "\"CNS11643-1\", is unknown",
        ),
        (truetype()[..40].into(), "damaged"),
        (pcf(true, true, true)[..150].into(), "damaged"),
        (psf()[..33].into(), "damaged"),
        (gzip(BDF.as_bytes())[..40].into(), "damaged"),
        (b"wOF2\0\x01\0\0".into(), "a WOFF2 web font"),
        (gzip(b"%!PS-AdobeFont"), "Type 1"),
        (Vec::new(), "not a TrueType, OpenType, OTB"),
    ] {
        let message = add(&mut fonts, "a", &data, None).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
    let folder = tempfile::tempdir().unwrap();
    let (name, path, size) = ("a".to_owned(), folder.path().to_owned(), None);
    let message = fonts.add(&FontFile { name, path, size }).unwrap_err();
    assert!(message.ends_with("it is not a file"), "{message}");
    assert_eq!(fonts.names(), Fonts::builtin().names());
}

#[test]
fn damaged_font_files_are_refused_or_usable() {
    let mut random = fastrand::Rng::with_seed(2);
    let samples = [
        (BDF.into(), 1000),
        (pcf(true, true, false), 1000),
        (psf(), 500),
        (truetype(), 200),
    ];
    for (sample, rounds) in samples {
        let mut loaded = 0;
        for _ in 0..rounds {
            let mut data = sample.clone();
            for _ in 0..random.usize(1..4) {
                let at = random.usize(..data.len());
                match (sample.is_ascii(), random.bool()) {
                    (true, true) => data.insert(at, random.choice(*b"-0129 \n").unwrap()),
                    (true, false) => drop(data.remove(at)),
                    _ => data[at] = random.u8(..),
                }
            }
            let mut fonts = Fonts::builtin();
            if add(&mut fonts, "damaged", &data, None).is_err() {
                continue;
            }
            loaded += 1;
            for font in ["damaged", "4x6", "20x40"].map(|name| fonts.get(name).unwrap()) {
                for character in ['A', '中', 'x'] {
                    assert!(font.advance(&character.into()) > 0);
                    assert!(runs(&font, character).iter().all(|run| run.2 >= 0));
                }
            }
        }
        assert!((rounds / 10..rounds).contains(&loaded), "{loaded} loaded");
    }
}
