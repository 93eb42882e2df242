//! The OLED controllers with 16 greys: the SSD1322 on SPI, and the SSD1327 on I2C or SPI.

mod commands;

use std::ops::RangeInclusive;

use fastrand::Rng;
use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::Wiring;
use lcdd_picture::FULL;

use crate::chip::{Bus, Chip, Spec, bit, mostly, noise};
use crate::glass::{GraphicGlass, mirrored_if};
use crate::oled::pointer::{Mode, Pointer};
use crate::oled::scan::Scan;
use crate::pins::{Pins, SERIAL_PINS, Write};
use crate::rules::{Light, RuleChecker};
use crate::time::{MS, US};
use crate::{Rule, Screenshot};
use commands::Controller::{self, Ssd1322, Ssd1327};
use commands::{Command, Showing, allows, decode};

const ROWS: usize = 128;
/// A running scroll is shown standing still, this many pixels along.
const SCROLLED: usize = 6;
/// What noise may leave waiting for its arguments.
const CUT_COMMANDS: [u8; 7] = [0x15, 0x75, 0xA0, 0xA1, 0xA2, 0xA8, 0xB8];

/// The level that is seen for each level in RAM.
type Greys = [u8; 16];
const RISING_GREYS: Greys = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

pub fn power_up(panel: &Panel, wiring: &Wiring, rng: &mut Rng) -> (Spec, Box<dyn Chip>) {
    let controller = match panel.controller.name {
        "SSD1322" => Ssd1322,
        _ => Ssd1327,
    };
    let spec = Spec {
        bus: Bus::serial(wiring, 10_000_000, 400_000),
        pins: SERIAL_PINS.to_vec(),
        power_up: 300 * MS,
        reset_pulse: 100 * US,
        reset_recovery: 0,
        max_volts: None,
    };
    let chip = GreyOled {
        controller,
        screen: GraphicGlass::of(panel),
        ram: noise(rng, controller.segments() * ROWS),
        registers: Registers::after_reset(controller),
    };
    (spec, Box::new(chip))
}

#[derive(Clone)]
struct GreyOled {
    controller: Controller,
    screen: GraphicGlass,
    /// A pixel in the low half of each byte, in the order of the outputs, since the column and
    /// nibble directions act as a byte is written.
    ram: Vec<u8>,
    registers: Registers,
}

#[derive(Clone)]
struct Registers {
    /// The bytes so far of a command that still lacks an argument.
    pending: Vec<u8>,
    /// The bytes so far of a column. `None` on an SSD1322 that has not been told to take any.
    column: Option<Vec<u8>>,
    pointer: Pointer,
    scan: Scan,
    reverse_columns: bool,
    swap_nibbles: bool,
    /// Each row is driven from both of its ends.
    dual: bool,
    showing: Showing,
    partial: RangeInclusive<usize>,
    greys: Greys,
    next_greys: Greys,
    current: u8,
    master_current: u8,
    on: bool,
    regulator: bool,
    scrolling: bool,
    locked: bool,
}

impl Registers {
    fn after_reset(controller: Controller) -> Self {
        let columns = controller.segments() / 2 / controller.column_bytes();
        Self {
            pending: Vec::new(),
            column: (controller == Ssd1327).then(Vec::new),
            pointer: Pointer::new(Mode::Horizontal, columns, ROWS),
            scan: Scan::new(ROWS),
            reverse_columns: false,
            swap_nibbles: false,
            dual: false,
            showing: Showing::Ram,
            partial: 0..=ROWS,
            greys: RISING_GREYS,
            next_greys: RISING_GREYS,
            current: 0x7F,
            master_current: 15,
            on: false,
            regulator: true,
            scrolling: false,
            locked: false,
        }
    }

    fn remap(&mut self, controller: Controller, arguments: &[u8]) {
        let [vertical, columns, nibbles, split] = match controller {
            Ssd1322 => [0, 1, 2, 5],
            Ssd1327 => [2, 0, 1, 6],
        }
        .map(|index| bit(arguments[0], index));
        self.pointer.mode = if vertical {
            Mode::Vertical
        } else {
            Mode::Horizontal
        };
        (self.reverse_columns, self.swap_nibbles) = (columns, nibbles);
        (self.scan.reversed, self.scan.alternate) = (bit(arguments[0], 4), split);
        self.dual = arguments.get(1).is_some_and(|&second| bit(second, 4));
    }
}

