//! Epson SED1335 and its twin RA8835: one graphics plane, on an 8080 or a 6800 bus.

use std::ops::Range;
use std::time::Duration;

use lcdd_table::{self as table, TableReader};

use super::common::packing;
use super::common::rows::{NEGATIVE_CONTRAST, graphic};
use super::common::shadow::{Shadow, runs};
use super::common::tuning::{ResetTimes, nanoseconds};
use crate::board::Fault;
use crate::driver::{DisplayState, Driver, Setup};
use crate::panel::{Circuit, Controller, Panel, Pinout};
use crate::transport::{PanelIo, Timing, TransportSpec, WriteCycle};

pub const SED1335: Controller = Controller {
    // Its SYSTEM SET restarts the scan, and turns the display off for an instant.
    refresh_flickers: true,
    has_contrast: false,
    is_5_volt: true,
    pinout: Some(pinout),
    tuning_for_pins: |pins| match pins.has("e") || pins.has("rw") {
        true => "bus_mode = 6800",
        false => "",
    },
    ..Controller::new("SED1335", &[TransportSpec::EIGHT_LINES], configure)
};

pub const PANELS: &[Panel] = &[
    sed1335("sed1335-240x64", (240, 64)),
    sed1335("sed1335-240x128", (240, 128)),
    sed1335("sed1335-256x128", (256, 128)),
    sed1335("sed1335-320x160", (320, 160)),
    sed1335("sed1335-320x200", (320, 200)),
];

const fn sed1335(name: &'static str, size: (i32, i32)) -> Panel {
    Panel {
        warnings: &[
            "VEE and VO are negative: keep them away from the Pi.",
            "Many modules of this size have a T6963C, which lcdd does not drive.",
        ],
        ..graphic(name, "SED1335 or RA8835 LCD", &SED1335, size)
    }
}

