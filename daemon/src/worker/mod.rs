//! One worker thread for each display, for as long as that is configured. It brings the screen to
//! the newest state, and back there after any fault. Nothing on this side of it waits for a bus.

mod lease;
mod mailbox;
mod messages;
mod output;
mod session;
mod thread;

#[cfg(test)]
mod tests;

use std::io;
use std::sync::Arc;

pub use lcdd_config::Output;
use lcdd_hardware::board::Progress;
pub use lease::Leases;
use mailbox::Mailbox;
pub use messages::{Event, Hardware, ModuleId, ScreenState, Settings, Ticket};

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
                span.in_scope(|| thread::run(&mailbox));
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
