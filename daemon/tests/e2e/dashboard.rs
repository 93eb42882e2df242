//! `lcdctl dashboard`, on a made-up machine.

mod control;
mod editing;
mod examples;
mod mqtt;
mod night;
mod pages;
mod pictures;
mod readings;
mod sharing;
mod spans;
mod values;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use rustix::process::{Pid, Signal, kill_process};

use crate::harness::*;

const ROUTE: &str = "lo 00000000 00000000 0001 0 0 0 00000000 0 0 0";

/// The files of a machine with a sensor. Its only way out is the loopback interface.
const MACHINE: [(&str, &str); 12] = [
    ("proc/sys/kernel/hostname", "shed"),
    ("proc/uptime", "93600.5 1.0"),
    ("proc/loadavg", "0.42 0.30 0.20 1/99 1234"),
    ("proc/stat", "cpu  10 0 10 80 0 0 0 0 0 0"),
    (
        "proc/meminfo",
        "MemTotal: 4194304 kB\nMemFree: 1 kB\nMemAvailable: 3145728 kB",
    ),
    ("proc/net/route", ROUTE),
    ("sys/class/net/lo/operstate", "unknown"),
    ("sys/class/net/lo/statistics/rx_bytes", "5"),
    ("sys/class/thermal/thermal_zone0/type", "battery"),
    ("sys/class/thermal/thermal_zone0/temp", "20000"),
    ("sys/class/thermal/thermal_zone1/type", "cpu-thermal"),
    ("sys/class/thermal/thermal_zone1/temp", "47600"),
];

/// A dashboard that runs until it is dropped.
struct Running {
    process: Child,
    log: Receiver<String>,
}

impl Running {
    fn start(mut command: Command) -> Self {
        let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
        let log = log_lines(&mut process);
        Self { process, log }
    }

    fn next_line(&mut self) -> String {
        self.log.recv_timeout(TIMEOUT).unwrap()
    }

    /// Stops it as systemd does, and returns the rest of its log.
    fn stop(self) -> Vec<String> {
        self.stop_by(Signal::TERM)
    }

