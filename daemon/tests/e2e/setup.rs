//! `lcdctl modules`, `setup`, `tune` and `calibrate`.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use serde_json::{Value, json};

use crate::harness::*;
use crate::lcdctl::{fails, only, run};

/// A bus that no machine has, so that a scan reaches no real device.
const NO_BUS: &str = "/nonexistent/i2c-1";

pub fn config(daemon: &Daemon) -> String {
    fs::read_to_string(daemon.bus.path("lcdd.toml")).unwrap()
}

pub fn setup(daemon: &Daemon, arguments: &[&str]) -> Command {
    daemon.lcdctl_command(&[&["setup", "--config", "lcdd.toml"], arguments].concat())
}

pub fn catalogue(daemon: &Daemon) -> Vec<Value> {
    serde_json::from_str(&daemon.lcdctl(&["modules", "--json"])).unwrap()
}

/// lcdctl beside an lcdd whose scan finds `answers`.
pub fn setup_with_scan(daemon: &Daemon, answers: &Value, arguments: &[&str]) -> Command {
    let (lcdctl, lcdd) = (daemon.bus.path("lcdctl"), daemon.bus.path("lcdd"));
    let script = format!(
        "#!/bin/sh\n[ \"$1\" = --scan ] && exec echo '{answers}'\nexec '{}' \"$@\"\n",
        built("lcdd").display()
    );
    // Another process writes both, as a program that this one has had open may be "busy".
    let mut install = daemon.bus.command("sh");
    install.args(["-ec", "cat >lcdd; chmod +x lcdd; cp \"$0\" lcdctl"]);
    install.arg(built("lcdctl"));
    if !lcdd.exists() {
        run(install, script.as_bytes(), 0);
    }
    let mut command = daemon.bus.command(lcdctl);
    command.args(["setup", "--config", "lcdd.toml", "--i2c", NO_BUS]);
    command.args(arguments);
    command
}

