//! Finds the rectangles to send to a controller that fills a window of its RAM row by row.

use std::ops::Range;

use super::shadow::{Shadow, runs};

/// A window of fewer rows is not worth halving.
const LEAST_ROWS_TO_HALVE: usize = 16;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Window {
    /// In the controller's column addresses.
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl Window {
    /// The first and the last, as commands take them.
    pub fn column_ends(&self) -> [u8; 2] {
        [self.columns.start as u8, (self.columns.end - 1) as u8]
    }

    pub fn row_ends(&self) -> [u8; 2] {
        [self.rows.start as u8, (self.rows.end - 1) as u8]
    }
}

/// The part of the RAM that is written.
#[derive(Debug, Clone, Copy)]
pub struct Windows {
    pub columns: usize,
    /// The bytes at each column address.
    pub column_bytes: usize,
    /// What a new window costs, in the bytes of data that take as long.
    pub address_cost: usize,
}

impl Windows {
    /// What turns `ram` into `wanted`: each window with its bytes. The caller must send them all.
    pub fn take(&self, ram: &mut Shadow, wanted: Vec<u8>) -> Vec<(Window, Vec<u8>)> {
        let mut changed = vec![false; wanted.len() / self.column_bytes];
        for run in ram.runs(0, &wanted, self.column_bytes, 0) {
            changed[run.start / self.column_bytes..run.end / self.column_bytes].fill(true);
        }
        let all = Window {
            columns: 0..self.columns,
            rows: 0..changed.len() / self.columns,
        };
        let with_bytes = |window: Window| {
            let rows = wanted.chunks(self.columns * self.column_bytes);
            let rows = rows.take(window.rows.end).skip(window.rows.start);
            let bytes =
                window.columns.start * self.column_bytes..window.columns.end * self.column_bytes;
            let bytes = Vec::from_iter(rows.flat_map(|row| &row[bytes.clone()]).copied());
            (window, bytes)
        };
        let windows = Vec::from_iter(self.cover(&changed, &all).into_iter().map(with_bytes));
        ram.remember(wanted);
        windows
    }

    /// Covers the changes within `area`, at no more than the cost of one window around them all.
    fn cover(&self, changed: &[bool], area: &Window) -> Vec<Window> {
        let is_changed = |column: usize, row: usize| changed[row * self.columns + column];
        let row_runs = |bridge| {
            let is_changed = |row| area.columns.clone().any(|column| is_changed(column, row));
            runs_within(&area.rows, bridge, is_changed)
        };
        let column_runs = |bridge| {
            let is_changed = |column| area.rows.clone().any(|row| is_changed(column, row));
            runs_within(&area.columns, bridge, is_changed)
        };
        let (Some(rows), Some(columns)) =
            (row_runs(usize::MAX).pop(), column_runs(usize::MAX).pop())
        else {
            return Vec::new();
        };
        let cover_each = |rows: &[Range<usize>], columns: &[Range<usize>]| {
            let parts = rows.iter().flat_map(|rows| {
                columns.iter().map(|columns| Window {
                    columns: columns.clone(),
                    rows: rows.clone(),
                })
            });
            Vec::from_iter(parts.flat_map(|part| self.cover(changed, &part)))
        };

        // A gap is cut out where it holds more bytes than a new window costs.
        let bridge = |across: &Range<usize>| self.address_cost / (across.len() * self.column_bytes);
        let (bands, stripes) = (row_runs(bridge(&columns)), column_runs(bridge(&rows)));
        if bands.len() > 1 {
            return cover_each(&bands, &[columns]);
        }
        if stripes.len() > 1 {
            return cover_each(&[rows], &stripes);
        }
        // An outline or a slope has no gap, but its halves may have.
        let middle = rows.start.midpoint(rows.end);
        let halves = (rows.len() >= LEAST_ROWS_TO_HALVE)
            .then(|| cover_each(&[rows.start..middle, middle..rows.end], &stripes));
        let whole = vec![Window { columns, rows }];
        let cheaper = halves.filter(|halves| self.cost(halves) < self.cost(&whole));
        cheaper.unwrap_or(whole)
    }

    fn cost(&self, windows: &[Window]) -> usize {
        let bytes = |window: &Window| window.rows.len() * window.columns.len() * self.column_bytes;
        windows.iter().map(|it| self.address_cost + bytes(it)).sum()
    }
}

fn runs_within(
    range: &Range<usize>,
    bridge: usize,
    is_changed: impl Fn(usize) -> bool,
) -> Vec<Range<usize>> {
    runs(range.end, bridge, |index| {
        index >= range.start && is_changed(index)
    })
}
