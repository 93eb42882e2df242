//! The SED1335, with 32 KB of RAM.

use fastrand::Rng;
use lcdd_hardware::panel::{Circuit, Panel};
use lcdd_hardware::transport::Wiring;

use crate::chip::{Bus, Chip, Spec, bit, mostly, noise};
use crate::glass::GraphicGlass;
use crate::pins::{Pin, Pins, READ, REGISTER, RESET, SELECT_1, STROBE, Write};
use crate::rules::{Light, RuleChecker};
use crate::strobe::StrobeTiming;
use crate::time::{LONG_AGO, MS, Nanos, SECOND, US};
use crate::{Rule, Screenshot};

const RAM_BYTES: usize = 32 * 1024;

const SLOWEST_CRYSTAL_HERTZ: f64 = 6e6;
/// The shortest wait that known drivers allow after a reset.
const OSCILLATOR_STARTS: Nanos = 3 * MS;
/// The datasheet leaves out the display RAM's access times, tCEA and tACV.
const RAM_ACCESS: Nanos = 100;

const TIMING_8080: StrobeTiming = StrobeTiming {
    address_setup: 0,
    address_hold: 10,
    data_setup: 120,
    data_hold: 5,
    active: 150,
    idle: 0,
    cycle: RAM_ACCESS + 245,
    read_strobes: true,
};
const TIMING_6800: StrobeTiming = StrobeTiming {
    address_setup: 10,
    address_hold: 0,
    data_hold: 0,
    read_strobes: false,
    ..TIMING_8080
};

// The places of the parameters of SYSTEM SET.
const MODE: usize = 0;
const CELL_WIDTH: usize = 1;
const CELL_HEIGHT: usize = 2;
const SHOWN_BYTES: usize = 3;
const LINE_TIME: usize = 4;
const LAST_LINE: usize = 5;
const PITCH: usize = 6;

/// The top five bits of the mode for one panel with no shift of the top line.
const SINGLE_PANEL: u8 = 0b00110;
/// The attribute of a block that is shown and does not flash.
const STEADY: u8 = 1;

#[derive(Debug, Clone, Copy)]
enum Command {
    SystemSet,
    MemoryWrite,
    Scroll,
    CursorWrite,
    CursorDirection,
    SleepIn,
    Display,
    DotScroll,
    Overlay,
    GlyphAddress,
    CursorForm,
    /// Of memory or of the cursor.
    Read,
}

fn decode(byte: u8) -> Option<Command> {
    Some(match byte {
        0x40 => Command::SystemSet,
        0x42 => Command::MemoryWrite,
        0x43 | 0x47 => Command::Read,
        0x44 => Command::Scroll,
        0x46 => Command::CursorWrite,
        0x4C..=0x4F => Command::CursorDirection,
        0x53 => Command::SleepIn,
        0x58..=0x59 => Command::Display,
        0x5A => Command::DotScroll,
        0x5B => Command::Overlay,
        0x5C => Command::GlyphAddress,
        0x5D => Command::CursorForm,
        _ => return None,
    })
}

pub fn power_up(panel: &Panel, _: &Wiring, rng: &mut Rng) -> (Spec, Box<dyn Chip>) {
    let (crystal_hertz, is_6800) = match panel.variant.circuit {
        Circuit::Sed1335 {
            crystal_hertz,
            is_6800,
        } => (crystal_hertz, is_6800),
        _ => (None, false),
    };
    let (timing, strobe, read) = if is_6800 {
        (TIMING_6800, Pin::high("e", STROBE), Pin::high("rw", READ))
    } else {
        (TIMING_8080, Pin::low("wr", STROBE), Pin::low("rd", READ))
    };
    let select = Pin::low("cs", SELECT_1).resting_active();
    let spec = Spec {
        bus: Bus::Parallel(timing),
        pins: vec![
            strobe,
            read,
            select,
            Pin::high("a0", REGISTER),
            Pin::low("reset", RESET),
        ],
        power_up: OSCILLATOR_STARTS,
        reset_pulse: 200 * US,
        reset_recovery: OSCILLATOR_STARTS,
        max_volts: None,
    };
    let crystal = crystal_hertz.map_or(SLOWEST_CRYSTAL_HERTZ, f64::from);
    let periods = |count: f64| (count * SECOND as f64 / crystal) as Nanos;
    let chip = Sed1335 {
        screen: GraphicGlass::of(panel),
        memory_cycle: periods(2.0) + timing.active + RAM_ACCESS + 75,
        other_cycle: periods(4.0) + timing.active + 30,
        last_write: LONG_AGO,
        ram: noise(rng, RAM_BYTES),
        registers: Registers::after_reset(rng),
    };
    (spec, Box::new(chip))
}

#[derive(Clone)]
struct Sed1335 {
    screen: GraphicGlass,
    /// For memory and system commands.
    memory_cycle: Nanos,
    other_cycle: Nanos,
    last_write: Nanos,
    ram: Vec<u8>,
    registers: Registers,
}

