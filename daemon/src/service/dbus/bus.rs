//! The bus itself: which one to use, connecting to it, and asking it.

use std::io;
use std::num::NonZeroUsize;
use std::time::Duration;

use serde::{Serialize, de::DeserializeOwned};
use zbus::connection::Builder;
use zbus::{Connection, DynamicType, Type};

pub const BUS_NAME: &str = "org.freedesktop.DBus";
pub const BUS_PATH: &str = "/org/freedesktop/DBus";
/// The longest wait for an answer of the bus itself.
pub const BUS_TIMEOUT: Duration = Duration::from_secs(10);

/// A flood then waits in the bus daemon, and not in our memory.
const QUEUED_MESSAGES: NonZeroUsize = NonZeroUsize::new(4).unwrap();

/// `system`, `session` or a D-Bus address.
#[derive(Debug, Clone)]
pub struct BusAddress(pub String);

impl BusAddress {
    pub async fn connect(&self) -> zbus::Result<Connection> {
        let builder = match self.0.as_str() {
            "system" => Builder::system(),
            "session" => Builder::session(),
            address => Builder::address(address),
        };
        let builder = builder.method_timeout(BUS_TIMEOUT);
        let connecting = builder.max_queued(QUEUED_MESSAGES).build();
        let connected = tokio::time::timeout(BUS_TIMEOUT, connecting).await;
        connected.map_err(io::Error::from)?
    }
}

pub async fn ask<R: DeserializeOwned + Type>(
    connection: &Connection,
    method: &str,
    arguments: &(impl Serialize + DynamicType),
) -> zbus::Result<R> {
    let bus = Some(BUS_NAME);
    let reply = connection.call_method(bus, BUS_PATH, bus, method, arguments);
    reply.await?.body().deserialize()
}
