//! The daemon as a program: which config it reads, how to make it read that again, and what it
//! finds on the hardware.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use lcdd_client::Client;
use lcdd_config::DEFAULT_PATH;
use lcdd_protocol::hint::printable;
use rustix::process::{Pid, Signal, geteuid, kill_process};
use serde::de::DeserializeOwned;

const RELOAD_TIMEOUT: Duration = Duration::from_secs(15);

pub struct Daemon {
    user: u32,
    /// `None` if it shows its built-in simulated displays.
    pub config: Option<PathBuf>,
    pub simulates: bool,
}

impl Daemon {
    /// The daemon on the client's bus, if it runs.
    pub async fn find(client: &Client) -> Option<Self> {
        Some(Self {
            user: client.user_id().await.ok()?,
            config: client.config_file().await.ok()?,
            simulates: client.is_simulated().await.ok()?,
        })
    }

    /// The config that setup may write to. Another user's daemon is trusted only with the default
    /// path, or it could make root overwrite any file.
    pub fn config_to_change(&self) -> Result<&Path> {
        let config = self.config.as_deref();
        let config = config
            .context("this lcdd shows its built-in simulated displays and reads no config")?;
        ensure!(
            config == Path::new(DEFAULT_PATH) || [0, geteuid().as_raw()].contains(&self.user),
            "another user's lcdd says that its config is {}",
            printable(&config.to_string_lossy())
        );
        Ok(config)
    }

    pub fn reads(&self, path: &Path) -> bool {
        let real = |path: &Path| {
            fs::canonicalize(path)
                .or_else(|_| std::path::absolute(path))
                .ok()
        };
        self.config
            .as_deref()
            .is_some_and(|config| real(config) == real(path))
    }

    /// Returns once the daemon has applied its config.
    pub async fn reload(client: &Client) -> Result<()> {
        let mut restarts = client.restarts().await?;
        let process = client.process_id().await.ok();
        let process = process.and_then(|id| Pid::from_raw(id.try_into().ok()?));
        process
            .and_then(|process| kill_process(process, Signal::HUP).ok())
            .context(
                "the config is saved, but lcdd cannot be told; run `sudo systemctl reload lcdd`",
            )?;
        ensure!(
            tokio::time::timeout(RELOAD_TIMEOUT, restarts.changed()).await == Ok(true),
            "the config is saved, but lcdd has not taken it up; see `journalctl -u lcdd`"
        );
        Ok(())
    }
}

/// The lcdd beside lcdctl, or else the one on the `PATH`. Only lcdd opens devices.
pub fn command() -> Command {
    let beside = std::env::current_exe().map(|lcdctl| lcdctl.with_file_name("lcdd"));
    let beside = beside.ok().filter(|lcdd| lcdd.is_file());
    Command::new(beside.unwrap_or_else(|| "lcdd".into()))
}

/// The JSON that `command` prints, whatever its exit status.
pub fn report<T: DeserializeOwned>(command: &mut Command) -> Result<T> {
    let output = command.output();
    let output = output.context("cannot run lcdd, which must be beside lcdctl or on the PATH")?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    let cause = stderr.lines().next().unwrap_or("lcdd made no report");
    let report = serde_json::from_slice(&output.stdout).ok();
    report.with_context(|| cause.trim_start_matches("lcdd: ").to_owned())
}
