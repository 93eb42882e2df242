//! Blanking, dimming and shifting.

use crate::harness::*;

#[test]
fn an_idle_display_blanks_and_the_next_change_wakes_it() {
    let daemon = Daemon::with_config(&display_config("bo2002b", "blank_after = '300ms'"));
    let display = daemon.display("bo2002b");
    let wait_for_blank = || {
        display
            .peer
            .wait_until("it blanks", || !display.get::<bool>("Powered"))
    };
    display.show_text("one");
    wait_for_blank();
    assert_eq!(display.rows(), ["", ""]);
    display.show_text("one");
    assert!(!display.get::<bool>("Powered"));

    let blinks: i64 = display.report("blinks");
    display.show_text("two");
    display.flush();
    wait_for_blank();
    display.flush();
    assert_eq!(display.report::<i64>("blinks"), blinks + 1);

    // What a client has turned off stays off.
    display.set("Powered", false);
    display.show_text("three");
    assert!(!display.get::<bool>("Powered"));
}

fn with_backlight(keys: &str) -> (Daemon, Object) {
    let config = display_config("bo2002b", &format!("backlight_device = 'led'\n{keys}"));
    let daemon = Daemon::with_config(&config);
    let display = daemon.display("bo2002b");
    (daemon, display)
}

#[track_caller]
fn wait_for_level(display: &Object, key: &str, level: f64) {
    display.flush();
    display.peer.wait_until(&format!("{key} is {level}"), || {
        (display.report::<f64>(key) - level).abs() < 0.011
    });
}

/// Makes a call, and returns whether the display was on right after it. Blanking may follow at once.
fn is_woken_by(display: &Object, call: impl FnOnce()) -> bool {
    display
        .peer
        .wait_until("it blanks", || !display.get::<bool>("Powered"));
    let signals = display.peer.signals();
    call();
    // The layer is announced after all that the call has caused.
    let marker = display.create_layer(options([]));
    let has =
        |signal: &zbus::Message, word: &str| String::from_utf8_lossy(signal.data()).contains(word);
    signals
        .take_while(|signal| !has(signal, &marker.path))
        .any(|signal| has(&signal, "Powered"))
}

#[test]
fn only_what_wake_on_names_wakes_a_display() {
    for (wake_on, expected) in [
        ("", [true, true, true]),
        ("wake_on = ['change']", [true, false, false]),
        ("wake_on = 'notify'", [false, true, false]),
        ("wake_on = ['button']", [false, false, true]),
        ("wake_on = []", [false, false, false]),
    ] {
        let (_daemon, display) = with_backlight(&format!(
            "blank_after = '100ms'\nbuttons.ok = 25\n{wake_on}"
        ));
        let notify = || {
            display.call("Display.Notify", &"Hello");
            display.call("Display.NextPage", &());
        };
        let woken = [
            is_woken_by(&display, || display.show_text("tick")),
            is_woken_by(&display, notify),
            is_woken_by(&display, || display.click("ok")),
        ];
        assert_eq!(woken, expected, "{wake_on}");
        assert!(is_woken_by(&display, || display.set("Powered", true)));
    }
}

#[test]
fn what_is_drawn_under_a_notification_wakes_the_display_once_it_shows() {
    let (_daemon, display) = with_backlight("blank_after = '100ms'\nwake_on = ['change']");
    for (text, is_change) in [("Grüße €", true), ("Grüße €", false), ("other", true)] {
        let draw_under = || {
            display.call("Display.Notify", &"Привет");
            display.show_text(text);
            display.call("Display.NextPage", &());
        };
        assert_eq!(is_woken_by(&display, draw_under), is_change, "{text}");
    }
}

#[test]
fn scrolling_does_not_keep_a_display_awake_but_a_notification_does() {
    let (_daemon, display) = with_backlight("blank_after = '700ms'\nwake_on = ['notify']");
    let scroll = options([("overflow", "scroll".into()), ("scroll-pause-ms", 0.into())]);
    display.call("Canvas.ShowText", &("a long title ".repeat(4), &scroll));
    wait_for_level(&display, "backlight", 0.0);

    let mut powered = display.changes::<bool>("Powered");
    display.call(
        "Display.Notify",
        &("Hello", options([("timeout-ms", 1000.into())])),
    );
    let layer = display.create_layer(options([]));
    layer.show_text("under");
    assert_eq!((powered.next(), powered.next()), (Some(true), Some(false)));
    assert!(
        layer.get::<bool>("Showing"),
        "it blanked before the notification ended"
    );
}

#[test]
fn dimming_lowers_the_backlight_and_leaves_the_setting_alone() {
    let (mut daemon, display) = with_backlight("dim_after = '200ms'\ndim_to = 20");
    display.set("Backlight", 80);
    wait_for_level(&display, "backlight", 0.2);
    assert_eq!(
        (display.get("Backlight"), display.get("Powered")),
        (80, true)
    );

    // It never makes the light brighter.
    display.set("Backlight", 5);
    wait_for_level(&display, "backlight", 0.05);
    display.set("Backlight", 70);
    wait_for_level(&display, "backlight", 0.2);
    let config = display_config("bo2002b", "backlight_device = 'led'");
    std::fs::write(daemon.bus.path("lcdd.toml"), config).unwrap();
    daemon.restart(rustix::process::Signal::TERM);
    display.flush();
    wait_for_level(&display, "backlight", 0.7);
}

