//! The keys that say how a module is connected.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use lcdd_table::{self as table, ConfigIssue, TableReader};

use super::address::read_address;
use super::claims::{Resource, Resources, Sharing};
use crate::board::SpiMode;
use crate::driver::Setup;
use crate::panel::Panel;
use crate::transport::{
    Backpack, I2cTarget, PinNames, TransportConfig, TransportKind, TransportSpec, Wiring, synonyms,
};

pub const LINES: RangeInclusive<u32> = 0..=1023;
pub const LINE_NUMBERS: &str =
    "a line of the GPIO chip: on a Pi the BCM number, not the pin on the header";

const BACKPACKS: [(&str, Backpack); 11] = [
    ("pcf8574", Backpack::Pcf8574),
    ("pcf8574a", Backpack::Pcf8574),
    ("ywrobot", Backpack::Pcf8574),
    ("sainsmart", Backpack::Pcf8574),
    ("lcm1602", Backpack::Lcm1602),
    ("mjkdz", Backpack::Mjkdz),
    ("gy-i2clcd", Backpack::Mjkdz),
    ("lcdxio", Backpack::Lcdxio),
    ("mcp23008", Backpack::Mcp23008),
    ("adafruit", Backpack::Mcp23008),
    ("mcp23017", Backpack::Mcp23017),
];

/// The first of its names in the config.
pub fn backpack_name(backpack: Backpack) -> &'static str {
    let found = BACKPACKS.into_iter().find(|&(_, other)| other == backpack);
    found.map_or("", |(name, _)| name)
}

/// The tables of one display.
pub struct WiringKeys<'a> {
    pub keys: &'a TableReader<'a>,
    pub pins: &'a TableReader<'a>,
    pub tuning: &'a TableReader<'a>,
    pub panel: &'a Panel,
}

