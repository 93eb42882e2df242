//! The picture through restarts, and the file that it is kept in.

use std::fs;
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::os::unix::fs::PermissionsExt;

use rustix::fs::inotify;
use rustix::process::Signal;
use rustix::time::{ClockId, clock_gettime};

use crate::harness::*;
use crate::lcdproc::bridge::Running;

const FILE: &str = "run/bo2002b.picture";

fn keeping(config: Option<String>) -> Daemon {
    let bus = Bus::start();
    fs::create_dir(bus.path("run")).unwrap();
    let launch = Launch {
        config,
        environment: vec![("RUNTIME_DIRECTORY", "run".to_owned())],
        ..Launch::default()
    };
    Daemon::launch(bus, launch)
}

fn character_display(keys: &str) -> (Daemon, Object) {
    let daemon = keeping(Some(display_config("bo2002b", keys)));
    let display = daemon.display("bo2002b");
    (daemon, display)
}

fn kept_layer(display: &Object) -> Object {
    let kept = [("keep", true.into()), ("name", "k".into()), ("y", 1.into())];
    display.create_layer(options(kept))
}

fn watch(daemon: &Daemon) -> OwnedFd {
    let watch = inotify::init(inotify::CreateFlags::CLOEXEC).unwrap();
    let changes = inotify::WatchFlags::MOVED_TO | inotify::WatchFlags::DELETE;
    inotify::add_watch(&watch, daemon.bus.path("run"), changes).unwrap();
    watch
}

/// Waits until the file's text passes `is_done`. One that is absent reads as empty.
fn wait_for_file(daemon: &Daemon, is_done: impl Fn(&str) -> bool) {
    use rustix::event::{PollFd, PollFlags, poll};
    let watch = watch(daemon);
    while !is_done(&fs::read_to_string(daemon.bus.path(FILE)).unwrap_or_default()) {
        let mut waiting = [PollFd::new(&watch, PollFlags::IN)];
        assert_eq!(
            poll(&mut waiting, Some(&TIMEOUT.try_into().unwrap())),
            Ok(1)
        );
        rustix::io::read(&watch, &mut [MaybeUninit::uninit(); 4096]).unwrap();
    }
}

#[test]
fn every_module_has_its_picture_back_after_a_restart_of_lcdd_or_the_bus() {
    let mut daemon = keeping(None);
    let pictures = |daemon: &Daemon| MODULES.map(|name| daemon.display(name).snapshot());
    for display in MODULES.map(|name| daemon.display(name)) {
        display.show_text("Łódź 21°C");
        let layer = [
            ("keep", true.into()),
            ("name", "k".into()),
            ("x", 15.into()),
        ];
        display.create_layer(options(layer)).show_text("Kept");
    }
    let before = pictures(&daemon);
    for display in MODULES.map(|name| daemon.display(name)) {
        display.create_layer(options([])).show_text("Not kept");
    }
    daemon.restart(Signal::TERM);
    assert_eq!(pictures(&daemon), before);
    daemon.restart_with_bus();
    assert_eq!(pictures(&daemon), before);
    assert!(!daemon.log().contains("WARN"), "{}", daemon.log());
}

#[test]
fn a_kill_keeps_what_was_written_and_its_owner_finds_a_kept_layer_again() {
    let (mut daemon, display) = character_display("");
    display.show_text("Own");
    kept_layer(&display).show_text("Kept");
    wait_for_file(&daemon, |file| file.contains("Kept"));
    daemon.restart(Signal::KILL);
    assert_eq!(display.rows(), ["Own", "Kept"]);
    kept_layer(&display).call("Layer.Close", &());
    daemon.restart(Signal::TERM);
    assert_eq!(display.rows(), ["Own", ""]);
}

#[test]
fn without_the_folder_nothing_is_kept() {
    let mut daemon = Daemon::with_config(&display_config("bo2002b", ""));
    daemon.display("bo2002b").show_text("Own");
    daemon.restart(Signal::TERM);
    assert_eq!(daemon.display("bo2002b").rows(), ["", ""]);
}

