//! How an ST7528 is strapped, and the screen that it drives.

use std::ops::RangeInclusive;

use lcdd_hardware::panel::Panel;

use crate::glass::GraphicGlass;

pub const PLANES: usize = 4;
pub const ICON_PAGE: usize = 16;

const MIN_DUTY: u8 = 16;
const MAX_VOLTS: f64 = 15.0;
/// The part of its rated voltage under which a screen shows nothing.
const FAINTEST: f64 = 10.0 / 13.68;

#[derive(Clone)]
pub struct Module {
    pub screen: GraphicGlass,
    pub columns: usize,
    pub rows: usize,
    pub usable_bias: RangeInclusive<u8>,
    /// From the faintest picture to the limit.
    pub volts: RangeInclusive<f64>,
}

impl Module {
    pub fn of(panel: &Panel) -> Self {
        // The usable bias is 1/9 to 1/12 with 128 rows, and from 1/8 with fewer.
        let (columns, rows, usable_bias, max_volts) = match panel.size.0 {
            ..=132 => (132, 128, 4..=7, MAX_VOLTS),
            _ => (160, 100, 3..=7, panel.ratings.max_volts.min(MAX_VOLTS)),
        };
        Self {
            screen: GraphicGlass::of(panel),
            columns,
            rows,
            usable_bias,
            volts: FAINTEST * panel.ratings.volts..=max_volts,
        }
    }

    pub fn page_bytes(&self) -> usize {
        self.columns * PLANES
    }

    pub fn duties(&self) -> RangeInclusive<u8> {
        MIN_DUTY..=self.rows as u8
    }
}
