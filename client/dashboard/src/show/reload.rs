//! Tells when to read the config again, and when to stop.

use std::ffi::CStr;
use std::io::{self, IsTerminal};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::{self, PathBuf};
use std::time::Duration;

use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use tokio::net::unix::pipe::Receiver;
use tokio::signal::unix::{Signal, SignalKind, signal};

use crate::log::warn;

/// An editor may take several steps to save a file.
const SETTLING: Duration = Duration::from_millis(100);

pub enum Request {
    /// The config may have changed.
    Saved,
    /// SIGHUP.
    Reload,
    Stop,
}

pub struct Requests {
    stops: [Signal; 3],
    hangup: Signal,
    had_terminal: bool,
    /// The places of the config, as they were given.
    paths: Vec<PathBuf>,
    /// Those, and where their links lead. Their folders are watched, since editors replace a file.
    files: Vec<PathBuf>,
    inotify: Option<Receiver>,
}

impl Requests {
    /// Listens from now on.
    pub fn new(paths: &[PathBuf]) -> io::Result<Self> {
        let mut requests = Self {
            stops: [
                signal(SignalKind::interrupt())?,
                signal(SignalKind::terminate())?,
                signal(SignalKind::quit())?,
            ],
            hangup: signal(SignalKind::hangup())?,
            had_terminal: io::stderr().is_terminal(),
            paths: paths.into(),
            files: Vec::new(),
            inotify: None,
        };
        requests.follow_links();
        Ok(requests)
    }

    /// Watches the files anew if a link now leads elsewhere.
    fn follow_links(&mut self) {
        let forms = self
            .paths
            .iter()
            .flat_map(|path| [path::absolute(path), path.canonicalize()]);
        let files = Vec::from_iter(forms.flatten());
        if files != self.files {
            let log = |error| {
                warn(format!(
                    "cannot watch the config: {error}; send SIGHUP after a change"
                ))
            };
            self.inotify = watch(&files).map_err(log).ok();
            self.files = files;
        }
    }

    pub async fn next(&mut self) -> Request {
        let [interrupt, terminate, quit] = &mut self.stops;
        let request = tokio::select! {
            _ = interrupt.recv() => Request::Stop,
            _ = terminate.recv() => Request::Stop,
            _ = quit.recv() => Request::Stop,
            // A terminal that closes sends the same signal, and is no terminal after that.
            _ = self.hangup.recv() => match self.had_terminal && !io::stderr().is_terminal() {
                true => Request::Stop,
                false => Request::Reload,
            },
            Some(()) = saved(self.inotify.as_ref(), &self.files) => Request::Saved,
        };
        self.follow_links();
        request
    }
}

fn watch(files: &[PathBuf]) -> io::Result<Receiver> {
    let inotify = inotify::init(CreateFlags::NONBLOCK | CreateFlags::CLOEXEC)?;
    let events =
        WatchFlags::CLOSE_WRITE | WatchFlags::CREATE | WatchFlags::MOVED_TO | WatchFlags::ATTRIB;
    for folder in files.iter().filter_map(|file| file.parent()) {
        if folder.is_dir() {
            inotify::add_watch(&inotify, folder, events)?;
        }
    }
    // It is no pipe, but this is tokio's safe way to wait until a descriptor can be read.
    Receiver::from_owned_fd_unchecked(inotify)
}

async fn saved(inotify: Option<&Receiver>, files: &[PathBuf]) -> Option<()> {
    let (inotify, mut buffer) = (inotify?, [MaybeUninit::uninit(); 1024]);
    let mut is_saved = false;
    while !is_saved {
        inotify.readable().await.ok()?;
        // Also spares the processor in a folder whose other files change all the time.
        tokio::time::sleep(SETTLING).await;
        let mut events = inotify::Reader::new(inotify, &mut buffer);
        while let Ok(event) = inotify.try_io(|| Ok(events.next()?.file_name().map(CStr::to_owned)))
        {
            // An event with no name says that some were lost.
            let name = event.as_ref().map(|name| name.to_bytes());
            let is_named = |file: &PathBuf| file.file_name().map(OsStrExt::as_bytes) == name;
            is_saved |= name.is_none() || files.iter().any(is_named);
        }
    }
    Some(())
}