#[test]
fn a_line_scrolls_on_and_a_display_stays_off() {
    let (mut daemon, display) = character_display("");
    let scrolling = options([("overflow", "scroll".into())]);
    display.call(
        "Canvas.SetLine",
        &(0, "Twenty letters, then the end", scrolling),
    );
    display.set("Powered", false);
    daemon.restart(Signal::TERM);
    assert_eq!(display.rows(), ["", ""]);
    assert!(!display.get::<bool>("Powered"));
    display.set("Powered", true);
    let has_scrolled = || display.rows()[0].contains("the end");
    daemon.peer.wait_until("the end shows", has_scrolled);
}

#[test]
fn neither_on_stop_nor_the_splash_replaces_it() {
    let (mut daemon, display) = character_display("on_stop = 'Bye'\nsplash = 'Hi'");
    daemon.restart(Signal::TERM);
    assert_eq!(display.rows().concat().trim(), "Hi");
    display.show_text("Own");
    daemon.restart(Signal::TERM);
    assert_eq!(display.rows(), ["Own", ""]);
}

#[test]
fn a_background_gives_way_to_the_same_drawings_as_before() {
    let (mut daemon, display) = character_display("");
    display.show_text("Older");
    let now = clock_gettime(ClockId::Monotonic);
    let since = now.tv_sec as f64 + now.tv_nsec as f64 / 1e9;
    let mut row_after_restart = || {
        daemon.restart(Signal::TERM);
        let background = display.create_layer(options([("give-way-since", since.into())]));
        background.show_text("Background");
        display.rows().remove(0)
    };
    assert_eq!(row_after_restart(), "Background");
    display.show_text("Newer");
    assert_eq!(row_after_restart(), "Newer");
    assert_eq!(row_after_restart(), "Newer");
    display.call("Canvas.Clear", &());
    assert_eq!(row_after_restart(), "Background");
}

#[test]
fn a_file_of_no_use_is_dropped_with_its_cause() {
    let (mut daemon, display) = character_display("");
    display.show_text("Own");
    daemon.restart(Signal::TERM);
    let path = daemon.bus.path(FILE);
    let sound = fs::read_to_string(&path).unwrap();
    let write = |text: &str| fs::write(&path, text).unwrap();
    let other_size = project("daemon/tests/formats/picture-1-pixels.picture");
    let pipe = || rustix::fs::mkfifoat(rustix::fs::CWD, &path, 0o600.into()).unwrap();
    let cases: [(&dyn Fn(), &str); 8] = [
        (&|| write(""), "damaged"),
        (&|| write(&sound[..sound.len() / 2]), "damaged"),
        (&|| write(&sound.replace("Own", "Owl")), "damaged"),
        (&|| write(&sound.replacen(" 1 ", " 2 ", 1)), "later version"),
        (
            &|| _ = fs::copy(&other_size, &path).unwrap(),
            "another size",
        ),
        (&pipe, "damaged"),
        (
            &|| std::os::unix::fs::symlink("/dev/zero", &path).unwrap(),
            "damaged",
        ),
        (&|| fs::create_dir(&path).unwrap(), "Is a directory"),
    ];
    for (count, (damage, cause)) in cases.into_iter().enumerate() {
        daemon.restart_after(Signal::TERM, || {
            fs::remove_file(&path).unwrap();
            damage();
        });
        assert_eq!(display.rows(), ["", ""]);
        daemon.wait_for_log_times("dropping the picture", count + 1);
        let log = daemon.log();
        let line = log.lines().rfind(|line| line.contains("dropping")).unwrap();
        assert!(line.contains(cause), "{line}");
    }
    display.show_text("Still drawn");
    daemon.wait_for_log("cannot keep a picture");
    assert_eq!(display.rows(), ["Still drawn", ""]);
}

#[test]
fn the_file_of_a_display_that_is_removed_goes_too() {
    let (daemon, display) = character_display("");
    display.show_text("Own");
    wait_for_file(&daemon, |file| file.contains("Own"));
    daemon.reload("");
    wait_for_file(&daemon, str::is_empty);
}

