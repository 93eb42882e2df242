//! What the display should show at one moment, cell by cell, whatever its kind.

use std::collections::BTreeMap;

use lcdd_client::Cursor;

use crate::widget::RIGHT_HALF;

pub const BLOCK: char = '█';

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cell {
    Blank,
    /// Cells with the same `widget` are drawn as one string, so right-to-left text stays in place.
    Text {
        character: char,
        widget: u16,
    },
    Block,
    /// Filled from the left, by this many pixels.
    HorizontalBar(i32),
    /// Filled from the bottom, by this many pixels.
    VerticalBar(i32),
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Picture {
    pub rows: Vec<Vec<Cell>>,
    /// Big digits and colons, by their row and column. The cells under them are blank.
    pub digits: BTreeMap<(i32, i32), Run>,
    /// It covers the top right cell.
    pub heart: Option<char>,
    pub cursor: Option<CursorAt>,
    /// On or off. `None` leaves it as the display's owner has set it.
    pub backlight: Option<bool>,
}

/// Its column and its row count from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CursorAt {
    pub column: i32,
    pub row: i32,
    pub shape: Cursor,
}

/// Characters side by side, and the cells that they may take.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Run {
    pub column: i32,
    pub row: i32,
    pub width: i32,
    pub height: i32,
    pub text: String,
}

impl Run {
    /// Of one cell.
    pub fn new(column: i32, row: i32, text: String) -> Self {
        Self {
            column,
            row,
            width: 1,
            height: 1,
            text,
        }
    }
}

impl Picture {
    /// It is blank outside the picture.
    pub fn cell(&self, column: i32, row: i32) -> Cell {
        let cells = self.rows.get(row as usize);
        let cell = cells.and_then(|cells| cells.get(column as usize));
        cell.copied().unwrap_or(Cell::Blank)
    }

    /// Each cell with its column and its row.
    pub fn cells(&self) -> impl Iterator<Item = (i32, i32, Cell)> {
        self.rows.iter().zip(0..).flat_map(|(cells, row)| {
            let cells = cells.iter().zip(0..);
            cells.map(move |(&cell, column)| (column, row, cell))
        })
    }

    pub fn with_heart(mut self) -> Self {
        let corner = self.rows.first_mut().and_then(|row| row.last_mut());
        if let (Some(corner), Some(character)) = (corner, self.heart) {
            let widget = u16::MAX;
            *corner = Cell::Text { character, widget };
        }
        self
    }

    /// The big digits, joined into numbers. One free cell is a colon that blinks.
    pub fn numbers(&self) -> Vec<Run> {
        let mut numbers: Vec<Run> = Vec::new();
        for digit in self.digits.values() {
            let gap = |number: &Run| digit.column - number.column - number.width;
            match numbers.last_mut() {
                Some(number) if number.row == digit.row && gap(number) <= 1 => {
                    number.text.extend((gap(number) == 1).then_some(' '));
                    number.text += &digit.text;
                    number.width += gap(number) + digit.width;
                }
                _ => numbers.push(digit.clone()),
            }
        }
        numbers
    }

    /// All of the text. Unless `joins`, each character is a run of its own, except in a row with
    /// Hebrew or Arabic, which lcdd can only put in order as a whole.
    pub fn runs(&self, joins: bool) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        let mut open_widget = None;
        let is_right_to_left = |cell: &Cell| match cell {
            Cell::Text { character, .. } => ('\u{590}'..='\u{8ff}').contains(character),
            _ => false,
        };
        let joins_in = |row: i32| joins || self.rows[row as usize].iter().any(is_right_to_left);
        for (column, row, cell) in self.cells() {
            let previous = open_widget.take().filter(|_| column > 0);
            let Cell::Text { character, widget } = cell else {
                continue;
            };
            let last = runs.last_mut().filter(|_| previous == Some(widget));
            match (character, last) {
                // The run ends here, since a font may draw the character in one cell after all.
                (RIGHT_HALF, Some(run)) => run.width += 1,
                (RIGHT_HALF, None) => {}
                (_, Some(run)) if joins_in(row) => {
                    run.text.push(character);
                    run.width += 1;
                }
                _ => runs.push(Run::new(column, row, character.into())),
            }
            open_widget = (character != RIGHT_HALF).then_some(widget);
        }
        runs
    }
}
