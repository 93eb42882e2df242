//! Reads from one client and writes to it. Whatever the client does, only this task waits for it.

use std::time::Duration;
use std::{io, mem};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::net::tcp::WriteHalf;
use tokio::sync::mpsc::{Sender, UnboundedReceiver};
use tokio::time::{sleep, timeout};

use crate::limits::CLIENTS;
use crate::parser::LineSplitter;
use crate::server::Event;
use crate::state::{ClientId, Message};

const READ_BYTES: usize = 4096;
/// Some clients never read. Once one's socket has been full this long, its replies are dropped.
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);
/// Some clients take each read for one line, so an event keeps this far from a reply.
const EVENT_GAP: Duration = Duration::from_millis(5);

struct Writer<'a> {
    stream: WriteHalf<'a>,
    /// The rest of some lines that the socket had no room for.
    unsent: Vec<u8>,
    last_was_event: bool,
}

/// Runs until the sender of the messages is dropped.
pub async fn serve(
    id: ClientId,
    mut stream: TcpStream,
    events: Sender<Event>,
    mut messages: UnboundedReceiver<Message>,
) {
    stream.set_nodelay(true).ok();
    let (mut reader, stream) = stream.split();
    let mut writer = Writer {
        stream,
        unsent: Vec::new(),
        last_was_event: false,
    };
    let mut splitter = LineSplitter::default();
    let mut buffer = [0; READ_BYTES];
    let mut waiting = Vec::new();
    let mut is_open = true;
    loop {
        tokio::select! {
            // Replies come first, so that a client that floods cannot make them pile up.
            biased;
            count = messages.recv_many(&mut waiting, usize::MAX) => {
                if count == 0 {
                    return;
                }
                for lines in mem::take(&mut waiting).chunk_by(|a, b| a.is_event == b.is_event) {
                    writer.send(lines).await;
                }
            }
            () = writer.flush(), if !writer.unsent.is_empty() => {}
            count = reader.read(&mut buffer), if is_open => {
                let event = match count {
                    Ok(count @ 1..) => Event::Lines(id, splitter.push(&buffer[..count])),
                    _ => Event::Closed(id),
                };
                is_open = matches!(event, Event::Lines(..));
                events.send(event).await.ok();
            }
        }
    }
}

/// Tells a client that there is no place for it, and hangs up.
pub fn refuse(stream: TcpStream) {
    if let Ok(mut stream) = stream.into_std() {
        let line = format!("huh? there may be {CLIENTS} clients at most\n");
        io::Write::write_all(&mut stream, line.as_bytes()).ok();
    }
}

impl Writer<'_> {
    /// `lines` are all replies or all events, and go in one write.
    async fn send(&mut self, lines: &[Message]) {
        if !self.unsent.is_empty() {
            return;
        }
        let is_event = lines.iter().any(|line| line.is_event);
        if mem::replace(&mut self.last_was_event, is_event) != is_event {
            sleep(EVENT_GAP).await;
        }
        self.unsent.extend(lines.iter().flat_map(|it| &it.bytes));
        timeout(WRITE_TIMEOUT, self.flush()).await.ok();
    }

    /// It gives up on a broken connection, which the next read reports.
    async fn flush(&mut self) {
        while !self.unsent.is_empty() {
            match self.stream.write(&self.unsent).await {
                Ok(count) => drop(self.unsent.drain(..count)),
                Err(_) => self.unsent.clear(),
            }
        }
    }
}
