//! All clients together: what they say goes in, and the screen that shows comes out. It does no I/O,
//! and is given the time.

mod client;
mod keys;
mod outbox;
mod screen;
#[cfg(test)]
pub mod tests;
mod turns;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use tokio::sync::mpsc::{self, UnboundedReceiver};

use self::client::Client;
use self::keys::Keys;
use self::outbox::Outbox;
pub use self::outbox::{ClientId, Message};
pub use self::screen::{Backlight, ClientScreen};
use self::turns::{ScreenId, Turns};
use crate::limits::CLIENTS;
use crate::parser::Line;
use crate::units::Geometry;
use crate::widget::Name;

#[derive(Debug)]
pub struct Bridge {
    pub geometry: Geometry,
    now: Instant,
    clients: BTreeMap<ClientId, Client>,
    last_id: ClientId,
    keys: Keys,
    turns: Turns,
    /// The screen that the last `listen` named. It may have been deleted since.
    announced: Option<(ScreenId, Name)>,
}

/// The screen whose turn it is.
#[derive(Debug, Clone, Copy)]
pub struct Showing<'a> {
    pub screen: &'a ClientScreen,
    /// Its client's wish, or else the screen's.
    pub backlight: Backlight,
    /// Its time on show in this turn.
    pub this_turn: Duration,
}

impl Bridge {
    pub fn new(geometry: Geometry, now: Instant) -> Self {
        Self {
            geometry,
            now,
            clients: BTreeMap::new(),
            last_id: 0,
            keys: Keys::default(),
            turns: Turns::default(),
            announced: None,
        }
    }

    /// A new client, and the lines that go to it. When all places are taken, the oldest connection
    /// that has not said hello gives way.
    pub fn connect(&mut self) -> Option<(ClientId, UnboundedReceiver<Message>)> {
        if self.clients.len() == CLIENTS {
            let silent = self.clients.iter().find(|(_, client)| !client.has_greeted);
            self.disconnect(*silent?.0);
        }
        self.last_id += 1;
        let (id, (sender, messages)) = (self.last_id, mpsc::unbounded_channel());
        self.clients.insert(id, Client::new(id, Outbox(sender)));
        Some((id, messages))
    }

    pub fn disconnect(&mut self, id: ClientId) {
        self.clients.remove(&id);
        self.keys.release(id, |_| true);
        self.choose_screen(0);
    }

    /// Lines that arrive together take effect together, so no step between them shows.
    pub fn receive(&mut self, id: ClientId, lines: &[Line]) {
        let Some(client) = self.clients.get_mut(&id) else {
            return;
        };
        for line in lines {
            if let refusal @ Err(_) = client.run(line, self.geometry, &mut self.keys) {
                client.outbox.answer(refusal);
            }
            if client.has_left {
                return self.disconnect(id);
            }
        }
        self.choose_screen(0);
    }

    pub fn press_button(&mut self, button: &str) {
        self.press(&keys::for_button(button));
    }

    pub fn turn_knob(&mut self, steps: i32) {
        for _ in 0..steps.unsigned_abs() {
            self.press(&keys::for_knob(steps > 0));
        }
    }

    /// Moves the clock on. Everything else happens at the time that was last given here.
    pub fn advance(&mut self, now: Instant) {
        let elapsed = now.saturating_duration_since(self.now);
        self.now += elapsed;
        if let Some((id, serial)) = self.turns.current.map(|turn| turn.screen)
            && let Some(client) = self.clients.get_mut(&id)
            && let Some(index) = client.screens.iter().position(|s| s.serial == serial)
        {
            client.screens[index].shown += elapsed;
            if client.screens[index].time_left() == Some(Duration::ZERO) {
                client.screens.remove(index);
            }
        }
        self.choose_screen(0);
    }

    /// When a turn ends or a screen times out.
    pub fn deadline(&self) -> Option<Instant> {
        let turn = self.turns.current?;
        let (_, screen) = self.screen(turn.screen)?;
        let timeout = screen.time_left().map(|left| self.now + left);
        turn.end.into_iter().chain(timeout).min()
    }

    pub fn showing(&self) -> Option<Showing<'_>> {
        let turn = self.turns.current?;
        let (client, screen) = self.screen(turn.screen)?;
        Some(Showing {
            screen,
            backlight: match client.backlight {
                Backlight::Open => screen.backlight,
                wish => wish,
            },
            this_turn: self.now - turn.start,
        })
    }

    /// Sends the first of the `keys` that a client wants. Otherwise Left and Right change screens.
    fn press(&mut self, keys: &[&str]) {
        let showing = self.turns.current.map(|turn| turn.screen.0);
        let is_among = |wanted| keys.iter().any(|key| key.eq_ignore_ascii_case(wanted));
        if let Some(claim) = keys.iter().find_map(|key| self.keys.taker(key, showing)) {
            if let Some(client) = self.clients.get(&claim.client) {
                client.outbox.event("key", &claim.key);
            }
        } else if is_among("Right") {
            self.choose_screen(1);
        } else if is_among("Left") {
            self.choose_screen(-1);
        }
    }

    /// Moves `skip` screens on, or back if that is negative, and tells the clients of any change.
    fn choose_screen(&mut self, skip: isize) {
        let screens = self.clients.iter().flat_map(|(&id, client)| {
            let screens = client.screens.iter();
            screens.map(move |screen| ((id, screen.serial), screen))
        });
        self.turns.update(&Vec::from_iter(screens), skip, self.now);

        let chosen = self.turns.current.map(|turn| turn.screen);
        if chosen != self.announced.as_ref().map(|(id, _)| *id) {
            self.announce("ignore");
            self.announced = chosen.and_then(|id| Some((id, self.screen(id)?.1.name.clone())));
            self.announce("listen");
        }
    }

    fn announce(&self, verb: &str) {
        if let Some(((id, _), name)) = &self.announced
            && let Some(client) = self.clients.get(id)
        {
            client.outbox.event(verb, name);
        }
    }

    fn screen(&self, (id, serial): ScreenId) -> Option<(&Client, &ClientScreen)> {
        let client = self.clients.get(&id)?;
        let screen = client.screens.iter().find(|s| s.serial == serial)?;
        Some((client, screen))
    }
}
