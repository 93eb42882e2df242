//! The shipped examples, against Debian's mosquitto and mpd.

use super::*;

/// An example with one text replaced, as its user would do.
fn example(name: &str, from: &str, to: &str) -> String {
    let text = fs::read_to_string(project(&format!("config/examples/{name}.toml"))).unwrap();
    assert!(text.contains(from));
    format!("duration = '1h'\n{}", text.replace(from, to))
}

fn lcd() -> (Daemon, Object) {
    let daemon = Daemon::with_config("[[display]]\nname = 'lcd'\nmodule = 'hd44780-20x4'");
    let display = daemon.display("lcd");
    (daemon, display)
}

#[test]
fn the_recipes_show_these_files() {
    let page = fs::read_to_string(project("docs/recipes/screens.md")).unwrap();
    for name in [
        "greenhouse",
        "home",
        "now-playing",
        "temperature-graph",
        "warning",
    ] {
        let file = fs::read_to_string(project(&format!("config/examples/{name}.toml"))).unwrap();
        let lines = file.lines().skip_while(|line| line.starts_with('#'));
        let block = format!("```toml\n{}\n```", Vec::from_iter(lines).join("\n").trim());
        assert!(page.contains(&block), "{block}");
    }
}

#[test]
fn the_temperature_graph_reads_a_ds18b20() {
    let (daemon, display) = lcd();
    let bytes = "5e ff 4b 46 7f ff 02 10 b6";
    write(
        &daemon.bus,
        "etc/lcdd/w1_slave",
        format!("{bytes} : crc=b6 YES\n{bytes} t=-10125\n"),
    );
    let config = example("temperature-graph", "/sys/bus/w1/devices/28-*/", "");
    assert_eq!(once(dashboard(&daemon.bus, &config)), "");
    let rows = display.rows();
    assert_eq!(
        [&rows[0], &rows[3]],
        ["Outside      -10.1°C", "24h -10.1 to -10.1°C"]
    );
}

/// An example with `broker` in place of the one that it names.
fn mqtt_example(name: &str, broker: &Broker) -> String {
    let login = "user = \"pi\"\npassword_file = \"mqtt-password\"\n";
    let table = format!("[mqtt]\nhost = \"homeassistant.local\"\n{login}");
    example(name, &table, &broker.table())
}

