//! The ST7528's commands, and the registers that they set.

use fastrand::Rng;

use super::module::{ICON_PAGE, Module, PLANES};
use crate::Rule;
use crate::chip::{bit, mostly};
use crate::rules::RuleChecker;
use crate::time::{LONG_AGO, MS, Nanos};

const RATIOS: [f64; 8] = [2.3, 3.0, 3.7, 4.4, 5.1, 5.8, 6.5, 7.2];

const BOOSTER_SETTLES: Nanos = 200 * MS;
const REGULATOR_SETTLES: Nanos = 10 * MS;

/// The pulse width, of 60, at which the screen shows each level.
const RESPONSE: [u8; 16] = [0, 6, 11, 16, 21, 26, 30, 35, 39, 43, 47, 50, 53, 56, 58, 60];

/// What the second byte of a command is for.
#[derive(Clone, Copy)]
pub enum Argument {
    Mode,
    StartLine,
    FirstCom,
    Duty,
    LineInversion,
    Contrast,
    BiasSaving,
    Width(usize),
}

#[derive(Clone, Default)]
pub struct Registers {
    pub grey_table: bool,
    pub awaited: Option<Argument>,
    pub page: usize,
    /// The byte within the page: four to a column.
    pub offset: usize,
    modify_from: Option<usize>,
    pub start_line: u8,
    pub first_com: u8,
    pub duty: u8,
    pub reverse_columns: bool,
    pub reverse_rows: bool,
    pub on: bool,
    pub all_dark: bool,
    pub inverted: bool,
    three_frames: bool,
    sixty_steps: bool,
    /// For each level, its pulse width in each frame.
    pub widths: [[u8; 4]; 16],
    oscillator: bool,
    asleep: bool,
    booster: bool,
    regulator: bool,
    pub follower: bool,
    /// The booster multiplies by three more than this.
    pub step_up: u8,
    ratio: u8,
    contrast: u8,
    pub bias: u8,
    /// When the booster or the regulator last began to settle.
    supply_changed: Nanos,
}

impl Registers {
    pub fn after_reset() -> Self {
        Self {
            contrast: 32,
            bias: 7,
            supply_changed: LONG_AGO,
            ..Self::default()
        }
    }

    pub fn command(&mut self, byte: u8, now: Nanos, rules: &mut RuleChecker) {
        let (flag, nibble, column) = (bit(byte, 0), usize::from(byte & 0x0F), self.offset / PLANES);
        match (self.grey_table, byte) {
            (_, 0x38) => self.awaited = Some(Argument::Mode),
            (true, 0x80..=0xBF) => self.awaited = Some(Argument::Width(usize::from(byte & 0x3F))),
            (false, 0x00..=0x0F) => self.offset = (column & 0xF0 | nibble) * PLANES,
            (false, 0x10..=0x1F) => self.offset = (nibble << 4 | column & 0x0F) * PLANES,
            (false, 0x20..=0x27) => self.ratio = byte & 7,
            (false, 0x28..=0x2F) => self.switch_supplies(byte, now, rules),
            (false, 0x40..=0x43) => self.awaited = Some(Argument::StartLine),
            (false, 0x44..=0x47) => self.awaited = Some(Argument::FirstCom),
            (false, 0x48..=0x4B) => self.awaited = Some(Argument::Duty),
            (false, 0x4C..=0x4F) => self.awaited = Some(Argument::LineInversion),
            (false, 0x50..=0x57) => self.bias = byte & 7,
            (false, 0x64..=0x67) => {
                if !self.booster || self.step_up != byte & 3 {
                    self.supply_changed = now;
                }
                self.step_up = byte & 3;
            }
            (false, 0x81) => self.awaited = Some(Argument::Contrast),
            (false, 0x90..=0x92 | 0x94..=0x96) => {
                (self.three_frames, self.sixty_steps) = (bit(byte, 2), bit(byte, 1))
            }
            (false, 0xA0..=0xA1) => self.reverse_columns = flag,
            // Icons off, no-op, and the end of N-line inversion.
            (false, 0xA2 | 0xE3 | 0xE4) => {}
            (false, 0xA3) => self.page = ICON_PAGE,
            (false, 0xA4..=0xA5) => self.all_dark = flag,
            (false, 0xA6..=0xA7) => self.inverted = flag,
            (false, 0xA8..=0xA9) => self.asleep = flag,
            (false, 0xAB) => self.oscillator = true,
            (false, 0xAE..=0xAF) => {
                if flag && !self.on && !(self.booster && self.regulator && self.follower) {
                    rules.broke(Rule::Sequence, "the display came on before its supplies");
                }
                self.on = flag;
            }
            (false, 0xB0..=0xBF) => self.page = nibble,
            (false, 0xC0..=0xCF) => self.reverse_rows = bit(byte, 3),
            (false, 0xE0) => self.modify_from = Some(self.offset),
            (false, 0xE1) => self.asleep = false,
            // The soft reset.
            (false, 0xE2) => {
                (self.page, self.offset, self.start_line, self.modify_from) = (0, 0, 0, None);
                (self.ratio, self.contrast, self.widths) = (0, 32, Default::default());
                (self.three_frames, self.sixty_steps) = (false, false);
            }
            (false, 0xEE) => self.offset = self.modify_from.take().unwrap_or(self.offset),
            (false, 0xF3) => self.awaited = Some(Argument::BiasSaving),
            (
                true,
                0x00..=0x2F | 0x40..=0x57 | 0x64..=0x67 | 0xC0..=0xCF | 0xE0..=0xE4 | 0xEE | 0xF3,
            ) => rules.broke(Rule::WrongTable, format_args!("{byte:02X} came with EXT=1")),
            _ => rules.broke(
                Rule::Forbidden,
                format_args!("{byte:02X} is no command here"),
            ),
        }
    }