/// Any table that rises keeps the greys apart and in order, which is all that the screen shows.
fn greys_of(pulses: &[u8], longest: u8, rules: &mut RuleChecker) -> Greys {
    if pulses.is_sorted_by(|a, b| a < b) {
        return RISING_GREYS;
    }
    rules.broke(Rule::Forbidden, "the grey table does not rise");
    let seen = |pulse: u8| u16::from(pulse.min(longest)) * u16::from(FULL) / u16::from(longest);
    std::array::from_fn(|level| level.checked_sub(1).map_or(0, |at| seen(pulses[at]) as u8))
}

impl GreyOled {
    /// On the SSD1322 an argument comes as data, so a command is always known for one.
    fn begin_command(&mut self, rules: &mut RuleChecker) {
        let state = &mut self.registers;
        state.column = None;
        if let Some(cut) = std::mem::take(&mut state.pending).first() {
            rules.broke(Rule::Protocol, format_args!("{cut:02X} lacks an argument"));
        }
    }

    fn take_command_byte(&mut self, byte: u8, rules: &mut RuleChecker) {
        let (controller, locked) = (self.controller, self.registers.locked);
        let mut bytes = std::mem::take(&mut self.registers.pending);
        bytes.push(byte);
        match decode(controller, bytes[0]) {
            Some((command, _)) if locked && command != Command::Lock => {}
            Some((_, arguments)) if bytes.len() <= arguments => self.registers.pending = bytes,
            Some((command, _)) => {
                let allowed = |place, value| allows(controller, bytes[0], place, value);
                rules.judge_arguments(&bytes, allowed);
                self.execute(command, &bytes, rules);
            }
            None if locked => {}
            None => rules.unknown_command(byte),
        }
    }

    fn execute(&mut self, command: Command, bytes: &[u8], rules: &mut RuleChecker) {
        let state = &mut self.registers;
        // The last argument, or the command itself if it takes none.
        let value = bytes[bytes.len() - 1];
        let (flag, row) = (bit(value, 0), usize::from(value) % ROWS);
        match command {
            Command::ColumnWindow => state.pointer.column.set_window(bytes, rules),
            Command::RowWindow => state.pointer.row.set_window(bytes, rules),
            Command::WriteRam => state.column = Some(Vec::new()),
            Command::Remap => state.remap(self.controller, &bytes[1..]),
            Command::StartLine => state.scan.start_line = row,
            Command::Offset => state.scan.offset = row,
            Command::Multiplex => state.scan.multiplex = row + 1,
            Command::Show(showing) => state.showing = showing,
            Command::Partial => state.partial = bytes[1].into()..=row,
            Command::EndPartial => state.partial = 0..=ROWS,
            Command::Regulator => state.regulator = flag,
            Command::Display => state.on = flag,
            Command::Current => state.current = value,
            Command::MasterCurrent => state.master_current = value & 0x0F,
            Command::GreyTable => {
                state.next_greys = greys_of(&bytes[1..], self.controller.longest_pulse(), rules);
                if self.controller == Ssd1327 {
                    state.greys = state.next_greys;
                }
            }
            Command::EnableGreyTable => state.greys = state.next_greys,
            Command::LinearGreys => state.greys = RISING_GREYS,
            Command::Scroll => {
                // A scroll moves the pixels in RAM, where they stay when it stops.
                if state.scrolling && !flag {
                    let rows = self.ram.chunks_mut(self.controller.segments());
                    rows.for_each(|row| row.rotate_left(SCROLLED));
                }
                state.scrolling = flag;
            }
            Command::Lock => state.locked = bit(value, 2),
            Command::Unseen => {}
        }
    }

