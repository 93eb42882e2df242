//! Bitmaps, shapes, graphs and layers on a graphic display.

use embedded_graphics::prelude::PointsIter;
use embedded_graphics::primitives::Circle;
use lcdd_protocol::{Area, Direction, Dither, GraphOptions, ShapeOptions};

use super::*;

const DITHERS: [Dither; 3] = [Dither::FloydSteinberg, Dither::Ordered, Dither::None];

fn dithered(data: &[u8], dither: Dither, grey: bool, emissive: bool) -> Raster {
    let font = "4x6".to_owned();
    let op = picture(
        (0, 0),
        (64, 64),
        Format::Gray8,
        data,
        BitmapOptions::new().dither(dither),
    );
    TestCanvas::new(
        64,
        64,
        Medium::Pixels {
            grey,
            emissive,
            font,
        },
    )
    .draw(&[op])
    .raster()
}

#[test]
fn a_brightness_that_the_screen_has_is_exact_even_among_others() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut byte = |_| [0, 255, 17 * random.u8(..16), random.u8(..)][random.usize(..4)];
    let data: Vec<u8> = (0..64 * 64).map(&mut byte).collect();
    for dither in DITHERS {
        for (grey, emissive) in [(true, false), (true, true), (false, false), (false, true)] {
            let raster = dithered(&data, dither, grey, emissive);
            for (&byte, &level) in data.iter().zip(raster.items()) {
                let brightness = 17 * if emissive { level } else { FULL - level };
                let step = if grey { 17 } else { 255 };
                assert!(
                    brightness % step == 0 && brightness.abs_diff(byte) < step,
                    "{dither} {byte}"
                );
            }
        }
    }
}

#[test]
fn dithering_keeps_the_mean_brightness() {
    for dither in [Dither::FloydSteinberg, Dither::Ordered] {
        for (byte, grey) in [
            (20, false),
            (128, false),
            (200, false),
            (8, true),
            (110, true),
        ] {
            let raster = dithered(&[byte; 64 * 64], dither, grey, true);
            let mean = raster
                .items()
                .iter()
                .map(|&level| 17.0 * f64::from(level))
                .sum::<f64>()
                / 4096.0;
            assert!(
                (mean - f64::from(byte)).abs() < 3.0,
                "{dither}: {mean} for {byte}"
            );
        }
    }
}

#[test]
fn a_mono_bitmap_is_clipped_and_opaque() {
    let data = [
        0xff,
        0xff,
        0b0010_1100,
        0b1000_0000,
        0b0001_0000,
        0b0111_1111,
    ];
    let mono = |options| picture((-2, -1), (9, 3), Format::Mono1, &data, options);
    let mut canvas = TestCanvas::pixels(8, 3, false);
    assert_eq!(
        canvas.draw(&[mono(BitmapOptions::new())]).art(),
        ["#.##..#.", ".#......", "........"]
    );
    assert_eq!(
        canvas
            .draw(&[mono(BitmapOptions::new().invert(true))])
            .art(),
        [".#..##..", "#.#####.", "........"]
    );
}

#[test]
#[rustfmt::skip]
fn shapes() {
    let pen = ShapeOptions::new;
    let ops = [
        Op::Rectangle { area: Area::at(0, 0, 6, 7), options: pen().thickness(2) },
        Op::Circle { center: (10, 3), radius: 3, options: pen().level(9) },
        Op::Line { from: (15, 0), to: (18, 3), options: pen() },
        Op::Line { from: (15, 5), to: (18, 5), options: pen().thickness(3).level(4) },
        Op::Line { from: (20, -10_000), to: (20, 10_000), options: pen() },
    ];
    assert_eq!(TestCanvas::pixels(22, 7, true).draw(&ops).art(), [
        "######...999...#....#.",
        "######..9...9...#...#.",
        "##..##.9.....9...#..#.",
        "##..##.9.....9....#.#.",
        "##..##.9.....9.4444.#.",
        "######..9...9..4444.#.",
        "######...999...4444.#.",
    ]);
}

