//! The connection that holds the service's name, and its replacement when the bus stops reading it.
//!
//! dbus-daemon counts a message against its sender until every receiver has read it. One listener
//! that is stopped therefore ends by blocking the sender, but not a new connection.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use anyhow::{Context, bail};
use futures_util::StreamExt;
use lcdd_protocol::names::{self, SERVICE};
use tokio::time::timeout;
use zbus::message::Type;
use zbus::{Connection, Message, MessageStream};

use super::bus::{BUS_NAME, BUS_PATH, BUS_TIMEOUT, BusAddress, ask};
use super::interfaces::PEER;

const LOST: &str = "lost the connection to D-Bus";

/// A bus that takes nothing for this long has a full queue.
const STALL_TIMEOUT: Duration = Duration::from_secs(5);
/// From sending to the check that it was read. The socket's buffer could hide a stall for minutes.
const CHECK_DELAY: Duration = Duration::from_secs(1);
const PING_TIMEOUT: Duration = Duration::from_secs(3);

// The flags of RequestName, and its answer on success.
const ALLOW_REPLACEMENT: u32 = 1;
const REPLACE_EXISTING: u32 = 2;
const DO_NOT_QUEUE: u32 = 4;
const PRIMARY_OWNER: u32 = 1;

pub struct ServiceConnection {
    bus: BusAddress,
    connection: Connection,
    messages: MessageStream,
    /// What came ahead of the name, such as the call that activated the daemon.
    early: VecDeque<Message>,
    /// Receives the checks. On the first connection, an answer could wait behind a flood of calls.
    checker: Option<Connection>,
    check_at: Option<Instant>,
}

impl ServiceConnection {
    /// Takes the name, unless a running daemon has it.
    pub async fn open(bus: &BusAddress) -> anyhow::Result<Self> {
        let mut new = Self::connect(bus).await?;
        let is_ours = new.request_name(0).await?
            || (has_owner_died(bus).await && new.request_name(REPLACE_EXISTING).await?);
        if !is_ours {
            bail!("another lcdd already owns {SERVICE} on this bus; stop that one first");
        }
        Ok(new)
    }

    /// Moves the name to a new connection. What the old one has not delivered is lost.
    pub async fn replace(&mut self) -> anyhow::Result<()> {
        let mut new = Self::connect(&self.bus).await?;
        if !new.request_name(REPLACE_EXISTING).await? {
            bail!("another lcdd has taken {SERVICE}");
        }
        tokio::spawn(std::mem::replace(self, new).retire());
        Ok(())
    }

    pub async fn receive(&mut self) -> anyhow::Result<Message> {
        let message = match self.early.pop_front() {
            Some(message) => message,
            None => next(&mut self.messages).await?,
        };
        if is_signal(&message, BUS_NAME, "NameLost") {
            bail!("another lcdd has taken {SERVICE}");
        }
        Ok(message)
    }

    /// Returns false if the bus has stopped reading.
    pub async fn send(&mut self, messages: &[Message]) -> anyhow::Result<bool> {
        let sending = async {
            self.connection.send_all(messages).await.context(LOST)?;
            let now = Instant::now();
            if self.check_at.take_if(|time| *time <= now).is_some() {
                // Only silence tells of a stall. A bus that has gone is noticed elsewhere.
                check(&self.connection, &mut self.checker, &self.bus)
                    .await
                    .ok();
            } else if !messages.is_empty() {
                self.check_at.get_or_insert(now + CHECK_DELAY);
            }
            Ok(true)
        };
        timeout(STALL_TIMEOUT, sending).await.unwrap_or(Ok(false))
    }

    /// When [`send`](Self::send) is next due.
    pub fn deadline(&self) -> Option<Instant> {
        self.check_at
    }

