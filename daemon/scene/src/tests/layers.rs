//! Layers, pages and the splash.

use lcdd_picture::Rect;

use super::*;

#[test]
fn higher_covers_lower_and_what_it_covered_comes_back() {
    let mut test = TestScene::new();
    test.draw(None, "..........", TextOptions::new());
    let high = test.layer("HH", LayerOptions::new().priority(5).x(2).width(3));
    let low = test.layer("llllll", LayerOptions::new().priority(-5).x(1).width(6));
    let undrawn = test.create(&LayerOptions::new().priority(9)).unwrap();
    assert_eq!(
        (test.row().as_str(), test.showing()),
        (".lHH ll...", vec![low, high])
    );

    test.scene.layers.change(low, |layer| layer.priority = 6);
    assert_eq!(
        (test.row().as_str(), test.showing()),
        (".llllll...", vec![low])
    );
    test.scene.layers.change(low, |layer| layer.visible = false);
    assert_eq!(test.row(), "..HH .....");
    test.scene.layers.close_where(|layer| layer.id != undrawn);
    assert_eq!((test.row().as_str(), test.next()), ("..........", None));
}

#[test]
fn pages_take_turns_and_a_lone_or_hidden_one_needs_no_timer() {
    let mut test = TestScene::new();
    test.layer("a", page(100));
    assert_eq!(test.next(), None);
    let b = test.layer("b", page(300));
    test.layer("c", page(100));
    test.expect(&[(100, "b"), (400, "c"), (500, "a"), (600, "b")]);

    test.scene.turn_pages(1, test.now);
    assert_eq!(test.row(), "c");
    test.expect(&[(700, "a"), (800, "b")]);
    test.scene.layers.close_where(|layer| layer.id == b);
    assert_eq!(test.row(), "c");

    let halves = [0, 5].map(|x| test.layer("#####", LayerOptions::new().priority(1).x(x).width(5)));
    assert_eq!((test.showing(), test.next()), (halves.to_vec(), None));
    test.scene.layers.close_where(|layer| layer.priority == 1);
    test.expect(&[(900, "a")]);
    assert_eq!(test.scene.deadline(false), None);
}

#[test]
fn notifications_queue_up_to_their_limit_and_then_restore_the_picture() {
    let mut test = TestScene::new();
    let top = test.layer("layer", LayerOptions::new().priority(i32::MAX));
    test.notify("one", 100).unwrap();
    test.notify("second", 200).unwrap();
    assert_eq!((test.row().as_str(), test.showing()), ("   one", vec![]));
    test.expect(&[(100, "  second"), (300, "layer")]);
    assert_eq!((test.showing(), test.next()), (vec![top], None));

    (0..limits::NOTIFICATIONS_PER_CONNECTION).for_each(|_| test.notify("x", 1).unwrap());
    assert_eq!(
        test.notify("x", 1).unwrap_err().kind(),
        ErrorKind::LimitsExceeded
    );
    assert_eq!(
        test.notify("x", 0).unwrap_err().kind(),
        ErrorKind::InvalidArgs
    );
}

#[test]
fn a_layer_times_out_unless_it_is_drawn_on() {
    let mut test = TestScene::new();
    let id = test.layer("a", LayerOptions::new().timeout_ms(100));
    test.now += Duration::from_millis(60);
    test.draw(Some(id), "b", TextOptions::new());
    test.expect(&[(160, "")]);
    assert!(test.scene.layers.get(id).is_none());
}

#[test]
fn scrolling_needs_a_timer_only_while_it_can_be_seen() {
    let mut test = TestScene::new();
    test.draw(
        None,
        "0123456789abc",
        TextOptions::new().overflow(Overflow::Scroll),
    );
    assert_eq!(test.next().unwrap().1, "123456789a");
    test.layer("##", LayerOptions::new().width(2));
    assert_eq!(test.next().unwrap().1, "##456789ab");
    test.layer("", LayerOptions::new().x(2));
    assert_eq!(test.next(), None);
}

#[test]
fn the_splash_goes_at_the_first_drawing_and_never_returns() {
    let mut test = TestScene::new();
    test.scene.set_splash("splash", test.now).unwrap();
    assert_eq!(test.row(), "  splash");
    test.layer("a", LayerOptions::new().width(1).timeout_ms(5));
    assert_eq!(test.row(), "a");
    test.expect(&[(5, "")]);
    test.scene.set_splash("again", test.now).unwrap();
    assert_eq!(test.row(), "");
}

