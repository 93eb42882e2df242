//! The files of each release open whole.

use std::fs;
use std::path::PathBuf;

use rustix::process::Signal;
use serde_json::Value;

use crate::fonts;
use crate::harness::*;
use crate::settings::levels;

fn fixture(name: &str) -> PathBuf {
    project("daemon/tests/formats").join(name)
}

fn launch(config: &str) -> Daemon {
    let bus = Bus::start();
    fs::copy(fixture("tiny.bdf"), bus.path("tiny.bdf")).unwrap();
    fs::copy(fonts::path(fonts::DEJAVU), bus.path("outline.ttf")).unwrap();
    let launch = Launch {
        config: Some(fs::read_to_string(fixture(config)).unwrap()),
        ..Launch::default()
    };
    Daemon::launch(bus, launch)
}

fn restart_with(daemon: &mut Daemon, settings: &str) {
    fs::copy(fixture(settings), daemon.bus.path("state/settings.toml")).unwrap();
    daemon.restart(Signal::KILL);
}

#[test]
fn files_in_the_first_format_open_whole() {
    let mut daemon = launch("config-1.toml");
    assert_eq!(levels(&daemon.display("front")), (45, 80, true));

    restart_with(&mut daemon, "settings-1.toml");
    assert_eq!(levels(&daemon.display("front")), (70, 30, false));
    assert_eq!(levels(&daemon.display("small")), (20, 100, false));
    assert_eq!(daemon.display("front").get::<i32>("Columns"), 32);
    assert_eq!(daemon.display("status").get::<i32>("GlyphSlots"), 6);
    for name in ["front", "status", "small", "big", "big_6800", "pled"] {
        daemon.display(name).show_text("o");
        assert!(
            daemon.display(name).snapshot().pixels.contains(&0),
            "{name}"
        );
    }
    // The fixture does put a backlight on the line that its PWM channel needs.
    let log = daemon.log();
    let mut warnings = log.lines().filter(|line| line.contains("WARN"));
    assert!(
        warnings.all(|line| line.contains("PWM channel 0 usually comes out on GPIO 18")),
        "{log}"
    );
}

#[test]
fn files_in_the_second_format_open_whole() {
    let mut daemon = launch("config-2.toml");
    let names = "oled backpack four_lines cog nokia grey wide wide_ab";
    for display in names.split(' ').map(|name| daemon.display(name)) {
        let blank = display.snapshot();
        // The OLED's `multiplex` is for another board, and moves the first line off this one.
        display.show_text("o\no");
        assert!(display.snapshot() != blank, "{}", display.path);
    }
    let oled = daemon.display("oled");
    assert_eq!((oled.get("Rows"), oled.get("ShiftMargin")), (2, 2));
    assert!(oled.get::<Vec<String>>("Fonts").contains(&"by-em".into()));
    oled.click("power");
    oled.turn(1);
    assert!(daemon.display("backpack").get::<bool>("Emissive"));
    assert!(!daemon.log().contains("WARN"), "{}", daemon.log());

    restart_with(&mut daemon, "settings-2.toml");
    assert_eq!(levels(&oled), (70, -1, true));
    assert_eq!(levels(&daemon.display("backpack")), (-1, 0, false));
}

#[test]
fn a_dashboard_in_the_first_format_opens_whole() {
    let config = ["bo9864b", "bo2002b"].map(|module| display_config(module, ""));
    let daemon = Daemon::with_config(&config.concat());
    fs::copy(fixture("dashboard-1.toml"), daemon.bus.path("d.toml")).unwrap();
    fs::write(daemon.bus.path("water"), "7250\n").unwrap();
    fs::write(daemon.bus.path("dot.pbm"), "P1 1 1 1\n").unwrap();
    daemon.lcdctl(&["dashboard", "--config", "d.toml", "--once"]);
    assert_eq!(
        daemon.display("bo2002b").rows(),
        ["{noon} today 7.25C", "Hello              ?"]
    );
}

#[test]
fn a_dashboard_with_the_keys_of_the_second_release_opens_whole() {
    let daemon = Daemon::with_config(&display_config("dogm163", ""));
    fs::copy(fixture("dashboard-2.toml"), daemon.bus.path("d.toml")).unwrap();
    fs::write(
        daemon.bus.path("weather"),
        r#"{"wind": 5, "note": "gusts to 9"}"#,
    )
    .unwrap();
    fs::write(daemon.bus.path("dot.pbm"), "P1 1 1 1\n").unwrap();
    let mut command = daemon.lcdctl_command(&["dashboard", "--config", "d.toml", "--once"]);
    let output = command
        .env("STATE_DIRECTORY", daemon.bus.path("graphs"))
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(
        daemon.display("dogm163").rows(),
        ["18.0 km/h", "to 9", "Air"]
    );
}