#[test]
fn a_disc_has_the_pixels_that_embedded_graphics_gives_it() {
    for radius in 0..20 {
        let mut expected = Raster::new(24, 24, 0);
        for pixel in Circle::with_center((8, 15).into(), 2 * radius as u32 + 1).points() {
            expected.set(pixel.x, pixel.y, FULL);
        }
        let disc = Op::Circle {
            center: (8, 15),
            radius,
            options: ShapeOptions::new().fill(true),
        };
        assert_eq!(
            TestCanvas::pixels(24, 24, false).draw(&[disc]).art(),
            art(&expected)
        );
    }
}

#[test]
#[rustfmt::skip]
fn graphs_replace_their_areas() {
    let graph = GraphOptions::new;
    let ops = [
        Op::Bar { area: Area::at(0, 0, 14, 5), value: 1e300, options: graph() },
        Op::Bar { area: Area::at(0, 0, 14, 5), value: 30.0, options: graph().border(true) },
        Op::Bar { area: Area::at(15, 0, 1, 5), value: 0.0, options: graph().min(-2).max(3) },
        Op::Bar { area: Area::at(17, 0, 1, 5), value: 20.0, options: graph().direction(Direction::Down) },
        Op::Sparkline { area: Area::at(19, 0, 4, 5), values: vec![99.0, 1.0, 5.0, 3.0, 2.0], options: graph() },
        Op::Sparkline { area: Area::at(24, 0, 4, 5), values: vec![7.0, 7.0], options: graph() },
    ];
    assert_eq!(TestCanvas::pixels(28, 5, false).draw(&ops).art(), [
        "##############...#..#.......",
        "#............#......#.......",
        "#.###........#......##......",
        "#............#.#....###.....",
        "##############.#...####.####",
    ]);
}

#[test]
#[rustfmt::skip]
fn a_line_is_joined_but_for_its_gaps_and_can_be_shaded() {
    let line = GraphOptions::new().fill(false).shade(3);
    let gaps = vec![0.0, 4.0, f64::NAN, 2.0, f64::NAN, 1.0];
    let ops = [
        Op::Sparkline { area: Area::at(0, 0, 9, 5), values: vec![0.0, 4.0, 0.0], options: line.clone() },
        Op::Sparkline { area: Area::at(10, 0, 6, 5), values: gaps.clone(), options: line },
        Op::Sparkline { area: Area::at(17, 0, 6, 5), values: gaps, options: GraphOptions::new() },
        Op::Bar { area: Area::at(24, 2, 6, 3), value: 30.0, options: GraphOptions::new().shade(3) },
    ];
    assert_eq!(TestCanvas::pixels(30, 5, true).draw(&ops).art(), [
        "....#......#......#...........",
        "...#3#.....#......#...........",
        "..#333#....#.#....#.#...##3333",
        ".#33333#...#.3.#..#.#.#.##3333",
        "#3333333#.#3.3.3.##.#.#.##3333",
    ]);
    assert_eq!(TestCanvas::pixels(30, 5, false).draw(&ops).art(), [
        "....#......#......#...........",
        "...#.#.....#......#...........",
        "..#.#.#....#.#....#.#...###.#.",
        ".#.....#...#...#..#.#.#.##....",
        "#.#.#.#.#.#......##.#.#.###.#.",
    ]);
}

#[test]
fn layers_are_opaque_and_clipped() {
    let mut canvas = TestCanvas::pixels(8, 2, true);
    let fill = |area, level| Op::Rectangle {
        area,
        options: ShapeOptions::new().fill(true).level(level),
    };
    canvas.draw(&[fill(Area::new(), 1)]);
    let mut layer = Canvas::new(&canvas.surface, 3, 2);
    layer
        .apply(&[fill(Area::new().x(1), 2)], &canvas.fonts, canvas.now)
        .unwrap();
    let stack = [
        (&canvas.canvas, 0, 0),
        (&layer, -2, -1),
        (&layer, 6, 1),
        (&layer, i32::MAX, i32::MIN),
    ];
    let Frame::Pixels(raster) = canvas.compositor.compose(&stack, canvas.now) else {
        panic!("not a graphic display");
    };
    assert_eq!(art(&raster), ["21111111", "111111.2"]);
}
