//! Notifications and scrolling text, and the character displays on which they are read back.

use crate::harness::*;

const WASHING: &str = "Washing machine finished, please empty it";

/// The rows as one line, without the blanks around them.
fn words(display: &Object) -> String {
    let rows = display.rows();
    let rows = Vec::from_iter(rows.iter().map(|row| row.trim()));
    rows.join(" ").trim().to_owned()
}

#[track_caller]
fn wait_for(display: &Object, expected: &str) {
    display
        .peer
        .wait_until(expected, || words(display) == expected);
}

#[test]
fn a_long_notification_shows_all_of_its_words() {
    let daemon = Daemon::simulated();
    let display = daemon.display("bo2002b");
    display.show_text("Clock");
    display.call("Display.Notify", &(WASHING, options([])));
    for page in ["Washing machine finished, please", "empty it", "Clock"] {
        wait_for(&display, page);
    }
}

#[test]
fn a_tag_replaces_what_another_program_of_the_user_has_sent() {
    let daemon = Daemon::simulated();
    let display = daemon.display("bo2002b");
    display.show_text("Clock");
    for step in 1..=10 {
        let text = format!("Volume {step}");
        let tagged = options([("tag", "volume".into()), ("timeout-ms", 600_000.into())]);
        let program = daemon.connect().display("bo2002b");
        program.call("Display.Notify", &(&text, tagged));
        assert_eq!(words(&display), text);
    }
    display.call("Display.NextPage", &());
    assert_eq!(words(&display), "Clock");
}

#[test]
fn a_line_scrolls_once_on_every_module_and_ends_where_it_began() {
    let daemon = Daemon::simulated();
    let title = "Shine On You Crazy Diamond, parts one to five";
    let started = MODULES.map(|module| {
        let display = daemon.display(module);
        display.call(
            "Canvas.SetLine",
            &(0, title, options([("overflow", "clip".into())])),
        );
        let still = display.snapshot();
        let once = options([
            ("overflow", "scroll".into()),
            ("scroll-speed", 15.into()),
            ("scroll-pause-ms", 0.into()),
            ("scroll-once", true.into()),
        ]);
        display.call("Canvas.SetLine", &(0, title, once));
        daemon
            .peer
            .wait_until("it moves", || display.snapshot() != still);
        (display, still)
    });
    for (display, still) in started {
        daemon
            .peer
            .wait_until("it is back", || display.snapshot() == still);
    }
}

#[test]
fn a_page_that_comes_back_starts_its_title_again() {
    let daemon = Daemon::simulated();
    let display = daemon.display("bo2002b");
    let page = || display.create_layer(options([("duration-ms", 600_000.into())]));
    let scrolling = options([
        ("overflow", "scroll".into()),
        ("scroll-pause-ms", 3000.into()),
    ]);
    page().call("Canvas.ShowText", &(WASHING, scrolling));
    page().show_text("Other");
    daemon
        .peer
        .wait_until("it moves", || !words(&display).starts_with('W'));
    display.call("Display.NextPage", &());
    assert_eq!(words(&display), "Other");
    display.call("Display.NextPage", &());
    assert_eq!(words(&display), WASHING[..20]);
}

#[test]
fn a_bar_shows_under_text_that_was_tall() {
    let daemon = Daemon::simulated();
    daemon.lcdctl(&["-d", "bo2002b", "text", "--fit", "CPU"]);
    daemon.lcdctl(&["-d", "bo2002b", "bar", "80", "--row", "1"]);
    assert_eq!(daemon.display("bo2002b").rows(), ["CPU", &"█".repeat(16)]);
}

#[test]
fn eight_bitmaps_get_their_slots_though_text_comes_first_in_the_call() {
    let daemon = Daemon::simulated();
    let display = daemon.display("bo2002b");
    let mut operations = vec![("text", options([("text", "a\\b".into())]))];
    operations.extend((1..=8u8).map(|top| {
        let bitmap = options([
            ("x", i32::from(top).into()),
            ("y", 1.into()),
            ("width", 5.into()),
            ("height", 1.into()),
            ("format", "mono1".into()),
            ("data", vec![top << 3].into()),
        ]);
        ("bitmap", bitmap)
    }));
    display.call("Canvas.Draw", &operations);
    assert_eq!(display.rows(), ["a/b", " ▁▁▁▁▁▁▁▁"]);
}
