//! A display through reloads and `Tune`.

use rustix::process::Signal;

use crate::harness::*;

#[test]
fn quick_tunes_and_reloads_start_no_thread_and_only_the_newest_counts() {
    let config = |ev: i32| display_config("bo128128c", &format!("tuning.ev = {ev}"));
    let daemon = Daemon::with_config(&config(43));
    let display = daemon.display("bo128128c");
    display.show_text("Still here");
    let (picture, volts) = (display.snapshot(), display.report::<f64>("volts"));
    let threads = || {
        let all = std::fs::read_dir(format!("/proc/{}/task", daemon.pid()));
        all.unwrap().count()
    };
    let before = threads();

    // The worker is held, so that all these come while it is busy.
    display.inject("hang", 1500);
    display.call("Display.Reset", &());
    let blinks: i64 = display.report("blinks");
    for ev in (0..100).map(|step| 34 + step % 10) {
        display.call("Display.Tune", &options([("ev", ev.into())]));
    }
    assert_eq!(threads(), before);
    assert_eq!(
        (display.snapshot(), display.report("volts")),
        (picture.clone(), volts)
    );
    assert!(display.report::<i64>("blinks") - blinks < 50);

    (0..60).for_each(|step| daemon.reload(&config(34 + step % 10)));
    assert_eq!(threads(), before);
    assert_eq!(
        (display.snapshot(), display.report("volts")),
        (picture, volts)
    );
    assert!(
        !daemon.log().contains("has not returned"),
        "{}",
        daemon.log()
    );
}

#[test]
fn two_displays_can_trade_their_wires() {
    let config = |names: [&str; 2]| {
        display_config(names[0], "spi = 0\npins = { dc = 24, reset = 25 }")
            + &display_config(names[1], "spi = 1\npins = { dc = 22, reset = 23 }")
    };
    let daemon = Daemon::with_config(&config(["ssd1306", "dogm128"]));
    let displays = ["ssd1306", "dogm128"].map(|name| daemon.display(name));
    displays
        .iter()
        .for_each(|display| display.show_text(&display.path));
    let pictures = displays.each_ref().map(Object::snapshot);
    daemon.reload(&config(["dogm128", "ssd1306"]));
    assert_eq!(displays.each_ref().map(Object::snapshot), pictures);
    assert!(!daemon.log().contains("offline"), "{}", daemon.log());
}

#[test]
fn a_frame_that_takes_longer_than_a_hang_is_no_hang() {
    let daemon = Daemon::with_config(&display_config("nhd-c160100diz", "tuning.i2c_hz = 10000"));
    let display = daemon.display("nhd_c160100diz");
    display.flush();
    assert!(display.report::<i64>("busy-ns") > 6_000_000_000);
    assert!(!daemon.log().contains("offline"), "{}", daemon.log());
}

#[test]
fn saved_settings_do_not_outlive_a_change_of_module() {
    let config = |module| format!("[[display]]\nname = 'front'\nmodule = '{module}'");
    let mut daemon = Daemon::with_config(&config("ssd1306"));
    let display = daemon.display("front");
    let restart_as = |daemon: &mut Daemon, module| {
        std::fs::write(daemon.bus.path("lcdd.toml"), config(module)).unwrap();
        daemon.restart(Signal::TERM);
        display.get::<i32>("Contrast")
    };
    display.set("Contrast", 100);
    daemon.reload(&config("pcd8544"));
    assert_eq!(display.get::<i32>("Contrast"), 50);
    display.set("Contrast", 40);
    assert_eq!(restart_as(&mut daemon, "PCD8544"), 40);
    assert_eq!(restart_as(&mut daemon, "ssd1306"), 50);

    // A file that names no module belongs to the one that is there when it is first read.
    let old = "version = 1\n[display.front.contrast]\nvalue = 100";
    daemon.restart(Signal::TERM);
    std::fs::write(daemon.bus.path("state/settings.toml"), old).unwrap();
    assert_eq!(restart_as(&mut daemon, "ssd1306"), 100);
    assert_eq!(restart_as(&mut daemon, "pcd8544"), 50);
}

#[test]
fn a_button_that_is_held_through_a_reload_is_released_once() {
    let daemon = Daemon::with_config(&display_config("bo2002b", "buttons.ok = 25"));
    let display = daemon.display("bo2002b");
    let mut buttons = daemon.peer.signals().filter_map(|signal| {
        let (name, pressed): (String, bool) = signal.body().deserialize().ok()?;
        Some(format!("{name} {pressed}"))
    });
    for keys in [
        "buttons.ok = 25\ncontrast = 40",
        "buttons = { up = 24, ok = 25 }",
        "",
    ] {
        display.call("Emulator.Press", &"ok");
        daemon.reload(&display_config("bo2002b", keys));
        display.try_call("Emulator.Release", &"ok").ok();
        assert_eq!(
            Vec::from_iter(buttons.by_ref().take(2)),
            ["ok true", "ok false"]
        );
    }
}
