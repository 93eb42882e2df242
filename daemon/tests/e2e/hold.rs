//! Buttons that are held, and `lcdctl press`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::{Duration, Instant};

use lcdd_client::InputEvent;

use crate::harness::*;
use crate::input::{CONTROLS, button, start};
use crate::lcdctl::{fails, run};

fn hold(name: &str) -> InputEvent {
    let name = name.to_owned();
    InputEvent::Hold { name }
}

/// Waits until so many programs listen to the buttons. The bus has no signal for that.
pub fn wait_for_listeners(daemon: &Daemon, count: usize) {
    let start = Instant::now();
    loop {
        let mut busctl = daemon.bus.command("busctl");
        busctl.args(["--address", &daemon.bus.address, "call"]);
        busctl.args(["org.freedesktop.DBus", "/org/freedesktop/DBus"]);
        busctl.args(["org.freedesktop.DBus.Debug.Stats", "GetAllMatchRules"]);
        if run(busctl, b"", 0).matches("Lcd1.Input").count() >= count {
            return;
        }
        assert!(start.elapsed() < TIMEOUT, "nobody listens");
        std::thread::sleep(Duration::from_millis(50));
    }
}

#[test]
fn a_button_that_stays_down_is_a_hold_once() {
    let (daemon, display, mut input) = start(CONTROLS);
    let before = Instant::now();
    display.call("Emulator.Press", &"ok");
    assert_eq!(
        Vec::from_iter(input.by_ref().take(2)),
        [button("ok", true), hold("ok")]
    );
    assert!(before.elapsed() >= Duration::from_secs(1));

    daemon.lcdctl(&["press", "--hold", "next"]);
    display.call("Emulator.Release", &"ok");
    let next = [button("next", true), hold("next"), button("next", false)];
    assert_eq!(Vec::from_iter(input.by_ref().take(3)), next);
    assert_eq!(input.next(), Some(button("ok", false)));
}

#[test]
fn a_press_that_is_over_or_only_woke_the_display_is_no_hold() {
    let (daemon, display, mut input) = start(CONTROLS);
    daemon.lcdctl(&["press", "--turn", "-2", "ok", "power"]);
    let back = || InputEvent::Knob { steps: -1 };
    let [ok, power] = ["ok", "power"].map(|name| [button(name, true), button(name, false)]);
    let expected = [[back(), back()], ok, power].concat();
    assert_eq!(Vec::from_iter(input.by_ref().take(6)), expected);

    daemon.lcdctl(&["press", "--hold", "ok"]);
    assert!(display.get::<bool>("Powered"));
    display.turn(-1);
    assert_eq!(input.next(), Some(back()));
}

#[test]
fn lcdctl_input_prints_a_hold() {
    let daemon = Daemon::with_config(&display_config("bo2002b", CONTROLS));
    let formats = [
        (&[][..], "hold ok"),
        (&["--json"], r#"{"button":"ok","event":"hold"}"#),
    ];
    let listeners = formats.map(|(flags, _)| {
        let mut command = daemon.lcdctl_command(&["input", "--count", "2"]);
        command.args(flags).stdout(Stdio::piped()).spawn().unwrap()
    });
    wait_for_listeners(&daemon, 2);
    let display = daemon.display("bo2002b");
    display.call("Emulator.Press", &"ok");
    for (mut listener, (_, expected)) in listeners.into_iter().zip(formats) {
        let mut lines = BufReader::new(listener.stdout.take().unwrap()).lines();
        assert_eq!(lines.nth(1).unwrap().unwrap(), expected);
        assert!(listener.wait().unwrap().success());
    }
}

#[test]
fn input_goes_on_after_a_restart_of_the_bus() {
    let mut daemon = Daemon::with_config(&display_config("bo2002b", CONTROLS));
    let mut command = daemon.lcdctl_command(&["input", "--count", "1"]);
    let listener = command.stdout(Stdio::piped()).spawn().unwrap();
    wait_for_listeners(&daemon, 1);
    daemon.restart_with_bus();
    wait_for_listeners(&daemon, 1);
    daemon.display("bo2002b").click("ok");
    assert_eq!(listener.wait_with_output().unwrap().stdout, b"press ok\n");
}

#[test]
fn press_names_what_is_wrong() {
    let (daemon, ..) = start("buttons.next = 22");
    fails(&daemon, &["press", "nxt"], "did you mean \"next\"?");
    fails(&daemon, &["press", "--turn", "1"], "has no knob");
    run(daemon.lcdctl_command(&["press"]), b"", 2);

    let bus = Bus::start();
    let keys = format!("i2c = {:?}", bus.path("i2c-9"));
    let launch = Launch {
        config: Some(display_config("bo2002b", &keys)),
        real_devices: true,
        ..Launch::default()
    };
    fails(&Daemon::launch(bus, launch), &["press", "ok"], "is real");
}
