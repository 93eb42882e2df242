//! Notifications, which show one after another on top of everything.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use lcdd_protocol::{Error, ErrorKind, NotifyOptions, limits};

use super::canvas::{Canvas, Surface};
use super::message::{MAX_TIME, Pages};
use crate::font::Fonts;

#[derive(PartialEq)]
pub struct Sender {
    /// `None` if it left the bus before its Unix user was known.
    pub user: Option<u32>,
    pub connection: String,
}

pub struct Notification {
    sender: Sender,
    tag: Option<String>,
    pages: Pages,
}

#[derive(Default)]
pub struct Notifications {
    pub current: Option<Showing>,
    /// Not drawn yet, so that scrolling text starts from its beginning.
    waiting: VecDeque<Notification>,
}

pub struct Showing {
    notification: Notification,
    pub canvas: Canvas,
    start: Instant,
    pub end: Instant,
    /// When it shows its next page.
    pub next_turn: Option<Instant>,
    /// When it, or the first of those that it replaced, began to cover the picture.
    covers_since: Instant,
}

impl Notification {
    /// A tag counts only if the sender's user is known.
    pub fn new(
        sender: Sender,
        text: &str,
        options: NotifyOptions,
        surface: &Surface,
        fonts: &Fonts,
        now: Instant,
    ) -> Result<Self, Error> {
        let tag = options.tag.filter(|tag| !tag.is_empty());
        if tag
            .as_ref()
            .is_some_and(|tag| tag.len() > limits::NAME_BYTES)
        {
            return Err(ErrorKind::LimitsExceeded.because(format!(
                "option \"tag\": a tag has {} bytes at most",
                limits::NAME_BYTES
            )));
        }
        let timeout = options.timeout_ms.map(timeout).transpose()?;
        Ok(Self {
            tag: sender.user.and(tag),
            sender,
            pages: Pages::new(text, options.text, timeout, surface, fonts, now)?,
        })
    }

    fn replaces(&self, earlier: &Self) -> bool {
        self.tag.is_some() && self.tag == earlier.tag && self.sender.user == earlier.sender.user
    }
}

impl Notifications {
    /// Puts it in the place of the one that it replaces, or else at the end of the queue.
    pub fn push(
        &mut self,
        new: Notification,
        surface: &Surface,
        fonts: &Fonts,
        now: Instant,
    ) -> Result<(), Error> {
        if !self.all().any(|old| new.replaces(old)) {
            self.check_room(&new.sender)?;
        }
        if let Some(old) = self.current.take_if(|old| new.replaces(&old.notification)) {
            // Endless replacements must not keep the others waiting for ever.
            if self.waiting.is_empty() || now < old.covers_since + MAX_TIME {
                self.current = Some(Showing {
                    covers_since: old.covers_since,
                    ..Showing::new(new, surface, fonts, now)
                });
                return Ok(());
            }
        }
        match self.waiting.iter_mut().find(|old| new.replaces(old)) {
            Some(old) => *old = new,
            None => self.waiting.push_back(new),
        }
        if self.current.is_none() {
            self.show_next(surface, fonts, now);
        }
        Ok(())
    }

    /// Lets time pass. Returns whether the current one has ended or turned a page.
    pub fn advance(&mut self, surface: &Surface, fonts: &Fonts, now: Instant) -> bool {
        match &mut self.current {
            Some(current) if current.end <= now => self.show_next(surface, fonts, now),
            Some(current) if current.next_turn.is_some_and(|time| time <= now) => {
                current.turn_page(surface, fonts, now)
            }
            _ => return false,
        }
        true
    }

    fn all(&self) -> impl Iterator<Item = &Notification> + Clone {
        let current = self.current.iter().map(|current| &current.notification);
        current.chain(&self.waiting)
    }

    fn check_room(&self, sender: &Sender) -> Result<(), Error> {
        let all = self.all().map(|it| &it.sender);
        let of_user = all.clone().filter(|it| it.user == sender.user);
        let sent = of_user.clone().filter(|&it| it == sender).count();
        let (count, whose) = match (sent, of_user.count(), all.count()) {
            (count @ limits::NOTIFICATIONS_PER_CONNECTION.., ..) => (count, "for this program"),
            (_, count @ limits::NOTIFICATIONS_PER_USER.., _) => (count, "for this user"),
            (.., count @ limits::NOTIFICATIONS..) => (count, "in all"),
            _ => return Ok(()),
        };
        Err(ErrorKind::LimitsExceeded.because(format!(
            "{count} notifications are queued {whose}; try again later, or give them a tag"
        )))
    }

    fn show_next(&mut self, surface: &Surface, fonts: &Fonts, now: Instant) {
        let next = self.waiting.pop_front();
        self.current = next.map(|next| Showing::new(next, surface, fonts, now));
    }
}

impl Showing {
    fn new(notification: Notification, surface: &Surface, fonts: &Fonts, now: Instant) -> Self {
        let mut showing = Self {
            canvas: Canvas::new(surface, surface.width, surface.height),
            start: now,
            end: now + notification.pages.duration,
            next_turn: None,
            covers_since: now,
            notification,
        };
        showing.turn_page(surface, fonts, now);
        showing
    }

    /// Draws the page that is due at `now`.
    fn turn_page(&mut self, surface: &Surface, fonts: &Fonts, now: Instant) {
        let pages = &self.notification.pages;
        let (page, next_turn) = pages.at(now - self.start);
        self.next_turn = next_turn.map(|time| self.start + time);
        match pages.draw(page, surface, fonts, now) {
            Ok(canvas) => self.canvas = canvas,
            // A reload may have taken its font away.
            Err(error) => tracing::warn!("a notification cannot be drawn: {error}"),
        }
    }
}

fn timeout(milliseconds: i32) -> Result<Duration, Error> {
    let time = Duration::from_millis(milliseconds.unsigned_abs().into());
    let kind = match milliseconds {
        ..=0 => ErrorKind::InvalidArgs,
        _ if time > MAX_TIME => ErrorKind::LimitsExceeded,
        _ => return Ok(time),
    };
    Err(kind.because(format!(
        "option \"timeout-ms\": {milliseconds} is outside 1 to {}; use a layer for what should stay",
        MAX_TIME.as_millis()
    )))
}
