//! The picture for `Snapshot` and `ReadText`: from the emulated glass if there is one, and
//! otherwise what the real one was told to show.

use serde_bytes::ByteBuf;

use crate::config::DisplayConfig;
use crate::emulator::{Glass, GlassCell};
use crate::panel::Target;
use crate::picture::{CellFrame, FULL, Frame, Grid};
use crate::scene::canvas::cell_dots;

/// Brightness from one level to the next.
const STEP: u8 = u8::MAX / FULL;

pub fn snapshot(
    config: &DisplayConfig,
    target: &Target,
    glass: Option<Glass>,
) -> (i32, i32, ByteBuf) {
    let dots = match (glass, target.frame.as_ref()) {
        (Some(glass), _) => glass.dots.turned(4 - config.quarter_turns),
        (None, Frame::Dots(dots)) => as_set(dots, target),
        (None, Frame::Cells(cells)) => as_set(&cell_dots(cells), target),
    };
    let brightness = |&level: &u8| {
        STEP * if config.module.glass.emissive {
            level
        } else {
            FULL - level
        }
    };
    (
        dots.width(),
        dots.height(),
        ByteBuf::from(Vec::from_iter(dots.items().iter().map(brightness))),
    )
}

fn as_set(dots: &Grid<u8>, target: &Target) -> Grid<u8> {
    dots.map(
        |level| match (target.settings.powered, target.settings.inverted) {
            (false, _) => 0,
            (true, false) => level,
            (true, true) => FULL - level,
        },
    )
}

pub fn text(target: &Target, glass: Option<Glass>) -> Vec<String> {
    let Frame::Cells(frame) = target.frame.as_ref() else {
        return Vec::new();
    };
    let cells = glass.and_then(|glass| glass.cells);
    let text = Grid::from_fn(frame.text.width(), frame.text.height(), |x, y| {
        let meant = frame
            .text
            .get(x, y)
            .filter(|_| target.settings.powered)
            .unwrap_or(' ');
        match cells.as_ref().and_then(|cells| cells.get(x, y)) {
            None => meant,
            Some(cell) if is_as_sent(cell, frame, x, y) => meant,
            Some(GlassCell::Blank) => ' ',
            Some(GlassCell::Rom { character, .. }) => character,
            Some(GlassCell::User { .. }) => char::REPLACEMENT_CHARACTER,
        }
    });
    text.rows().map(String::from_iter).collect()
}

/// Only then does the frame know what the cell stands for, as one shape may serve several
/// characters.
fn is_as_sent(cell: GlassCell, frame: &CellFrame, x: i32, y: i32) -> bool {
    let Some(sent) = frame.codes.get(x, y) else {
        return false;
    };
    match cell {
        GlassCell::Blank => false,
        GlassCell::Rom { code, .. } => code == sent,
        GlassCell::User { glyph, .. } => frame.glyphs.get(usize::from(sent)) == Some(&Some(glyph)),
    }
}