#[test]
fn pictures_in_the_first_format_open_whole() {
    let bus = Bus::start();
    let (cells, pixels) = ("hd44780-20x4", "bo9864b");
    fs::copy(
        fixture("picture-1-cells.picture"),
        bus.path("hd44780_20x4.picture"),
    )
    .unwrap();
    fs::copy(
        fixture("picture-1-pixels.picture"),
        bus.path("bo9864b.picture"),
    )
    .unwrap();
    let launch = Launch {
        config: Some(display_config(cells, "") + &display_config(pixels, "")),
        environment: vec![("RUNTIME_DIRECTORY", ".".to_owned())],
        ..Launch::default()
    };
    let daemon = Daemon::launch(bus, launch);
    let (cells, pixels) = (daemon.display("hd44780_20x4"), daemon.display(pixels));
    let rows = cells.rows();
    assert_eq!(
        [&rows[0], &rows[2], &rows[3]],
        ["Łódź 21°C", "42", "      Kept"]
    );
    let has_scrolled = || cells.rows()[1].contains("too long");
    daemon.peer.wait_until("it scrolls", has_scrolled);

    assert!(!pixels.get::<bool>("Powered"));
    pixels.set("Powered", true);
    let restored = pixels.snapshot();
    let [layer] = &pixels.get::<Vec<zbus::OwnedObjectPath>>("Layers")[..] else {
        panic!("not one layer");
    };
    assert_eq!(daemon.peer.object(layer).get::<String>("Name"), "clock");
    let cover = pixels.create_layer(options([("priority", 9.into())]));
    cover.show_text("Own");
    cover.call("Canvas.DrawText", &(0, 20, "Kept", options([])));
    assert_eq!(restored, pixels.snapshot());
}

#[test]
fn the_rarer_keys_of_the_second_format_open_whole() {
    let daemon = launch("config-3.toml");
    for display in ["wing", "plate", "thirds", "lcd"].map(|name| daemon.display(name)) {
        let blank = display.snapshot();
        display.show_text("o");
        assert!(display.snapshot() != blank, "{}", display.path);
    }
    daemon.display("wing").click("ok");
    daemon.display("wing").turn(1);
    daemon.display("plate").click("back");
    assert!(!daemon.log().contains("WARN"), "{}", daemon.log());
}

/// Whether `new` has all that `old` has, but for the time of a layer's last use.
fn holds(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (_, Value::Object(old)) => {
            let mut fields = old.iter().filter(|&(key, _)| key != "last_used");
            fields.all(|(key, old)| holds(&new[key], old))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        (Value::Number(new), Value::Number(old)) => {
            (new.as_f64().unwrap() - old.as_f64().unwrap()).abs() < 1e-6
        }
        _ => new == old,
    }
}

#[test]
fn every_field_of_the_first_picture_format_is_read_and_written_back() {
    let body = |path: PathBuf| -> Value {
        let file = fs::read_to_string(path).unwrap();
        serde_json::from_str(file.split_once('\n').unwrap().1).unwrap()
    };
    for (name, module) in [
        ("picture-1-cells-full.picture", "hd44780-20x4"),
        ("picture-1-double-height.picture", "bo2002b"),
        ("picture-1-grey.picture", "ssd1327"),
    ] {
        let bus = Bus::start();
        let file = bus.path("a.picture");
        fs::copy(fixture(name), &file).unwrap();
        let launch = Launch {
            config: Some(format!("[[display]]\nname = 'a'\nmodule = '{module}'")),
            environment: vec![("RUNTIME_DIRECTORY", ".".to_owned())],
            ..Launch::default()
        };
        let mut daemon = Daemon::launch(bus, launch);
        let pixels = daemon.display("a").snapshot().pixels;
        assert!(pixels.iter().any(|&pixel| pixel != pixels[0]), "{name}");
        daemon.restart(Signal::TERM);
        let written = body(file);
        assert!(written["module"].is_string(), "{name} was not rewritten");
        assert!(holds(&written, &body(fixture(name))), "{name}: {written}");
    }
}