    fn store(&mut self, byte: u8, rules: &mut RuleChecker) {
        let state = &mut self.registers;
        if state.locked {
            return;
        }
        if !state.pending.is_empty() {
            return rules.missing_argument();
        }
        let Some(column) = &mut state.column else {
            return rules.broke(Rule::Protocol, "data came that no command takes");
        };
        if state.scrolling {
            rules.broke(Rule::Sequence, "data came during a scroll");
        }
        column.extend([byte >> 4, byte & 0x0F]);
        let (width, segments) = (
            2 * self.controller.column_bytes(),
            self.controller.segments(),
        );
        if column.len() < width {
            return;
        }
        // The SSD1322's column direction also turns each column round. The SSD1327's does not.
        if state.swap_nibbles == (state.reverse_columns && self.controller == Ssd1322) {
            column.reverse();
        }
        let pointer = &mut state.pointer;
        let place = mirrored_if(state.reverse_columns, pointer.column.at, segments / width);
        self.ram[pointer.row.at * segments + place * width..][..width].copy_from_slice(column);
        column.clear();
        pointer.step();
    }

    fn level(&self, x: usize, y: usize) -> Option<u8> {
        let (screen, state, segments) = (&self.screen, &self.registers, self.controller.segments());
        let row = state.scan.row(screen, y, screen.height)?;
        let scrolled = if state.scrolling { SCROLLED } else { 0 };
        let stored = self.ram[row * segments + (screen.segment(x, segments) + scrolled) % segments];
        let level = match state.showing {
            Showing::Ram => stored & FULL,
            Showing::Inverted => !stored & FULL,
            Showing::AllLit => FULL,
            Showing::AllDark => 0,
        };
        let is_shown = state.partial.contains(&row);
        is_shown.then_some(state.greys[usize::from(level)])
    }
}

impl Chip for GreyOled {
    fn write(&mut self, write: Write, rules: &mut RuleChecker) {
        let is_waiting = !self.registers.pending.is_empty();
        match (self.controller, write.register_high()) {
            (Ssd1322, false) => {
                self.begin_command(rules);
                self.take_command_byte(write.byte, rules);
            }
            (Ssd1322, true) if is_waiting => self.take_command_byte(write.byte, rules),
            (Ssd1327, false) => self.take_command_byte(write.byte, rules),
            (_, true) => self.store(write.byte, rules),
        }
    }

    fn reset(&mut self, _: &mut Rng) {
        self.registers = Registers::after_reset(self.controller);
    }

    fn scramble(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.ram);
        let mut state = Registers {
            scan: Scan::random(ROWS, rng),
            showing: match rng.u8(..6) {
                0 => Showing::Inverted,
                1 => Showing::AllLit,
                2 => Showing::AllDark,
                _ => Showing::Ram,
            },
            greys: RISING_GREYS.map(|_| rng.u8(..=FULL)),
            current: rng.u8(..),
            on: mostly(rng),
            regulator: mostly(rng),
            locked: !mostly(rng),
            ..Registers::after_reset(self.controller)
        };
        state.pointer.scramble(&[Mode::Horizontal], rng);
        match self.controller {
            Ssd1322 => {
                state.remap(Ssd1322, &[rng.u8(..), rng.u8(..)]);
                state.partial = rng.usize(..16)..=rng.usize(16..ROWS);
                state.master_current = rng.u8(..16);
            }
            Ssd1327 => {
                state.remap(Ssd1327, &[rng.u8(..)]);
                state.scrolling = !mostly(rng);
            }
        }
        if !state.locked && rng.bool() {
            state.pending.extend(rng.choice(CUT_COMMANDS));
        }
        self.registers = state;
    }

    fn light(&self, _: Pins) -> Light {
        let (state, scan) = (&self.registers, &self.registers.scan);
        let fits = state.dual == self.screen.bonding.rows_dual
            && !(state.dual && (scan.alternate || scan.multiplex > ROWS / 2));
        Light::lit_if(state.on && state.regulator && state.showing != Showing::AllDark && fits)
    }

    fn brightness(&self) -> Option<f64> {
        let state = &self.registers;
        let master = f64::from(state.master_current + 1) / 16.0;
        Some(f64::from(state.current) / f64::from(u8::MAX) * master)
    }

    fn screenshot(&self, pins: Pins) -> Screenshot {
        let (lit, screen) = (self.light(pins) == Light::Lit, &self.screen);
        Screenshot::grey(screen.width, screen.height, |x, y| {
            self.level(x, y).filter(|_| lit).unwrap_or(0)
        })
    }
}
