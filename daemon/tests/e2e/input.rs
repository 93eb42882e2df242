//! Buttons and a knob.

use lcdd_client::{InputEvent, blocking};
use rustix::process::Signal;

use crate::harness::*;

pub const CONTROLS: &str = "buttons = { next = 22, previous = 23, power = 24, ok = 25 }
knob = { a = 20, b = 21 }";

pub fn start(keys: &str) -> (Daemon, Object, blocking::Input) {
    let daemon = Daemon::with_config(&display_config("bo2002b", keys));
    let client = blocking::Client::connect(&daemon.bus.address).unwrap();
    let input = client.first_display().unwrap().input().unwrap();
    let display = daemon.display("bo2002b");
    (daemon, display, input)
}

pub fn button(name: &str, pressed: bool) -> InputEvent {
    let name = name.to_owned();
    InputEvent::Button { name, pressed }
}

#[track_caller]
fn assert_clicked(input: &mut blocking::Input, name: &str) {
    // On a busy machine, the release may come more than a second after the press.
    let events = input.filter(|event| !matches!(event, InputEvent::Hold { .. }));
    assert_eq!(
        Vec::from_iter(events.take(2)),
        [button(name, true), button(name, false)]
    );
}

#[test]
fn only_a_display_with_inputs_has_the_interface() {
    let (daemon, display, mut input) = start("");
    let client = blocking::Client::connect(&daemon.bus.address).unwrap();
    let typed = client.first_display().unwrap();
    assert_eq!(typed.buttons(), Ok(vec![]));
    display.refused("NotSupported", "Emulator.Press", &"ok");
    display.refused("NotSupported", "Emulator.Turn", &1);

    daemon.reload(&display_config("bo2002b", CONTROLS));
    assert_eq!(
        typed.buttons().unwrap(),
        ["next", "previous", "power", "ok"]
    );
    let capabilities = typed.info().unwrap().capabilities.join(" ");
    assert!(capabilities.contains("buttons knob"), "{capabilities}");
    display.click("ok");
    assert_clicked(&mut input, "ok");
}

#[test]
fn a_held_button_is_one_press_and_a_turn_is_an_event_for_each_click() {
    let (_daemon, display, mut input) = start(CONTROLS);
    for method in ["Press", "Press", "Release", "Release"] {
        display.call(&format!("Emulator.{method}"), &"ok");
    }
    assert_clicked(&mut input, "ok");
    for steps in [101i32, -3, 0, 1] {
        display.turn(steps);
        let step = InputEvent::Knob {
            steps: steps.signum(),
        };
        let count = steps.unsigned_abs() as usize;
        assert_eq!(
            Vec::from_iter(input.by_ref().take(count)),
            vec![step; count]
        );
    }
    display.click("ok");
    assert_clicked(&mut input, "ok");
}

#[test]
fn next_and_previous_turn_the_pages_and_are_announced_too() {
    let (_daemon, display, mut input) = start(CONTROLS);
    for text in ["one", "two", "three"] {
        let page = display.create_layer(options([("duration-ms", i32::MAX.into())]));
        page.show_text(text);
    }
    for (name, shown) in [
        ("next", "two"),
        ("ok", "two"),
        ("previous", "one"),
        ("previous", "three"),
    ] {
        display.click(name);
        assert_clicked(&mut input, name);
        assert_eq!(display.rows()[0], shown);
    }
}

#[test]
fn the_knob_turns_the_pages_unless_a_program_uses_it() {
    let (mut daemon, display, input) = start(CONTROLS);
    let client = blocking::Client::connect(&daemon.bus.address).unwrap();
    let second_input = client.first_display().unwrap().input().unwrap();
    daemon.restart(Signal::TERM);
    for text in ["one", "two", "three"] {
        let page = display.create_layer(options([("duration-ms", i32::MAX.into())]));
        page.show_text(text);
    }
    let turned = |steps| {
        display.turn(steps);
        display.rows().concat()
    };
    drop(input);
    assert_eq!(turned(1), "one");
    drop(second_input);
    display.peer.wait_until("it is free", || turned(1) == "two");
    assert_eq!(
        [turned(1), turned(-2), turned(-1)],
        ["three", "one", "three"]
    );
}

#[test]
fn a_press_or_a_turn_wakes_a_dark_display_and_does_nothing_else() {
    let (_daemon, display, mut input) = start(CONTROLS);
    for text in ["one", "two"] {
        let page = display.create_layer(options([("duration-ms", i32::MAX.into())]));
        page.show_text(text);
    }
    for waker in ["next", "power", "ok", "knob"] {
        display.click("power");
        assert_clicked(&mut input, "power");
        assert_eq!(display.rows(), ["", ""]);
        match waker {
            "knob" => display.turn(1),
            name => display.click(name),
        }
        assert_eq!(display.rows(), ["one", ""]);
    }
    display.click("previous");
    assert_clicked(&mut input, "previous");
}

