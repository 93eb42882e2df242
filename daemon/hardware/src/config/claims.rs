//! Finds what two keys of a config both lay claim to.

use std::collections::HashMap;
use std::path::PathBuf;

use lcdd_protocol::hint::quote;
use lcdd_table::{self as table, ConfigIssue, TableReader};

use crate::board::header;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Resource {
    /// A display's object path.
    Path(String),
    /// A chip, `None` for a Pi's header, and a line of it.
    Line(Option<String>, u32),
    Spi(PathBuf),
    /// An SPI device without its chip select.
    SpiBus(PathBuf),
    I2c(PathBuf, u8),
    Pwm(Option<String>, u32),
    Backlight(String),
}

impl Resource {
    pub fn line(chip: Option<&str>, offset: u32) -> Self {
        Self::Line(header::chip_name(chip).map(str::to_owned), offset)
    }

    fn clash_message(&self, other: &str) -> String {
        match self {
            Self::Path(_) => {
                format!("this name gives the same D-Bus path as {other}; choose another")
            }
            Self::Line(_, line) => {
                format!(
                    "GPIO {line} is used twice, here and by {other}; choose a free line. Displays can share only a reset line, or D/C on SPI"
                )
            }
            Self::Spi(device) => {
                format!(
                    "{} is used twice, here and by {other}; each module needs its own chip select",
                    device.display()
                )
            }
            Self::SpiBus(_) => format!(
                "this bus is also {other}, and one of the two modules ignores its chip select; move one to another bus, on a Pi with dtoverlay=spi1-1cs"
            ),
            Self::I2c(device, address) => format!(
                "{address:#04x} on {} is also {other}; change the address of one, or give each a bus of its own, \
                 on a Pi with a multiplexer (dtoverlay=i2c-mux) or two free pins (dtoverlay=i2c-gpio,i2c_gpio_delay_us=5)",
                device.display()
            ),
            Self::Pwm(_, channel) => {
                format!("PWM channel {channel} is used twice, here and by {other}")
            }
            Self::Backlight(name) => format!("{} is used twice, here and by {other}", quote(name)),
        }
    }
}

/// What a line or a bus is to several displays that are all wired to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    Reset,
    /// D/C on SPI.
    DataCommand,
    SpiBus,
}

#[derive(Clone)]
pub struct Claim {
    pub resource: Resource,
    pub display: String,
    sharing: Option<Sharing>,
    place: ConfigIssue,
}

impl Claim {
    fn clashes_with(&self, other: &Self) -> bool {
        self.resource == other.resource && (self.sharing.is_none() || self.sharing != other.sharing)
    }

    pub fn describe(&self) -> String {
        format!(
            "{} of {}",
            self.place.key.trim_start_matches("display."),
            quote(&self.display)
        )
    }

    pub fn issue(&self, problem: String) -> ConfigIssue {
        ConfigIssue {
            problem,
            ..self.place.clone()
        }
    }
}

/// The name, lines and devices of one display.
#[derive(Clone)]
pub struct Resources {
    pub display: String,
    pub claims: Vec<Claim>,
}

impl Resources {
    pub fn new(display: &str) -> Self {
        Self {
            display: display.to_owned(),
            claims: Vec::new(),
        }
    }

    /// A clash over `resource` is reported at `key`.
    pub fn claim(&mut self, resource: Resource, keys: &TableReader, key: &str) {
        self.share(resource, None, keys, key);
    }

    /// Other displays may have `resource` too, if they all use it as `sharing` says.
    pub fn share(
        &mut self,
        resource: Resource,
        sharing: Option<Sharing>,
        keys: &TableReader,
        key: &str,
    ) {
        self.claims.push(Claim {
            resource,
            sharing,
            display: self.display.clone(),
            place: keys.issue(key, ""),
        });
    }

    /// Whether the two displays cannot run at the same time.
    pub fn clash(&self, other: &Self) -> bool {
        let clashes = |ours: &Claim| other.claims.iter().any(|theirs| ours.clashes_with(theirs));
        self.claims.iter().any(clashes)
    }

    pub fn reset_line(&self) -> Option<&Resource> {
        let is_reset = |claim: &&Claim| claim.sharing == Some(Sharing::Reset);
        Some(&self.claims.iter().find(is_reset)?.resource)
    }
}

/// Refuses the first claim that clashes with an earlier one.
pub fn check<'a>(claims: impl IntoIterator<Item = &'a Claim>) -> table::Result<()> {
    let mut taken = HashMap::new();
    for claim in claims {
        if let Some(first) = taken.insert(&claim.resource, claim)
            && claim.clashes_with(first)
        {
            return Err(claim.issue(claim.resource.clash_message(&first.describe())));
        }
    }
    Ok(())
}
