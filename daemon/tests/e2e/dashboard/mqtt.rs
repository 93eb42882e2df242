//! Values from Debian's mosquitto, and the connection to it.

use std::os::unix::fs::PermissionsExt;

use super::*;

const ROOM: &str = "[[page]]\nrows = ['Room {room}']\n[values]\nroom = { mqtt = 'home/room' }\n";

fn start(bus: &Bus, config: &str, broker: &Broker) -> Running {
    Running::start(dashboard(bus, &format!("{config}\n{}", broker.table())))
}

/// A broker that has a room's temperature, and a display for it.
fn with_room(config: &str) -> (Broker, Daemon, Object) {
    let (broker, (daemon, display)) = (Broker::with_config(config), only("bo2002b"));
    broker.retain("home/room", "21");
    (broker, daemon, display)
}

#[test]
fn values_share_a_connection_and_each_takes_what_is_about_it() {
    let (broker, daemon, display) = with_room("");
    let config = r#"
        [[page]]
        rows = ["{room} {air} {wet}", "{sky}"]
        [values]
        room = { mqtt = "home/room" }
        air = { mqtt = "küche/a b", json = "/air", decimals = 1 }
        wet = { from = "air", json = "/wet", unit = "%" }
        sky = { mqtt = "sky", map = { rainy = "wet" } }"#;
    broker.retain("küche/a b", r#"{"air": 19.26, "wet": 60}"#);
    broker.retain("sky", "\u{feff}rainy\r\n");
    let running = start(&daemon.bus, config, &broker);
    wait_for_row(&display, 0, "21 19.3 60%", "");
    wait_for_row(&display, 1, "wet", "");
    broker.publish("küche/a b", r#"{"wet": 61}"#);
    wait_for_row(&display, 0, "21 19.3 61%", "");
    broker.publish("sky", b"\x1b[2J{room}\xff\0");
    wait_for_row(&display, 1, "{room}", "");
    broker.publish("küche/a b", "unavailable");
    wait_for_row(&display, 0, "21 -- --", "");
    assert_eq!(broker.new_connections(), 1);
    let log = running.stop();
    assert!(
        log.len() == 2 && log.concat().contains("value air: "),
        "{log:?}"
    );
}

#[test]
fn a_silent_sensor_expires_and_an_edit_does_not_bring_it_back() {
    let (broker, daemon, display) = with_room("");
    let config = ROOM.replace("' }", "', timeout = '2s' }");
    let _running = start(&daemon.bus, &config, &broker);
    wait_for_row(&display, 0, "Room 21", "");
    wait_for_row(&display, 0, "Room --", "");
    let edited = config
        .replace("{room}", "{room} {sign}")
        .replace(" }", ", unit = 'C' }");
    let sign = "sign = { mqtt = 'home/room' }\n";
    write(
        &daemon.bus,
        "etc/lcdd/dashboard.toml",
        edited + sign + &broker.table(),
    );
    wait_for_row(&display, 0, "Room -- 21", "");
    broker.publish("home/room", "22");
    wait_for_row(&display, 0, "Room 22C 22", "");
}

#[test]
fn an_edit_keeps_the_connection_and_the_last_message() {
    let (broker, daemon, display) = with_room("");
    let running = start(&daemon.bus, ROOM, &broker);
    wait_for_row(&display, 0, "Room 21", "");
    broker.publish("home/room", "22");
    wait_for_row(&display, 0, "Room 22", "");
    broker.retain("door", "shut");
    let save = |config: String| write(&daemon.bus, "etc/lcdd/dashboard.toml", config);
    let edited = ROOM
        .replace("{room}", "{room} {door}")
        .replace(" }", ", unit = 'C' }");
    save(edited + "door = { mqtt = 'door' }\n" + &broker.table());
    wait_for_row(&display, 0, "Room 22C shut", "");
    save(ROOM.to_owned() + &broker.table());
    wait_for_row(&display, 0, "Room 22", "22");
    assert_eq!(broker.new_connections(), 1);

    let other = Broker::start();
    save(ROOM.to_owned() + &other.table());
    wait_for_row(&display, 0, "Room --", "");
    assert_eq!(running.stop(), [""; 0]);
}

#[test]
fn a_link_that_dies_without_a_word_fails_its_values() {
    let (broker, daemon, display) = with_room("");
    let mut running = start(&daemon.bus, ROOM, &broker);
    wait_for_row(&display, 0, "Room 21", "");
    broker.signal(Signal::STOP);
    assert!(running.next_line().contains("it does not answer"));
    wait_for_row(&display, 0, "Room --", "");
    broker.signal(Signal::CONT);
    wait_for_row(&display, 0, "Room 21", "");
    assert_eq!(running.stop(), [""; 0]);
}

#[test]
fn a_refused_login_says_so_until_the_password_is_mended() {
    let (broker, daemon, display) = with_room("");
    fs::write(broker.path("password"), "hunter2").unwrap();
    let mut running = start(&daemon.bus, ROOM, &broker);
    let line = running.next_line();
    assert!(
        line.contains("refuses the login") && !line.contains("hunter2"),
        "{line}"
    );
    let saved = format!("\u{feff}{}\r\n \r\n", Broker::PASSWORD);
    fs::write(broker.path("password"), saved).unwrap();
    wait_for_row(&display, 0, "Room 21", "");
}

#[test]
fn a_password_file_that_all_can_read_or_that_is_missing_fails_the_check() {
    let (broker, bus) = (Broker::start(), Bus::start());
    let check = || {
        let mut command = dashboard(&bus, &(ROOM.to_owned() + &broker.table()));
        let output = command.arg("--check").output().unwrap();
        (
            output.status.success(),
            String::from_utf8(output.stderr).unwrap(),
        )
    };
    assert_eq!(check(), (true, String::new()));
    fs::set_permissions(broker.path("password"), PermissionsExt::from_mode(0o644)).unwrap();
    let (is_sound, error) = check();
    assert!(
        !is_sound && error.contains("mqtt.password_file: every user can read"),
        "{error}"
    );
    fs::remove_file(broker.path("password")).unwrap();
    let (is_sound, error) = check();
    assert!(
        !is_sound && error.contains("mqtt.password_file: cannot read"),
        "{error}"
    );
    assert_eq!(broker.new_connections(), 0);
}

#[test]
fn only_the_running_dashboard_announces_and_set_needs_no_broker() {
    let (broker, daemon, display) = with_room("");
    let config = format!("{ROOM}{}control = true", broker.table());
    let preview = |more: &[&str]| {
        let mut command = dashboard(&daemon.bus, &config);
        command
            .args(["--preview", "a.png", "--module", "bo2002b"])
            .args(more);
        assert!(command.status().unwrap().success());
        fs::read(daemon.bus.path("a.png")).unwrap()
    };
    let given = preview(&["--set", "room=21"]);
    assert_eq!(broker.new_connections(), 0);
    let all = broker.listen("#");
    assert!(preview(&[]) == given);
    assert_eq!(once(dashboard(&daemon.bus, &config)), "");
    assert_eq!(display.rows()[0], "Room 21");
    broker.publish("end", "now");
    let mut heard = all.skip_to("end now");
    heard.retain(|line| line != "listening now");
    assert_eq!(heard, ["home/room 21", "end now"]);
}

#[test]
fn a_flood_or_a_message_past_the_limit_does_not_break_the_connection() {
    let (broker, daemon, display) = with_room("max_queued_messages 0");
    let running = start(&daemon.bus, ROOM, &broker);
    wait_for_row(&display, 0, "Room 21", "");
    broker.publish("home/room", format!("large\n{}", "x".repeat(127 << 10)));
    wait_for_row(&display, 0, "Room large", "");
    broker.publish("home/room", "x".repeat(129 << 10));
    let flood = String::from_iter((1..=5000).map(|number| format!("{number}\n")));
    broker.send(&["-t", "home/room", "-l"], flood.as_bytes());
    wait_for_row(&display, 0, "Room 5000", "");
    let own_memory = kilobytes(running.process.id(), "RssAnon");
    assert!(own_memory < 8000, "{own_memory} kB");
    assert_eq!(running.stop(), [""; 0]);
}

/// The machine's `getent` would ask the network, so this one answers in its place.
#[test]
fn a_local_name_is_resolved_by_the_system() {
    let (broker, daemon, display) = with_room("");
    let getent = "#!/bin/sh\n[ \"$*\" = 'ahosts broker.local' ] || exit 2\n\
                  echo '127.0.0.1       STREAM broker.local'\necho '127.0.0.1       DGRAM'\n";
    write(&daemon.bus, "getent.txt", getent);
    // No program can be run while another test's child has it open for writing.
    let mut install = daemon.bus.command("install");
    assert!(
        install
            .args(["-D", "getent.txt", "bin/getent"])
            .status()
            .unwrap()
            .success()
    );
    for (host, row, log) in [
        ("broker.local", "Room 21", ""),
        ("other.local", "Room --", "its name is not found"),
    ] {
        let config = ROOM.to_owned() + &broker.table().replace("127.0.0.1", host);
        let mut command = dashboard(&daemon.bus, &config);
        command.env("PATH", daemon.bus.path("bin"));
        assert!(once(command).contains(log));
        assert_eq!(display.rows()[0], row);
    }
}

#[test]
fn tls_checks_the_certificate_s_issuer_and_name() {
    let (daemon, display) = only("bo2002b");
    let path = |name: &str| daemon.bus.path(name).display().to_string();
    let certify = |name: &str, more: &str| {
        let words = format!(
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} \
             -keyout {name}.key -out {name}.pem {more}"
        );
        let mut openssl = daemon.bus.command("openssl");
        let output = openssl.args(words.split_whitespace()).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    };
    certify("ours", "");
    certify("theirs", "");
    certify(
        "broker",
        "-CA ours.pem -CAkey ours.key -addext subjectAltName=DNS:localhost \
         -addext basicConstraints=CA:FALSE",
    );
    let (certificate, key) = (path("broker.pem"), path("broker.key"));
    let broker = Broker::with_config(&format!("certfile {certificate}\nkeyfile {key}"));
    broker.retain("home/room", "21");
    let ca_file = |name| format!("ca_file = '{}'", path(name));
    for (host, keys, system, problem) in [
        ("localhost", ca_file("ours.pem"), "theirs.pem", ""),
        (
            "localhost",
            ca_file("theirs.pem"),
            "ours.pem",
            "UnknownIssuer",
        ),
        (
            "127.0.0.1",
            ca_file("ours.pem"),
            "ours.pem",
            "not valid for name",
        ),
        ("localhost", "tls = true".into(), "ours.pem", ""),
        (
            "localhost",
            "tls = true".into(),
            "theirs.pem",
            "UnknownIssuer",
        ),
    ] {
        let table = broker.table().replace("127.0.0.1", host);
        let mut command = dashboard(&daemon.bus, &format!("{ROOM}{table}{keys}"));
        command.env("SSL_CERT_FILE", path(system));
        let log = once(command);
        assert!(log.contains(problem), "{keys}: {log}");
        assert_eq!(
            display.rows()[0] == "Room 21",
            problem.is_empty(),
            "{keys}: {log}"
        );
    }
}
