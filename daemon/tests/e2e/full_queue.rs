//! A listener that stops reading, on a bus whose queues fill at once.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use lcdd_client::{LayerOptions, NotifyOptions, blocking::Client};
use rustix::process::{Pid, Signal, kill_process};

use crate::harness::*;
use crate::lcdproc::bridge::Running;

const SMALL_QUEUES: &str = r#"<policy context="default">
  <allow user="*"/> <allow own="*"/> <allow send_destination="*"/> <allow receive_sender="*"/>
</policy>
<limit name="max_incoming_bytes">20000</limit> <limit name="max_outgoing_bytes">20000</limit>"#;

const FULL: &str = "the bus has stopped reading";

/// Somebody else's program, which has subscribed to lcdd's signals and was then stopped.
struct StoppedListener(Child);

impl StoppedListener {
    fn on(bus: &Bus) -> Self {
        let script = "import dbus, signal\n\
            dbus.SystemBus().add_match_string(\"type='signal',sender='org.lcdd.Lcd1'\")\n\
            print(flush=True); signal.pause()";
        let mut python = bus.command("/usr/bin/python3");
        python.args(["-c", script]).stdout(Stdio::piped());
        let mut child = python.spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        lines.next().unwrap().unwrap();
        kill_process(Pid::from_child(&child), Signal::STOP).unwrap();
        Self(child)
    }
}

