//! One worker thread for each display, for as long as that is configured. It brings the screen to
//! the newest state, and back there after any fault. Nothing on this side of it waits for a bus.

mod lease;
mod mailbox;
mod messages;
mod output;
mod session;

#[cfg(test)]
mod tests;

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub use lcdd_config::Output;
use lcdd_hardware::board::Progress;
pub use lease::Leases;
use mailbox::{Mailbox, Order};
pub use messages::{Event, Hardware, ModuleId, ScreenState, Settings, Ticket};
use session::Session;

/// The pause after a fault doubles from the first to the longest. The longest, plus the slowest
/// start-up, puts the picture on a module within 5 s of its arrival.
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);

pub struct Worker {
    mailbox: Arc<Mailbox>,
    progress: Progress,
}

impl Worker {
    /// It rests until it is given its first hardware.
    pub fn spawn(name: &str, wanted: ScreenState) -> io::Result<Self> {
        let (mailbox, progress) = (Arc::new(Mailbox::new(wanted)), Progress::default());
        let worker = Self {
            mailbox: mailbox.clone(),
            progress: progress.clone(),
        };
        let span = tracing::debug_span!("display", name);
        std::thread::Builder::new()
            .name(name.to_owned())
            .spawn(move || {
                progress.attach();
                span.in_scope(|| run(&mailbox));
            })?;
        Ok(worker)
    }

    /// Powers the present hardware down, and starts this. Only the newest is ever started.
    pub fn set_hardware(&self, hardware: Hardware, wanted: ScreenState) -> Ticket {
        self.mailbox
            .post(|order| (order.hardware, order.wanted) = (Some(hardware), wanted))
    }

    /// A state that the worker has not begun to send is replaced.
    pub fn show(&self, wanted: ScreenState) {
        self.mailbox.post(|order| order.wanted = wanted);
    }

    /// Starts the controller anew, without waiting out a back-off.
    pub fn restart(&self) -> Ticket {
        self.mailbox.post(|order| order.restart = true)
    }

    /// Asks what the screen shows between two frames.
    pub fn inspect(&self) {
        self.mailbox.post(|order| order.inspect = true);
    }

    /// The ticket of the last request.
    pub fn ticket(&self) -> Ticket {
        self.mailbox.lock().ticket
    }

    /// Until this ticket is shown, another display's reset pulse has the screen dark.
    pub fn ticket_after_reset(&self) -> Ticket {
        self.mailbox.lock().after_reset
    }

    /// Moves on with each transfer.
    pub fn progress(&self) -> usize {
        self.progress.count()
    }

    /// Makes one try at a last state, and ends the worker.
    pub fn stop(self, last: ScreenState) {
        self.mailbox
            .post(|order| (order.wanted, order.is_last) = (last, true));
    }
}

/// The thread's loop: when to send, to retry and to refresh, and the change to new hardware.
fn run(mailbox: &Arc<Mailbox>) {
    let mut current: Option<Session> = None;
    let (mut done, mut retry_at, mut pause) = (0, None, FIRST_PAUSE);
    loop {
        // New pictures do not hurry a retry, or a busy client would undo the back-off.
        let is_backing_off = current.as_ref().is_some_and(Session::has_failed);
        let is_due = |order: &Order| {
            let is_urgent = order.restart || order.is_last || order.hardware.is_some();
            is_urgent || (order.ticket > done && !is_backing_off)
        };
        let refresh_at = current.as_ref().and_then(|session| session.refresh_at);
        let mut order = mailbox.take(retry_at.into_iter().chain(refresh_at).min(), is_due);
        done = order.ticket;

        if let Some(hardware) = order.hardware.take() {
            let working_module = current.take().and_then(Session::end);
            let is_reset = working_module == Some(hardware.module) && !order.restart;
            let mailbox = mailbox.clone();
            let on_reset = move || _ = mailbox.post(|order| order.after_reset = order.ticket);
            current = Some(Session::begin(hardware, is_reset, on_reset));
            pause = FIRST_PAUSE;
        }
        if let Some(session) = &mut current {
            let event = session.carry_out(&order);
            (retry_at, pause) = match event {
                Event::Shown {
                    output_fault: None, ..
                } => (None, FIRST_PAUSE),
                _ => (Some(Instant::now() + pause), (pause * 2).min(LONGEST_PAUSE)),
            };
            session.report(event);
        }
        if order.is_last {
            return;
        }
    }
}