#[test]
fn the_warning_goes_with_the_broker_and_comes_back_with_it() {
    let (mut broker, (daemon, display)) = (Broker::start(), lcd());
    broker.kill();
    let mut running = Running::start(dashboard(&daemon.bus, &mqtt_example("warning", &broker)));
    assert!(running.next_line().contains("Connection refused"));
    let is_warning = |degrees: &str| {
        let rows = display.rows().concat();
        rows.contains("Too hot") && rows.contains(degrees)
    };
    for degrees in [30.5, 41.5] {
        broker.restart();
        for (degrees, is_hot) in [(degrees, true), (30.0, false), (degrees, true)] {
            broker.retain(
                "home/room",
                format!(r#"{{"battery": 90, "temperature": {degrees}}}"#),
            );
            match is_hot {
                true => daemon
                    .peer
                    .wait_until("it warns", || is_warning(&format!("{degrees}°C"))),
                false => wait_for_row(&display, 0, "shed", ""),
            }
        }
        broker.kill();
        assert!(running.next_line().contains("the MQTT broker 127.0.0.1:"));
        wait_for_row(&display, 0, "shed", "");
    }
    assert_eq!(running.stop(), [""; 0]);
}

#[test]
fn at_home_the_room_shows_by_day_and_the_doorbell_lights_the_night() {
    let (broker, (daemon, display)) = (Broker::start(), lcd());
    let start = |time: &str| {
        let mut command = dashboard(&daemon.bus, &mqtt_example("home", &broker));
        command.args(["--set", time]);
        Running::start(command)
    };
    let wait_for = |text| {
        daemon
            .peer
            .wait_until(text, || display.rows().concat().contains(text))
    };
    broker.retain("home/hall", r#"{"temperature": 21.46}"#);
    let status = broker.listen("lcdd/hall/status");
    let day = start("time=12:00");
    wait_for("21.5°C");
    status.skip_to("online");
    assert_eq!(day.stop(), [""; 0]);
    status.skip_to("offline");

    let displays = broker.listen("lcdd/hall/displays");
    displays.next();
    let _night = start("time=23:30");
    displays.next();
    let is_dark = || display.screen().pixels.iter().all(|&level| level == 0);
    daemon.peer.wait_until("the panel is dark", is_dark);
    broker.publish("lcdd/hall/lcd/notify", "Ding");
    wait_for("Ding");
    daemon.peer.wait_until("the panel is lit", || !is_dark());
}

/// Silence, with a title and an artist.
fn song(title: &str, artist: &str, seconds: usize) -> Vec<u8> {
    let chunk = |name: &str, body: &[u8]| {
        let length = (body.len() as u32).to_le_bytes();
        [name.as_bytes(), &length, body, &[0][..body.len() % 2]].concat()
    };
    let tag = |name, text| chunk(name, format!("{text}\0").as_bytes());
    // PCM, one channel, 8,000 samples and bytes a second, one byte and 8 bits a sample.
    let format = [1_u16, 1, 8000, 0, 8000, 0, 1, 8]
        .map(u16::to_le_bytes)
        .concat();
    let body = [
        b"WAVE".to_vec(),
        chunk("fmt ", &format),
        chunk(
            "LIST",
            &[b"INFO".to_vec(), tag("INAM", title), tag("IART", artist)].concat(),
        ),
        chunk("data", &vec![128; 8000 * seconds]),
    ];
    chunk("RIFF", &body.concat())
}

#[test]
#[ignore = "mpd is a large download; `make mpd-test` runs this"]
fn now_playing_follows_mpd() {
    let packages = Packages::fetch(&["mpd", "mpc"]);
    let (daemon, display) = lcd();
    let (bus, folder) = (&daemon.bus, daemon.bus.path(""));
    let (folder, socket) = (folder.display(), bus.path("mpd"));
    write(bus, "music/1.wav", song("Träumerei", "Schumann", 200));
    write(bus, "music/2.wav", song("Air", "Bach", 300));
    let config = format!(
        "music_directory \"{folder}music\"\ndb_file \"{folder}songs\"\nbind_to_address \"{folder}mpd\"\n\
         zeroconf_enabled \"no\"\nlog_level \"info\"\naudio_output {{\ntype \"null\"\nname \"none\"\n}}\n"
    );
    write(bus, "mpd.conf", config);
    let mut mpd = packages.reach(bus.command("mpd"));
    let server = Listener::start(mpd.args(["--no-daemon", "--stderr", "mpd.conf"]));
    server.skip_to("2.wav");
    let mpc = |words: &[&str]| {
        let mut mpc = packages.reach(bus.command("mpc"));
        let output = mpc.arg("--host").arg(&socket).args(words).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    };
    let mut command = packages.reach(dashboard(bus, &example("now-playing", "mpc", "mpc")));
    command.env("MPD_HOST", &socket);
    let running = Running::start(command);
    wait_for_row(&display, 0, "shed", "");

    for words in [
        &["update", "--wait"][..],
        &["add", "/"],
        &["play"],
        &["pause"],
        &["seek", "1:40"],
    ] {
        mpc(words);
    }
    let expected = [
        "♪ Schumann",
        "Träumerei",
        "██████████··········",
        "1:40            3:20",
    ];
    daemon.peer.wait_until("the song shows", || {
        display.rows().iter().map(|row| row.trim()).eq(expected)
    });
    mpc(&["next"]);
    wait_for_row(&display, 1, "", "Air");
    wait_for_row(&display, 3, "0:", "5:00");
    mpc(&["stop"]);
    wait_for_row(&display, 0, "shed", "");
    assert_eq!(running.stop(), [""; 0]);
}