impl WiringKeys<'_> {
    /// The transport that the keys choose, or else the panel's usual one.
    pub fn spec(&self) -> table::Result<TransportSpec> {
        let is_chosen = |spec: &TransportSpec| match spec.kind() {
            TransportKind::Spi => self.keys.has("spi"),
            TransportKind::I2c => self.keys.has("i2c"),
            TransportKind::Gpio => self.pins.has("data"),
        };
        let mut chosen = self.panel.transports().filter(is_chosen);
        let spec = chosen.next().or_else(|| self.panel.transports().next());
        match (spec, chosen.next()) {
            (Some(spec), None) => Ok(spec),
            _ => Err(self.keys.issue(
                "i2c",
                "a display is on one bus; give only one of spi, i2c and pins.data",
            )),
        }
    }

    /// A simulated display that states no wiring gets every pin, on devices of its own.
    pub fn read(
        &self,
        spec: TransportSpec,
        setup: &Setup,
        simulate: bool,
        resources: &mut Resources,
        warnings: &mut Vec<ConfigIssue>,
    ) -> table::Result<Wiring> {
        let is_given = ["spi", "i2c", "pins"].iter().any(|key| self.keys.has(key));
        let made_up = (simulate && !is_given).then(|| format!("simulated:{}", resources.display));
        let gpiochip = self.keys.text("gpiochip")?.map(str::to_owned);
        let transport = self.read_transport(spec, made_up.as_deref(), warnings)?;
        let mut wanted = spec.pins(setup.write_cycle.as_ref());
        wanted.optional.extend(setup.own_pins);
        if made_up.is_some() {
            let pins = wanted
                .required
                .into_iter()
                .chain(wanted.optional)
                .zip(u8::BITS..)
                .collect();
            return Ok(Wiring {
                gpiochip: made_up,
                transport,
                pins,
            });
        }

        if let Some(device) = transport.spi_device() {
            resources.claim(Resource::Spi(device.to_owned()), self.keys, "spi");
            let bus = Resource::SpiBus(device.with_extension(""));
            let sharing = spec.has_data_command().then_some(Sharing::SpiBus);
            resources.share(bus, sharing, self.keys, "spi");
        }
        if let Some(target) = transport.i2c_target() {
            let address = Resource::I2c(target.device.clone(), target.address);
            resources.claim(address, self.keys, "address");
        }
        let chip = gpiochip.as_deref();
        for &line in transport.data_lines() {
            resources.claim(Resource::line(chip, line), self.pins, "data");
        }
        let pins = self.read_pins(&wanted, chip, spec, resources)?;
        Ok(Wiring {
            gpiochip,
            transport,
            pins,
        })
    }

    fn read_transport(
        &self,
        spec: TransportSpec,
        made_up: Option<&str>,
        warnings: &mut Vec<ConfigIssue>,
    ) -> table::Result<TransportConfig> {
        let mut target = |backpack| {
            let max_hertz = spec.max_i2c_hertz().unwrap_or_default();
            Ok(I2cTarget {
                device: self.read_device("i2c", "/dev/i2c-", made_up)?,
                address: read_address(
                    self.keys,
                    self.panel.address,
                    spec.addresses(backpack),
                    warnings,
                )?,
                hertz: self.tuning.integer(
                    "i2c_hz",
                    10_000..=max_hertz,
                    "the upper end is the module's rating",
                )?,
            })
        };
        Ok(match spec {
            TransportSpec::Spi {
                usual_hertz,
                max_hertz,
                ..
            } => {
                let hertz = self.tuning.integer(
                    "spi_hz",
                    100_000..=max_hertz,
                    "the upper end is the module's rating",
                )?;
                let mode = self.tuning.one_of("spi_mode", &[("0", 0), ("3", 3)])?;
                TransportConfig::Spi {
                    device: self.read_device("spi", "/dev/spidev0.", made_up)?,
                    mode: SpiMode {
                        hertz: hertz.unwrap_or(usual_hertz),
                        mode: mode.unwrap_or(0),
                    },
                }
            }
            TransportSpec::I2c {
                single_transfer, ..
            } => TransportConfig::I2c {
                target: target(None)?,
                ignore_nack: self.tuning.flag("ignore_nack")?.unwrap_or(false),
                single_transfer,
            },
            TransportSpec::Expander => {
                let chosen = self.keys.one_of("backpack", &BACKPACKS)?;
                let backpack = chosen.unwrap_or(Backpack::Pcf8574);
                TransportConfig::Expander {
                    target: target(Some(backpack))?,
                    backpack,
                }
            }
            TransportSpec::Parallel { widths } => {
                let data = self.pins.integers("data", widths, LINES, LINE_NUMBERS)?;
                let data = data.or_else(|| made_up.map(|_| (0..u8::BITS).collect()));
                TransportConfig::Parallel {
                    data: data.ok_or_else(|| self.missing_bus(self.pins, "data"))?,
                }
            }
        })
    }

    /// A path, or the number that ends the usual one.
    fn read_device(
        &self,
        key: &'static str,
        stem: &str,
        made_up: Option<&str>,
    ) -> table::Result<PathBuf> {
        let device = self
            .keys
            .read(key, |value| match (table::whole(value), value.as_str()) {
                (Some(number @ 0..), _) => Ok(format!("{stem}{number}").into()),
                (_, Some(path)) if path.starts_with('/') => Ok(path.into()),
                _ => Err(table::expected(
                    &format!("a path such as \"{stem}1\""),
                    value,
                )),
            })?;
        device
            .or(made_up.map(PathBuf::from))
            .ok_or_else(|| self.missing_bus(self.keys, key))
    }

    fn missing_bus(&self, table: &TableReader, key: &str) -> ConfigIssue {
        let ways = self.panel.transports().map(|spec| match spec.kind() {
            TransportKind::Spi => "a line such as spi = \"/dev/spidev0.0\"",
            TransportKind::I2c => "a line such as i2c = \"/dev/i2c-1\"",
            TransportKind::Gpio => "the GPIO lines of its data pins, as the list pins.data",
        });
        table.missing(
            key,
            &format!(
                "the {} needs {}",
                self.panel.name,
                Vec::from_iter(ways).join(", or ")
            ),
        )
    }

    fn read_pins(
        &self,
        wanted: &PinNames,
        chip: Option<&str>,
        spec: TransportSpec,
        resources: &mut Resources,
    ) -> table::Result<BTreeMap<&'static str, u32>> {
        let mut wired = BTreeMap::new();
        for &pin in wanted.required.iter().chain(&wanted.optional) {
            for key in [pin]
                .into_iter()
                .chain(synonyms(pin).filter(|key| self.pins.has(key)))
            {
                let Some(line) = self.pins.integer(key, LINES, LINE_NUMBERS)? else {
                    continue;
                };
                if wired.insert(pin, line).is_some() {
                    return Err(self.pins.issue(
                        key,
                        format!("is another name for {pin}; give that pin only once"),
                    ));
                }
                let sharing = match (pin, spec) {
                    ("reset", _) => Some(Sharing::Reset),
                    ("a0", TransportSpec::Spi { .. }) => Some(Sharing::DataCommand),
                    _ => None,
                };
                resources.share(Resource::line(chip, line), sharing, self.pins, key);
            }
        }
        match wanted.required.iter().find(|&pin| !wired.contains_key(pin)) {
            Some(pin) => Err(self.pins.missing(
                pin,
                &format!(
                    "the {} needs the pins {}",
                    self.panel.name,
                    wanted.required.join(", ")
                ),
            )),
            None => Ok(wired),
        }
    }
}
