//! Makes the picture of the screen that shows: its widgets, heartbeat, cursor and backlight.

use std::time::Duration;

use super::clock::Clock;
use super::picture::{CursorAt, Picture};
use super::widgets::Painter;
use crate::settings::Backlight;
use crate::state::Showing;
use crate::units::Geometry;

/// Ticks for which the heart is full, and then open.
const HALF_BEAT: i32 = 4;

/// The picture, and how long it holds if anything in it moves.
pub fn lay_out(screen: Showing, geometry: Geometry) -> (Picture, Option<Duration>) {
    let settings = screen.settings;
    // A tall screen starts at its top in each turn. Widgets go on from where they were, since a
    // long text needs several turns.
    let (mut turn, mut clock) = (Clock::new(screen.this_turn), Clock::new(screen.in_all));
    let height = settings.height.unwrap_or(0).max(geometry.rows);
    let speed = (settings.duration / height.unsigned_abs()).max(1) as i32;
    let scrolled = turn.cycle(speed, height - geometry.rows);

    let painted = Painter::paint(screen.widgets, geometry, height, scrolled, &mut clock);
    let heart = settings.heartbeat.then(|| match clock.cycle(HALF_BEAT, 1) {
        0 => '♥',
        _ => '♡',
    });
    let cursor = settings.cursor.map(|shape| CursorAt {
        column: settings.cursor_at.x - 1,
        row: settings.cursor_at.y - 1 - scrolled,
        shape,
    });
    let picture = Picture {
        heart,
        cursor: cursor.filter(|cursor| (0..geometry.rows).contains(&cursor.row)),
        backlight: is_lit(screen.backlight, &mut clock),
        ..painted
    };
    (picture, turn.wait.into_iter().chain(clock.wait).min())
}

fn is_lit(backlight: Backlight, clock: &mut Clock) -> Option<bool> {
    let mut off_one_step_in_eight = |speed| (clock.cycle(speed, 7) == 7).then_some(false);
    match backlight {
        Backlight::Open => None,
        Backlight::On => Some(true),
        Backlight::Off => Some(false),
        Backlight::Blink => off_one_step_in_eight(2),
        Backlight::Flash => off_one_step_in_eight(1),
    }
}
