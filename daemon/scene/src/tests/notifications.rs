//! Long notifications, and those with a tag.

use lcdd_protocol::Align;

use super::*;

const WASHING: &str = "Washing machine finished, please empty it";
const FIRST: &str = "  Washing machine|  finished, please";
const SECOND: &str = "      empty it|";

fn styled(style: TextOptions) -> NotifyOptions {
    NotifyOptions::new().text(style)
}

fn tagged(tag: &str) -> NotifyOptions {
    styled(TextOptions::new().align(Align::Left)).tag(tag)
}

/// Each picture of a notification on a 20x2 with the time at which it comes, and the time of its end.
fn played(text: &str, options: NotifyOptions) -> (Vec<(u128, String)>, u128) {
    let mut test = TestScene::cells(20, 2);
    test.notify_from(0, text, options).unwrap();
    let mut pictures = vec![(0, test.row())];
    pictures.extend(std::iter::from_fn(|| test.next()));
    let (end, _) = pictures.pop().unwrap();
    (pictures, end)
}

#[track_caller]
fn assert_plays(text: &str, options: NotifyOptions, pictures: &[(u128, &str)], end: u128) {
    let pictures = pictures.iter().map(|&(time, row)| (time, row.to_owned()));
    assert_eq!(played(text, options), (pictures.collect(), end));
}

#[test]
fn a_long_one_pages_until_all_has_shown() {
    let plain = NotifyOptions::new;
    assert_plays(WASHING, plain(), &[(0, FIRST), (3000, SECOND)], 6000);
    assert_plays("Done\n\n\n\n", plain(), &[(0, "        Done|")], 3000);
}

#[test]
fn a_timeout_holds_and_what_it_cuts_off_is_marked() {
    let timeout = |time| NotifyOptions::new().timeout_ms(time);
    assert_plays(WASHING, timeout(4000), &[(0, FIRST), (2000, SECOND)], 4000);
    let round = [(0, FIRST), (3000, SECOND), (6000, FIRST)];
    assert_plays(WASHING, timeout(9100), &round, 9100);
    let cut = "  Washing machine| finished, please…";
    assert_plays(WASHING, timeout(1000), &[(0, cut)], 1000);
    let clip = styled(TextOptions::new().overflow(Overflow::Clip));
    assert_plays(WASHING, clip, &[(0, FIRST)], 3000);
}

#[test]
fn one_that_cannot_wrap_scrolls_to_its_end() {
    let plain = TextOptions::new;
    for style in [
        plain().overflow(Overflow::Scroll),
        plain().wrap(false),
        plain().double_height(true),
    ] {
        let (pictures, end) = played(WASHING, styled(style));
        assert_eq!(pictures[0].1, "Washing machine fini|");
        assert!(pictures.contains(&(3500, "hed, please empty it|".into())));
        assert_eq!(end, 5000);
    }
    let (pictures, _) = played(&"x".repeat(2000), styled(plain().wrap(false)));
    assert_eq!(pictures, [(0, format!("{}…|", "x".repeat(19)))]);
}

#[test]
fn an_endless_one_is_cut_off_at_the_limit() {
    let (pictures, end) = played(&"word\n".repeat(500), NotifyOptions::new());
    assert_eq!((pictures.len(), end), (200, 600_000));
    assert!(pictures[199].1.ends_with("word…"));
}

#[test]
fn no_word_is_lost_on_any_character_display() {
    let mut random = fastrand::Rng::with_seed(14);
    for (width, height) in [(8, 2), (16, 1), (16, 3), (16, 4), (20, 4), (40, 2)] {
        for _ in 0..10 {
            let length = random.usize(1..300);
            let letter = |_| char::from(*random.choice(b"abcdefgh  -\n").unwrap());
            let text: String = (0..length).map(letter).collect();
            let mut test = TestScene::cells(width, height);
            test.notify_from(0, &text, NotifyOptions::new()).unwrap();
            let mut seen = test.row();
            seen.extend(std::iter::from_fn(|| Some(test.next()?.1)));
            let visible = |text: &str| text.replace([' ', '\n', '|'], "");
            assert_eq!(visible(&seen), visible(&text), "on {width}x{height}");
        }
    }
}

