//! Sitronix ST7528: 132x128 or 160x100 pixels in 16 greys, on SPI or I2C.

use std::ops::RangeInclusive;
use std::time::Duration;

use lcdd_picture::Raster;
use lcdd_table::{self as table, TableReader};

use super::common::graphic::{GraphicChip, Levels};
use super::common::packing;
use super::common::pages::{Addressing, Pages};
use super::common::rows::{BARE, GREY, ROWS_REVERSED, THREE_VOLTS, graphic};
use super::common::shadow::Shadow;
use super::common::tuning::{ContrastScale, Orientation, highest_within_limit, nominal};
use crate::board::Fault;
use crate::driver::{Setup, Tunable};
use crate::panel::{Bonding, Controller, Panel, Ratings};
use crate::transport::{PanelIo, TransportKind, TransportSpec};

pub const ST7528: Controller = Controller::new(
    "ST7528",
    &[TransportSpec::spi(20), TransportSpec::FAST_I2C],
    configure,
);

pub const PANELS: &[Panel] = &[
    Panel {
        only: Some(TransportKind::I2c),
        tuning: "ratio = 6\nev = 21\nbias = 11",
        ..st7528(
            "nhd-c160100diz",
            "Newhaven NHD-C160100DiZ LCD in 16 greys",
            100,
            0,
            10.92,
        )
    },
    Panel {
        tuning: "ratio = 6\nev = 11\nbias = 9",
        ..st7528("erc16064", "ERC16064 LCD in 16 greys", 64, 18, 10.27)
    },
];

/// The controller is strapped for 160 columns and 100 rows.
const fn st7528(
    name: &'static str,
    description: &'static str,
    height: i32,
    first_row: u8,
    volts: f64,
) -> Panel {
    Panel {
        address: Some(0x3f),
        kind: GREY,
        bonding: Bonding {
            first_row,
            ..ROWS_REVERSED
        },
        // No limit is published for these screens, so V0 stays within a tenth of what they want.
        ratings: Ratings {
            volts,
            max_volts: volts * 1.1,
            ..THREE_VOLTS
        },
        usual_pins: &[("reset", 25)],
        warnings: BARE,
        ..graphic(name, description, &ST7528, (160, height))
    }
}

mod command {
    /// Add the low nibble of the column
    pub const COLUMN_LOW: u8 = 0x00;
    /// Add the index of the ratio
    pub const REGULATOR_RATIO: u8 = 0x20;
    /// Add the supplies to run
    pub const POWER: u8 = 0x28;
    pub const BOOSTER: u8 = 0b100;
    pub const REGULATOR: u8 = 0b010;
    pub const FOLLOWER: u8 = 0b001;
    /// Argument: frame rate << 4 | booster efficiency << 2 | table. Valid in both tables.
    pub const MODE: u8 = 0x38;
    /// Argument: the RAM line shown first
    pub const START_LINE: u8 = 0x40;
    /// Argument: the first row output used
    pub const FIRST_COM: u8 = 0x44;
    /// Argument: the rows driven
    pub const DUTY: u8 = 0x48;
    /// Argument: lines - 2
    pub const LINE_INVERSION: u8 = 0x4c;
    /// Add n for 1/(5 + n)
    pub const BIAS: u8 = 0x50;
    /// Add n for 3 + n times VDD
    pub const STEP_UP: u8 = 0x64;
    /// Argument: EV
    pub const VOLUME: u8 = 0x81;
    pub const FOUR_FRAMES_60_STEPS: u8 = 0x92;
    pub const ICON_OFF: u8 = 0xa2;
    pub const SHOW_RAM: u8 = 0xa4;
    pub const SLEEP: u8 = 0xa9;
    pub const OSCILLATOR_ON: u8 = 0xab;
    pub const DISPLAY_OFF: u8 = 0xae;
    pub const WAKE: u8 = 0xe1;
    pub const FRAME_INVERSION: u8 = 0xe4;
    pub const END_MODIFY_READ: u8 = 0xee;
    pub const BIAS_SAVING_OFF: [u8; 2] = [0xf3, 0x04];
    /// In the extended table. Add 4 * level + frame. Argument: the pulse width
    pub const PULSE_WIDTH: u8 = 0x80;
}
use command::*;

