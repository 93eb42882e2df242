//! Saving a scene, and restoring it from sound and damaged files.

use fastrand::Rng;

use super::*;
use crate::canvas::tests::random::op;
use crate::font::tests::{BDF, add, truetype};
use crate::saved::sealed;

impl TestScene {
    fn file(&self) -> Vec<u8> {
        self.scene.snapshot(true).to_file().unwrap()
    }

    /// Goes on with the scene in `file`, as the next daemon would.
    fn restore(&mut self, file: &[u8]) -> Result<(), String> {
        let surface = self.scene.surface().clone();
        (self.scene, _) = Scene::restore(surface, file, &self.scene.fonts, self.now)?;
        Ok(())
    }

    /// The pixels now, and while lines scroll. Which slot a glyph has is no part of the picture.
    fn pictures(&mut self) -> [lcdd_picture::Raster; 3] {
        self.frame();
        [0, 1700, 5000].map(
            |time| match self.scene.frame(self.now + Duration::from_millis(time)) {
                Frame::Pixels(raster) => raster,
                Frame::Cells(cells) => canvas::cell_pixels(&cells, Rom::St7036),
            },
        )
    }
}

fn kept(name: &str) -> LayerOptions {
    LayerOptions::new().name(name).keep(true)
}

/// Each kind of display, after a few random calls on its own canvas and on a kept layer.
fn random_scene(random: &mut Rng) -> TestScene {
    let mut scene = match random.u8(..3) {
        0 => TestScene::pixels(37, 29),
        1 => TestScene::cells(16, 2),
        _ => TestScene::cells(20, 4),
    };
    add(&mut scene.scene.fonts, "bdf", BDF.as_bytes(), None).unwrap();
    add(&mut scene.scene.fonts, "outline", &truetype(), None).unwrap();
    let is_cells = scene.scene.surface().height <= 4;
    let layer = scene.create(&kept("k").x(9).y(1)).unwrap();
    for target in [None, None, None, Some(layer)] {
        let ops = [op(random, is_cells)];
        scene.scene.draw(target, &ops, scene.now).ok();
    }
    scene
}

#[test]
fn any_picture_comes_back_as_it_was() {
    let mut random = Rng::with_seed(1);
    for _ in 0..300 {
        let mut scene = random_scene(&mut random);
        let (before, file) = (scene.pictures(), scene.file());
        scene.restore(&file).unwrap();
        assert!(
            scene.pictures() == before,
            "{}",
            String::from_utf8_lossy(&file)
        );
    }
}

#[test]
fn big_digits_come_back_and_still_make_way() {
    let mut scene = TestScene::cells(20, 4);
    scene.draw(None, "21.5°C", centered(TextOptions::new().fit(true)));
    let (big, file) = (scene.pictures(), scene.file());
    let cover = |scene: &mut TestScene| {
        let ops = [canvas::tests::row(3, "more", TextOptions::new())];
        scene.scene.draw(None, &ops, scene.now).unwrap();
        scene.pictures()
    };
    let smaller = cover(&mut scene);
    scene.restore(&file).unwrap();
    assert!(scene.pictures() == big && cover(&mut scene) == smaller);
}

#[test]
fn kept_layers_keep_their_order_turns_and_timeouts_and_others_go() {
    let mut scene = TestScene::new();
    scene.draw(None, "own", TextOptions::new());
    scene.layer("one", kept("one").duration_ms(400).timeout_ms(1500));
    scene.layer("two", kept("two").duration_ms(200).timeout_ms(2000));
    let hidden = scene.layer("hidden", kept("hidden").priority(5).contrast(7));
    scene.scene.layers.change(hidden, |it| it.visible = false);
    scene.layer("connected", LayerOptions::new().priority(9));
    let file = scene.file();
    scene.now += Duration::from_micros(1_000_500);
    scene.restore(&file).unwrap();
    assert_eq!(scene.row(), "one");
    assert_eq!(scene.scene.layers.held(|layer| layer.contrast), Some(7));
    scene.expect(&[(1400, "two")]);
    scene.now += Duration::from_millis(610);
    assert_eq!(scene.row(), "own");
}

