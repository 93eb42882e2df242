//! What a call or a frame does when its time runs out.

use super::*;
use crate::canvas::tests::text;
use crate::deadline;

const LETTERS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

/// No machine gets far in this time, and the tests need not wait for a whole second.
const MOMENT: Duration = Duration::from_micros(100);

fn fitted() -> TextOptions {
    TextOptions::new().font("sans").fit(true)
}

#[test]
fn a_call_past_the_limit_changes_nothing_and_spoils_no_later_call() {
    let mut scene = TestScene::pixels(320, 240);
    scene.draw(None, "Before", fitted());
    let before = scene.frame();
    let size = |n: usize| TextOptions::new().font(format!("sans-{}", 256 - n % 200));
    let ops = (0..limits::OPERATIONS).map(|n| text(0, 0, &LETTERS[n % 50..], size(n)));
    let ops = Vec::from_iter(ops);
    let draw = || scene.scene.draw(None, &ops, scene.now);
    let refusal = deadline::within(MOMENT, draw).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::LimitsExceeded);
    assert!(refusal.to_string().contains("processor time"), "{refusal}");
    assert_eq!(scene.frame(), before);
    scene.draw(None, "Before", fitted());
    assert_eq!(scene.frame(), before);
}

#[test]
fn measuring_and_notifying_have_the_limit_too() {
    let mut scene = TestScene::pixels(320, 240);
    let before = scene.frame();
    let (missing, huge) = ("中 ".repeat(16_000), fitted().wrap(true).height(1 << 30));
    let measured = deadline::within(MOMENT, || scene.scene.measure(&missing, &huge));
    let options = NotifyOptions::new().text(huge);
    let notified = deadline::within(MOMENT, || scene.notify_from(0, &missing, options));
    for refusal in [measured.map(drop), notified] {
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::LimitsExceeded);
    }
    assert_eq!(scene.frame(), before);
}

#[test]
fn an_endless_call_is_refused_after_a_second_of_work_and_waiting_does_not_count() {
    let start = Instant::now();
    let endless = || {
        while !deadline::has_passed() {}
        Ok(())
    };
    assert!(deadline::for_call(endless).is_err() && start.elapsed() >= Duration::from_secs(1));
    deadline::within(Duration::from_millis(50), || {
        std::thread::sleep(Duration::from_millis(60));
        assert!((0..100).all(|_| !deadline::has_passed()));
    });
}

#[test]
fn the_longest_text_can_be_shown_and_notified() {
    for words in ["The quick brown fox. ", "Съешь ещё булок. ", "שלום עולם "] {
        let mut scene = TestScene::pixels(320, 240);
        let long = words.repeat(limits::TEXT_BYTES / words.len());
        // A debug build is slow. The benchmark shows what a release needs.
        deadline::within(60 * deadline::CALL, || {
            scene.draw(None, &long, fitted());
            scene.notify_from(0, &long, NotifyOptions::new()).unwrap();
        });
    }
}

#[test]
fn the_top_layer_scrolls_on_however_much_scrolls_under_it() {
    let scrolling = |font: &str| TextOptions::new().font(font).overflow(Overflow::Scroll);
    let top_rows = |layers_below: i32| {
        let mut scene = TestScene::pixels(320, 240);
        for n in 0..layers_below {
            let layer = scene
                .create(&LayerOptions::new().x(2 * n).width(100))
                .unwrap();
            let font = format!("sans-{}", 250 - n);
            scene.draw(Some(layer), &LETTERS[..4], scrolling(&font));
        }
        let top = scene.create(&LayerOptions::new().height(10)).unwrap();
        scene.draw(Some(top), LETTERS, scrolling("6x10"));
        scene.frame();
        scene.now += Duration::from_secs(2);
        let Frame::Pixels(raster) = scene.frame() else {
            unreachable!()
        };
        raster.items()[..320 * 10].to_vec()
    };
    assert_eq!(top_rows(100), top_rows(0));
}
