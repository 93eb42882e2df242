//! What lcdctl does before it reaches a daemon.

#![cfg(test)]

use std::process::{Command, Stdio};

/// lcdctl on a bus that does not exist.
fn lcdctl(arguments: &[&str]) -> Command {
    let nowhere = concat!("unix:path=", env!("CARGO_TARGET_TMPDIR"), "/no-bus");
    let mut command = Command::new(env!("CARGO_BIN_EXE_lcdctl"));
    command.args(arguments).env("LCDD_BUS", nowhere);
    command
}

#[track_caller]
fn expect(arguments: &[&str], status: i32, words: &str) -> String {
    let output = lcdctl(arguments).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{arguments:?}: {text}");
    assert!(text.contains(words), "{arguments:?}: {text}");
    text
}

#[test]
fn help_and_version_succeed() {
    expect(&["--help"], 0, "test-pattern");
    expect(&["image", "--help"], 0, "--stretch");
    expect(&["--version"], 0, env!("CARGO_PKG_VERSION"));
}

#[test]
fn help_lists_only_the_global_flags_that_a_command_uses() {
    const LAYER: &str = "--layer --priority --region --duration --timeout";
    for (command, used) in [
        ("text", format!("--bus --display {LAYER}")),
        ("menu", format!("--bus --display --json {LAYER}")),
        ("notify", "--bus --display --timeout".into()),
        ("dashboard", "--bus --display".into()),
        ("contrast", "--bus --display --json".into()),
        ("layers list", "--bus --display --json".into()),
        ("layers close", "--bus --display".into()),
        ("setup", "--bus".into()),
        ("modules", "--json".into()),
    ] {
        let help = expect(&Vec::from_iter(command.split(' ').chain(["--help"])), 0, "");
        let all = format!("--bus --display --json {LAYER}");
        let listed = all.split(' ').filter(|flag| help.contains(flag));
        assert_eq!(Vec::from_iter(listed).join(" "), used, "{help}");
    }
}

#[test]
fn bad_usage_exits_with_2_and_suggests_a_fix() {
    expect(&[], 2, "Usage:");
    expect(&["txet", "a"], 2, "'text'");
    expect(&["text", "--allign", "center", "a"], 2, "'--align'");
    expect(&["text", "-5°C", "--allign", "center"], 2, "'--align'");
    expect(&["text", "a", "-5", "--allign", "center"], 2, "'--align'");
    expect(&["text", "-n", "Hello"], 2, "'-n'");
    expect(&["text"], 2, "<TEXT>");
    expect(&["tune", "bias"], 2, "KEY=VALUE");
    expect(&["text", "--invrt"], 2, "'--invert'");
    expect(&["text", "--align", "centre", "a"], 2, "'center'");
    expect(&["bar", "1,234"], 2, "thousands");
    expect(&["contrast", "101"], 2, "0 to 100");
    expect(&["line", "-1", "a"], 2, "<ROW>");
    expect(&["image", "a", "--fill", "--stretch"], 2, "cannot be used");
    expect(&["clear", "--priority", "1"], 2, "add --layer");
}

#[test]
fn good_usage_gets_as_far_as_the_bus() {
    for arguments in [
        &["text", "-5°C"][..],
        &["text", "-5°C", "--align", "right", "-d", "front"],
        &["line", "0", "--- news ---"],
        &["text", "--", "--help"],
        &["--json", "--layer", "a", "power"],
        &["contrast", "-5"],
        &["backlight", "+5"],
        &["bar", "-5", "--min", "-20", "--at", "-1,0"],
        &["notify", "a", "--timeout", "2s"],
        &["--layer", "a", "clear", "--priority", "-1"],
    ] {
        expect(arguments, 1, "cannot reach the bus");
    }
}

#[test]
fn what_was_typed_comes_back_inert() {
    let active = "\x1b]0;x\x07\u{9b}\u{202e}";
    let flag = format!("--a{active}");
    for (arguments, status) in [
        (&["image", active][..], 1),
        (&["--bus", active, "list"], 1),
        (&["contrast", active], 2),
        (&["text", &flag], 2),
        (&[active], 2),
    ] {
        let text = expect(arguments, status, "\\u{1b}");
        assert!(!text.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']));
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = lcdctl(&["completions", "bash"]);
    let output = command.stdout(writer).stderr(Stdio::piped()).output();
    let output = output.unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn completions_and_manual_pages_cover_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        expect(&["completions", shell], 0, "screenshot");
    }
    expect(&["man"], 0, ".TH lcdctl 1");
    let directory = tempfile::tempdir().unwrap();
    expect(&["man", directory.path().to_str().unwrap()], 0, "");
    let page = std::fs::read_to_string(directory.path().join("lcdctl-image.1"));
    assert!(page.unwrap().contains("dither"));
}
