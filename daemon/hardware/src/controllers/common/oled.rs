//! What the graphic OLED controllers have in common.

use std::time::Duration;

use lcdd_table::{Result, TableReader};

use super::tuning::{ContrastScale, register};

/// The reset value is the middle. The SSD1315 does not take 0.
pub const BRIGHTNESS_SCALE: ContrastScale = ContrastScale {
    lowest: 1,
    nominal: 0x7f,
    highest: u8::MAX,
};

/// The datasheets ask for 100 us at most; the margin covers a board's reset capacitor.
pub const RESET_PULSE: Duration = Duration::from_millis(5);
/// The SSD1322 and SSD1327 take no command for this long after power comes.
pub const GREY_POWER_UP: Duration = Duration::from_millis(300);
/// For the panel's voltage to fall, before its supply may go.
pub const DISCHARGE: Duration = Duration::from_millis(100);

pub const BREAKOUT: &[&str] = &[
    "Boards differ in the order of VCC and GND: go by the print on yours.",
    "If the board has a RES pin, it needs that wire on I2C too, as pins.reset. Boards with seven pins come set for SPI.",
];

/// Of the controllers with one bit a pixel.
pub mod command {
    pub const SHOW_RAM: u8 = 0xa4;
    /// Argument: the rows - 1
    pub const MULTIPLEX: u8 = 0xa8;
    pub const DISPLAY_OFF: u8 = 0xae;
    /// Each of these takes one argument
    pub const ROW_OFFSET: u8 = 0xd3;
    pub const CLOCK: u8 = 0xd5;
    pub const PRECHARGE: u8 = 0xd9;
    pub const DESELECT_LEVEL: u8 = 0xdb;
    pub const NOP: u8 = 0xe3;
}

/// The registers that time and shape the pulse that lights a row.
#[derive(Debug, Clone, Copy)]
pub struct Drive {
    pub clock: u8,
    pub precharge: u8,
    pub deselect_level: u8,
}

impl Drive {
    pub const fn new(clock: u8, precharge: u8, deselect_level: u8) -> Self {
        Self {
            clock,
            precharge,
            deselect_level,
        }
    }

    pub fn tuned(self, tuning: &TableReader) -> Result<Self> {
        let precharge = register(tuning, "precharge", self.precharge)?;
        if precharge & 0xf == 0 || precharge >> 4 == 0 {
            return Err(tuning.issue("precharge", "neither of its two hex digits may be 0"));
        }
        Ok(Self {
            clock: register(tuning, "clock", self.clock)?,
            precharge,
            deselect_level: register(tuning, "vcomh", self.deselect_level)?,
        })
    }

    pub fn commands(self) -> [u8; 6] {
        use command::{CLOCK, DESELECT_LEVEL, PRECHARGE};
        let (clock, precharge, level) = (self.clock, self.precharge, self.deselect_level);
        [CLOCK, clock, PRECHARGE, precharge, DESELECT_LEVEL, level]
    }
}