#[test]
fn a_backlight_that_has_dimmed_to_nothing_is_dark_too() {
    let keys = "backlight_device = 'led'\ndim_after = '500ms'\ndim_to = 0";
    let (daemon, display, mut input) = start(&format!("{CONTROLS}\n{keys}"));
    display.flush();
    display
        .peer
        .wait_until("it is dark", || display.report::<f64>("backlight") == 0.0);
    display.click("next");
    daemon.reload(&display_config("bo2002b", CONTROLS));
    display.click("ok");
    assert_clicked(&mut input, "ok");
}

#[test]
fn without_wake_on_button_only_power_wakes() {
    let (_daemon, display, mut input) = start(&format!("{CONTROLS}\nwake_on = ['change']"));
    display.set("Powered", false);
    display.click("ok");
    assert_clicked(&mut input, "ok");
    assert!(!display.get::<bool>("Powered"));
    display.click("power");
    assert!(display.get::<bool>("Powered"));
}

#[test]
fn events_go_on_through_an_outage_a_reload_and_a_restart() {
    let (mut daemon, display, mut input) = start(CONTROLS);
    display.inject("unplug", 0);
    display.show_text("lost");
    display.wait_for_state("offline");
    display.call("Emulator.Press", &"ok");
    daemon.reload(&display_config(
        "bo2002b",
        &format!("{CONTROLS}\ncontrast = 40"),
    ));
    display.call("Emulator.Release", &"ok");
    assert_clicked(&mut input, "ok");
    daemon.restart(Signal::TERM);
    display.click("next");
    assert_clicked(&mut input, "next");
}

#[test]
fn a_wrong_press_or_turn_is_refused() {
    let (_daemon, display, _) = start(CONTROLS);
    let message = display.refused("InvalidArgs", "Emulator.Press", &"nxt");
    assert!(message.contains("did you mean \"next\"?"), "{message}");
    display.refused("LimitsExceeded", "Emulator.Turn", &i32::MIN);
    display.refused("UnknownMethod", "Input.Button", &());
}

#[test]
fn real_lines_that_cannot_be_claimed_are_logged_and_stop_nothing() {
    let bus = Bus::start();
    let (chip, i2c) = (bus.path("gpiochip9"), bus.path("i2c-9"));
    let keys = format!("gpiochip = {chip:?}\ni2c = {i2c:?}\n{CONTROLS}");
    let config = display_config("bo2002b", &keys) + &display_config("bo9864b", "simulate = true");
    let launch = Launch {
        config: Some(config),
        real_devices: true,
        ..Launch::default()
    };
    let daemon = Daemon::launch(bus, launch);
    daemon.wait_for_log("bo2002b: the inputs do not work: GPIO 22, 23, 24, 25, 20, 21");
    daemon.display("bo2002b").show_text("accepted");
    daemon.display("bo9864b").flush();
}

#[test]
fn mistakes_in_the_keys_are_named() {
    let bus = Bus::start();
    let many = Vec::from_iter((0..33).map(|number| format!("buttons.b{number} = {number}\n")));
    for (keys, message) in [
        ("buttons = [5, 6]", "such as { next = 5, ok = 13 }"),
        (
            "buttons = { ok = 'five' }",
            "buttons.ok: expected a whole number",
        ),
        ("buttons = { 'two words' = 5 }", "one word"),
        ("buttons = { up = 5, down = 5 }", "GPIO 5 is used twice"),
        ("buttons.ok = 25\npins.reset = 25", "GPIO 25 is used twice"),
        ("buttons.ok = 2", "GPIO 2 belongs to the I2C bus"),
        (
            "buttons.ok = 5\nknob = { a = 5, b = 6 }",
            "GPIO 5 is used twice",
        ),
        ("knob = { clk = 5, dt = 6 }", "knob.a: missing"),
        ("knob = { a = 5, b = 6, sw = 7 }", "goes under buttons"),
        (
            "knob = { a = 5, b = 6, halfstep = true }",
            "did you mean \"half_step\"?",
        ),
        (
            "buttons.ok = { active = 'high' }",
            "buttons.ok.line: missing",
        ),
        (
            "buttons.ok = { line = 5, active = 'hi' }",
            "buttons.ok.active:",
        ),
        (
            "buttons.ok = { line = 5, pull = 'up' }",
            "unknown key \"pull\"",
        ),
        ("buttons.ok = { line = 2 }", "GPIO 2 belongs to the I2C bus"),
        (
            "knob = { a = 5, b = 6, half_step = true, quarter_step = true }",
            "keep only",
        ),
        (&many.concat(), "32 buttons at most"),
    ] {
        let (passed, complaint) =
            bus.check_config(&display_config("bo2002b", &format!("i2c = 1\n{keys}")));
        assert!(
            !passed && complaint.contains(message),
            "{keys}: {complaint}"
        );
    }
}
