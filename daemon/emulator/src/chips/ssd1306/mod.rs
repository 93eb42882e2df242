//! The monochrome OLED controllers SSD1305, SSD1306, SSD1309, SSD1315, SH1106 and SH1107.

mod commands;

use fastrand::Rng;
use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::Wiring;

use crate::chip::{Bus, Chip, Spec, bit, mostly, noise, paged_pixel};
use crate::glass::{GraphicGlass, mirrored_if};
use crate::oled::pointer::{Mode, Pointer};
use crate::oled::scan::Scan;
use crate::pins::{Pins, SERIAL_PINS, Write};
use crate::rules::{Light, RuleChecker};
use crate::time::US;
use crate::{Rule, Screenshot};
use commands::{Command, Controller, allows, decode};

/// This screen has no resistor to set its current, and needs the chip's own reference.
const WITHOUT_RESISTOR: (usize, usize) = (72, 40);
/// A running scroll is shown standing still, this many columns along.
const SCROLLED: usize = 5;
/// What noise may leave waiting for its arguments.
const CUT_COMMANDS: [u8; 11] = [
    0x20, 0x21, 0x22, 0x26, 0x29, 0x81, 0x8D, 0xA8, 0xD3, 0xD9, 0xDA,
];

const STATUS_OFF: u8 = 0x40;
/// One of the values that SSD1306 boards give in the reserved bits of their status.
const STATUS_RESERVED: u8 = 0x03;
const STATUS_SH1107: u8 = 0x07;
/// The SSD1305's command for display on, dimmed.
const DIMMED_ON: u8 = 0xAC;

pub fn power_up(panel: &Panel, wiring: &Wiring, rng: &mut Rng) -> (Spec, Box<dyn Chip>) {
    let controller = match panel.controller.name {
        "SSD1305" => Controller::Ssd1305,
        "SSD1309" => Controller::Ssd1309,
        "SSD1315" => Controller::Ssd1315,
        "SH1106" => Controller::Sh1106,
        "SH1107" => Controller::Sh1107,
        _ => Controller::Ssd1306,
    };
    let (spi_hertz, reset_pulse) = match controller {
        Controller::Sh1106 | Controller::Sh1107 => (4_000_000, 5 * US),
        Controller::Ssd1305 => (4_000_000, 3 * US),
        _ => (10_000_000, 3 * US),
    };
    let columns = controller.columns();
    let spec = Spec {
        bus: Bus::serial(wiring, spi_hertz, 400_000),
        pins: SERIAL_PINS.to_vec(),
        power_up: 0,
        reset_pulse,
        reset_recovery: 0,
        max_volts: None,
    };
    let chip = Oled {
        controller,
        screen: GraphicGlass::of(panel),
        columns,
        ram: noise(rng, columns * controller.rows() / 8),
        registers: Registers::after_reset(controller),
    };
    (spec, Box::new(chip))
}

#[derive(Clone)]
struct Oled {
    controller: Controller,
    screen: GraphicGlass,
    columns: usize,
    /// In the order of the outputs, since the column direction acts as a byte is written.
    /// The SH1107 is turned: its row outputs scan the columns, and the pages are its segments.
    ram: Vec<u8>,
    registers: Registers,
}

#[derive(Clone)]
struct Registers {
    /// The bytes so far of a command that still lacks an argument.
    pending: Vec<u8>,
    pointer: Pointer,
    scan: Scan,
    reverse_columns: bool,
    on: bool,
    all_lit: bool,
    inverted: bool,
    scrolling: bool,
    current: u8,
    inner_reference: bool,
    supply_enabled: bool,
    /// The supply starts with display on, if it is enabled by then.
    supply_running: bool,
    /// What the next read of RAM gives: the byte that the read before it fetched.
    fetched: u8,
}

impl Registers {
    fn after_reset(controller: Controller) -> Self {
        let (columns, rows) = (controller.columns(), controller.rows());
        Self {
            pending: Vec::new(),
            pointer: Pointer::new(controller.modes()[0], columns, rows / 8),
            scan: Scan {
                alternate: controller != Controller::Sh1107,
                ..Scan::new(rows)
            },
            reverse_columns: false,
            on: false,
            all_lit: false,
            inverted: false,
            scrolling: false,
            current: 0x7F,
            inner_reference: false,
            supply_enabled: !controller.has_charge_pump(),
            supply_running: false,
            fetched: 0,
        }
    }
}

