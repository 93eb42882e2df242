//! `lcdctl menu`, and the example that uses it.

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use crate::harness::*;
use crate::hold::wait_for_listeners;
use crate::lcdctl::{fails, only, run};
use crate::lcdproc::bridge::wait_for_rows;

const BUTTONS: &str = "buttons = { up = 5, down = 6, ok = 13, back = 19, next = 16 }";
const DRINKS: [&str; 5] = ["Tea", "Coffee", "Water", "Milk", "Juice"];

fn start(module: &str, keys: &str) -> (Daemon, Object) {
    let config = format!("[[display]]\nname = 'lcd'\nmodule = '{module}'\n{keys}");
    let daemon = Daemon::with_config(&config);
    let display = daemon.display("lcd");
    (daemon, display)
}

/// Returns once the menu shows.
fn open(daemon: &Daemon, arguments: &[&str], input: &[u8]) -> Child {
    let display = daemon.display("lcd");
    let before = display.snapshot();
    let mut command = daemon.lcdctl_command(&[&["menu"], arguments].concat());
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut menu = piped.spawn().unwrap();
    menu.stdin.take().unwrap().write_all(input).unwrap();
    let has_changed = || display.snapshot() != before;
    display.peer.wait_until("the menu shows", has_changed);
    menu
}

/// Its exit status and what it printed, once its layer has gone too.
fn outcome(daemon: &Daemon, menu: Child) -> (i32, String) {
    let output = menu.wait_with_output().unwrap();
    let is_gone = || !daemon.lcdctl(&["layers"]).contains("menu");
    daemon.peer.wait_until("the menu has gone", is_gone);
    let printed = String::from_utf8(output.stdout).unwrap();
    (output.status.code().unwrap(), printed)
}

#[test]
fn the_list_scrolls_under_its_title_and_the_choice_is_printed() {
    let (daemon, display) = start("hd44780-16x4", BUTTONS);
    display.show_text("Below");
    let menu = open(&daemon, &[&["--title", "Drink"], &DRINKS[..]].concat(), b"");
    wait_for_rows(&display, &["Drink", ">Tea", " Coffee", " Water         ↓"]);
    daemon.lcdctl(&["press", "down", "next", "down"]);
    let middle = ["Drink", " Coffee        ↑", " Water", ">Milk          ↓"];
    wait_for_rows(&display, &middle);
    daemon.lcdctl(&["press", "up", "up", "up", "up"]);
    wait_for_rows(&display, &["Drink", " Water         ↑", " Milk", ">Juice"]);
    display.click("ok");
    assert_eq!(outcome(&daemon, menu), (0, "Juice\n".into()));
    assert_eq!(display.rows()[0], "Below");
}

#[test]
fn the_smallest_displays_show_the_title_too() {
    for (module, rows) in [
        ("hd44780-8x2", &["Drink", ">Coffee"][..]),
        ("hd44780-16x1", &["Drink >Coffee"]),
    ] {
        let (daemon, display) = start(module, BUTTONS);
        let menu = open(&daemon, &["-t", "Drink", "Tea", "Coffee"], b"");
        display.click("down");
        wait_for_rows(&display, rows);
        display.click("back");
        assert_eq!(outcome(&daemon, menu), (1, String::new()));
    }
}

#[test]
fn on_a_graphic_display_a_band_moves_down_and_stays_in_view() {
    let wiring = "buttons = { down = 100, ok = 101, back = 102 }";
    for module in ["ssd1306-96x16", "ssd1306-64x32", "ssd1306", "bg320240f"] {
        let (daemon, display) = start(module, wiring);
        let items = Vec::from_iter((1..=30).map(|number| format!("{number}\n")));
        let menu = open(&daemon, &["-t", "Pick"], items.concat().as_bytes());
        // The rows of pixels that start with a driven one, and have another before the scroll bar.
        let band = || {
            display.flush();
            let screen = display.screen();
            let rows = screen.pixels.chunks(screen.width as usize).enumerate();
            let is_band = |row: &[u8]| row[0] > 0 && row[row.len() - 12] > 0;
            let driven = Vec::from_iter(rows.filter(|(_, row)| is_band(row)).map(|(y, _)| y));
            // The rule under the title is not part of it.
            let runs = driven.chunk_by(|a, b| a + 1 == *b);
            let band = runs.max_by_key(|run| run.len()).unwrap();
            assert!(band.len() >= 8, "{screen:?}");
            (band[0], band[0] + 2 * band.len() > screen.height as usize)
        };
        assert!(band().0 >= 8, "the title of {module} is missing");
        let first = display.snapshot();
        daemon.lcdctl(&[&["press"], &["down"; 20][..]].concat());
        let is_last = || display.snapshot() != first && band().1;
        display.peer.wait_until("it is on the last row", is_last);
        display.click("ok");
        assert_eq!(outcome(&daemon, menu), (0, "21\n".into()), "{module}");
    }
}

