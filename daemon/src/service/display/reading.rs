//! The picture for `Snapshot` and `ReadText`: from the emulated screen if there is one, and
//! otherwise what the real one was told to show.

use lcdd_emulator::{ScreenCell, Screenshot};
use lcdd_picture::{CellFrame, FULL, Frame, Grid};
use lcdd_scene::canvas::cell_pixels;
use serde_bytes::ByteBuf;

use super::state::{Display, Readback};
use crate::worker::ScreenState;

/// Brightness from one level to the next.
const STEP: u8 = u8::MAX / FULL;

impl Display {
    /// The width, the height and the brightness of each pixel.
    pub fn snapshot(&self, readback: Option<&Readback>) -> (i32, i32, ByteBuf) {
        let (state, screen) = self.picture(readback);
        let config = &self.config;
        let pixels = match (screen, state.frame.as_ref()) {
            (Some(screen), _) => screen.pixels.turned(4 - config.quarter_turns),
            (None, Frame::Pixels(pixels)) => as_set(pixels, state),
            (None, Frame::Cells(cells)) => {
                as_set(&cell_pixels(cells, config.module.variant.rom), state)
            }
        };
        let brightness = |&level: &u8| {
            STEP * if config.module.appearance.driven_is_light() {
                level
            } else {
                FULL - level
            }
        };
        (
            pixels.width(),
            pixels.height(),
            ByteBuf::from(Vec::from_iter(pixels.items().iter().map(brightness))),
        )
    }

    /// The rows of a character display.
    pub fn text(&self, readback: Option<&Readback>) -> Vec<String> {
        let (state, screen) = self.picture(readback);
        let Frame::Cells(frame) = state.frame.as_ref() else {
            return Vec::new();
        };
        let cells = screen.and_then(|screen| screen.cells);
        let text = Grid::from_fn(frame.text.width(), frame.text.height(), |x, y| {
            let meant = frame
                .text
                .get(x, y)
                .filter(|_| state.settings.powered)
                .unwrap_or(' ');
            match cells.as_ref().and_then(|cells| cells.get(x, y)) {
                None => meant,
                Some(cell) if is_as_sent(cell, frame, x, y) => meant,
                Some(ScreenCell::Blank) => ' ',
                Some(ScreenCell::Rom { character, .. }) => character,
                Some(ScreenCell::User { .. }) => char::REPLACEMENT_CHARACTER,
            }
        });
        text.rows().map(String::from_iter).collect()
    }

    /// Without a `readback`, an emulated screen is taken as it is this instant.
    fn picture<'a>(
        &'a self,
        readback: Option<&'a Readback>,
    ) -> (&'a ScreenState, Option<Screenshot>) {
        match readback {
            Some(readback) => (&readback.state, Some(*readback.screen.clone())),
            None => {
                let screen = self.emulator.as_ref().map(|(_, probe)| probe.screenshot());
                (&self.wanted, screen)
            }
        }
    }
}

fn as_set(pixels: &Grid<u8>, state: &ScreenState) -> Grid<u8> {
    pixels.map(
        |level| match (state.settings.powered, state.settings.inverted) {
            (false, _) => 0,
            (true, false) => level,
            (true, true) => FULL - level,
        },
    )
}

/// Only then does the frame know what the cell stands for, as one shape may serve several
/// characters.
fn is_as_sent(cell: ScreenCell, frame: &CellFrame, x: i32, y: i32) -> bool {
    let Some(sent) = frame.codes.get(x, y) else {
        return false;
    };
    match cell {
        ScreenCell::Blank => false,
        ScreenCell::Rom { code, .. } => code == sent,
        ScreenCell::User { glyph, .. } => frame.glyphs.get(usize::from(sent)) == Some(&Some(glyph)),
    }
}
