//! `setup`: from a module's name to a test pattern on it.

mod config_file;
mod configured;
mod draft;
mod entry;
mod first_picture;
mod menu;
mod prompt;
mod scan;
mod selection;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use lcdd_client::{Client, Presence};
use lcdd_protocol::hint::quote;
use toml_edit::InlineTable;

use crate::catalogue;
use crate::daemon::Daemon;
use crate::globals::Globals;
use crate::lcdd::DEFAULT_CONFIG;
use crate::output;
use config_file::ConfigFile;
use configured::Configured;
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
        (None, None) => DEFAULT_CONFIG.into(),
        (None, Some(daemon)) => daemon
            .config_to_change()
            .map_err(|error| anyhow!("{error}; name the file with --config"))?
            .into(),
    };
    let daemon = daemon.filter(|daemon| daemon.reads(&path));
    let simulates = daemon.as_ref().is_some_and(|daemon| daemon.simulates);

    let modules = catalogue::load()?;
    if let Some(name) = &args.selection.module {
        catalogue::find(&modules, name)?;
    }
    let config = ConfigFile::open(&path, simulates)?;
    let entry = args.selection.complete(&modules, simulates)?;
    let name = args.apply(&entry, &modules, &config)?;
    drop(config);

    let is_default = path == Path::new(DEFAULT_CONFIG);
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
    fn apply(
        &self,
        entry: &Entry,
        modules: &[catalogue::Module],
        config: &ConfigFile,
    ) -> Result<String> {
        let path = config.path.display().to_string();
        let displays = config.displays(modules);
        let wanted = entry.configured("", modules)?;
        let has_wires = |it: &&Configured| it.bus == wanted.bus && it.address == wanted.address;
        let has_name = |it: &&Configured| self.replace && self.name.as_ref() == Some(&it.name);
        let present = displays
            .iter()
            .find(has_wires)
            .or(displays.iter().find(has_name));
        let name = self.name.clone().or(present.map(|it| it.name.clone()));
        let name = name.unwrap_or_else(|| entry.free_name(&displays));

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

        // An order code names the same panel more exactly, so its tuning still holds.
        let is_new_module = catalogue::find(modules, &present.module)?.0.name != entry.module.name;
        let is_same = present.module.eq_ignore_ascii_case(&wanted.module)
            && present.wiring == wanted.wiring
            && present.name == name;
        if is_same && !self.replace {
            // The wiring is shown only if it is the one in the config.
            match present.pins == wanted.pins {
                true => entry.print(&config.edit(present, |_| Ok(()))?.lines)?,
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
        let change = config.edit(present, |table| entry.replace(table, &name, is_new_module))?;
        let (old_name, old) = (quote(&present.name), &present.module);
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

/// Writes these tuning keys into the config of the running daemon, and returns its path.
pub async fn save_tuning(client: &Client, name: &str, keys: &[(&str, String)]) -> Result<PathBuf> {
    let daemon = Daemon::find(client).await.context("lcdd names no config")?;
    let config = ConfigFile::open(daemon.config_to_change()?, daemon.simulates)?;
    let displays = config.displays(&catalogue::load()?);
    let display = displays.iter().find(|it| it.name == name);
    let change = config.edit(
        display.context("the config no longer has this display")?,
        |table| {
            let tuning = table
                .entry("tuning")
                .or_insert(toml_edit::value(InlineTable::new()));
            let tuning = tuning
                .as_table_like_mut()
                .context("its tuning is no table")?;
            for (key, value) in keys {
                configured::set(tuning, key, value.parse()?);
            }
            Ok(())
        },
    )?;
    config.save(&change)?;
    Ok(config.path)
}