#[test]
fn only_what_is_saved_changes_the_revision() {
    let mut scene = TestScene::new();
    let layer = scene.layer("connected", page(100));
    scene.scene.layers.change(layer, |it| it.priority = 1);
    scene.notify("note", 100).unwrap();
    scene.scene.layers.close_where(|_| true);
    assert_eq!(scene.scene.saved_revision(), 0);
    let steps: [fn(&mut TestScene); 5] = [
        |scene| scene.draw(None, "own", TextOptions::new()),
        |scene| _ = scene.create(&kept("k")),
        |scene| scene.draw(Some(2), "kept", TextOptions::new()),
        |scene| scene.scene.layers.change(2, |it| it.visible = false),
        |scene| scene.scene.layers.close_where(|_| true),
    ];
    for step in steps {
        let before = scene.scene.saved_revision();
        step(&mut scene);
        assert_ne!(scene.scene.saved_revision(), before);
    }
}

#[test]
fn any_damage_is_noticed() {
    let mut random = Rng::with_seed(2);
    for _ in 0..30 {
        let mut scene = random_scene(&mut random);
        let file = scene.file();
        for _ in 0..30 {
            let (mut damaged, at) = (file.clone(), random.usize(..file.len()));
            match random.bool() {
                true => damaged[at] ^= random.u8(1..),
                false => damaged.truncate(at),
            }
            assert!(scene.restore(&damaged).is_err(), "byte {at}");
        }
    }
}

#[test]
fn no_value_under_a_right_checksum_does_harm() {
    let values = [
        "0",
        "-1",
        "1",
        "3",
        "255",
        "65535",
        "-2147483648",
        "2147483647",
        "1e300",
    ];
    let values = [
        &values[..],
        &["18446744073709551615", "16777215", "-16777215"],
    ]
    .concat();
    let (mut random, mut accepted) = (Rng::with_seed(3), 0);
    for _ in 0..100 {
        let mut scene = random_scene(&mut random);
        let (text, options) = match random.bool() {
            true => (
                "a line that is far too long",
                TextOptions::new().overflow(Overflow::Scroll),
            ),
            false => ("42", TextOptions::new().fit(true)),
        };
        scene.draw(None, text, options);
        let file = String::from_utf8(scene.file()).unwrap();
        let body = file.split_once('\n').unwrap().1;
        let parts = Vec::from_iter(body.split_inclusive([':', ',', '[', ']']));
        let is_number = |&at: &usize| parts[at].starts_with(|c: char| c.is_ascii_digit());
        let numbers = Vec::from_iter((0..parts.len()).filter(is_number));
        for _ in 0..20 {
            let at = *random.choice(&numbers).unwrap();
            let (value, end) = (
                random.choice(&values).unwrap(),
                &parts[at][parts[at].len() - 1..],
            );
            let body = [&parts[..at], &[value, end], &parts[at + 1..]]
                .concat()
                .concat();
            if scene.restore(&sealed(body.as_bytes())).is_ok() {
                accepted += 1;
                scene.pictures();
                scene.scene.deadline(true);
                scene.draw(None, "on", TextOptions::new());
            }
        }
    }
    assert!((200..1800).contains(&accepted), "{accepted} accepted");
}

#[test]
fn a_shaped_line_scrolls_on_after_a_restart() {
    let mut scene = TestScene::pixels(40, 20);
    add(
        &mut scene.scene.fonts,
        "file",
        include_bytes!("../../../fonts/sans.ttf"),
        None,
    )
    .unwrap();
    let options = TextOptions::new().font("file").overflow(Overflow::Scroll);
    scene.draw(None, "مرحبا (12) بالعالم", options);
    let (before, file) = (scene.pictures(), scene.file());
    assert!(before[0] != before[2] && String::from_utf8_lossy(&file).contains("مرحبا"));
    scene.restore(&file).unwrap();
    assert!(scene.pictures() == before);
}
