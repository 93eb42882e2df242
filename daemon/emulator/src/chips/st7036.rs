//! The ST7036 on I2C or SPI, with one, two or three lines. It stands in for the ST7032 too.

use fastrand::Rng;
use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::Wiring;
use lcdd_picture::Rom;

use crate::character::memory::{self, Lines, Memory};
use crate::character::screen::CellGlass;
use crate::chip::{Bus, Chip, Spec, bit, mostly};
use crate::pins::{Pins, SERIAL_PINS, Write};
use crate::rules::{Light, RuleChecker};
use crate::time::{LONG_AGO, MS, Nanos, US};
use crate::{Rule, Screenshot};

// With the oscillator at its slowest, 350 kHz.
const BUSY: Nanos = 28_600;
const BUSY_CLEARING: Nanos = 1_170 * US;
const STARTS: Nanos = 40 * MS;
const SUPPLIES_SETTLE: Nanos = 200 * MS;

const GAINS: [f64; 8] = [1.0, 1.25, 1.5, 1.8, 2.0, 2.5, 3.0, 3.75];
const MAX_VOLTS: f64 = 7.0;
const MAX_BOOSTED_SUPPLY: f64 = 3.5;
/// Contrast 0 with the advised gain, on the lowest supply.
const FAINTEST_VOLTS: f64 = 1.9;

pub fn power_up(panel: &Panel, wiring: &Wiring, rng: &mut Rng) -> (Spec, Box<dyn Chip>) {
    let spec = Spec {
        // On I2C, the clock's low time of 2.5 us is a tighter limit than the rated 300 kHz.
        bus: Bus::serial(wiring, 5_000_000, 200_000),
        pins: SERIAL_PINS.to_vec(),
        power_up: STARTS,
        reset_pulse: 100 * US,
        reset_recovery: STARTS,
        max_volts: Some(MAX_VOLTS),
    };
    let chip = St7036 {
        screen: CellGlass::new(panel, Rom::St7036),
        supply_volts: panel.variant.supply_volts,
        memory: Memory::new(panel.variant.glyph_slots, rng),
        registers: Registers::after_reset(),
    };
    (spec, Box::new(chip))
}

#[derive(Clone)]
struct St7036 {
    screen: CellGlass,
    supply_volts: f64,
    memory: Memory,
    registers: Registers,
}

#[derive(Clone, Default)]
struct Registers {
    table: u8,
    /// Bit 0 of the bias command.
    three_line_bias: bool,
    booster: bool,
    follower: bool,
    gain: u8,
    contrast: u8,
    follower_started: Nanos,
    last_write: Nanos,
    busy: Nanos,
}

impl Registers {
    fn after_reset() -> Self {
        Self {
            gain: 2,
            contrast: 32,
            follower_started: LONG_AGO,
            last_write: LONG_AGO,
            ..Self::default()
        }
    }

    fn volts(&self, supply: f64) -> f64 {
        GAINS[usize::from(self.gain)] * supply * (f64::from(self.contrast) + 36.0) / 100.0
    }
}

impl St7036 {
    /// Whether the follower has enough to work from: the booster, or a supply too high for it.
    fn fed(&self) -> bool {
        self.registers.booster || self.supply_volts > MAX_BOOSTED_SUPPLY
    }

    /// A screen of three lines has the chip strapped for them.
    fn has_three_lines(&self) -> bool {
        self.screen.lines() == Lines::Three
    }

    fn lines(&self, several: bool, double_height: bool) -> Lines {
        match (several, double_height) {
            (_, true) => Lines::Tall,
            (true, _) if self.has_three_lines() => Lines::Three,
            (true, _) => Lines::Two,
            (false, _) => Lines::One,
        }
    }

