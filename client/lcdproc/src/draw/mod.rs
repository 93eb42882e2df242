//! From a screen's widgets to a picture of cells, and from that to lcdd's drawing operations.

mod clock;
mod grid;
mod picture;
#[cfg(test)]
mod tests;
mod widgets;

use std::time::Duration;

use self::clock::Clock;
pub use self::grid::Grid;
use self::picture::CursorAt;
pub use self::picture::Picture;
use self::widgets::Painter;
use crate::state::{Backlight, Showing};
use crate::units::Geometry;

/// Ticks for which the heart is full, and then open.
const HALF_BEAT: i32 = 4;

/// The picture of the screen that shows, and how long it holds if anything in it moves.
pub fn lay_out(showing: Showing, geometry: Geometry) -> (Picture, Option<Duration>) {
    let screen = showing.screen;
    // A tall screen starts at its top in each turn. Widgets go on from where they were, since a
    // long text needs several turns.
    let (mut turn, mut clock) = (Clock::new(showing.this_turn), Clock::new(screen.shown));
    let height = screen.height.unwrap_or(0).max(geometry.rows);
    let speed = (screen.duration / height.unsigned_abs()).max(1) as i32;
    let scrolled = turn.cycle(speed, height - geometry.rows);

    let painted = Painter::paint(&screen.widgets, geometry, height, scrolled, &mut clock);
    let heart = screen.heartbeat.then(|| match clock.cycle(HALF_BEAT, 1) {
        0 => '♥',
        _ => '♡',
    });
    let cursor = screen.cursor.map(|shape| CursorAt {
        column: screen.cursor_at.x - 1,
        row: screen.cursor_at.y - 1 - scrolled,
        shape,
    });
    let picture = Picture {
        heart,
        cursor: cursor.filter(|cursor| (0..geometry.rows).contains(&cursor.row)),
        backlight: is_lit(showing.backlight, &mut clock),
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
