//! Two or three chips with the KS0108 instruction set, 64x64 pixels each, on a 6800-style bus.

use std::time::Duration;

use lcdd_table::{self as table, TableReader};

use super::common::packing;
use super::common::pages::{Addressing, Column, Pages, Run};
use super::common::rows::{NEGATIVE_CONTRAST, RW_AND_E, YELLOW_GREEN, graphic};
use super::common::shadow::Shadow;
use super::common::tuning::{ResetTimes, nanoseconds};
use crate::board::Fault;
use crate::driver::{DisplayState, Driver, Setup, Tunable};
use crate::panel::{Circuit, Controller, Panel, Pinout, Selects, Variant};
use crate::transport::{PanelIo, Pin, Timing, TransportSpec, WriteCycle};

pub const KS0108: Controller = Controller {
    has_contrast: false,
    is_5_volt: true,
    pinout: Some(pinout),
    ..Controller::new("KS0108", &[TransportSpec::EIGHT_LINES], configure)
};

pub const PANELS: &[Panel] = &[
    Panel {
        confirmed_by: Some("u8g2"),
        ..ks0108(
            "ks0108-128x64",
            "12864 LCD with CS1 and CS2",
            128,
            Selects::ActiveHigh,
        )
    },
    ks0108(
        "ks0108-192x64",
        "19264 LCD with CS1 to CS3",
        192,
        Selects::ActiveLow,
    ),
    ks0108(
        "ks0108-192x64-ab",
        "19264 LCD with CSA and CSB",
        192,
        Selects::Encoded(SELECT_ORDERS[0].1),
    ),
];

/// The levels of CSA and CSB that choose each chip, from left to right.
const SELECT_ORDERS: [(&str, [u8; 3]); 2] = [
    ("00-01-10", [0b00, 0b01, 0b10]),
    ("01-10-00", [0b01, 0b10, 0b00]),
];

const SELECT_LEVELS: [(&str, Selects); 2] =
    [("low", Selects::ActiveLow), ("high", Selects::ActiveHigh)];

const fn ks0108(
    name: &'static str,
    description: &'static str,
    width: i32,
    selects: Selects,
) -> Panel {
    let panel = graphic(name, description, &KS0108, (width, 64));
    Panel {
        appearance: YELLOW_GREEN,
        variant: Variant {
            circuit: Circuit::Ks0108 {
                selects,
                display_active_high: true,
            },
            ..panel.variant
        },
        warnings: &[
            "The order of the pins varies. VEE and VO are negative: keep them away from the Pi.",
            "A module with a PSB pin has another controller: choose st7920 for it.",
        ],
        ..panel
    }
}

fn pinout(panel: &Panel) -> Pinout {
    let mut pins = vec![("di", 24), ("e", 17), ("reset", 25)];
    let names = select_pins(selects_of(panel), panel.size.0 as usize / CHIP_COLUMNS);
    pins.extend(names.iter().copied().zip([22, 23, 26]));
    let mut ties = vec![("R/W", "ground")];
    ties.extend(match panel.appearance.emissive {
        true => &[
            ("Vbt", "the wiper of 10 kΩ between VDD and 13 kΩ to ground"),
            ("DISP", "VDD"),
        ][..],
        false => &[NEGATIVE_CONTRAST],
    });
    Pinout {
        pins,
        ties,
        warnings: RW_AND_E,
        needs_buffers: true,
        ..Pinout::default()
    }
}

fn selects_of(panel: &Panel) -> Selects {
    match panel.variant.circuit {
        Circuit::Ks0108 { selects, .. } => selects,
        _ => Selects::ActiveLow,
    }
}

fn select_pins(selects: Selects, chips: usize) -> &'static [&'static str] {
    match selects {
        Selects::Encoded(_) => &["csa", "csb"],
        _ => &["cs1", "cs2", "cs3"][..chips],
    }
}

const DISPLAY_OFF: u8 = 0x3e;
const DISPLAY_ON: u8 = 0x3f;
/// Add the line.
const START_LINE: u8 = 0xc0;
const ADDRESSING: Addressing = Addressing {
    page: 0xb8,
    column: Column::Whole(0x40),
};

const CHIP_COLUMNS: usize = 64;
const PAGES: Pages = Pages::mono(ADDRESSING, 0, CHIP_COLUMNS);

/// A chip ignores what comes while it is busy: up to 3 periods of its clock, which is 27.7 us at
/// the slowest clock known in this family.
const BUSY: Duration = Duration::from_micros(30);