    fn stop_by(mut self, signal: Signal) -> Vec<String> {
        kill_process(Pid::from_child(&self.process), signal).unwrap();
        assert!(self.process.wait().unwrap().success());
        self.log.iter().collect()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// Replaces a file in one step, so that the dashboard never reads half of it.
fn write(bus: &Bus, name: &str, content: impl AsRef<[u8]>) {
    let path = bus.path(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(bus.path("new"), content).unwrap();
    fs::rename(bus.path("new"), path).unwrap();
}

/// A FIFO named `pipe` beside the config.
fn make_pipe(bus: &Bus) -> PathBuf {
    let path = bus.path("etc/lcdd/pipe");
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    assert!(bus.command("mkfifo").arg(&path).status().unwrap().success());
    path
}

/// What a command such as `cat pipe` prints.
struct Pipe(fs::File);

impl Pipe {
    fn new(bus: &Bus) -> Self {
        // Opened for reading too, so that this does not wait for the command.
        let mut options = fs::File::options();
        Self(options.read(true).write(true).open(make_pipe(bus)).unwrap())
    }

    fn send(&mut self, text: &str) {
        self.0.write_all(text.as_bytes()).unwrap();
    }
}

fn dashboard(bus: &Bus, config: &str) -> Command {
    for (name, content) in MACHINE {
        write(bus, name, content);
    }
    if !config.is_empty() {
        write(bus, "etc/lcdd/dashboard.toml", config);
    }
    let mut command = bus.command(built("lcdctl"));
    command.arg("dashboard").env("LCDD_TEST_ROOT", bus.path(""));
    command.env("STATE_DIRECTORY", bus.path("graphs"));
    command
}

/// Runs it with `--once`, and returns its log.
#[track_caller]
fn once(mut command: Command) -> String {
    let output = command.arg("--once").output().unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{log}");
    log
}

fn only(module: &str) -> (Daemon, Object) {
    let daemon = Daemon::with_config(&display_config(module, ""));
    let display = daemon.display(module);
    (daemon, display)
}

#[track_caller]
fn wait_for_row(display: &Object, row: usize, start: &str, end: &str) {
    display
        .peer
        .wait_until(&format!("{start}…{end} shows"), || {
            let text = &display.rows()[row];
            text.starts_with(start) && text.ends_with(end)
        });
}

/// The names of the dashboard's layers that take turns.
fn visible(daemon: &Daemon) -> Vec<String> {
    let layers: Vec<serde_json::Value> =
        serde_json::from_str(&daemon.lcdctl(&["--json", "layers"])).unwrap();
    let layers = layers.iter().filter(|layer| layer["visible"] == true);
    let mut names = Vec::from_iter(layers.map(|layer| layer["name"].as_str().unwrap().to_owned()));
    names.sort();
    names
}

#[test]
fn with_no_config_the_pages_of_a_small_display_take_turns() {
    let (daemon, display) = only("bo2002b");
    daemon.lcdctl(&["text", "mine"]);
    let running = Running::start(dashboard(&daemon.bus, ""));
    for (first, last) in [
        ("shed", ""),
        ("CPU   0%", "Temp  48°C"),
        ("RAM  25%", "%"),
        ("Up 1d 2h", ""),
        ("shed", ""),
    ] {
        wait_for_row(&display, 0, first, last);
        wait_for_row(&display, 1, "127.0.0.1", "");
        daemon.lcdctl(&["next"]);
    }
    assert_eq!(running.stop(), [""; 0]);
    wait_for_row(&display, 0, "mine", "");
}

#[test]
fn once_fills_each_graphic_module_and_leaves_no_layer() {
    let daemon = Daemon::simulated();
    for module in GRAPHIC_MODULES {
        let mut command = dashboard(&daemon.bus, "");
        write(&daemon.bus, "sys/class/net/lo/statistics/tx_bytes", "5");
        command.args(["-d", module]);
        assert_eq!(once(command), "");
        let display = daemon.display(module);
        let screen = display.screen();
        for quarter in screen.pixels.chunks(screen.pixels.len() / 4) {
            assert!(quarter.contains(&15) && quarter.contains(&0), "{screen:?}");
        }
        assert_eq!(display.get::<Vec<zbus::OwnedObjectPath>>("Layers"), []);
    }
}

#[test]
fn each_built_in_value_is_right() {
    let (daemon, display) = only("bo2002b");
    for (top, rows, expected) in [
        ("", "{hostname} {ip}", "shed 127.0.0.1"),
        ("", "{ip:lo} {ip:gone0}", "127.0.0.1 no address"),
        ("", "{{{load}}} {uptime} {download}", "{0.42} 1d 2h 0B"),
        (
            "",
            "{memory} {memory_used} {memory_free} {memory_total}",
            "25% 1.0G 3.0G 4.0G",
        ),
        (
            "",
            "{temperature} {temperature:battery} {temperature:x}",
            "48°C 20°C --",
        ),
        ("fahrenheit = true", "{temperature}", "118°F"),
        (
            "time_format = '%:z'",
            "{time} {date:%%} {disk:/gone}",
            "+05:30 % --",
        ),
    ] {
        let mut command = dashboard(&daemon.bus, &format!("{top}\n[[page]]\nrows = ['{rows}']"));
        command.env("TZ", "IST-5:30");
        once(command);
        assert_eq!(display.rows(), [expected, ""]);
    }
}

#[test]
fn the_disk_is_as_large_as_df_says() {
    let (daemon, display) = only("bo2002b");
    once(dashboard(
        &daemon.bus,
        "[[page]]\nrows = ['{disk_total:.}']",
    ));
    let df = daemon
        .bus
        .command("df")
        .args(["-B1", "--output=size", "."])
        .output();
    let df = String::from_utf8(df.unwrap().stdout).unwrap();
    let bytes: f64 = df.split_whitespace().last().unwrap().parse().unwrap();
    let mut shown = display.rows().remove(0);
    let unit = 1024_f64.powi("BKMGTPE".find(shown.pop().unwrap()).unwrap() as i32);
    assert!((shown.parse::<f64>().unwrap() * unit / bytes - 1.0).abs() < 0.06);
}

#[test]
fn the_processor_s_load_is_that_between_two_readings() {
    let (daemon, display) = only("bo2002b");
    let config = "every = '100ms'\n[[page]]\nrows = [{ bar = 'cpu', label = 'CPU' }]";
    let _running = Running::start(dashboard(&daemon.bus, config));
    wait_for_row(&display, 0, "CPU", " 0%");
    write(&daemon.bus, "proc/stat", "cpu  70 0 25 100 5 0 0 0 60 0");
    wait_for_row(&display, 0, "CPU ████████", " 75%");
}

#[test]
fn it_follows_the_network_and_does_without_a_sensor() {
    let (daemon, display) = only("bo2002b");
    let command = dashboard(&daemon.bus, "duration = '1h'");
    fs::remove_dir_all(daemon.bus.path("sys/class/thermal")).unwrap();
    write(&daemon.bus, "proc/net/route", "");
    let running = Running::start(command);
    wait_for_row(&display, 1, "no network", "");
    write(&daemon.bus, "proc/net/route", ROUTE);
    wait_for_row(&display, 1, "127.0.0.1", "");
    daemon.lcdctl(&["next"]);
    wait_for_row(&display, 0, "CPU", "Load  0.42");
    assert_eq!(running.stop(), [""; 0]);
}

#[test]
fn what_a_command_prints_stays_text() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        [[page]]
        rows = ["{words}", "Out {outside}°C"]
        [values]
        words = { command = ["printf", '\033[31m%s\nmore', "$HOME; {ip} *"] }
        outside = { file = "outside", scale = 0.001 }"#;
    write(&daemon.bus, "etc/lcdd/outside", "-3460\r\n");
    assert_eq!(once(dashboard(&daemon.bus, config)), "");
    assert_eq!(display.rows(), ["$HOME; {ip} *", "Out -3.5°C"]);
}

#[test]
fn a_value_that_fails_shows_its_fallback_and_stops_nothing_else() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        [[page]]
        rows = ["{a} {b} {c} {d} {e} {f}", "{hostname} {g}"]
        [values]
        a = { command = ["no-such-program"] }
        b = { command = ["sh", "-c", "echo 1; printf 'no \\033[2Jsensor' >&2; exit 3"] }
        c = { command = ["sleep", "600"], timeout = "100ms", fallback = "late" }
        d = { command = ["yes"], timeout = "1min" }
        e = { file = "missing" }
        f = { file = "pipe", timeout = "100ms" }
        g = { command = ["sh", "-c", "sleep 600 & echo fine"], timeout = "1min" }"#;
    let command = dashboard(&daemon.bus, config);
    make_pipe(&daemon.bus);
    let log = once(command);
    assert_eq!(display.rows(), ["-- -- late -- -- --", "shed fine"]);
    for line in [
        "value a: cannot run no-such-program",
        r"value b: sh failed (exit status: 3): no \u{1b}[2Jsensor",
        "value c: no answer within 100ms",
        "value d: yes prints more than the limit",
        "value e: cannot read",
        "value f: no answer within 100ms",
    ] {
        assert_eq!(log.matches(line).count(), 1, "{line}:\n{log}");
    }
}

#[test]
fn a_command_and_its_children_end_with_the_dashboard() {
    let (daemon, _) = only("bo2002b");
    let config = r#"
        [[page]]
        rows = ["{a}"]
        [values]
        a = { command = ["sh", "-c", "(echo started; sleep 600) >pipe & wait"], timeout = "1h" }"#;
    let pipe = make_pipe(&daemon.bus);
    for signal in [Signal::TERM, Signal::INT, Signal::QUIT] {
        let running = Running::start(hearing_signals(&dashboard(&daemon.bus, config)));
        let mut lines = BufReader::new(fs::File::open(&pipe).unwrap()).lines();
        assert_eq!(lines.next().unwrap().unwrap(), "started");
        running.stop_by(signal);
        // The pipe also ends when `sleep` does, long after this.
        let (sender, end) = mpsc::channel();
        thread::spawn(move || sender.send(lines.count()));
        assert_eq!(end.recv_timeout(TIMEOUT), Ok(0), "{signal:?}");
    }
}

#[test]
fn only_a_page_that_shows_reads_its_values() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        duration = "1h"
        page = [{ rows = ["first {first}"] }, { rows = ["second {second}"] }]
        [values]
        first = { command = ["sh", "-c", "echo >>first; wc -l <first"], every = "50ms" }
        second = { command = ["sh", "-c", "echo >>second; wc -l <second"], every = "50ms" }"#;
    let runs = |name: &str| fs::read(daemon.bus.path(name)).map_or(0, |lines| lines.len());
    let _running = Running::start(dashboard(&daemon.bus, config));
    daemon
        .peer
        .wait_until("it has run often", || runs("etc/lcdd/first") > 5);
    assert_eq!(runs("etc/lcdd/second"), 0);
    daemon.lcdctl(&["next"]);
    daemon
        .peer
        .wait_until("the second has run", || runs("etc/lcdd/second") > 2);
    let before = runs("etc/lcdd/first");
    daemon
        .peer
        .wait_until("it has run often", || runs("etc/lcdd/second") > 8);
    assert_eq!(runs("etc/lcdd/first"), before);
    wait_for_row(&display, 0, "second ", "");
}

