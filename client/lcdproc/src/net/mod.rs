//! The TCP side. It listens on the sockets from systemd, or else binds one.

pub mod connection;

use std::io::ErrorKind;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use lcdd_protocol::hint::quote;
use listenfd::ListenFd;
use tokio::net::TcpListener;
use tokio::sync::mpsc::Sender;

use crate::log::log;
use crate::server::Event;

const DEFAULT_ADDRESS: &str = "127.0.0.1:13666";
/// After an error, such as a lack of memory, that an immediate retry would only meet again.
const RETRY_DELAY: Duration = Duration::from_millis(100);

/// Without an `address`, it takes the sockets that systemd passes, or else LCDproc's usual one.
pub fn listen(address: Option<&str>) -> Result<Vec<TcpListener>> {
    let mut passed = ListenFd::from_env();
    let sockets = match address {
        None if passed.len() > 0 => (0..passed.len())
            .filter_map(|index| passed.take_tcp_listener(index).transpose())
            .collect::<Result<_, _>>()
            .context("systemd has passed a socket that is not for TCP")?,
        _ => vec![bind(address.unwrap_or(DEFAULT_ADDRESS))?],
    };
    let mut listeners = Vec::new();
    for socket in sockets {
        let address = socket.local_addr()?;
        log(format_args!("listening on {address}"));
        if !address.ip().is_loopback() {
            log("the protocol has no passwords, so whoever can reach that address can draw");
        }
        socket.set_nonblocking(true)?;
        listeners.push(TcpListener::from_std(socket)?);
    }
    Ok(listeners)
}

pub async fn accept(listener: TcpListener, events: Sender<Event>) {
    loop {
        match listener.accept().await {
            Ok((stream, _)) => _ = events.send(Event::Accepted(stream)).await,
            Err(_) => tokio::time::sleep(RETRY_DELAY).await,
        }
    }
}

fn bind(address: &str) -> Result<std::net::TcpListener> {
    std::net::TcpListener::bind(address).map_err(|error| {
        let fix = match error.kind() {
            ErrorKind::AddrInUse => "stop LCDd or lcdd-lcdproc.socket, or choose another --listen",
            _ => "--listen takes an address of this machine and a port, such as 127.0.0.1:13666",
        };
        anyhow!("cannot listen on {}: {error}; {fix}", quote(address))
    })
}
