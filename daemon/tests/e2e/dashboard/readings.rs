//! A value shows its true reading, or else says that it has none.

use super::*;

#[test]
fn text_gives_a_number_only_if_it_clearly_holds_one() {
    let (daemon, display) = only("bo2002b");
    for (text, keys, expected, cause) in [
        (
            "frequency(48)=1800404352",
            "scale = 1e-6, decimals = 0",
            "1800",
            "",
        ),
        ("EXT5V_V volt(24)=5.08000000V", "decimals = 2", "5.08", ""),
        ("throttled=0x50005", "decimals = 0", "327685", ""),
        ("20000", "scale = 0.0018, offset = 32", "68.0", ""),
        ("9123", "format = 'duration'", "2:32:03", ""),
        ("rainy", "map = { rainy = 'wet' }", "wet", ""),
        ("24,310", "decimals = 0, decimal_mark = '.'", "24310", ""),
        ("24,310", "decimals = 0", "--", "decimal_mark"),
        (
            "404 page not found",
            "unit = '°C'",
            "--",
            "\"404 page not found\"",
        ),
        (
            "No such place, use ~41.25,12.75",
            "decimals = 0",
            "--",
            "`pattern`",
        ),
    ] {
        let config =
            format!("page = [{{ rows = ['{{a}}'] }}]\nvalues.a = {{ file = 'a', {keys} }}");
        write(&daemon.bus, "etc/lcdd/a", text);
        let log = once(dashboard(&daemon.bus, &config));
        assert_eq!(display.rows()[0], expected, "{text}");
        assert!(
            log.contains(cause) && log.is_empty() == cause.is_empty(),
            "{log}"
        );
    }
}

#[test]
fn a_thermometer_that_is_lost_or_has_not_measured_fails() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        page = [{ when = "water == --", rows = ["Sensor lost", "{temperature:28-0123}"] }]
        values.water = { file = "w1_slave", unit = "°C" }"#;
    let (bytes, sensor) = ("50 05 4b 46 7f ff 0c 10 1c", "sys/devices/28-0123");
    let bus = &daemon.bus;
    write(bus, "etc/lcdd/w1_slave", "");
    write(
        bus,
        &format!("{sensor}/w1_slave"),
        format!("{bytes} : crc=1c YES\n{bytes} t=85000\n"),
    );
    write(bus, "sys/class/hwmon/hwmon1/name", "w1_slave_temp");
    write(bus, "sys/class/hwmon/hwmon1/temp1_input", "85000");
    std::os::unix::fs::symlink(bus.path(sensor), bus.path("sys/class/hwmon/hwmon1/device"))
        .unwrap();
    let log = once(dashboard(bus, config));
    assert_eq!(display.rows(), ["Sensor lost", "--"]);
    assert!(
        log.contains("is damaged") && log.contains("without measuring"),
        "{log}"
    );
}

#[test]
fn a_star_must_match_one_file() {
    let (daemon, display) = only("bo2002b");
    let config = "page = [{ rows = ['{fan}'] }]\nvalues.fan.file = 'hwmon*/fan1_input'";
    write(&daemon.bus, "etc/lcdd/hwmon3/fan1_input", "2400\n");
    assert_eq!(once(dashboard(&daemon.bus, config)), "");
    assert_eq!(display.rows()[0], "2400");
    write(&daemon.bus, "etc/lcdd/hwmon4/fan1_input", "1\n");
    assert!(once(dashboard(&daemon.bus, config)).contains("must match one file"));
    assert_eq!(display.rows()[0], "--");
}

#[test]
fn an_alarm_outlasts_two_failed_readings_and_ends_at_the_third() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        page = [{ rows = ["{room} {line}"] }, { when = "room > 30", urgent = true, rows = ["Hot {room} {line}"] }]
        [values]
        room = { command = ["cat", "pipe"], follow = true, json = "/room" }
        line = { from = "room", pattern = '#(\d)' }"#;
    let mut pipe = Pipe::new(&daemon.bus);
    let running = Running::start(dashboard(&daemon.bus, config));
    let broken = r#"{"other": NaN, "room": 20}"#;
    for (number, (line, expected)) in (1..).zip([
        (r#"{"room": 35}"#, "Hot 35"),
        (broken, "Hot 35"),
        (broken, "Hot 35"),
        (broken, "--"),
        (r#"{"room": 21}"#, "21"),
    ]) {
        // A lone carriage return ends a line too.
        pipe.send(&format!("{line} #{number}\r"));
        wait_for_row(&display, 0, &format!("{expected} {number}"), "");
    }
    let log = running.stop();
    assert!(
        matches!(&log[..], [line] if line.contains("value room: this JSON is broken")),
        "{log:?}"
    );
}

#[test]
fn a_text_with_no_number_is_a_failed_reading_of_a_value_that_has_a_limit() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        page = [{ rows = ["{room} {line}"] }, { when = "room > 30", urgent = true, rows = ["Hot {room} {line}"] }]
        [values]
        room = { command = ["cat", "pipe"], follow = true, pattern = '^(.*)#' }
        line = { from = "room", pattern = '#(.)' }"#;
    let mut pipe = Pipe::new(&daemon.bus);
    let mut running = Running::start(dashboard(&daemon.bus, config));
    for (line, expected) in [
        ("40#a", "Hot 40 a"),
        ("ERR#b", "Hot 40 b"),
        ("#c", "Hot 40 c"),
        ("ERR#d", "-- d"),
    ] {
        pipe.send(&format!("{line}\n"));
        wait_for_row(&display, 0, expected, "");
    }
    assert!(
        running
            .next_line()
            .contains("\"ERR\" is not one clear number")
    );
}

