//! The HD44780 and its clones, on eight data lines or four.

use fastrand::Rng;
use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::Wiring;

use crate::character::memory::{Command, Lines, Memory, decode};
use crate::character::port::{self, Port};
use crate::character::rom::is_too_tall;
use crate::character::screen::CellGlass;
use crate::chip::{Chip, Spec, bit, mostly};
use crate::pins::{Pins, Write};
use crate::rules::{Light, RuleChecker};
use crate::strobe::StrobeTiming;
use crate::time::{MS, Nanos, US};
use crate::{Rule, Screenshot};

/// At 3 V.
const TIMING: StrobeTiming = StrobeTiming {
    address_setup: 60,
    address_hold: 20,
    data_setup: 195,
    data_hold: 10,
    active: 450,
    idle: 0,
    cycle: 1000,
    read_strobes: false,
};

// With the oscillator at its slowest, 190 kHz.
const BUSY: Nanos = 53 * US;
const BUSY_CLEARING: Nanos = 2_200 * US;

/// The wait before each of the three function sets for 8 bits that start the chip.
const START_UP_WAITS: &[Nanos] = &[0, 4_100 * US, 100 * US];

/// DB0 to DB3, which are pulled up inside the chip.
const LOW_NIBBLE: Pins = 0x0F;

pub fn power_up(panel: &Panel, wiring: &Wiring, rng: &mut Rng) -> (Spec, Box<dyn Chip>) {
    let unwired = if wiring.transport.data_lines().len() == 8 {
        0
    } else {
        LOW_NIBBLE
    };
    let spec = port::spec(TIMING, unwired, 40 * MS);
    let chip = Hd44780 {
        screen: CellGlass::new(panel, panel.variant.rom),
        usual_busy: panel
            .variant
            .busy
            .map_or(BUSY, |busy| busy.as_nanos() as Nanos),
        memory: Memory::new(8, rng),
        start_up_waits: START_UP_WAITS,
        port: Port::AFTER_RESET,
        tall_font: false,
    };
    (spec, Box::new(chip))
}

#[derive(Clone)]
struct Hd44780 {
    screen: CellGlass,
    usual_busy: Nanos,
    memory: Memory,
    /// What is left of [`START_UP_WAITS`].
    start_up_waits: &'static [Nanos],
    port: Port,
    /// Cells of 5 x 10 pixels, which only one line can have.
    tall_font: bool,
}

impl Hd44780 {
    /// The chip's own reset fails on a supply that rises slowly, so a driver must not count on it.
    fn judge_start_up(&mut self, sets_eight_bits: bool, pause: Nanos, rules: &mut RuleChecker) {
        let Some((&wait, rest)) = self.start_up_waits.split_first() else {
            return;
        };
        if sets_eight_bits {
            rules.waited("a wait in the start-up", pause, wait);
            self.start_up_waits = rest;
        } else {
            rules.broke(
                Rule::Sequence,
                "the start-up did not begin with three function sets",
            );
            self.start_up_waits = &[];
        }
    }

    fn command(&mut self, byte: u8, rules: &mut RuleChecker) {
        match decode(byte) {
            Some(command) => {
                if let Command::Clear | Command::Home = command {
                    self.port.busy = self.port.busy.max(BUSY_CLEARING);
                }
                self.memory
                    .execute(command, byte, self.memory.registers.on, rules);
            }
            None if byte == 0 => rules.broke(Rule::Forbidden, "00 is no command"),
            None => {
                self.port.four_bits = !bit(byte, 4);
                self.tall_font = bit(byte, 2) && !bit(byte, 3);
                self.memory.registers.lines = Lines::two_if(bit(byte, 3));
            }
        }
    }

    fn store(&mut self, byte: u8, rules: &mut RuleChecker) {
        if !self.memory.registers.in_glyphs && is_too_tall(self.screen.rom, byte) {
            rules.broke(
                Rule::Forbidden,
                format_args!("character {byte:02X} is too tall for its cell"),
            );
        }
        self.memory.store(byte, rules);
    }

    /// More pixel rows are scanned than the screen has, which leaves each too faint.
    fn scans_too_much(&self) -> bool {
        self.tall_font || self.memory.registers.lines.count() > self.screen.lines().count()
    }
}

impl Chip for Hd44780 {
    fn write(&mut self, write: Write, rules: &mut RuleChecker) {
        let pause = self.port.idle_time(write);
        if !self.port.is_ready(write, rules) {
            return;
        }
        let Some(byte) = self.port.assemble(write, self.usual_busy) else {
            return;
        };
        self.judge_start_up(!write.register_high() && byte >> 4 == 3, pause, rules);
        if write.register_high() {
            self.store(byte, rules);
        } else {
            self.command(byte, rules);
        }
    }

    /// It has no reset pin.
    fn reset(&mut self, _: &mut Rng) {}

    fn scramble(&mut self, rng: &mut Rng) {
        let two_lines = mostly(rng);
        self.memory.scramble(Lines::two_if(two_lines), rng);
        self.tall_font = !two_lines && rng.bool();
        self.port.scramble(mostly(rng), rng);
    }

    fn light(&self, _: Pins) -> Light {
        let lit = self.memory.registers.on;
        self.screen.light(&self.memory, lit, self.tall_font)
    }

    fn screenshot(&self, _: Pins) -> Screenshot {
        self.screen.draw(
            &self.memory,
            self.memory.registers.on && !self.scans_too_much(),
        )
    }
}
