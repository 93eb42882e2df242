//! Which row of RAM an OLED controller shows on each of its row outputs.

use fastrand::Rng;

use crate::glass::{GraphicGlass, mirrored_if};

#[derive(Clone, Copy)]
pub struct Scan {
    /// The chip's row outputs, which leave it in two banks, one on each side.
    pub outputs: usize,
    /// How many rows are scanned.
    pub multiplex: usize,
    pub offset: usize,
    pub start_line: usize,
    pub reversed: bool,
    /// Successive rows go to the two banks in turn.
    pub alternate: bool,
    pub banks_swapped: bool,
}

impl Scan {
    /// Every output, in order.
    pub fn new(outputs: usize) -> Self {
        Self {
            outputs,
            multiplex: outputs,
            offset: 0,
            start_line: 0,
            reversed: false,
            alternate: false,
            banks_swapped: false,
        }
    }

    /// It leaves the banks alone, as not every chip has a command for them.
    pub fn random(outputs: usize, rng: &mut Rng) -> Self {
        Self {
            multiplex: rng.usize(16..=outputs),
            offset: rng.usize(..outputs),
            start_line: rng.usize(..outputs),
            reversed: rng.bool(),
            ..Self::new(outputs)
        }
    }

    /// The row of RAM behind one of the screen's `count` rows, if its output is scanned.
    pub fn row(&self, screen: &GraphicGlass, index: usize, count: usize) -> Option<usize> {
        let (outputs, bank) = (self.outputs, self.outputs / 2);
        let swap = if self.banks_swapped { bank } else { 0 };
        let output = self.bonded_output(screen, index, count) ^ swap;
        let common = if self.alternate {
            output % bank * 2 + output / bank
        } else {
            output
        };
        let line = if self.reversed {
            outputs + self.multiplex - 1 - common
        } else {
            common
        };
        let line = (line + self.offset) % outputs;
        (line < self.multiplex).then_some((line + self.start_line) % outputs)
    }

    fn bonded_output(&self, screen: &GraphicGlass, index: usize, count: usize) -> usize {
        let bonding = &screen.bonding;
        let place = mirrored_if(bonding.rows_reversed, index, count);
        let common = (usize::from(bonding.first_row) + place) % self.outputs;
        if bonding.rows_alternate {
            common % 2 * (self.outputs / 2) + common / 2
        } else {
            common
        }
    }
}
