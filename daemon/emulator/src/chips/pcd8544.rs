//! The PCD8544 of the Nokia 5110's screen, on SPI.

use std::ops::RangeInclusive;

use fastrand::Rng;
use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::Wiring;

use crate::chip::{Bus, Chip, ResetDemand, Spec, bit, mostly, noise, paged_pixel};
use crate::pins::{Pins, SERIAL_PINS, Write};
use crate::rules::{Light, RuleChecker};
use crate::{Rule, Screenshot};

const COLUMNS: usize = 84;
const PAGES: usize = 6;

const MAX_VOLTS: f64 = 8.5;
/// The last VOP under [`MAX_VOLTS`].
const MAX_VOP: u8 = 90;
const FAINTEST_VOLTS: f64 = 4.5;
/// 1/9 to 1/6, around the 1/8 that suits 48 rows.
const USABLE_BIAS: RangeInclusive<u8> = 2..=5;

pub fn power_up(_: &Panel, wiring: &Wiring, rng: &mut Rng) -> (Spec, Box<dyn Chip>) {
    let spec = Spec {
        bus: Bus::Serial {
            max_hertz: 4_000_000,
        },
        pins: SERIAL_PINS.to_vec(),
        power_up: 0,
        reset_pulse: 100,
        reset_recovery: 0,
        max_volts: Some(MAX_VOLTS),
    };
    let chip = Pcd8544 {
        reset_demand: ResetDemand::new(wiring),
        ram: noise(rng, COLUMNS * PAGES),
        registers: Registers::default(),
    };
    (spec, Box::new(chip))
}

#[derive(Clone)]
struct Pcd8544 {
    reset_demand: ResetDemand,
    ram: Vec<u8>,
    registers: Registers,
}

/// The default is the state after a reset.
#[derive(Clone, Default)]
struct Registers {
    awake: bool,
    vertical: bool,
    extended: bool,
    shows_ram: bool,
    inverted: bool,
    vop: u8,
    bias: u8,
    page: usize,
    column: usize,
    /// A byte of data and its place. It reaches RAM only with the clock of the byte after it.
    late: Option<(usize, u8)>,
}

impl Registers {
    fn command(&mut self, byte: u8, rules: &mut RuleChecker) {
        let table = u8::from(self.extended);
        let mut refuse = |rule| {
            rules.broke(
                rule,
                format_args!("{byte:02X} is no command with H={table}"),
            )
        };
        let (page, column) = (usize::from(byte & 7), usize::from(byte & 0x7F));
        match (self.extended, byte) {
            // No-op, and the temperature slope.
            (_, 0x00) | (true, 0x04..=0x07) => {}
            (_, 0x20..=0x27) => {
                (self.awake, self.vertical, self.extended) =
                    (!bit(byte, 2), bit(byte, 1), bit(byte, 0));
            }
            (false, 0x08 | 0x09 | 0x0C | 0x0D) => {
                (self.shows_ram, self.inverted) = (bit(byte, 2), bit(byte, 0));
            }
            (false, 0x40..=0x47) if page < PAGES => self.page = page,
            (false, 0x80..=0xFF) if column < COLUMNS => self.column = column,
            (false, 0x40..=0x47 | 0x80..=0xFF) => rules.bad_address(byte),
            (true, 0x10..=0x17) => self.bias = byte & 7,
            (true, 0x80..=0xFF) => self.vop = byte & 0x7F,
            (_, 0x04..=0x09 | 0x0C | 0x0D | 0x10..=0x17 | 0x40..=0x47) => refuse(Rule::WrongTable),
            _ => refuse(Rule::Forbidden),
        }
    }

    /// The address runs on into the next page or column, and from the end to the start.
    fn step(&mut self) {
        if self.vertical {
            self.page = (self.page + 1) % PAGES;
            self.column = (self.column + usize::from(self.page == 0)) % COLUMNS;
        } else {
            self.column = (self.column + 1) % COLUMNS;
            self.page = (self.page + usize::from(self.column == 0)) % PAGES;
        }
    }
}

impl Chip for Pcd8544 {
    fn write(&mut self, write: Write, rules: &mut RuleChecker) {
        self.reset_demand.judge(rules);
        let state = &mut self.registers;
        if let Some((place, byte)) = state.late.take() {
            self.ram[place] = byte;
        }
        if write.register_high() {
            state.late = Some((state.page * COLUMNS + state.column, write.byte));
            state.step();
        } else {
            state.command(write.byte, rules);
        }
    }

    fn reset(&mut self, _: &mut Rng) {
        self.reset_demand.meet();
        self.registers = Registers::default();
    }

    fn scramble(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.ram);
        self.registers = Registers {
            awake: mostly(rng),
            vertical: rng.bool(),
            extended: rng.bool(),
            shows_ram: mostly(rng),
            inverted: rng.bool(),
            vop: rng.u8(..=MAX_VOP),
            bias: rng.u8(..8),
            page: rng.usize(..PAGES),
            column: rng.usize(..COLUMNS),
            late: None,
        };
    }

    fn light(&self, _: Pins) -> Light {
        let state = &self.registers;
        let driven = self.volts() >= FAINTEST_VOLTS && USABLE_BIAS.contains(&state.bias);
        Light::lit_if(self.reset_demand.is_met() && driven && (state.shows_ram || state.inverted))
    }

    fn volts(&self) -> f64 {
        match self.registers {
            Registers { awake: false, .. } | Registers { vop: 0, .. } => 0.0,
            Registers { vop, .. } => 3.06 + 0.06 * f64::from(vop),
        }
    }

    fn screenshot(&self, pins: Pins) -> Screenshot {
        let (lit, state) = (self.light(pins) == Light::Lit, &self.registers);
        Screenshot::mono(COLUMNS, 8 * PAGES, |x, y| {
            let set = paged_pixel(&self.ram, COLUMNS, x, y);
            lit && (state.shows_ram && set) != state.inverted
        })
    }
}
