//! Runs the program `lcdd`, which knows the hardware and the config. lcdctl knows neither.

use std::process::{Command, Output};

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;

pub const DEFAULT_CONFIG: &str = "/etc/lcdd/lcdd.toml";

/// The lcdd beside lcdctl, or else the one on the `PATH`.
pub fn command() -> Command {
    let beside = std::env::current_exe().map(|lcdctl| lcdctl.with_file_name("lcdd"));
    let beside = beside.ok().filter(|lcdd| lcdd.is_file());
    Command::new(beside.unwrap_or_else(|| "lcdd".into()))
}

pub fn run(command: &mut Command) -> Result<Output> {
    let output = command.output();
    output.context("cannot run lcdd, which must be beside lcdctl or on the PATH")
}

/// The JSON that `command` prints, whatever its exit status.
pub fn report<T: DeserializeOwned>(command: &mut Command) -> Result<T> {
    let output = run(command)?;
    serde_json::from_slice(&output.stdout)
        .ok()
        .with_context(|| {
            let flag = command.get_args().next().unwrap_or_default().display();
            let complaint = complaints(&output).into_iter().next();
            format!(
                "`lcdd {flag}` failed: {}",
                complaint.as_deref().unwrap_or("no report")
            )
        })
}

/// The lines of standard error, without lcdd's name before them.
pub fn complaints(output: &Output) -> Vec<String> {
    let text = String::from_utf8_lossy(&output.stderr);
    let lines = text
        .lines()
        .map(|line| line.trim_start_matches("lcdd: ").to_owned());
    lines.collect()
}
