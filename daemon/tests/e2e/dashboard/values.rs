//! Values from sensors, disks, files and commands.

use std::os::unix::fs::symlink;

use super::*;

const W1_SLAVE: &str =
    "72 01 4b 46 7f ff 0e 10 57 : crc=57 YES\n72 01 4b 46 7f ff 0e 10 57 t=23125\n";

#[test]
fn thermometers_large_numbers_and_labels_are_read_as_they_are_meant() {
    let (daemon, display) = only("dogm163");
    let config = r#"
        [[page]]
        rows = ["{water} {broken}", "{count} {meter}", { bar = "load", label = "{hostname}", max = "{top}" }]
        [values]
        water = { file = "good", scale = 0.001, unit = "°C" }
        broken = { file = "bad", scale = 0.001, fallback = "?" }
        count = { command = ["echo", "12,345,678"], decimals = 0 }
        meter = { command = ["echo", "1.234,5 kWh"], decimals = 1 }
        top = { command = ["echo", "0.7"] }"#;
    write(&daemon.bus, "etc/lcdd/good", W1_SLAVE);
    write(&daemon.bus, "etc/lcdd/bad", W1_SLAVE.replace("YES", "NO"));
    let log = once(dashboard(&daemon.bus, config));
    assert_eq!(
        display.rows(),
        ["23.1°C ?", "12345678 1234.5", "shed ███▌·· 0.42"]
    );
    assert!(
        log.contains("broken: the sensor's answer is damaged"),
        "{log}"
    );
}

#[test]
fn a_label_with_plain_braces_stays_as_it_is() {
    let (daemon, display) = only("bo2002b");
    let log = once(dashboard(
        &daemon.bus,
        "[[page]]\nrows = [{ bar = 'memory', label = '{a}' }]",
    ));
    assert_eq!(display.rows()[0], "{a} ██▊········  25%");
    assert!(log.contains("unknown value \"a\""), "{log}");
}

#[test]
fn a_disk_that_is_not_mounted_has_no_figures() {
    let (daemon, display) = only("bo2002b");
    let config =
        "[[page]]\nrows = ['{disk:raid} {disk:raid/films} {disk:/dev/null}', '{disk:etc}']";
    write(&daemon.bus, "raid/films/none", "");
    let raid = daemon.bus.path("raid").canonicalize().unwrap();
    write(
        &daemon.bus,
        "etc/fstab",
        format!("/dev/md0 {} ext4 nofail", raid.display()),
    );
    let log = once(dashboard(&daemon.bus, config));
    assert_eq!(display.rows()[0], "-- -- --");
    assert!(display.rows()[1].ends_with('%'));
    assert!(log.contains("nothing is mounted on"), "{log}");
}

#[test]
fn each_disk_s_temperature_has_a_name() {
    let (daemon, display) = only("bo2002b");
    for (number, kind, device, inside) in [
        (1, "drivetemp", "0:0:0:0", "block/sda"),
        (2, "drivetemp", "1:0:0:0", "block/sdb"),
        (3, "nvme", "nvme0", "nvme0n1"),
        (4, "nvme", "nvme1", "nvme1n1"),
    ] {
        let (bus, chip) = (&daemon.bus, format!("sys/class/hwmon/hwmon{number}"));
        write(bus, &format!("{chip}/name"), kind);
        write(bus, &format!("{chip}/temp1_input"), format!("3{number}000"));
        write(bus, &format!("sys/devices/{device}/{inside}/size"), "1");
        symlink(
            format!("../../../devices/{device}"),
            bus.path(&chip).join("device"),
        )
        .unwrap();
    }
    let config = "[[page]]\nrows = ['{temperature:drivetemp} {temperature:sdb} {temperature:/dev/sda}', \
        '{temperature:nvme} {temperature:nvme1} {temperature:nvme1n1}']";
    once(dashboard(&daemon.bus, config));
    assert_eq!(display.rows(), ["31°C 32°C 31°C", "33°C 34°C 34°C"]);
}

#[test]
fn without_a_route_only_an_interface_with_a_live_link_gives_the_address() {
    let (daemon, display) = only("bo2002b");
    // The loopback interface plays a bridge.
    for (port, state, expected) in [
        ("veth1", "up", "no network"),
        ("lan1", "down", "no network"),
        ("lan1", "up", "127.0.0.1"),
    ] {
        let (bus, net) = (&daemon.bus, "sys/class/net");
        let command = dashboard(bus, "[[page]]\nrows = ['{ip}']");
        write(bus, "proc/net/route", "");
        write(bus, &format!("{net}/lan1/device"), "");
        write(bus, &format!("{net}/lo/lower_{port}"), "");
        write(bus, &format!("{net}/{port}/operstate"), state);
        once(command);
        assert_eq!(display.rows()[0], expected, "{port} {state}");
    }
}

