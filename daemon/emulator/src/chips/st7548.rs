//! The ST7548i of the BO9864B, whose screen is on 98 of its 102 columns.

use std::ops::RangeInclusive;

use fastrand::Rng;
use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::Wiring;

use crate::chip::{Bus, Chip, Spec, bit, mostly, noise, paged_pixel};
use crate::glass::mirrored_if;
use crate::pins::{Pin, Pins, RESET, Write};
use crate::rules::{Light, RuleChecker};
use crate::time::US;
use crate::{Rule, Screenshot};

const WIDTH: usize = 98;
const HEIGHT: usize = 64;
const COLUMNS: usize = 102;
const PAGES: usize = 10;
/// The page of the 65th row, where automatic stepping ends.
const LAST_STEPPED_PAGE: usize = 8;

const LOW_RANGE_VOLTS: f64 = 2.94;
const HIGH_RANGE_VOLTS: f64 = 6.75;
const VOLTS_A_STEP: f64 = 0.03;
const FAINTEST_VOLTS: f64 = 6.0;
/// 1/10 to 1/7, around the 1/9 that suits 65 rows.
const USABLE_BIAS: RangeInclusive<u8> = 1..=4;

pub fn power_up(panel: &Panel, _: &Wiring, rng: &mut Rng) -> (Spec, Box<dyn Chip>) {
    let spec = Spec {
        bus: Bus::Serial { max_hertz: 400_000 },
        pins: vec![Pin::low("reset", RESET)],
        power_up: 0,
        // The figures for 2.7 V, since the module runs on less than 3.3 V.
        reset_pulse: 2 * US,
        reset_recovery: 2 * US,
        max_volts: Some(13.5),
    };
    let offset = usize::from(panel.bonding.first_column);
    let chip = St7548 {
        first_column: offset.min(COLUMNS - WIDTH),
        ram: noise(rng, COLUMNS * PAGES),
        registers: Registers::default(),
    };
    (spec, Box::new(chip))
}

#[derive(Clone)]
struct St7548 {
    /// The leftmost visible column when mirrored.
    first_column: usize,
    /// Bit 0 is on top.
    ram: Vec<u8>,
    registers: Registers,
}

/// The default is the state after a reset.
#[derive(Clone, Default)]
struct Registers {
    mirror_x: bool,
    mirror_y: bool,
    awake: bool,
    vertical: bool,
    extended: bool,
    shows_ram: bool,
    flipped: bool,
    lsb_on_top: bool,
    high_range: bool,
    vop: u8,
    bias: u8,
    page: usize,
    column: usize,
    /// The address ran off the end, after which the module's datasheet does not say where it is.
    wrapped: bool,
}

impl Registers {
    fn command(&mut self, byte: u8, rules: &mut RuleChecker) {
        let table = u8::from(self.extended);
        let (page, column) = (usize::from(byte & 0x0F), usize::from(byte & 0x7F));
        match (self.extended, byte) {
            // No-op.
            (_, 0x00) => {}
            (_, 0x20..=0x3F) => {
                (self.mirror_x, self.mirror_y) = (bit(byte, 4), bit(byte, 3));
                self.awake = !bit(byte, 2);
                (self.vertical, self.extended) = (bit(byte, 1), bit(byte, 0));
            }
            (false, 0x04..=0x05) => self.high_range = bit(byte, 0),
            (false, 0x08 | 0x09 | 0x0C | 0x0D) => {
                (self.shows_ram, self.flipped) = (bit(byte, 2), bit(byte, 0));
            }
            (false, 0x40..=0x4F) if page < PAGES => (self.page, self.wrapped) = (page, false),
            (false, 0x80..=0xFF) if column < COLUMNS => self.column = column,
            (false, 0x40..=0x4F | 0x80..=0xFF) => rules.bad_address(byte),
            (true, 0x08..=0x0F) => self.lsb_on_top = bit(byte, 2),
            (true, 0x10..=0x17) => self.bias = byte & 7,
            (true, 0x80..=0xFF) => self.vop = byte & 0x7F,
            (_, 0x01..=0x03 | 0x06..=0x07 | 0x18..=0x1F | 0x50..=0x7F)
            | (false, 0x10..=0x13)
            | (true, 0x40..=0x4F) => {
                rules.broke(
                    Rule::Forbidden,
                    format_args!("{byte:02X} is reserved with H={table}"),
                );
            }
            _ => rules.broke(
                Rule::WrongTable,
                format_args!("{byte:02X} came with H={table}"),
            ),
        }
    }

    fn step(&mut self) {
        let page = if self.page < LAST_STEPPED_PAGE {
            self.page + 1
        } else {
            0
        };
        let column = (self.column + 1) % COLUMNS;
        self.wrapped = if self.vertical {
            page == 0
        } else {
            column == 0
        };
        if self.vertical || self.wrapped {
            self.page = page;
        }
        if !self.vertical || self.wrapped {
            self.column = column;
        }
    }
}

impl Chip for St7548 {
    fn write(&mut self, write: Write, rules: &mut RuleChecker) {
        let (registers, byte) = (&mut self.registers, write.byte);
        if !write.register_high() {
            return registers.command(byte, rules);
        }
        if registers.wrapped {
            rules.broke(
                Rule::Addressing,
                "data ran past the end with no new page address",
            );
        }
        self.ram[registers.page * COLUMNS + registers.column] = if registers.lsb_on_top {
            byte
        } else {
            byte.reverse_bits()
        };
        registers.step();
    }

    fn reset(&mut self, _: &mut Rng) {
        self.registers = Registers::default();
    }

    fn scramble(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.ram);
        self.registers = Registers {
            mirror_x: rng.bool(),
            mirror_y: rng.bool(),
            awake: mostly(rng),
            vertical: rng.bool(),
            extended: rng.bool(),
            shows_ram: mostly(rng),
            flipped: rng.bool(),
            lsb_on_top: rng.bool(),
            high_range: mostly(rng),
            vop: rng.u8(..128),
            bias: rng.u8(..8),
            page: rng.usize(..PAGES),
            column: rng.usize(..COLUMNS),
            wrapped: false,
        };
    }

    fn light(&self, _: Pins) -> Light {
        let state = &self.registers;
        let driven = self.volts() >= FAINTEST_VOLTS && USABLE_BIAS.contains(&state.bias);
        Light::lit_if(driven && (state.shows_ram || state.flipped))
    }

    fn volts(&self) -> f64 {
        let state = &self.registers;
        let base = match (state.awake, state.high_range, state.vop) {
            (false, _, _) | (_, false, 0) => return 0.0,
            (_, false, _) => LOW_RANGE_VOLTS,
            (_, true, _) => HIGH_RANGE_VOLTS,
        };
        base + VOLTS_A_STEP * f64::from(state.vop)
    }

    fn screenshot(&self, pins: Pins) -> Screenshot {
        let (lit, state) = (self.light(pins) == Light::Lit, &self.registers);
        Screenshot::mono(WIDTH, HEIGHT, |x, y| {
            let column = mirrored_if(!state.mirror_x, self.first_column + x, COLUMNS);
            // The mirror spans all 65 rows, of which the screen has 64.
            let row = mirrored_if(state.mirror_y, y, HEIGHT + 1);
            let set = paged_pixel(&self.ram, COLUMNS, column, row);
            lit && (state.shows_ram && set) != state.flipped
        })
    }
}
