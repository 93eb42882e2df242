//! Sitronix ST7036 and ST7032: up to three rows of characters, on I2C or SPI.

use std::time::Duration;

use lcdd_picture::{CellFrame, Rom};
use lcdd_table::{self as table, TableReader};

use super::common::cells::command::*;
use super::common::cells::{CellWriter, lines_flag};
use super::common::rows::{BARE, character};
use super::common::tuning::ContrastScale;
use crate::board::Fault;
use crate::driver::{DisplayState, Driver, Setup, Tunable};
use crate::panel::{Controller, Panel, Ratings};
use crate::transport::TransportKind::{self, I2c, Spi};
use crate::transport::{PanelIo, TransportSpec};

pub const ST7036: Controller = Controller {
    has_double_height: true,
    ..Controller::new("ST7036", &TRANSPORTS, configure)
};

/// At these clocks a byte outlasts the 28.6 us for which the chip is busy. On I2C the datasheet
/// says 300 kHz, but its 2.5 us low time allows no more at an even duty.
const TRANSPORTS: [TransportSpec; 2] = [
    TransportSpec::I2c {
        max_hertz: 200_000,
        single_transfer: true,
    },
    TransportSpec::Spi {
        usual_hertz: 250_000,
        max_hertz: 250_000,
        has_data_command: true,
    },
];

const PIMORONI: Option<&str> = Some("Pimoroni's st7036");

pub const PANELS: &[Panel] = &[
    Panel {
        address: Some(0x3e),
        confirmed_by: Some("lcd-st7032"),
        ..st7036("aqm0802", "AQM0802 LCD (ST7032)", (8, 2), I2c, 4.49)
    },
    Panel {
        address: Some(0x3e),
        confirmed_by: Some("lcd-st7032"),
        ..st7036("aqm1602", "AQM1602 LCD (ST7032)", (16, 2), I2c, 4.49)
    },
    dogm("dogm081", "EA DOGM081 LCD", (8, 1), "rab = 5", 4.7),
    dogm("dogm162", "EA DOGM162 LCD", (16, 2), "rab = 5", 4.95),
    dogm("dogm163", "EA DOGM163 LCD", (16, 3), "rab = 6", 5.35),
    Panel {
        confirmed_by: PIMORONI,
        tuning: "rab = 3",
        usual_pins: &[("rs", 25), ("reset", 12)],
        warnings: &["Its backlight is on a chip of its own, which lcdd does not drive."],
        ..st7036(
            "display-o-tron",
            "Pimoroni Display-o-Tron 3000 or HAT",
            (16, 3),
            Spi,
            4.51,
        )
    },
    Panel {
        tuning: "rab = 5",
        usual_pins: &[("reset", 27)],
        ..st7036(
            "nhd-c0220biz",
            "Newhaven NHD-C0220BiZ LCD",
            (20, 2),
            I2c,
            5.61,
        )
    },
];

const fn st7036(
    name: &'static str,
    description: &'static str,
    size: (i32, i32),
    only: TransportKind,
    volts: f64,
) -> Panel {
    Panel {
        only: Some(only),
        ratings: Ratings {
            volts,
            max_volts: 7.0,
            max_supply_volts: 3.5,
        },
        warnings: BARE,
        ..character(name, description, &ST7036, size, Rom::St7036)
    }
}

/// These also run on 5 V, without their booster.
const fn dogm(
    name: &'static str,
    description: &'static str,
    size: (i32, i32),
    tuning: &'static str,
    volts: f64,
) -> Panel {
    let panel = st7036(name, description, size, Spi, volts);
    Panel {
        confirmed_by: PIMORONI,
        tuning,
        ratings: Ratings {
            max_supply_volts: 5.5,
            ..panel.ratings
        },
        warnings: &["Wire it for 3.3 V, with the booster's two capacitors."],
        ..panel
    }
}

/// More flags of the function command. Double height is forbidden together with two lines.
const DOUBLE_HEIGHT: u8 = 0x04;
const SUPPLY_TABLE: u8 = 0x01;

/// Table 1.
mod supply {
    pub const BIAS_ONE_FIFTH: u8 = 0x14;
    pub const BIAS_ONE_QUARTER: u8 = 0x1c;
    /// A flag of the bias.
    pub const THREE_LINES: u8 = 0x01;
    /// Add bits 5 and 4 of the contrast.
    pub const BOOSTER_OFF: u8 = 0x50;
    pub const BOOSTER_ON: u8 = 0x54;
    /// Add Rab.
    pub const FOLLOWER_OFF: u8 = 0x60;
    pub const FOLLOWER_ON: u8 = 0x68;
    /// Add bits 3 to 0 of the contrast.
    pub const CONTRAST_LOW: u8 = 0x70;
}

