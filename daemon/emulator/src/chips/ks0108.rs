//! Two or three KS0108-type chips side by side.

use fastrand::Rng;
use lcdd_hardware::panel::{Circuit, Panel, Selects};
use lcdd_hardware::transport::Wiring;

use crate::chip::{Bus, Chip, Spec, bit, mostly, noise, paged_pixel};
use crate::pins::{
    DISPLAY, Pin, Pins, READ, REGISTER, RESET, SELECT_1, SELECT_2, SELECT_3, STROBE, Write,
};
use crate::rules::{Light, RuleChecker};
use crate::strobe::StrobeTiming;
use crate::time::{LONG_AGO, Nanos, US};
use crate::{Rule, Screenshot};

const COLUMNS: usize = 64;
const ROWS: usize = 64;
/// From left to right.
const CHIP_SELECTS: [Pins; 3] = [SELECT_1, SELECT_2, SELECT_3];

/// Three periods of the slowest clock known in this family.
const LONGEST_BUSY: Nanos = 27_700;

const TIMING: StrobeTiming = StrobeTiming {
    address_setup: 140,
    address_hold: 10,
    data_setup: 200,
    data_hold: 10,
    active: 450,
    idle: 450,
    cycle: 1000,
    read_strobes: false,
};

pub fn power_up(panel: &Panel, _: &Wiring, rng: &mut Rng) -> (Spec, Box<dyn Chip>) {
    let (selects, display_active_high) = match panel.variant.circuit {
        Circuit::Ks0108 {
            selects,
            display_active_high,
        } => (selects, display_active_high),
        _ => (Selects::ActiveLow, true),
    };
    let high = selects == Selects::ActiveHigh;
    let codes = match selects {
        Selects::Encoded(codes) => Some(codes),
        _ => None,
    };
    let [first, second] = if codes.is_some() {
        ["csa", "csb"]
    } else {
        ["cs1", "cs2"]
    };
    let spec = Spec {
        bus: Bus::Parallel(TIMING),
        pins: vec![
            Pin::high("di", REGISTER),
            Pin::high("e", STROBE),
            Pin::high("rw", READ),
            Pin::new(first, SELECT_1, high),
            Pin::new(second, SELECT_2, high),
            Pin::new("cs3", SELECT_3, high),
            Pin::low("reset", RESET),
            Pin::new("disp", DISPLAY, display_active_high).resting_active(),
        ],
        power_up: 0,
        reset_pulse: US,
        reset_recovery: 0,
        max_volts: None,
    };
    let busy = panel
        .variant
        .busy
        .map_or(LONGEST_BUSY, |busy| busy.as_nanos() as Nanos);
    let mut chips = Ks0108 {
        parts: (0..panel.size.0 as usize / COLUMNS)
            .map(|_| Part::random(rng))
            .collect(),
        codes,
        busy: busy.min(LONGEST_BUSY),
    };
    chips.reset(rng);
    (spec, Box::new(chips))
}

#[derive(Clone)]
struct Ks0108 {
    parts: Vec<Part>,
    /// The levels of CSA and CSB that choose each chip. Those two pins take the roles of the first
    /// two selects, which count as active when low.
    codes: Option<[u8; 3]>,
    busy: Nanos,
}

/// One chip, and its 64 columns of the screen.
#[derive(Clone)]
struct Part {
    ram: Vec<u8>,
    on: bool,
    start_line: usize,
    /// Undefined after a reset.
    page: Option<usize>,
    /// Undefined after a reset, and [`COLUMNS`] once it has run off the end.
    column: Option<usize>,
    last_write: Nanos,
}

impl Part {
    fn random(rng: &mut Rng) -> Self {
        Self {
            ram: noise(rng, COLUMNS * ROWS / 8),
            on: mostly(rng),
            start_line: rng.usize(..ROWS),
            page: Some(rng.usize(..ROWS / 8)),
            column: Some(rng.usize(..COLUMNS)),
            last_write: LONG_AGO,
        }
    }

    fn write(&mut self, write: Write, busy: Nanos, rules: &mut RuleChecker) {
        let pause = write.began - self.last_write;
        if !rules.at_least(Rule::Busy, "the pause after a write", pause, busy) {
            return;
        }
        self.last_write = write.latched;
        let byte = write.byte;
        if write.register_high() {
            return self.store(byte, rules);
        }
        let low_bits = usize::from(byte & 0x3F);
        match byte {
            0x3E..=0x3F => self.on = bit(byte, 0),
            0x40..=0x7F => self.column = Some(low_bits),
            0xB8..=0xBF => self.page = Some(low_bits & 7),
            0xC0..=0xFF => self.start_line = low_bits,
            _ => rules.broke(
                Rule::Forbidden,
                format_args!("{byte:02X} is no instruction"),
            ),
        }
    }

    fn store(&mut self, byte: u8, rules: &mut RuleChecker) {
        let (Some(page), Some(column)) = (self.page, self.column) else {
            return rules.broke(Rule::Sequence, "data came before the page and the column");
        };
        if column == COLUMNS {
            rules.broke(Rule::Addressing, "data ran past column 63");
        }
        self.ram[page * COLUMNS + column % COLUMNS] = byte;
        self.column = Some(column % COLUMNS + 1);
    }

    fn pixel(&self, column: usize, y: usize) -> bool {
        let row = (y + self.start_line) % ROWS;
        self.on && paged_pixel(&self.ram, COLUMNS, column, row)
    }
}

impl Chip for Ks0108 {
    fn write(&mut self, write: Write, rules: &mut RuleChecker) {
        let is_high = |select| u8::from(write.pins & select == 0);
        let code = is_high(SELECT_1) << 1 | is_high(SELECT_2);
        let selected = self.codes.map_or(write.pins, |codes| {
            let chip = codes.iter().position(|&known| known == code);
            chip.map_or(0, |chip| CHIP_SELECTS[chip])
        });
        for (part, select) in self.parts.iter_mut().zip(CHIP_SELECTS) {
            if selected & select != 0 {
                part.write(write, self.busy, rules);
            }
        }
    }

    fn reset(&mut self, _: &mut Rng) {
        for part in &mut self.parts {
            (part.on, part.start_line, part.page, part.column) = (false, 0, None, None);
        }
    }

    fn scramble(&mut self, rng: &mut Rng) {
        self.parts.fill_with(|| Part::random(rng));
    }

    fn light(&self, pins: Pins) -> Light {
        Light::lit_if(pins & DISPLAY != 0 && self.parts.iter().all(|part| part.on))
    }

    fn screenshot(&self, pins: Pins) -> Screenshot {
        Screenshot::mono(self.parts.len() * COLUMNS, ROWS, |x, y| {
            pins & DISPLAY != 0 && self.parts[x / COLUMNS].pixel(x % COLUMNS, y)
        })
    }
}
