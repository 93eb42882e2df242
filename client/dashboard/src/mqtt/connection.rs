//! Connects to the broker, hands out its messages, and connects again after a failure.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::fs;
use std::future::pending;
use std::hash::{BuildHasher, RandomState};
use std::net::{IpAddr, SocketAddr};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use rumqttc::{
    AsyncClient, ConnectReturnCode, ConnectionError, DisconnectReasonCode, Event, EventLoop,
    MqttOptions, Packet, QoS, StateError, SubscribeReasonCode, Transport,
};
use rustix::fs::Mode;
use tokio::net::TcpStream;
use tokio::sync::watch;
use tokio::time::{Instant, sleep, timeout};

use super::control::RemoteControl;
use super::{Inbox, MAX_BYTES, Settings, Topics};
use crate::log::warn;
use crate::values::command::Command;
use crate::values::tasks::Backoff;

/// A dead link shows when a ping is due and the last has had no answer, so within twice this time.
const KEEP_ALIVE_SECONDS: u16 = 15;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// How often a dashboard that stands by looks whether the other has gone.
const CLAIM_PERIOD: Duration = Duration::from_secs(2);

/// Why a connection has ended.
enum Failure {
    /// The broker is away. The reason may change while it is, which is not worth another line.
    Away(String),
    /// Something that the user must mend.
    Mistake(String),
}

/// Stays connected from the first need on. While another dashboard serves `remote`'s topic, this one
/// only reads values.
pub async fn run(
    settings: Settings,
    mut topics: watch::Receiver<Topics>,
    remote: Option<RemoteControl>,
) {
    let is_needed = |topics: &Topics| remote.is_some() || !topics.is_empty();
    topics.wait_for(is_needed).await.ok();
    let name = format!("the MQTT broker {}:{}", settings.host, settings.port);
    let (mut backoff, mut logged, mut claim) = (Backoff::default(), None, None);
    loop {
        let start = Instant::now();
        claim = claim.or_else(|| remote.as_ref()?.claim(&name));
        let (serving, waiting) = match claim {
            Some(_) => (remote.as_ref(), None),
            None => (None, remote.as_ref()),
        };
        let stand_by = async {
            let remote = waiting?;
            loop {
                sleep(CLAIM_PERIOD).await;
                if let Some(claim) = remote.claim(&name) {
                    return Some(claim);
                }
            }
        };
        let error = tokio::select! {
            Err(error) = session(&settings, &topics, serving, || logged = None) => error,
            Some(free) = stand_by => {
                claim = Some(free);
                continue;
            }
        };
        for inbox in topics.borrow().values() {
            inbox.send_modify(Inbox::lose);
        }
        match Failure::of(&error) {
            Failure::Away(_) if logged.is_some() => {}
            Failure::Mistake(cause) if logged.as_ref() == Some(&cause) => {}
            Failure::Away(cause) | Failure::Mistake(cause) => {
                warn(format!("{name}: {cause}; trying again"));
                logged = Some(cause);
            }
        }
        backoff.wait(start).await;
    }
}

/// Refuses a password file that every user can read.
pub fn check_privacy(path: &Path) -> Result<()> {
    let mode = fs::metadata(path).map_or(0, |file| file.permissions().mode());
    let name = path.display();
    ensure!(
        !Mode::from_raw_mode(mode).contains(Mode::ROTH),
        "every user can read {name}; give it to the dashboard's user, and run `chmod 600` on it"
    );
    Ok(())
}

async fn session(
    settings: &Settings,
    topics: &watch::Receiver<Topics>,
    remote: Option<&RemoteControl>,
    on_login: impl FnOnce(),
) -> Result<Infallible> {
    let mut options = options(settings).await?;
    if let Some(remote) = remote {
        remote.add_will(&mut options);
    }
    let (client, mut events) = AsyncClient::builder(options).try_build()?;
    events.poll().await?;
    on_login();
    let control = async {
        match remote {
            Some(remote) => remote.serve(&client).await,
            None => pending().await,
        }
    };
    tokio::select! {
        result = receive(&mut events, topics, remote) => result,
        result = subscribe(&client, topics.clone()) => result,
        result = control => result,
    }
}

async fn receive(
    events: &mut EventLoop,
    topics: &watch::Receiver<Topics>,
    remote: Option<&RemoteControl>,
) -> Result<Infallible> {
    loop {
        match events.poll().await? {
            Event::Incoming(Packet::Publish(message)) => {
                let topic = String::from_utf8_lossy(&message.topic);
                if let Some(inbox) = topics.borrow().get(&*topic) {
                    inbox.send_modify(|inbox| inbox.add(&message.payload));
                }
                // The flag marks an old message, which comes again at each connection.
                if let Some(remote) = remote.filter(|_| !message.retain) {
                    remote.hear(&topic, &message.payload);
                }
            }
            Event::Incoming(Packet::SubAck(answer)) => match answer.return_codes.first() {
                Some(SubscribeReasonCode::Success(_)) | None => {}
                Some(code) => warn(format!("the MQTT broker refuses a topic: {code:?}")),
            },
            _ => {}
        }
        // A flood must leave the pages their turn.
        tokio::task::yield_now().await;
    }
}