    pub fn argument(
        &mut self,
        argument: Argument,
        byte: u8,
        module: &Module,
        rules: &mut RuleChecker,
    ) {
        match argument {
            Argument::Mode => self.grey_table = bit(byte, 0),
            Argument::StartLine => self.start_line = byte & 0x7F,
            Argument::FirstCom => self.first_com = byte & 0x7F,
            Argument::Contrast => self.contrast = byte & 0x3F,
            Argument::Width(index) => self.widths[index / 4][index % 4] = byte & 0x3F,
            Argument::Duty if module.duties().contains(&byte) => self.duty = byte,
            Argument::LineInversion => {}
            Argument::BiasSaving if matches!(byte, 0 | 4) => {}
            Argument::Duty | Argument::BiasSaving => {
                rules.broke(
                    Rule::Forbidden,
                    format_args!("argument {byte:02X} is out of range"),
                );
            }
        }
    }

    /// The supplies must come on one at a time: booster at its lowest step, regulator, follower.
    fn switch_supplies(&mut self, byte: u8, now: Nanos, rules: &mut RuleChecker) {
        let (booster, regulator, follower) = (bit(byte, 2), bit(byte, 1), bit(byte, 0));
        let ready_to_boost = self.oscillator && self.step_up == 0;
        let stages = [
            (
                "booster",
                booster && !self.booster,
                ready_to_boost,
                BOOSTER_SETTLES,
            ),
            (
                "regulator",
                regulator && !self.regulator,
                self.booster,
                BOOSTER_SETTLES,
            ),
            (
                "follower",
                follower && !self.follower,
                self.regulator,
                REGULATOR_SETTLES,
            ),
        ];
        for (name, _, in_turn, wait) in stages.into_iter().filter(|&(_, starts, ..)| starts) {
            if in_turn {
                let what = format!("the wait before the {name}");
                rules.waited(&what, now - self.supply_changed, wait);
            } else {
                rules.broke(
                    Rule::Sequence,
                    format_args!("the {name} came on out of turn"),
                );
            }
            self.supply_changed = now;
        }
        (self.booster, self.regulator, self.follower) = (booster, regulator, follower);
    }

    /// The level that the screen shows for the pulse widths of one level in RAM.
    pub fn shade(&self, widths: [u8; 4]) -> u8 {
        let frames = &widths[..if self.three_frames { 3 } else { 4 }];
        let steps = if self.sixty_steps { 60 } else { 45 };
        let sum: u8 = frames.iter().filter(|&&width| width <= steps).sum();
        let width = f64::from(sum) / frames.len() as f64 * 60.0 / f64::from(steps);
        let below = |pair: &&[u8]| f64::from(pair[0] + pair[1]) / 2.0 < width;
        RESPONSE.windows(2).take_while(below).count() as u8
    }

    pub fn volts(&self) -> f64 {
        let running = self.oscillator && !self.asleep && self.booster && self.regulator;
        if running {
            regulated_volts(self.ratio, self.contrast)
        } else {
            0.0
        }
    }

    pub fn random(module: &Module, rng: &mut Rng) -> Self {
        use Argument::*;
        let grey_table = rng.bool();
        let awaited = if grey_table {
            let width = Width(rng.usize(..64));
            rng.choice([Mode, width])
        } else {
            rng.choice([Mode, StartLine, FirstCom, Duty, LineInversion, Contrast])
        };
        let mut registers = Self {
            grey_table,
            awaited: awaited.filter(|_| rng.bool()),
            page: rng.usize(..=ICON_PAGE),
            offset: rng.usize(..module.page_bytes()),
            modify_from: None,
            start_line: rng.u8(..128),
            first_com: rng.u8(..128),
            duty: rng.u8(module.duties()),
            reverse_columns: rng.bool(),
            reverse_rows: rng.bool(),
            on: mostly(rng),
            all_dark: !mostly(rng),
            inverted: rng.bool(),
            three_frames: rng.bool(),
            sixty_steps: rng.bool(),
            widths: std::array::from_fn(|_| std::array::from_fn(|_| rng.u8(..64))),
            oscillator: mostly(rng),
            asleep: !mostly(rng),
            booster: mostly(rng),
            regulator: mostly(rng),
            follower: mostly(rng),
            step_up: rng.u8(..4),
            ratio: rng.u8(..8),
            contrast: rng.u8(..64),
            bias: rng.u8(..8),
            supply_changed: LONG_AGO,
        };
        while regulated_volts(registers.ratio, registers.contrast) > *module.volts.end() {
            match registers.contrast {
                0 => registers.ratio -= 1,
                _ => registers.contrast -= 1,
            }
        }
        registers
    }
}

fn regulated_volts(ratio: u8, contrast: u8) -> f64 {
    RATIOS[usize::from(ratio)] * 2.1 * (147.0 + f64::from(contrast)) / 210.0
}
