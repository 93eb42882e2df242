//! The user's own values, and where they come from.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::command::Command;
use super::format::Format;

/// The most that a file may hold or a command may print.
pub const MAX_BYTES: usize = 1 << 20;

#[derive(Debug, Clone)]
pub struct Own {
    pub origin: Origin,
    pub format: Format,
    pub fallback: String,
}

/// Values with equal origins share each reading of the file, or each run of the command.
#[derive(Debug, Clone, PartialEq)]
pub enum Origin {
    File(PathBuf, Polling),
    Command(Command, Polling),
    /// A command that keeps running, and how long one of its lines counts.
    Follow(Command, Option<Duration>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Polling {
    pub every: Duration,
    pub timeout: Duration,
}

impl Origin {
    /// Gives up on a command that is followed after at most this long without a line.
    pub fn limit_silence(&mut self, most: Duration) {
        if let Self::Follow(_, limit) = self {
            *limit = Some(limit.map_or(most, |limit| limit.min(most)));
        }
    }
}

/// May block, as a 1-Wire sensor does for most of a second.
pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(
        bytes.len() <= MAX_BYTES,
        "{} passes the limit of {} KiB",
        path.display(),
        MAX_BYTES >> 10
    );
    Ok(bytes)
}