#[test]
fn it_waits_for_the_daemon_and_outlasts_its_restarts() {
    let bus = Bus::start();
    let mut running = Running::start(dashboard(&bus, "[[page]]\nrows = ['{hostname}']"));
    assert_eq!(running.next_line(), "lcdctl: waiting for lcdd to start");
    let config = |module| format!("[[display]]\nname = 'lcd'\nmodule = '{module}'");
    let launch = Launch {
        config: Some(config("bo2002b")),
        ..Launch::default()
    };
    let mut daemon = Daemon::launch(bus, launch);
    let display = daemon.display("lcd");
    for signal in [Signal::TERM, Signal::KILL] {
        wait_for_row(&display, 0, "shed", "");
        daemon.restart(signal);
    }
    wait_for_row(&display, 0, "shed", "");
    daemon.reload(&config("bl12864d"));
    daemon.peer.wait_until("it shows on the new module", || {
        display.screen().pixels.contains(&15)
    });
    running.stop();
}

#[test]
fn a_mistake_names_its_line_before_any_bus_is_needed() {
    let mut bus = Bus::start();
    bus.kill();
    let mut command = dashboard(&bus, "\u{feff}[[page]]\r\nrows = [\r\n'{outsid}']\r\n");
    let output = command.output().unwrap();
    let error = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(
        error.contains("dashboard.toml:3: page.rows: unknown value \"outsid\""),
        "{error}"
    );
}

#[test]
fn wide_letters_at_the_right_edge_are_whole() {
    let (daemon, display) = only("bg320240f");
    let ink = |row: String| {
        once(dashboard(&daemon.bus, &format!("[[page]]\nrows = [{row}]")));
        let pixels = display.screen().pixels;
        pixels.iter().filter(|&&level| level > 0).count()
    };
    for text in ["ЖДЁМ ШЛЮЗ", "æøæ"] {
        let at_the_right = ink(format!("{{ text = '', right = '{text}' }}"));
        assert_eq!(at_the_right, ink(format!("'{text}'")), "{text}");
    }
}