#[derive(Clone)]
struct Registers {
    /// The command that takes the next parameter.
    command: Option<Command>,
    parameters_taken: usize,
    previous_parameter: u8,
    /// SYSTEM SET has come since the reset.
    set_up: bool,
    asleep: bool,
    woke: Nanos,
    display: Light,
    system: [u8; 8],
    block_starts: [u16; 4],
    block_last_lines: [u8; 2],
    attributes: u8,
    overlay: u8,
    dot_scroll: u8,
    cursor: u16,
    direction: u8,
}

impl Registers {
    fn random(rng: &mut Rng) -> Self {
        use Command::*;
        Self {
            command: rng.choice([
                SystemSet,
                MemoryWrite,
                Scroll,
                CursorWrite,
                Display,
                Overlay,
            ]),
            parameters_taken: 0,
            previous_parameter: 0,
            set_up: true,
            asleep: !mostly(rng),
            woke: LONG_AGO,
            display: Light::lit_if(mostly(rng)),
            system: rng.u64(..).to_le_bytes(),
            block_starts: std::array::from_fn(|_| rng.u16(..)),
            block_last_lines: std::array::from_fn(|_| rng.u8(..)),
            attributes: rng.u8(..),
            overlay: rng.u8(..32),
            dot_scroll: rng.u8(..8),
            cursor: rng.u16(..RAM_BYTES as u16),
            direction: rng.u8(..4),
        }
    }

    /// What no source gives a reset value for is random.
    fn after_reset(rng: &mut Rng) -> Self {
        Self {
            command: None,
            set_up: false,
            asleep: false,
            display: Light::Dark,
            direction: 0,
            ..Self::random(rng)
        }
    }

    fn begin(&mut self, byte: u8, now: Nanos, rules: &mut RuleChecker) {
        (self.command, self.parameters_taken) = (decode(byte), 0);
        match self.command {
            None => rules.broke(Rule::Forbidden, format_args!("{byte:02X} is no command")),
            Some(Command::SystemSet) => {
                self.set_up = true;
                if self.display == Light::Lit {
                    self.display = Light::Interrupted;
                }
            }
            Some(command) if self.asleep || !self.set_up => {
                rules.broke(
                    Rule::Sequence,
                    format_args!("{command:?} came before SYSTEM SET"),
                );
                self.command = None;
            }
            Some(Command::CursorDirection) => self.direction = byte & 3,
            Some(Command::SleepIn) => (self.asleep, self.display) = (true, Light::Dark),
            Some(Command::Display) => {
                self.display = Light::lit_if(bit(byte, 0));
                if bit(byte, 0) {
                    let awake = now - self.woke;
                    rules.waited("the wait after sleep", awake, OSCILLATOR_STARTS);
                }
            }
            Some(_) => {}
        }
    }

    fn parameter(&mut self, byte: u8, now: Nanos, rules: &mut RuleChecker) {
        let place = self.parameters_taken;
        let pair = u16::from_le_bytes([self.previous_parameter, byte]);
        (self.parameters_taken, self.previous_parameter) = (place.saturating_add(1), byte);
        let [cursor_low, cursor_high] = self.cursor.to_le_bytes();
        match (self.command, place) {
            (Some(Command::SystemSet), ..8) => self.system_set(place, byte, now, rules),
            (Some(Command::Scroll), 1 | 4 | 7 | 9) => self.block_starts[place / 3] = pair,
            (Some(Command::Scroll), 2 | 5) => self.block_last_lines[place / 3] = byte,
            (Some(Command::CursorWrite), 0) => {
                self.cursor = u16::from_le_bytes([byte, cursor_high])
            }
            (Some(Command::CursorWrite), 1) => self.cursor = u16::from_le_bytes([cursor_low, byte]),
            (Some(Command::Display), 0) => self.attributes = byte,
            (Some(Command::DotScroll), 0) => self.dot_scroll = byte & 7,
            (Some(Command::Overlay), 0) => self.overlay = byte,
            (Some(Command::Scroll), ..10)
            | (Some(Command::CursorForm | Command::GlyphAddress), ..2) => {}
            _ => rules.broke(Rule::Protocol, "data came with no command to take it"),
        }
    }

    fn system_set(&mut self, place: usize, byte: u8, now: Nanos, rules: &mut RuleChecker) {
        self.system[place] = byte;
        if place == MODE && self.asleep {
            (self.asleep, self.woke) = (false, now);
        }
        if place == MODE && (byte >> 6 != 0 || !bit(byte, 4)) {
            rules.broke(
                Rule::Forbidden,
                format_args!("mode {byte:02X} changes a fixed bit"),
            );
        }
        if place == LINE_TIME && !self.line_has_time() {
            rules.broke(Rule::Forbidden, "TC/R is under C/R + 4");
        }
    }

    fn line_has_time(&self) -> bool {
        self.system[LINE_TIME] as u16 >= self.system[SHOWN_BYTES] as u16 + 4
    }

