//! Routes each call to its object, and keeps clients up to date with the displays.

use std::time::Instant;

use lcdd_protocol::{ErrorKind, names};
use tokio::sync::mpsc::UnboundedSender;
use tracing::{info, warn};
use zbus::Message;

use super::announce::{self, Announced};
use super::bus::BusAddress;
use super::call::{Answer, Call};
use super::callers::Callers;
use super::connection::ServiceConnection;
use super::interfaces::{INTROSPECTABLE, OBJECT_MANAGER, PEER, PROPERTIES};
use super::object::{self, Object};
use super::outbox::Outbox;
use super::repeats::Repeats;
use super::updates::Updates;
use super::waiting::Waiting;
use super::{canvas, display, emulator, layer, properties, tune};
use crate::service::displays::Displays;
use crate::service::event::Event;

pub struct Server {
    connection: ServiceConnection,
    callers: Callers,
    outbox: Outbox,
    repeats: Repeats,
    /// One for each display, in the same order.
    published: Vec<Published>,
}

/// A display's side that faces the bus. It outlasts a change of the display's config.
struct Published {
    announced: Announced,
    waiting: Waiting,
    updates: Updates,
}

impl Published {
    fn has_waiters(&self) -> bool {
        !self.waiting.is_empty() || self.updates.deadline().is_some()
    }
}

impl Server {
    /// Takes the service's name.
    pub async fn start(bus: BusAddress, events: UnboundedSender<Event>) -> anyhow::Result<Self> {
        Ok(Self {
            connection: ServiceConnection::open(&bus).await?,
            callers: Callers::new(bus, events),
            outbox: Outbox::default(),
            repeats: Repeats::default(),
            published: Vec::new(),
        })
    }

    pub async fn receive(&mut self) -> anyhow::Result<Message> {
        self.connection.receive().await
    }

    pub async fn answer(&mut self, message: Message, displays: &mut Displays) {
        let Some(call) = Call::new(message) else {
            return;
        };
        if let Some(reply) = self.repeats.earlier_reply(&call) {
            return self.outbox.push(Some(reply));
        }
        let object = Object::at(&call.path, displays);
        let answer = match (call.interface.as_str(), object) {
            (PEER, _) => peer(&call),
            (_, Some(object)) => self.dispatch(&call, object, displays).await,
            (_, None) => Err(object::unknown(&call.path, displays)),
        };
        // The worker gets its frame, and the signals leave, ahead of the reply.
        if let Some(Object::Display(index) | Object::Layer(index, _)) = object
            && let Some(display) = displays.all.get_mut(index)
        {
            display.sync(Instant::now());
            self.follow_up(displays);
        }
        match answer {
            Ok(None) => {}
            Ok(Some(reply)) => {
                self.repeats.remember(&call, &reply);
                self.outbox.push(Some(reply));
            }
            Err(error) if !call.wants_reply() || self.callers.has_left(&call.sender) => {
                // A client that exits closes layers that went with its connection already.
                if (call.member.as_str(), error.kind()) != ("Close", ErrorKind::UnknownObject) {
                    self.outbox.log_refusal(&call, &error);
                }
            }
            Err(error) => self.outbox.push(call.refusal(&error)),
        }
    }

    /// Turns the pages of each display whose knob has turned, unless a program uses that knob.
    pub async fn follow_knobs(&mut self, displays: &mut Displays) {
        for display in displays.all.iter_mut().filter(|it| it.knob_steps != 0) {
            let steps = std::mem::take(&mut display.knob_steps);
            let prefix = names::knob_prefix(&display.path);
            if let Ok(false) = self.callers.any_owns(&prefix).await {
                let now = Instant::now();
                display.scene.turn_pages(steps, now);
                display.sync(now);
            }
        }
    }

    /// Announces what has changed, and answers the calls that have waited for it.
    pub fn follow_up(&mut self, displays: &mut Displays) {
        let now = Instant::now();
        for (index, published) in (0..displays.all.len()).zip(&mut self.published) {
            let changes = displays.all[index].changes.take();
            if changes.is_none() && !published.has_waiters() {
                continue;
            }
            let (display, outbox) = (&displays.all[index], &mut self.outbox);
            let changes = changes.inspect(|_| published.announced.changes(display, outbox));
            let changes = changes.unwrap_or_default();
            for event in changes.input {
                announce::input(display, event, outbox);
            }
            published.updates.answer(changes.is_updated, now, outbox);
            let is_steady = || !displays.may_soon_reset(display);
            let readback = changes.readback.as_ref();
            published
                .waiting
                .answer(display, is_steady, readback, now, outbox);
        }
    }

