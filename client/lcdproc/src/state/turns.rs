//! Chooses the screen that shows.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::outbox::ClientId;
use super::screen::Priority;

/// A client and the serial number of one of its screens. Screens take turns in this order.
pub type ScreenId = (ClientId, u64);

#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    pub id: ScreenId,
    pub priority: Priority,
    pub duration: Duration,
}

#[derive(Debug, Clone, Copy)]
pub struct Turn {
    pub screen: ScreenId,
    pub start: Instant,
    /// `None` while no other screen waits for a turn.
    pub end: Option<Instant>,
    /// When another screen began to wait.
    contested: Option<Instant>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Skip {
    Forward,
    Back,
}

#[derive(Debug, Default)]
pub struct Turns {
    pub current: Option<Turn>,
    /// Where the round of each class stands, so that it goes on from there after an alert.
    last_shown: BTreeMap<Priority, ScreenId>,
}

impl Turns {
    /// `screens` are all that there are, in order.
    pub fn update(&mut self, screens: &[Candidate], skip: Option<Skip>, now: Instant) {
        let highest = screens.iter().map(|screen| screen.priority).max();
        let Some(class) = highest.filter(|&class| class != Priority::Hidden) else {
            self.current = None;
            return;
        };
        let round: Vec<_> = screens.iter().filter(|s| s.priority == class).collect();
        let rotates = round.len() > 1 && matches!(class, Priority::Info | Priority::Foreground);
        let timed = |turn: Turn, index: usize| match rotates {
            true => turn.contest(round[index].duration, now),
            false => Turn::new(turn.screen, turn.start),
        };

        let staying = self.current.and_then(|turn| {
            let index = round.iter().position(|screen| screen.id == turn.screen)?;
            Some((timed(turn, index), index))
        });
        let index = match (staying, skip) {
            (Some((_, index)), Some(Skip::Forward)) => index + 1,
            (Some((_, index)), Some(Skip::Back)) => index + round.len() - 1,
            (Some((turn, index)), None) if turn.end.is_some_and(|end| end <= now) => index + 1,
            (Some((_, index)), None) => index,
            (None, _) => {
                let last = self.last_shown.get(&class).copied().unwrap_or_default();
                round.partition_point(|screen| screen.id < last)
            }
        } % round.len();

        let screen = round[index].id;
        self.last_shown.insert(class, screen);
        self.current = Some(match staying {
            Some((turn, _)) if turn.screen == screen => turn,
            _ => timed(Turn::new(screen, now), index),
        });
    }
}

impl Turn {
    fn new(screen: ScreenId, start: Instant) -> Self {
        Self {
            screen,
            start,
            end: None,
            contested: None,
        }
    }

    /// A screen that was alone has had one turn after another, and finishes the one that it is in.
    fn contest(self, duration: Duration, now: Instant) -> Self {
        let contested = self.contested.unwrap_or(now);
        let finished = (contested - self.start).div_duration_f64(duration) as u32;
        Self {
            end: Some(self.start + duration * finished.saturating_add(1)),
            contested: Some(contested),
            ..self
        }
    }
}
