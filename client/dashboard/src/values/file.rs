//! Reads a value's file. That may block, as a 1-Wire sensor does for most of a second.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use glob::Pattern;

use super::command::MAX_BYTES;
use crate::reading::one_wire;

/// The name of a 1-Wire thermometer's hwmon chip.
const ONE_WIRE_CHIP: &str = "w1_slave_temp";

/// Each `*` in `path` stands for any part of a name.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let path = &only_match(path)?;
    let (mut bytes, name) = (Vec::new(), path.display());
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {name}"))?;
    let limit = MAX_BYTES >> 10;
    ensure!(
        bytes.len() <= MAX_BYTES,
        "{name} passes the limit of {limit} KiB"
    );
    let text = bytes.trim_ascii();
    ensure!(
        !text.is_empty() || !path.ends_with(one_wire::FILE_NAME),
        one_wire::DAMAGED
    );
    match one_wire::SUSPECT_FIGURES.map(str::as_bytes).contains(&text) {
        true => Ok(second_opinion(path)?.unwrap_or(bytes)),
        false => Ok(bytes),
    }
}

fn only_match(path: &Path) -> Result<PathBuf> {
    let name = path.to_string_lossy();
    if !name.contains('*') || path.exists() {
        return Ok(path.into());
    }
    let pattern = Vec::from_iter(name.split('*').map(Pattern::escape)).join("*");
    ensure!(!pattern.contains("**"), "{name} has two stars in a row");
    let mut matches = glob::glob(&pattern)?.flatten();
    match (matches.next(), matches.next()) {
        (Some(only), None) => Ok(only),
        (Some(one), Some(other)) => bail!(
            "{name} must match one file, and matches {} and {}",
            one.display(),
            other.display()
        ),
        (None, _) => bail!("no file matches {name}"),
    }
}

/// If `path` is a 1-Wire thermometer's plain figure, the one that its `w1_slave` vouches for.
fn second_opinion(path: &Path) -> Result<Option<Vec<u8>>> {
    let folders = [path.with_file_name(""), path.with_file_name("device")];
    let mut files = folders.iter().map(|it| it.join(one_wire::FILE_NAME));
    let chip = fs::read_to_string(path.with_file_name("name")).unwrap_or_default();
    let text = match files.find(|file| file.exists() && file != path) {
        Some(file) => fs::read_to_string(file)?,
        None if chip.trim() == ONE_WIRE_CHIP => bail!(one_wire::UNMEASURED),
        None => return Ok(None),
    };
    let figure = one_wire::temperature(&text).unwrap_or(Err(one_wire::DAMAGED));
    Ok(Some(figure.map_err(|cause| anyhow!(cause))?.into()))
}
