//! The files under /proc and /sys.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

/// Tests name a folder with a made-up /proc, /sys and /etc in this variable.
const TEST_ROOT: &str = "LCDD_TEST_ROOT";

/// Where the system's file `name`, such as `proc/stat`, is.
pub fn path(name: impl AsRef<Path>) -> PathBuf {
    PathBuf::from(env::var_os(TEST_ROOT).unwrap_or("/".into())).join(name)
}

pub fn read(name: impl AsRef<Path>) -> Result<String> {
    let path = path(name);
    let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).trim().into())
}

/// The numbers that follow `label` on the first line that starts with it.
pub fn numbers(text: &str, label: &str) -> Vec<f64> {
    let line = text.lines().find_map(|line| line.strip_prefix(label));
    let words = line.unwrap_or_default().split_whitespace();
    words.map_while(|word| word.parse().ok()).collect()
}

/// The number that a file starts with.
pub fn number(name: impl AsRef<Path>) -> Result<f64> {
    let first = numbers(&read(&name)?, "").first().copied();
    first.with_context(|| format!("{} holds no number", path(name).display()))
}

/// The names in a folder, in order.
pub fn list(folder: impl AsRef<Path>) -> Vec<String> {
    let entries = fs::read_dir(path(folder)).into_iter().flatten().flatten();
    let mut names = Vec::from_iter(entries.filter_map(|it| it.file_name().into_string().ok()));
    names.sort();
    names
}