    async fn connect(bus: &BusAddress) -> anyhow::Result<Self> {
        let connection = bus.connect().await;
        let connection = connection
            .context("cannot connect to D-Bus; is the bus running, and is --bus right?")?;
        Ok(Self {
            bus: bus.clone(),
            messages: MessageStream::from(&connection),
            connection,
            early: VecDeque::new(),
            checker: None,
            check_at: None,
        })
    }

    /// Returns whether the name is ours now.
    async fn request_name(&mut self, flags: u32) -> anyhow::Result<bool> {
        let request = Message::method_call(BUS_PATH, "RequestName")
            .destination(BUS_NAME)
            .interface(BUS_NAME)
            .build(&(SERVICE, flags | ALLOW_REPLACEMENT | DO_NOT_QUEUE))?;
        let asking = async {
            self.connection.send(&request).await?;
            loop {
                let message = next(&mut self.messages).await?;
                if message.header().reply_serial() == Some(request.primary_header().serial_num()) {
                    return anyhow::Ok(message);
                }
                self.early.push_back(message);
            }
        };
        let reply = timeout(BUS_TIMEOUT, asking).await;
        let reply = reply.context("the bus does not answer")??;
        if reply.message_type() == Type::Error {
            let reason: String = reply.body().deserialize().unwrap_or_default();
            bail!(
                "cannot own {SERVICE}: {reason}; install lcdd's bus policy and run `systemctl start lcdd`, or try --bus session"
            );
        }
        Ok(reply.body().deserialize::<u32>()? == PRIMARY_OWNER)
    }

    /// Drops the calls that still reach it, or the bus would hold them against their senders.
    /// Closes it once the bus reads from it again, and so can notice that.
    async fn retire(mut self) {
        tokio::select! {
            () = self.messages.for_each(async |_| ()) => {}
            _ = check(&self.connection, &mut self.checker, &self.bus) => {}
        }
    }
}

/// The bus does not notice the end of a connection that it has stopped reading. Either sign of life
/// will do: a busy daemon answers late, and one in a container is not in /proc.
async fn has_owner_died(bus: &BusAddress) -> bool {
    let Ok(connection) = bus.connect().await else {
        return false;
    };
    let process = ask::<u32>(&connection, "GetConnectionUnixProcessID", &SERVICE).await;
    let status = process.map(|id| std::fs::read_to_string(format!("/proc/{id}/status")));
    let is_running =
        |status: &str| status.starts_with("Name:\tlcdd\n") && !status.contains("(zombie)");
    let ping = connection.call_method(Some(SERVICE), names::ROOT, Some(PEER), "Ping", &());
    !matches!(status, Ok(Ok(status)) if is_running(&status))
        && !matches!(timeout(PING_TIMEOUT, ping).await, Ok(Ok(_)))
}

/// Returns once the bus has read all that `connection` has sent, as a signal to `checker` shows.
async fn check(
    connection: &Connection,
    checker: &mut Option<Connection>,
    bus: &BusAddress,
) -> anyhow::Result<()> {
    const CHECK: &str = "Check";
    let checker = match checker {
        Some(checker) => checker,
        None => checker.insert(bus.connect().await?),
    };
    let name = |it: &Connection| it.unique_name().map(ToString::to_string).context(LOST);
    let signal = Message::signal(names::ROOT, names::MANAGER.name, CHECK)
        .destination(name(checker)?)
        .build(&())?;
    let (sender, mut heard) = (name(connection)?, MessageStream::from(&*checker));
    connection.send(&signal).await?;
    while !is_signal(&next(&mut heard).await?, &sender, CHECK) {}
    Ok(())
}

async fn next(messages: &mut MessageStream) -> anyhow::Result<Message> {
    messages.next().await.context(LOST)?.context(LOST)
}

fn is_signal(message: &Message, sender: &str, member: &str) -> bool {
    message.message_type() == Type::Signal && {
        let header = message.header();
        header.sender().is_some_and(|it| it.as_str() == sender)
            && header.member().is_some_and(|it| it.as_str() == member)
    }
}