fn pinout(_: &Panel) -> Pinout {
    Pinout {
        pins: vec![("a0", 24), ("wr", 17), ("reset", 25)],
        ties: vec![
            ("/RD", "VDD"),
            ("/CS", "ground"),
            ("SEL1", "ground"),
            NEGATIVE_CONTRAST,
        ],
        warnings: &[
            "Tie /RD to VDD, or the module can put 5 V on the data lines.",
            "Put 4.7 kΩ from GPIO 17, and another from GPIO 25, to 3.3 V, never 5 V. \
             A controller that is held in reset during boot harms its LCD.",
        ],
        needs_buffers: true,
        ..Pinout::default()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Command {
    SystemSet = 0x40,
    MemoryWrite = 0x42,
    Scroll = 0x44,
    CursorWrite = 0x46,
    CursorRight = 0x4c,
    CursorDown = 0x4f,
    SleepIn = 0x53,
    DisplayOff = 0x58,
    DisplayOn = 0x59,
    HorizontalScroll = 0x5a,
    Overlay = 0x5b,
    CursorForm = 0x5d,
}

/// The fields of the commands' parameters.
mod field {
    /// SYSTEM SET: internal font, one panel, no top-line shift.
    pub const SINGLE_PANEL: u8 = 0x30;
    /// SYSTEM SET: two-frame AC drive, and all 8 bits of each byte show.
    pub const TWO_FRAME_8_WIDE: u8 = 0x87;
    pub const CELLS_8_HIGH: u8 = 0x07;
    /// DISP ON and OFF: block 1 steady; the cursor and the other blocks hidden.
    pub const FIRST_BLOCK_ONLY: u8 = 0x04;
    /// OVLAY: two layers, ORed, with blocks 1 and 3 as graphics.
    pub const GRAPHICS: u8 = 0x0c;
    /// CSRFORM: a block of 8x8. It stays hidden, but graphics mode allows no other kind.
    pub const BLOCK_CURSOR: [u8; 2] = [0x07, 0x87];
}

/// The byte times of a frame. Other drivers for 240 lines use TC/R 0x39, which gives 64 to 80 Hz
/// with a crystal of 8 to 10 MHz.
const USUAL_FRAME_BYTES: u32 = (0x39 + 1) * 240;
/// The chip needs this many byte times after those that a line shows.
const BLANKING_BYTES: u8 = 4;
const FRAME_HERTZ: u32 = 70;
/// Bus cycles are timed for this unless the crystal is known.
const SLOWEST_CRYSTAL_HERTZ: u32 = 6_000_000;

/// A new run takes CSRW, its two bytes and MWRITE.
const ADDRESS_BYTES: usize = 4;

#[derive(Debug, Clone, Copy)]
struct Tuning {
    line_bytes: usize,
    lines: usize,
    tcr: u8,
    frame_time: Duration,
    reset: ResetTimes,
    blank_redraws: bool,
    sleep: bool,
}

fn configure(panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup> {
    let (line_bytes, lines) = ((panel.size.0 / 8) as u8, panel.size.1 as u32);
    let crystal = tuning.integer(
        "crystal_hz",
        1_000_000..=10_000_000u32,
        "the controller takes up to 10 MHz",
    )?;
    let least_tcr = line_bytes - 1 + BLANKING_BYTES;
    // A line lasts 9 * (TC/R + 1) + 1 periods of the crystal.
    let byte_times = crystal.map_or(USUAL_FRAME_BYTES / lines, |hertz| {
        (hertz / (FRAME_HERTZ * lines) - 1) / 9
    });
    let tcr = tuning.integer(
        "tcr",
        least_tcr..=u8::MAX,
        "a line needs 4 byte times of blanking",
    )?;
    let tcr = tcr.unwrap_or(
        u8::try_from(byte_times - 1)
            .unwrap_or(u8::MAX)
            .max(least_tcr),
    );

    let period = Duration::from_nanos(
        1_000_000_000u32
            .div_ceil(crystal.unwrap_or(SLOWEST_CRYSTAL_HERTZ))
            .into(),
    );
    let strobe = nanoseconds(tuning, "strobe_ns", 150, 300)?;
    // The longer of the datasheet's two cycle formulas.
    let least_cycle = 4 * period + strobe + Duration::from_nanos(30);
    // The datasheet asks for 10 ns at most; the rest is for level shifters.
    let edge_margin = Duration::from_nanos(100);
    let is_6800 = tuning.either("bus_mode", "8080", "6800")?.unwrap_or(false);
    panel.variant.circuit = Circuit::Sed1335 {
        crystal_hertz: crystal,
        is_6800,
    };
    let (strobe_pin, read_pin) = if is_6800 { ("e", "rw") } else { ("wr", "rd") };
    let cycle = WriteCycle {
        // A0 is high for a command, the reverse of most controllers.
        register: ("a0", false),
        strobe: (strobe_pin, is_6800),
        read: (read_pin, !is_6800),
        selects: vec![("cs", true)],
        chips: vec![vec![false]],
        timing: Timing {
            setup: edge_margin,
            strobe,
            hold: edge_margin,
            // So that a strobe that the scheduler stretched is not followed too closely.
            rest: least_cycle - strobe,
            cycle: nanoseconds(tuning, "cycle_ns", 500, 1000)?.max(least_cycle),
        },
        busy: Duration::ZERO,
    };
    let tuning = Tuning {
        line_bytes: line_bytes.into(),
        lines: lines as usize,
        tcr,
        frame_time: period * (9 * (u32::from(tcr) + 1) + 1) * lines,
        reset: ResetTimes::read(tuning, 2, 10)?,
        blank_redraws: tuning.flag("blank_redraws")?.unwrap_or(false),
        sleep: tuning.flag("sleep")?.unwrap_or(false),
    };
    Ok(Setup {
        write_cycle: Some(cycle),
        ..Setup::new(move |io, _, _| {
            let ram = Shadow::default();
            Ok(Box::new(Sed1335 { io, tuning, ram }))
        })
    })
}

struct Sed1335 {
    io: PanelIo,
    tuning: Tuning,
    ram: Shadow,
}

impl Driver for Sed1335 {
    fn start(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.io
            .reset(self.tuning.reset.pulse, self.tuning.reset.recovery)?;
        self.wake()?;
        self.io.wait(self.tuning.reset.recovery);
        self.set_registers(Command::DisplayOff)?;
        self.draw(state, false)
    }

    fn update(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.draw(state, self.tuning.blank_redraws)
    }

    fn refresh(&mut self, state: DisplayState) -> Result<(), Fault> {
        // SYSTEM SET turns the display off, so each is followed by DISP ON within microseconds.
        self.wake()?;
        self.switch(Command::DisplayOn)?;
        self.io.wait(self.tuning.reset.recovery);
        self.set_registers(Command::DisplayOn)?;
        self.draw(state, false)
    }

    fn power_down(&mut self) -> Result<(), Fault> {
        // A chip that is asleep or fresh from reset takes nothing else first.
        self.wake()?;
        self.io.wait(self.tuning.reset.recovery);
        self.set_registers(Command::DisplayOff)?;
        if self.tuning.sleep {
            self.send(Command::SleepIn, [])?;
            // The oscillator stops one or two frames later.
            self.io.wait(2 * self.tuning.frame_time);
        }
        Ok(())
    }
}

impl Sed1335 {
    /// The first byte of SYSTEM SET ends sleep. The oscillator then needs time to start.
    fn wake(&mut self) -> Result<(), Fault> {
        self.send(Command::SystemSet, [field::SINGLE_PANEL])
    }

    fn set_registers(&mut self, display: Command) -> Result<(), Fault> {
        let (line_bytes, last_line) = (self.tuning.line_bytes as u8, (self.tuning.lines - 1) as u8);
        let geometry = [line_bytes - 1, self.tuning.tcr, last_line, line_bytes, 0];
        let mode = [
            field::SINGLE_PANEL,
            field::TWO_FRAME_8_WIDE,
            field::CELLS_8_HIGH,
        ];
        self.send(Command::SystemSet, mode.into_iter().chain(geometry))?;
        self.switch(display)?;
        // Block 1 is the picture, at address 0. Block 2 lies after it, hidden; 3 and 4 are unused.
        let [second_low, second_high] =
            ((self.tuning.line_bytes * self.tuning.lines) as u16).to_le_bytes();
        self.send(
            Command::Scroll,
            [
                0,
                0,
                last_line,
                second_low,
                second_high,
                last_line,
                0,
                0,
                0,
                0,
            ],
        )?;
        self.send(Command::HorizontalScroll, [0])?;
        self.send(Command::Overlay, [field::GRAPHICS])?;
        self.send(Command::CursorForm, field::BLOCK_CURSOR)?;
        self.ram.forget();
        Ok(())
    }

    fn draw(&mut self, state: DisplayState, may_blank: bool) -> Result<(), Fault> {
        let wanted = packing::inverted_if(state.inverted, packing::rows(state.pixels()?));
        let writes = plan(&self.ram, &wanted, self.tuning.line_bytes);
        if writes.is_empty() {
            return Ok(());
        }
        if may_blank && cost(&writes) > wanted.len() / 2 {
            self.switch(Command::DisplayOff)?;
        }
        let mut direction = None;
        for write in writes {
            if direction.replace(write.direction) != Some(write.direction) {
                self.send(write.direction, [])?;
            }
            let step = if write.direction == Command::CursorDown {
                self.tuning.line_bytes
            } else {
                1
            };
            let bytes = wanted[write.address..]
                .iter()
                .step_by(step)
                .take(write.length);
            self.send(Command::CursorWrite, (write.address as u16).to_le_bytes())?;
            self.send(Command::MemoryWrite, bytes.copied())?;
        }
        self.ram.remember(wanted);
        // Ends the write, so that a stray strobe cannot draw; such panels also blank at times.
        self.switch(Command::DisplayOn)
    }

    fn switch(&mut self, display: Command) -> Result<(), Fault> {
        self.send(display, [field::FIRST_BLOCK_ONLY])
    }

    fn send(
        &mut self,
        command: Command,
        parameters: impl IntoIterator<Item = u8>,
    ) -> Result<(), Fault> {
        self.io
            .transport
            .write(&[command as u8], &Vec::from_iter(parameters))
    }
}

/// Bytes to write with one MWRITE.
struct Run {
    direction: Command,
    address: usize,
    length: usize,
}

fn cost(writes: &[Run]) -> usize {
    writes
        .iter()
        .map(|write| ADDRESS_BYTES + write.length)
        .sum()
}

/// Writes each band of changed lines across or downwards, whichever takes fewer bytes.
fn plan(ram: &Shadow, wanted: &[u8], line_bytes: usize) -> Vec<Run> {
    let bytes_of = |lines: &Range<usize>| lines.start * line_bytes..lines.end * line_bytes;
    let is_changed = |line| {
        ram.items().get(bytes_of(&(line..line + 1))) != wanted.get(bytes_of(&(line..line + 1)))
    };
    let mut writes = Vec::new();
    for band in runs(wanted.len() / line_bytes, ADDRESS_BYTES, is_changed) {
        let top = band.start * line_bytes;
        let across: Vec<_> = ram
            .runs(top, &wanted[bytes_of(&band)], 1, ADDRESS_BYTES)
            .into_iter()
            .map(|run| Run {
                direction: Command::CursorRight,
                address: top + run.start,
                length: run.len(),
            })
            .collect();
        let mut down = Vec::new();
        for start in top..top + line_bytes {
            let column = runs(band.len(), ADDRESS_BYTES, |line| {
                ram.differs(wanted, start + line * line_bytes)
            });
            down.extend(column.into_iter().map(|run| Run {
                direction: Command::CursorDown,
                address: start + run.start * line_bytes,
                length: run.len(),
            }));
        }
        writes.extend(if cost(&down) < cost(&across) {
            down
        } else {
            across
        });
    }
    writes
}
