//! lcdctl's commands, but for those that deal in pictures.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::harness::*;

/// Runs a command with `input`, checks its exit status, and returns all that it printed.
#[track_caller]
pub fn run(mut command: Command, input: &[u8], status: i32) -> String {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = piped.stderr(Stdio::piped()).spawn().unwrap();
    // It need not read everything.
    child.stdin.take().unwrap().write_all(input).ok();
    let output = child.wait_with_output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{command:?}: {text}");
    text
}

#[track_caller]
pub fn fails(daemon: &Daemon, arguments: &[&str], words: &str) {
    let text = run(daemon.lcdctl_command(arguments), b"", 1);
    assert!(text.contains(words), "{text}");
}

#[track_caller]
fn query(daemon: &Daemon, arguments: &[&str]) -> Value {
    serde_json::from_str(&daemon.lcdctl(&[arguments, &["--json"]].concat())).unwrap()
}

pub fn only(module: &str) -> (Daemon, Object) {
    let daemon = Daemon::with_config(&display_config(module, ""));
    let display = daemon.display(module);
    (daemon, display)
}

#[test]
fn list_and_info_describe_the_displays_in_config_order() {
    let daemon = Daemon::simulated();
    let table = daemon.lcdctl(&["list"]);
    let names = table
        .lines()
        .skip(1)
        .map(|row| row.split(' ').next().unwrap());
    assert_eq!(names.collect::<Vec<_>>(), MODULES);
    assert!(daemon.lcdctl(&["info"]).contains("4x6, "));

    let pled = &query(&daemon, &["list"])[3];
    assert_eq!((&pled["width"], &pled["height"]), (&json!(128), &json!(64)));
    assert_eq!(
        (&pled["emissive"], &pled["contrast"]),
        (&json!(true), &Value::Null)
    );
    let mut by_variable = daemon.lcdctl_command(&["info"]);
    by_variable.env("LCDD_DISPLAY", "bo9864b");
    assert!(run(by_variable, b"", 0).contains("98x64"));
}

#[test]
fn a_mistyped_name_gets_a_suggestion() {
    let daemon = Daemon::simulated();
    fails(&daemon, &["-d", "bo2002d", "clear"], "mean \"bo2002b\"");
    fails(&daemon, &["text", "a", "--font", "4x7"], "mean \"4x6\"");
    fails(&daemon, &["tail", "--font", "4x7"], "mean \"4x6\"");
    fails(&daemon, &["layers", "close", "\x1b[2J"], "\\u{1b}[2J");
}

#[test]
fn text_lines_and_areas_change_only_what_they_should() {
    let (daemon, display) = only("bo2002b");
    daemon.lcdctl(&["text", "-5°C"]);
    assert_eq!(display.rows(), ["-5°C", ""]);
    daemon.lcdctl(&["line", "0", "a"]);
    daemon.lcdctl(&["line", "1", "bcdef"]);
    let warning = run(daemon.lcdctl_command(&["line", "2", "lost"]), b"", 0);
    assert!(warning.contains("row 2 does not show; the rows are 0 to 1"));
    daemon.lcdctl(&["text", "X", "--at", "2,0"]);
    daemon.lcdctl(&["text", "Y", "--at", "1,1", "--size", "2x1"]);
    daemon.lcdctl(&["clear", "--at", "4,1"]);
    assert_eq!(display.rows(), ["a X", "bY e"]);
    assert_eq!(
        daemon.lcdctl(&["show"]).lines().nth(2),
        Some("│bY e                │")
    );
    daemon.lcdctl(&["clear"]);
    assert_eq!(display.rows(), ["", ""]);
}

#[test]
fn text_is_taken_as_echo_takes_it() {
    let (daemon, display) = only("bo2002b");
    for (typed, rows) in [
        ("text Hello world", ["Hello world", ""]),
        (r"text -e one\ntwo three", ["one", "two three"]),
        (r"text one\ntwo", [r"one\ntwo", ""]),
        ("text a - b", ["a - b", ""]),
        ("text Out -5°C --- --at -1,1 -e", ["", "ut -5°C ---"]),
        ("text -5 to -1 -a right", ["            -5 to -1", ""]),
        ("text -- -e --fit", ["-e --fit", ""]),
        ("line 1 -3 dB", ["", "-3 dB"]),
        ("notify Door open -a left --valign top", ["Door open", ""]),
    ] {
        daemon.lcdctl(&["clear"]);
        daemon.lcdctl(&Vec::from_iter(typed.split(' ')));
        assert_eq!(display.rows(), rows, "{typed}");
    }
}