/// Keeps the subscriptions in step with the topics.
async fn subscribe(
    client: &AsyncClient,
    mut topics: watch::Receiver<Topics>,
) -> Result<Infallible> {
    let mut old = BTreeSet::<String>::new();
    loop {
        let new = BTreeSet::from_iter(topics.borrow_and_update().keys().cloned());
        for topic in old.difference(&new) {
            client.unsubscribe(topic).await?;
        }
        for topic in new.difference(&old) {
            client.subscribe(topic, QoS::AtMostOnce).await?;
        }
        old = new;
        topics.changed().await?;
    }
}

/// The files are read at each try, so that mending them is enough.
async fn options(settings: &Settings) -> Result<MqttOptions> {
    let id = format!("lcdd{:016x}", RandomState::new().hash_one(()));
    let mut options = MqttOptions::new(id, (&settings.host, settings.port));
    match (&settings.user, &settings.password_file) {
        (Some(user), Some(path)) => _ = options.set_credentials(user, password(path)?),
        (Some(user), None) => _ = options.set_username(user),
        (None, _) => {}
    }
    options.set_transport(match &settings.ca_file {
        Some(path) => Transport::tls(lcdd_table::read_file(path)?.into(), None, None),
        None if settings.tls => Transport::try_tls_with_default_config()?,
        None => Transport::tcp(),
    });
    let addresses = resolve(&settings.host, settings.port).await?;
    options
        .set_socket_connector(move |_, _| {
            let addresses = addresses.clone();
            async move {
                let stream = TcpStream::connect(&*addresses).await?;
                stream.set_nodelay(true).map(|()| stream)
            }
        })
        .set_connect_timeout(CONNECT_TIMEOUT)
        .set_keep_alive(KEEP_ALIVE_SECONDS)
        .set_max_packet_size(Some(MAX_BYTES as u32))
        // Nothing that we publish waits for an answer, and the default's table takes 16 MB.
        .set_outgoing_inflight_upper_limit(1)
        .set_read_batch_size(1);
    Ok(options)
}

fn password(path: &Path) -> Result<String> {
    check_privacy(path)?;
    let text = lcdd_table::read_file(path)?;
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    match (lines.next(), lines.next()) {
        (Some(password), None) => Ok(password.into()),
        _ => bail!("{} must hold the password as its only line", path.display()),
    }
}

/// Asks `getent`, since a static program's own resolver knows no mDNS, and so no `.local` name.
async fn resolve(host: &str, port: u16) -> Result<Vec<SocketAddr>> {
    if let Ok(address) = host.parse::<IpAddr>() {
        return Ok(vec![(address, port).into()]);
    }
    let getent = Command {
        words: ["getent", "ahosts", host].map(String::from).into(),
        folder: "/".into(),
    };
    let output = async { timeout(CONNECT_TIMEOUT, getent.output()).await? };
    let output = output.await.context("its name is not found")?;
    let text = String::from_utf8_lossy(&output);
    // A set, since each comes several times. IPv4 sorts first.
    let found = text.split_whitespace().flat_map(str::parse::<IpAddr>);
    let found = BTreeSet::from_iter(found.map(|address| SocketAddr::new(address, port)));
    Ok(Vec::from_iter(found))
}

impl Failure {
    fn of(error: &anyhow::Error) -> Self {
        use ConnectionError::{ConnectionRefused, Io, MqttState, Timeout, Tls};
        let Some(error) = error.downcast_ref::<ConnectionError>() else {
            return Self::Mistake(format!("{error:#}"));
        };
        match error {
            ConnectionRefused(
                ConnectReturnCode::NotAuthorized | ConnectReturnCode::BadUserNamePassword,
            ) => Self::Mistake("it refuses the login; check `user` and `password_file`".into()),
            MqttState(StateError::ServerDisconnect {
                reason_code: DisconnectReasonCode::SessionTakenOver,
                ..
            }) => Self::Mistake("another machine has the same `topic`; give each its own".into()),
            ConnectionRefused(_) | Tls(_) => Self::Mistake(error.to_string()),
            Timeout(_) | MqttState(StateError::AwaitPingResp) => {
                Self::Away("it does not answer".into())
            }
            Io(cause) => Self::Away(cause.to_string()),
            _ => Self::Away(format!("the connection is lost ({error})")),
        }
    }
}
