//! What a layer holds while it lives, and what it leaves when its program is killed.

use lcdd_client::LayerOptions;
use lcdd_client::blocking::Client;
use rustix::process::Signal;

use crate::harness::*;

const OUTPUTS: &str = "backlight_device = 'led'\ncontrast_pwm = { channel = 0 }\n";

/// The contrast and the backlight that the hardware has, in percent.
fn levels(display: &Object) -> [i32; 2] {
    display.flush();
    ["contrast-duty", "backlight"].map(|key| (100.0 * display.report::<f64>(key)).round() as i32)
}

#[test]
fn levels_end_with_their_program_and_its_picture_stays() {
    let mut daemon = Daemon::with_config(&display_config("bl12864d", OUTPUTS));
    let display = daemon.display("bl12864d");
    let script = daemon.connect();
    let layer = script.display("bl12864d").create_layer(options([
        ("contrast", 10.into()),
        ("leave-picture", true.into()),
    ]));
    layer.set("Backlight", 30);
    layer.show_text("Goodbye");
    let picture = display.snapshot();
    display.set("Backlight", 80);
    assert_eq!(levels(&display), [10, 30]);
    assert_eq!(display.get::<i32>("Contrast"), 50);
    assert_eq!(
        layer.try_set("Contrast", 101).unwrap_err().name,
        "InvalidArgs"
    );

    script.hang_up();
    display.peer.wait_until("the layer has gone", || {
        display
            .get::<Vec<zbus::OwnedObjectPath>>("Layers")
            .is_empty()
    });
    assert_eq!(levels(&display), [50, 80]);
    assert_eq!(display.snapshot(), picture);
    daemon.restart(Signal::TERM);
    assert_eq!(levels(&display), [50, 80]);
}

#[test]
fn a_program_changes_what_its_layer_holds() {
    let daemon = Daemon::with_config(&display_config("bl12864d", OUTPUTS));
    let display = daemon.display("bl12864d");
    let layer = display.create_layer(options([("backlight", 5.into())]));
    layer.set("Contrast", 20);
    layer.set("Backlight", -1);
    layer.set("LeavePicture", true);
    layer.set("Priority", 7);
    assert_eq!(levels(&display), [20, 100]);
    let held = ["Contrast", "Backlight", "Priority"].map(|name| layer.get::<i32>(name));
    assert_eq!(held, [20, -1, 7]);
    assert!(layer.get::<bool>("LeavePicture"));
    layer.set("Dark", true);
    assert!(layer.get::<bool>("Dark") && levels(&display) == [20, 0]);
}

#[test]
fn the_library_holds_the_backlight_and_lets_it_go() {
    let daemon = Daemon::with_config(&display_config("bl12864d", OUTPUTS));
    let display = daemon.display("bl12864d");
    let client = Client::connect(&daemon.bus.address).unwrap();
    let first = client.first_display().unwrap();
    let layer = first.create_layer(&LayerOptions::new()).unwrap();
    for (held, percent) in [(Some(5), 5), (None, 100)] {
        layer.set_backlight(held).unwrap();
        assert_eq!(levels(&display), [50, percent]);
    }
}

#[test]
fn dimming_lowers_the_level_of_a_layer_too() {
    let keys = "backlight_device = 'led'\ndim_after = '100ms'\ndim_to = 20\nbacklight = 5";
    let daemon = Daemon::with_config(&display_config("bo2002b", keys));
    let display = daemon.display("bo2002b");
    display.create_layer(options([("backlight", 90.into())]));
    display.flush();
    display.peer.wait_until("it dims", || {
        (display.report::<f64>("backlight") - 0.2).abs() < 0.011
    });
}

#[test]
fn a_dark_layer_switches_the_panel_off_and_a_press_lights_it() {
    let keys = "backlight_device = 'led'\nbuttons = { next = 22, power = 24 }";
    let daemon = Daemon::with_config(&display_config("bo2002b", keys));
    let display = daemon.display("bo2002b");
    let seen = || (display.rows().concat(), display.report::<f64>("backlight"));
    for text in ["one", "two"] {
        let page = display.create_layer(options([("duration-ms", i32::MAX.into())]));
        page.show_text(text);
    }
    let night = display.create_layer(options([("dark", true.into()), ("priority", 1.into())]));
    assert_eq!(seen(), ("".into(), 0.0));
    assert!(display.get::<bool>("Powered") && display.get::<i32>("Backlight") == 100);
    for text in ["one", "two"] {
        display.click("next");
        assert_eq!(seen(), (text.into(), 1.0));
    }
    display.click("power");
    assert_eq!(seen(), ("".into(), 0.0));
    night.set("Dark", false);
    assert_eq!(seen(), ("two".into(), 1.0));
}

#[test]
fn a_light_that_is_left_off_stays_so_until_a_level_is_set_and_is_never_saved() {
    let mut daemon = Daemon::with_config(&display_config("bl12864d", OUTPUTS));
    let display = daemon.display("bl12864d");
    let say_good_night = || {
        let keys = [("backlight", 0.into()), ("leave-picture", true.into())];
        let layer = display.create_layer(options(keys));
        layer.show_text("Good night");
        layer.call("Layer.Close", &());
        assert_eq!(levels(&display), [50, 0]);
    };
    say_good_night();
    display.set("Backlight", 100);
    assert_eq!(levels(&display), [50, 100]);
    say_good_night();
    daemon.restart(Signal::TERM);
    assert_eq!(levels(&display), [50, 100]);
}
