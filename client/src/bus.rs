//! The bus itself: calling it, and subscribing to the daemon's signals.

use std::future::ready;

use futures_util::{Stream, StreamExt};
use lcdd_protocol::names::SERVICE;
use zbus::message::Type;
use zbus::{Connection, MatchRule, Message, MessageStream, match_rule::Builder};

use crate::{Error, Result};

/// The name and the interface of the bus itself.
pub const BUS: &str = "org.freedesktop.DBus";
pub const BUS_PATH: &str = "/org/freedesktop/DBus";

pub fn call_to_bus(method: &str) -> zbus::message::Builder<'_> {
    let call = Message::method_call(BUS_PATH, method);
    call.destination(BUS).interface(BUS)
}

pub fn is_from_bus(message: &Message) -> bool {
    let header = message.header();
    header.sender().is_some_and(|sender| sender.as_str() == BUS)
}

/// Matches the daemon's signals on `interface`.
pub fn of_daemon(interface: &str) -> Builder<'_> {
    from(SERVICE, interface)
}

/// Matches the daemon's coming and going.
pub fn of_name() -> Builder<'static> {
    from(BUS, BUS).member("NameOwnerChanged").add_arg(SERVICE)
}

/// The stream ends with the connection. It must be read steadily, since a full one would stop
/// every reply on that connection.
pub async fn subscribe(
    connection: &Connection,
    rule: Builder<'_>,
) -> Result<impl Stream<Item = Message> + Unpin + use<>> {
    Ok(broadcasts(matching(connection, rule).await?))
}

/// The same for two rules, with their signals in the order in which they came.
pub async fn subscribe_to_both(
    connection: &Connection,
    [first, second]: [Builder<'_>; 2],
) -> Result<impl Stream<Item = Message> + Unpin + use<>> {
    let first = matching(connection, first).await?;
    let both = ordered_stream::join(first, matching(connection, second).await?);
    let both = ordered_stream::OrderedStreamExt::into_stream(both);
    Ok(broadcasts(Box::pin(both)))
}

async fn matching(connection: &Connection, rule: Builder<'_>) -> Result<MessageStream> {
    let rule = rule.build().map_err(Error::from_zbus)?;
    let stream = MessageStream::for_match_rule(rule, connection, None).await;
    stream.map_err(Error::from_zbus)
}

/// The bus checks the sender only of a broadcast. Anyone can address a signal to us.
fn broadcasts(
    signals: impl Stream<Item = zbus::Result<Message>> + Unpin,
) -> impl Stream<Item = Message> + Unpin {
    signals
        .scan((), |(), message| ready(message.ok()))
        .filter(|message| ready(message.header().destination().is_none()))
}

fn from<'a>(sender: &'a str, interface: &'a str) -> Builder<'a> {
    MatchRule::builder()
        .msg_type(Type::Signal)
        .sender(sender)
        .interface(interface)
}
