//! The ST7528 on SPI or I2C, strapped for 132 x 128 pixels or for 160 x 100.

mod module;
mod registers;

use fastrand::Rng;
use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::Wiring;

use crate::chip::{Bus, Chip, Spec, noise};
use crate::glass::{GraphicGlass, mirrored_if};
use crate::pins::{Pins, SERIAL_PINS, Write};
use crate::rules::{Light, RuleChecker};
use crate::time::US;
use crate::{Rule, Screenshot};
use module::{ICON_PAGE, Module, PLANES};
use registers::Registers;

const SUPPLY_VOLTS: f64 = 3.3;

pub fn power_up(panel: &Panel, wiring: &Wiring, rng: &mut Rng) -> (Spec, Box<dyn Chip>) {
    let module = Module::of(panel);
    let spec = Spec {
        bus: Bus::serial(wiring, 20_000_000, 400_000),
        pins: SERIAL_PINS.to_vec(),
        power_up: 0,
        reset_pulse: US,
        reset_recovery: US,
        max_volts: Some(*module.volts.end()),
    };
    let chip = St7528 {
        ram: noise(rng, (ICON_PAGE + 1) * module.page_bytes()),
        registers: Registers::after_reset(),
        module,
    };
    (spec, Box::new(chip))
}

#[derive(Clone)]
struct St7528 {
    module: Module,
    ram: Vec<u8>,
    registers: Registers,
}

impl St7528 {
    fn store(&mut self, byte: u8, rules: &mut RuleChecker) {
        let (state, module) = (&mut self.registers, &self.module);
        if state.awaited.is_some() {
            rules.missing_argument();
        } else if state.grey_table {
            rules.broke(Rule::WrongTable, "data came with EXT=1");
        } else {
            if state.offset >= module.page_bytes() {
                rules.broke(
                    Rule::Addressing,
                    format_args!("data went past column {}", module.columns - 1),
                );
                state.offset = 0;
            }
            if (module.rows.div_ceil(8)..ICON_PAGE).contains(&state.page) {
                rules.broke(
                    Rule::Addressing,
                    format_args!("there is no page {}", state.page),
                );
            }
            self.ram[state.page * module.page_bytes() + state.offset] = byte;
            state.offset += 1;
        }
    }

    /// The level in RAM behind a pixel, if its row is driven.
    fn level(&self, x: usize, y: usize) -> Option<usize> {
        let (state, screen) = (&self.registers, &self.module.screen);
        let Module { columns, rows, .. } = self.module;
        let bonded = (usize::from(screen.bonding.first_row) + y) % rows;
        let upside_down = state.reverse_rows != screen.bonding.rows_reversed;
        let com = mirrored_if(upside_down, bonded, rows);
        let line = (com + rows - usize::from(state.first_com) % rows) % rows;
        let row = (line + usize::from(state.start_line)) % rows;
        let column = mirrored_if(state.reverse_columns, screen.segment(x, columns), columns);
        let planes = &self.ram[(row / 8 * columns + column) * PLANES..][..PLANES];
        let level = planes
            .iter()
            .fold(0, |level, plane| level << 1 | plane >> (row % 8) & 1);
        let level = match (state.all_dark, state.inverted) {
            (true, _) => 15,
            (false, true) => 15 - level,
            (false, false) => level,
        };
        (line < usize::from(state.duty)).then_some(usize::from(level))
    }
}

impl Chip for St7528 {
    fn booster_factor(&self) -> Option<u8> {
        Some(3 + self.registers.step_up)
    }

    fn write(&mut self, write: Write, rules: &mut RuleChecker) {
        if write.register_high() {
            self.store(write.byte, rules);
        } else if let Some(argument) = self.registers.awaited.take() {
            self.registers
                .argument(argument, write.byte, &self.module, rules);
        } else {
            self.registers.command(write.byte, write.latched, rules);
        }
    }

    fn reset(&mut self, _: &mut Rng) {
        self.registers = Registers::after_reset();
    }

    fn scramble(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.ram);
        self.registers = Registers::random(&self.module, rng);
    }

    fn light(&self, _: Pins) -> Light {
        let (state, module) = (&self.registers, &self.module);
        let boosted = SUPPLY_VOLTS * f64::from(3 + state.step_up);
        let supplied = state.follower && self.volts().min(boosted) >= *module.volts.start();
        let scanned = state.duty > 0 && module.usable_bias.contains(&state.bias);
        Light::lit_if(state.on && supplied && scanned && state.widths != [[0; 4]; 16])
    }

    fn volts(&self) -> f64 {
        self.registers.volts()
    }

    fn screenshot(&self, pins: Pins) -> Screenshot {
        let (lit, state) = (self.light(pins) == Light::Lit, &self.registers);
        let shades = state
            .widths
            .map(|widths| if lit { state.shade(widths) } else { 0 });
        let GraphicGlass { width, height, .. } = self.module.screen;
        Screenshot::grey(width, height, |x, y| {
            self.level(x, y).map_or(0, |level| shades[level])
        })
    }
}
