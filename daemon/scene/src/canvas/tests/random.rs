//! Random calls with extreme values.

use fastrand::Rng;
use lcdd_protocol::{Area, GraphOptions, ShapeOptions};

use super::*;
use crate::font::tests::{BDF, add, truetype};

fn number(random: &mut Rng) -> i32 {
    let extremes = [
        i32::MIN,
        i32::MIN + 9,
        -10_000,
        10_000,
        i32::MAX - 9,
        i32::MAX,
    ];
    match random.u8(..10) {
        0 | 1 => extremes[random.usize(..extremes.len())],
        2..6 => random.i32(0..3),
        _ => random.i32(-3..40),
    }
}

fn sometimes<T>(random: &mut Rng, make: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    (random.u8(..3) == 0).then(|| make(random))
}

fn word<T: std::str::FromStr>(random: &mut Rng, words: &[&str]) -> Option<T> {
    sometimes(random, |random| random.choice(words)?.parse().ok()).flatten()
}

fn value(random: &mut Rng) -> f64 {
    let usual = random.f64() * 100.0;
    random
        .choice([f64::MIN, f64::MAX, 5e-324, 0.0, usual, usual, usual])
        .unwrap()
}

fn text_options(random: &mut Rng, is_cells: bool) -> TextOptions {
    let mut options = plain();
    options.font = word(random, &["6x10", "20x40", "bdf", "outline"]);
    options.align = word(random, lcdd_protocol::Align::WORDS);
    options.valign = word(random, lcdd_protocol::VerticalAlign::WORDS);
    options.overflow = word(random, &["scroll", "scroll", "ellipsis"]);
    [options.width, options.height] = [(); 2].map(|()| sometimes(random, number));
    [options.fit, options.wrap, options.transparent] =
        [(); 3].map(|()| sometimes(random, Rng::bool));
    options.scroll_speed = sometimes(random, |random| random.f64() * 101.0);
    options.scroll_pause_ms = sometimes(random, |random| random.i32(0..2000));
    if is_cells {
        options.double_height = sometimes(random, Rng::bool);
        options.cursor = word(random, lcdd_protocol::Cursor::WORDS);
    } else {
        options.invert = sometimes(random, Rng::bool);
    }
    options
}

pub fn op(random: &mut Rng, is_cells: bool) -> Op {
    let [at, to] = [(); 2].map(|()| (number(random), number(random)));
    let mut area = Area::new();
    [area.x, area.y, area.width, area.height] = [(); 4].map(|()| sometimes(random, number));
    let mut shape = ShapeOptions::new()
        .fill(random.bool())
        .level(random.i32(0..17));
    shape.thickness = sometimes(random, number);
    let mut graph = GraphOptions::new().border(random.bool());
    [graph.min, graph.max] = [(); 2].map(|()| sometimes(random, value));
    graph.fill = sometimes(random, Rng::bool);
    graph.shade = sometimes(random, |random| random.i32(0..16));
    graph.direction = word(random, lcdd_protocol::Direction::WORDS);
    let letters: Vec<char> = "Aa-  \n\t\x1b\u{301}ждзлπłşğ€\\中ガ😀".chars().collect();
    let words: String = (0..random.usize(..50))
        .map(|_| letters[random.usize(..letters.len())])
        .collect();
    let words = match random.u8(..4) {
        0 => format!("{}°C", random.i32(-20..200)),
        _ => words,
    };
    match random.u8(..if is_cells { 8 } else { 11 }) {
        0 => Op::Clear(area),
        1 | 2 => text(at.0, at.1, &words, text_options(random, is_cells)),
        3 | 4 => row(at.0, &words, text_options(random, is_cells)),
        5 => {
            let size = (random.i32(0..12), random.i32(0..12));
            let data: Vec<u8> = (0..size.0 * size.1).map(|_| random.u8(..)).collect();
            picture(at, size, Format::Gray8, &data, BitmapOptions::new())
        }
        6 => Op::Bar {
            area,
            value: value(random),
            options: graph,
        },
        7 => {
            let count = random.usize(..50);
            let reading = |_| sometimes(random, |_| f64::NAN).unwrap_or(value(random));
            let values = (0..count).map(reading).collect();
            Op::Sparkline {
                area,
                values,
                options: graph,
            }
        }
        8 => Op::Line {
            from: at,
            to,
            options: shape,
        },
        9 => Op::Rectangle {
            area,
            options: shape,
        },
        _ => Op::Circle {
            center: at,
            radius: to.0,
            options: shape,
        },
    }
}

