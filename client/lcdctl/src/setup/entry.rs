//! The `[[display]]` that setup writes.

use anyhow::{Context, Result};
use lcdd_protocol::module_names;
use toml_edit::{DocumentMut, Item, TableLike};

use super::configured::{self, Configured, plain};
use crate::catalogue::{Module, Wiring};
use crate::output;

/// A clock or a scrolling title changes all the time, so a change must not undo the dimming. The
/// display is not blanked: with no button to wake it, it would seem broken.
const DIMMING: [&str; 3] = [
    r#"dim_after = "10min""#,
    "dim_to = 10",
    r#"wake_on = ["notify", "button"]"#,
];
/// For a panel that cannot dim. Any change wakes it.
const BLANKING: &str = r#"blank_after = "1h""#;
const SHIFTING: &str = r#"shift_every = "5min""#;
/// The keys that say where a display is.
const WIRING_KEYS: [&str; 5] = ["i2c", "spi", "address", "backpack", "pins"];
/// What suits one module may harm another.
const MODULE_KEYS: [&str; 3] = ["tuning", "contrast", "negative"];

pub struct Entry<'a> {
    pub module: &'a Module,
    /// The module's name, or its whole order code.
    pub module_name: String,
    pub wiring: &'a Wiring,
    /// The I2C bus or the SPI device, if the user named one.
    pub device: Option<String>,
    pub address: Option<u8>,
}

impl Entry<'_> {
    /// Prints the `lines` of the config, and the wiring that goes with them. That comes last, so
    /// that a terminal of 24 rows shows all of it.
    pub fn print(&self, lines: &[String]) -> Result<()> {
        output::line("")?;
        for line in lines {
            output::line(format!("  {line}"))?;
        }
        output::line("")?;
        self.wiring.print(self.module)?;
        if self.wiring_lines() != self.wiring.config
            && let Some(device) = &self.device
        {
            output::paragraph(format!(
                "The table is for the usual bus. {device} may be on other pins."
            ))?;
        }
        if self.module.wirings.len() > 1 {
            let name = &self.module.name;
            output::paragraph(format!("`lcdctl modules {name}` shows its other wirings."))?;
        }
        output::line("")?;
        match self.address {
            Some(address) => output::paragraph(format!(
                "lcdd will write to the I2C address {address:#04x}, now and at every start."
            )),
            None => Ok(()),
        }
    }

    /// The table's lines.
    pub fn lines(&self, name: &str) -> Vec<String> {
        let mut lines = vec![
            "[[display]]".to_owned(),
            format!("name = {}", toml_string(name)),
            format!("module = {}", toml_string(&self.module_name)),
        ];
        lines.extend(self.wiring_lines());
        if let Some(address) = self.address
            && self.wiring.addresses.first() != Some(&address)
        {
            lines.push(format!("address = {address:#04x}"));
        }
        if self.module.emissive {
            lines.push("# Lit pixels wear out. These lines guard against burn-in.".to_owned());
            let rest = if self.module.contrast {
                &DIMMING[..]
            } else {
                &[BLANKING]
            };
            lines.extend(rest.iter().map(|&line| line.to_owned()));
            lines.extend(self.module.is_graphic().then(|| SHIFTING.to_owned()));
        }
        lines
    }

    pub fn free_name(&self, displays: &[Configured]) -> String {
        let is_taken = |name: &str| displays.iter().any(|it| it.name.eq_ignore_ascii_case(name));
        module_names::free_name(self.module.emissive, is_taken)
    }

    /// This display as the config would hold it.
    pub fn configured(&self, name: &str, modules: &[Module]) -> Result<Configured> {
        let displays = Configured::parse(&self.lines(name).join("\n"), modules);
        displays
            .into_iter()
            .next()
            .context("lcdd's list of modules is damaged")
    }

    /// Makes `table` this display. The user's other keys and comments stay.
    pub fn replace(
        &self,
        table: &mut dyn TableLike,
        name: &str,
        is_new_module: bool,
    ) -> Result<()> {
        let mut new: DocumentMut = self.lines(name)[1..].join("\n").parse()?;
        if let Some(line) = table.get("pins").and_then(|pins| pins.get("backlight")) {
            new["pins"]["backlight"] = Item::Value(plain(Some(line)).parse()?);
        }
        let mut stale = WIRING_KEYS.to_vec();
        let care: DocumentMut = [&DIMMING[..], &[BLANKING, SHIFTING]]
            .concat()
            .join("\n")
            .parse()?;
        if is_new_module {
            let is_setups_own =
                |(key, value): &(&str, &Item)| plain(table.get(key)) == plain(Some(value));
            stale.extend(care.iter().filter(is_setups_own).map(|(key, _)| key));
            stale.extend(MODULE_KEYS);
        }
        for key in stale.into_iter().filter(|key| !new.contains_key(key)) {
            table.remove(key);
        }
        for (key, value) in new.iter() {
            let stays = match care.contains_key(key) {
                true => table.contains_key(key) || !is_new_module,
                false => plain(table.get(key)) == plain(Some(value)),
            };
            if !stays && let Some(value) = value.as_value() {
                configured::set(table, key, value.clone());
            }
        }
        Ok(())
    }

    fn wiring_lines(&self) -> Vec<String> {
        let with_device = |line: &String| match (line.split_once(" = "), &self.device) {
            (Some((key @ ("i2c" | "spi"), _)), Some(device)) => {
                format!("{key} = {}", toml_string(device))
            }
            _ => line.clone(),
        };
        self.wiring.config.iter().map(with_device).collect()
    }
}

fn toml_string(text: &str) -> String {
    toml_edit::Value::from(text).to_string()
}