#[test]
fn a_kept_layer_is_found_again_and_changes_only_as_told() {
    let mut test = TestScene::new();
    let kept = LayerOptions::new().keep(true).name("clock");
    let id = test.layer("12:00", kept.clone().x(5).priority(3));
    assert_eq!(
        (test.create(&kept), test.row().as_str()),
        (Ok(id), "     12:00")
    );
    assert!(test.create(&kept.clone().x(1).timeout_ms(-1)).is_err());
    assert_eq!(test.row(), "     12:00");
    assert_eq!(
        (test.create(&kept.x(1).width(5)), test.row().as_str()),
        (Ok(id), " 12:00")
    );
    assert_eq!(test.scene.layers.get(id).unwrap().priority, 3);
}

#[test]
fn a_layer_moved_over_the_edge_and_back_loses_nothing() {
    let mut test = TestScene::new();
    let kept = LayerOptions::new().keep(true).name("clock");
    test.layer("12:00", kept.clone().width(5));
    for (x, row) in [(8, "        12"), (0, "12:00")] {
        test.create(&kept.clone().x(x)).unwrap();
        assert_eq!(test.row(), row);
    }
}

#[test]
fn a_turn_goes_on_from_where_a_notification_stopped_it() {
    let mut test = TestScene::new();
    test.layer("a", page(100));
    test.layer("b", page(100));
    assert_eq!(test.row(), "a");
    test.now += Duration::from_millis(70);
    test.notify("x", 500).unwrap();
    test.expect(&[(570, "a"), (600, "b")]);
}

#[test]
fn a_held_move_waits() {
    let mut test = TestScene::new();
    test.draw(
        None,
        "0123456789abc",
        TextOptions::new().overflow(Overflow::Scroll),
    );
    test.row();
    let later = test.now + Duration::from_secs(10);
    test.scene.hold_moves(later);
    assert_eq!(test.scene.deadline(true), Some(later));
    assert!(
        test.scene
            .next_frame(later - Duration::from_secs(1))
            .is_none()
    );
}

#[test]
fn cover_agrees_with_trying_every_pixel() {
    let mut random = fastrand::Rng::with_seed(1);
    let screen = Rect::new(0, 0, 8, 8);
    let mut outcomes = [0, 0];
    for _ in 0..3000 {
        let mut rect = || {
            Rect::new(
                random.i32(-2..5),
                random.i32(-2..5),
                random.i32(0..8),
                random.i32(0..8),
            )
        };
        let (area, covers) = (rect(), [(); 6].map(|()| rect()));
        let mut pixels =
            (area.x..area.right()).flat_map(|x| (area.y..area.bottom()).map(move |y| (x, y)));
        let is_hidden =
            |(x, y)| !screen.contains(x, y) || covers.iter().any(|it| it.contains(x, y));
        let expected = pixels.all(is_hidden);
        let mut coverage = Coverage::new(screen);
        covers.iter().for_each(|&cover| coverage.add(cover));
        assert_eq!(coverage.hides(area), expected, "{area:?} {covers:?}");
        outcomes[usize::from(expected)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 500));
}

#[test]
fn pages_turn_backwards_too() {
    let mut test = TestScene::new();
    for name in ["a", "b", "c"] {
        test.layer(name, page(100));
    }
    assert_eq!(test.row(), "a");
    test.notify("x", 500).unwrap();
    let mut back = || {
        test.scene.turn_pages(-1, test.now);
        test.row()
    };
    assert_eq!([(); 4].map(|()| back()), ["a", "c", "b", "a"]);
    test.expect(&[(100, "b")]);
}

#[test]
fn another_character_set_keeps_the_picture() {
    let mut test = TestScene::new();
    test.draw(None, "éż", TextOptions::new());
    let layer = test.layer("ü€", LayerOptions::new().x(5));
    assert_eq!(test.row(), "éż   ü€");
    test.scene.set_character_set(0, Rom::Ascii);
    assert_eq!(test.row(), "ez   uE");
    test.scene.set_character_set(8, Rom::Ascii);
    test.draw(Some(layer), "ö", TextOptions::new());
    assert_eq!(test.row(), "éż   ö");
}

#[test]
fn one_user_leaves_layers_and_notifications_for_another() {
    let TestScene { mut scene, now, .. } = TestScene::new();
    let granted = [1, 2, 3].map(|user| {
        let mut granted = (0, 0);
        for connection in (0..limits::LAYERS).map(|number| number.to_string()) {
            let owner = Owner {
                user,
                connection: Some(connection.clone()),
            };
            let layer = scene.layers.create(owner, &LayerOptions::new(), now);
            let sender = Sender {
                user: Some(user),
                connection,
            };
            let notified = scene.notify_from(sender, "x", NotifyOptions::new(), now);
            granted.0 += usize::from(layer.is_ok());
            granted.1 += usize::from(notified.is_ok());
        }
        granted
    });
    assert_eq!(granted, [(288, 48), (32, 16), (0, 0)]);
}
