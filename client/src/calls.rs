//! Calls to the daemon that wait for their replies.
//!
//! When the bus stops reading from the daemon, the daemon moves its name to a new connection, and
//! the calls to the old one are never answered. So each is sent again with the same serial number.
//! By that number the daemon knows a call that must not happen twice.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::pin::pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use futures_util::{FutureExt, Stream, StreamExt};
use lcdd_protocol::names::SERVICE;
use tokio::runtime::Handle;
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinHandle;
use zbus::message::{Flags, Type};
use zbus::{Connection, Message, MessageStream};

use crate::bus::{BUS, call_to_bus, is_from_bus, of_name};
use crate::{Error, Result};

#[derive(Debug)]
pub struct Calls {
    pub connection: Connection,
    runtime: Handle,
    unanswered: Unanswered,
    router: JoinHandle<()>,
}

/// By serial number, and so in their order.
#[derive(Debug, Clone, Default)]
struct Unanswered(Arc<Mutex<BTreeMap<NonZeroU32, Call>>>);

#[derive(Debug)]
struct Call {
    message: Message,
    /// `None` if nobody ever waited for it.
    caller: Option<oneshot::Sender<Message>>,
    /// How many of its copies the bus may still report as lost or as doubled.
    spare_copies: u32,
}

impl Calls {
    pub async fn start(connection: Connection, runtime: Handle) -> zbus::Result<Self> {
        let messages = MessageStream::from(&connection);
        // The bus takes this ahead of any call, so there is no need to wait for its reply.
        let subscription = call_to_bus("AddMatch").with_flags(Flags::NO_REPLY_EXPECTED);
        let subscription = subscription.build(&of_name().build()?.to_string())?;
        connection.send(&subscription).await?;
        let unanswered = Unanswered::default();
        Ok(Self {
            router: runtime.spawn(unanswered.clone().route(messages, connection.clone())),
            connection,
            runtime,
            unanswered,
        })
    }

    /// Waits for the reply, however long it takes.
    pub async fn call(&self, message: Message) -> Result<Message> {
        let (caller, reply) = oneshot::channel();
        self.unanswered.add(&message, Some(caller));
        let sent = self.connection.send(&message).await;
        sent.map_err(Error::from_zbus)?;
        match reply.await {
            Ok(reply) if reply.message_type() == Type::Error => Err(Error::from_reply(&reply)),
            Ok(reply) => Ok(reply),
            Err(_) => Err(Error::NoBus("the connection to the bus is lost".into())),
        }
    }

    /// Reads `items` in a task, so that they never hold up the connection. Those that find the
    /// channel full are dropped. The task ends with the stream or with the receiver.
    pub fn relay<T: Send + 'static>(
        &self,
        items: impl Stream<Item = T> + Send + 'static,
        capacity: usize,
    ) -> mpsc::Receiver<T> {
        let (sender, receiver) = mpsc::channel(capacity);
        self.runtime.spawn(async move {
            let mut items = pin!(items.take_until(sender.closed()));
            while let Some(item) = items.next().await {
                sender.try_send(item).ok();
            }
        });
        receiver
    }

    /// For `drop`. Unless the socket is full the call leaves at once, and so ahead of any later one.
    pub fn call_and_forget(&self, message: Message) {
        self.unanswered.add(&message, None);
        let connection = self.connection.clone();
        let mut sending = Box::pin(async move { connection.send(&message).await });
        if sending.as_mut().now_or_never().is_none() {
            self.runtime.spawn(sending);
        }
    }
}

impl Drop for Calls {
    fn drop(&mut self) {
        self.router.abort();
    }
}

impl Unanswered {
    fn add(&self, message: &Message, caller: Option<oneshot::Sender<Message>>) {
        let call = Call {
            message: message.clone(),
            caller,
            spare_copies: 0,
        };
        self.lock()
            .insert(message.primary_header().serial_num(), call);
    }

    /// Hands out the replies, until the connection ends.
    async fn route(self, mut messages: MessageStream, connection: Connection) {
        while let Some(Ok(message)) = messages.next().await {
            if let Some(serial) = message.header().reply_serial() {
                self.answer(serial, message.clone());
            } else if let Some((old, new)) = change_of_owner(&message) {
                if new.is_empty() {
                    // The daemon has gone, so the next word of the bus about each call is final.
                    self.lock().values_mut().for_each(|it| it.spare_copies = 0);
                } else if !old.is_empty() {
                    connection.send_all(&self.copies()).await.ok();
                }
            }
        }
        self.lock().clear();
    }

    fn answer(&self, serial: NonZeroU32, reply: Message) {
        let mut calls = self.lock();
        match calls.get_mut(&serial) {
            Some(call) if call.spare_copies > 0 && is_from_bus(&reply) => call.spare_copies -= 1,
            _ => {
                if let Some(caller) = calls.remove(&serial).and_then(|call| call.caller) {
                    caller.send(reply).ok();
                }
            }
        }
    }

    /// A copy of each call to the daemon, except those whose callers have given up.
    fn copies(&self) -> Vec<Message> {
        let mut calls = self.lock();
        calls.retain(|_, call| {
            let header = call.message.header();
            header.destination().is_some_and(|it| it.as_str() != BUS)
                && call.caller.as_ref().is_none_or(|it| !it.is_closed())
        });
        let copy = |call: &mut Call| {
            call.spare_copies += 1;
            call.message.clone()
        };
        calls.values_mut().map(copy).collect()
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<NonZeroU32, Call>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The old and the new owner of the daemon's name, if that is what `signal` announces.
fn change_of_owner(signal: &Message) -> Option<(String, String)> {
    (is_from_bus(signal) && signal.header().member()?.as_str() == "NameOwnerChanged")
        .then_some(())?;
    let (name, old, new): (String, _, _) = signal.body().deserialize().ok()?;
    (name == SERVICE).then_some((old, new))
}