#[test]
fn a_followed_line_that_is_not_json_is_logged() {
    let (daemon, display) = only("bo2002b");
    let config = "page = [{ rows = ['{a}'] }]\nvalues.a = { command = ['cat', 'pipe'], follow = true, json = '/t' }";
    let mut pipe = Pipe::new(&daemon.bus);
    let mut running = Running::start(dashboard(&daemon.bus, config));
    pipe.send("{\"t\": 1}\n");
    wait_for_row(&display, 0, "1", "");
    pipe.send("sensor error\n");
    assert!(running.next_line().contains("\"sensor error\" is not JSON"));
    pipe.send(&"\"t\": 2}\n".repeat(3));
    wait_for_row(&display, 0, "--", "");
}

#[test]
fn the_values_of_a_followed_command_fail_when_it_ends() {
    let (daemon, display) = only("bo2002b");
    let config = "page = [{ rows = ['{a}'] }]\nvalues.a = { command = ['sed', '-u', '/end/Q', 'pipe'], follow = true }";
    let mut pipe = Pipe::new(&daemon.bus);
    let mut running = Running::start(dashboard(&daemon.bus, config));
    pipe.send("21\n");
    wait_for_row(&display, 0, "21", "");
    pipe.send("end\n");
    wait_for_row(&display, 0, "--", "");
    assert_eq!(running.next_line(), "lcdctl: value a: sed has ended");
}

#[test]
fn a_value_of_the_wrong_kind_for_its_condition_is_logged() {
    let (daemon, display) = only("bo2002b");
    let config = "page = [{ when = 'a > 2G', rows = ['much'] }]\nvalues.a.file = 'a'";
    for (text, expected, is_logged) in [
        ("3.1Gi", "much", false),
        ("900M", "", false),
        ("3:45", "", true),
    ] {
        write(&daemon.bus, "etc/lcdd/a", text);
        let log = once(dashboard(&daemon.bus, config));
        assert_eq!(display.rows()[0], expected);
        assert_eq!(log.contains("cannot be compared"), is_logged, "{log}");
    }
}

#[test]
fn days_and_months_have_their_names_in_the_machine_s_language() {
    let (daemon, display) = only("bo2002b");
    let mut command = dashboard(&daemon.bus, "page = [{ rows = ['{date:%u %A}'] }]");
    command
        .env_remove("LC_ALL")
        .env("LANG", "en_GB.UTF-8")
        .env("LC_TIME", "de_DE.UTF-8");
    once(command);
    let days = "1 Montag,2 Dienstag,3 Mittwoch,4 Donnerstag,5 Freitag,6 Samstag,7 Sonntag";
    let shown = display.rows().remove(0);
    assert!(days.split(',').any(|day| day == shown), "{shown}");
}

#[test]
fn one_bad_text_or_missing_picture_spoils_only_its_row() {
    let (daemon, display) = only("ssd1306");
    let draw = |rows: &str| {
        let config = format!("page = [{{ rows = ['Fine', {rows}] }}]\nvalues.a.file = 'a'");
        once(dashboard(&daemon.bus, &config));
        display.screen().pixels[..10 * 128].to_vec()
    };
    write(
        &daemon.bus,
        "etc/lcdd/a",
        format!("a{}", "\u{301}".repeat(31)),
    );
    let expected = draw("{ big = 'plain' }");
    assert!(expected.contains(&15));
    assert_eq!(draw("{ big = '{a}' }"), expected);
    assert_eq!(draw("{ picture = 'gone.png' }"), expected);
}

#[test]
fn many_pages_with_conditions_start_and_follow_their_value() {
    let (daemon, display) = only("bo2002b");
    let pages =
        (0..120).map(|page| format!("{{ when = 'a == {page}', rows = ['page {page}.'] }},"));
    let config = format!("page = [{}]\nvalues.a.file = 'a'", String::from_iter(pages));
    for page in [119, 0, 60] {
        write(&daemon.bus, "etc/lcdd/a", page.to_string());
        let running = Running::start(dashboard(&daemon.bus, &config));
        wait_for_row(&display, 0, &format!("page {page}."), "");
        assert_eq!(running.stop(), [""; 0]);
    }
}
