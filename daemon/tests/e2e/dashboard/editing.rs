//! The loop of editing and looking: saving the config, `--preview` and `--check`.

use super::*;

fn page(text: &str) -> String {
    format!("[[page]]\nrows = ['{text}']\n")
}

#[test]
fn a_saved_file_is_taken_up_and_a_mistake_leaves_the_last_good_pages() {
    let (daemon, display) = only("bo2002b");
    let (bus, name) = (&daemon.bus, "etc/lcdd/dashboard.toml");
    let mut running = Running::start(dashboard(bus, &page("first")));
    wait_for_row(&display, 0, "first", "");
    write(bus, name, page("replaced"));
    wait_for_row(&display, 0, "replaced", "");
    write(bus, name, page("{hostnme}"));
    let line = running.next_line();
    assert!(
        line.contains("dashboard.toml:2: page.rows: unknown value"),
        "{line}"
    );
    assert_eq!(display.rows()[0], "replaced");
    write(bus, name, format!("display = 'lcdx'\n{}", page("lost")));
    assert!(
        running
            .next_line()
            .contains("dashboard.toml:1: display: unknown display")
    );
    assert_eq!(display.rows()[0], "replaced");
    fs::write(bus.path(name), page("in place")).unwrap();
    wait_for_row(&display, 0, "in place", "");
    write(bus, "elsewhere/linked", page("linked"));
    fs::remove_file(bus.path(name)).unwrap();
    std::os::unix::fs::symlink(bus.path("elsewhere/linked"), bus.path(name)).unwrap();
    wait_for_row(&display, 0, "linked", "");
    write(bus, "elsewhere/linked", page("through the link"));
    wait_for_row(&display, 0, "through the link", "");
    running.stop();
}

#[test]
fn a_hangup_reads_the_file_again() {
    let (daemon, display) = only("bo2002b");
    let bus = &daemon.bus;
    let running = Running::start(dashboard(bus, &page("first")));
    wait_for_row(&display, 0, "first", "");
    // A change through another name is one that the watched folder does not hear of.
    fs::hard_link(bus.path("etc/lcdd/dashboard.toml"), bus.path("other")).unwrap();
    fs::write(bus.path("other"), page("second")).unwrap();
    kill_process(Pid::from_child(&running.process), Signal::HUP).unwrap();
    wait_for_row(&display, 0, "second", "");
    assert_eq!(running.stop(), [""; 0]);
}

#[test]
fn a_graph_keeps_its_history_through_an_edit() {
    let (daemon, display) = only("dogm163");
    let config = |title: &str| {
        format!(
            "page = [{{ rows = ['{title}', {{ graph = 'a', span = '1min' }}] }}]\n\
             values.a = {{ file = 'a', every = '50ms', decimals = 1 }}"
        )
    };
    write(&daemon.bus, "etc/lcdd/a", "5");
    let _running = Running::start(dashboard(&daemon.bus, &config("old")));
    wait_for_row(&display, 2, "1min", "5.0 to 5.0");
    write(&daemon.bus, "etc/lcdd/a", "9");
    wait_for_row(&display, 2, "1min", "9.0");
    write(&daemon.bus, "etc/lcdd/dashboard.toml", config("new"));
    wait_for_row(&display, 0, "new", "");
    let rows = display.rows();
    assert!(
        rows[2].ends_with("to 9.0") && !rows[2].contains("9.0 to"),
        "{rows:?}"
    );
}

#[test]
fn a_second_display_has_a_file_of_its_own() {
    let config = ["bo2002b", "dogm163"].map(|module| display_config(module, ""));
    let daemon = Daemon::with_config(&config.concat());
    write(
        &daemon.bus,
        "etc/lcdd/dashboard-dogm163.toml",
        page("second"),
    );
    for (name, expected) in [("bo2002b", "usual"), ("dogm163", "second")] {
        let mut command = dashboard(&daemon.bus, &page("usual"));
        command.args(["-d", name]);
        once(command);
        assert_eq!(daemon.display(name).rows()[0], expected);
    }
}

#[test]
fn a_preview_needs_no_bus_and_is_what_the_module_would_show() {
    let config = r#"
        [[page]]
        rows = [{ title = "Air" }, { text = "Too hot", when = "air > 35" }, { tile = "air", label = "Now" }, { bar = "air" }]
        [values]
        air = { command = ["touch", "has-run"], decimals = 1, unit = "°C" }"#;
    for (module, scale) in [
        ("ssd1306", "4"),
        ("bo128128c", "4"),
        ("hd44780-20x4", "4"),
        ("bg320240f", "2"),
    ] {
        let (daemon, _) = only(module);
        let mut command = dashboard(&daemon.bus, config);
        command.args(["--set", "air=36"]);
        once(command);
        daemon.lcdctl(&["screenshot", "--scale", scale, "real.png"]);

        let mut command = dashboard(&daemon.bus, config);
        command.args([
            "--preview",
            "out.png",
            "--module",
            module,
            "--set",
            "air=36",
        ]);
        let output = command
            .env("LCDD_BUS", "unix:path=nowhere")
            .output()
            .unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{output:?}"
        );
        let [real, preview] = ["real.png", "out.png"]
            .map(|name| image::open(daemon.bus.path(name)).unwrap().into_rgb8());
        assert!(real == preview, "{module}");
        assert!(!daemon.bus.path("etc/lcdd/has-run").exists());
    }
}

#[test]
fn a_check_finds_a_font_a_display_or_a_picture_that_does_not_exist() {
    let (daemon, _) = only("ssd1306");
    for (config, problem) in [
        (
            "display = 'ssd1306'\npage = [{ rows = [{ text = 'a', font = 'sans-20' }] }]",
            "",
        ),
        (
            "\ndisplay = 'ssd1307'",
            ":2: display: unknown display \"ssd1307\"",
        ),
        (
            "\npage = [{ rows = [{ text = 'a', font = 'snas' }] }]",
            ":2: page.rows.font: unknown font",
        ),
        (
            "\npage = [{ rows = [{ picture = 'gone.png' }] }]",
            ":2: page.rows.picture: cannot read",
        ),
        (
            "\npage = [{ when = 'hostname == a or b', rows = ['a'] }]",
            ":2: page.when: each side of",
        ),
    ] {
        let output = dashboard(&daemon.bus, config)
            .arg("--check")
            .output()
            .unwrap();
        let log = String::from_utf8(output.stderr).unwrap();
        assert!(log.contains(problem), "{log}");
        let may_come_later = problem.contains("picture");
        assert_eq!(
            output.status.success(),
            problem.is_empty() || may_come_later,
            "{log}"
        );
    }
}
