//! The record of what a module has seen, and of the rules that were broken.

use std::fmt;
use std::time::Duration;

use super::time::{MS, Nanos, duration};

/// Violations past this many are only counted.
const KEPT_VIOLATIONS: usize = 100;

/// The screen is too slow to show an interruption of the scan up to this long.
const UNSEEN_INTERRUPTION: Nanos = MS;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    Timing,
    Busy,
    Sequence,
    WrongTable,
    Forbidden,
    OverVoltage,
    Addressing,
    Protocol,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Violation {
    pub rule: Rule,
    pub detail: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = match self.rule {
            Rule::Timing => "timing",
            Rule::Busy => "busy",
            Rule::Sequence => "sequence",
            Rule::WrongTable => "wrong table",
            Rule::Forbidden => "forbidden",
            Rule::OverVoltage => "over-voltage",
            Rule::Addressing => "addressing",
            Rule::Protocol => "protocol",
        };
        write!(f, "{rule}: {}", self.detail)
    }
}

/// Totals since the module was attached.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Report {
    pub violations: Vec<Violation>,
    /// With I2C address bytes; on GPIO data lines, strobes.
    pub bytes: u64,
    /// On SPI or I2C.
    pub transfers: u64,
    pub gpio_calls: u64,
    /// How long the bus was in use.
    pub busy: Duration,
    /// How often a lit screen went blank.
    pub blinks: u64,
    /// V0, where the controller makes it.
    pub volts: Option<f64>,
    pub peak_volts: Option<f64>,
    /// An OLED's drive current, from 0 to 1.
    pub brightness: Option<f64>,
    /// What an ST7528 multiplies its supply by.
    pub booster_factor: Option<u8>,
    /// Whether a backpack has its backlight on.
    pub backlight: Option<bool>,
    /// The clock at the first byte since the previous report.
    pub first_byte: Option<Duration>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Light {
    #[default]
    Dark,
    Lit,
    /// Dark as the side effect of a command, which is a blink only if it lasts.
    Interrupted,
}

impl Light {
    pub fn lit_if(lit: bool) -> Self {
        if lit { Self::Lit } else { Self::Dark }
    }
}

#[derive(Default)]
pub struct RuleChecker {
    /// Set while pins move by no act of the driver.
    pub excused: bool,
    /// Without the readings that a probe takes from the chip and the expander.
    pub totals: Report,
    /// The rule of the first violation that was not kept, and how many were not.
    dropped: Option<(Rule, u64)>,
    light: Light,
    light_since: Nanos,
}

impl RuleChecker {
    pub fn broke(&mut self, rule: Rule, detail: impl fmt::Display) {
        if self.excused {
            return;
        }
        if self.totals.violations.len() < KEPT_VIOLATIONS {
            let violation = Violation {
                rule,
                detail: detail.to_string(),
            };
            tracing::error!("emulator: {violation}");
            self.totals.violations.push(violation);
        } else {
            self.dropped.get_or_insert((rule, 0)).1 += 1;
        }
    }

    /// Judges a minimum time, and says whether it was kept.
    pub fn at_least(&mut self, rule: Rule, what: &str, took: Nanos, least: Nanos) -> bool {
        if took < least {
            let (took, least) = (duration(took), duration(least));
            self.broke(rule, format_args!("{what} was {took:?}, under {least:?}"));
        }
        took >= least
    }

    /// Judges a minimum time of the bus or of the reset pin.
    pub fn timing(&mut self, what: &str, took: Nanos, least: Nanos) {
        self.at_least(Rule::Timing, what, took, least);
    }

    /// Judges a wait between two steps of a start-up.
    pub fn waited(&mut self, what: &str, took: Nanos, least: Nanos) {
        self.at_least(Rule::Sequence, what, took, least);
    }

    pub fn unknown_command(&mut self, byte: u8) {
        let detail = format_args!("{byte:02X} is no command of this chip");
        self.broke(Rule::Forbidden, detail);
    }

    pub fn bad_address(&mut self, byte: u8) {
        let detail = format_args!("{byte:02X} addresses no RAM");
        self.broke(Rule::Addressing, detail);
    }

    pub fn missing_argument(&mut self) {
        let detail = "data came between a command and its argument";
        self.broke(Rule::Protocol, detail);
    }

    /// Judges each argument of a command. `allows` gets its place among them, and its value.
    pub fn judge_arguments(&mut self, command: &[u8], allows: impl Fn(usize, u8) -> bool) {
        let mut arguments = command.iter().skip(1).enumerate();
        if let Some((_, value)) = arguments.find(|&(place, &value)| !allows(place, value)) {
            let detail = format_args!("{:02X} does not take the value {value:02X}", command[0]);
            self.broke(Rule::Forbidden, detail);
        }
    }

    pub fn count(&mut self, bytes: u64, began: Nanos, busy: Nanos) {
        self.totals.bytes += bytes;
        self.totals.busy += duration(busy);
        self.totals.first_byte.get_or_insert(duration(began));
    }

    pub fn see_light(&mut self, light: Light, now: Nanos) {
        let blinked = match (self.light, light) {
            (Light::Lit | Light::Interrupted, Light::Dark) => true,
            (Light::Interrupted, Light::Lit) => self.visibly_interrupted(now),
            (Light::Dark, Light::Lit) | (Light::Lit, Light::Interrupted) => false,
            _ => return,
        };
        self.totals.blinks += u64::from(blinked);
        (self.light, self.light_since) = (light, now);
    }

    pub fn see_volts(&mut self, volts: f64, max: f64) {
        if self.totals.volts.replace(volts) != Some(volts) && volts > max {
            self.broke(
                Rule::OverVoltage,
                format_args!("V0 is {volts:.2} V, over {max} V"),
            );
        }
        let peak = self.totals.peak_volts.get_or_insert(0.0);
        *peak = peak.max(volts);
    }

    pub fn report(&mut self, now: Nanos) -> Report {
        let mut report = self.totals.clone();
        self.totals.first_byte = None;
        report.blinks += u64::from(self.visibly_interrupted(now));
        if let Some((rule, count)) = self.dropped {
            let detail = format!("{count} more violations, of this rule or others");
            report.violations.push(Violation { rule, detail });
        }
        report
    }

    fn visibly_interrupted(&self, now: Nanos) -> bool {
        self.light == Light::Interrupted && now - self.light_since > UNSEEN_INTERRUPTION
    }
}
