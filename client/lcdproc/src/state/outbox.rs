//! Sends lines to the task that writes to a client.

use tokio::sync::mpsc::UnboundedSender;

use crate::parser::Refusal;

pub type ClientId = u64;

/// A line with its newline.
#[derive(Debug)]
pub struct Message {
    pub bytes: Vec<u8>,
    /// The client did not ask for it.
    pub is_event: bool,
}

/// Dropping it hangs up, once all that was sent has been written.
#[derive(Debug)]
pub struct Outbox(pub UnboundedSender<Message>);

impl Outbox {
    pub fn reply(&self, line: &str) {
        self.send(line.bytes(), false);
    }

    pub fn answer(&self, outcome: Result<(), Refusal>) {
        match outcome {
            Ok(()) => self.reply("success"),
            Err(reason) => self.reply(&format!("huh? {reason}")),
        }
    }

    /// Sends `listen`, `ignore` or `key`.
    pub fn event(&self, verb: &str, name: &[u8]) {
        let unbroken = |&byte| if b"\r\n".contains(&byte) { b' ' } else { byte };
        let line = verb.bytes().chain(*b" ").chain(name.iter().map(unbroken));
        self.send(line, true);
    }

    fn send(&self, line: impl Iterator<Item = u8>, is_event: bool) {
        let bytes = line.chain(*b"\n").collect();
        self.0.send(Message { bytes, is_event }).ok();
    }
}