#[test]
fn a_graphic_display_pages_in_its_usual_font_once_no_size_is_small_enough() {
    let lines = Vec::from_iter((0..6).map(|line| format!("line {line}")));
    let mut test = TestScene::pixels(64, 32);
    test.notify_from(0, &lines.join("\n"), NotifyOptions::new())
        .unwrap();
    for page in lines.chunks(3) {
        let mut expected = TestScene::pixels(64, 32);
        expected.draw(
            None,
            &page.join("\n"),
            TextOptions::new().align(Align::Center),
        );
        assert_eq!(test.frame(), expected.frame());
        test.now = test.scene.deadline(true).unwrap();
    }
    test.frame();
    assert!(!test.scene.is_notifying());
}

#[test]
fn a_dark_display_waits_only_for_the_end() {
    let mut test = TestScene::cells(20, 2);
    test.notify_from(0, WASHING, NotifyOptions::new()).unwrap();
    test.row();
    let end = test.start + Duration::from_secs(6);
    assert_eq!(test.scene.deadline(false), Some(end));
    test.now += Duration::from_secs(4);
    assert_eq!(test.row(), SECOND);
}

#[test]
fn a_tag_replaces_only_the_same_users_and_keeps_its_place() {
    let mut test = TestScene::new();
    for step in 0..40 {
        test.now += Duration::from_millis(10);
        test.notify_from(1, &format!("volume {step}"), tagged("volume"))
            .unwrap();
        assert_eq!(test.row(), format!("volume {step}"));
    }
    for (user, text, tag) in [
        (2, "other", "volume"),
        (1, "old song", "song"),
        (1, "a", ""),
        (1, "b", ""),
        (1, "new song", "song"),
    ] {
        test.notify_from(user, text, tagged(tag)).unwrap();
    }
    test.expect(&[
        (3400, "other"),
        (6400, "new song"),
        (9400, "a"),
        (12_400, "b"),
        (15_400, ""),
    ]);
}

#[test]
fn a_replacement_needs_no_room_and_a_refused_one_replaces_nothing() {
    let mut test = TestScene::new();
    for tag in 0..limits::NOTIFICATIONS_PER_CONNECTION {
        test.notify_from(0, "old", tagged(&tag.to_string()))
            .unwrap();
    }
    test.notify_from(0, "new", tagged("0")).unwrap();
    test.notify_from(0, "next", tagged("1")).unwrap();
    let mut refusal = |options| test.notify_from(0, "bad", options).unwrap_err().to_string();
    assert!(refusal(tagged("another")).contains("32 notifications are queued"));
    assert!(refusal(tagged(&"x".repeat(65))).contains("64 bytes at most"));
    assert!(refusal(tagged("0").text(TextOptions::new().font("none"))).contains("font"));
    assert_eq!(test.row(), "new");
    test.expect(&[(3000, "next")]);
}

#[test]
fn endless_replacements_let_the_others_have_their_turn() {
    let mut test = TestScene::new();
    test.notify_from(0, "busy", tagged("a")).unwrap();
    test.notify_from(0, "door", tagged("b")).unwrap();
    for second in 1..=600 {
        test.now += Duration::from_secs(1);
        test.notify_from(0, "busy", tagged("a")).unwrap();
        assert_eq!(test.row(), if second < 600 { "busy" } else { "door" });
    }
    test.expect(&[(603_000, "busy")]);
}

#[test]
fn no_box_or_timing_breaks_the_pages() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut accepted = 0;
    for round in 0..400 {
        let mut test = match round % 2 {
            0 => TestScene::cells(20, 2),
            _ => TestScene::pixels(40, 16),
        };
        let mut style = TextOptions::new().wrap(random.bool()).fit(random.bool());
        let sizes = [None, None, Some(0), Some(1), Some(7), Some(i32::MAX)];
        [style.width, style.height] = [(); 2].map(|()| random.choice(sizes).unwrap());
        style.overflow = random.bool().then_some(Overflow::Scroll);
        style.double_height = (random.u8(..4) == 0).then_some(true);
        style.scroll_speed = random.choice([0.1, 100.0]);
        style.scroll_pause_ms = random.choice([0, 600_000]);
        let mut options = styled(style);
        options.timeout_ms = random.choice([None, Some(1), Some(600_000)]).unwrap();
        let text = random
            .choice(["", "\n\n\n\nx", WASHING])
            .unwrap()
            .repeat(random.usize(1..4));
        if test.notify_from(0, &text, options).is_ok() {
            accepted += 1;
            for step in [0, 4, 596] {
                test.now += Duration::from_secs(step);
                test.frame();
            }
            assert_eq!(test.scene.deadline(true), None);
        }
    }
    assert!(accepted > 300);
}