/// V0 = gain * VDD * (C + 36) / 100, with the gain chosen by Rab.
const GAINS: [f64; 8] = [1.0, 1.25, 1.5, 1.8, 2.0, 2.5, 3.0, 3.75];
/// The booster doubles the supply, and 7 V is the maximum.
const MAX_BOOSTED_VOLTS: f64 = 3.5;
/// Large screens want V0 this far below the booster's output, which also keeps it under 7 V.
const HEADROOM_VOLTS: f64 = 0.8;
/// Keeps that headroom at Rab 4 whether the supply is really 3.0 V or 3.3 V.
const HIGHEST_C: f64 = 50.0;

/// Without the booster, V0 cannot pass the supply. EA then uses bias 1/4, which needs a tenth less
/// voltage, and a low gain.
const UNBOOSTED_SHARE: f64 = 0.9;
const UNBOOSTED_RAB: u8 = 2;

/// The datasheet asks for over 100 us, 40 ms and 200 ms.
const RESET_PULSE: Duration = Duration::from_millis(1);
const RESET_RECOVERY: Duration = Duration::from_millis(50);
const FOLLOWER_SETTLING: Duration = Duration::from_millis(210);
/// Clear and home take up to 1.17 ms. Any other command is done before the next byte is in.
const CLEAR_TIME: Duration = Duration::from_millis(2);

#[derive(Debug, Clone, Copy)]
struct Tuning {
    panel: Panel,
    contrast: ContrastScale,
    rab: u8,
    /// At most `rab`, and within the limit whatever C is.
    safe_rab: u8,
    quarter_bias: bool,
    is_boosted: bool,
}

