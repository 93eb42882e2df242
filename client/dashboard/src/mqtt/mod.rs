//! The one connection to an MQTT broker. It fills an inbox for each topic that a value reads, and
//! with `control` it offers the displays to Home Assistant.

mod connection;
mod control;
mod discovery;

use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;

use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::Instant;

pub use connection::check_privacy;

/// The broker is told this limit, and does not send us a larger message. An inbox holds as much.
const MAX_BYTES: usize = 128 << 10;
/// Enough for the devices that share a topic and send at the same moment.
const INBOX_LENGTH: usize = 64;

/// The `[mqtt]` table.
#[derive(Debug, Clone, PartialEq)]
pub struct Settings {
    pub host: String,
    pub port: u16,
    pub user: Option<String>,
    pub password_file: Option<PathBuf>,
    pub tls: bool,
    pub ca_file: Option<PathBuf>,
    pub control: Option<Control>,
}

/// Where the displays are offered.
#[derive(Debug, Clone, PartialEq)]
pub struct Control {
    pub topic: String,
    pub discovery_prefix: String,
}

/// It connects once there is a need, and hangs up when it is dropped.
pub struct Broker {
    pub settings: Settings,
    topics: watch::Sender<Topics>,
    _task: JoinSet<()>,
}

type Topics = BTreeMap<String, watch::Sender<Inbox>>;

/// The newest messages of a topic.
#[derive(Default)]
pub struct Inbox {
    /// With the time of their arrival, oldest first.
    pub messages: VecDeque<(Instant, Vec<u8>)>,
    /// When the connection last failed. No reading from before then holds.
    pub lost: Option<Instant>,
}

impl Broker {
    /// It offers the displays of `bus`, if there is one and the settings ask for that.
    pub fn new(settings: Settings, bus: Option<&str>) -> Self {
        let (topics, mut task) = (watch::Sender::default(), JoinSet::new());
        let remote = Option::zip(settings.control.clone(), bus);
        let remote = remote.map(|(control, bus)| control::RemoteControl::new(control, bus));
        task.spawn_local(connection::run(
            settings.clone(),
            topics.subscribe(),
            remote,
        ));
        Self {
            settings,
            topics,
            _task: task,
        }
    }

    pub fn subscribe(&self, topic: &str) -> watch::Receiver<Inbox> {
        let known = self.topics.borrow().get(topic).cloned();
        let inbox = known.unwrap_or_default();
        self.topics
            .send_modify(|topics| _ = topics.insert(topic.into(), inbox.clone()));
        inbox.subscribe()
    }

    pub fn retain(&self, is_needed: impl Fn(&str) -> bool) {
        self.topics
            .send_modify(|topics| topics.retain(|topic, _| is_needed(topic)));
    }
}

impl Inbox {
    pub fn add(&mut self, payload: &[u8]) {
        self.messages.push_back((Instant::now(), payload.into()));
        while self.messages.len() > INBOX_LENGTH || self.bytes() > MAX_BYTES {
            self.messages.pop_front();
        }
    }

    pub fn lose(&mut self) {
        self.lost = Some(Instant::now());
        self.messages.clear();
    }

    fn bytes(&self) -> usize {
        self.messages.iter().map(|(_, payload)| payload.len()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inbox_keeps_the_newest_messages_within_its_limits() {
        let (mut inbox, mut random) = (Inbox::default(), fastrand::Rng::with_seed(1));
        for number in 0..2000 {
            let most = if number % 200 == 0 { MAX_BYTES } else { 99 };
            let payload = vec![number as u8; random.usize(most / 2..=most)];
            inbox.add(&payload);
            assert_eq!(inbox.messages.back().unwrap().1, payload);
            assert!(inbox.bytes() <= MAX_BYTES && inbox.messages.len() <= INBOX_LENGTH);
        }
        assert_eq!(inbox.messages.len(), INBOX_LENGTH);
    }
}
