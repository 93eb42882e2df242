//! Saved settings and reloading.

use std::fs;

use rustix::process::Signal;
use zbus::OwnedObjectPath;

use crate::harness::*;

pub fn levels(display: &Object) -> (i32, i32, bool) {
    (
        display.get("Contrast"),
        display.get("Backlight"),
        display.get("Inverted"),
    )
}

fn config(keys: &str) -> String {
    display_config("bo9864b", &format!("backlight_device = 'led'\n{keys}"))
}

#[test]
fn settings_survive_a_stop_at_once_and_a_kill_after_they_are_written() {
    let mut daemon = Daemon::with_config(&config("contrast = 40"));
    let display = daemon.display("bo9864b");
    display.set("Contrast", 61);
    display.set("Backlight", 7);
    daemon.restart(Signal::TERM);
    assert_eq!(levels(&display), (61, 7, false));

    let watch = rustix::fs::inotify::init(rustix::fs::inotify::CreateFlags::CLOEXEC).unwrap();
    rustix::fs::inotify::add_watch(
        &watch,
        daemon.bus.path("state"),
        rustix::fs::inotify::WatchFlags::MOVED_TO,
    )
    .unwrap();
    display.set("Inverted", true);
    rustix::io::read(&watch, &mut [0; 512]).unwrap();
    daemon.restart(Signal::KILL);
    assert_eq!(levels(&display), (61, 7, true));
    assert!(display.snapshot().pixels.iter().all(|&pixel| pixel == 0));
}

#[test]
fn a_value_changed_in_the_config_wins_over_the_saved_one() {
    let mut daemon = Daemon::with_config(&config("contrast = 40"));
    let display = daemon.display("bo9864b");
    display.set("Contrast", 61);
    display.set("Backlight", 7);
    fs::write(daemon.bus.path("lcdd.toml"), config("contrast = 45")).unwrap();
    daemon.restart(Signal::TERM);
    assert_eq!(levels(&display), (45, 7, false));
    daemon.reload(&config("contrast = 40\nbacklight = 100"));
    assert_eq!(levels(&display), (40, 100, false));
}

#[test]
fn a_damaged_file_or_a_failed_write_is_only_a_warning() {
    let mut daemon = Daemon::with_config(&config(""));
    let (display, file) = (
        daemon.display("bo9864b"),
        daemon.bus.path("state/settings.toml"),
    );
    fs::write(&file, b"version = 1\n[display.bo9\x1b\0\0\0").unwrap();
    daemon.restart(Signal::TERM);
    daemon.wait_for_log("WARN ignoring the saved settings");
    assert!(file.with_extension("damaged").exists());

    display.set("Contrast", 61);
    daemon.restart(Signal::TERM);
    fs::create_dir(file.with_extension("new")).unwrap();
    display.set("Contrast", 62);
    daemon.wait_for_log("cannot save settings");
    assert_eq!(levels(&display).0, 62);
    daemon.restart(Signal::KILL);
    assert_eq!(levels(&display).0, 61);

    // Nobody, not even root, can create a file where the folder has gone.
    fs::remove_dir_all(daemon.bus.path("state")).unwrap();
    display.set("Contrast", 63);
    daemon.wait_for_log("No such file or directory");
    fs::create_dir(daemon.bus.path("state")).unwrap();
    daemon.restart(Signal::TERM);
    assert_eq!(levels(&display).0, 63);
}

#[test]
fn a_file_that_cannot_be_read_is_neither_moved_nor_overwritten() {
    let mut daemon = Daemon::with_config(&config(""));
    let display = daemon.display("bo9864b");
    let file = daemon.bus.path("state/settings.toml");
    // Reading this from its start fails with EIO, even for root.
    std::os::unix::fs::symlink("/proc/self/mem", &file).unwrap();
    daemon.restart(Signal::TERM);
    // Each C library has its own words for it.
    let cause = std::io::Error::from(rustix::io::Errno::IO);
    daemon.wait_for_log(&format!("nor saved there: {cause}"));
    display.set("Contrast", 61);
    daemon.restart(Signal::TERM);
    assert!(file.is_symlink());
    assert_eq!(fs::read_dir(daemon.bus.path("state")).unwrap().count(), 1);
}

