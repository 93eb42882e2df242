//! On a screen of any size, all that a page has shows, and nothing collides or leaves the screen.

use lcdd_client::Op;
use lcdd_config::DisplayConfig;
use lcdd_scene::Scene;
use lcdd_scene::font::Fonts;

use super::ruler::Typesetter;
use super::*;
use crate::config::Config;
use crate::config::tests::{parse_with, with_values};
use crate::paint::Painter;
use crate::paint::pictures::Pictures;
use crate::show::preview;

const MACHINE: [&str; 12] = [
    "hostname=raspberrypi",
    "ip=192.168.100.123",
    "time=14:32",
    "date=Mon 21 Dec",
    "uptime=12d 4h",
    "cpu=100",
    "temperature=48",
    "memory=37",
    "disk=61",
    "load=1.24",
    "download=1.2M",
    "upload=86K",
];

/// Measures and paints as the daemon would, for a screen of any size.
struct Bench([(Ruler, Pictures); 2]);

impl Bench {
    fn new() -> Self {
        Self(["bg320240f", "hd44780-20x4"].map(|module| {
            let display = DisplayConfig::of_module(module).unwrap();
            let local = Box::new(Scene::new(display.surface(), Fonts::builtin()));
            let pictures = Pictures::new(Surface::of(preview::info(&display)));
            (Ruler::new(Typesetter::Local(local)), pictures)
        }))
    }

    /// Checks the places of all that the pages draw, and returns their texts with their fonts.
    #[track_caller]
    fn texts(
        &self,
        config: &Config,
        screen: TargetScreen,
        values: &Values,
    ) -> Vec<(String, Option<String>)> {
        let (ruler, pictures) = &self.0[usize::from(screen.is_character)];
        let mut texts = Vec::new();
        for page in config.pages(&screen).unwrap() {
            for sheet in sheets(&Row::present(&page.rows, values), screen, ruler) {
                let mut places: Vec<Rect> = Vec::new();
                for (area, widget) in &sheet.0 {
                    let (is_sample, ops) = (true, Vec::new());
                    let mut painter = Painter {
                        screen,
                        ruler,
                        values,
                        pictures,
                        is_sample,
                        ops,
                    };
                    painter.widget(*area, widget);
                    let context = || format!("{screen:?}: {area:?} {widget:?} of {}", config.text);
                    assert!(screen.area.encloses(*area), "{}", context());
                    for (place, op) in painter.ops {
                        assert!(area.encloses(place), "{place:?} in {}", context());
                        match op {
                            // Bands, borders and grid lines lie behind other things.
                            Op::Rectangle { .. } => continue,
                            Op::Bitmap { .. } if place.height == 1 => continue,
                            Op::Text { text, options, .. } => texts.push((text, options.font)),
                            _ => {}
                        }
                        assert!(!places.iter().any(|it| it.overlaps(place)), "{}", context());
                        places.push(place);
                    }
                }
            }
        }
        texts
    }
}

fn screen((width, height): (i32, i32), is_character: bool, emissive: bool) -> TargetScreen {
    TargetScreen {
        area: Rect::new(0, 0, width, height),
        is_character,
        has_greys: false,
        emissive,
        is_shifting: false,
    }
}

fn screens(count: usize) -> Vec<TargetScreen> {
    let mut rng = fastrand::Rng::with_seed(14);
    let mut sizes = vec![
        (96, 16),
        (64, 32),
        (84, 48),
        (128, 32),
        (128, 64),
        (128, 128),
        (320, 240),
    ];
    sizes.extend((0..count).map(|_| {
        (
            rng.i32(32..=320),
            16.max(rng.i32(..=240).rem_euclid(241) >> rng.u8(..2)),
        )
    }));
    sizes.extend(
        sizes
            .clone()
            .into_iter()
            .map(|(width, height)| (height, width)),
    );
    let cells = [8, 16, 20, 24, 40]
        .map(|columns| (1..=4).map(move |rows| screen((columns, rows), true, false)));
    let pixels = sizes
        .into_iter()
        .map(|size| screen(size, false, rng.bool()));
    pixels.chain(cells.into_iter().flatten()).collect()
}

