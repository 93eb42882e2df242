//! Offers the displays over MQTT: reports their state and their buttons, and obeys commands.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixDatagram};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use futures_util::stream::{SelectAll, StreamExt};
use lcdd_client::{Display, Endpoint, InputEvent, NotifyOptions, State, limits};
use lcdd_protocol::hint::quote;
use rumqttc::{AsyncClient, LastWill, MqttOptions, PublishOptions, QoS};
use serde_json::json;
use tokio::sync::broadcast;
use tokio::time::sleep;

use super::Control;
use super::discovery::{self, Device, Dimmer};
use crate::log::FailureLog;

/// What follows `TOPIC/DISPLAY/`.
const COMMANDS: [&str; 4] = ["notify", "next", "power/set", "brightness/set"];
/// The least time from one command to the next.
const COMMAND_TIME: Duration = Duration::from_millis(20);
/// In bytes. It is far more than anyone reads on a display.
const MAX_COMMAND: usize = 4096;
/// Home Assistant says `online` here when it has started, whatever its discovery prefix.
const BIRTH_TOPIC: &str = "homeassistant/status";
const RETAINED: PublishOptions = PublishOptions::at_most_once().retained();
const TOO_MANY: &str = "too many commands, so the oldest are dropped";

/// A topic and its payload.
type Message = (String, String);

pub struct RemoteControl {
    control: Control,
    endpoint: Endpoint,
    /// In a flood the newest stay, so that a slider ends where it was let go.
    commands: broadcast::Sender<Message>,
    log: FailureLog,
}

impl RemoteControl {
    pub fn new(control: Control, bus: &str) -> Self {
        Self {
            control,
            endpoint: Endpoint::new(bus, None),
            commands: broadcast::Sender::new(limits::NOTIFICATIONS),
            log: FailureLog::default(),
        }
    }

    /// Makes this the one dashboard on the machine that serves the topic on `broker`, until the
    /// socket is dropped. Two would obey each command twice.
    pub fn claim(&self, broker: &str) -> Option<UnixDatagram> {
        let name = discovery::id(&format!("{broker}/{}", self.control.topic));
        UnixDatagram::bind_addr(&SocketAddr::from_abstract_name(name).ok()?).ok()
    }

    /// With a fixed ID, a new connection ends a dead one at once. Otherwise the dead one's will
    /// would come later, and call us offline.
    pub fn add_will(&self, options: &mut MqttOptions) {
        let status = self.control.status_topic();
        options
            .set_client_id(discovery::id(&self.control.topic))
            .set_last_will(LastWill::new(
                status,
                "offline",
                QoS::AtMostOnce,
                true,
                None,
            ));
    }

    /// Queues a message, if it is a command. An empty one only clears a retained one.
    pub fn hear(&self, topic: &str, payload: &[u8]) {
        if payload.is_empty() || topic != BIRTH_TOPIC && self.split(topic).is_none() {
            return;
        }
        if payload.len() > MAX_COMMAND {
            let problem = format!("it passes the limit of {MAX_COMMAND} bytes");
            return self.fail(topic, &problem);
        }
        let text = encoding_rs::UTF_8.decode(payload).0;
        // Nothing receives it while lcdd is away: a doorbell that rang then is no news later.
        self.commands.send((topic.into(), text.into())).ok();
    }

    /// Goes on through restarts of the daemon and of the bus.
    pub async fn serve(&self, client: &AsyncClient) -> Result<Infallible> {
        let filters = COMMANDS.map(|command| format!("{}/+/{command}", self.control.topic));
        for filter in filters.into_iter().chain([BIRTH_TOPIC.into()]) {
            client.subscribe(filter, QoS::AtMostOnce).await?;
        }
        let work = async |first: Display| {
            let Err(error) = self.follow(client, first).await;
            let failed = |error: anyhow::Error| lcdd_client::Error::Failed(error.to_string());
            Err(error.downcast().unwrap_or_else(failed))
        };
        // The pages log why lcdd is away.
        let report = |_| {
            for (topic, payload) in self.availability(&[]) {
                client.try_publish(topic, payload, RETAINED).ok();
            }
            Ok(())
        };
        Ok(self.endpoint.keep_open(work, report).await?)
    }

