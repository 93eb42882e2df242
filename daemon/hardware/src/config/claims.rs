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

    fn clash_with(&self, other: &str) -> String {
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

pub struct Claim {
    pub resource: Resource,
    pub display: String,
    sharing: Option<Sharing>,
    place: ConfigIssue,
}

impl Claim {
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
pub struct Resources(HashMap<Resource, Option<Sharing>>);

impl Resources {
    /// Whether the two displays cannot run at the same time.
    pub fn clash(&self, other: &Self) -> bool {
        self.0.iter().any(|(resource, sharing)| {
            let theirs = other.0.get(resource);
            theirs.is_some_and(|theirs| sharing.is_none() || theirs != sharing)
        })
    }

    pub fn reset_line(&self) -> Option<&Resource> {
        let mut all = self.0.iter();
        Some(
            all.find(|(_, sharing)| **sharing == Some(Sharing::Reset))?
                .0,
        )
    }
}

#[derive(Default)]
pub struct Claims(Vec<Claim>);

impl Claims {
    pub fn add(&mut self, resource: Resource, display: &str, keys: &TableReader, key: &str) {
        self.add_shared(resource, None, display, keys, key);
    }

    pub fn add_shared(
        &mut self,
        resource: Resource,
        sharing: Option<Sharing>,
        display: &str,
        keys: &TableReader,
        key: &str,
    ) {
        self.0.push(Claim {
            resource,
            sharing,
            display: display.to_owned(),
            place: keys.issue(key, ""),
        });
    }

    pub fn of(&self, display: &str) -> Resources {
        let its = self.0.iter().filter(|claim| claim.display == display);
        Resources(
            its.map(|claim| (claim.resource.clone(), claim.sharing))
                .collect(),
        )
    }

    pub fn all(&self) -> &[Claim] {
        &self.0
    }

    pub fn check(&self) -> table::Result<()> {
        let mut taken: HashMap<&Resource, &Claim> = HashMap::new();
        for claim in &self.0 {
            if let Some(first) = taken.insert(&claim.resource, claim)
                && (claim.sharing.is_none() || claim.sharing != first.sharing)
            {
                return Err(claim.issue(claim.resource.clash_with(&first.describe())));
            }
        }
        Ok(())
    }
}