impl Drop for StoppedListener {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

fn start() -> (Daemon, Object, StoppedListener) {
    let launch = Launch {
        config: Some(display_config("bo2002b", "")),
        ..Launch::default()
    };
    let daemon = Daemon::launch(Bus::with_rules(SMALL_QUEUES), launch);
    let (display, listener) = (daemon.display("bo2002b"), StoppedListener::on(&daemon.bus));
    (daemon, display, listener)
}

/// Has lcdd send one signal after another, until its replies stay away.
/// That leaves lcdd's socket nearly empty.
fn fill_the_queue(display: &Object) {
    let interface = display.interface();
    let is_late = |step: i32| {
        let level = zbus::Variant::from(40 + step % 2);
        !display.answers_soon("Properties.Set", &(&interface, "Contrast", level))
    };
    // On a busy machine a reply can be late for no reason, but not three in a row.
    let mut late = 0;
    let is_full = (0..100_000).any(|step| {
        late = if is_late(step) { late + 1 } else { 0 };
        late == 3
    });
    assert!(is_full, "the queue never filled");
}

fn wait_until_it_serves(daemon: &Daemon) {
    daemon.wait_for_log("serving again");
    assert_eq!(daemon.log().matches(FULL).count(), 1, "{}", daemon.log());
}

#[test]
fn a_quiet_daemon_notices_and_serves_again_with_its_layers() {
    let (daemon, display, _listener) = start();
    let script = daemon.connect();
    let layer = script.display("bo2002b").create_layer(options([]));
    layer.show_text("Layer");
    fill_the_queue(&display);
    wait_until_it_serves(&daemon);
    layer.call("Canvas.SetLine", &(1, "again", options([])));
    assert_eq!(display.rows(), ["Layer", "again"]);

    // The listener's queue is full now, so the bus drops what else comes for it.
    (0..2000).for_each(|step| display.set("Contrast", 40 + step % 2));
    script.hang_up();
    daemon
        .peer
        .wait_until("its layer goes", || display.rows() == ["", ""]);
}

#[test]
fn a_busy_daemon_serves_again_and_so_does_the_program_that_kept_calling() {
    let (daemon, display, _listener) = start();
    for step in (0..1_000_000).take_while(|_| !daemon.log().contains(FULL)) {
        let level = zbus::Variant::from(40 + step % 2);
        display.send("Properties.Set", &(display.interface(), "Contrast", level));
    }
    wait_until_it_serves(&daemon);
    // When dbus-daemon has slowed a flood down, it holds back the last few messages until their
    // sender writes again. So this program keeps writing until its flood is through.
    let onlooker = daemon.connect().display("bo2002b");
    onlooker.peer.wait_until("its calls arrive", || {
        display.send("Canvas.ShowText", &("Through", options([])));
        onlooker.rows() == ["Through", ""]
    });
    display.show_text("Back");
    assert_eq!(display.rows(), ["Back", ""]);
}

#[test]
fn calls_that_are_under_way_go_on_and_happen_once() {
    let (daemon, display, _listener) = start();
    let client = Client::connect(&daemon.bus.address).unwrap();
    let typed = client.first_display().unwrap();
    let dropped = typed.create_layer(&LayerOptions::new()).unwrap();
    // From here on lcdd still takes calls, but its replies are lost.
    fill_the_queue(&display);
    drop(dropped);
    let layer = std::thread::scope(|scope| {
        let layer = scope.spawn(|| typed.create_layer(&LayerOptions::new().name("one")));
        let ring = scope.spawn(|| typed.notify("Ring", &NotifyOptions::new().timeout_ms(600_000)));
        daemon.lcdctl(&["text", "Hello"]);
        ring.join().unwrap().unwrap();
        layer.join().unwrap().unwrap()
    });
    wait_until_it_serves(&daemon);
    assert_eq!(typed.layers().unwrap(), [layer.info().unwrap()]);
    assert_eq!(display.rows()[0].trim(), "Ring");
    typed.next_page().unwrap();
    assert_eq!(display.rows(), ["Hello", ""]);
}

#[test]
fn watch_goes_on_though_its_call_is_lost() {
    let (daemon, display, _listener) = start();
    let mut command = daemon.lcdctl_command(&["watch", "--json"]);
    let mut watch = Running(command.stdout(Stdio::piped()).spawn().unwrap());
    let mut lines = BufReader::new(watch.0.stdout.take().unwrap()).lines();
    lines.next().unwrap().unwrap();
    fill_the_queue(&display);
    wait_until_it_serves(&daemon);
    display.show_text("Back");
    assert!(lines.any(|line| line.unwrap().contains("Back")));
}

#[test]
fn a_daemon_that_ends_with_a_full_queue_does_not_keep_out_the_next() {
    for signal in [Signal::TERM, Signal::KILL] {
        let (mut daemon, display, _listener) = start();
        fill_the_queue(&display);
        daemon.restart_after(signal, || ());
        display.show_text("Next");
        assert_eq!(display.rows(), ["Next", ""]);
    }
}

#[test]
fn a_second_daemon_displaces_none_that_is_alive() {
    let (daemon, display, _listener) = start();
    let assert_refused = || {
        let mut second = daemon.bus.command(built("lcdd"));
        let complaint = second.arg("--simulate").output().unwrap().stderr;
        let complaint = String::from_utf8(complaint).unwrap();
        assert!(complaint.contains("already owns"), "{complaint}");
    };
    display.show_text("First");
    daemon.signal(Signal::STOP);
    assert_refused();
    daemon.signal(Signal::CONT);
    fill_the_queue(&display);
    assert_refused();
    wait_until_it_serves(&daemon);
    assert_refused();
    assert_eq!(display.rows(), ["First", ""]);
}

#[test]
fn a_daemon_whose_name_is_taken_exits() {
    let mut daemon = Daemon::with_config("");
    let mut thief = daemon.bus.command("dbus-send");
    thief.args(["--print-reply", "--dest=org.freedesktop.DBus", "/"]);
    thief.args([
        "org.freedesktop.DBus.RequestName",
        "string:org.lcdd.Lcd1",
        "uint32:2",
    ]);
    assert!(thief.output().unwrap().status.success());
    assert_eq!(daemon.wait_for_exit().code(), Some(1));
    assert!(daemon.log().contains("has taken org.lcdd.Lcd1"));
}
