//! The dashboard beside what other programs draw.

use super::*;

const ONE_PAGE: &str = "duration = '1h'\npage = [{ rows = ['{hostname}'] }]";

#[test]
fn it_gives_way_to_a_later_text_until_that_is_cleared() {
    let bus = Bus::start();
    fs::create_dir(bus.path("run")).unwrap();
    let launch = Launch {
        config: Some(display_config("bo2002b", "")),
        environment: vec![("RUNTIME_DIRECTORY", bus.path("run").display().to_string())],
        ..Launch::default()
    };
    let mut daemon = Daemon::launch(bus, launch);
    let display = daemon.display("bo2002b");
    daemon.lcdctl(&["text", "earlier"]);
    let _running = Running::start(dashboard(&daemon.bus, ONE_PAGE));
    wait_for_row(&display, 0, "shed", "");
    daemon.restart(Signal::TERM);
    wait_for_row(&display, 0, "shed", "");

    let hello = daemon.lcdctl_command(&["text", "Hello"]).output().unwrap();
    assert_eq!(hello.stderr, b"");
    assert_eq!(display.rows()[0], "Hello");
    daemon.lcdctl(&["clear"]);
    wait_for_row(&display, 0, "shed", "");
}

#[test]
fn with_a_priority_it_covers_the_display_s_own_picture() {
    let (daemon, display) = only("bo2002b");
    let _running = Running::start(dashboard(
        &daemon.bus,
        &format!("priority = -10\n{ONE_PAGE}"),
    ));
    wait_for_row(&display, 0, "shed", "");
    daemon.lcdctl(&["text", "Hello"]);
    assert_eq!(display.rows()[0], "shed");
}

#[test]
fn a_layer_covers_it_and_a_page_of_its_priority_takes_turns_with_it() {
    let (daemon, display) = only("bo2002b");
    let _running = Running::start(dashboard(&daemon.bus, ONE_PAGE));
    wait_for_row(&display, 0, "shed", "");
    daemon.lcdctl(&["--layer", "mine", "text", "on top"]);
    assert_eq!(display.rows()[0], "on top");
    let page = ["--layer", "mine", "--priority", "-10", "--duration", "1h"];
    daemon.lcdctl(&[&page[..], &["text", "in turn"]].concat());
    for expected in ["shed", "in turn", "shed"] {
        wait_for_row(&display, 0, expected, "");
        daemon.lcdctl(&["next"]);
    }
}

#[test]
fn a_warning_covers_any_text_for_as_long_as_it_holds() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        page = [{ rows = ["fine"] }, { when = "room > 30", urgent = true, rows = ["Hot {room}"] }]
        values.room = { command = ["cat", "pipe"], follow = true }"#;
    let mut pipe = Pipe::new(&daemon.bus);
    let _running = Running::start(dashboard(&daemon.bus, config));
    wait_for_row(&display, 0, "fine", "");
    daemon.lcdctl(&["text", "older"]);
    for (line, expected) in [
        ("31\n", "Hot 31"),
        ("20\n", "older"),
        ("31\n", "Hot 31"),
        ("32\n", "Hot 32"),
    ] {
        pipe.send(line);
        wait_for_row(&display, 0, expected, "");
    }
    daemon.lcdctl(&["text", "newer"]);
    assert_eq!(display.rows()[0], "Hot 32");
    pipe.send("20\n");
    wait_for_row(&display, 0, "newer", "");
}