#[test]
fn modules_lists_the_catalogue_and_shows_a_wiring_with_no_daemon() {
    let mut bus = Bus::start();
    bus.kill();
    let modules = |arguments: &[&str], status| {
        let mut command = bus.command(built("lcdctl"));
        command.arg("modules").args(arguments);
        run(command, b"", status)
    };
    let list = modules(&[], 0);
    assert!(
        list.lines().nth(1).unwrap().starts_with("BO128128C  "),
        "{list}"
    );
    let wiring = modules(&["bo2002b"], 0);
    let words: Vec<&str> = wiring.split_whitespace().collect();
    assert!(words.join(" ").contains("SDA GPIO 2 3 "), "{wiring}");
    assert!(wiring.contains("dtparam=i2c_arm=on") && wiring.contains("Warning: "));
    assert!(modules(&["bo2002d"], 1).contains("mean \"BO2002B\""));
    assert!(modules(&["ssd1351"], 1).contains("is not supported"));
    assert!(modules(&["st7548"], 1).contains(r#"did you mean "BO9864B"?"#));
}

#[test]
fn each_wiring_of_each_module_gives_a_config_with_no_warning() {
    let daemon = Daemon::with_config("");
    for module in catalogue(&daemon) {
        for wiring in module["wirings"].as_array().unwrap() {
            let (name, wired) = (
                module["name"].as_str().unwrap(),
                wiring["name"].as_str().unwrap(),
            );
            // The daemon does not read this file, so lcdd checks it as for real hardware.
            let file = format!("{name}/{wired}.toml");
            let mut command =
                daemon.lcdctl_command(&["setup", name, "--wiring", wired, "--config", &file]);
            if let Some(address) = wiring["addresses"][0].as_u64() {
                command.args(["--address", &format!("{address:x}")]);
            }
            let printed = run(command, b"", 0);
            assert!(!printed.contains("lcdctl: "), "{printed}");
            let written = fs::read_to_string(daemon.bus.path(&file)).unwrap();
            assert_eq!(written.contains("burn-in"), module["emissive"], "{written}");
        }
    }
    assert_eq!(config(&daemon), "");
}

#[test]
fn the_test_pattern_is_whole_on_every_size() {
    let modules = catalogue(&Daemon::with_config(""));
    let sizes = modules
        .iter()
        .map(|it| (format!("{}x{}", it["width"], it["height"]), it));
    let sizes: std::collections::BTreeMap<String, &Value> = sizes.collect();
    let table = |(size, module): (&String, &&Value)| {
        format!(
            "[[display]]\nname = '{size}'\nmodule = {}\n",
            module["name"]
        )
    };
    let daemon = Daemon::with_config(&sizes.iter().map(table).collect::<String>());
    for (size, module) in sizes {
        daemon.lcdctl(&["-d", &size, "test-pattern"]);
        let display = daemon.display(&size);
        if module["kind"] == "character" {
            for (row, start) in display
                .rows()
                .iter()
                .zip(["ABCDEF", "012345", "abcdef", "987654"])
            {
                assert_eq!(
                    row.chars().skip(1).take(6).collect::<String>(),
                    start,
                    "{size}"
                );
                assert_eq!(module["width"], row.chars().count(), "{size}");
            }
            continue;
        }
        // A border with a clear line inside it, which only the corner and the diagonal cross.
        let Picture {
            width,
            height,
            pixels,
        } = display.screen();
        let is_lit = |x: i32, y: i32| pixels[(y * width + x) as usize] > 0;
        assert!(
            (0..width).all(|x| is_lit(x, 0) && is_lit(x, height - 1)),
            "{size}"
        );
        assert!(
            (0..height).all(|y| is_lit(0, y) && is_lit(width - 1, y)),
            "{size}"
        );
        assert!((width / 2..width - 1).all(|x| !is_lit(x, 1)), "{size}");
        assert!((1..width / 2).all(|x| !is_lit(x, height - 2)), "{size}");
        assert!(is_lit(1, 3) && is_lit(3, 1), "{size}");
    }
}

#[test]
fn setup_adds_displays_under_free_names_and_shows_the_pattern() {
    let before = "# Mine.\n[[display]]\nname = 'LCD' # in the hall\nmodule = 'BO128128C'";
    let daemon = Daemon::with_config(before);
    daemon.display("LCD").show_text("stays");
    let picture = daemon.display("LCD").snapshot();

    let printed = run(setup(&daemon, &["bo2002b"]), b"", 0);
    for words in ["SDA", "lcdctl -d lcd2 text", "lcdctl -d lcd2 dashboard"] {
        assert!(printed.contains(words), "{printed}");
    }
    assert!(daemon.display("lcd2").rows()[0].contains("ABCDEFGHIJKLMNOPQR"));
    run(
        setup(&daemon, &["BO9864B", "--address", "3d", "--name", "lcd2"]),
        b"",
        1,
    );
    run(
        setup(&daemon, &["BO9864B", "--address", "3d", "--name", "side"]),
        b"",
        0,
    );
    assert_eq!(daemon.display("side").screen().pixels[..98], [15; 98]);

    assert!(config(&daemon).starts_with(before));
    assert!(config(&daemon).contains("address = 0x3d\n"));
    assert_eq!(daemon.display("LCD").snapshot(), picture);
}

#[test]
fn setup_finds_the_config_that_the_daemon_reads() {
    let daemon = Daemon::with_config("");
    // If setup lost its way, it must not get as far as the machine's own config.
    let mut command = daemon.lcdctl_command(&["setup", "bo2002b", "--name", ""]);
    command.current_dir("/");
    let refusal = run(command, b"", 1);
    assert!(
        refusal.contains(daemon.bus.path("lcdd.toml").to_str().unwrap()),
        "{refusal}"
    );
    fails(
        &Daemon::simulated(),
        &["setup", "bo2002b", "--name", ""],
        "--config",
    );
}

#[test]
fn setup_keeps_the_line_endings_the_permissions_and_a_link() {
    let daemon = Daemon::with_config("");
    let (link, file) = (daemon.bus.path("lcdd.toml"), daemon.bus.path("real.toml"));
    fs::remove_file(&link).unwrap();
    symlink(&file, &link).unwrap();
    fs::write(&file, "\u{feff}# Küche\r\n").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();

    run(setup(&daemon, &["bo2002b"]), b"", 0);
    let start = "\u{feff}# Küche\r\n\r\n[[display]]\r\nname = \"lcd\"\r\n";
    assert!(fs::read(&file).unwrap().starts_with(start.as_bytes()));
    assert_eq!(
        fs::metadata(&file).unwrap().permissions().mode() & 0o777,
        0o640
    );
    assert!(link.is_symlink());
}

#[test]
fn setup_again_changes_nothing_unless_told_to_replace() {
    let before =
        "# BO2002B\n[[display]]\nname = 'a'\nmodule = 'BO2002B' # hm\ni2c = 1\naddress = 0x3c\n";
    let daemon = Daemon::with_config(before);
    assert!(run(setup(&daemon, &["bo2002b"]), b"", 0).contains("already"));
    assert!(daemon.display("a").rows()[0].contains("ABC"));
    assert!(run(setup(&daemon, &["bo9864b"]), b"", 1).contains("--replace"));
    assert_eq!(config(&daemon), before);

    run(setup(&daemon, &["bo9864b", "--replace"]), b"", 0);
    let after = "# BO2002B\n[[display]]\nname = 'a'\nmodule = \"BO9864B\" # hm\n\
                 i2c = \"/dev/i2c-1\"\npins = { reset = 27 }\n";
    assert_eq!(config(&daemon), after);
    assert_eq!(daemon.display("a").screen().pixels[..98], [15; 98]);
}

#[test]
fn a_config_that_is_wrong_or_would_be_is_left_alone() {
    let daemon = Daemon::with_config("");
    let wired = display_config("bo128128c", "spi = '/dev/spidev0.0'\npins = { a0 = 5 }");
    for (before, words) in [("[[display]]\nname = ", "other.toml:2"), (&wired, "GPIO 5")] {
        fs::write(daemon.bus.path("other.toml"), before).unwrap();
        fails(
            &daemon,
            &["setup", "bl12864d", "--config", "other.toml"],
            words,
        );
        assert_eq!(
            fs::read_to_string(daemon.bus.path("other.toml")).unwrap(),
            before
        );
    }
    let files = fs::read_dir(daemon.bus.path("")).unwrap().flatten();
    let mut names = files.map(|file| file.file_name().into_string().unwrap());
    assert_eq!(names.find(|name| name.starts_with('.')), None);
}

#[test]
fn setup_suggests_what_answers_and_waits_to_be_told() {
    let daemon = Daemon::with_config("");
    let answers =
        json!([{ "address": 0x3d, "modules": [{ "module": "BO2002B", "wiring": "i2c" }] }]);
    let attempt = |arguments: &[&str], typed: &[u8], status| {
        run(setup_with_scan(&daemon, &answers, arguments), typed, status)
    };
    assert!(attempt(&[], b"", 1).contains("0x3d. If it is a display, it may be: BO2002B"));
    assert!(attempt(&["bo2002b"], b"", 1).contains("add --address 0x3d"));
    assert!(attempt(&[], b"\n\nno\n", 1).contains("nothing was changed"));
    assert_eq!(config(&daemon), "");

    attempt(&[], b"\n\n\n", 0);
    assert!(config(&daemon).contains("address = 0x3d"));
    assert!(daemon.display("lcd").rows()[1].contains("0123456789"));
}

#[test]
fn a_display_that_does_not_answer_stays_in_the_config() {
    let launch = Launch {
        config: Some(String::new()),
        real_devices: true,
        ..Launch::default()
    };
    let mut daemon = Daemon::launch(Bus::start(), launch);
    daemon.expect_errors();
    let printed = run(setup(&daemon, &["bo2002b", "--i2c", NO_BUS]), b"", 1);
    assert!(
        printed.contains("the config is saved, but nothing shows yet"),
        "{printed}"
    );
    assert!(config(&daemon).contains(NO_BUS));
}

#[test]
fn an_oled_gets_care_against_burn_in_and_a_word_on_the_sh1106() {
    let daemon = Daemon::with_config("");
    let printed = run(setup(&daemon, &["SSD1306-128x64"]), b"", 0);
    assert!(printed.contains("the chip is an SH1106"), "{printed}");
    for key in [
        "module = \"ssd1306\"",
        "dim_after",
        "wake_on",
        "shift_every",
    ] {
        assert!(config(&daemon).contains(key), "{key}");
    }
    let pattern = daemon.display("oled").screen();
    run(setup(&daemon, &["sh1106", "--replace"]), b"", 0);
    assert_eq!(daemon.display("oled").screen(), pattern);
}

#[test]
fn tune_applies_keys_at_once_or_names_the_bad_one() {
    let (daemon, display) = only("bo9864b");
    daemon.lcdctl(&["test-pattern"]);
    let upright = display.screen();
    fails(&daemon, &["tune", "mirror_y=true", "bias=99"], "bias");
    assert_eq!(display.screen(), upright);
    daemon.lcdctl(&["tune", "mirror_y=true", "bias = 8"]);
    // The chip mirrors 65 rows, of which the screen has 64.
    let turned: Vec<&[u8]> = upright.pixels.chunks(98).rev().take(63).collect();
    assert_eq!(display.screen().pixels[98..], turned.concat());
}

#[test]
fn calibrate_steps_the_tuning_and_saves_it() {
    let (daemon, display) = only("bo9864b");
    daemon.lcdctl(&["text", "mine"]);
    let upright = display.screen();
    let calibrate = |keys: &[u8], status| run(daemon.lcdctl_command(&["calibrate"]), keys, status);
    // The contrast, then the bias, the offset and the first mirror.
    let keys = b"+\t-\t\t+";
    calibrate(&[keys, &b"q"[..]].concat(), 1);
    display.flush();
    assert_eq!(
        (display.screen(), display.get("Contrast")),
        (upright.clone(), 50)
    );

    let printed = calibrate(&[keys, &b"\n"[..]].concat(), 0);
    display.flush();
    let mirrored = display.screen();
    assert_ne!(mirrored, upright);
    let lines = &printed[..printed.find("lcdctl: ").unwrap()];
    assert!(
        lines.contains("contrast = 51") && lines.contains("bias = 8"),
        "{printed}"
    );
    assert!(config(&daemon).contains("bias = 8"), "{printed}");
    daemon.reload(&config(&daemon));
    display.flush();
    assert_eq!(display.screen(), mirrored);
    daemon.reload(&display_config("bo9864b", lines));
    display.flush();
    assert_eq!(display.screen(), mirrored);
}

#[test]
fn without_the_right_to_tune_calibrate_still_does_the_contrast() {
    let rules = r#"<policy context="default">
      <allow user="*"/> <allow own="*"/> <allow send_destination="*"/> <allow receive_sender="*"/>
      <deny send_interface="org.lcdd.Lcd1.Display" send_member="Tune"/>
    </policy>"#;
    let daemon = Daemon::launch(Bus::with_rules(rules), Launch::default());
    let printed = run(daemon.lcdctl_command(&["calibrate"]), b"\t-\x1b[Z+\n", 0);
    assert!(printed.contains("only root may change bias"), "{printed}");
    assert!(printed.starts_with("contrast = 51\n") && !printed.contains("tuning ="));
}

#[test]
fn a_module_is_found_by_what_people_call_it() {
    let daemon = Daemon::with_config("");
    for (typed, first_guess) in [
        ("1602", "hd44780-16x2"),
        ("LCD2004", "hd44780-20x4"),
        ("pcf8574", "hd44780-16x2"),
        ("0.96", "ssd1306"),
        ("20x2", "BO2002B"),
        ("hs1106", "sh1106"),
    ] {
        fails(
            &daemon,
            &["modules", typed],
            &format!("did you mean \"{first_guess}\""),
        );
    }
}

#[test]
fn doctor_checks_the_config_that_the_daemon_reads() {
    let (daemon, _) = only("ssd1306");
    assert!(daemon.lcdctl(&["doctor"]).contains("valid, with 1 display"));
    std::fs::write(
        daemon.bus.path("lcdd.toml"),
        "[[display]]\nblank_after = 10min",
    )
    .unwrap();
    assert!(run(daemon.lcdctl_command(&["doctor"]), b"", 1).contains("lcdd.toml:2"));
}

#[test]
fn the_config_takes_each_name_that_setup_takes() {
    let daemon = Daemon::with_config("");
    for module in catalogue(&daemon) {
        let name = module["name"].as_str().unwrap();
        let typed = format!("{name}-{}X{}", module["width"], module["height"]);
        let found: Value =
            serde_json::from_str(&daemon.lcdctl(&["modules", "--json", &typed])).unwrap();
        assert_eq!(found["name"], name);
        let config = format!("[[display]]\nname = 'a'\nmodule = '{typed}'\nsimulate = true");
        assert_eq!(daemon.bus.check_config(&config), (true, String::new()));
    }
}