    fn pitch(&self) -> u16 {
        u16::from_le_bytes([self.system[PITCH], self.system[PITCH + 1]])
    }

    /// The two bits of DISP ON for the cursor (0) or a block (1 to 3).
    fn attribute(&self, index: usize) -> u8 {
        self.attributes >> (2 * index) & 3
    }
}

impl Sed1335 {
    fn store(&mut self, byte: u8, rules: &mut RuleChecker) {
        let registers = &mut self.registers;
        let address = registers.cursor as usize;
        if address >= RAM_BYTES {
            rules.broke(
                Rule::Addressing,
                format_args!("{address:04X} is past the fitted RAM"),
            );
        }
        self.ram[address % RAM_BYTES] = byte;
        let step = match registers.direction {
            0 => 1,
            1 => 1u16.wrapping_neg(),
            2 => registers.pitch().wrapping_neg(),
            _ => registers.pitch(),
        };
        registers.cursor = registers.cursor.wrapping_add(step);
    }

    /// Eight pixels of one block. With no font ROM here, a text cell shows the bits of its code.
    fn block(&self, index: usize, graphics: bool, cell: usize, line: usize) -> u8 {
        let registers = &self.registers;
        let cell_height = usize::from(registers.system[CELL_HEIGHT] & 0x0F) + 1;
        let row = if graphics { line } else { line / cell_height };
        let start = usize::from(registers.block_starts[index]);
        let address = (start + row * usize::from(registers.pitch()) + cell) % RAM_BYTES;
        if registers.attribute(0) != 0 && address == usize::from(registers.cursor) {
            u8::MAX
        } else if registers.attribute(index + 1) == STEADY {
            self.ram[address]
        } else {
            0
        }
    }

    /// Eight pixels with the layers mixed.
    fn mixed(&self, cell: usize, line: usize) -> u8 {
        let Registers {
            overlay,
            block_last_lines,
            ..
        } = self.registers;
        let [first_lines, second_lines] = block_last_lines.map(|last| usize::from(last) + 1);
        let three_layers = bit(overlay, 4);
        let first = match line.checked_sub(first_lines) {
            None => self.block(0, bit(overlay, 2), cell, line),
            Some(_) if three_layers => 0,
            Some(line) => self.block(2, bit(overlay, 3), cell, line),
        };
        let second = if line < second_lines {
            self.block(1, true, cell, line)
        } else {
            0
        };
        let third = if three_layers {
            self.block(2, true, cell, line)
        } else {
            0
        };
        third
            | match overlay & 3 {
                1 => first ^ second,
                2 => first & second,
                _ => first | second,
            }
    }
}

impl Chip for Sed1335 {
    fn write(&mut self, write: Write, rules: &mut RuleChecker) {
        use Command::*;
        let cycle = match self.registers.command {
            Some(SystemSet | SleepIn | MemoryWrite) | None => self.memory_cycle,
            Some(_) => self.other_cycle,
        };
        rules.timing("the write cycle", write.began - self.last_write, cycle);
        self.last_write = write.began;
        if write.register_high() {
            self.registers.begin(write.byte, write.latched, rules);
        } else if let Some(MemoryWrite) = self.registers.command {
            self.store(write.byte, rules);
        } else {
            self.registers.parameter(write.byte, write.latched, rules);
        }
    }

    fn reset(&mut self, rng: &mut Rng) {
        self.registers = Registers::after_reset(rng);
    }

    fn scramble(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.ram);
        let system = self.registers.system;
        self.registers = Registers::random(rng);
        if rng.bool() {
            // A random geometry hardly ever fits the panel, and would hide the rest.
            self.registers.system = system;
        }
    }

    fn light(&self, _: Pins) -> Light {
        let registers = &self.registers;
        let fits_panel = registers.system[MODE] >> 3 == SINGLE_PANEL
            && registers.system[LAST_LINE] as usize == self.screen.height - 1
            && registers.line_has_time();
        let shows_blocks = registers.attributes >> 2 != 0;
        if fits_panel && shows_blocks && !registers.asleep {
            registers.display
        } else {
            Light::Dark
        }
    }

    fn screenshot(&self, pins: Pins) -> Screenshot {
        let lit = self.light(pins) == Light::Lit;
        let Registers {
            system, dot_scroll, ..
        } = self.registers;
        let cell_width = usize::from(system[CELL_WIDTH] & 7) + 1;
        let cells = if lit {
            usize::from(system[SHOWN_BYTES]) + 1
        } else {
            0
        };
        let mixed: Vec<u8> = (0..self.screen.height * cells)
            .map(|at| self.mixed(at % cells, at / cells))
            .collect();
        self.screen.mono(|x, y| {
            let x = x + dot_scroll as usize;
            let (cell, pixel) = (x / cell_width, x % cell_width);
            cell < cells && bit(mixed[y * cells + cell], 7 - pixel as u8)
        })
    }
}
