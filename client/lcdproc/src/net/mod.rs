//! The TCP side. It listens on the sockets from systemd, or else binds one.

pub mod connection;

use std::future::poll_fn;
use std::io::ErrorKind;
use std::task::Poll;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use lcdd_protocol::hint::quote;
use listenfd::ListenFd;
use tokio::net::{TcpListener, TcpStream};

use crate::log::log;

const DEFAULT_ADDRESS: &str = "127.0.0.1:13666";
/// After an error, such as a lack of memory, that an immediate retry would only meet again.
const RETRY_DELAY: Duration = Duration::from_millis(100);

#[derive(Debug)]
pub struct Listener(Vec<TcpListener>);

impl Listener {
    /// Without an `address`, it takes the sockets that systemd passes, or else LCDproc's usual one.
    pub fn open(address: Option<&str>) -> Result<Self> {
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
        Ok(Self(listeners))
    }

    pub async fn accept(&self) -> TcpStream {
        loop {
            let accepted = poll_fn(|context| {
                let mut polls = self.0.iter().map(|socket| socket.poll_accept(context));
                polls.find(Poll::is_ready).unwrap_or(Poll::Pending)
            });
            match accepted.await {
                Ok((stream, _)) => return stream,
                Err(_) => tokio::time::sleep(RETRY_DELAY).await,
            }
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
