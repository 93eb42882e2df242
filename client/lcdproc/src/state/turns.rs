//! Chooses the screen that shows.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::outbox::ClientId;
use super::screen::{ClientScreen, Priority};
use crate::units::TICK;

/// A client and the serial number of one of its screens. Screens take turns in this order.
pub type ScreenId = (ClientId, u64);

#[derive(Debug, Clone, Copy)]
pub struct Turn {
    pub screen: ScreenId,
    pub start: Instant,
    /// `None` while no other screen waits for a turn.
    pub end: Option<Instant>,
    /// When another screen began to wait.
    contested: Option<Instant>,
}

#[derive(Debug, Default)]
pub struct Turns {
    pub current: Option<Turn>,
    /// Where the round of each class stands, so that it goes on from there after an alert.
    last_shown: BTreeMap<Priority, ScreenId>,
}

impl Turns {
    /// `screens` are all that there are, in order. A `skip` other than 0 ends the turn at once.
    pub fn update(&mut self, screens: &[(ScreenId, &ClientScreen)], skip: isize, now: Instant) {
        let highest = screens.iter().map(|(_, screen)| screen.priority).max();
        let Some(class) = highest.filter(|&class| class != Priority::Hidden) else {
            self.current = None;
            return;
        };
        let round = Vec::from_iter(screens.iter().filter(|(_, it)| it.priority == class));
        let rotates = round.len() > 1 && matches!(class, Priority::Info | Priority::Foreground);
        let timed = |turn: Turn, index: usize| match rotates {
            true => turn.contest(TICK * round[index].1.duration, now),
            false => Turn::new(turn.screen, turn.start),
        };

        let staying = self.current.and_then(|turn| {
            let index = round.iter().position(|(id, _)| *id == turn.screen)?;
            Some((timed(turn, index), index))
        });
        let index = match staying {
            Some((_, index)) if skip != 0 => (index + round.len()).saturating_add_signed(skip),
            Some((turn, index)) if turn.end.is_some_and(|end| end <= now) => index + 1,
            Some((_, index)) => index,
            None => {
                let last = self.last_shown.get(&class).copied().unwrap_or_default();
                round.partition_point(|(id, _)| *id < last)
            }
        } % round.len();

        let &(screen, _) = round[index];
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