    /// Follows any change in the set of displays, or in their configs.
    pub fn publish(&mut self, displays: &Displays) {
        let mut before = std::mem::take(&mut self.published);
        for display in &displays.all {
            let is_same = |old: &Published| old.announced.path == display.path;
            let mut published = match before.iter().position(is_same) {
                Some(index) => before.swap_remove(index),
                None => Published {
                    announced: Announced::arrival(display, &mut self.outbox),
                    waiting: Waiting::default(),
                    updates: Updates::new(),
                },
            };
            published.announced.reconfigured(display, &mut self.outbox);
            self.published.push(published);
        }
        for gone in before {
            gone.announced.departure(&mut self.outbox);
            gone.waiting.fail_all(&mut self.outbox);
            gone.updates.fail_all(&mut self.outbox);
        }
    }

    /// Clients take this signal to mean that the daemon has started or reloaded, so it is sent even
    /// when the list is the same.
    pub fn announce_config(&mut self, displays: &Displays) {
        announce::displays(displays, &mut self.outbox);
    }

    pub fn forget_caller(&mut self, name: &str) {
        self.callers.forget(name);
    }

    /// When [`follow_up`](Self::follow_up) or [`send`](Self::send) is next due.
    pub fn deadline(&self) -> Option<Instant> {
        let deadlines = |it: &Published| [it.waiting.deadline(), it.updates.deadline()];
        let waited_for = self.published.iter().filter(|it| it.has_waiters());
        let of_calls = waited_for.flat_map(deadlines).flatten();
        of_calls.chain(self.connection.deadline()).min()
    }

    /// Sends what is in the outbox, and gets past a full queue.
    pub async fn send(&mut self, displays: &Displays) -> anyhow::Result<()> {
        while !self.try_to_send().await? {
            warn!(
                "the bus has stopped reading from lcdd, since a program leaves its signals or \
                 replies unread; look for one that is stopped, and end it"
            );
            self.connection.replace().await?;
            info!("serving again, on a new connection to the bus");
            // Signals were lost, so clients should read everything again.
            self.announce_config(displays);
        }
        Ok(())
    }

    /// Returns false if the bus has stopped reading.
    pub async fn try_to_send(&mut self) -> anyhow::Result<bool> {
        self.connection.send(&self.outbox.take()).await
    }

    async fn dispatch(&mut self, call: &Call, object: Object, displays: &mut Displays) -> Answer {
        if !object.has_interface(&call.interface, displays) {
            return Err(match call.names_interface() {
                true => object.unknown_interface(&call.interface, displays),
                false => call.unknown_method(),
            });
        }
        let is = |interface: names::Interface| call.interface == interface.name;
        let callers = &mut self.callers;
        match (call.interface.as_str(), object) {
            (INTROSPECTABLE, _) => object::introspect(call, object, displays),
            (PROPERTIES, _) => properties::call(call, object, displays, callers).await,
            (OBJECT_MANAGER, _) => properties::managed_objects(call, displays),
            (_, Object::Display(index)) if is(names::DISPLAY) && call.member == "Tune" => {
                let answer = tune::call(call, index, displays, callers).await;
                self.publish(displays);
                answer
            }
            (_, Object::Display(index)) => {
                let display = &mut displays.all[index];
                let published = &mut self.published[index];
                let waiting = &mut published.waiting;
                if is(names::CANVAS) {
                    canvas::call(call, display, None, waiting)
                } else if is(names::DISPLAY) && call.member == "WaitForUpdate" {
                    published.updates.call(call)
                } else if is(names::DISPLAY) {
                    display::call(call, display, callers, waiting).await
                } else if is(names::EMULATOR) {
                    emulator::call(call, display)
                } else {
                    Err(call.unknown_method())
                }
            }
            (_, Object::Layer(index, id)) => {
                let display = &mut displays.all[index];
                layer::check_owner(call, display, id, callers).await?;
                let waiting = &mut self.published[index].waiting;
                match is(names::CANVAS) {
                    true => canvas::call(call, display, Some(id), waiting),
                    false => layer::call(call, display, id),
                }
            }
            (_, Object::Manager | Object::Folder) => Err(call.unknown_method()),
        }
    }
}

fn peer(call: &Call) -> Answer {
    match call.member.as_str() {
        "Ping" => Ok(call.reply(&())),
        "GetMachineId" => match std::fs::read_to_string("/etc/machine-id") {
            Ok(id) => Ok(call.reply(&id.trim())),
            Err(error) => {
                Err(ErrorKind::Failed.because(format!("cannot read /etc/machine-id: {error}")))
            }
        },
        _ => Err(call.unknown_method()),
    }
}
