//! On plain files in place of /sys and /dev. `make vm-test` has the rest.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use lcdd_emulator::{EmulatedBoard, Probe};
use lcdd_hardware::board::{Board, VirtualClock};
use tempfile::TempDir;

use super::*;

fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    root
}

/// Each fault of a display on the I2C bus `i2c-7` under `root`, with its fix.
fn faults(root: &TempDir, service: Option<Account>, module: &str, keys: &str) -> Vec<String> {
    let bus = root.path().join("i2c-7");
    let text = format!("[[display]]\nname = 'a'\nmodule = '{module}'\ni2c = {bus:?}\n{keys}");
    let config = Config::parse(&text, Path::new("test"), false).unwrap();
    let linux = &Linux::with_sysfs(root.path().to_owned());
    let checks = Machine {
        linux,
        board: linux,
        service,
    }
    .check_devices(&config.displays[0]);
    let faults = checks.into_iter().filter_map(Result::err);
    faults.map(|fault| fault.to_string()).collect()
}

fn mentions(faults: &[String], text: &str) -> bool {
    faults.iter().any(|fault| fault.contains(text))
}

/// One simulated display.
fn display(module: &str, keys: &str) -> lcdd_config::DisplayConfig {
    let text = format!("[[display]]\nname = 'test'\nmodule = '{module}'\n{keys}");
    let config = lcdd_config::Config::parse(&text, "test".as_ref(), true);
    config.unwrap().displays.remove(0)
}

#[test]
fn the_i2c_clock_is_held_against_each_modules_limit() {
    for (module, clock, is_too_fast) in [
        ("BO2002B", &100_000_u32.to_be_bytes()[..], false),
        ("BO2002B", &400_000_u32.to_be_bytes(), true),
        ("BO9864B", &400_000_u32.to_be_bytes(), false),
        ("BO9864B", &1_000_000_u32.to_be_bytes(), true),
        ("BO9864B", b"not four bytes", false),
    ] {
        let root = folder_with(&[
            ("bus/i2c/devices/i2c-7/of_node/clock-frequency", clock),
            ("firmware/devicetree/base/compatible", b"raspberrypi,400"),
        ]);
        let faults = faults(&root, None, module, "");
        let is_found = mentions(&faults, "Hz at most; set dtparam=i2c_arm_baudrate=");
        assert_eq!(is_found, is_too_fast, "{module} {clock:?}: {faults:?}");
    }
}

#[test]
fn the_default_delay_of_an_i2c_gpio_bus_is_too_short_for_the_bo2002b() {
    for (delay, is_too_fast) in [(2_u32, true), (5, false), (0, false)] {
        let root = folder_with(&[(
            "bus/i2c/devices/i2c-7/of_node/i2c-gpio,delay-us",
            &delay.to_be_bytes(),
        )]);
        assert_eq!(
            mentions(&faults(&root, None, "BO2002B", ""), "Hz at most"),
            is_too_fast
        );
    }
}

#[test]
fn a_missing_node_is_blamed_on_the_bus_or_on_the_module() {
    let disabled = faults(&folder_with(&[]), None, "BO2002B", "");
    assert!(mentions(&disabled, "that bus"), "{disabled:?}");

    let root = folder_with(&[("bus/i2c/devices/i2c-7/name", b"")]);
    let enabled = faults(&root, None, "BO2002B", "");
    assert!(mentions(&enabled, "modprobe i2c-dev"), "{enabled:?}");
    assert!(!mentions(&enabled, "that bus"), "{enabled:?}");
}

#[test]
fn the_service_needs_the_right_by_owner_by_group_or_as_anyone() {
    let name = "class/backlight/lamp/brightness";
    let root = folder_with(&[(name, b"0")]);
    let path = root.path().join(name);
    let file = fs::metadata(&path).unwrap();
    let (owner, group) = (file.uid(), file.gid());
    for (mode, user, group, may) in [
        (0o644, owner, group + 1, true),
        (0o464, owner, group, false),
        (0o664, owner + 1, group, true),
        (0o644, owner + 1, group, false),
        (0o664, owner + 1, group + 1, false),
        (0o666, owner + 1, group + 1, true),
    ] {
        fs::set_permissions(&path, fs::Permissions::from_mode(mode)).unwrap();
        let groups = vec![group];
        let service = Some(Account { user, groups });
        let faults = faults(&root, service, "BO2002B", "backlight_device = 'lamp'");
        assert_eq!(mentions(&faults, "udev rules"), !may, "{mode:o} {faults:?}");
    }
}