/// A pin on the screen makes the chip drive either of these numbers of columns.
const RAM_COLUMNS: [i32; 2] = [132, 160];
const FRAMES: u8 = 4;
const PULSE_STEPS: u8 = 60;
/// What other drivers for this screen use; it evens out the liquid crystal's response.
const GREY_TABLE: [u8; 16] = [0, 6, 11, 16, 21, 26, 30, 35, 39, 43, 47, 50, 53, 56, 58, 60];
/// In the order of their codes; the first is the reset value.
const FRAME_RATES: [&str; 16] = [
    "77", "51", "55", "58", "63", "67", "68", "70", "73", "75", "80", "85", "91", "102", "113",
    "123",
];

/// V0 = ratio * (1.47 + 0.01 * EV) volts.
const RATIOS: [f64; 8] = [2.3, 3.0, 3.7, 4.4, 5.1, 5.8, 6.5, 7.2];
const LAST_EV: u8 = 63;
/// The least that can reach the BO128128C's 13.7 V from 3.3 V. Six may take VOUT past its 15 V.
const BOOSTER_FACTOR: u8 = 5;
const BIASES: RangeInclusive<u8> = 5..=12;

/// The reference flow's wait for each stage of the booster; also allowed for the discharge.
const SUPPLY_SETTLING: Duration = Duration::from_millis(200);
const REGULATOR_SETTLING: Duration = Duration::from_millis(10);

#[derive(Debug, Clone, Copy)]
struct Tuning {
    size: (i32, i32),
    first_row: u8,
    ratio: u8,
    bias: u8,
    booster: u8,
    /// The mode byte that selects the basic table.
    mode: u8,
    orientation: Orientation,
    grey_table: [u8; 16],
    line_inversion: Option<u8>,
}

fn configure(panel: &mut Panel, tuning: &TableReader) -> table::Result<Setup> {
    let ratio = tuning
        .integer("ratio", 0..=7u8, "the register's range")?
        .unwrap_or(0);
    let volts = |ev| RATIOS[usize::from(ratio)] * (1.47 + 0.01 * ev);
    if volts(0.0) > panel.ratings.max_volts {
        return Err(tuning.issue(
            "ratio",
            "this ratio takes V0 past the limit at any contrast",
        ));
    }
    let highest = highest_within_limit(panel, LAST_EV, volts);
    let nominal = nominal(panel, tuning, "ev", 0..=highest)?.unwrap_or(0);
    let columns = RAM_COLUMNS[usize::from(panel.size.0 > RAM_COLUMNS[0])];
    let least_booster = (panel.ratings.volts / panel.variant.supply_volts).ceil() as u8;
    let efficiency = tuning
        .integer("booster_efficiency", 0..=1u8, "the BE bit")?
        .unwrap_or(1);
    let frame_rate = tuning.choice("frame_rate_hz", &FRAME_RATES)?.unwrap_or(0) as u8;
    let line_inversion = match tuning.integer("line_inversion", 0..=33, "lines; 0 is off")? {
        Some(1 | 2) => {
            return Err(tuning.issue("line_inversion", "must be 0 for off, or 3 to 33 lines"));
        }
        lines => lines.filter(|&lines| lines > 0),
    };
    let contrast = ContrastScale {
        lowest: 0,
        nominal,
        highest,
    };
    let chip = Tuning {
        size: panel.size,
        first_row: panel.bonding.first_row,
        ratio,
        bias: tuning
            .integer("bias", BIASES, "12 means 1/12")?
            .unwrap_or(12),
        booster: tuning
            .integer(
                "booster",
                least_booster..=6,
                "a lower factor cannot reach V0",
            )?
            .unwrap_or(BOOSTER_FACTOR),
        mode: frame_rate << 4 | efficiency << 2,
        orientation: Orientation::read(panel, tuning, columns)?,
        grey_table: tuning
            .integers(
                "grey_table",
                &[GREY_TABLE.len()],
                0..=PULSE_STEPS,
                "steps of a pulse",
            )?
            .and_then(|widths| widths.try_into().ok())
            .unwrap_or(GREY_TABLE),
        line_inversion,
    };
    let bias = Tunable::new("bias", chip.bias, BIASES);
    let tunable = chip.orientation.tunable_after([bias]);
    Ok(chip.into_setup(contrast, tunable))
}

