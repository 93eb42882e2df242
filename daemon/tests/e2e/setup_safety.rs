//! `lcdctl setup` writes to no chip and no file but the ones that were meant.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::Stdio;

use rustix::fs::{XattrFlags, getxattr, setxattr};
use serde_json::{Value, json};

use crate::harness::*;
use crate::lcdctl::run;
use crate::lcdproc::bridge::{Running, wait_for_rows};
use crate::setup::{catalogue, config, setup, setup_with_scan};

const ENTER: &[u8] = b"\n\n\n\n\n\n";

fn answers(addresses: &[u8]) -> Value {
    let answer = |&address: &u8| {
        let (module, wiring) = match address {
            0x3c => ("ssd1306", "i2c"),
            0x20 => ("hd44780-16x2", "mcp23008"),
            _ => ("hd44780-16x2", "pcf8574"),
        };
        json!({ "address": address, "modules": [{ "module": module, "wiring": wiring }] })
    };
    addresses.iter().map(answer).collect()
}

#[test]
fn enter_alone_never_picks_a_relay_board_or_a_sensor() {
    for (addresses, module) in [
        (&[0x20, 0x38, 0x3c][..], Some("ssd1306")),
        (&[0x27], Some("hd44780-16x2")),
        (&[0x20], None),
        (&[0x38], None),
        (&[0x27, 0x3c], None),
    ] {
        let daemon = Daemon::with_config("");
        let command = setup_with_scan(&daemon, &answers(addresses), &[]);
        let printed = run(command, ENTER, i32::from(module.is_none()));
        for address in addresses {
            assert!(printed.contains(&format!("{address:#04x}")), "{printed}");
        }
        let saved = config(&daemon);
        let Some(module) = module else {
            assert_eq!(saved, "");
            continue;
        };
        assert!(
            saved.contains(module) && !saved.contains("address"),
            "{saved}"
        );
        let (before_asking, _) = printed.split_once("Add this").unwrap();
        let address = addresses.last().unwrap();
        assert!(before_asking.contains(&format!("write to the I2C address {address:#04x}")));
    }
}

#[test]
fn a_backpack_at_a_relay_board_s_address_must_be_named() {
    let daemon = Daemon::with_config("");
    let attempt = |arguments: &[&str], typed: &[u8], status| {
        let command = setup_with_scan(&daemon, &answers(&[0x20, 0x3c]), arguments);
        run(command, typed, status)
    };
    assert!(attempt(&[], b"4\n\n\n\n", 1).contains("found: 0x20 and 0x3c"));
    for wiring in ["pcf8574", "mcp23008"] {
        let refusal = attempt(&["hd44780-16x2", "--wiring", wiring], b"", 1);
        assert!(refusal.contains("own address with --address"), "{refusal}");
        assert!(!refusal.contains("--address 0x"), "{refusal}");
    }
    assert_eq!(config(&daemon), "");
    attempt(&[], b"4\nmcp23008\n20\n\n", 0);
    assert!(daemon.display("lcd").rows()[0].contains("ABCDEF"));
}

#[test]
fn the_menu_fits_a_small_terminal_and_searches_by_size_and_maker() {
    let daemon = Daemon::with_config("");
    let last_list = |typed: &str| {
        let printed = run(setup(&daemon, &[]), typed.as_bytes(), 1);
        let list = printed.rsplit("Which one?").nth(1).unwrap().to_owned();
        assert!(list.lines().count() <= 24, "{list}");
        assert!(list.lines().all(|line| line.len() < 80), "{list}");
        list
    };
    let first = last_list("");
    for row in [
        "1  ssd1306 ",
        "4  hd44780-16x2 ",
        "7  BO128128C ",
        "12  others",
    ] {
        assert!(first.contains(row), "{first}");
    }
    let all = last_list("12\n");
    for module in catalogue(&daemon) {
        assert!(all.contains(module["name"].as_str().unwrap()), "{all}");
    }
    for (typed, row) in [
        ("0.96", "1  ssd1306 "),
        ("Adafruit", " ssd1306-128x32 "),
        ("LCD1602", "1  hd44780-16x2 "),
        ("1.3\" oled", "1  sh1106 "),
    ] {
        let found = last_list(&format!("{typed}\n"));
        assert!(found.contains(row) && !found.contains("BO9864B"), "{found}");
    }
}