#[test]
fn the_standard_pages_show_every_value_in_a_place_of_its_own() {
    let (config, bench) = (parse_with("", &MACHINE).unwrap(), Bench::new());
    for screen in screens(40) {
        // Each run of the closure asks for more values, so they are judged after the last.
        let texts = with_values(&config, |values| bench.texts(&config, screen, values));
        let all = String::from_iter(texts.into_iter().map(|(text, _)| text)).replace('\n', "");
        for text in [
            "raspberrypi",
            "192.168.100.123",
            "14:32",
            "100",
            "48",
            "°C",
            "37",
            "61",
        ] {
            assert!(all.contains(text), "{screen:?} lacks {text}: {all}");
        }
    }
}

#[test]
fn a_preview_makes_up_no_negative_readings_for_an_idle_value() {
    let config = parse_with("page = [{ rows = [{ graph = 'load' }] }]", &["load=0"]).unwrap();
    let (bench, screen) = (Bench::new(), screen((128, 64), false, true));
    let texts = with_values(&config, |values| bench.texts(&config, screen, values));
    let scale = texts.iter().filter_map(|(text, _)| text.parse().ok());
    assert_eq!(scale.reduce(f64::min), Some(0.0), "{texts:?}");
}

/// Rows of any kind. Each of their texts has a number of its own, counted by `count`.
fn random_rows(rng: &mut fastrand::Rng, depth: u32, count: &mut u32) -> String {
    let rows = (0..rng.u32(1..=4 - depth)).map(|_| {
        if depth < 3 && rng.u8(..4) == 0 {
            let columns = Vec::from_iter(
                (0..rng.u32(1..=4 - depth)).map(|_| random_rows(rng, depth + 1, count)),
            );
            return format!(
                "{{ columns = [{}], border = {} }}",
                columns.join(", "),
                rng.bool()
            );
        }
        *count += 1;
        let kinds = [
            "'#'",
            "{ title = '#', right = '{time}' }",
            "{ big = '#' }",
            "{ text = '#', size = 20 }",
            "{ text = '#', height = 3 }",
            "{ tile = 'cpu', label = '#' }",
            "{ tile = 'load', label = '#', align = 'right' }",
            "{ bar = 'disk', label = '#' }",
            "{ graph = 'load', label = '#' }",
            "{ graph = 'cpu', span = '1h', label = '#' }",
            "{ qr = 'code', beside = ['#'] }",
        ];
        rng.choice(kinds)
            .unwrap()
            .replace('#', &format!("r{count}r"))
    });
    format!("[{}]", Vec::from_iter(rows).join(", "))
}

#[test]
fn no_two_things_of_any_page_overlap_and_none_leaves_the_screen_or_is_lost() {
    let (mut rng, bench, screens) = (fastrand::Rng::with_seed(32), Bench::new(), screens(40));
    for _ in 0..150 {
        let mut count = 0;
        let page = format!("[[page]]\nrows = {}", random_rows(&mut rng, 0, &mut count));
        let (config, screen) = (
            parse_with(&page, &MACHINE).unwrap(),
            *rng.choice(&screens).unwrap(),
        );
        let texts = with_values(&config, |values| bench.texts(&config, screen, values));
        for number in (1..=count).filter(|_| screen.is_character || screen.area.width >= 64) {
            let is_there = texts
                .iter()
                .any(|(text, _)| text.contains(&format!("r{number}r")));
            assert!(is_there, "{screen:?} lacks row {number} of {page}");
        }
    }
}

#[test]
fn tiles_share_one_size_that_does_not_follow_their_values() {
    let page = "[values]\na = { file = 'a', unit = '°C' }\nb = { file = 'b', unit = ' lx' }\n\
        [[page]]\nrows = [{ columns = [[{ tile = 'a', label = 'Air' }], [{ tile = 'b', label = 'Light' }]] }]";
    let bench = Bench::new();
    for size in [(128, 64), (320, 240)] {
        let fonts = [["1", "7"], ["-10.5", "11503"]].map(|[a, b]| {
            let config = parse_with(page, &[&format!("a={a}"), &format!("b={b}")]).unwrap();
            let texts = with_values(&config, |values| {
                bench.texts(&config, screen(size, false, false), values)
            });
            [a, b].map(|figure| {
                texts
                    .iter()
                    .find(|(text, _)| text == figure)
                    .unwrap()
                    .1
                    .clone()
            })
        });
        let fonts = fonts.concat();
        assert!(fonts.iter().all(|font| *font == fonts[0]), "{fonts:?}");
        assert!(fonts[0].as_ref().unwrap().starts_with("sans"), "{fonts:?}");
    }
}
