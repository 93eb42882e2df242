//! Runs a user's command, without a shell and within limits.

use std::path::PathBuf;
use std::pin::pin;
use std::process::Stdio;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use rustix::process::{Pid, Signal, kill_process_group};
use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::time::timeout;

/// The most that a file may hold, a command may print, or a line of a followed one may have.
pub const MAX_BYTES: usize = 1 << 20;
const CHUNK_BYTES: usize = 16 << 10;
/// How much of the end of its standard error is kept for the log.
const ERROR_BYTES: usize = 400;
/// How long its output may stay open after it has exited, if something has left its group.
const DRAIN_TIME: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, PartialEq)]
pub struct Command {
    /// The program, and its arguments.
    pub words: Vec<String>,
    pub folder: PathBuf,
}

/// A command and all that it started. Dropping it ends them.
struct Group(Pid);

impl Command {
    pub fn program(&self) -> &str {
        self.words.first().map_or("", String::as_str)
    }

    /// All that it prints. Dropping the future ends it.
    pub async fn output(&self) -> Result<Vec<u8>> {
        let mut output = Vec::new();
        let take = async |chunk: &[u8]| {
            output.extend(chunk);
            self.check_size(&output)
        };
        self.run(take).await?;
        Ok(output)
    }

    /// Hands over its lines as they come, until it exits. A last line with no end may have been
    /// cut short, and is dropped.
    pub async fn follow(&self, mut take: impl AsyncFnMut(Vec<Vec<u8>>)) -> Result<()> {
        let (mut line, mut is_after_return) = (Vec::new(), false);
        let split = async |chunk: &[u8]| {
            let mut lines = Vec::new();
            for &byte in chunk {
                // A progress bar starts with a return, and Windows puts one before each newline.
                let ends_line = match byte {
                    b'\r' => !line.is_empty(),
                    b'\n' => !is_after_return,
                    _ => {
                        line.push(byte);
                        false
                    }
                };
                is_after_return = byte == b'\r' && (ends_line || is_after_return);
                lines.extend(ends_line.then(|| std::mem::take(&mut line)));
            }
            if !lines.is_empty() {
                take(lines).await;
            }
            self.check_size(&line)
        };
        self.run(split).await
    }

    async fn run(&self, take: impl AsyncFnMut(&[u8]) -> Result<()>) -> Result<()> {
        let program = self.program();
        let mut child = tokio::process::Command::new(program)
            .args(self.words.iter().skip(1))
            .current_dir(&self.folder)
            // Python would hold its lines back, since they go to a pipe.
            .env("PYTHONUNBUFFERED", "1")
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .process_group(0)
            .spawn()
            .with_context(|| format!("cannot run {program}"))?;
        let group = child
            .id()
            .and_then(|id| Pid::from_raw(id as i32))
            .map(Group);
        let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
        let mut errors = Vec::new();
        let keep_end = async |chunk: &[u8]| {
            errors.extend(chunk);
            errors.drain(..errors.len().saturating_sub(ERROR_BYTES));
            // A flood of errors must not take a whole core.
            tokio::time::sleep(Duration::from_millis(2)).await;
            Ok(())
        };
        let status = {
            let mut reading =
                pin!(async { tokio::try_join!(read(stdout, take), read(stderr, keep_end)) });
            tokio::select! {
                // It is done when it exits: something that it left behind may hold its output open.
                status = child.wait() => {
                    drop(group);
                    timeout(DRAIN_TIME, reading).await.ok().transpose()?;
                    status?
                }
                ended = &mut reading => {
                    ended?;
                    child.wait().await?
                }
            }
        };
        let errors = String::from_utf8_lossy(&errors);
        let last = errors.lines().rfind(|line| !line.trim().is_empty());
        let last = last.map_or(String::new(), |line| format!(": {line}"));
        ensure!(status.success(), "{program} failed ({status}){last}");
        Ok(())
    }

    fn check_size(&self, bytes: &[u8]) -> Result<()> {
        let (program, kibibytes) = (self.program(), MAX_BYTES >> 10);
        ensure!(
            bytes.len() <= MAX_BYTES,
            "{program} prints more than the limit of {kibibytes} KiB"
        );
        Ok(())
    }
}

async fn read(
    pipe: Option<impl AsyncRead + Unpin>,
    mut take: impl AsyncFnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let (mut pipe, mut chunk) = (pipe.context("it has no pipe")?, vec![0; CHUNK_BYTES]);
    loop {
        match pipe.read(&mut chunk).await? {
            0 => return Ok(()),
            length => take(&chunk[..length]).await?,
        }
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let _ = kill_process_group(self.0, Signal::KILL);
    }
}