#[test]
fn standard_input_may_have_a_byte_order_mark_and_crlf() {
    let (daemon, display) = only("bo2002b");
    let text = "\u{feff}Grüße\r\n21°C\r\n";
    let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let coloured = "\x1b[1mGrüße\x1b[m\n21°C\0".as_bytes();
    for input in [text.as_bytes(), &little, &big, coloured] {
        for arguments in [&["text", "-"][..], &["tail"]] {
            daemon.lcdctl(&["clear"]);
            run(daemon.lcdctl_command(arguments), input, 0);
            assert_eq!(display.rows(), ["Grüße", "21°C"], "{arguments:?} {input:?}");
        }
    }
}

#[test]
fn of_too_much_text_the_start_shows_and_in_tail_the_end() {
    let (daemon, display) = only("bo2002b");
    let input: String = (1..=100_000).map(|n| format!("{n}\n")).collect();
    let warning = run(daemon.lcdctl_command(&["text", "-"]), input.as_bytes(), 0);
    assert!(warning.contains("first 65536 bytes"), "{warning}");
    assert_eq!(display.rows(), ["1", "2…"]);
    run(daemon.lcdctl_command(&["tail"]), input.as_bytes(), 0);
    assert_eq!(display.rows(), ["99999", "100000"]);
}

#[test]
fn tail_shows_each_piece_as_it_comes_and_outlasts_an_outage() {
    let (mut daemon, display) = only("bo2002b");
    daemon.expect_errors();
    let mut command = daemon.lcdctl_command(&["tail"]);
    let mut tail = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut input = tail.stdin.take().unwrap();
    input.write_all(b"get\n10%").unwrap();
    daemon
        .peer
        .wait_until("it shows", || display.rows() == ["get", "10%"]);
    display.inject("unplug", 0);
    input.write_all(b"\r50%").unwrap();
    display.wait_for_state("offline");
    display.inject("plug", 0);
    display.wait_for_state("online");
    input.write_all(b"\rdone\n").unwrap();
    drop(input);
    assert!(tail.wait().unwrap().success());
    assert_eq!(display.rows(), ["get", "done"]);
}

#[test]
fn tail_uses_every_row_and_column_of_a_graphic_display() {
    let (daemon, display) = only("bo9864b");
    for (font, columns, rows) in [("6x10", 16, 6), ("4x6", 24, 10)] {
        let input = "x".repeat(3 * columns * rows);
        run(
            daemon.lcdctl_command(&["tail", "-f", font]),
            input.as_bytes(),
            0,
        );
        let tailed = display.snapshot();
        daemon.lcdctl(&["text", "-f", font, &input[..columns * rows]]);
        assert_eq!(tailed, display.snapshot());
    }
}

#[test]
fn settings_are_set_stepped_and_printed() {
    let daemon = Daemon::simulated();
    for (change, level) in [("60", 60), ("-5", 55), ("+10", 65), ("-99", 0)] {
        for setting in ["contrast", "backlight"] {
            daemon.lcdctl(&[setting, change]);
            assert_eq!(daemon.lcdctl(&[setting]), format!("{level}\n"));
            assert_eq!(query(&daemon, &[setting]), json!({ setting: level }));
        }
    }
    daemon.lcdctl(&["invert", "toggle"]);
    daemon.lcdctl(&["power", "off"]);
    daemon.lcdctl(&["reset"]);
    assert!(daemon.display("bo128128c").get::<bool>("Inverted"));
    assert_eq!(query(&daemon, &["power"]), json!({ "powered": false }));
    assert_eq!(daemon.lcdctl(&["-d", "bl12864d", "contrast"]), "none\n");
    fails(&daemon, &["-d", "bl12864d", "contrast", "+1"], "PWM");
}

#[test]
fn a_named_layer_stays_until_it_is_closed() {
    let (daemon, display) = only("bo2002b");
    daemon.lcdctl(&["text", "under"]);
    daemon.lcdctl(&["--layer", "clock", "--region", "2,0,5,1", "text", "12:00"]);
    daemon.lcdctl(&["line", "0", "12:01", "--layer", "clock", "--priority", "-3"]);
    assert_eq!(display.rows(), ["un12:01", ""]);
    let layers = query(&daemon, &["layers"]);
    assert_eq!(layers.as_array().unwrap().len(), 1);
    assert_eq!(
        (&layers[0]["priority"], &layers[0]["x"]),
        (&json!(-3), &json!(2))
    );
    assert!(daemon.lcdctl(&["layers"]).contains("2,0,5,1"));
    daemon.lcdctl(&["layers", "close", &layers[0]["number"].to_string()]);
    assert_eq!(display.rows(), ["under", ""]);
}