    async fn follow(&self, client: &AsyncClient, first: Display) -> Result<Infallible> {
        let mut commands = self.commands.subscribe();
        let (mut changes, mut inputs) = (SelectAll::new(), SelectAll::new());
        let mut devices = Vec::new();
        for display in first.client().displays().await? {
            let index = devices.len();
            changes.push(display.changes().await?);
            inputs.push(display.observe_input().await?.map(move |it| (index, it)));
            devices.push(Device::read(display, &self.control).await?);
        }
        let mut published = BTreeMap::new();
        loop {
            for (topic, payload) in self.state(&devices).await? {
                if published.insert(topic.clone(), payload.clone()).as_ref() != Some(&payload) {
                    client.publish(topic, payload, RETAINED).await?;
                }
            }
            tokio::select! {
                change = changes.next() => change.context("the bus has gone")?,
                Some((index, event)) = inputs.next() => report(client, &devices[index], event).await?,
                (topic, text) = self.next_command(&mut commands) => {
                    if topic == BIRTH_TOPIC {
                        published.retain(|_, _| text != "online");
                    } else if let Err(error) = self.obey(&devices, &topic, &text).await {
                        self.fail(&topic, &error.to_string());
                    }
                    sleep(COMMAND_TIME).await;
                }
            }
        }
    }

    /// Each retained topic and what it should hold now.
    async fn state(&self, devices: &[Device]) -> Result<Vec<Message>> {
        let (mut state, mut online) = (Vec::new(), Vec::new());
        for device in devices {
            let info = device.display.info().await?;
            let power = if info.powered { "ON" } else { "OFF" };
            state.push((device.topic("power"), power.into()));
            if let Some((_, level)) = Dimmer::of(&info) {
                state.push((device.topic("brightness"), level.to_string()));
            }
            state.push(device.announcement.clone());
            online.extend((info.state == State::Online).then_some(&device.name));
        }
        state.extend(self.availability(&online));
        Ok(state)
    }

    /// The status comes last, since a command may follow it at once.
    fn availability(&self, online: &[&String]) -> [Message; 2] {
        [
            (self.control.displays_topic(), json!(online).to_string()),
            (self.control.status_topic(), "online".into()),
        ]
    }

    async fn next_command(&self, commands: &mut broadcast::Receiver<Message>) -> Message {
        loop {
            match commands.recv().await {
                Ok(command) => return command,
                Err(_) => self.fail(&self.control.topic, TOO_MANY),
            }
        }
    }

    async fn obey(&self, devices: &[Device], topic: &str, text: &str) -> Result<()> {
        let (name, command) = self.split(topic).unwrap_or_default();
        let device = devices.iter().find(|device| device.name == name);
        let display = &device.context("there is no such display")?.display;
        match (command, text.trim().to_uppercase().as_str()) {
            ("notify", _) => display.notify(text, &NotifyOptions::new()).await?,
            ("next", _) => display.next_page().await?,
            ("power/set", word @ ("ON" | "OFF")) => display.set_powered(word == "ON").await?,
            ("power/set", _) => bail!("expected ON or OFF, found {}", quote(text)),
            (_, word) => {
                let level = word.parse().ok().context("expected 0 to 100")?;
                match Dimmer::of(&display.info().await?) {
                    Some((Dimmer::Contrast, _)) => display.set_contrast(level).await?,
                    _ => display.set_backlight(level).await?,
                }
            }
        }
        self.log.succeed();
        Ok(())
    }

    /// The display and the command that a topic names.
    fn split<'a>(&self, topic: &'a str) -> Option<(&'a str, &'a str)> {
        let rest = topic.strip_prefix(&self.control.topic)?.strip_prefix('/')?;
        let parts = rest.split_once('/');
        parts.filter(|(_, command)| COMMANDS.contains(command))
    }

    fn fail(&self, topic: &str, problem: &str) {
        let line = format!("MQTT topic {}: {problem}", quote(topic));
        self.log.fail(line);
    }
}

async fn report(client: &AsyncClient, device: &Device, event: InputEvent) -> Result<()> {
    let button = |name, kind| (format!("button/{name}"), json!({ "event_type": kind }));
    let (topic, payload) = match event {
        InputEvent::Button { name, pressed } => {
            button(name, if pressed { "press" } else { "release" })
        }
        InputEvent::Hold { name } => button(name, "hold"),
        InputEvent::Knob { steps } => {
            let kind = if steps < 0 { "left" } else { "right" };
            ("knob".into(), json!({ "event_type": kind, "steps": steps }))
        }
        _ => return Ok(()),
    };
    let (topic, options) = (device.topic(&topic), PublishOptions::at_most_once());
    Ok(client.publish(topic, payload.to_string(), options).await?)
}
