//! Dark layers, and the darkness that a layer leaves with its picture.

use super::*;

impl TestScene {
    /// The row, or `None` while the panel is dark.
    fn seen(&mut self) -> Option<String> {
        let row = self.row();
        (!self.scene.is_dark()).then_some(row)
    }
}

fn dark() -> LayerOptions {
    LayerOptions::new().dark(true).priority(1)
}

#[test]
fn under_a_dark_layer_nothing_runs_until_someone_looks() {
    let mut scene = TestScene::new();
    let scrolling = TextOptions::new().overflow(Overflow::Scroll);
    scene.draw(None, "a line that is too long", scrolling);
    scene.layer("one", page(20_000));
    scene.layer("two", page(20_000));
    let night = scene.create(&dark()).unwrap();
    assert_eq!((scene.seen(), scene.showing()), (None, vec![night]));
    assert_eq!(scene.next(), None);

    scene.notify("ring", 1000).unwrap();
    assert_eq!(scene.seen().unwrap().trim(), "ring");
    scene.next();
    assert_eq!(scene.seen(), None);

    scene.scene.wake(scene.now);
    assert_eq!(scene.seen().unwrap(), "one");
    scene.expect(&[(21_000, "two")]);
    assert_eq!(scene.next().unwrap().0, 31_000);
    assert_eq!((scene.seen(), scene.next()), (None, None));

    scene.layer("part", LayerOptions::new().priority(2).width(5));
    assert_eq!(scene.seen(), None);
    scene.layer("urgent", LayerOptions::new().priority(2));
    assert_eq!(scene.seen().unwrap(), "urgent");
}

#[test]
fn a_script_goes_dark_at_once_after_a_press_and_uncovers_nothing() {
    let mut scene = TestScene::new();
    scene.layer("dashboard", LayerOptions::new());
    let script = scene.layer("script", LayerOptions::new());
    scene.scene.wake(scene.now);
    assert_eq!(scene.next(), None);
    scene.scene.layers.change(script, |it| it.dark = true);
    assert_eq!(scene.seen(), None);
    scene.scene.wake(scene.now);
    assert_eq!(scene.seen().unwrap(), "script");
}

#[test]
fn a_dark_page_gives_up_its_turn() {
    let mut scene = TestScene::new();
    scene.create(&page(100).dark(true)).unwrap();
    scene.layer("lit", page(100));
    assert_eq!(scene.seen(), None);
    scene.expect(&[(100, "lit")]);
    assert!(!scene.scene.is_dark());
}

#[test]
fn off_stays_with_a_picture_that_is_left_even_a_blank_one() {
    let leaving = || LayerOptions::new().leave_picture(true);
    for options in [leaving().dark(true), leaving().backlight(0)] {
        for text in [Some("Night"), Some(""), None] {
            let mut scene = TestScene::new();
            let dashboard = scene.layer("dashboard", LayerOptions::new().give_way_since(0));
            let is_off = |scene: &mut TestScene| {
                scene.seen().is_none() || scene.scene.held_backlight() == Some(0)
            };
            let run_script = |scene: &mut TestScene| {
                let script = scene.create(&options).unwrap();
                text.inspect(|text| scene.draw(Some(script), text, TextOptions::new()));
                scene.scene.layers.close_where(|it| it.id != dashboard);
                assert!(is_off(scene) && scene.next().is_none());
                assert_eq!(scene.row(), text.unwrap_or_default());
            };

            run_script(&mut scene);
            scene.notify("ring", 1000).unwrap();
            assert!(!is_off(&mut scene));
            scene.next();
            assert!(is_off(&mut scene));
            scene.draw(None, "", TextOptions::new());
            assert!(!is_off(&mut scene));
            scene.expect(&[(3000, "dashboard")]);

            run_script(&mut scene);
            scene.scene.switch_on(scene.now);
            assert!(!is_off(&mut scene));
            let is_dashboard_back = scene.next().is_some();
            assert_eq!(is_dashboard_back, text != Some("Night"));
        }
    }
}
