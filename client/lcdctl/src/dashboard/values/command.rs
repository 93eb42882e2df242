//! Runs a user's command, without a shell and within limits.

use std::io::{self, ErrorKind};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{self, Child, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};
use tokio::net::unix::pipe::Receiver;
use tokio::signal::unix::{self, SignalKind};

/// How much of its last complaint is kept for the log.
const COMPLAINT_CHARACTERS: usize = 200;
/// A command that is followed is read at most this much, this often. A faster one has to wait.
const BATCH_BYTES: usize = 64 << 10;
const BATCH_PERIOD: Duration = Duration::from_millis(50);

#[derive(Debug, Clone, PartialEq)]
pub struct Command {
    pub program: String,
    pub arguments: Vec<String>,
    pub folder: PathBuf,
}

struct Running {
    pid: Pid,
    group: Group,
    exits: unix::Signal,
    output: Output,
    errors: Output,
}

/// A command and all that it started. Dropping it ends them.
struct Group(Option<Child>);

/// One of a command's two outputs.
struct Output {
    /// `None` once it has ended.
    pipe: Option<Receiver>,
    bytes: Vec<u8>,
}

impl Command {
    /// What it prints, of which there may be `limit` bytes. Dropping the future ends it.
    pub async fn run(&self, limit: usize) -> Result<Vec<u8>> {
        let mut running = self.start()?;
        // It is done when it exits: something that it left behind may hold its output open.
        loop {
            let has_exited = has_exited(running.pid)?;
            running.output.read(limit)?;
            running.errors.read(limit)?;
            self.check_size(
                running.output.bytes.len().max(running.errors.bytes.len()),
                limit,
            )?;
            if has_exited {
                return self.finish(running);
            }
            running.changed().await;
        }
    }

    /// Hands over the lines as they come, each of at most `limit` bytes, until it exits.
    pub async fn follow(&self, limit: usize, mut take: impl FnMut(&[&[u8]])) -> Result<()> {
        let mut running = self.start()?;
        loop {
            let has_exited = has_exited(running.pid)?;
            let Running { output, errors, .. } = &mut running;
            errors
                .bytes
                .drain(..errors.bytes.len().saturating_sub(BATCH_BYTES));
            let before = [output.bytes.len(), errors.bytes.len()];
            output.read(before[0] + BATCH_BYTES)?;
            errors.read(before[1] + BATCH_BYTES)?;
            let is_quiet = before == [output.bytes.len(), errors.bytes.len()];

            let mut lines = Vec::from_iter(output.bytes.split_inclusive(|&byte| byte == b'\n'));
            let unfinished = lines.pop_if(|line| !has_exited && !line.ends_with(b"\n"));
            let unfinished = unfinished.map_or(0, <[u8]>::len);
            if !lines.is_empty() {
                take(&lines);
            }
            self.check_size(unfinished, limit)?;
            output.bytes.drain(..output.bytes.len() - unfinished);
            match is_quiet {
                _ if has_exited => return self.finish(running).map(drop),
                true => running.changed().await,
                false => tokio::time::sleep(BATCH_PERIOD).await,
            }
        }
    }

    fn start(&self) -> Result<Running> {
        let exits = unix::signal(SignalKind::child())?;
        let (output, output_end) = Output::new()?;
        let (errors, errors_end) = Output::new()?;
        let child = process::Command::new(&self.program)
            .args(&self.arguments)
            .current_dir(&self.folder)
            // Python would hold its lines back, since they go to a pipe.
            .env("PYTHONUNBUFFERED", "1")
            .stdin(Stdio::null())
            .stdout(output_end)
            .stderr(errors_end)
            .process_group(0)
            .spawn()
            .with_context(|| format!("cannot run {}", self.program))?;
        Ok(Running {
            pid: Pid::from_child(&child),
            group: Group(Some(child)),
            exits,
            output,
            errors,
        })
    }

    fn check_size(&self, bytes: usize, limit: usize) -> Result<()> {
        let (program, kibibytes) = (&self.program, limit >> 10);
        ensure!(
            bytes <= limit,
            "{program} prints more than the limit of {kibibytes} KiB"
        );
        Ok(())
    }

    fn finish(&self, mut running: Running) -> Result<Vec<u8>> {
        let status = running.group.end().context("the command is gone")?.wait()?;
        let (program, complaint) = (&self.program, complaint(&running.errors.bytes));
        ensure!(status.success(), "{program} failed ({status}){complaint}");
        Ok(running.output.bytes)
    }
}

impl Running {
    /// Waits until it may have printed something, or exited.
    async fn changed(&mut self) {
        tokio::select! {
            _ = self.exits.recv() => {}
            () = self.output.readable() => {}
            () = self.errors.readable() => {}
        }
    }
}

/// Leaves it unreaped, so that the number of its group cannot pass to another process.
fn has_exited(pid: Pid) -> io::Result<bool> {
    let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    Ok(waitid(WaitId::Pid(pid), options)?.is_some())
}

fn complaint(errors: &[u8]) -> String {
    let errors = encoding_rs::UTF_8.decode(errors).0;
    let last = errors.lines().rfind(|line| !line.trim().is_empty());
    let last = last.map(|line| String::from_iter(line.chars().take(COMPLAINT_CHARACTERS)));
    last.map_or(String::new(), |line| format!(": {line}"))
}

impl Output {
    fn new() -> io::Result<(Self, io::PipeWriter)> {
        let (reader, writer) = io::pipe()?;
        let (pipe, bytes) = (Some(Receiver::from_owned_fd(reader.into())?), Vec::new());
        Ok((Self { pipe, bytes }, writer))
    }

    async fn readable(&self) {
        let Some(pipe) = &self.pipe else {
            return std::future::pending().await;
        };
        // `read` goes past tokio, so tokio is told here that the pipe will have been emptied.
        let _ = pipe.readable().await;
        let _ = pipe.try_io(|| Err::<(), _>(ErrorKind::WouldBlock.into()));
    }

    /// Takes what is there now, but stops once past `limit`.
    fn read(&mut self, limit: usize) -> io::Result<()> {
        let mut buffer = [0; 4096];
        while let Some(pipe) = self.pipe.as_ref().filter(|_| self.bytes.len() <= limit) {
            match rustix::io::read(pipe, &mut buffer) {
                Ok(0) => self.pipe = None,
                Ok(length) => self.bytes.extend(&buffer[..length]),
                Err(rustix::io::Errno::AGAIN) => break,
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }
}

impl Group {
    /// Kills the whole group, and hands over its leader to be reaped.
    fn end(&mut self) -> Option<Child> {
        let child = self.0.take()?;
        let _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
        Some(child)
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        // A process that is stuck in the kernel may take long to die.
        if let Some(mut child) = self.end() {
            let _ = std::thread::Builder::new().spawn(move || child.wait());
        }
    }
}