#[test]
fn replace_saves_what_it_prints() {
    let oled = ["ssd1306", "--wiring", "spi"];
    let backpack = ["hd44780-16x2", "--wiring", "mcp23008", "--address", "27"];
    for (old, new) in [
        (&["st7567"][..], &["gfx-hat"][..]),
        (&oled, &["pcd8544"]),
        (&["pcd8544"], &oled),
        (&["ssd1306"], &["hd44780-20x4", "--address", "3c"]),
        (&["hd44780-16x2"], &backpack),
        (&backpack, &["hd44780-16x2"]),
        (&["ssd1306", "--name", "new"], &["bl12864d"]),
    ] {
        let daemon = Daemon::with_config("");
        let new = [new, &["--name", "new"]].concat();
        run(setup(&daemon, old), b"", 0);
        let printed = run(setup(&daemon, &[&new[..], &["--replace"]].concat()), b"", 0);
        run(
            daemon.lcdctl_command(&[&["setup", "--config", "fresh.toml"], &new[..]].concat()),
            b"",
            0,
        );
        let keys = |text: &str| {
            let lines = text.lines().filter(|line| line.contains(" = "));
            std::collections::BTreeSet::from_iter(lines.map(|line| line.trim().to_owned()))
        };
        let fresh = fs::read_to_string(daemon.bus.path("fresh.toml")).unwrap();
        assert_eq!(keys(&config(&daemon)), keys(&fresh));
        assert_eq!(keys(&printed), keys(&fresh));
    }
}

#[test]
fn replace_keeps_the_user_s_keys_but_not_the_old_module_s_tuning() {
    let keys = "spi = '/dev/spidev0.0'\nrotation = 180 # mine\ncontrast = 90\n\
                [display.pins]\ndc = 24\nreset = 25\nbacklight = 18\n[display.tuning]\nspi_hz = 1000000";
    let daemon = Daemon::with_config(&display_config("st7567", keys));
    run(setup(&daemon, &["gfx-hat", "--replace"]), b"", 0);
    let saved = config(&daemon);
    for kept in ["rotation = 180 # mine\n", "backlight = 18", "dc = 6"] {
        assert!(saved.contains(kept), "{saved}");
    }
    assert!(
        !saved.contains("contrast") && !saved.contains("spi_hz"),
        "{saved}"
    );
}

#[test]
fn replace_keeps_the_tuning_when_it_only_adds_an_order_code() {
    let keys = "spi = 0\npins = { dc = 24, reset = 25 }\ntuning = { booster = 5 }";
    let daemon = Daemon::with_config(&display_config("bo128128c", keys));
    let arguments = ["BO128128CFPHHn", "--replace"];
    run(setup(&daemon, &arguments), b"", 0);
    let saved = config(&daemon);
    assert!(saved.contains("FPHHn") && saved.contains("booster = 5"));
}

#[test]
fn the_lines_that_modules_prints_are_a_whole_display() {
    let daemon = Daemon::with_config("");
    let printed = daemon.lcdctl(&["modules", "ssd1306"]);
    let is_key = |line: &&str| line.contains(" = ");
    let lines = printed
        .lines()
        .skip_while(|it| !is_key(it))
        .take_while(is_key);
    daemon.reload(&format!(
        "[[display]]\n{}",
        Vec::from_iter(lines).join("\n")
    ));
    assert!(run(setup(&daemon, &["ssd1306"]), b"", 0).contains("already, as \"oled\""));
    assert!(daemon.display("oled").screen().pixels[0] > 0);
}

#[test]
fn a_dangling_link_stays_and_new_folders_are_open_under_any_umask() {
    let daemon = Daemon::with_config("");
    symlink("a/b/real.toml", daemon.bus.path("link.toml")).unwrap();
    let mut command = daemon.bus.command("sh");
    command.args([
        "-c",
        "umask 077; exec \"$0\" setup pcd8544 --config link.toml",
    ]);
    command.arg(built("lcdctl"));
    run(command, b"", 0);
    assert!(daemon.bus.path("link.toml").is_symlink());
    let mode = |name| {
        fs::metadata(daemon.bus.path(name))
            .unwrap()
            .permissions()
            .mode()
            & 0o777
    };
    assert_eq!(
        ["a", "a/b", "a/b/real.toml"].map(mode),
        [0o755, 0o755, 0o644]
    );
}

#[test]
fn the_acl_stays() {
    const ACL: &str = "system.posix_acl_access";
    // Version 2, then a tag, the rights and a user for: the owner, user 7, the group, the mask, others.
    let entries = [
        (1u16, 6u16, !0u32),
        (2, 4, 7),
        (4, 0, !0),
        (16, 4, !0),
        (32, 0, !0),
    ];
    let mut acl = 2u32.to_le_bytes().to_vec();
    for (tag, rights, user) in entries {
        acl.extend([tag, rights].map(u16::to_le_bytes).concat());
        acl.extend(user.to_le_bytes());
    }
    let daemon = Daemon::with_config("");
    let file = daemon.bus.path("lcdd.toml");
    setxattr(&file, ACL, &acl, XattrFlags::empty()).unwrap();
    run(setup(&daemon, &["pcd8544"]), b"", 0);
    let mut kept = [0; 99];
    let length = getxattr(&file, ACL, &mut kept[..]).unwrap();
    assert_eq!(kept[..length], acl);
}

#[test]
fn what_a_power_cut_has_left_goes_at_the_next_run() {
    let daemon = Daemon::with_config("");
    fs::write(daemon.bus.path(".lcdctl-setup"), "[[disp").unwrap();
    run(setup(&daemon, &["pcd8544"]), b"", 0);
    let files = fs::read_dir(daemon.bus.path("")).unwrap().flatten();
    let mut names = files.map(|file| file.file_name().into_string().unwrap());
    assert_eq!(names.find(|name| name.starts_with('.')), None);
}

