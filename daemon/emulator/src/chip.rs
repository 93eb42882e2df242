//! What the file of one controller supplies.

use fastrand::Rng;
use lcdd_hardware::transport::Wiring;

use super::pins::{Pin, Pins, Write};
use super::rules::{Light, RuleChecker};
use super::strobe::StrobeTiming;
use super::time::Nanos;
use super::{Rule, Screenshot};

/// The ratings that are judged in the same way on every module.
pub struct Spec {
    pub bus: Bus,
    pub pins: Vec<Pin>,
    /// From power to the first byte.
    pub power_up: Nanos,
    pub reset_pulse: Nanos,
    /// From the end of a reset to the first byte.
    pub reset_recovery: Nanos,
    /// The absolute maximum of V0, where the chip makes it.
    pub max_volts: Option<f64>,
}

#[derive(Clone, Copy)]
pub enum Bus {
    /// SPI, sampled on the rising edge of the clock, or I2C with a control byte in front of
    /// commands and data.
    Serial {
        max_hertz: u32,
    },
    Parallel(StrobeTiming),
}

impl Bus {
    /// That of a chip with both buses, which is strapped for the one that it is wired to.
    pub fn serial(wiring: &Wiring, spi_hertz: u32, i2c_hertz: u32) -> Self {
        let max_hertz = match wiring.transport.spi_device() {
            Some(_) => spi_hertz,
            None => i2c_hertz,
        };
        Self::Serial { max_hertz }
    }
}

pub trait Chip: Send + Snapshot {
    fn write(&mut self, write: Write, rules: &mut RuleChecker);

    /// A byte of data or the status, if the chip answers reads on I2C.
    fn read(&mut self, _data: bool) -> Option<u8> {
        None
    }

    /// Its first select became inactive.
    fn deselect(&mut self) {}

    /// What the reset pin does.
    fn reset(&mut self, rng: &mut Rng);

    /// Fills RAM and registers with anything that they can hold, short of an over-voltage.
    fn scramble(&mut self, rng: &mut Rng);

    /// Asked on every GPIO call, so it must be cheap.
    fn light(&self, pins: Pins) -> Light;

    /// The programmed V0, or 0 while its supply is off.
    fn volts(&self) -> f64 {
        0.0
    }

    /// The drive current of an OLED, from 0 to 1.
    fn brightness(&self) -> Option<f64> {
        None
    }

    fn booster_factor(&self) -> Option<u8> {
        None
    }

    fn screenshot(&self, pins: Pins) -> Screenshot;
}

/// A copy to draw the screen from, so that looking never holds up the bus.
pub trait Snapshot {
    fn snapshot(&self) -> Box<dyn Chip>;
}

impl<T: Chip + Clone + 'static> Snapshot for T {
    fn snapshot(&self) -> Box<dyn Chip> {
        Box::new(self.clone())
    }
}

/// The rule of a chip that must get a reset pulse after power-up.
#[derive(Clone, Copy)]
pub struct ResetDemand {
    is_open: bool,
    is_reported: bool,
}

impl ResetDemand {
    /// A module whose reset pin is not wired is taken to make a pulse of its own.
    pub fn new(wiring: &Wiring) -> Self {
        Self {
            is_open: wiring.pin("reset").is_some(),
            is_reported: false,
        }
    }

    pub fn meet(&mut self) {
        self.is_open = false;
    }

    /// Until then the chip's state is undefined, which is taken to leave the screen blank.
    pub fn is_met(self) -> bool {
        !self.is_open
    }

    /// Judges a write. Only the first that comes too early is reported.
    pub fn judge(&mut self, rules: &mut RuleChecker) {
        if self.is_open && !std::mem::replace(&mut self.is_reported, true) {
            rules.broke(Rule::Sequence, "a write came before the first reset pulse");
        }
    }
}

pub fn bit(byte: u8, index: u8) -> bool {
    byte >> index & 1 != 0
}

/// A pixel of RAM in pages of eight rows, where a byte is one column of a page, bit 0 on top.
pub fn paged_pixel(ram: &[u8], columns: usize, column: usize, row: usize) -> bool {
    bit(ram[row / 8 * columns + column], (row % 8) as u8)
}

pub fn noise(rng: &mut Rng, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    rng.fill(&mut bytes);
    bytes
}

/// True three times in four, so that a scrambled screen is not nearly always dark.
pub fn mostly(rng: &mut Rng) -> bool {
    rng.u8(..4) != 0
}
