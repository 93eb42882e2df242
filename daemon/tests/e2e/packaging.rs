//! What `make install` lays out, always under a scratch `DESTDIR`.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::harness::*;

#[track_caller]
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?}: {printed}");
    printed
}

fn installer(action: &str, root: &Path, prefix: &Path) {
    run(Command::new(project("packaging/install.sh"))
        .arg(action)
        .args([built("lcdd").parent().unwrap(), &built("lcdctl")])
        .envs([("DESTDIR", root), ("PREFIX", prefix)]));
}

fn files(root: &Path) -> String {
    run(Command::new("find")
        .arg(root)
        .args(["-type", "f", "-printf", "%P\n"]))
}

#[test]
fn the_unit_scores_1_5_or_better() {
    run(Command::new("systemd-analyze")
        .args(["security", "--offline=true", "--threshold=15"])
        .arg(project("systemd/lcdd.service")));
}

#[test]
fn the_unit_is_valid() {
    let folder = tempfile::tempdir().unwrap();
    let unit = fs::read_to_string(project("systemd/lcdd.service")).unwrap();
    // The check wants the program to exist.
    let unit = unit.replace("/usr/bin/lcdd", "/bin/true");
    let path = folder.path().join("lcdd.service");
    fs::write(&path, unit).unwrap();
    run(Command::new("systemd-analyze")
        .args(["verify", "--man=no", "--recursive-errors=no"])
        .arg(path));
}

#[test]
fn an_install_has_every_part_where_the_messages_say() {
    let root = tempfile::tempdir().unwrap();
    installer("install", root.path(), Path::new("/usr"));
    for file in [
        "etc/lcdd/lcdd.toml",
        "usr/bin/lcdctl",
        "usr/bin/lcdd-lcdproc",
        "usr/lib/systemd/system/lcdd-dashboard.service",
        "usr/lib/systemd/system/lcdd-dashboard@.service",
        "usr/lib/systemd/system/lcdd-lcdproc.socket",
        "usr/share/man/man8/lcdd-lcdproc.8",
        "usr/lib/modules-load.d/lcdd.conf",
        "usr/lib/python3/dist-packages/lcdd/__init__.py",
        "usr/lib/systemd/system/lcdd.service",
        "usr/lib/sysusers.d/lcdd.conf",
        "usr/lib/udev/rules.d/60-lcdd.rules",
        "usr/share/bash-completion/completions/lcdctl",
        "usr/share/dbus-1/interfaces/org.lcdd.Lcd1.Canvas.xml",
        "usr/share/dbus-1/system-services/org.lcdd.Lcd1.service",
        "usr/share/dbus-1/system.d/org.lcdd.Lcd1.conf",
        "usr/share/doc/lcdd/CHANGELOG.md",
        "usr/share/doc/lcdd/docs/reference/lcdctl.md",
        "usr/share/lcdd/config/examples/menu/menu.sh",
        "usr/share/lcdd/config/standard/16x2.toml",
        "usr/share/man/man1/lcdctl-text.1",
        "usr/share/man/man5/lcdd.toml.5",
        "usr/share/man/man8/lcdd.8",
    ] {
        assert_ne!(fs::metadata(root.path().join(file)).expect(file).len(), 0);
    }
    assert!(!files(root.path()).contains("Cargo.toml"));
    for module in MODULES {
        let config = format!("usr/share/lcdd/config/{module}.toml");
        run(Command::new(root.path().join("usr/bin/lcdd"))
            .args(["--check", "--config"])
            .arg(root.path().join(config)));
    }
}

#[test]
fn paths_follow_the_prefix_and_the_config_outlives_everything() {
    let folder = tempfile::tempdir().unwrap();
    let (root, prefix) = (&folder.path().join("a b"), Path::new("/usr/local"));
    let read = |file| fs::read_to_string(root.join(file)).unwrap();
    installer("install", root, prefix);
    for file in [
        "usr/local/lib/systemd/system/lcdd.service",
        "usr/local/lib/systemd/system/lcdd-dashboard.service",
        "usr/local/lib/systemd/system/lcdd-lcdproc.service",
        "usr/local/share/dbus-1/system-services/org.lcdd.Lcd1.service",
    ] {
        let text = read(file);
        assert!(text.contains("=/usr/local/bin/lcd") && !text.contains("/usr/bin/lcd"));
    }
    assert!(read("etc/dbus-1/system.d/org.lcdd.Lcd1.conf").contains("<busconfig>"));

    fs::write(root.join("etc/lcdd/lcdd.toml"), "# mine").unwrap();
    installer("install", root, prefix);
    installer("uninstall", root, prefix);
    assert_eq!(files(root), "etc/lcdd/lcdd.toml\n");
    assert_eq!(read("etc/lcdd/lcdd.toml"), "# mine");
}

#[test]
fn an_upgrade_converts_what_releases_read_and_keeps_the_original() {
    let text = "splash = 'Küche, 5 €'\r\n";
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let cases: [(Vec<u8>, bool); 7] = [
        (text.into(), false),
        (marked.clone().into(), false),
        (b"splash = 'K\xfcche, 5 \x80'\r\n".into(), true),
        (b"splash = 'K\xc3\xbcche, 5 \x80'\r\n".into(), true),
        (utf16(&marked, u16::to_le_bytes), true),
        (utf16(&marked, u16::to_be_bytes), true),
        (utf16(text, u16::to_le_bytes), true),
    ];
    for (bytes, is_converted) in cases {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("lcdd.toml");
        fs::write(&file, &bytes).unwrap();
        for _ in 0..2 {
            run(Command::new("python3")
                .arg(project("packaging/convert-config.py"))
                .args([&file, &folder.path().join("absent.toml")]));
        }
        let original = fs::read(folder.path().join("lcdd.toml.not-utf8")).ok();
        assert_eq!(original.as_ref(), is_converted.then_some(&bytes));
        let wanted = if is_converted {
            text.as_bytes()
        } else {
            &bytes
        };
        assert_eq!(fs::read(file).unwrap(), wanted);
        let count = files(folder.path()).lines().count();
        assert_eq!(count, 1 + usize::from(is_converted));
    }
}

#[test]
fn the_man_page_has_every_flag() {
    let page = fs::read_to_string(project("packaging/man/lcdd.8")).unwrap();
    let help = run(Command::new(built("lcdd")).arg("-h"));
    let flags = help
        .split([' ', '\n', ','])
        .filter(|word| word.starts_with("--"));
    assert!(flags.clone().count() >= 5, "{help}");
    for flag in flags {
        assert!(page.contains(&flag.replace('-', "\\-")), "{flag}");
    }
}

/// A reader that leaves early kills the writer, and `pipefail` then ends the script without a word.
#[test]
fn no_script_under_pipefail_pipes_into_a_reader_that_leaves_early() {
    let scripts = run(Command::new("grep")
        .args(["-rl", "^set -.*pipefail"])
        .args([".ci", "client/python", "packaging", "scripts"].map(project)));
    assert!(scripts.lines().count() > 10, "{scripts}");
    let early_reader = r"(?<!\|)\|\s*(head|grep( -\S+)* -([a-z]*[lmq]|-max-count|-quiet))";
    let found = Command::new("grep")
        .args(["-Pzo", early_reader, "--with-filename"])
        .args(scripts.lines())
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&found.stdout), "");
    assert_eq!(found.status.code(), Some(1));
}
