//! The connection to the bus, and finding displays.

use std::path::PathBuf;

use lcdd_protocol::hint;
use lcdd_protocol::names::{DISPLAY, MANAGER, SERVICE, display_path};
use tokio::runtime::Handle;
use zbus::OwnedObjectPath;
use zbus::connection::Builder;

use crate::calls::Calls;
use crate::object::{Object, TIMEOUT};
use crate::{Display, Error, Result, Updates};

/// A connection to the bus that the daemon is on. Clones share it.
#[derive(Debug, Clone)]
pub struct Client {
    pub(crate) manager: Object,
}

/// Whether the daemon is on the bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Presence {
    /// It is running.
    Running,
    /// It is not running, but the first call will start it.
    Activatable,
    /// It is not running, and the bus does not know how to start it.
    Absent,
}

impl Client {
    /// Connects to the system bus, or to `DBUS_SYSTEM_BUS_ADDRESS` if that is set.
    pub async fn system() -> Result<Self> {
        Self::open(Builder::system(), "the system bus").await
    }

    /// Connects to the session bus.
    pub async fn session() -> Result<Self> {
        Self::open(Builder::session(), "the session bus").await
    }

    /// Connects to the bus at a D-Bus address, such as `unix:path=/tmp/bus`.
    pub async fn connect(address: &str) -> Result<Self> {
        let bus = format!("the bus {}", hint::quote(address));
        Self::open(Builder::address(address), &bus).await
    }

    /// Asks the bus about the daemon, without starting it.
    pub async fn presence(&self) -> Result<Presence> {
        Ok(if self.is_among("ListNames").await? {
            Presence::Running
        } else if self.is_among("ListActivatableNames").await? {
            Presence::Activatable
        } else {
            Presence::Absent
        })
    }

    /// The daemon's process ID. This does not start the daemon. It fails in a container that
    /// numbers its processes differently from the bus.
    pub async fn process_id(&self) -> Result<u32> {
        let method = "GetConnectionUnixProcessID";
        let own_name = self.manager.calls.connection.unique_name();
        let own_name = own_name.map_or("", |name| name.as_str());
        match self.manager.ask_bus::<u32>(method, &own_name).await? == std::process::id() {
            true => self.manager.ask_bus(method, &SERVICE).await,
            false => Err(Error::NotSupported(
                "lcdd's process cannot be seen from this container".into(),
            )),
        }
    }

    /// The Unix user that the daemon runs as, on the word of the bus. This does not start it.
    pub async fn user_id(&self) -> Result<u32> {
        self.manager
            .ask_bus("GetConnectionUnixUser", &SERVICE)
            .await
    }

    /// Whether the daemon puts every display on its emulator, as `lcdd --simulate` does.
    pub async fn is_simulated(&self) -> Result<bool> {
        self.manager.get(MANAGER, "Simulated").await
    }

    /// The daemon's version.
    pub async fn version(&self) -> Result<String> {
        self.manager.get(MANAGER, "Version").await
    }

    /// The config file that the daemon reads at a reload. It has none while it simulates its
    /// built-in displays.
    pub async fn config_file(&self) -> Result<Option<PathBuf>> {
        let path: String = self.manager.get(MANAGER, "ConfigFile").await?;
        Ok((!path.is_empty()).then(|| path.into()))
    }

    /// A stream with an item each time that the daemon has started or reloaded its config. It works
    /// while the daemon is away, and ends only with the bus. To draw again at those times, use
    /// [`Endpoint::keep_open`](crate::Endpoint::keep_open).
    pub async fn restarts(&self) -> Result<Updates> {
        Updates::of_manager(&self.manager).await
    }

    /// The displays, in the order of the config file.
    pub async fn displays(&self) -> Result<Vec<Display>> {
        let paths: Vec<OwnedObjectPath> = self.manager.get(MANAGER, "Displays").await?;
        let display = |path: &OwnedObjectPath| Display::new(self.manager.at(path));
        Ok(paths.iter().map(display).collect())
    }

    /// The first display in the config file.
    pub async fn first_display(&self) -> Result<Display> {
        self.displays().await?.into_iter().next().ok_or_else(|| {
            Error::NotFound(
                "no display is configured; `sudo lcdctl setup` adds one to /etc/lcdd/lcdd.toml"
                    .into(),
            )
        })
    }

    /// The display called `name`. The error for an unknown name suggests the likeliest one.
    pub async fn display(&self, name: &str) -> Result<Display> {
        let displays = self.displays().await?;
        let path = display_path(name);
        if let Some(display) = displays.iter().find(|display| display.object.path == path) {
            return Ok(display.clone());
        }
        let mut names: Vec<String> = Vec::new();
        for display in &displays {
            names.push(display.object.get(DISPLAY, "Name").await?);
        }
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        Err(Error::NotFound(hint::unknown("display", name, &names)))
    }

    async fn open(builder: Builder<'_>, bus: &str) -> Result<Self> {
        let runtime = Handle::try_current().map_err(|_| {
            Error::Failed("this call needs a tokio runtime; or use lcdd_client::blocking".into())
        })?;
        let unreachable = |cause: String| {
            Error::NoBus(format!(
                "cannot reach {bus}: {}; check that it is running and that its address is right",
                hint::printable(&cause)
            ))
        };
        let connection = tokio::time::timeout(TIMEOUT, builder.method_timeout(TIMEOUT).build())
            .await
            .map_err(|_| unreachable("it does not answer".into()))?
            .map_err(|error| unreachable(error.to_string()))?;
        let calls = Calls::start(connection, runtime).await;
        let manager = Object::manager(calls.map_err(Error::from_zbus)?);
        Ok(Self { manager })
    }

    async fn is_among(&self, listing: &str) -> Result<bool> {
        let names: Vec<String> = self.manager.ask_bus(listing, &()).await?;
        Ok(names.iter().any(|name| name == SERVICE))
    }
}