#[test]
fn several_values_are_picked_from_one_run() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        [[page]]
        rows = ["{wind} {sky} {gust} {snow}", "{damp}"]
        [values]
        gust = { from = "wind", json = "/note", pattern = 'to (\d+)' }
        wind = { command = ["sh", "-c", "echo >>runs; cat weather"], json = "/wind/0", scale = 3.6 }
        sky = { command = ["sh", "-c", "echo >>runs; cat weather"], json = "/sky" }
        snow = { from = "wind", json = "/snow" }
        damp = { file = "sensor", pattern = '^Humidity: *(\d+)%$', unit = "%" }"#;
    write(
        &daemon.bus,
        "etc/lcdd/weather",
        "{\"wind\": [5],\n\"sky\": \"gr\\u00fcn\", \"note\": \"5 to 9\"}",
    );
    write(
        &daemon.bus,
        "etc/lcdd/sensor",
        "Heat: 21\r\nHumidity:  64%\r\n",
    );
    let log = once(dashboard(&daemon.bus, config));
    assert_eq!(display.rows(), ["18.0 grün 9 --", "64%"]);
    assert_eq!(fs::read(daemon.bus.path("etc/lcdd/runs")).unwrap(), b"\n");
    assert_eq!(log, "lcdctl: value snow: the JSON has nothing at /snow\n");
}

#[test]
fn each_line_of_a_followed_command_goes_to_the_values_that_it_is_about() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        [[page]]
        rows = ["{heat} {damp}."]
        [values]
        heat = { command = ["cat", "pipe"], follow = true, pattern = 'T=(\d+)', fallback = "?" }
        damp = { from = "heat", pattern = 'H=(\d+)' }"#;
    let mut pipe = Pipe::new(&daemon.bus);
    let running = Running::start(dashboard(&daemon.bus, config));
    wait_for_row(&display, 0, "? --.", "");
    for (lines, expected) in [
        ("T=21\n", "21 --."),
        ("H=60\n\nT=2", "21 60."),
        ("2\r\n", "22 60."),
    ] {
        pipe.send(lines);
        wait_for_row(&display, 0, expected, "");
    }
    assert_eq!(running.stop(), [""; 0]);
}

#[test]
fn a_followed_command_starts_again_and_waits_longer_each_time() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        [[page]]
        rows = ["run {run}"]
        [values]
        run = { command = ["sh", "-c", "date +%s.%N >>runs; wc -l <runs; [ $(wc -l <runs) -lt 3 ] || sleep 600"], follow = true }"#;
    let _running = Running::start(dashboard(&daemon.bus, config));
    let runs = || fs::read_to_string(daemon.bus.path("etc/lcdd/runs")).unwrap_or_default();
    daemon.peer.wait_until("it has run three times", || {
        display.rows()[0]
            .trim_start_matches("run ")
            .parse()
            .is_ok_and(|count: u8| count >= 3)
    });
    let times = Vec::from_iter(runs().lines().map(|time| time.parse::<f64>().unwrap()));
    assert!(
        times[1] - times[0] >= 0.5 && times[2] - times[1] >= 1.0,
        "{times:?}"
    );
}

#[test]
fn a_followed_command_that_floods_fails_or_falls_silent_harms_no_other() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        [[page]]
        rows = ["{flood} {endless} {failed} {silent}."]
        [values]
        flood = { command = ["yes", "many lines"], follow = true, pattern = "many" }
        endless = { command = ["cat", "/dev/zero"], follow = true, fallback = "long" }
        failed = { command = ["sh", "-c", "echo 1; exit 1"], follow = true }
        silent = { command = ["sh", "-c", "echo 1; sleep 600"], follow = true, timeout = "100ms" }"#;
    let mut running = Running::start(dashboard(&daemon.bus, config));
    let mut log = [(); 2].map(|()| running.next_line());
    log.sort();
    let expected = [
        "lcdctl: value endless: cat prints more than the limit of 1024 KiB",
        "lcdctl: value failed: sh failed (exit status: 1)",
    ];
    assert_eq!(log, expected);
    wait_for_row(&display, 0, "many long -- --.", "");
    assert_eq!(running.stop(), [""; 0]);
}

#[test]
fn a_value_that_fails_on_and_off_is_logged_once_and_a_stuck_file_holds_nothing_up() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        [[page]]
        rows = ["{flaky} {stuck}"]
        [values]
        flaky = { command = ["sh", "-c", "echo >>runs; n=$(wc -l <runs); echo $n; exit $((n % 2))"], every = "50ms" }
        stuck = { file = "pipe", timeout = "1h" }"#;
    make_pipe(&daemon.bus);
    let running = Running::start(dashboard(&daemon.bus, config));
    daemon.peer.wait_until("it has failed often", || {
        display.rows()[0]
            .trim_end_matches(" --")
            .parse()
            .is_ok_and(|runs: u32| runs > 6)
    });
    assert_eq!(
        running.stop(),
        ["lcdctl: value flaky: sh failed (exit status: 1)"]
    );
}