impl Oled {
    fn take_command_byte(&mut self, byte: u8, rules: &mut RuleChecker) {
        let mut bytes = std::mem::take(&mut self.registers.pending);
        bytes.push(byte);
        let Some((command, arguments)) = decode(self.controller, bytes[0]) else {
            return rules.unknown_command(byte);
        };
        if bytes.len() <= arguments {
            self.registers.pending = bytes;
            return;
        }
        rules.judge_arguments(&bytes, |_, value| allows(self.controller, command, value));
        self.judge_order(command, &bytes, rules);
        self.execute(command, &bytes, rules);
    }

    /// Some commands belong to one addressing mode, or to the time when the display is off.
    fn judge_order(&self, command: Command, bytes: &[u8], rules: &mut RuleChecker) {
        use Command::*;
        let state = &self.registers;
        let paged = !matches!(state.pointer.mode, Mode::Horizontal | Mode::Vertical);
        let (rule, fault) = match command {
            ColumnLow | ColumnHigh | Page if !paged => (Rule::WrongTable, "outside page mode"),
            ColumnWindow | PageWindow if paged => (Rule::WrongTable, "in page mode"),
            Display if bit(bytes[0], 0) && !state.supply_enabled => {
                (Rule::Sequence, "before the supply was enabled")
            }
            ChargePump if state.on && !bit(bytes[1], 2) => {
                (Rule::Sequence, "to stop the supply with the display on")
            }
            Converter if state.on => (Rule::Sequence, "with the display on"),
            _ => return,
        };
        rules.broke(rule, format_args!("{:02X} came {fault}", bytes[0]));
    }

    fn execute(&mut self, command: Command, bytes: &[u8], rules: &mut RuleChecker) {
        let state = &mut self.registers;
        let (pointer, scan) = (&mut state.pointer, &mut state.scan);
        // The last argument, or the command itself if it takes none.
        let value = bytes[bytes.len() - 1];
        let (flag, nibble, row) = (
            bit(value, 0),
            usize::from(value & 0x0F),
            usize::from(value) % scan.outputs,
        );
        match command {
            Command::ColumnLow => pointer.column.at = pointer.column.at & 0xF0 | nibble,
            Command::ColumnHigh => pointer.column.at = nibble << 4 | pointer.column.at & 0x0F,
            Command::Page => pointer.row.at = nibble,
            Command::AddressMode if self.controller == Controller::Sh1107 => {
                pointer.mode = if flag { Mode::Column } else { Mode::Page };
            }
            Command::AddressMode => {
                pointer.mode =
                    [Mode::Horizontal, Mode::Vertical, Mode::Page, pointer.mode][nibble % 4];
            }
            Command::ColumnWindow => pointer.column.set_window(bytes, rules),
            Command::PageWindow => pointer.row.set_window(bytes, rules),
            Command::StartLine => scan.start_line = row,
            Command::Offset => scan.offset = row,
            Command::Multiplex => scan.multiplex = row + 1,
            Command::RowWiring => {
                scan.alternate = bit(value, 4);
                scan.banks_swapped = bit(value, 5) && self.controller != Controller::Sh1106;
            }
            Command::ReverseRows => scan.reversed = bit(value, 3),
            Command::ReverseColumns => state.reverse_columns = flag,
            Command::AllLit => state.all_lit = flag,
            Command::Invert => state.inverted = flag,
            Command::Display => {
                state.on = flag || value == DIMMED_ON;
                state.supply_running = state.on && state.supply_enabled;
            }
            Command::Current => state.current = value,
            Command::CurrentReference => state.inner_reference = bit(value, 4),
            Command::Converter if self.controller == Controller::Sh1107 => {}
            Command::ChargePump | Command::Converter => {
                state.supply_enabled = if command == Command::Converter {
                    flag
                } else {
                    bit(value, 2)
                };
                state.supply_running &= state.supply_enabled;
            }
            Command::Scroll => {
                // A scroll moves the bytes in RAM, where they stay when it stops.
                if state.scrolling && !flag {
                    self.ram
                        .chunks_mut(self.columns)
                        .for_each(|page| page.rotate_left(SCROLLED));
                }
                state.scrolling = flag;
            }
            Command::Precharge
            | Command::DeselectLevel
            | Command::Master
            | Command::AreaColour
            | Command::PulseWidths
            | Command::Unseen => {}
        }
    }

    /// The place in RAM that the pointer is at, which then moves on.
    fn next_place(&mut self) -> Option<usize> {
        let state = &mut self.registers;
        let (page, column) = (state.pointer.row.at, state.pointer.column.at);
        state.pointer.step();
        let reversed = state.reverse_columns && self.controller != Controller::Sh1107;
        (column < self.columns)
            .then(|| page * self.columns + mirrored_if(reversed, column, self.columns))
    }