fn configure(panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup> {
    let busy = tuning.integer("busy_us", 1..=1000, "microseconds after each byte")?;
    let chosen = match selects_of(panel) {
        Selects::Encoded(_) => tuning
            .one_of("cs_order", &SELECT_ORDERS)?
            .map(Selects::Encoded),
        _ => tuning.one_of("cs_active", &SELECT_LEVELS)?,
    };
    let selects = chosen.unwrap_or(selects_of(panel));
    let display_active_high = tuning.either("disp_active", "low", "high")?.unwrap_or(true);
    panel.variant.busy = busy.map(Duration::from_micros);
    panel.variant.circuit = Circuit::Ks0108 {
        selects,
        display_active_high,
    };
    let chips = panel.size.0 as usize / CHIP_COLUMNS;
    let is_active_high = selects == Selects::ActiveHigh;
    let levels = |chip: usize| match selects {
        Selects::Encoded(codes) => vec![codes[chip] & 2 != 0, codes[chip] & 1 != 0],
        _ => Vec::from_iter((0..chips).map(|line| (line == chip) == is_active_high)),
    };
    let names = select_pins(selects, chips).iter();
    let cycle = WriteCycle {
        register: ("di", true),
        strobe: ("e", true),
        read: ("rw", false),
        selects: names.map(|&name| (name, !is_active_high)).collect(),
        chips: (0..chips).map(levels).collect(),
        timing: Timing {
            // The datasheet asks for 140 ns and 10 ns; the rest is for level shifters.
            setup: Duration::from_nanos(300),
            strobe: nanoseconds(tuning, "e_high_ns", 450, 500)?,
            hold: Duration::from_nanos(100),
            rest: nanoseconds(tuning, "e_low_ns", 450, 500)?,
            cycle: Duration::from_nanos(1000),
        },
        busy: panel.variant.busy.unwrap_or(BUSY),
    };
    let reset = ResetTimes::read(tuning, 5, 50)?;
    Ok(Setup {
        write_cycle: Some(cycle),
        own_pins: &["disp", "reset"],
        tunable: vec![tunable(selects)],
        ..Setup::new(move |io, board, wiring| {
            Ok(Box::new(Ks0108 {
                io,
                disp: Pin::if_wired(board, wiring, "disp", !display_active_high)?,
                display_active_high,
                reset,
                chips: (0..chips).map(|_| Shadow::default()).collect(),
            }))
        })
    })
}

fn tunable(selects: Selects) -> Tunable {
    match selects {
        Selects::ActiveLow => Tunable::new("cs_active", "low", ["low", "high"]),
        Selects::ActiveHigh => Tunable::new("cs_active", "high", ["low", "high"]),
        Selects::Encoded(codes) => {
            let names = SELECT_ORDERS.map(|(name, _)| name);
            let name = names[usize::from(codes != SELECT_ORDERS[0].1)];
            Tunable::new("cs_order", name, names)
        }
    }
}

struct Ks0108 {
    io: PanelIo,
    disp: Option<Pin>,
    display_active_high: bool,
    reset: ResetTimes,
    chips: Vec<Shadow>,
}

#[derive(Clone, Copy)]
enum Write {
    Instruction(u8),
    Data(u8),
}

impl Driver for Ks0108 {
    fn start(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.set_disp(true)?;
        self.io.reset(self.reset.pulse, self.reset.recovery)?;
        self.instruct_all(DISPLAY_OFF)?;
        self.refresh(state)
    }

    fn update(&mut self, state: DisplayState) -> Result<(), Fault> {
        let wanted = packing::inverted_if(state.inverted, packing::mono_pages(state.pixels()?));
        let (count, mut writes) = (self.chips.len(), Vec::new());
        for (chip, ram) in self.chips.iter_mut().enumerate() {
            let pages = wanted.chunks(CHIP_COLUMNS).skip(chip).step_by(count);
            let runs = PAGES.take_runs(&self.io, ram, pages.flatten().copied().collect());
            writes.push(Vec::from_iter(runs.into_iter().flat_map(byte_by_byte)));
        }
        let transport = self.io.transport.as_mut();
        // Taking turns lets one chip work off its busy time while another is written.
        for turn in 0..writes.iter().map(Vec::len).max().unwrap_or(0) {
            for (chip, writes) in writes.iter().enumerate() {
                transport.select(chip);
                match writes.get(turn) {
                    Some(&Write::Instruction(byte)) => transport.commands(&[byte])?,
                    Some(&Write::Data(byte)) => transport.write(&[], &[byte])?,
                    None => {}
                }
            }
        }
        Ok(())
    }

    fn refresh(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.instruct_all(START_LINE)?;
        self.chips.iter_mut().for_each(Shadow::forget);
        self.update(state)?;
        self.set_disp(true)?;
        self.instruct_all(DISPLAY_ON)
    }

    fn power_down(&mut self) -> Result<(), Fault> {
        self.instruct_all(DISPLAY_OFF)?;
        self.set_disp(false)
    }
}

impl Ks0108 {
    /// One chip at a time: with the wrong select polarity that only swaps two halves, where
    /// selecting both would reach neither.
    fn instruct_all(&mut self, instruction: u8) -> Result<(), Fault> {
        (0..self.chips.len()).try_for_each(|chip| {
            self.io.transport.select(chip);
            self.io.commands(&[instruction])
        })
    }

    fn set_disp(&self, on: bool) -> Result<(), Fault> {
        let high = on == self.display_active_high;
        self.disp.as_ref().map_or(Ok(()), |disp| disp.set(high))
    }
}

fn byte_by_byte(run: Run) -> impl Iterator<Item = Write> {
    let instructions = run.commands.into_iter().map(Write::Instruction);
    instructions.chain(run.data.into_iter().map(Write::Data))
}
