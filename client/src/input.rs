//! Events from a display's buttons and its knob.

use std::collections::HashMap;
use std::future::ready;
use std::pin::Pin;
use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll};

use futures_util::{Stream, StreamExt};
use lcdd_protocol::names::{INPUT, LAYER, knob_prefix};
use tokio::sync::mpsc;
use zbus::{Message, OwnedVariant};

use crate::Result;
use crate::bus::{call_to_bus, of_daemon, subscribe, subscribe_to_both};
use crate::object::{Object, PROPERTIES};

const MAX_UNREAD_EVENTS: usize = 4096;

/// Something that a person did.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputEvent {
    /// A button was pressed or released.
    Button {
        /// Its name in the config file.
        name: String,
        /// False for its release.
        pressed: bool,
    },
    /// The knob was turned.
    Knob {
        /// How many clicks. Clockwise is positive.
        steps: i32,
    },
    /// A button has been down for a second. It comes once, between the press and the release.
    Hold {
        /// Its name in the config file.
        name: String,
    },
}

/// A stream of the events of one display, in their order.
///
/// It goes on across restarts and reloads of the daemon, and ends when the bus goes away. While
/// 4,096 events are unread, it drops newer ones.
#[derive(Debug)]
pub struct Input {
    events: mpsc::Receiver<InputEvent>,
    _knob: Option<KnobClaim>,
}

/// The bus name that tells the daemon that this program uses a knob.
#[derive(Debug)]
struct KnobClaim {
    display: Object,
    name: String,
}

impl KnobClaim {
    async fn new(display: &Object) -> Result<Self> {
        let claim = Self {
            name: format!("{}c{:x}", knob_prefix(&display.path), fastrand::u64(..)),
            display: display.clone(),
        };
        let request = (&claim.name, 0u32);
        display.ask_bus::<u32>("RequestName", &request).await?;
        Ok(claim)
    }
}

impl Drop for KnobClaim {
    fn drop(&mut self) {
        if let Ok(call) = call_to_bus("ReleaseName").build(&self.name) {
            self.display.calls.call_and_forget(call);
        }
    }
}

impl Input {
    /// Waits for the next event. Returns `None` once there will be no more.
    pub async fn next_event(&mut self) -> Option<InputEvent> {
        self.events.recv().await
    }

    /// The knob is claimed first, so that no turn that is heard also turns a page.
    pub(crate) async fn follow(display: &Object, uses_knob: bool) -> Result<Self> {
        let knob = match uses_knob {
            true => Some(KnobClaim::new(display).await?),
            false => None,
        };
        let rule = of_daemon(INPUT.name).path(display.path.as_str());
        let signals = subscribe(&display.calls.connection, rule).await?;
        Ok(Self::new(display, knob, signals))
    }

    /// The events and the layer's changes come in one stream, so each event meets the state that
    /// the layer had at its time.
    pub(crate) async fn while_showing(layer: &Object) -> Result<Self> {
        let path = layer.path.clone();
        let display = path.rsplitn(3, '/').last().unwrap_or_default().to_owned();
        let knob = KnobClaim::new(&layer.at(&display)).await?;
        let rules = [
            of_daemon(INPUT.name).path(display.as_str()),
            of_daemon(PROPERTIES).path(path.as_str()),
        ];
        let signals = subscribe_to_both(&layer.calls.connection, rules).await?;
        let at_start = Arc::new(OnceLock::new());
        let (initial, mut announced) = (Arc::clone(&at_start), None);
        let signals = signals.filter(move |signal| {
            announced = showing(signal).or(announced);
            ready(announced.or(initial.get().copied()) == Some(true))
        });
        let input = Self::new(layer, Some(knob), signals);
        at_start.set(layer.get(LAYER, "Showing").await?).ok();
        Ok(input)
    }

    fn new(
        object: &Object,
        _knob: Option<KnobClaim>,
        signals: impl Stream<Item = Message> + Send + 'static,
    ) -> Self {
        let events = signals.filter_map(|signal| ready(decode(&signal)));
        let events = object.calls.relay(events, MAX_UNREAD_EVENTS);
        Self { events, _knob }
    }
}

impl Stream for Input {
    type Item = InputEvent;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<InputEvent>> {
        self.events.poll_recv(context)
    }
}

/// The new `Showing` of the layer, if the signal announces one.
fn showing(signal: &Message) -> Option<bool> {
    let (_, mut changed, _): (String, HashMap<String, OwnedVariant>, Vec<String>) =
        signal.body().deserialize().ok()?;
    changed.remove("Showing")?.try_into().ok()
}

/// `None` for a signal that a later daemon has added.
fn decode(signal: &Message) -> Option<InputEvent> {
    let body = signal.body();
    match signal.header().member()?.as_str() {
        "Button" => {
            let (name, pressed) = body.deserialize().ok()?;
            Some(InputEvent::Button { name, pressed })
        }
        "Knob" => Some(InputEvent::Knob {
            steps: body.deserialize().ok()?,
        }),
        "Hold" => Some(InputEvent::Hold {
            name: body.deserialize().ok()?,
        }),
        _ => None,
    }
}
