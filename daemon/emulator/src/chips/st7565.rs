//! The ST7565 on SPI, and the ST7567 on SPI or I2C.

use fastrand::Rng;
use lcdd_hardware::panel::{Panel, Ratings};
use lcdd_hardware::transport::Wiring;

use crate::chip::{Bus, Chip, ResetDemand, Spec, bit, mostly, noise, paged_pixel};
use crate::glass::{GraphicGlass, mirrored_if};
use crate::pins::{Pins, SERIAL_PINS, Write};
use crate::rules::{Light, RuleChecker};
use crate::time::{LONG_AGO, MS, Nanos, US};
use crate::{Rule, Screenshot};

const COLUMNS: usize = 132;
const ROWS: usize = 64;
/// With the page of the icon row.
const PAGES: usize = 9;

const BOOSTER: u8 = 4;
const REGULATOR: u8 = 2;
const FOLLOWER: u8 = 1;
const ALL_SUPPLIES: u8 = BOOSTER | REGULATOR | FOLLOWER;
const SUPPLY_SETTLES: Nanos = 50 * MS;
const MAX_EV: u8 = 63;

/// What the second byte of a command is for.
#[derive(Clone, Copy)]
enum Argument {
    Ev,
    StepUp,
    Indicator,
}

pub fn power_up(panel: &Panel, wiring: &Wiring, rng: &mut Rng) -> (Spec, Box<dyn Chip>) {
    let spec = Spec {
        bus: Bus::serial(wiring, 20_000_000, 400_000),
        pins: SERIAL_PINS.to_vec(),
        power_up: 0,
        reset_pulse: 3 * US,
        reset_recovery: 3 * US,
        max_volts: Some(panel.ratings.max_volts),
    };
    let chip = St7565 {
        is_st7565: panel.controller.name == "ST7565",
        screen: GraphicGlass::of(panel),
        ratings: panel.ratings,
        reset_demand: ResetDemand::new(wiring),
        ram: noise(rng, COLUMNS * PAGES),
        registers: Registers::after_reset(),
    };
    (spec, Box::new(chip))
}

#[derive(Clone)]
struct St7565 {
    is_st7565: bool,
    screen: GraphicGlass,
    ratings: Ratings,
    reset_demand: ResetDemand,
    /// In the order of the outputs, since the column direction acts as a byte is written.
    ram: Vec<u8>,
    registers: Registers,
}

#[derive(Clone, Default)]
struct Registers {
    awaited: Option<Argument>,
    page: usize,
    column: usize,
    modify_from: Option<usize>,
    start_line: usize,
    reverse_columns: bool,
    reverse_rows: bool,
    on: bool,
    all_dark: bool,
    inverted: bool,
    supplies: u8,
    /// When the latest supply came on.
    supply_started: Nanos,
    ratio: u8,
    ev: u8,
}

impl Registers {
    fn after_reset() -> Self {
        let mut registers = Self {
            supply_started: LONG_AGO,
            ..Self::default()
        };
        registers.soft_reset();
        registers
    }

    fn soft_reset(&mut self) {
        (self.page, self.column, self.start_line, self.modify_from) = (0, 0, 0, None);
        (self.reverse_rows, self.ratio, self.ev) = (false, 4, 32);
    }

    /// The supplies must come on one at a time: booster, regulator, follower.
    fn switch_supplies(&mut self, supplies: u8, now: Nanos, rules: &mut RuleChecker) {
        match (self.supplies, supplies & !self.supplies) {
            (_, 0) => return self.supplies = supplies,
            (0, BOOSTER) => {}
            (BOOSTER, REGULATOR) => {
                self.judge_settling("the wait before the regulator", now, rules)
            }
            (running, FOLLOWER) if running == BOOSTER | REGULATOR => {
                self.judge_settling("the wait before the follower", now, rules);
            }
            _ => rules.broke(
                Rule::Sequence,
                "the supplies did not come on one at a time, in order",
            ),
        }
        (self.supplies, self.supply_started) = (supplies, now);
    }

    fn judge_settling(&self, what: &str, now: Nanos, rules: &mut RuleChecker) {
        rules.waited(what, now - self.supply_started, SUPPLY_SETTLES);
    }

    fn switch_display(&mut self, on: bool, now: Nanos, rules: &mut RuleChecker) {
        match (on && !self.on, self.supplies) {
            (true, ALL_SUPPLIES) => self.judge_settling("the wait before display on", now, rules),
            (true, _) => rules.broke(Rule::Sequence, "the display came on before its supplies"),
            (false, _) => {}
        }
        self.on = on;
    }
}