#[test]
fn a_display_is_known_however_the_config_spells_it() {
    let backpack = ["hd44780-16x2", "--wiring", "mcp23008", "--address", "20"];
    for (keys, arguments) in [
        (
            "module = 'ST7567'\nspi = 0\npins = { a0 = 24, rst = 25 }",
            &["st7567"][..],
        ),
        (
            "module = 'hd44780-16x2'\ni2c = '1'\nbackpack = 'Adafruit'",
            &backpack,
        ),
        (
            "module = 'ssd1306-128x64'\ni2c = 1\naddress = '0X3C'",
            &["ssd1306"],
        ),
    ] {
        let inline = format!("display = [{{ {} }}]", keys.replace('\n', ", "));
        for before in [format!("[[display]]\n{keys}"), inline] {
            let daemon = Daemon::with_config(&before);
            let printed = run(setup(&daemon, arguments), b"", 0);
            assert!(printed.contains("already") && !printed.contains("pins of its own"));
            assert_eq!(config(&daemon), before);
            run(
                setup(&daemon, &[arguments, &["--replace"]].concat()),
                b"",
                0,
            );
            assert_eq!(config(&daemon).matches("module").count(), 1);
        }
    }
}

#[test]
#[ignore = "needs root"]
fn another_user_s_daemon_does_not_choose_what_root_changes() {
    let bus = Bus::start();
    fs::write(bus.path("victim"), "").unwrap();
    // A copy, as that user may be unable to reach the build.
    let mut copy = bus.command("cp");
    copy.arg(built("lcdd")).arg("lcdd");
    run(copy, b"", 0);
    let mut lcdd = bus.command(bus.path("lcdd"));
    lcdd.args(["--simulate", "--config", "victim"]).uid(65534);
    let _lcdd = Running(lcdd.stderr(Stdio::null()).spawn().unwrap());
    let lcdctl = |arguments: &[&str]| {
        let mut command = bus.command(built("lcdctl"));
        command.args(arguments);
        command
    };
    let has_started = || lcdctl(&["list"]).output().unwrap().status.success();
    Peer::connect(&bus.address).wait_until("lcdd runs", has_started);
    assert!(run(lcdctl(&["setup", "pcd8544"]), b"", 1).contains("--config"));
    assert_eq!(fs::read(bus.path("victim")).unwrap(), b"");
    run(lcdctl(&["setup", "pcd8544", "--config", "victim"]), b"", 0);
}

#[test]
fn a_test_pattern_covers_the_dashboard_only_while_its_command_runs() {
    let daemon = Daemon::with_config(&display_config("bo2002b", "i2c = 1"));
    let display = daemon.display("bo2002b");
    fs::write(daemon.bus.path("pages.toml"), "[[page]]\nrows = ['Status']").unwrap();
    let mut dashboard = daemon.lcdctl_command(&["dashboard", "--config", "pages.toml"]);
    let _dashboard = Running(dashboard.spawn().unwrap());
    wait_for_rows(&display, &["Status", ""]);
    let calibrate = daemon.lcdctl_command(&["calibrate"]);
    for mut command in [setup(&daemon, &["bo2002b"]), calibrate] {
        let mut running = Running(command.stdin(Stdio::piped()).spawn().unwrap());
        let has_pattern = || display.rows()[0].contains("ABCDEF");
        daemon.peer.wait_until("the pattern shows", has_pattern);
        assert!(running.0.wait().unwrap().success());
        wait_for_rows(&display, &["Status", ""]);
    }
}

#[test]
fn at_the_last_question_a_terminal_of_80x24_shows_the_wiring_in_whole_words() {
    for answers in ["1\n\nno\n", "4\n\nno\n", "7\nno\n", "8\nno\n"] {
        let daemon = Daemon::with_config("");
        let mut terminal = daemon.bus.command("script");
        let session = "stty cols 80 rows 24; \"$LCDCTL\" setup --config lcdd.toml";
        terminal.args(["-qec", session, "/dev/null"]);
        terminal.env("LCDCTL", built("lcdctl"));
        let printed = run(terminal, answers.as_bytes(), 1);
        let (start, end) = (printed.find("Connect the"), printed.find("Add this"));
        let screen = &printed[start.unwrap()..end.unwrap()];
        assert!(screen.lines().count() < 24, "{screen}");
        assert!(screen.lines().all(|row| row.len() < 80), "{screen}");
    }
}

#[test]
fn a_bus_that_is_off_is_named_first() {
    let daemon = Daemon::with_config("");
    let arguments = ["setup", "pcd8544", "--config", "unread.toml"];
    let printed = run(daemon.lcdctl_command(&arguments), b"", 0);
    let is_off = !fs::exists("/dev/spidev0.0").unwrap();
    assert_eq!(printed.starts_with("SPI is off. "), is_off, "{printed}");
    assert!(!printed.contains("I2C is off"), "{printed}");
}
