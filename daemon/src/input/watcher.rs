//! The thread that sleeps until the kernel reports an edge.
//!
//! The kernel keeps only 16 edges for each line. On the main loop, a long drawing call would lose
//! steps of a fast turn.

use std::io::{self, PipeReader, PipeWriter};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::retry_on_intr;

use super::debounce::SETTLE_TIME;
use super::decoder::{Decoder, InputEvent};
use lcdd_config::InputWiring;

/// The pause after a fault doubles from the first to the longest.
const FIRST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(10);

/// Several times what a knob with bouncing contacts makes when it is flicked. A line that floats or
/// oscillates makes more, and must not take the processor from the displays.
pub const MAX_EDGES_PER_SECOND: u32 = 20_000;

/// An input line that is claimed. Its descriptor is readable while an edge waits.
pub trait Contact: AsFd {
    /// The oldest edge: its time on the kernel's clock, and whether the contact closed.
    fn read_edge(&mut self) -> io::Result<(Duration, bool)>;

    fn is_closed(&self) -> io::Result<bool>;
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
    /// `claim` returns a contact for each of the wiring's lines.
    pub fn spawn<C: Contact>(
        wiring: InputWiring,
        mut claim: impl FnMut(&InputWiring) -> io::Result<Vec<C>> + Send + 'static,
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
                if !matches!(readable(&stop, &[], Some(pause)), Ok(Some(_))) {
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
fn follow<C: Contact>(
    wiring: &InputWiring,
    mut contacts: Vec<C>,
    stop: &PipeReader,
    report: &dyn Fn(Event),
) -> io::Result<()> {
    let levels = |contacts: &[C]| {
        contacts
            .iter()
            .map(C::is_closed)
            .collect::<io::Result<Vec<_>>>()
    };
    let mut decoder = Decoder::new(wiring, levels(&contacts)?);
    report(Event::Ready);
    let mut rate = EdgeRate::default();
    let mut check_at: Option<Instant> = None;
    loop {
        let deadline = decoder.deadline().into_iter().chain(check_at).min();
        let Some(edges) = read_edges(&mut contacts, stop, deadline, &mut rate)? else {
            return Ok(());
        };
        let now = Instant::now();
        if let Some(&(latest, ..)) = edges.last() {
            // Only differences count, since kernels before 5.7 stamp edges with the time of day.
            for (time, contact, closed) in edges {
                decoder.edge(
                    contact,
                    closed,
                    now.checked_sub(latest - time).unwrap_or(now),
                );
            }
            check_at = Some(now + SETTLE_TIME);
        } else if check_at.take_if(|time| *time <= now).is_some() {
            // A long bounce can overflow the kernel's queue, and lose the edge that counts.
            for (contact, closed) in levels(&contacts)?.into_iter().enumerate() {
                if decoder.closed()[contact] != closed {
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

/// A time on the kernel's clock, a contact, and whether it closed.
type Edge = (Duration, usize, bool);

/// Waits for an edge or for `deadline`, and returns all edges in order. `None` means stop.
fn read_edges<C: Contact>(
    contacts: &mut [C],
    stop: &PipeReader,
    deadline: Option<Instant>,
    rate: &mut EdgeRate,
) -> io::Result<Option<Vec<Edge>>> {
    let mut edges: Vec<Edge> = Vec::new();
    let mut timeout = deadline.map(|time| time.saturating_duration_since(Instant::now()));
    // Each line has its own queue. Only once all are empty can no earlier edge be left in one.
    loop {
        let lines: Vec<_> = contacts.iter().map(C::as_fd).collect();
        let Some(ready) = readable(stop, &lines, timeout)? else {
            return Ok(None);
        };
        if ready.is_empty() {
            edges.sort_by_key(|&(time, ..)| time);
            return Ok(Some(edges));
        }
        for contact in ready {
            rate.count()?;
            let (time, closed) = contacts[contact].read_edge()?;
            edges.push((time, contact, closed));
        }
        timeout = Some(Duration::ZERO);
    }
}

/// Waits until any of `lines` can be read, and returns which can. `None` means stop.
pub(super) fn readable(
    stop: &PipeReader,
    lines: &[BorrowedFd],
    timeout: Option<Duration>,
) -> io::Result<Option<Vec<usize>>> {
    let all = lines.iter().copied().chain([stop.as_fd()]);
    let mut polled: Vec<_> = all
        .map(|line| PollFd::from_borrowed_fd(line, PollFlags::IN))
        .collect();
    let timeout = timeout.and_then(|time| Timespec::try_from(time).ok());
    retry_on_intr(|| poll(&mut polled, timeout.as_ref()))?;
    let is_ready = |&index: &usize| !polled[index].revents().is_empty();
    Ok((!is_ready(&lines.len())).then(|| (0..lines.len()).filter(is_ready).collect()))
}

/// When the present second began, and the edges in it.
#[derive(Default)]
struct EdgeRate(Option<(Instant, u32)>);

impl EdgeRate {
    fn count(&mut self) -> io::Result<()> {
        let now = Instant::now();
        self.0.take_if(|(start, _)| (now - *start).as_secs() >= 1);
        let (_, edges) = self.0.get_or_insert((now, 0));
        *edges += 1;
        if *edges <= MAX_EDGES_PER_SECOND {
            return Ok(());
        }
        Err(io::Error::other(format!(
            "more than {MAX_EDGES_PER_SECOND} edges in a second, so a line floats or carries a signal"
        )))
    }
}