#[test]
fn nothing_is_written_for_what_is_not_kept() {
    let (mut daemon, display) = character_display("");
    display.show_text("Own");
    wait_for_file(&daemon, |file| file.contains("Own"));
    let watch = watch(&daemon);
    display.create_layer(options([])).show_text("Not kept");
    display.call("Display.Notify", &("Note", options([])));
    daemon.restart_after(Signal::TERM, || {
        assert_eq!(rustix::io::ioctl_fionread(&watch), Ok(0));
    });
}

#[test]
fn a_write_that_failed_is_made_up_for_and_at_the_latest_at_the_stop() {
    let config = display_config("bo2002b", "") + &display_config("bo9864b", "");
    let mut daemon = keeping(Some(config));
    let display = daemon.display("bo2002b");
    let obstacle = daemon.bus.path("run/bo2002b.new");
    for (count, text) in [(1, "First"), (2, "Second")] {
        daemon.restart_after(Signal::TERM, || fs::create_dir(&obstacle).unwrap());
        display.show_text(text);
        daemon.wait_for_log_times("cannot keep a picture", count);
        fs::remove_dir(&obstacle).unwrap();
        daemon.display("bo9864b").show_text(text);
        if count == 1 {
            wait_for_file(&daemon, |file| file.contains(text));
        }
        daemon.restart(Signal::TERM);
        assert_eq!(display.rows(), [text, ""]);
    }
}

#[test]
fn only_lcdd_may_read_the_file_whatever_the_umask() {
    for umask in ["000", "277"] {
        let bus = Bus::start();
        fs::write(bus.path("bo2002b.new"), "left by a crash").unwrap();
        let mut shell = bus.command("sh");
        shell.args(["-c", r#"umask $1; exec "$0" --simulate 2>/dev/null"#]);
        shell.arg(built("lcdd")).arg(umask);
        let _lcdd = Running(shell.env("RUNTIME_DIRECTORY", ".").spawn().unwrap());
        let file = bus.path("bo2002b.picture");
        Peer::connect(&bus.address).wait_until("it is written", || file.exists());
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
}

#[test]
fn a_layer_s_levels_never_reach_another_module() {
    let config = |module| format!("[[display]]\nname = 'a'\nmodule = '{module}'");
    let mut daemon = keeping(Some(config("dogm128")));
    let display = daemon.display("a");
    let held = || kept_layer(&display).get::<i32>("Contrast");
    let volts = || {
        display.flush();
        display.report::<f64>("volts")
    };
    let nominal = volts();
    for (module, is_restart) in [("ssd1306", true), ("gmg12864", false)] {
        daemon.reload(&config(module));
        kept_layer(&display).set("Contrast", 100);
        daemon.restart(Signal::TERM);
        assert_eq!(held(), 100);
        if is_restart {
            fs::write(daemon.bus.path("lcdd.toml"), config("dogm128")).unwrap();
            daemon.restart(Signal::TERM);
        } else {
            daemon.reload(&config("dogm128"));
        }
        assert_eq!(display.get::<Vec<zbus::OwnedObjectPath>>("Layers").len(), 1);
        assert_eq!((held(), volts()), (-1, nominal));
    }
}

#[test]
fn a_script_s_off_stays_with_its_picture_and_is_never_a_setting() {
    let (mut daemon, display) = character_display("backlight_device = 'led'");
    let is_lit = || {
        display.flush();
        display.report::<f64>("backlight") > 0.0
    };
    let endings: [&dyn Fn(); 2] = [&|| display.show_text("Day"), &|| {
        display.set("Powered", true)
    }];
    for (key, value) in [("backlight", 0), ("dark", 1)] {
        for end in endings {
            let off = options([(key, value.into()), ("leave-picture", true.into())]);
            let script = display.create_layer(off);
            script.show_text("Night");
            script.call("Layer.Close", &());
            assert!(!is_lit());
            daemon.restart(Signal::TERM);
            assert!(!is_lit());
            end();
            assert!(is_lit());
            daemon.restart(Signal::TERM);
            assert!(is_lit());
        }
    }
    assert!(!daemon.bus.path("state/settings.toml").exists());
}
