//! The timing of lines that scroll.

use super::*;

const TITLE: &str = "0123456789ab";

fn scrolling() -> TextOptions {
    TextOptions::new().overflow(Overflow::Scroll)
}

#[test]
fn a_line_pauses_and_moves_as_it_is_told() {
    let mut test = TestScene::new();
    test.draw(
        None,
        TITLE,
        scrolling().scroll_speed(4).scroll_pause_ms(700),
    );
    test.expect(&[(700, "123456789a"), (950, "23456789ab")]);
    let round = (0..13).filter_map(|_| test.next()).last();
    assert_eq!(round, Some((4200, "0123456789".into())));
    test.expect(&[(4900, "123456789a")]);

    test.draw(
        None,
        TITLE,
        scrolling().scroll_speed(0.5).scroll_pause_ms(0),
    );
    test.expect(&[(6900, "123456789a"), (8900, "23456789ab")]);
}

#[test]
fn a_fast_line_takes_longer_strides() {
    let mut test = TestScene::new();
    test.draw(
        None,
        TITLE,
        scrolling().scroll_speed(100).scroll_pause_ms(0),
    );
    test.expect(&[(40, "456789ab"), (80, "89ab   012")]);
}

#[test]
fn speed_is_in_characters_on_a_graphic_display_too() {
    for speed in [1, 5, 50] {
        let mut test = TestScene::pixels(30, 10);
        let options = scrolling().scroll_speed(speed).scroll_pause_ms(0);
        test.draw(None, &TITLE.repeat(9), options);
        test.now += Duration::from_millis(1001);
        let mut still = TestScene::pixels(30, 10);
        let rest = &TITLE.repeat(9)[speed as usize..];
        still.draw(
            None,
            rest,
            TextOptions::new().wrap(false).overflow(Overflow::Clip),
        );
        assert_eq!(test.frame(), still.frame(), "at {speed} a second");
    }
}

#[test]
fn a_line_that_scrolls_once_ends_at_its_start_with_no_timer() {
    let mut test = TestScene::new();
    let once = scrolling().scroll_once(true);
    test.draw(None, TITLE, once.clone());
    let moves = Vec::from_iter(std::iter::from_fn(|| test.next()).take(99));
    assert_eq!(moves.len(), TITLE.len() + 3);
    assert_eq!(moves.last(), Some(&(2900, "0123456789".into())));
    test.draw(None, TITLE, once);
    assert_eq!(test.next(), None, "a player may repeat its title");
}

#[test]
fn what_comes_back_into_view_starts_from_the_beginning() {
    let mut test = TestScene::new();
    let title = test.create(&page(1650)).unwrap();
    test.draw(Some(title), TITLE, scrolling());
    test.layer("b", page(350));
    test.expect(&[(1500, "123456789a"), (1600, "23456789ab"), (1650, "b")]);
    test.expect(&[(2000, "0123456789"), (3500, "123456789a")]);

    let mut test = TestScene::new();
    test.draw(None, TITLE, scrolling());
    test.notify("x", 2000).unwrap();
    test.expect(&[(2000, "0123456789"), (3500, "123456789a")]);
}

#[test]
fn speeds_and_pauses_have_limits() {
    let mut test = TestScene::new();
    for (options, message) in [
        (
            scrolling().scroll_speed(0),
            "scroll-speed must be 0.1 to 100.0, not 0.0",
        ),
        (scrolling().scroll_speed(101), "scroll-speed must be"),
        (scrolling().scroll_speed(f64::NAN), "scroll-speed must be"),
        (
            scrolling().scroll_pause_ms(-1),
            "scroll-pause-ms must be 0 to 600000",
        ),
        (
            scrolling().scroll_pause_ms(600_001),
            "scroll-pause-ms must be",
        ),
    ] {
        let ops = show_text(TITLE, options);
        let error = test.scene.draw(None, &ops, test.now).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgs);
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_right_to_left_line_moves_to_the_right() {
    let mut test = TestScene::new();
    test.draw(None, "א 12 34 56 78", scrolling());
    let at_rest = test.row();
    assert!(at_rest.starts_with("56 34 12 "), "{at_rest}");
    test.expect(&[
        (1500, " 56 34 12"),
        (1600, "8 56 34 12"),
        (1700, "78 56 34 1"),
    ]);
    let round = (0..13).filter_map(|_| test.next()).last();
    assert_eq!(round, Some((3000, at_rest)));
}
