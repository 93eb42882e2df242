//! The `[[display]]` that setup writes.

use anyhow::{Context, Result};
use lcdd_config::{Config, DisplayConfig};
use lcdd_hardware::catalogue::Guide;
use lcdd_hardware::panel::Panel;
use toml_edit::{DocumentMut, Item, TableLike};

use super::config_file::set;
use crate::{modules, output};

/// Against burn-in. A clock or a scrolling title changes all the time, so a change must not undo the
/// dimming. The display is not blanked: with no button to wake it, it would seem broken.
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

pub struct Entry {
    pub module: &'static Panel,
    /// The module's name, or its whole order code.
    pub module_name: String,
    pub wiring: Guide,
    /// The I2C bus or the SPI device, if the user named one.
    pub device: Option<String>,
    pub address: Option<u8>,
}

impl Entry {
    /// Prints the `lines` of the config, and the wiring that goes with them. That comes last, so
    /// that a terminal of 24 rows shows all of it.
    pub fn print(&self, lines: &[String]) -> Result<()> {
        output::line("")?;
        for line in lines {
            output::line(format!("  {line}"))?;
        }
        output::line("")?;
        modules::print_wiring(self.module, &self.wiring)?;
        if self.wiring_lines() != self.wiring.config
            && let Some(device) = &self.device
        {
            output::paragraph(format!(
                "The table is for the usual bus. {device} may be on other pins."
            ))?;
        }
        if modules::wiring_names(self.module).len() > 1 {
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
        if self.module.appearance.emissive {
            lines.push("# Lit pixels wear out. These lines guard against burn-in.".to_owned());
            let rest = if self.module.controller.has_contrast {
                &DIMMING[..]
            } else {
                &[BLANKING]
            };
            lines.extend(rest.iter().map(|&line| line.to_owned()));
            lines.extend(self.module.is_graphic().then(|| SHIFTING.to_owned()));
        }
        lines
    }

    /// This display as lcdd would read it.
    pub fn configured(&self) -> Result<DisplayConfig> {
        let mut config = Config::parse(&self.lines("new").join("\n"), "setup".as_ref(), false)?;
        config.displays.pop().context("setup wrote no display")
    }

    /// Turns `table`, which holds `old`, into this display. The user's other keys and comments stay.
    pub fn replace(
        &self,
        table: &mut dyn TableLike,
        old: &DisplayConfig,
        name: &str,
    ) -> Result<()> {
        let mut new: DocumentMut = self.lines(name)[1..].join("\n").parse()?;
        if let Some(line) = old
            .source
            .get("pins")
            .and_then(|pins| pins.get("backlight"))
        {
            new["pins"]["backlight"] = Item::Value(line.to_string().parse()?);
        }
        // An order code names the same panel more exactly, so its tuning still holds.
        let is_new_module = old.module.name != self.module.name;
        let burn_in = [&DIMMING[..], &[BLANKING, SHIFTING]].concat().join("\n");
        let (burn_in, values): (toml::Table, toml::Table) =
            (burn_in.parse()?, new.to_string().parse()?);
        let is_as_in = |keys: &toml::Table, key: &str| old.source.get(key) == keys.get(key);

        let mut stale = WIRING_KEYS.to_vec();
        if is_new_module {
            stale.extend(
                burn_in
                    .keys()
                    .map(String::as_str)
                    .filter(|key| is_as_in(&burn_in, key)),
            );
            stale.extend(MODULE_KEYS);
        }
        for key in stale.into_iter().filter(|key| !new.contains_key(key)) {
            table.remove(key);
        }
        for (key, value) in new.iter() {
            let stays = match burn_in.contains_key(key) {
                true => table.contains_key(key) || !is_new_module,
                false => is_as_in(&values, key),
            };
            if !stays && let Some(value) = value.as_value() {
                set(table, key, value.clone());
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
