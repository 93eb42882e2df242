//! Tuning keys that more than one controller has.

use std::ops::RangeInclusive;
use std::time::Duration;

use lcdd_table::{Result, TableReader};

use crate::driver::Tunable;
use crate::panel::Panel;

/// The directions and the column that the driver sets, after the mirrors of the tuning.
#[derive(Debug, Clone, Copy)]
pub struct Orientation {
    pub columns_reversed: bool,
    pub rows_reversed: bool,
    /// The RAM column at the left edge of the screen.
    pub first_column: u8,
    /// That column before `mirror_x`.
    pub column_offset: u8,
    mirror_x: bool,
    mirror_y: bool,
    spare_columns: u8,
    /// The columns that share an address.
    step: u8,
}

impl Orientation {
    pub fn read(panel: &Panel, tuning: &TableReader, ram_columns: i32) -> Result<Self> {
        Self::read_in_steps(panel, tuning, ram_columns, 1)
    }

    pub fn read_in_steps(
        panel: &Panel,
        tuning: &TableReader,
        ram_columns: i32,
        step: u8,
    ) -> Result<Self> {
        let spare_columns = (ram_columns - panel.size.0).max(0) as u8;
        let mirror_x = tuning.flag("mirror_x")?.unwrap_or(false);
        let mirror_y = tuning.flag("mirror_y")?.unwrap_or(false);
        let limit = format!("the controller has {spare_columns} spare columns");
        let offset = tuning.integer("column_offset", 0..=spare_columns, &limit)?;
        let column_offset = offset.unwrap_or(panel.bonding.first_column);
        if !column_offset.is_multiple_of(step) {
            return Err(tuning.issue("column_offset", format!("must be a multiple of {step}")));
        }
        Ok(Self {
            columns_reversed: panel.bonding.columns_reversed != mirror_x,
            rows_reversed: panel.bonding.rows_reversed != mirror_y,
            first_column: if mirror_x {
                spare_columns - column_offset
            } else {
                column_offset
            },
            column_offset,
            mirror_x,
            mirror_y,
            spare_columns,
            step,
        })
    }

    pub fn with_directions_swapped(self) -> Self {
        Self {
            columns_reversed: self.rows_reversed,
            rows_reversed: self.columns_reversed,
            ..self
        }
    }

    /// The commands for both directions, which Sitronix and Solomon chips have in common.
    pub fn commands(&self) -> [u8; 2] {
        const COLUMNS: [u8; 2] = [0xa0, 0xa1];
        const ROWS: [u8; 2] = [0xc0, 0xc8];
        [
            COLUMNS[usize::from(self.columns_reversed)],
            ROWS[usize::from(self.rows_reversed)],
        ]
    }

    /// `first`, and then the keys of the orientation.
    pub fn tunable_after(&self, first: impl IntoIterator<Item = Tunable>) -> Vec<Tunable> {
        let mut keys = Vec::from_iter(first);
        if self.spare_columns > 0 {
            keys.push(Tunable::new(
                "column_offset",
                self.column_offset,
                (0..=self.spare_columns).step_by(self.step.into()),
            ));
        }
        keys.extend([
            Tunable::flag("mirror_x", self.mirror_x),
            Tunable::flag("mirror_y", self.mirror_y),
        ]);
        keys
    }
}

/// The highest value of a register, up to `last`, that keeps V0 within the panel's limit.
pub fn highest_within_limit(panel: &Panel, last: u8, volts: impl Fn(f64) -> f64) -> u8 {
    const ROUNDING: f64 = 1e-6;
    let is_safe = |&value: &u8| volts(value.into()) <= panel.ratings.max_volts + ROUNDING;
    (0..=last).rfind(is_safe).unwrap_or(0)
}

/// Reads the voltage register's value at contrast 50.
pub fn nominal(
    panel: &Panel,
    tuning: &TableReader,
    key: &'static str,
    range: RangeInclusive<u8>,
) -> Result<Option<u8>> {
    let limit = format!("V0 must stay within {:.1} V", panel.ratings.max_volts);
    tuning.integer(key, range, &limit)
}

/// Reads a register that may take any value.
pub fn register(tuning: &TableReader, key: &'static str, usual: u8) -> Result<u8> {
    Ok(tuning
        .integer(key, 0..=u8::MAX, "one byte")?
        .unwrap_or(usual))
}

/// The reset pulse and the wait after it, on the parallel modules.
#[derive(Debug, Clone, Copy)]
pub struct ResetTimes {
    pub pulse: Duration,
    pub recovery: Duration,
}

impl ResetTimes {
    /// The defaults are also the least: nothing is known to work faster on these modules.
    pub fn read(tuning: &TableReader, pulse_ms: u64, recovery_ms: u64) -> Result<Self> {
        let read = |key, least| {
            let time = tuning.integer(key, least..=500, "shorter is not known to work")?;
            Ok(Duration::from_millis(time.unwrap_or(least)))
        };
        Ok(Self {
            pulse: read("reset_pulse_ms", pulse_ms)?,
            recovery: read("reset_wait_ms", recovery_ms)?,
        })
    }
}

/// A bus time in nanoseconds, no shorter than the module's datasheet allows.
pub fn nanoseconds(
    tuning: &TableReader,
    key: &'static str,
    least: u64,
    default: u64,
) -> Result<Duration> {
    let time = tuning.integer(key, least..=50_000, "the lower end is the module's rating")?;
    Ok(Duration::from_nanos(time.unwrap_or(default)))
}

/// Maps contrast from 0 to 100 onto a controller's voltage register, with `nominal` at 50.
#[derive(Debug, Clone, Copy)]
pub struct ContrastScale {
    pub lowest: u8,
    pub nominal: u8,
    pub highest: u8,
}

impl ContrastScale {
    pub fn register(self, contrast: u8) -> u8 {
        let (from, to, way) = match contrast.min(100) {
            below @ ..50 => (self.lowest, self.nominal, below),
            above => (self.nominal, self.highest, above - 50),
        };
        from + ((u16::from(to.saturating_sub(from)) * u16::from(way) + 25) / 50) as u8
    }
}
