//! The bridge as a service: its layer, restarts, bad clients, keys, and its systemd units.

use std::fs;
use std::io::Write;
use std::net::{Shutdown, TcpListener};
use std::os::fd::OwnedFd;
use std::process::Command;

use rustix::process::Signal;
use zbus::OwnedObjectPath;

use super::bridge::{Bridge, Connection, wait_for_rows};
use crate::harness::*;

fn start() -> (Daemon, Object, Bridge) {
    let daemon = Daemon::with_config(&display_config("bo2002b", ""));
    let (display, bridge) = (daemon.display("bo2002b"), Bridge::start(&daemon.bus, &[]));
    (daemon, display, bridge)
}

#[test]
fn one_layer_shows_only_while_a_client_has_a_screen() {
    let (_daemon, display, bridge) = start();
    display.show_text("Below");
    let mut first = bridge.client("First");
    assert_eq!(first.line(), "listen s");
    wait_for_rows(&display, &["First", ""]);

    let mut second = bridge.client("Second");
    second.run("screen_set s -priority alert");
    assert_eq!(first.line(), "ignore s");
    wait_for_rows(&display, &["Second", ""]);
    assert_eq!(display.get::<Vec<OwnedObjectPath>>("Layers").len(), 1);

    second.run("screen_set s -timeout 1");
    assert_eq!(first.line(), "listen s");
    first.run("screen_set s -priority hidden");
    wait_for_rows(&display, &["Below", ""]);
    first.run("screen_set s -priority background");
    wait_for_rows(&display, &["First", ""]);
    assert_eq!(first.ask("bye"), "");
    wait_for_rows(&display, &["Below", ""]);
}

#[test]
fn clients_outlive_reloads_of_the_daemon() {
    let (daemon, display, bridge) = start();
    let mut client = bridge.client("Still here");
    wait_for_rows(&display, &["Still here", ""]);

    daemon.reload(&display_config("bl12864d", ""));
    let graphic = daemon.display("bl12864d");
    daemon.peer.wait_until("the other display is in use", || {
        !graphic.get::<Vec<OwnedObjectPath>>("Layers").is_empty()
            && client.ask("hello").contains("wid 20 hgt 4")
    });
    daemon.reload(&display_config("bo2002b", ""));
    client.run("widget_set s w 1 2 Back");
    wait_for_rows(&display, &["", "Back"]);
}

#[test]
fn a_client_waits_for_a_daemon_that_starts_later() {
    let bus = Bus::start();
    let mut bridge = Bridge::start(&bus, &["-d", "bo2002b"]);
    let mut client = Connection::open(bridge.address);
    client.send("hello");
    let message = bridge.log.next().unwrap().unwrap();
    assert!(message.contains("lcdd is not running"), "{message}");
    let _daemon = Daemon::launch(bus, Launch::default());
    let greeting = "connect LCDproc 0.5.9 protocol 0.3 lcd wid 20 hgt 2 cellwid 5 cellhgt 8";
    assert_eq!(client.line(), greeting);
}

#[test]
fn a_mistake_in_the_options_is_named() {
    let daemon = Daemon::simulated();
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut second_server = daemon.bus.command(built("lcdd-lcdproc"));
    second_server.arg(format!("--listen={}", taken.local_addr().unwrap()));
    let with = |arguments| Bridge::command(&daemon.bus, arguments);
    for (mut command, expected) in [
        (with(&["-d", "bo2002"]), "did you mean \"bo2002b\""),
        (with(&["--font", "5x9"]), "did you mean \"5x8\""),
        (second_server, "stop LCDd"),
    ] {
        let output = command.output().unwrap();
        let printed = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success(), "{printed}");
        assert!(printed.contains(expected), "{printed}");
    }
}

#[test]
fn clients_that_never_read_or_send_rubbish_harm_no_other() {
    let (_daemon, display, bridge) = start();
    let mut good = bridge.client("Good");
    let mut deaf = bridge.client("Deaf");
    // The replies are 12 MB, more than the sockets between the two can hold.
    deaf.send("hello\n".repeat(170_000));
    let mut rubbish = Connection::open(bridge.address);
    let mut random = fastrand::Rng::with_seed(1);
    rubbish.send(Vec::from_iter((0..100_000).map(|_| random.u8(..))));
    rubbish.stream.write_all(&[b'a'; 100_000]).unwrap();

    good.run("screen_set s -priority foreground\nwidget_set s w 1 2 Served");
    wait_for_rows(&display, &["", "Served"]);
    deaf.send("screen_set s -priority alert");
    wait_for_rows(&display, &["Deaf", ""]);
    drop(deaf);
    wait_for_rows(&display, &["", "Served"]);

    rubbish.send("\nhello");
    let mut replies = std::iter::repeat_with(|| rubbish.line());
    let other = replies.find(|reply| !reply.starts_with("huh? ")).unwrap();
    assert!(other.starts_with("connect "), "{other}");
}

#[test]
fn a_client_that_reads_late_gets_every_reply() {
    let (_daemon, _, bridge) = start();
    let mut client = bridge.client("");
    client.send("noop\n".repeat(10_000));
    client.stream.shutdown(Shutdown::Write).unwrap();
    let replies = std::iter::repeat_with(|| client.reply());
    let count = replies.take_while(|reply| reply == "noop complete").count();
    assert_eq!(count, 10_000);
}