    /// The column and the row of RAM behind a pixel, if it is scanned.
    fn shown_at(&self, x: usize, y: usize) -> Option<(usize, usize)> {
        let (screen, state) = (&self.screen, &self.registers);
        if self.controller != Controller::Sh1107 {
            let scrolled = if state.scrolling { SCROLLED } else { 0 };
            let column = (screen.segment(x, self.columns) + scrolled) % self.columns;
            return Some((column, state.scan.row(screen, y, screen.height)?));
        }
        let (common, commons, segment) = if screen.bonding.transposed {
            (screen.height - 1 - y, screen.height, x)
        } else {
            (x, screen.width, y)
        };
        let rows = self.controller.rows();
        let row = mirrored_if(state.reverse_columns, screen.segment(segment, rows), rows);
        Some((state.scan.row(screen, common, commons)?, row))
    }

    fn store(&mut self, byte: u8, rules: &mut RuleChecker) {
        if !self.registers.pending.is_empty() {
            return rules.missing_argument();
        }
        if self.registers.scrolling {
            rules.broke(Rule::Sequence, "data came during a scroll");
        }
        match self.next_place() {
            Some(place) => self.ram[place] = byte,
            None => rules.broke(
                Rule::Addressing,
                format_args!("data went past column {}", self.columns - 1),
            ),
        }
    }
}

impl Chip for Oled {
    fn write(&mut self, write: Write, rules: &mut RuleChecker) {
        if write.register_high() {
            self.store(write.byte, rules);
        } else {
            self.take_command_byte(write.byte, rules);
        }
    }

    fn read(&mut self, data: bool) -> Option<u8> {
        let status = if self.registers.on { 0 } else { STATUS_OFF };
        Some(match (self.controller, data) {
            (Controller::Sh1106 | Controller::Sh1107, true) => {
                let byte = self.next_place().map_or(0, |place| self.ram[place]);
                std::mem::replace(&mut self.registers.fetched, byte)
            }
            (Controller::Sh1106, false) => status,
            (Controller::Sh1107, false) => status | STATUS_SH1107,
            _ => status | STATUS_RESERVED,
        })
    }

    fn reset(&mut self, _: &mut Rng) {
        self.registers = Registers::after_reset(self.controller);
    }

    fn scramble(&mut self, rng: &mut Rng) {
        rng.fill(&mut self.ram);
        let (controller, mut pointer) = (self.controller, self.registers.pointer);
        pointer.scramble(controller.modes(), rng);
        let mut scan = Scan::random(controller.rows(), rng);
        if controller != Controller::Sh1107 {
            (scan.alternate, scan.banks_swapped) = (rng.bool(), rng.bool());
        }
        let on = mostly(rng);
        // The SH1106's converter is spared: it may be set only while off, so no refresh can mend it.
        let supply_enabled = if controller.has_charge_pump() {
            mostly(rng)
        } else {
            self.registers.supply_enabled
        };
        let cut = rng
            .choice(CUT_COMMANDS)
            .filter(|&byte| decode(controller, byte).is_some_and(|(_, arguments)| arguments > 0));
        self.registers = Registers {
            pending: cut.filter(|_| rng.bool()).into_iter().collect(),
            pointer,
            scan,
            reverse_columns: rng.bool(),
            on,
            all_lit: !mostly(rng),
            inverted: rng.bool(),
            scrolling: !controller.is_sino_wealth() && !mostly(rng),
            current: rng.u8(..),
            inner_reference: rng.bool(),
            supply_enabled,
            supply_running: on && supply_enabled,
            fetched: rng.u8(..),
        };
    }

    fn light(&self, _: Pins) -> Light {
        let has_resistor = (self.screen.width, self.screen.height) != WITHOUT_RESISTOR;
        Light::lit_if(
            self.registers.supply_running && (has_resistor || self.registers.inner_reference),
        )
    }

    fn brightness(&self) -> Option<f64> {
        Some(f64::from(self.registers.current) / f64::from(u8::MAX))
    }

    fn screenshot(&self, pins: Pins) -> Screenshot {
        let (lit, state) = (self.light(pins) == Light::Lit, &self.registers);
        self.screen.mono(|x, y| {
            lit && self.shown_at(x, y).is_some_and(|(column, row)| {
                state.all_lit || paged_pixel(&self.ram, self.columns, column, row) != state.inverted
            })
        })
    }
}
