//! The thread that sleeps until the kernel reports an edge.
//!
//! The kernel's queue of edges is short. On the main loop, a long drawing call would lose steps of
//! a fast turn.

use std::io::{self, PipeReader, PipeWriter};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use lcdd_hardware::board::linux::Edge;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::retry_on_intr;

use super::InputWiring;
use super::decoder::{Decoder, InputEvent, SETTLE_TIME};

/// The pause after a fault doubles from the first to the longest.
const FIRST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(10);

/// Several times what a knob with bouncing contacts makes when it is flicked. A line that floats or
/// oscillates makes more, and must not take the processor from the displays.
const MAX_EDGES_PER_SECOND: usize = 20_000;

/// Input lines that are claimed. Their descriptor is readable while an edge waits.
pub trait Contacts: AsFd {
    fn read_edges(&self) -> io::Result<Vec<Edge>>;

    fn closed(&self) -> io::Result<Vec<bool>>;
}

#[derive(Debug)]
pub enum Event {
    /// The lines are claimed, at the start or after a fault.
    Ready,
    Input(InputEvent),
    /// The lines are let go, and will be tried again.
    Failed(io::Error),
}

/// Dropping it ends the thread, which frees the lines.
pub struct Watcher {
    _stop: PipeWriter,
}

impl Watcher {
    /// `claim` takes the wiring's lines.
    pub fn spawn<C: Contacts>(
        wiring: InputWiring,
        mut claim: impl FnMut(&InputWiring) -> io::Result<C> + Send + 'static,
        report: impl Fn(Event) + Send + 'static,
    ) -> io::Result<Self> {
        let attempt = move |stop: &PipeReader, report: &dyn Fn(Event)| {
            follow(&wiring, claim(&wiring)?, stop, report)
        };
        Self::retrying(attempt, report)
    }

    /// `attempt` runs until it fails, or until the pipe that it is given can be read.
    pub(super) fn retrying(
        mut attempt: impl FnMut(&PipeReader, &dyn Fn(Event)) -> io::Result<()> + Send + 'static,
        report: impl Fn(Event) + Send + 'static,
    ) -> io::Result<Self> {
        let (stop, writer) = io::pipe()?;
        let run = move || {
            let mut pause = FIRST_PAUSE;
            loop {
                let start = Instant::now();
                let Err(error) = attempt(&stop, &report) else {
                    return;
                };
                // After a reload, the thread before this one may hold the lines for a moment more.
                if pause > FIRST_PAUSE || error.kind() != io::ErrorKind::ResourceBusy {
                    report(Event::Failed(error));
                }
                if start.elapsed() > LONGEST_PAUSE {
                    pause = FIRST_PAUSE;
                }
                if !matches!(readable(&stop, None, Some(pause)), Ok(Some(_))) {
                    return;
                }
                pause = (pause * 2).min(LONGEST_PAUSE);
            }
        };
        std::thread::Builder::new()
            .name("input".to_owned())
            .spawn(run)?;
        Ok(Self { _stop: writer })
    }
}

/// Reports presses and turns until it is told to stop, or a line fails.
fn follow(
    wiring: &InputWiring,
    contacts: impl Contacts,
    stop: &PipeReader,
    report: &dyn Fn(Event),
) -> io::Result<()> {
    let mut decoder = Decoder::new(wiring, contacts.closed()?);
    report(Event::Ready);
    let mut rate = EdgeRate::default();
    let mut check_at: Option<Instant> = None;
    loop {
        let deadline = decoder.deadline().into_iter().chain(check_at).min();
        let timeout = deadline.map(|time| time.saturating_duration_since(Instant::now()));
        let mut edges = match readable(stop, Some(contacts.as_fd()), timeout)? {
            None => return Ok(()),
            Some(true) => contacts.read_edges()?,
            Some(false) => Vec::new(),
        };
        rate.count(edges.len())?;
        // A thread for each line fills the kernel's queue, so it may be slightly out of order.
        edges.sort_by_key(|edge| edge.time);
        let now = Instant::now();
        if let Some(&latest) = edges.last() {
            for edge in edges {
                let time = now.checked_sub(latest.time - edge.time).unwrap_or(now);
                decoder.edge(edge.contact, edge.closed, time);
            }
            check_at = Some(now + SETTLE_TIME);
        } else if check_at.take_if(|time| *time <= now).is_some() {
            // The kernel can miss an edge while it handles the one before.
            for (contact, closed) in contacts.closed()?.into_iter().enumerate() {
                if decoder.closed[contact] != closed {
                    decoder.edge(contact, closed, now);
                }
            }
        }
        decoder.advance(now);
        for event in decoder.take_events() {
            report(Event::Input(event));
        }
    }
}

/// Waits until `lines` can be read, and returns whether they can. `None` means stop.
pub(super) fn readable(
    stop: &PipeReader,
    lines: Option<BorrowedFd>,
    timeout: Option<Duration>,
) -> io::Result<Option<bool>> {
    let all = [stop.as_fd()].into_iter().chain(lines);
    let mut polled = Vec::from_iter(all.map(|it| PollFd::from_borrowed_fd(it, PollFlags::IN)));
    let timeout = timeout.and_then(|time| Timespec::try_from(time).ok());
    let ready = retry_on_intr(|| poll(&mut polled, timeout.as_ref()))?;
    Ok(polled[0].revents().is_empty().then_some(ready > 0))
}

/// When the present second began, and the edges in it.
#[derive(Default)]
struct EdgeRate(Option<(Instant, usize)>);

impl EdgeRate {
    fn count(&mut self, more: usize) -> io::Result<()> {
        let now = Instant::now();
        self.0.take_if(|(start, _)| (now - *start).as_secs() >= 1);
        let (_, edges) = self.0.get_or_insert((now, 0));
        *edges += more;
        if *edges <= MAX_EDGES_PER_SECOND {
            return Ok(());
        }
        Err(io::Error::other(format!(
            "more than {MAX_EDGES_PER_SECOND} edges in a second, so a line floats or carries a signal"
        )))
    }
}