#[test]
fn next_turns_the_page_and_a_notification_covers_it() {
    let (daemon, display) = only("bo2002b");
    for page in ["a", "b"] {
        daemon.lcdctl(&["--layer", page, "--duration", "1h", "text", page]);
    }
    let before = display.rows();
    daemon.lcdctl(&["next"]);
    let mut pages = [before[0].clone(), display.rows()[0].clone()];
    pages.sort();
    assert_eq!(pages, ["a", "b"]);
    daemon.lcdctl(&["layers", "close", "a", "b"]);
    assert_eq!(query(&daemon, &["layers"]), json!([]));
    daemon.lcdctl(&["notify", "--timeout", "5m", "--align", "left", "Door"]);
    assert_eq!(display.rows(), ["Door", ""]);
}

#[test]
fn a_tagged_notification_replaces_the_last_and_a_scroll_flag_scrolls() {
    let (daemon, display) = only("bo2002b");
    for volume in ["40", "50"] {
        daemon.lcdctl(&["notify", "--tag", "volume", "--timeout", "10min", volume]);
        assert_eq!(display.rows().concat().trim(), volume);
    }
    daemon.lcdctl(&["next"]);
    let title = "A title that is too long for one row";
    daemon.lcdctl(&[
        "line",
        "0",
        title,
        "--scroll-speed",
        "100",
        "--scroll-pause",
        "0",
    ]);
    daemon.peer.wait_until("it has scrolled", || {
        !display.rows()[0].starts_with("A title")
    });
    fails(
        &daemon,
        &["text", title, "--scroll-speed", "101"],
        "scroll-speed",
    );
}

#[test]
fn input_prints_a_line_for_each_event() {
    let keys = "buttons = { ok = 13 }\nknob = { a = 20, b = 21 }";
    let daemon = Daemon::with_config(&display_config("bo2002b", keys));
    let display = daemon.display("bo2002b");
    for (flags, expected) in [
        (&[][..], ["press ok", "release ok", "turn -1"]),
        (
            &["--json"],
            [
                r#"{"button":"ok","event":"press"}"#,
                r#"{"button":"ok","event":"release"}"#,
                r#"{"event":"turn","steps":-1}"#,
            ],
        ),
    ] {
        let mut command = daemon.lcdctl_command(&["input", "--count", "3"]);
        let mut input = command.args(flags).stdout(Stdio::piped()).spawn().unwrap();
        // Nothing tells when it listens, so the three events repeat until it has had three.
        daemon.peer.wait_until("it has exited", || {
            display.click("ok");
            display.turn(-1);
            input.try_wait().unwrap().is_some()
        });
        let output = input.wait_with_output().unwrap();
        assert!(output.status.success());
        let mut lines: Vec<String> = output.stdout.lines().map(Result::unwrap).collect();
        lines.sort();
        assert_eq!(lines, expected);
    }
    fails(&only("bo2002b").0, &["input"], "has no buttons");
}

#[test]
fn watch_prints_each_change_and_ends_with_the_daemon() {
    let (mut daemon, display) = only("bo2002b");
    daemon.lcdctl(&["text", "one"]);
    let mut command = daemon.lcdctl_command(&["watch", "--json"]);
    let piped = command.stdout(Stdio::piped()).stderr(Stdio::null());
    let mut watch = piped.spawn().unwrap();
    let mut lines = BufReader::new(watch.stdout.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().contains("one"));
    display.show_text("two");
    assert!(lines.next().unwrap().unwrap().contains("two"));
    daemon.restart(rustix::process::Signal::TERM);
    assert_eq!(watch.wait().unwrap().code(), Some(1));
}

#[test]
fn calibrate_keeps_or_restores_the_contrast_and_leaves_no_trace() {
    let (daemon, display) = only("bo2002b");
    daemon.lcdctl(&["text", "mine"]);
    let calibrate = || daemon.lcdctl_command(&["calibrate"]);
    let printed = run(calibrate(), b"\x1b[A\x1b[C\x1b[C\x1b[B\n", 0);
    assert!(printed.starts_with("contrast = 52\n"), "{printed}");
    run(calibrate(), b"\x1b[Aq", 1);
    assert_eq!(display.get::<i32>("Contrast"), 52);
    assert_eq!(display.rows(), ["mine", ""]);
}

#[test]
fn an_offline_display_fails_a_drawing_but_can_be_looked_at() {
    let (mut daemon, display) = only("bo2002b");
    daemon.expect_errors();
    display.flush();
    display.inject("unplug", 0);
    fails(&daemon, &["text", "kept"], "offline");
    assert!(daemon.lcdctl(&["list"]).contains("offline: "));
    daemon.lcdctl(&["show"]);
    daemon.lcdctl(&["screenshot", "offline.png"]);
    assert!(doctor(&daemon.bus, 1).contains("FAIL  display bo2002b"));
}