impl GraphicChip for Tuning {
    /// The datasheet asks for 1 us each; the margin costs nothing and covers a slow edge.
    const RESET_PULSE: Duration = Duration::from_millis(1);

    fn power_up(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        self.select_basic_table(io)?;
        // Without a reset line the supplies may still run, and their order would be lost.
        io.commands(&[DISPLAY_OFF, POWER])?;
        self.set_registers(io, levels)?;
        // The booster starts at its lowest factor, to limit the inrush.
        for (commands, settling) in [
            (&[STEP_UP][..], SUPPLY_SETTLING),
            (&[POWER + BOOSTER, self.step_up()], SUPPLY_SETTLING),
            (&[POWER + BOOSTER + REGULATOR], REGULATOR_SETTLING),
            (&[POWER + BOOSTER + REGULATOR + FOLLOWER], SUPPLY_SETTLING),
        ] {
            io.commands_and_wait(commands, settling)?;
        }
        self.load_grey_table(io)
    }

    fn restore(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        self.select_basic_table(io)?;
        self.set_registers(io, levels)?;
        // All supplies at once: going through the stages would blank a healthy display.
        io.commands(&[self.step_up(), POWER + BOOSTER + REGULATOR + FOLLOWER])?;
        self.load_grey_table(io)
    }

    /// Each column of a page has four bit planes, the most significant first.
    fn draw(&self, io: &mut PanelIo, ram: &mut Shadow, pixels: &Raster) -> Result<(), Fault> {
        let planes = [3, 2, 1, 0].map(|bit| packing::pages(pixels, bit));
        let column = |index: usize| planes.each_ref().map(|plane| plane[index]);
        let pages = Pages {
            addressing: Addressing::USUAL,
            first_column: self.orientation.first_column,
            columns: self.size.0 as usize,
            planes: planes.len(),
        };
        let wanted = Vec::from_iter((0..planes[0].len()).map(column));
        pages.write(io, ram, wanted.into_flattened())
    }

    fn power_down(&self, io: &mut PanelIo) -> Result<(), Fault> {
        self.select_basic_table(io)?;
        io.commands_and_wait(&[DISPLAY_OFF, SLEEP], SUPPLY_SETTLING)
    }
}

impl Tuning {
    /// The first byte ends any command that lacks its second. Zero is harmless as the argument of
    /// each (as a duty it is ignored), and as a command it only moves the column.
    fn select_basic_table(&self, io: &mut PanelIo) -> Result<(), Fault> {
        io.commands(&[COLUMN_LOW, MODE, self.mode])
    }

    fn set_registers(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        // EV comes before the ratio, which could otherwise multiply a stray one past the maximum.
        // A stray ratio may also be higher than ours, and then only the lowest EV is safe.
        if usize::from(self.ratio) < RATIOS.len() - 1 {
            io.commands(&[VOLUME, 0, REGULATOR_RATIO + self.ratio])?;
        }
        self.set_levels(io, levels)?;
        let mut commands = vec![WAKE, END_MODIFY_READ, ICON_OFF, SHOW_RAM];
        commands.extend([DUTY, self.size.1 as u8, FIRST_COM, self.first_row]);
        commands.extend([START_LINE, 0]);
        commands.extend(self.orientation.commands());
        commands.extend([OSCILLATOR_ON, REGULATOR_RATIO + self.ratio]);
        commands.extend([BIAS + (self.bias - 5), FOUR_FRAMES_60_STEPS]);
        commands.extend(BIAS_SAVING_OFF);
        match self.line_inversion {
            Some(lines) => commands.extend([LINE_INVERSION, lines - 2]),
            None => commands.push(FRAME_INVERSION),
        }
        io.commands(&commands)
    }

    /// The grey table resets to zeros, so nothing shows until it is loaded.
    fn load_grey_table(&self, io: &mut PanelIo) -> Result<(), Fault> {
        const EXTENDED_TABLE: u8 = 1;
        let mut commands = vec![MODE, self.mode | EXTENDED_TABLE];
        for (level, width) in (0..).zip(self.grey_table) {
            commands.extend(
                (0..FRAMES).flat_map(|frame| [PULSE_WIDTH + FRAMES * level + frame, width]),
            );
        }
        commands.extend([MODE, self.mode]);
        io.commands(&commands)
    }

    fn step_up(&self) -> u8 {
        STEP_UP + (self.booster - 3)
    }
}
