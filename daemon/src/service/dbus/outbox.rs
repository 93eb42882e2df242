//! The messages going out.

use std::time::{Duration, Instant};

use lcdd_protocol::Error;
use serde::Serialize;
use tracing::warn;
use zbus::{DynamicType, Message};

use super::call::{Call, built};

/// So that a client in a loop cannot fill the journal.
const MAX_LOGGED_REFUSALS: u32 = 10;
const LOG_PERIOD: Duration = Duration::from_secs(60);

/// Replies and signals, in the order that they are to leave in.
#[derive(Default)]
pub struct Outbox {
    messages: Vec<Message>,
    /// When the present period of the log began, and the refusals in it.
    logged: Option<(Instant, u32)>,
}

impl Outbox {
    pub fn push(&mut self, message: Option<Message>) {
        self.messages.extend(message);
    }

    /// Logs a refusal that its caller will not hear of.
    pub fn log_refusal(&mut self, call: &Call, error: &Error) {
        self.logged
            .take_if(|(start, _)| start.elapsed() >= LOG_PERIOD);
        let (_, count) = self.logged.get_or_insert((Instant::now(), 0));
        if *count < MAX_LOGGED_REFUSALS {
            *count += 1;
            let note = match *count {
                MAX_LOGGED_REFUSALS => " (no more of these are logged this minute)",
                _ => "",
            };
            warn!("dropped {call}, whose caller does not wait for a reply: {error}{note}");
        }
    }

    pub fn signal(
        &mut self,
        path: &str,
        interface: &str,
        name: &str,
        body: &(impl Serialize + DynamicType),
    ) {
        self.push(built(Message::signal(path, interface, name).build(body)));
    }

    pub fn take(&mut self) -> Vec<Message> {
        std::mem::take(&mut self.messages)
    }
}