/// Makes random calls, and hands the frames before and after each accepted one to `check`.
fn exercise(mut canvas: TestCanvas, seed: u64, mut check: impl FnMut(&Frame, &Frame)) {
    add(&mut canvas.fonts, "bdf", BDF.as_bytes(), None).unwrap();
    add(&mut canvas.fonts, "outline", &truetype(), None).unwrap();
    let is_cells = matches!(canvas.surface.medium, Medium::Cells { .. });
    let mut random = Rng::with_seed(seed);
    let mut accepted = 0;
    let calls = if is_cells { 500 } else { 2000 };
    for _ in 0..calls {
        canvas.now += STEP * random.u32(..3);
        let before = canvas.frame();
        let ops: Vec<Op> = (0..random.usize(1..3))
            .map(|_| op(&mut random, is_cells))
            .collect();
        match canvas.apply(&ops) {
            Ok(()) => {
                check(&before, &canvas.frame());
                accepted += 1;
            }
            Err(_) => assert_eq!(canvas.frame(), before, "{ops:?}"),
        }
        // A canvas retains nothing else that could grow.
        let moving: Vec<Rect> = canvas.canvas.moving_areas().collect();
        let overlaps = |area: &Rect| {
            moving
                .iter()
                .filter(|other| !other.intersect(*area).is_empty())
                .count()
        };
        assert!(moving.len() <= 40 && moving.iter().all(|area| overlaps(area) == 1));
        assert_eq!(
            canvas
                .canvas
                .next_move(canvas.now)
                .is_some_and(|next| next > canvas.now),
            !moving.is_empty()
        );
    }
    assert!(
        (calls / 4..calls * 19 / 20).contains(&accepted),
        "{accepted} accepted"
    );
}

#[test]
fn pixels_keep_to_the_levels_of_their_screen() {
    for grey in [false, true] {
        exercise(TestCanvas::pixels(37, 29, grey), grey.into(), |_, after| {
            let is_level = |&level: &u8| level == 0 || level == FULL || grey && level < FULL;
            assert!(matches!(after, Frame::Pixels(raster) if raster.items().iter().all(is_level)));
        });
    }
}

#[test]
fn cells_keep_to_their_slots_and_a_glyph_never_moves_between_them() {
    let displays = [
        (20, 2, 8, Rom::St7036),
        (20, 4, 8, Rom::Hd44780A00),
        (16, 3, 6, Rom::Hd44780A02),
        (16, 1, 0, Rom::Ascii),
    ];
    for ((width, height, slots, rom), seed) in displays.into_iter().zip(0..) {
        let medium = Medium::Cells {
            slots,
            rom,
            double_height: rom == Rom::St7036,
        };
        exercise(
            TestCanvas::new(width, height, medium),
            seed,
            |before, after| {
                let (before, after) = (as_cells(before.clone()), as_cells(after.clone()));
                let used = |slot: u8| after.codes.items().contains(&slot);
                for slot in 0..16 {
                    let glyph = after.glyphs.get(usize::from(slot)).copied().flatten();
                    assert_eq!(used(slot), glyph.is_some());
                    assert!(!used(slot) || usize::from(slot) < slots);
                    let old_slot =
                        glyph.and_then(|_| before.glyphs.iter().position(|&old| old == glyph));
                    assert!(old_slot.is_none_or(|old| old == usize::from(slot)));
                }
            },
        );
    }
}

#[test]
fn a_row_keeps_its_shape_whatever_is_drawn_on_the_other() {
    let mut random = Rng::with_seed(4);
    let mut canvas = TestCanvas::cells(8);
    for _ in 0..500 {
        let changed = random.i32(0..2);
        let words: String = (0..random.usize(..12))
            .map(|_| random.char('а'..='я'))
            .collect();
        let before = canvas.art();
        let after = canvas.draw(&[row(changed, &words, plain())]).art();
        let other = 8 * (1 - changed) as usize;
        assert_eq!(before[other..][..8], after[other..][..8]);
        let shown = canvas.cell_frame().text;
        assert_eq!(
            shown
                .rows()
                .nth(changed as usize)
                .unwrap()
                .iter()
                .filter(|&&c| c != ' ')
                .count(),
            words.chars().count()
        );
    }
}
