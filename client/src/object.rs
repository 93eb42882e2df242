//! Plain method calls. A zbus proxy would add match rules and a cache that cost round trips.

use std::collections::HashMap;
use std::sync::Arc;

use futures_util::FutureExt;
use lcdd_protocol::names::{DISPLAY, Interface, LAYER, ROOT, SERVICE};
use serde::{Serialize, de::DeserializeOwned};
use tokio::runtime::Handle;
use zbus::message::{Builder, Flags};
use zbus::{Connection, DynamicType, Message, OwnedObjectPath, OwnedVariant, Type, Variant};

use crate::durable::Durable;
use crate::{Error, LayerOptions, Result};

/// The name and the interface of the bus itself.
pub const BUS: &str = "org.freedesktop.DBus";
pub const BUS_PATH: &str = "/org/freedesktop/DBus";
pub const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

/// One of the daemon's objects.
#[derive(Debug, Clone)]
pub struct Object {
    pub connection: Connection,
    pub runtime: Handle,
    /// The daemon's well-known name, or the unique name of one that runs.
    destination: Arc<str>,
    place: Place,
}

#[derive(Debug, Clone)]
enum Place {
    Fixed(String),
    /// A layer that gets a new path each time that it is made again.
    Durable(Arc<Durable>),
}

impl Object {
    pub fn manager(connection: Connection, runtime: Handle) -> Self {
        Self {
            connection,
            runtime,
            destination: SERVICE.into(),
            place: Place::Fixed(ROOT.to_owned()),
        }
    }

    /// Another object on the same connection.
    pub fn at(&self, path: &str) -> Self {
        self.with_place(Place::Fixed(path.to_owned()))
    }

    /// The layer at `path`, which this display made from `options`, and makes again once it is gone.
    pub fn durable_layer(&self, path: &str, options: &LayerOptions) -> Self {
        let durable = Durable::new(self.path(), path.to_owned(), options.clone());
        self.with_place(Place::Durable(Arc::new(durable)))
    }

    pub fn path(&self) -> String {
        match &self.place {
            Place::Fixed(path) => path.clone(),
            Place::Durable(durable) => durable.state().path.clone(),
        }
    }

    pub fn durable(&self) -> Option<&Durable> {
        match &self.place {
            Place::Fixed(_) => None,
            Place::Durable(durable) => Some(durable),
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
        let path = self.path();
        let reply = self.call_at(&path, interface, method, arguments).await;
        match (reply, self.durable()) {
            (Err(Error::NotFound(_)), Some(durable)) => {
                self.remake(durable, &path).await?;
                self.call_at(&self.path(), interface, method, arguments)
                    .await
            }
            (reply, _) => reply,
        }
    }

    /// Calls a method of the bus itself.
    pub async fn ask_bus<R: DeserializeOwned + Type>(
        &self,
        method: &str,
        arguments: &(impl Serialize + DynamicType),
    ) -> Result<R> {
        self.connection
            .call_method(Some(BUS), BUS_PATH, Some(BUS), method, arguments)
            .await
            .and_then(|reply| reply.body().deserialize())
            .map_err(Error::from_zbus)
    }

    pub fn call_and_forget(&self, interface: &str, method: &str) {
        let call = Message::method_call(self.path(), method).interface(interface);
        self.send_and_forget(call.destination(&*self.destination), &());
    }

    /// Sends a call without waiting, for `drop`. Unless the socket is full it leaves at once, and
    /// so ahead of any later call.
    pub fn send_and_forget(&self, call: Builder<'_>, arguments: &(impl Serialize + DynamicType)) {
        let call = call.with_flags(Flags::NO_REPLY_EXPECTED | Flags::NO_AUTO_START);
        let Ok(call) = call.build(arguments) else {
            return;
        };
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

    /// This object in the daemon that has the name now, and in no later one.
    pub async fn of_running_daemon(&self) -> Result<Self> {
        let owner: String = self.ask_bus("GetNameOwner", &SERVICE).await?;
        Ok(Self {
            destination: owner.into(),
            ..self.clone()
        })
    }

    /// Whether the object is there. Asking neither starts the daemon nor makes a layer again.
    pub async fn exists(&self) -> Result<bool> {
        let asking = async {
            let object = self.of_running_daemon().await?;
            object
                .call_at(&self.path(), PROPERTIES, "GetAll", &"")
                .await
        };
        match asking.await {
            Ok(_) => Ok(true),
            Err(Error::NotFound(_) | Error::NotRunning) => Ok(false),
            Err(error) => Err(error),
        }
    }

    fn with_place(&self, place: Place) -> Self {
        Self {
            place,
            ..self.clone()
        }
    }

    async fn call_at(
        &self,
        path: &str,
        interface: &str,
        method: &str,
        arguments: &(impl Serialize + DynamicType),
    ) -> Result<Message> {
        self.connection
            .call_method(
                Some(&*self.destination),
                path,
                Some(interface),
                method,
                arguments,
            )
            .await
            .map_err(Error::from_zbus)
    }

    /// Replaces the layer that was at `lost`, unless another call has done so.
    async fn remake(&self, durable: &Durable, lost: &str) -> Result<()> {
        let _only_one = durable.remaking.lock().await;
        let state = durable.state().clone();
        if state.is_closed || state.path != lost {
            return Ok(());
        }
        let reply = self
            .call_at(
                &durable.display,
                DISPLAY.name,
                "CreateLayer",
                &state.options,
            )
            .await?;
        let path: OwnedObjectPath = reply.body().deserialize().map_err(Error::from_zbus)?;
        if !state.visible {
            let hide = (LAYER.name, "Visible", Variant::from(false));
            self.call_at(&path, PROPERTIES, "Set", &hide).await?;
        }
        durable.state().path = path.to_string();
        Ok(())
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