#[test]
fn a_client_too_many_is_told_so() {
    let (_daemon, _, bridge) = start();
    let _clients: Vec<_> = (0..64).map(|_| bridge.client("")).collect();
    let mut last = Connection::open(bridge.address);
    assert_eq!(last.line(), "huh? there may be 64 clients at most");
    assert_eq!(last.line(), "");
}

#[test]
fn a_client_s_backlight_is_never_saved_and_ends_with_the_bridge() {
    let keys = "backlight = 60\nbacklight_device = 'led'";
    let daemon = Daemon::with_config(&display_config("bo9864b", keys));
    let (display, bridge) = (daemon.display("bo9864b"), Bridge::start(&daemon.bus, &[]));
    let wait_for_level = |percent: f64| {
        daemon
            .peer
            .wait_until(&format!("the light is at {percent}"), || {
                display.flush();
                (100.0 * display.report::<f64>("backlight")).round() == percent
            });
    };
    let mut client = bridge.client("");
    for (command, level) in [
        ("screen_set s -backlight off", 0.0),
        ("backlight on", 60.0),
        ("backlight off", 0.0),
        ("screen_del s", 60.0),
        ("screen_add s", 0.0),
    ] {
        client.run(command);
        wait_for_level(level);
        assert_eq!(display.get::<i32>("Backlight"), 60, "{command}");
    }
    display.set("Backlight", 0);
    client.run("backlight on");
    wait_for_level(100.0);
    display.set("Backlight", 40);
    drop(bridge.process);
    wait_for_level(40.0);
}

#[test]
fn buttons_and_the_knob_become_keys_even_after_a_restart() {
    let keys = "buttons = { ok = 5, menu = 6, right = 13 }\nknob = { a = 20, b = 21 }";
    let mut daemon = Daemon::with_config(&display_config("bo2002b", keys));
    let (display, bridge) = (daemon.display("bo2002b"), Bridge::start(&daemon.bus, &[]));
    let mut client = bridge.client("First");
    client.run("client_add_key Enter Menu Up Down");
    wait_for_rows(&display, &["First", ""]);
    daemon.restart(Signal::TERM);
    wait_for_rows(&display, &["First", ""]);

    display.click("ok");
    display.click("menu");
    display.turn(2);
    display.turn(-1);
    for key in ["Enter", "Menu", "Down", "Down", "Up"] {
        assert_eq!(client.line(), format!("key {key}"));
    }

    // Nobody has asked for Right, so it ends the turn.
    client.run("screen_set s -duration 99999\nscreen_add second");
    display.click("right");
    assert_eq!(
        [client.line(), client.line()],
        ["ignore s", "listen second"]
    );
}

#[test]
fn it_serves_the_socket_that_systemd_passes() {
    let daemon = Daemon::with_config(&display_config("bo2002b", ""));
    let socket = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut early = Connection::open(socket.local_addr().unwrap());
    early.send("hello");
    let as_systemd = r#"LISTEN_PID=$$ LISTEN_FDS=1 exec "$0" 3<&0 </dev/null"#;
    let mut command = daemon.bus.command("sh");
    command.args(["-c", as_systemd]).arg(built("lcdd-lcdproc"));
    let _bridge = Bridge::spawn(command.stdin(OwnedFd::from(socket)));
    assert!(early.line().starts_with("connect LCDproc"));
}

#[test]
fn the_units_are_valid_sandboxed_and_on_loopback() {
    let folder = tempfile::tempdir().unwrap();
    let units = ["lcdd-lcdproc.service", "lcdd-lcdproc.socket"];
    let [_, socket] = units.map(|name| {
        let unit = fs::read_to_string(project("systemd").join(name)).unwrap();
        // The check wants the program to exist.
        let unit = unit.replace("/usr/bin/lcdd-lcdproc", "/bin/true");
        fs::write(folder.path().join(name), &unit).unwrap();
        unit
    });
    assert!(socket.contains("\nListenStream=127.0.0.1:13666\n"));
    let paths = units.map(|name| folder.path().join(name));
    for (arguments, paths) in [
        (["verify", "--man=no", "--recursive-errors=no"], &paths[..]),
        (
            ["security", "--offline=true", "--threshold=10"],
            &paths[..1],
        ),
    ] {
        let mut command = Command::new("systemd-analyze");
        let output = command.args(arguments).args(paths).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    }
}

#[test]
fn the_man_page_and_the_manual_have_every_flag() {
    let help = Command::new(built("lcdd-lcdproc")).arg("-h").output();
    let help = String::from_utf8(help.unwrap().stdout).unwrap();
    let flags = Vec::from_iter(
        help.split_whitespace()
            .filter(|word| word.starts_with("--")),
    );
    assert!(flags.len() > 6, "{help}");
    for file in ["packaging/man/lcdd-lcdproc.8", "docs/reference/lcdproc.md"] {
        let text = fs::read_to_string(project(file))
            .unwrap()
            .replace("\\-", "-");
        let is_missing = |flag: &&&str| !text.contains(**flag);
        assert_eq!(flags.iter().find(is_missing), None, "{file}");
    }
}