#[test]
fn an_item_comes_back_as_it_was_given() {
    let (daemon, display) = start("hd44780-20x4", BUTTONS);
    let long = "x".repeat(100_000);
    let input = format!("\u{feff}7\tGrüße \r\n\r\n\x1b[31mRed\x1b[0m\r\n{long}");
    let menu = open(&daemon, &[], input.as_bytes());
    let cut = format!(" {}…", &long[..18]);
    wait_for_rows(&display, &[">7   Grüße", " Red", &cut, ""]);
    display.click("ok");
    assert_eq!(outcome(&daemon, menu), (0, "7\tGrüße \n".into()));

    let menu = open(&daemon, &["--json", "-5", &long], b"");
    daemon.lcdctl(&["press", "down", "down", "ok"]);
    let json = "{\"index\":0,\"item\":\"-5\"}\n";
    assert_eq!(outcome(&daemon, menu), (0, json.into()));
}

#[test]
fn an_item_that_is_not_plain_text_shows_and_comes_back_byte_for_byte() {
    let (daemon, display) = start("hd44780-20x4", BUTTONS);
    let marks = format!("e{}", "\u{301}".repeat(31));
    for item in [&b"caf\xe9.mp3"[..], b"a\rb\0c", marks.as_bytes()] {
        let menu = open(&daemon, &["-t", &marks], &[item, b"\nlast"].concat());
        let has_both = || display.rows()[2] == " last";
        display.peer.wait_until("each has a row", has_both);
        display.click("ok");
        let printed = menu.wait_with_output().unwrap().stdout;
        assert_eq!(printed, [item, b"\n"].concat());
        wait_for_rows(&display, &[""; 4]);
    }
    run(daemon.lcdctl_command(&["tail"]), marks.as_bytes(), 0);
}

#[test]
fn with_a_selected_item_a_list_of_numbers_is_an_editor() {
    let (daemon, display) = start("hd44780-8x2", BUTTONS);
    let numbers = String::from_iter((-9..=30).map(|number| format!("{number}\n")));
    let menu = open(
        &daemon,
        &["-t", "Heat", "--selected", "-1"],
        numbers.as_bytes(),
    );
    wait_for_rows(&display, &["Heat", ">-1"]);
    daemon.lcdctl(&["press", "down", "down", "ok"]);
    assert_eq!(outcome(&daemon, menu), (0, "1\n".into()));
    fails(
        &daemon,
        &["menu", "--selected", "3", "1", "2"],
        "none of the",
    );
}

#[test]
fn two_menus_keep_their_order_through_a_restart() {
    let (mut daemon, display) = start("hd44780-8x2", BUTTONS);
    let lower = open(&daemon, &DRINKS, b"");
    let upper = open(&daemon, &["No", "Yes"], b"");
    // The lower one comes back last, which would put it on top.
    kill_process(Pid::from_child(&lower), Signal::STOP).unwrap();
    daemon.restart(Signal::TERM);
    wait_for_rows(&display, &[">No", " Yes"]);
    kill_process(Pid::from_child(&lower), Signal::CONT).unwrap();
    let has_both = || daemon.lcdctl(&["layers"]).matches("menu").count() == 2;
    daemon.peer.wait_until("both are back", has_both);
    let layers = daemon.lcdctl(&["layers"]);
    assert!(layers.lines().last().unwrap().ends_with("yes"), "{layers}");
    display.click("ok");
    wait_for_rows(&display, &[">Tea", " Coffee"]);
    assert_eq!(upper.wait_with_output().unwrap().stdout, b"No\n");
    display.click("ok");
    assert_eq!(outcome(&daemon, lower), (0, "Tea\n".into()));
}

#[test]
fn a_knob_with_one_button_can_choose_and_go_back() {
    let (daemon, display) = start("bo2002b", "buttons.ok = 13\nknob = { a = 20, b = 21 }");
    // The press that opened the menu chooses nothing.
    display.call("Emulator.Press", &"ok");
    let menu = open(&daemon, &DRINKS, b"");
    display.call("Emulator.Release", &"ok");
    daemon.lcdctl(&["press", "--turn", "7", "ok"]);
    assert_eq!(outcome(&daemon, menu), (0, "Water\n".into()));

    let menu = open(&daemon, &DRINKS, b"");
    daemon.lcdctl(&["press", "--hold", "ok"]);
    assert_eq!(outcome(&daemon, menu), (1, String::new()));
}

#[test]
fn a_menu_that_is_left_alone_times_out() {
    let (daemon, _) = start("bo2002b", BUTTONS);
    let before = Instant::now();
    let command = daemon.lcdctl_command(&["menu", "--timeout", "300ms", "Tea"]);
    assert_eq!(run(command, b"", 1), "");
    assert!(before.elapsed() >= Duration::from_millis(300));
}