    fn command(&mut self, byte: u8, now: Nanos, rules: &mut RuleChecker) {
        let (fed, has_three_lines) = (self.fed(), self.has_three_lines());
        let state = &mut self.registers;
        let table = state.table;
        let mut refuse = |rule| rules.broke(rule, format_args!("{byte:02X} came in table {table}"));
        match (table, byte, memory::decode(byte)) {
            // The commands that the HD44780 has too.
            (0, _, Some(command)) | (_, 0x01..=0x0F | 0x80..=0xFF, Some(command)) => {
                self.common_command(command, byte, now, rules)
            }
            (_, 0x30..=0x3F, _) => self.function_set(byte, rules),
            (1, 0x14 | 0x15 | 0x1C | 0x1D, _) if bit(byte, 0) == has_three_lines => {
                state.three_line_bias = has_three_lines
            }
            (1, 0x14 | 0x15 | 0x1C | 0x1D, _) => {
                rules.broke(
                    Rule::Forbidden,
                    format_args!("{byte:02X} is the bias for another number of lines"),
                );
            }
            (1, 0x50..=0x5F, _) => {
                state.booster = bit(byte, 2);
                state.contrast = (byte & 3) << 4 | state.contrast & 0x0F;
                if state.booster && self.supply_volts > MAX_BOOSTED_SUPPLY {
                    rules.broke(
                        Rule::OverVoltage,
                        "the booster is on with a supply over 3.5 V",
                    );
                }
            }
            (1, 0x60..=0x6F, _) => {
                if bit(byte, 3) && !state.follower {
                    state.follower_started = now;
                    if !fed {
                        rules.broke(Rule::Sequence, "the follower came on before the booster");
                    }
                }
                (state.follower, state.gain) = (bit(byte, 3), byte & 7);
            }
            (1, 0x70..=0x7F, _) => state.contrast = state.contrast & 0x30 | byte & 0x0F,
            // Which rows of a three-line screen are doubled.
            (2, 0x10..=0x1F, _) => {}
            // A shift or a glyph address, since these screens have no icons to address.
            (1, 0x10..=0x1F | 0x40..=0x4F, _) => refuse(Rule::WrongTable),
            // Tests, and the settings for a 4-bit bus.
            _ => refuse(Rule::Forbidden),
        }
    }

    fn common_command(
        &mut self,
        command: memory::Command,
        byte: u8,
        now: Nanos,
        rules: &mut RuleChecker,
    ) {
        use memory::Command::*;
        let (lit, was_on) = (self.light(0) == Light::Lit, self.memory.registers.on);
        self.memory.execute(command, byte, lit, rules);
        let state = &mut self.registers;
        match command {
            Clear | Home => state.busy = BUSY_CLEARING,
            Display if self.memory.registers.on && !was_on => {
                let ran = if state.follower {
                    now - state.follower_started
                } else {
                    0
                };
                let what = "the follower's time before display on";
                rules.waited(what, ran, SUPPLIES_SETTLE);
            }
            TextAddress if !self.memory.registers.points_at_text() => {
                rules.broke(
                    Rule::Addressing,
                    format_args!("{byte:02X} addresses no text RAM"),
                );
            }
            _ => {}
        }
    }

    fn function_set(&mut self, byte: u8, rules: &mut RuleChecker) {
        let (several, double_height) = (bit(byte, 3), bit(byte, 2));
        self.memory.registers.lines = self.lines(several, double_height);
        self.registers.table = byte & 3;
        if self.registers.table == 3 {
            rules.broke(Rule::Forbidden, "table 3 is for factory tests");
        }
        if several && double_height {
            rules.broke(
                Rule::Forbidden,
                "two lines were set together with double height",
            );
        }
        if (several || double_height) && self.screen.lines() == Lines::One {
            rules.broke(
                Rule::Forbidden,
                "more was set to be scanned than the screen's one line",
            );
        }
    }
}

impl Chip for St7036 {
    fn write(&mut self, write: Write, rules: &mut RuleChecker) {
        let state = &mut self.registers;
        let pause = write.latched - state.last_write;
        if !rules.at_least(
            Rule::Busy,
            "the time left for an instruction",
            pause,
            state.busy,
        ) {
            return;
        }
        (state.last_write, state.busy) = (write.latched, BUSY);
        if write.register_high() {
            self.memory.store(write.byte, rules);
        } else {
            self.command(write.byte, write.latched, rules);
        }
    }

    fn reset(&mut self, _: &mut Rng) {
        self.memory.reset();
        self.registers = Registers::after_reset();
    }

    fn scramble(&mut self, rng: &mut Rng) {
        let several = rng.bool();
        let lines = self.lines(several, !several && rng.bool());
        self.memory.scramble(lines, rng);
        self.registers = Registers {
            table: rng.u8(..3),
            three_line_bias: self.has_three_lines() && mostly(rng),
            booster: mostly(rng) && self.supply_volts <= MAX_BOOSTED_SUPPLY,
            follower: mostly(rng),
            gain: rng.u8(..8),
            contrast: rng.u8(..64),
            ..Registers::after_reset()
        };
        while self.registers.volts(self.supply_volts) > MAX_VOLTS && self.registers.gain > 0 {
            self.registers.gain -= 1;
        }
    }

    fn light(&self, _: Pins) -> Light {
        let biased = self.registers.three_line_bias == self.has_three_lines();
        Light::lit_if(
            self.memory.registers.on && biased && self.fed() && self.volts() >= FAINTEST_VOLTS,
        )
    }

    fn volts(&self) -> f64 {
        if self.registers.follower {
            self.registers.volts(self.supply_volts)
        } else {
            0.0
        }
    }

    fn screenshot(&self, pins: Pins) -> Screenshot {
        self.screen
            .draw(&self.memory, self.light(pins) == Light::Lit)
    }
}