#[test]
fn accounts_come_from_the_user_database() {
    assert_eq!(Account::named("root").unwrap().user, 0);
    assert!(Account::named("no-such-user").is_none());
}

/// An emulated bus at `i2c-7` under `root`, with this module on it.
fn bus_with(root: &TempDir, module: &str, address: u8) -> (EmulatedBoard, Probe) {
    let real = display(
        module,
        &format!("i2c = {:?}\naddress = {address}", root.path().join("i2c-7")),
    );
    let board = EmulatedBoard::new(Arc::new(VirtualClock::default()));
    let probe = board.attach(&real.module, &real.wiring, 1);
    board.clock().wait(Duration::from_secs(1));
    (board, probe)
}

#[test]
fn a_module_that_does_not_answer_is_looked_for_at_its_other_addresses() {
    for (module, address) in [("ssd1306", 0x3d), ("BO2002B", 0x3e), ("hd44780-16x2", 0x3f)] {
        let root = folder_with(&[("i2c-7", b"")]);
        let (board, probe) = bus_with(&root, module, address);
        let believed = display(module, &format!("i2c = {:?}", root.path().join("i2c-7")));
        let linux = &Linux::with_sysfs(root.path().to_owned());
        let checks = Machine {
            linux,
            board: &board,
            service: None,
        }
        .check_devices(&believed);
        let faults = Vec::from_iter(
            checks
                .into_iter()
                .filter_map(Result::err)
                .map(|fault| fault.to_string()),
        );
        assert!(
            mentions(&faults, &format!("set address = {address:#04x}")),
            "{faults:?}"
        );
        let report = probe.report();
        assert_eq!(
            report.bytes, report.transfers,
            "more than an address was written"
        );
    }
}

#[test]
fn a_scan_suggests_the_likeliest_module_and_writes_nothing() {
    for (module, address) in [
        ("ssd1306", 0x3c),
        ("hd44780-16x2", 0x27),
        ("hd44780-16x2", 0x3f),
        ("aqm0802", 0x3e),
    ] {
        let root = folder_with(&[]);
        let (board, probe) = bus_with(&root, module, address);
        let answers = scan(&board, &root.path().join("i2c-7")).unwrap();
        let found = Vec::from_iter(
            answers
                .iter()
                .map(|answer| (answer.address, answer.modules[0].module.as_str())),
        );
        assert_eq!(found, [(address, module)]);
        assert_eq!(probe.report().bytes, 1);
    }
}

#[test]
fn a_pwm_channel_is_named_by_its_gpio() {
    for (device, channel, expected) in [
        ("fe20c000.pwm", 0, "comes out on GPIO 18, or on GPIO 12"),
        (
            "1f00098000.pwm",
            0,
            "on GPIO 12; for GPIO 18, which the stock overlays use, set channel = 2",
        ),
        ("1f00098000.pwm", 3, "comes out on GPIO 19"),
    ] {
        let root = folder_with(&[("class/pwm/pwmchip0/export", b"")]);
        std::os::unix::fs::symlink(device, root.path().join("class/pwm/pwmchip0/device")).unwrap();
        let config = display(
            "BO2002B",
            &format!("i2c = '/absent'\nbacklight_pwm.channel = {channel}"),
        );
        let linux = &Linux::with_sysfs(root.path().to_owned());
        let checks = Machine {
            linux,
            board: linux,
            service: None,
        }
        .check_devices(&config);
        let notes = Vec::from_iter(checks.into_iter().flatten());
        assert!(mentions(&notes, expected), "{notes:?}");
    }
}

#[test]
fn the_lines_of_buttons_and_a_knob_are_checked_too() {
    let root = folder_with(&[]);
    let keys = format!(
        "gpiochip = {:?}\npins = {{ reset = 27, backlight = 4 }}\n\
         buttons.ok = 5\nknob = {{ a = 20, b = 21 }}",
        root.path().join("gpiochip7")
    );
    let faults = faults(&root, None, "BO2002B", &keys);
    assert!(mentions(&faults, "GPIO 4, 5, 20, 21, 27:"), "{faults:?}");
}