fn configure(panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup> {
    let limit = "on more, the booster would pass the 7 V maximum";
    let supply = tuning.number("supply_volts", 2.7..=panel.ratings.max_supply_volts, limit)?;
    let supply = supply.unwrap_or(panel.variant.supply_volts);
    let is_boosted = supply <= MAX_BOOSTED_VOLTS;
    let rab = tuning.integer("rab", 0..=7u8, "the register's range")?;
    let (rab, rated_volts, highest_volts) = match is_boosted {
        true => (
            rab.unwrap_or(4),
            panel.ratings.volts,
            2.0 * supply - HEADROOM_VOLTS,
        ),
        false => (
            rab.filter(|_| tuning.has("rab")).unwrap_or(UNBOOSTED_RAB),
            panel.ratings.volts * UNBOOSTED_SHARE,
            supply,
        ),
    };
    let c_for = |volts: f64| volts / (GAINS[usize::from(rab)] * supply) * 100.0 - 36.0;
    if !is_boosted && c_for(highest_volts) < 0.0 {
        return Err(tuning.issue("rab", "this gain takes V0 past the supply at any contrast"));
    }
    let highest_c = |volts| c_for(volts).clamp(0.0, HIGHEST_C).floor() as u8;
    let highest = highest_c(highest_volts);
    let rated = highest.min(c_for(rated_volts).round() as u8);
    // The headroom is advice and no rating, so a value that is asked for may use it up.
    let ceiling = highest_c(if is_boosted { 2.0 * supply } else { supply });
    let nominal = tuning.integer("c", 0..=ceiling, "V0 cannot pass the booster's output")?;
    let max_volts = panel.ratings.max_volts;
    let is_always_safe = |&rab: &u8| GAINS[usize::from(rab)] * supply <= max_volts;
    let quarter_bias = tuning.either("bias", "5", "4")?.unwrap_or(!is_boosted);

    panel.variant.supply_volts = supply;
    let slots = tuning.one_of("glyph_slots", &[("8", 8), ("6", 6), ("0", 0)])?;
    panel.variant.glyph_slots = slots.unwrap_or(8);
    let rom = tuning.one_of(
        "character_map",
        &[("0A", Rom::St7036), ("ascii", Rom::Ascii)],
    )?;
    panel.variant.rom = rom.unwrap_or(panel.variant.rom);
    let tuning = Tuning {
        panel: *panel,
        contrast: ContrastScale {
            lowest: 0,
            nominal: nominal.unwrap_or(rated),
            highest: highest.max(nominal.unwrap_or(0)),
        },
        rab,
        safe_rab: (0..=rab).rfind(is_always_safe).unwrap_or(0),
        quarter_bias,
        is_boosted,
    };
    let bias = if quarter_bias { 4 } else { 5 };
    Ok(Setup {
        tunable: vec![Tunable::new("bias", bias, [4, 5])],
        ..Setup::new(move |mut io, _, _| {
            io.expect_answer(RESET_PULSE, RESET_RECOVERY)?;
            Ok(Box::new(St7036 {
                io,
                tuning,
                cells: CellWriter::new(&tuning.panel),
                function: 0,
                contrast: 0,
            }))
        })
    })
}

impl Tuning {
    /// The function command for table 0, where the driver rests.
    fn function(&self, double_height: bool) -> u8 {
        FUNCTION
            + EIGHT_BITS
            + if double_height {
                DOUBLE_HEIGHT
            } else {
                lines_flag(&self.panel)
            }
    }

    fn bias(&self) -> u8 {
        let bias = if self.quarter_bias {
            supply::BIAS_ONE_QUARTER
        } else {
            supply::BIAS_ONE_FIFTH
        };
        bias + if self.panel.size.1 == 3 {
            supply::THREE_LINES
        } else {
            0
        }
    }

    fn contrast_halves(&self, contrast: u8) -> [u8; 2] {
        let booster = if self.is_boosted {
            supply::BOOSTER_ON
        } else {
            supply::BOOSTER_OFF
        };
        [
            supply::CONTRAST_LOW + (contrast & 0xf),
            booster + (contrast >> 4),
        ]
    }
}

struct St7036 {
    io: PanelIo,
    tuning: Tuning,
    cells: CellWriter,
    /// The last function command and contrast sent.
    function: u8,
    contrast: u8,
}

impl Driver for St7036 {
    fn start(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.io.reset(RESET_PULSE, RESET_RECOVERY)?;
        let [bias, low, high, follower] = self.begin_anew(state.cells()?, state.contrast);
        let function = self.function;
        self.io
            .commands(&[function, function + SUPPLY_TABLE, bias, low, high, follower])?;
        self.io.wait(FOLLOWER_SETTLING);
        // Cleared before it is shown, as without a reset line the old text is still there.
        self.io.commands_and_wait(&[function, CLEAR], CLEAR_TIME)?;
        self.cells.note_clear();
        self.io.commands(&[ENTRY_INCREMENT])?;
        self.update(state)
    }

    fn update(&mut self, state: DisplayState) -> Result<(), Fault> {
        let frame = state.cells()?;
        self.set_contrast(self.tuning.contrast.register(state.contrast))?;
        let function = self.tuning.function(frame.double_height);
        if std::mem::replace(&mut self.function, function) != function {
            // The datasheet does not say that the second row survives double height.
            self.cells.forget_text();
            self.io.commands(&[function])?;
        }
        // The table is stated anew, since in another one a glyph's address would set the supplies.
        self.cells.write(&mut self.io, frame, &[function])
    }

    fn refresh(&mut self, state: DisplayState) -> Result<(), Fault> {
        let [bias, low, high, follower] = self.begin_anew(state.cells()?, state.contrast);
        let function = self.function;
        // A safe gain comes first, since noise may have spoilt both the gain and the contrast.
        let safe_follower = supply::FOLLOWER_ON + self.tuning.safe_rab;
        let mut commands = vec![function + SUPPLY_TABLE, safe_follower, bias, low, high];
        commands.extend((follower != safe_follower).then_some(follower));
        commands.extend([function, ENTRY_INCREMENT, HOME]);
        self.io.commands_and_wait(&commands, CLEAR_TIME)?;
        self.update(state)
    }

    fn power_down(&mut self) -> Result<(), Fault> {
        let (function, follower_off) = (
            self.tuning.function(false),
            supply::FOLLOWER_OFF + self.tuning.rab,
        );
        self.io.commands(&[
            DISPLAY_OFF,
            function + SUPPLY_TABLE,
            follower_off,
            supply::BOOSTER_OFF,
            function,
        ])
    }
}

impl St7036 {
    /// Forgets all that the controller held, and returns the supply commands that the caller sends.
    fn begin_anew(&mut self, frame: &CellFrame, contrast: u8) -> [u8; 4] {
        self.cells.forget();
        self.function = self.tuning.function(frame.double_height);
        self.contrast = self.tuning.contrast.register(contrast);
        let [low, high] = self.tuning.contrast_halves(self.contrast);
        [
            self.tuning.bias(),
            low,
            high,
            supply::FOLLOWER_ON + self.tuning.rab,
        ]
    }

    fn set_contrast(&mut self, contrast: u8) -> Result<(), Fault> {
        let before = std::mem::replace(&mut self.contrast, contrast);
        if contrast == before {
            return Ok(());
        }
        // In this order the value between the two halves never exceeds both the old and the new.
        let [low, high] = self.tuning.contrast_halves(contrast);
        let (first, second) = if contrast > before {
            (low, high)
        } else {
            (high, low)
        };
        self.io
            .commands(&[self.function + SUPPLY_TABLE, first, second, self.function])
    }
}