#[test]
fn an_emissive_panel_dims_by_its_contrast_until_the_next_change() {
    let keys = "contrast_pwm = { channel = 0 }\ncontrast = 90\ndim_after = '1s'";
    let daemon = Daemon::with_config(&display_config("bl12864d", keys));
    let display = daemon.display("bl12864d");
    display.flush();
    wait_for_level(&display, "contrast-duty", 0.1);
    assert_eq!(display.get::<i32>("Contrast"), 90);
    let mut count = 0;
    display.peer.wait_until("it is bright again", || {
        count += 1;
        display.show_text(&count.to_string());
        display.report::<f64>("contrast-duty") > 0.89
    });
}

#[test]
fn the_picture_shifts_within_its_margin_and_that_is_no_activity() {
    let config = |keys| display_config("bl12864d", &format!("rotation = 90\n{keys}"));
    let daemon = Daemon::with_config(&config(""));
    let display = daemon.display("bl12864d");
    assert_eq!(display.get::<i32>("ShiftMargin"), 0);
    daemon.reload(&config("shift_every = '100ms'"));
    assert_eq!(display.get::<i32>("ShiftMargin"), 2);

    let (width, height) = (64 - 2, 128 - 2);
    let frame = options([("width", width.into()), ("height", height.into())]);
    display.call("Canvas.Draw", &vec![("rectangle", frame)]);
    let mut corners = std::collections::BTreeSet::new();
    display.peer.wait_until("it has been all round", || {
        let pixels = display.snapshot().pixels;
        let lit = Vec::from_iter((0..).zip(pixels).filter(|&(_, level)| level > 0));
        assert_eq!(lit.len() as i32, 2 * (width + height) - 4);
        corners.insert((lit[0].0 % 64, lit[0].0 / 64));
        corners.len() == 8
    });
    assert!(corners.iter().all(|&(x, y)| x <= 2 && y <= 2));

    daemon.reload(&config("shift_every = '100ms'\nblank_after = '500ms'"));
    display
        .peer
        .wait_until("it blanks", || !display.get::<bool>("Powered"));
}

#[test]
fn a_shift_loses_nothing_that_is_lit() {
    let daemon = Daemon::with_config(&display_config("bl12864d", "shift_every = '100ms'"));
    let display = daemon.display("bl12864d");
    // It spans the width, and touches the bottom edge, so it can only move up.
    let frame = options([("y", 10.into())]);
    display.call("Canvas.Draw", &vec![("rectangle", frame)]);
    let mut corners = std::collections::BTreeSet::new();
    display.peer.wait_until("it has been all round", || {
        let pixels = display.snapshot().pixels;
        let lit = Vec::from_iter((0..).zip(pixels).filter(|&(_, level)| level > 0));
        assert_eq!(lit.len(), 2 * (128 + 54) - 4);
        corners.insert((lit[0].0 % 128, lit[0].0 / 128));
        corners.len() == 3
    });
    assert_eq!(Vec::from_iter(corners), [(0, 8), (0, 9), (0, 10)]);
}

#[test]
fn keys_that_cannot_work_are_pointed_out() {
    let bus = Bus::start();
    for (keys, is_valid, message) in [
        ("wake_on = ['buton']", false, "did you mean \"button\"?"),
        ("wake_on = [1]", false, "expected a list such as"),
        ("shift_every = '1min'", false, "for graphic modules only"),
        ("dim_to = 101", false, "101 is outside 0 to 100"),
        ("dim_to = 5", true, "no effect without dim_after"),
        ("dim_after = 60", true, "no backlight or brightness"),
        (
            "dim_after = 60\ndim_to = 5\npins.backlight = 18",
            true,
            "only on or off",
        ),
        (
            "dim_after = 60\nblank_after = 30\npins.backlight = 18",
            true,
            "turns the display off first",
        ),
    ] {
        let (passed, complaint) =
            bus.check_config(&display_config("bo2002b", &format!("i2c = 1\n{keys}")));
        assert!(
            passed == is_valid && complaint.contains(message),
            "{keys}: {complaint}"
        );
    }
}

#[test]
fn the_test_pattern_and_a_new_level_wake_a_display_whatever_wake_on_says() {
    let (daemon, display) = with_backlight("dim_after = '300ms'\nwake_on = ['button']");
    let wakers: [&dyn Fn(); 3] = [
        &|| drop(daemon.lcdctl(&["test-pattern"])),
        &|| drop(daemon.lcdctl(&["backlight", "80"])),
        &|| display.set("Contrast", 60),
    ];
    for wake in wakers {
        wait_for_level(&display, "backlight", 0.1);
        display.flush();
        let next = |seen: i32| display.ask::<i32>("Display.WaitForUpdate", &seen);
        let before = next(-1);
        wake();
        // It wakes, and then it dims again.
        let is_back = || next(-1).wrapping_sub(before) >= 2;
        display.peer.wait_until("it has woken", is_back);
    }
}
