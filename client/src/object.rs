//! Plain method calls. A zbus proxy would add match rules and a cache that cost round trips.

use std::collections::HashMap;

use futures_util::FutureExt;
use lcdd_protocol::names::{Interface, SERVICE};
use serde::{Serialize, de::DeserializeOwned};
use tokio::runtime::Handle;
use zbus::message::Flags;
use zbus::{Connection, DynamicType, Message, OwnedVariant, Type, Variant};

use crate::{Error, Result};

/// The name and the interface of the bus itself.
pub const BUS: &str = "org.freedesktop.DBus";
pub const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

/// One of the daemon's objects.
#[derive(Debug, Clone)]
pub struct Object {
    pub connection: Connection,
    pub runtime: Handle,
    pub path: String,
}

impl Object {
    /// Another object on the same connection.
    pub fn at(&self, path: &str) -> Self {
        Self {
            connection: self.connection.clone(),
            runtime: self.runtime.clone(),
            path: path.to_owned(),
        }
    }

    pub async fn call<R: DeserializeOwned + Type>(
        &self,
        interface: &str,
        method: &str,
        arguments: &(impl Serialize + DynamicType),
    ) -> Result<R> {
        let reply = self.exchange(interface, method, arguments).await?;
        reply.body().deserialize().map_err(Error::from_zbus)
    }

    /// Like `call`, for a reply that is to be read in place.
    pub async fn exchange(
        &self,
        interface: &str,
        method: &str,
        arguments: &(impl Serialize + DynamicType),
    ) -> Result<Message> {
        let path = self.path.as_str();
        self.connection
            .call_method(Some(SERVICE), path, Some(interface), method, arguments)
            .await
            .map_err(Error::from_zbus)
    }

    /// Calls a method without waiting, for `drop`. Unless the socket is full it leaves at once,
    /// and so ahead of any later call.
    pub fn call_and_forget(&self, interface: &str, method: &str) {
        let call = Message::method_call(self.path.as_str(), method)
            .destination(SERVICE)
            .interface(interface)
            .with_flags(Flags::NO_REPLY_EXPECTED | Flags::NO_AUTO_START);
        let Ok(call) = call.build(&()) else { return };
        let connection = self.connection.clone();
        let mut sending = Box::pin(async move { connection.send(&call).await });
        if sending.as_mut().now_or_never().is_none() {
            self.runtime.spawn(sending);
        }
    }

    pub async fn get<T: TryFrom<OwnedVariant>>(&self, of: Interface, name: &str) -> Result<T> {
        let value = self.call(PROPERTIES, "Get", &(of.name, name)).await?;
        convert(name, Some(value))
    }

    pub async fn get_all(&self, of: Interface) -> Result<Properties> {
        let values = self.call(PROPERTIES, "GetAll", &of.name).await?;
        Ok(Properties(values))
    }

    pub async fn set(&self, of: Interface, name: &str, value: Variant<'_>) -> Result<()> {
        self.call(PROPERTIES, "Set", &(of.name, name, value)).await
    }
}

/// The properties of one interface.
pub struct Properties(HashMap<String, OwnedVariant>);

impl Properties {
    pub fn take<T: TryFrom<OwnedVariant>>(&mut self, name: &str) -> Result<T> {
        convert(name, self.0.remove(name))
    }
}

fn convert<T: TryFrom<OwnedVariant>>(name: &str, value: Option<OwnedVariant>) -> Result<T> {
    value
        .and_then(|value| T::try_from(value).ok())
        .ok_or_else(|| unreadable(name))
}

pub fn unreadable(property: &str) -> Error {
    Error::Failed(format!(
        "lcdd's property {property} is missing or unreadable; use a client of the same version"
    ))
}