/// With a config that keeps `lcdd --diagnose` off this machine's devices.
#[track_caller]
fn doctor(bus: &Bus, status: i32) -> String {
    let config = display_config("bo2002b", "simulate = true");
    std::fs::write(bus.path("doctor.toml"), config).unwrap();
    run(
        lcdctl(bus, &["doctor", "--config", "doctor.toml"]),
        b"",
        status,
    )
}

fn lcdctl(bus: &Bus, arguments: &[&str]) -> Command {
    let mut command = bus.command(built("lcdctl"));
    command.args(arguments);
    command
}

#[test]
fn doctor_passes_a_healthy_system_and_finds_a_bad_config() {
    let (daemon, _) = only("bo2002b");
    assert!(doctor(&daemon.bus, 0).contains("you may use lcdd"));
    std::fs::write(daemon.bus.path("bad.toml"), display_config("bo2002d", "")).unwrap();
    let command = daemon.lcdctl_command(&["doctor", "--json", "--config", "bad.toml"]);
    let printed = run(command, b"", 1);
    let findings: Vec<Value> = serde_json::from_str(printed.lines().next().unwrap()).unwrap();
    let fault = findings.iter().find(|finding| finding["ok"] == false);
    assert!(fault.unwrap().to_string().contains("BO2002B"), "{printed}");
}

#[test]
fn doctor_passes_the_playground() {
    let printed = Daemon::simulated().lcdctl(&["doctor"]);
    assert!(printed.contains("bo9864b: simulated"), "{printed}");
}

#[test]
fn a_missing_daemon_and_a_missing_bus_are_named() {
    let mut bus = Bus::start();
    assert!(run(lcdctl(&bus, &["list"]), b"", 1).contains("lcdd is not running"));
    assert!(doctor(&bus, 1).contains("systemctl start lcdd"));
    bus.kill();
    assert!(doctor(&bus, 1).contains("FAIL  bus: cannot reach"));
}

const OPEN_BUS: &str = r#"<policy context="default">
  <allow user="*"/> <allow own="*"/> <allow send_destination="*"/> <allow receive_sender="*"/>
</policy>"#;

#[test]
fn a_call_activates_the_daemon_but_doctor_does_not() {
    let services = tempfile::tempdir().unwrap();
    let service = "[D-BUS Service]\nName=org.lcdd.Lcd1\nExec=/bin/false\n";
    std::fs::write(services.path().join("org.lcdd.Lcd1.service"), service).unwrap();
    let folder = services.path().display();
    let bus = Bus::with_rules(&format!("{OPEN_BUS}<servicedir>{folder}</servicedir>"));
    assert!(run(lcdctl(&bus, &["clear"]), b"", 1).contains("could not start it"));
    // Whether the rest passes depends on the groups of whoever runs this.
    let output = lcdctl(&bus, &["doctor", "--config", "/dev/null"]).output();
    let printed = String::from_utf8(output.unwrap().stdout).unwrap();
    assert!(
        printed.contains("ok    daemon: lcdd is not running"),
        "{printed}"
    );
}

#[test]
fn an_outsider_is_told_how_to_join() {
    let denied = ["Canvas", "Display", "Layer"]
        .map(|name| format!(r#"<deny send_interface="org.lcdd.Lcd1.{name}"/>"#))
        .concat();
    let properties = r#"<deny send_interface="org.freedesktop.DBus.Properties"/>"#;
    let rules = format!(r#"{OPEN_BUS}<policy context="mandatory">{denied}{properties}</policy>"#);
    let daemon = Daemon::launch(Bus::with_rules(&rules), Launch::default());
    for arguments in [&["list"][..], &["clear"], &["show"], &["contrast", "1"]] {
        fails(&daemon, arguments, "sudo usermod -aG lcdd $USER");
    }
    assert!(doctor(&daemon.bus, 1).contains("FAIL  access"));
}

#[test]
fn drawing_asks_nothing_about_other_layers() {
    let rules = r#"<policy context="default">
      <allow user="*"/> <allow own="*"/> <allow send_destination="*"/> <allow receive_sender="*"/>
      <deny send_interface="org.freedesktop.DBus.Properties" send_member="GetAll"/>
    </policy>"#;
    let daemon = Daemon::launch(Bus::with_rules(rules), Launch::default());
    let display = daemon.display("bo2002b");
    display.create_layer(options([]));
    run(daemon.lcdctl_command(&["-d", "bo2002b", "layers"]), b"", 1);
    daemon.lcdctl(&["-d", "bo2002b", "text", "Hello"]);
    assert_eq!(display.rows(), ["Hello", ""]);
}