#[test]
fn a_reload_touches_only_what_has_changed() {
    let steady = display_config("bo2002b", "");
    let pins = "spi = 0\npins = { a0 = 24, reset = 25 }";
    let daemon = Daemon::with_config(
        &[
            steady.clone(),
            display_config("bo128128c", pins),
            config(""),
        ]
        .concat(),
    );
    let [text, tuned, removed, added] =
        ["bo2002b", "bo128128c", "bo9864b", "bl12864d"].map(|name| daemon.display(name));
    let layers = [&text, &tuned].map(|display| display.create_layer(options([])));
    layers.iter().for_each(|layer| layer.show_text("stays"));
    text.flush();
    let (bytes, picture) = (text.report::<i64>("bytes"), tuned.snapshot());

    let retuned = display_config("bo128128c", &format!("{pins}\ntuning.ev = 40"));
    daemon.reload(
        &[
            display_config("bl12864d", ""),
            retuned,
            format!("# moved\n{steady}"),
        ]
        .concat(),
    );
    let paths: Vec<OwnedObjectPath> = daemon.peer.manager().get("Displays");
    assert!(
        paths
            .iter()
            .map(|path| path.as_str())
            .eq([&added.path, &tuned.path, &text.path])
    );
    removed.refused("UnknownObject", "Canvas.Clear", &());
    added.flush();
    assert_eq!(tuned.snapshot(), picture);
    assert!((tuned.report::<f64>("volts") - 13.46).abs() < 0.01);
    assert_eq!(
        (text.rows()[0].as_str(), text.report::<i64>("bytes")),
        ("stays", bytes)
    );
    layers.iter().for_each(|layer| layer.show_text("and works"));
    assert!(!daemon.log().contains("offline"), "{}", daemon.log());
}

#[test]
fn a_reload_announces_each_property_that_it_changes() {
    let daemon = Daemon::with_config(&config("contrast = 40"));
    let display = daemon.display("bo9864b");
    // Its reply comes after the signals of the start.
    display.flush();
    let [mut contrast, mut rows] = ["Contrast", "Rows"].map(|name| display.changes::<i32>(name));
    let signals = daemon.peer.signals();
    daemon.reload(&config("contrast = 45"));
    assert_eq!(contrast.next(), Some(45));

    // The object stays for as long as its picture does.
    daemon.reload(&config("contrast = 45\nfont = '5x8'"));
    assert_eq!(rows.next(), Some(8));
    let events = signals.filter_map(|signal| {
        let path = signal.header().path()?.to_string();
        (path == "/org/lcdd/Lcd1").then(|| signal.header().member().unwrap().to_string())
    });
    let expected = ["PropertiesChanged", "InterfacesRemoved", "InterfacesAdded"];
    assert_eq!(Vec::from_iter(events.take(3)), expected);
    assert!(!lcdd_protocol::names::DISPLAY.xml.contains("\"const\""));
}

#[test]
fn a_reload_waits_for_no_hung_display_but_the_one_that_it_replaces() {
    let mut daemon =
        Daemon::with_config(&[display_config("bo2002b", "splash = 'old'"), config("")].concat());
    let (text, hung) = (daemon.display("bo2002b"), daemon.display("bo9864b"));
    hung.flush();
    hung.inject("hang", 60_000);
    hung.show_text("x");
    daemon.reload(&display_config("bo2002b", "splash = 'new'"));
    assert_eq!(text.rows()[0].trim(), "new");
    daemon.signal(Signal::KILL);
    daemon.wait_for_exit();
}

#[test]
fn a_bad_file_leaves_everything_running() {
    let mut daemon = Daemon::with_config(&display_config("bo2002b", ""));
    daemon.expect_errors();
    daemon.display("bo2002b").show_text("still here");
    daemon.reload(&display_config("bo2002b", "contrst = 1"));
    daemon.wait_for_log("keeping the running config: lcdd.toml:4: display.contrst");
    assert_eq!(daemon.display("bo2002b").rows(), ["still here", ""]);
}
