//! `setup`: from a module's name to a test pattern on it.

mod config_file;
mod entry;
mod first_picture;
mod module_list;
mod prompt;
mod scan;
mod selection;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use lcdd_client::{Client, Presence};
use lcdd_config::{DEFAULT_PATH, DisplayConfig};
use lcdd_protocol::hint::quote;
use toml_edit::InlineTable;

use crate::daemon::Daemon;
use crate::globals::Globals;
use crate::{modules, output};
use config_file::ConfigFile;
use entry::Entry;
use selection::Selection;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: Selection,
    /// What `lcdctl -d` will call it [default: oled or lcd, with a number if that is taken]
    #[arg(long)]
    name: Option<String>,
    /// Change the display that is on these wires, or that has this --name
    #[arg(long)]
    replace: bool,
    /// The config file to change [default: the running daemon's, or /etc/lcdd/lcdd.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    // The config can be written with no bus at all, as when an image is prepared.
    let client = globals.client().await.ok();
    let daemon = match &client {
        Some(client) => Daemon::find(client).await,
        None => None,
    };
    let path = match (args.config.clone(), &daemon) {
        (Some(path), _) => path,
        (None, None) => DEFAULT_PATH.into(),
        (None, Some(daemon)) => daemon
            .config_to_change()
            .map_err(|error| anyhow!("{error}; name the file with --config"))?
            .into(),
    };
    let daemon = daemon.filter(|daemon| daemon.reads(&path));
    let simulates = daemon.as_ref().is_some_and(|daemon| daemon.simulates);

    if let Some(name) = &args.selection.module {
        modules::find(name)?;
    }
    let config = ConfigFile::open(&path, simulates)?;
    let entry = args.selection.complete(simulates)?;
    let name = args.apply(&entry, &config)?;
    drop(config);

    let is_default = path == Path::new(DEFAULT_PATH);
    match (client, daemon) {
        (Some(client), Some(_)) => {
            Daemon::reload(&client).await?;
            first_picture::show(&client, &name, &entry).await
        }
        (Some(client), None) if is_default && client.presence().await? == Presence::Activatable => {
            first_picture::show(&client, &name, &entry).await
        }
        _ => output::paragraph(format!(
            "No lcdd on this bus reads that file. Start or reload the one that does, \
             then run `lcdctl -d {} test-pattern`.",
            first_picture::shell_word(&name)
        )),
    }
}

impl Args {
    /// Brings `entry` into the config, and returns the display's name.
    fn apply(&self, entry: &Entry, config: &ConfigFile) -> Result<String> {
        let path = config.path.display().to_string();
        let (displays, wanted) = (&config.displays, entry.configured()?);
        let has_wires = |it: &&DisplayConfig| is_in_same_place(it, &wanted);
        let has_name = |it: &&DisplayConfig| self.replace && self.name.as_ref() == Some(&it.name);
        let present = displays
            .iter()
            .find(has_wires)
            .or(displays.iter().find(has_name));
        let name = self.name.clone().or(present.map(|it| it.name.clone()));
        let name = name.unwrap_or_else(|| {
            let taken = Vec::from_iter(displays.iter().map(|it| it.name.clone()));
            lcdd_config::free_name(entry.module.appearance.emissive, &taken)
        });

        let Some(present) = present else {
            let change = config.append(entry.lines(&name));
            entry.print(&change.lines)?;
            ensure!(
                !self.asks() || prompt::confirm(&format!("Add this to {path}?"), true)?,
                "nothing was changed"
            );
            config.save(&change)?;
            output::paragraph(format!("Added the display {} to {path}.", quote(&name)))?;
            return Ok(name);
        };

        let is_same = hardware(present) == hardware(&wanted) && present.name == name;
        if is_same && !self.replace {
            // The wiring is shown only if it is the one in the config.
            match present.wiring.pins == wanted.wiring.pins {
                true => entry.print(&config.edit(&name, |_| Ok(()))?.lines)?,
                false => {
                    output::paragraph("It has pins of its own; --replace gives it the usual ones.")?
                }
            }
            output::paragraph(format!(
                "{path} has this display already, as {}.",
                quote(&name)
            ))?;
            return Ok(name);
        }
        let change = config.edit(&present.name, |table| entry.replace(table, present, &name))?;
        let (old_name, old) = (quote(&present.name), present.module.name);
        let clash = format!("{path} has the display {old_name} on these wires, as a {old}");
        ensure!(
            self.replace || self.asks(),
            "{clash}; add --replace to change it"
        );
        entry.print(&change.lines)?;
        ensure!(
            self.replace || prompt::confirm(&format!("{clash}. Change it to this?"), false)?,
            "nothing was changed"
        );
        config.save(&change)?;
        output::paragraph(format!("Changed the display {old_name} in {path}."))?;
        Ok(name)
    }

    fn asks(&self) -> bool {
        self.selection.module.is_none()
    }
}

/// Whether two displays have one I2C address, one SPI device or one set of data lines.
fn is_in_same_place(one: &DisplayConfig, other: &DisplayConfig) -> bool {
    let [one, other] = [&one.wiring.transport, &other.wiring.transport].map(|transport| {
        let i2c = transport.i2c_target().map(|it| (&it.device, it.address));
        (i2c, transport.spi_device(), transport.data_lines())
    });
    one == other
}

/// A display's module, order code and backpack, however the config spells them.
fn hardware(display: &DisplayConfig) -> impl PartialEq + use<> {
    let typed = display.source.get("module").and_then(toml::Value::as_str);
    let found = typed.and_then(lcdd_hardware::catalogue::find);
    let order_code = found.map(|(_, code)| code.to_lowercase());
    let backpack = display.wiring.transport.backpack();
    (display.module.name, order_code, backpack)
}

/// Writes these tuning keys into the config of the running daemon, and returns its path.
pub async fn save_tuning(client: &Client, name: &str, keys: &[(&str, String)]) -> Result<PathBuf> {
    let daemon = Daemon::find(client).await.context("lcdd names no config")?;
    let config = ConfigFile::open(daemon.config_to_change()?, daemon.simulates)?;
    let change = config.edit(name, |table| {
        let tuning = table
            .entry("tuning")
            .or_insert(toml_edit::value(InlineTable::new()));
        let tuning = tuning
            .as_table_like_mut()
            .context("its tuning is no table")?;
        for (key, value) in keys {
            config_file::set(tuning, key, value.parse()?);
        }
        Ok(())
    })?;
    config.save(&change)?;
    Ok(config.path)
}
