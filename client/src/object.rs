//! One of the daemon's objects, and plain calls to it. A zbus proxy would add match rules and a
//! cache that cost round trips.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use lcdd_protocol::names::{Interface, ROOT, SERVICE};
use serde::{Serialize, de::DeserializeOwned};
use zbus::message::Flags;
use zbus::{DynamicType, Message, OwnedVariant, Type, Variant};

use crate::bus::{BUS, BUS_PATH};
use crate::calls::Calls;
use crate::{Error, Result};

pub const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

/// Longer than the 25 s that a bus allows for starting a service, so that its reason comes first.
pub const TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Debug, Clone)]
pub struct Object {
    pub calls: Arc<Calls>,
    pub path: String,
    /// Whether a call starts a daemon that is not running.
    starts_daemon: bool,
}

impl Object {
    pub fn manager(calls: Calls) -> Self {
        Self {
            calls: Arc::new(calls),
            path: ROOT.to_owned(),
            starts_daemon: true,
        }
    }

    /// Another object on the same connection.
    pub fn at(&self, path: &str) -> Self {
        Self {
            path: path.to_owned(),
            ..self.clone()
        }
    }

    /// The same object, with calls that never start the daemon.
    pub fn if_running(&self) -> Self {
        Self {
            starts_daemon: false,
            ..self.clone()
        }
    }

    pub async fn call<R: DeserializeOwned + Type>(
        &self,
        interface: &str,
        method: &str,
        arguments: &(impl Serialize + DynamicType),
    ) -> Result<R> {
        let reply = self.calls.call(self.message(interface, method, arguments)?);
        let reply = tokio::time::timeout(TIMEOUT, reply).await;
        let silent = |_| Error::Failed("lcdd does not answer; see `systemctl status lcdd`".into());
        let reply = reply.map_err(silent)??;
        reply.body().deserialize().map_err(Error::from_zbus)
    }

    pub fn message(
        &self,
        interface: &str,
        method: &str,
        arguments: &(impl Serialize + DynamicType),
    ) -> Result<Message> {
        let mut call = Message::method_call(self.path.as_str(), method);
        if !self.starts_daemon {
            call = call.with_flags(Flags::NO_AUTO_START);
        }
        let call = call.destination(SERVICE).interface(interface);
        call.build(arguments).map_err(Error::from_zbus)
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

    /// Calls a method of the bus itself.
    pub async fn ask_bus<R: DeserializeOwned + Type>(
        &self,
        method: &str,
        arguments: &(impl Serialize + DynamicType),
    ) -> Result<R> {
        let connection = &self.calls.connection;
        connection
            .call_method(Some(BUS), BUS_PATH, Some(BUS), method, arguments)
            .await
            .and_then(|reply| reply.body().deserialize())
            .map_err(Error::from_zbus)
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