#[test]
fn the_pages_behind_it_stay_and_what_covers_it_takes_the_buttons() {
    let (daemon, display) = start("hd44780-8x2", BUTTONS);
    for text in ["one", "two"] {
        let page = display.create_layer(options([("duration-ms", i32::MAX.into())]));
        page.show_text(text);
    }
    let lower = open(&daemon, &DRINKS, b"");
    display.click("next");
    wait_for_rows(&display, &[" Tea", ">Coffee"]);

    let upper = open(&daemon, &["--layer", "upper", "No", "Yes"], b"");
    display.click("down");
    wait_for_rows(&display, &[" No", ">Yes"]);
    display.click("ok");
    assert_eq!(upper.wait_with_output().unwrap().stdout, b"Yes\n");
    wait_for_rows(&display, &[" Tea", ">Coffee"]);
    display.click("ok");
    assert_eq!(outcome(&daemon, lower), (0, "Coffee\n".into()));
    assert_eq!(display.rows()[0], "one");
}

#[test]
fn it_comes_back_with_its_selection_after_a_restart() {
    let (mut daemon, display) = start("hd44780-8x2", BUTTONS);
    let menu = open(&daemon, &DRINKS, b"");
    display.click("down");
    wait_for_rows(&display, &[" Tea", ">Coffee"]);
    for signal in [Signal::TERM, Signal::KILL] {
        daemon.restart(signal);
        wait_for_rows(&display, &[" Tea", ">Coffee"]);
    }
    daemon.lcdctl(&["press", "down", "ok"]);
    assert_eq!(outcome(&daemon, menu), (0, "Water\n".into()));
}

#[test]
fn a_menu_that_cannot_work_says_why() {
    fails(&only("bo2002b").0, &["menu", "Tea"], "no button named ok");
    let (daemon, _) = start("ssd1306", BUTTONS);
    fails(&daemon, &["menu"], "no items");
    fails(&daemon, &["menu", "--font", "nice", "Tea"], "unknown font");
    fails(&daemon, &["menu", "-d", "other", "Tea"], "other");
    let endless = vec![b'y'; 17 << 20];
    let stderr = run(daemon.lcdctl_command(&["menu"]), &endless, 1);
    assert!(stderr.contains("16 MiB"), "{stderr}");
}

#[test]
fn the_recipe_does_what_it_says() {
    let page = fs::read_to_string(project("docs/recipes/menu.md")).unwrap();
    let scripts = page.split("```").filter_map(|it| it.strip_prefix("sh\n"));
    let (daemon, display) = start("hd44780-16x2", BUTTONS);
    let folder = built("lcdctl").parent().unwrap().display().to_string();
    let outcomes = [
        (["Drink", ">Tea           ↓"], "One Coffee"),
        (["Heat", ">21            ↕"], "22°C"),
    ];
    assert_eq!(scripts.clone().count(), outcomes.len());
    for (script, (menu, result)) in scripts.zip(outcomes) {
        let mut command = daemon.bus.command("/bin/sh");
        command.env("PATH", format!("{folder}:/usr/bin:/bin"));
        let mut shell = command.args(["-c", script]).spawn().unwrap();
        wait_for_rows(&display, &menu);
        daemon.lcdctl(&["press", "down", "ok"]);
        assert!(shell.wait().unwrap().success());
        wait_for_rows(&display, &[result, ""]);
    }
}

#[test]
fn the_example_shuts_down_once_that_is_confirmed() {
    let (daemon, display) = start("hd44780-20x4", BUTTONS);
    let systemctl = daemon.bus.path("systemctl");
    fs::write(&systemctl, "#!/bin/sh\nlcdctl text systemctl \"$@\"").unwrap();
    fs::set_permissions(&systemctl, fs::Permissions::from_mode(0o755)).unwrap();
    // The real systemctl is not on this path.
    std::os::unix::fs::symlink(built("lcdctl"), daemon.bus.path("lcdctl")).unwrap();
    std::os::unix::fs::symlink("/bin/uname", daemon.bus.path("uname")).unwrap();
    let mut command = daemon.bus.command("/bin/sh");
    command.arg(project("config/examples/menu/menu.sh"));
    command.env("PATH", daemon.bus.path("")).process_group(0);
    let mut script = command.spawn().unwrap();

    wait_for_listeners(&daemon, 1);
    display.click("ok");
    let is_open = || display.rows()[1..] == [">Uptime", " Reboot", " Shut down"];
    display.peer.wait_until("the menu shows", is_open);
    daemon.lcdctl(&["press", "up", "ok"]);
    wait_for_rows(&display, &["Shut down?", ">No", " Yes", ""]);
    daemon.lcdctl(&["press", "down", "ok"]);
    wait_for_rows(&display, &["systemctl poweroff", "", "", ""]);
    kill_process_group(Pid::from_child(&script), Signal::TERM).unwrap();
    script.wait().unwrap();
}
