//! The shipped examples, against Debian's mosquitto and mpd on sockets in the test's folder.

use std::env::join_paths;
use std::path::Path;

use super::*;

/// Debian packages that are unpacked, and not installed.
struct Packages(PathBuf);

impl Packages {
    fn fetch(names: &[&str]) -> Self {
        let mut script = Command::new(project("scripts/unpack-packages.sh"));
        let output = script
            .args(names)
            .stderr(Stdio::inherit())
            .output()
            .unwrap();
        assert!(output.status.success());
        Self(String::from_utf8(output.stdout).unwrap().trim().into())
    }

    /// Lets `command` find their programs and libraries.
    fn reach(&self, mut command: Command) -> Command {
        let folders = |folder: &Path| {
            let entries = fs::read_dir(folder).into_iter().flatten();
            Vec::from_iter(
                entries
                    .map(|entry| entry.unwrap().path())
                    .filter(|path| path.is_dir()),
            )
        };
        let mut libraries = ["lib", "usr/lib"]
            .map(|top| folders(&self.0.join(top)))
            .concat();
        libraries.extend(libraries.clone().iter().flat_map(|folder| folders(folder)));
        libraries.push(self.0.join("usr/lib"));
        let programs = ["usr/bin", "usr/sbin"].map(|folder| self.0.join(folder));
        command.env("PATH", join_paths(programs).unwrap());
        command.env("LD_LIBRARY_PATH", join_paths(libraries).unwrap());
        command
    }

    /// Starts a server, and waits for the line of its log that has `ready` in it.
    fn serve(&self, bus: &Bus, words: &[&str], ready: &str) -> Running {
        let mut command = self.reach(bus.command(words[0]));
        command.args(&words[1..]);
        let mut server = Running::start(command);
        while !server.next_line().contains(ready) {}
        server
    }

    #[track_caller]
    fn run(&self, bus: &Bus, words: &[&str]) {
        let mut command = self.reach(bus.command(words[0]));
        let output = command.args(&words[1..]).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    }
}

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
    for name in ["greenhouse", "now-playing", "temperature-graph", "warning"] {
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

#[test]
fn the_warning_follows_mosquitto_through_its_restart() {
    let packages = Packages::fetch(&["mosquitto", "mosquitto-clients"]);
    let (daemon, display) = lcd();
    let (bus, socket) = (&daemon.bus, daemon.bus.path("mqtt"));
    let socket = socket.to_str().unwrap();
    // Started by root, it would change to a user that only its installation makes.
    write(
        bus,
        "mqtt.conf",
        format!("listener 0 {socket}\nallow_anonymous true\nuser root\n"),
    );
    let serve = || packages.serve(bus, &["mosquitto", "-c", "mqtt.conf"], "running");
    let publish = |degrees: f64| {
        let message = format!(r#"{{"battery": 90, "temperature": {degrees}}}"#);
        packages.run(
            bus,
            &[
                "mosquitto_pub",
                "--unix",
                socket,
                "-r",
                "-t",
                "home/room",
                "-m",
                &message,
            ],
        );
    };
    let is_warning = |degrees: &str| {
        let rows = display.rows().concat();
        rows.contains("Too hot") && rows.contains(degrees)
    };
    let config = example(
        "warning",
        r#""-h", "localhost""#,
        &format!("'--unix', '{socket}'"),
    );
    let mut running = Running::start(packages.reach(dashboard(bus, &config)));
    assert!(
        running
            .next_line()
            .contains("value room: mosquitto_sub failed")
    );
    for degrees in [30.5, 41.5] {
        let broker = serve();
        wait_for_row(&display, 0, "shed", "");
        publish(degrees);
        daemon
            .peer
            .wait_until("it warns", || is_warning(&format!("{degrees}°C")));
        publish(30.0);
        wait_for_row(&display, 0, "shed", "");
        broker.stop();
    }
    running.stop();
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
    let _server = packages.serve(
        bus,
        &["mpd", "--no-daemon", "--stderr", "mpd.conf"],
        "2.wav",
    );
    let mpc = |words: &[&str]| {
        packages.run(
            bus,
            &[&["mpc", "--host", socket.to_str().unwrap()], words].concat(),
        )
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
