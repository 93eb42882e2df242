//! A stream that tells when something has changed.

use std::pin::Pin;
use std::task::{Context, Poll};

use futures_util::{Stream, StreamExt, stream};
use lcdd_protocol::names::DISPLAY;
use tokio::sync::mpsc;
use zbus::Message;

use crate::bus::{of_daemon, of_name, subscribe};
use crate::object::{Object, PROPERTIES};
use crate::{Error, Result};

/// `WaitForUpdate` answers this count at once.
const NONE_SEEN: i32 = -1;

/// A stream with an item for each change, as from [`Display::updates`](crate::Display::updates).
///
/// Changes that pile up count as one, so it is safe to read it slowly or not at all.
#[derive(Debug)]
pub struct Updates {
    changes: mpsc::Receiver<()>,
}

impl Updates {
    /// Waits for the next change. Returns false once there will be no more.
    pub async fn changed(&mut self) -> bool {
        self.changes.recv().await.is_some()
    }

    /// Follows the screen of `display`, until the display or the daemon goes.
    pub(crate) async fn of_screen(display: &Object) -> Result<Self> {
        let mut removals = removals(display).await?;
        let seen = display
            .call(DISPLAY.name, "WaitForUpdate", &NONE_SEEN)
            .await?;
        let changes = stream::unfold((display.if_running(), seen), |(display, seen)| async move {
            let count = next_count(&display, seen).await.ok()?;
            Some(((), (display, count)))
        });
        let changes = changes.take_until(async move { removals.next().await });
        Ok(Self::relay(display, changes))
    }

    /// An item whenever a property of `object` may have changed, or the object may have gone.
    pub(crate) async fn of_properties(object: &Object) -> Result<Self> {
        let owners = subscribe(&object.calls.connection, of_name()).await?;
        let departures = stream::select(removals(object).await?, owners);
        let changes = stream::select(property_changes(object).await?, departures);
        Ok(Self::relay(object, changes))
    }

    /// The manager announces its properties after each start and each reload.
    pub(crate) async fn of_manager(manager: &Object) -> Result<Self> {
        Ok(Self::relay(manager, property_changes(manager).await?))
    }

    fn relay(object: &Object, items: impl Stream + Send + 'static) -> Self {
        let changes = object.calls.relay(items.map(|_| ()), 1);
        Self { changes }
    }
}

impl Stream for Updates {
    type Item = ();

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<()>> {
        self.changes.poll_recv(context)
    }
}

/// Waits until the daemon's count of changes is no longer `seen`.
async fn next_count(display: &Object, seen: i32) -> Result<i32> {
    loop {
        // With no timeout, which would run out while the program is stopped.
        let call = display.message(DISPLAY.name, "WaitForUpdate", &seen)?;
        let reply = display.calls.call(call).await?;
        let count = reply.body().deserialize().map_err(Error::from_zbus)?;
        if count != seen {
            return Ok(count);
        }
    }
}

async fn property_changes(object: &Object) -> Result<impl Stream<Item = Message> + Unpin + use<>> {
    let rule = of_daemon(PROPERTIES).path(object.path.as_str());
    subscribe(&object.calls.connection, rule).await
}

async fn removals(object: &Object) -> Result<impl Stream<Item = Message> + Unpin + use<>> {
    let removal = of_daemon("org.freedesktop.DBus.ObjectManager")
        .member("InterfacesRemoved")
        .add_arg_path(object.path.as_str());
    subscribe(&object.calls.connection, removal).await
}