impl St7565 {
    fn command(&mut self, byte: u8, now: Nanos, rules: &mut RuleChecker) {
        let state = &mut self.registers;
        let (flag, nibble) = (bit(byte, 0), usize::from(byte & 0x0F));
        match byte {
            0x00..=0x0F => state.column = state.column & 0xF0 | nibble,
            0x10..=0x1F => state.column = nibble << 4 | state.column & 0x0F,
            0x20..=0x27 => state.ratio = byte & 7,
            0x28..=0x2F => state.switch_supplies(byte & ALL_SUPPLIES, now, rules),
            0x40..=0x7F => state.start_line = usize::from(byte) % ROWS,
            0x81 => state.awaited = Some(Argument::Ev),
            0xA0..=0xA1 => state.reverse_columns = flag,
            // The bias, which does not show, and no-op.
            0xA2..=0xA3 | 0xE3 => {}
            0xA4..=0xA5 => state.all_dark = flag,
            0xA6..=0xA7 => state.inverted = flag,
            // The indicator takes an argument only as it comes on.
            0xAC..=0xAD if self.is_st7565 => state.awaited = flag.then_some(Argument::Indicator),
            0xAE..=0xAF => state.switch_display(flag, now, rules),
            0xB0..=0xBF if nibble < PAGES => state.page = nibble,
            0xB0..=0xBF => rules.bad_address(byte),
            0xC0..=0xCF => state.reverse_rows = bit(byte, 3),
            0xE0 => state.modify_from = Some(state.column),
            0xE2 => state.soft_reset(),
            0xEE => state.column = state.modify_from.take().unwrap_or(state.column),
            0xF8 => state.awaited = Some(Argument::StepUp),
            _ => rules.unknown_command(byte),
        }
    }

    fn argument(&mut self, argument: Argument, byte: u8, rules: &mut RuleChecker) {
        match (argument, byte) {
            (Argument::Ev, _) => self.registers.ev = byte & MAX_EV,
            (Argument::Indicator, _) | (Argument::StepUp, 0 | 1) => {}
            (Argument::StepUp, 3) if self.is_st7565 => {}
            (Argument::StepUp, _) => rules.broke(
                Rule::Forbidden,
                format_args!("the booster has no step {byte:02X}"),
            ),
        }
    }

    fn store(&mut self, byte: u8, rules: &mut RuleChecker) {
        let state = &mut self.registers;
        if state.awaited.is_some() {
            rules.missing_argument();
        } else if state.column >= COLUMNS {
            rules.broke(Rule::Addressing, "data went past column 131");
        } else {
            self.ram[state.page * COLUMNS
                + mirrored_if(state.reverse_columns, state.column, COLUMNS)] = byte;
            state.column += 1;
        }
    }
}

impl Chip for St7565 {
    fn write(&mut self, write: Write, rules: &mut RuleChecker) {
        self.reset_demand.judge(rules);
        if write.register_high() {
            self.store(write.byte, rules);
        } else if let Some(argument) = self.registers.awaited.take() {
            self.argument(argument, write.byte, rules);
        } else {
            self.command(write.byte, write.latched, rules);
        }
    }

    fn reset(&mut self, _: &mut Rng) {
        self.reset_demand.meet();
        self.registers = Registers::after_reset();
    }

    fn scramble(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.ram);
        let state = &mut self.registers;
        *state = Registers {
            awaited: rng
                .choice([Argument::Ev, Argument::StepUp])
                .filter(|_| rng.bool()),
            page: rng.usize(..PAGES),
            column: rng.usize(..COLUMNS),
            start_line: rng.usize(..ROWS),
            reverse_columns: rng.bool(),
            reverse_rows: rng.bool(),
            on: mostly(rng),
            all_dark: !mostly(rng),
            inverted: rng.bool(),
            supplies: if mostly(rng) {
                ALL_SUPPLIES
            } else {
                rng.u8(..ALL_SUPPLIES)
            },
            ratio: rng.u8(..8),
            ev: rng.u8(..=MAX_EV),
            ..Registers::after_reset()
        };
        while regulated_volts(state.ratio, state.ev) > self.ratings.max_volts && state.ev > 0 {
            state.ev -= 1;
        }
    }

    /// Any EV gives a picture, but only with a ratio that can reach the screen's own voltage.
    fn light(&self, _: Pins) -> Light {
        let state = &self.registers;
        let reach = regulated_volts(state.ratio, 0)..=regulated_volts(state.ratio, MAX_EV);
        let driven = state.supplies == ALL_SUPPLIES && reach.contains(&self.ratings.volts);
        Light::lit_if(self.reset_demand.is_met() && state.on && driven)
    }

    fn volts(&self) -> f64 {
        let state = &self.registers;
        let asleep = state.all_dark && !state.on;
        if asleep || state.supplies | FOLLOWER != ALL_SUPPLIES {
            return 0.0;
        }
        regulated_volts(state.ratio, state.ev)
    }

    fn screenshot(&self, pins: Pins) -> Screenshot {
        let lit = self.light(pins) == Light::Lit;
        let (state, screen) = (&self.registers, &self.screen);
        // A screen of 32 rows has the chip strapped to scan only those, and to mirror within them.
        let upside_down = state.reverse_rows != screen.bonding.rows_reversed;
        screen.mono(|x, y| {
            let row = (mirrored_if(upside_down, y, screen.height) + state.start_line) % ROWS;
            let set = paged_pixel(&self.ram, COLUMNS, screen.segment(x, COLUMNS), row);
            lit && (state.all_dark || set != state.inverted)
        })
    }
}

fn regulated_volts(ratio: u8, ev: u8) -> f64 {
    (3.0 + f64::from(ratio) / 2.0) * 2.1 * (99.0 + f64::from(ev)) / 162.0
}
