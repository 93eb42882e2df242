//! The WS0010 of Winstar's character OLEDs, on eight data lines or four.

use fastrand::Rng;
use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::Wiring;

use crate::character::memory::{Command, Lines, Memory, decode};
use crate::character::port::{self, Port};
use crate::character::screen::CellGlass;
use crate::chip::{Chip, Spec, bit, mostly, noise, paged_pixel};
use crate::pins::{Pins, Write};
use crate::rules::{Light, RuleChecker};
use crate::strobe::StrobeTiming;
use crate::time::{MS, Nanos, US};
use crate::{Rule, Screenshot};

const TIMING: StrobeTiming = StrobeTiming {
    address_setup: 20,
    address_hold: 20,
    data_setup: 40,
    data_hold: 20,
    active: 250,
    idle: 250,
    cycle: 500,
    read_strobes: false,
};

/// The datasheet gives a time only for clearing, so the rest get the HD44780's.
const BUSY: Nanos = 53 * US;
const BUSY_CLEARING: Nanos = 6_200 * US;

/// After so many zero nibbles in a row, the next nibble is the low half of a byte.
const ZEROS_TO_SYNCHRONISE: u8 = 5;

const GRAPHIC_COLUMNS: usize = 100;
const GRAPHIC_PAGES: usize = 2;

pub fn power_up(panel: &Panel, wiring: &Wiring, rng: &mut Rng) -> (Spec, Box<dyn Chip>) {
    let has_four_lines = wiring.transport.data_lines().len() != 8;
    let chip = Ws0010 {
        screen: CellGlass::new(panel, panel.variant.rom),
        has_four_lines,
        port: Port::AFTER_RESET,
        zeros: 0,
        is_synchronised: !has_four_lines,
        is_started: false,
        memory: Memory::new(8, rng),
        tall_font: false,
        powered: true,
        graphic: false,
        pixels: noise(rng, GRAPHIC_COLUMNS * GRAPHIC_PAGES),
        column: 0,
        page: 0,
    };
    (port::spec(TIMING, 0, 500 * MS), Box::new(chip))
}

#[derive(Clone)]
struct Ws0010 {
    screen: CellGlass,
    has_four_lines: bool,
    port: Port,
    /// How many of the last strobes were commands with a zero on DB4 to DB7.
    zeros: u8,
    is_synchronised: bool,
    /// It has had its first instruction.
    is_started: bool,
    memory: Memory,
    tall_font: bool,
    /// The converter that feeds the screen runs.
    powered: bool,
    /// The screen shows `pixels`, and not the text.
    graphic: bool,
    pixels: Vec<u8>,
    column: usize,
    page: usize,
}

impl Ws0010 {
    fn count_zeros(&mut self, write: Write) {
        let is_zero = !write.register_high() && write.byte >> 4 == 0;
        self.zeros = if is_zero {
            self.zeros.saturating_add(1)
        } else {
            0
        };
        if self.zeros >= ZEROS_TO_SYNCHRONISE {
            self.is_synchronised = true;
            self.port.high_nibble = self.port.four_bits.then_some(0);
        }
    }

    fn judge_start_up(&mut self, is_function_set: bool, rules: &mut RuleChecker) {
        if std::mem::replace(&mut self.is_started, true) {
            return;
        }
        if !self.is_synchronised {
            rules.broke(Rule::Sequence, "the start-up did not begin with five zeros");
        }
        if !is_function_set {
            rules.broke(Rule::Sequence, "the first instruction was no function set");
        }
    }

    fn command(&mut self, byte: u8, rules: &mut RuleChecker) {
        match decode(byte) {
            None => self.function_set(byte, rules),
            Some(Command::Shift) if byte & 3 == 3 => {
                (self.graphic, self.powered) = (bit(byte, 3), bit(byte, 2));
            }
            Some(Command::Shift) if byte & 3 != 0 => {
                rules.broke(Rule::Forbidden, format_args!("{byte:02X} is no command"));
            }
            Some(Command::TextAddress) if self.graphic => self.column = usize::from(byte & 0x7F),
            Some(Command::GlyphAddress) if self.graphic => self.page = usize::from(byte & 1),
            Some(command) => {
                if let Command::Clear = command {
                    self.port.busy = BUSY_CLEARING;
                }
                let lit = self.light(0) == Light::Lit;
                self.memory.execute(command, byte, lit, rules);
            }
        }
    }

    /// Owners find that the HD44780's way back, through eight bits, garbles a running chip.
    fn function_set(&mut self, byte: u8, rules: &mut RuleChecker) {
        let eight_bits = bit(byte, 4);
        if eight_bits && self.has_four_lines {
            let detail = format_args!("{byte:02X} asks for eight bits on four data lines");
            rules.broke(Rule::Sequence, detail);
        }
        self.port.four_bits |= !eight_bits;
        self.tall_font = bit(byte, 2);
        self.memory.registers.lines = Lines::two_if(bit(byte, 3));
    }

    fn store(&mut self, byte: u8, rules: &mut RuleChecker) {
        if !self.graphic {
            self.memory.store(byte, rules);
        } else if self.column < GRAPHIC_COLUMNS {
            self.pixels[self.page * GRAPHIC_COLUMNS + self.column] = byte;
            self.column += 1;
        } else {
            rules.broke(Rule::Addressing, "data went past the end of graphic RAM");
        }
    }
}

impl Chip for Ws0010 {
    fn write(&mut self, write: Write, rules: &mut RuleChecker) {
        if !self.port.is_ready(write, rules) {
            return;
        }
        let is_data = write.register_high();
        // A zero is no instruction.
        let byte = self.port.assemble(write, BUSY);
        if let Some(byte) = byte.filter(|&byte| is_data || byte != 0) {
            self.judge_start_up(!is_data && decode(byte).is_none(), rules);
            if is_data {
                self.store(byte, rules);
            } else {
                self.command(byte, rules);
            }
        }
        if self.has_four_lines {
            self.count_zeros(write);
        }
    }

    /// It has no reset pin.
    fn reset(&mut self, _: &mut Rng) {}

    /// It spares the width of an eight-line bus, as no command would bring that back.
    fn scramble(&mut self, rng: &mut Rng) {
        let lines = Lines::two_if(mostly(rng));
        self.memory.scramble(lines, rng);
        rng.fill(&mut self.pixels);
        (self.tall_font, self.powered, self.graphic) = (!mostly(rng), mostly(rng), !mostly(rng));
        self.port.scramble(self.has_four_lines && mostly(rng), rng);
        self.zeros = 0;
    }

    fn light(&self, _: Pins) -> Light {
        let lit = self.memory.registers.on && self.powered;
        self.screen.light(&self.memory, lit, self.tall_font)
    }

    fn screenshot(&self, _: Pins) -> Screenshot {
        let lit = self.memory.registers.on && self.powered && !self.tall_font;
        let text = self.screen.draw(&self.memory, lit && !self.graphic);
        if !(lit && self.graphic) {
            return text;
        }
        let pages = usize::from(self.memory.registers.lines.count());
        let (width, height) = (text.pixels.width(), text.pixels.height());
        let graphic = Screenshot::mono(width as usize, height as usize, |x, y| {
            y / 8 < pages && x < GRAPHIC_COLUMNS && paged_pixel(&self.pixels, GRAPHIC_COLUMNS, x, y)
        });
        Screenshot {
            cells: text.cells,
            ..graphic
        }
    }
}
