//! Where a display is, and the loop that keeps a long-running program on it.

use std::time::Duration;

use futures_util::{Stream, StreamExt, stream};
use lcdd_protocol::names::ROOT;
use tokio::time::{sleep, timeout};

use crate::bus::{of_daemon, of_name, subscribe};
use crate::object::PROPERTIES;
use crate::{Client, Display, Error, Result};

const RETRY_PERIOD: Duration = Duration::from_secs(1);

/// A bus and a display on it, as a user names them.
#[derive(Debug, Clone)]
pub struct Endpoint {
    bus: String,
    display: Option<String>,
}

impl Endpoint {
    /// `bus` is `system`, `session` or a D-Bus address. With no name, the display is the first.
    pub fn new(bus: &str, display: Option<&str>) -> Self {
        Self {
            bus: bus.to_owned(),
            display: display.filter(|name| !name.is_empty()).map(str::to_owned),
        }
    }

    /// Connects to the bus.
    pub async fn connect(&self) -> Result<Client> {
        match self.bus.as_str() {
            "system" | "" => Client::system().await,
            "session" => Client::session().await,
            address => Client::connect(address).await,
        }
    }

    /// Connects to the bus, and finds the display.
    pub async fn open(&self) -> Result<Display> {
        self.find(&self.connect().await?).await
    }

    /// Runs `work` on the display until it returns a value, through any outage.
    ///
    /// `work` is dropped and called again, on a new connection, when the daemon reloads or when it
    /// or the bus restarts. It is also called again a second after it fails, as it does when its
    /// layer was closed. So it should make its layers and draw everything each time. Nothing that
    /// it calls starts a daemon that has been stopped.
    ///
    /// `report` hears of each reason to wait, once while it lasts. If it fails, so does this.
    pub async fn keep_open<T>(
        &self,
        mut work: impl AsyncFnMut(Display) -> Result<T>,
        mut report: impl FnMut(Error) -> Result<()>,
    ) -> Result<T> {
        let mut reported = None;
        loop {
            let mut report_once = |error: Error| match reported.replace(error.clone()) {
                Some(last) if last == error => Ok(()),
                _ => report(error),
            };
            let (client, mut changes) = match self.subscribe().await {
                Ok(subscribed) => subscribed,
                Err(error) => {
                    sleep(RETRY_PERIOD).await;
                    report_once(error)?;
                    continue;
                }
            };
            let mut is_found = false;
            let working = async {
                let manager = client.manager.if_running();
                let display = self.find(&Client { manager }).await?;
                is_found = true;
                work(display).await
            };
            let result = tokio::select! {
                biased;
                _ = changes.next() => None,
                result = working => Some(result),
            };
            match result {
                None => {}
                Some(Ok(value)) => return Ok(value),
                // Only a change can mend these, so no timer runs.
                Some(Err(error @ (Error::NotRunning | Error::NotFound(_)))) if !is_found => {
                    report_once(error)?;
                    changes.next().await;
                }
                Some(Err(error)) => {
                    // A daemon that stops closes the layers first, which is no failure to report.
                    let has_changed = timeout(RETRY_PERIOD, changes.next()).await.is_ok();
                    if !has_changed {
                        report_once(error)?;
                        continue;
                    }
                }
            }
            // The daemon or the bus has changed, so the same reason would be news again.
            reported = None;
        }
    }

    /// The stream has an item each time that the daemon takes or loses its name, or reloads. These
    /// are rare, so little waits at the bus for a program that is stopped.
    async fn subscribe(&self) -> Result<(Client, impl Stream + Unpin + use<>)> {
        let client = self.connect().await?;
        let connection = &client.manager.calls.connection;
        let reloads = subscribe(connection, of_daemon(PROPERTIES).path(ROOT)).await?;
        let owners = subscribe(connection, of_name()).await?;
        Ok((client, stream::select(reloads, owners)))
    }

    async fn find(&self, client: &Client) -> Result<Display> {
        match &self.display {
            Some(name) => client.display(name).await,
            None => client.first_display().await,
        }
    }
}
