//! Reading and writing the files that hold the daemon's state.

use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use tokio::sync::watch;
use tokio::task::{JoinHandle, spawn_blocking};
use tokio::time::timeout;
use tracing::warn;

const PRIVATE: u32 = 0o600;
/// The pause after a failed write doubles, so that a read-only disk soon costs nothing.
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(3600);

/// Brings files up to date. It may block for long on an SD card.
pub type Job = Arc<dyn Fn() -> anyhow::Result<()> + Send + Sync>;

/// Runs the newest job off the main loop, and again until it succeeds.
pub struct Writer {
    jobs: watch::Sender<Job>,
    task: JoinHandle<()>,
}

impl Writer {
    pub fn spawn() -> Self {
        let (jobs, newest) = watch::channel::<Job>(Arc::new(|| Ok(())));
        let task = tokio::spawn(run(newest));
        Self { jobs, task }
    }

    pub fn start(&self, job: Option<Job>) {
        if let Some(job) = job {
            self.jobs.send_replace(job);
        }
    }

    /// Makes a last try at what is still unwritten.
    pub fn finish(self) -> JoinHandle<()> {
        self.task
    }
}

async fn run(mut jobs: watch::Receiver<Job>) {
    let mut pause = None;
    loop {
        let is_last = match pause {
            None if jobs.changed().await.is_err() => return,
            None => false,
            Some(pause) => matches!(timeout(pause, jobs.changed()).await, Ok(Err(_))),
        };
        let job = jobs.borrow_and_update().clone();
        pause = match (spawn_blocking(move || job()).await, pause) {
            (Ok(Err(error)), None) => {
                warn!("{error:#}; lcdd keeps trying");
                Some(FIRST_PAUSE)
            }
            (Ok(Err(_)), Some(pause)) if !is_last => Some(LONGEST_PAUSE.min(2 * pause)),
            _ => None,
        };
    }
}

/// A longer file is cut short, and so reads as damaged.
pub fn read(path: &Path, max_bytes: usize) -> io::Result<Vec<u8>> {
    // Opening a pipe would otherwise wait for ever.
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(path, flags, Mode::empty())?);
    let mut bytes = Vec::new();
    file.take(max_bytes as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A power cut at any point leaves either the old file or the new one. Only its owner may read it.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let temporary = path.with_extension("new");
    fs::remove_file(&temporary).ok();
    let mut options = File::options();
    let options = options.write(true).create_new(true).mode(PRIVATE);
    let mut file = options.open(&temporary)?;
    let mut write = || {
        // The umask may have taken the owner's rights too.
        file.set_permissions(Permissions::from_mode(PRIVATE))?;
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(&temporary, path)
    };
    write().inspect_err(|_| _ = fs::remove_file(&temporary))?;
    path.parent()
        .map_or(Ok(()), |folder| File::open(folder)?.sync_all())
}
