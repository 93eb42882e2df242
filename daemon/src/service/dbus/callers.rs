//! Who is calling, and when they go away.
//!
//! These questions go to the bus on a connection of their own. On the main one, the answer could
//! be stuck behind calls that wait for the asker.

use std::collections::{HashMap, VecDeque};
use std::num::NonZeroUsize;

use futures_util::StreamExt;
use lcdd_protocol::{Error, ErrorKind};
use tokio::sync::mpsc::UnboundedSender;
use zbus::{Connection, DBusError, MatchRule, MessageStream};

use super::bus::{BUS_NAME, BusAddress, ask};
use crate::service::event::Event;

pub const ROOT_USER: u32 = 0;

const REMEMBERED_USERS: usize = 64;
const NO_OWNER: &str = "org.freedesktop.DBus.Error.NameHasNoOwner";

pub struct Callers {
    bus: BusAddress,
    /// Made at the first layer.
    connection: Option<Connection>,
    /// The users of the connections whose end will be reported.
    watched: HashMap<String, u32>,
    /// The users of some others. The bus never gives out a name twice, so none goes stale.
    recent: VecDeque<(String, u32)>,
    /// The last caller that had gone before the bus could be asked about it.
    departed: Option<String>,
    events: UnboundedSender<Event>,
}

impl Callers {
    pub fn new(bus: BusAddress, events: UnboundedSender<Event>) -> Self {
        Self {
            bus,
            connection: None,
            watched: HashMap::new(),
            recent: VecDeque::new(),
            departed: None,
            events,
        }
    }

    pub async fn user(&mut self, name: &str) -> Result<u32, Error> {
        if let Some(&(_, user)) = self.recent.iter().find(|(known, _)| known == name) {
            return Ok(user);
        }
        let user = self.ask_user(name).await.map_err(unidentified)?;
        self.recent.truncate(REMEMBERED_USERS - 1);
        self.recent.push_front((name.to_owned(), user));
        Ok(user)
    }

    /// Like [`user`](Self::user), and sees to it that [`Event::Disconnected`] follows.
    pub async fn watch(&mut self, name: &str) -> Result<u32, Error> {
        if let Some(&user) = self.watched.get(name) {
            return Ok(user);
        }
        // Subscribing first leaves no gap: a caller that has gone by then has no user either.
        let mut changes = self.subscribe(name).await.map_err(unidentified)?;
        let user = self.ask_user(name).await.map_err(unidentified)?;
        self.watched.insert(name.to_owned(), user);
        let (events, name) = (self.events.clone(), name.to_owned());
        tokio::spawn(async move {
            changes.next().await;
            events.send(Event::Disconnected(name)).ok();
        });
        Ok(user)
    }

    /// Whether the caller is known to have gone, so that no reply would reach it.
    pub fn has_left(&self, name: &str) -> bool {
        self.departed.as_deref() == Some(name)
    }

    pub fn forget(&mut self, name: &str) {
        self.watched.remove(name);
    }

    /// Whether any program owns a bus name that starts with `prefix`.
    pub async fn any_owns(&mut self, prefix: &str) -> zbus::Result<bool> {
        let names: Vec<String> = ask(self.connection().await?, "ListNames", &()).await?;
        Ok(names.iter().any(|name| name.starts_with(prefix)))
    }

    async fn subscribe(&mut self, name: &str) -> zbus::Result<MessageStream> {
        let rule =
            format!("type='signal',sender='{BUS_NAME}',member='NameOwnerChanged',arg0='{name}'");
        let rule = MatchRule::try_from(rule.as_str())?;
        MessageStream::for_match_rule(rule, self.connection().await?, Some(NonZeroUsize::MIN)).await
    }

    async fn ask_user(&mut self, name: &str) -> zbus::Result<u32> {
        let user = ask(self.connection().await?, "GetConnectionUnixUser", &name).await;
        if user.as_ref().is_err_and(is_gone) {
            self.departed = Some(name.to_owned());
        }
        user
    }

    async fn connection(&mut self) -> zbus::Result<&Connection> {
        let open = self.connection.take().filter(|it| !it.is_closed());
        let connection = match open {
            Some(connection) => connection,
            None => self.bus.connect().await?,
        };
        Ok(self.connection.insert(connection))
    }
}

fn is_gone(error: &zbus::Error) -> bool {
    match error {
        zbus::Error::MethodError(name, ..) => name.as_str() == NO_OWNER,
        zbus::Error::FDO(error) => error.name().as_str() == NO_OWNER,
        _ => false,
    }
}

fn unidentified(error: zbus::Error) -> Error {
    ErrorKind::Failed.because(match is_gone(&error) {
        true => "it left the bus before lcdd could ask for its user; wait for the reply".to_owned(),
        false => format!("the bus cannot tell who is calling: {error}"),
    })
}
