//! What the HD44780 and its relatives share: their commands, and the writing of differences.

use lcdd_picture::{CellFrame, GLYPH_SLOTS, Glyph};

use super::shadow::{Shadow, runs};
use crate::board::Fault;
use crate::panel::Panel;
use crate::transport::PanelIo;

pub mod command {
    pub const CLEAR: u8 = 0x01;
    /// Also undoes any shift of the display.
    pub const HOME: u8 = 0x02;
    pub const ENTRY_INCREMENT: u8 = 0x06;
    pub const DISPLAY_OFF: u8 = 0x08;
    /// Add a cursor.
    pub const DISPLAY_ON: u8 = 0x0c;
    pub const UNDERLINE_CURSOR: u8 = 0x02;
    pub const BLOCK_CURSOR: u8 = 0x01;
    /// Add any of the next two.
    pub const FUNCTION: u8 = 0x20;
    pub const EIGHT_BITS: u8 = 0x10;
    pub const TWO_LINES: u8 = 0x08;
    /// Add the address to each of these.
    pub const GLYPH_ADDRESS: u8 = 0x40;
    pub const TEXT_ADDRESS: u8 = 0x80;
}
use command::*;

const BLANK: u8 = b' ';
/// With two lines, the address steps from the end of the first to the start of the second.
const LINE_BREAK: (u8, u8) = (0x27, 0x40);

/// The function command's flag for the lines that `panel` is wired as.
pub fn lines_flag(panel: &Panel) -> u8 {
    if panel.bonding.text_addresses.len() > 1 {
        TWO_LINES
    } else {
        0
    }
}

pub struct CellWriter {
    /// The text address of each cell, in reading order.
    addresses: Vec<u8>,
    columns: usize,
    line_break: Option<(u8, u8)>,
    held: Held,
}

/// What the controller is believed to hold.
#[derive(Default)]
struct Held {
    text: Shadow,
    glyphs: [Option<Glyph>; GLYPH_SLOTS],
    display_control: Option<u8>,
    /// The text address, if the last thing sent was the cursor's place.
    cursor: Option<u8>,
}

impl CellWriter {
    pub fn new(panel: &Panel) -> Self {
        let (starts, (columns, rows)) = (panel.bonding.text_addresses, panel.size);
        let length = (columns * rows) as u8 / starts.len().max(1) as u8;
        Self {
            addresses: starts
                .iter()
                .flat_map(|&start| start..start + length)
                .collect(),
            columns: columns as usize,
            line_break: Some(LINE_BREAK),
            held: Held::default(),
        }
    }

    /// For a controller whose address goes on counting after the 40th cell.
    pub fn with_lines_of_64(self) -> Self {
        Self {
            line_break: None,
            ..self
        }
    }

    /// Makes the next write send everything.
    pub fn forget(&mut self) {
        self.held = Held::default();
    }

    pub fn forget_text(&mut self) {
        self.held.text.forget();
    }

    pub fn note_clear(&mut self) {
        self.held.text.remember(vec![BLANK; self.addresses.len()]);
    }

    /// Sends what differs, and turns the display on. `before_glyphs` precedes each glyph address.
    pub fn write(
        &mut self,
        io: &mut PanelIo,
        frame: &CellFrame,
        before_glyphs: &[u8],
    ) -> Result<(), Fault> {
        let held = self.held.glyphs;
        let is_stale = |slot: usize| {
            slot < GLYPH_SLOTS && frame.glyphs[slot].is_some() && frame.glyphs[slot] != held[slot]
        };

        // A cell that still shows a slot would change shape with it, so it moves on first.
        let cells = self.held.text.items().iter().zip(frame.codes.items());
        let moved_on = cells.map(|(&old, &new)| {
            match (is_stale(old.into()) && old != new, is_stale(new.into())) {
                (false, _) => old,
                (true, false) => new,
                (true, true) => BLANK,
            }
        });
        self.write_text(io, moved_on.collect(), frame.double_height)?;

        for slots in runs(GLYPH_SLOTS, 0, is_stale) {
            let glyphs = &frame.glyphs[slots.clone()];
            let rows: Vec<u8> = glyphs.iter().flatten().flatten().copied().collect();
            let address = GLYPH_ADDRESS + (slots.start * size_of::<Glyph>()) as u8;
            io.transport
                .write(&[before_glyphs, &[address]].concat(), &rows)?;
            self.held.glyphs[slots].copy_from_slice(glyphs);
            self.held.cursor = None;
        }
        self.write_text(io, frame.codes.items().to_vec(), frame.double_height)?;
        self.show_cursor(io, frame)
    }

    /// Goes by address and not by row, since rows 0 and 2 of a 20x4 are one line of its RAM.
    fn write_text(
        &mut self,
        io: &mut PanelIo,
        codes: Vec<u8>,
        first_row_only: bool,
    ) -> Result<(), Fault> {
        let count = codes.len().min(if first_row_only {
            self.columns
        } else {
            self.addresses.len()
        });
        let mut cells: Vec<usize> = (0..count).collect();
        cells.sort_by_key(|&cell| self.addresses[cell]);
        let follows = |&a: &usize, &b: &usize| {
            let step = (self.addresses[a], self.addresses[b]);
            step.0 + 1 == step.1 || Some(step) == self.line_break
        };
        for line in cells.chunk_by(follows) {
            let differs = |index: usize| self.held.text.differs(&codes, line[index]);
            for run in runs(line.len(), io.transport.address_cost(1), differs) {
                let address = TEXT_ADDRESS + self.addresses[line[run.start]];
                io.transport.write(
                    &[address],
                    &Vec::from_iter(line[run].iter().map(|&cell| codes[cell])),
                )?;
                self.held.cursor = None;
            }
        }
        self.held.text.remember(codes);
        Ok(())
    }

    /// The cursor shows at the text address, which each write moves.
    fn show_cursor(&mut self, io: &mut PanelIo, frame: &CellFrame) -> Result<(), Fault> {
        let mut commands = Vec::new();
        let mut control = DISPLAY_ON;
        if let Some(cursor) = frame.cursor
            && let Some(address) = self.address_of(
                cursor.column,
                if frame.double_height { 0 } else { cursor.row },
            )
        {
            if self.held.cursor.replace(address) != Some(address) {
                commands.push(TEXT_ADDRESS + address);
            }
            control += if cursor.block {
                BLOCK_CURSOR
            } else {
                UNDERLINE_CURSOR
            };
        }
        if self.held.display_control.replace(control) != Some(control) {
            commands.push(control);
        }
        if commands.is_empty() {
            Ok(())
        } else {
            io.commands(&commands)
        }
    }

    fn address_of(&self, column: i32, row: i32) -> Option<u8> {
        let row = self
            .addresses
            .chunks(self.columns)
            .nth(usize::try_from(row).ok()?)?;
        row.get(usize::try_from(column).ok()?).copied()
    }
}
