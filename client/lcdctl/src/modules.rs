//! `modules`: lists the modules that lcdd drives, or shows how to wire one.

use anyhow::{Context, Result};
use lcdd_hardware::catalogue::{self, Guide, Wire, guides, listing, panels};
use lcdd_hardware::panel::Panel;

use crate::globals::Globals;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// Show how to wire this one [default: list them all]
    module: Option<String>,
}

pub fn run(args: Args, globals: &Globals) -> Result<()> {
    let module = args.module.as_deref().map(find).transpose()?;
    match module {
        None if globals.json => output::json(&Vec::from_iter(panels().map(listing))),
        None => print_all(),
        Some((module, _)) if globals.json => output::json(&listing(module)),
        Some((module, _)) => print_one(module),
    }
}

/// The module that `typed` means, and what an order code adds to its name.
pub fn find(typed: &str) -> Result<(&'static Panel, &str)> {
    catalogue::find(typed).with_context(|| catalogue::unknown(typed))
}

pub fn wiring_names(module: &Panel) -> Vec<String> {
    guides(module).into_iter().map(|it| it.name).collect()
}

/// Prints the pin table and the warnings.
pub fn print_wiring(module: &Panel, wiring: &Guide) -> Result<()> {
    output::paragraph(format!(
        "Connect the {} ({}) with the power off:",
        module.name, wiring.name
    ))?;
    output::line("")?;
    let heading = ["  MODULE PIN", "RASPBERRY PI", "HEADER PIN"].map(String::from);
    let row = |wire: &Wire| {
        let header = wire.header.map(|pin| pin.to_string()).unwrap_or_default();
        [format!("  {}", wire.pin), wire.to.clone(), header]
    };
    output::table([heading].into_iter().chain(wiring.wires.iter().map(row)))?;
    output::line("")?;
    for warning in &wiring.warnings {
        output::paragraph(format!("Warning: {warning}"))?;
    }
    Ok(())
}

fn print_all() -> Result<()> {
    let heading = ["MODULE", "SIZE", "WIRINGS", "DESCRIPTION"].map(String::from);
    let row = |module: &Panel| {
        let (name, description) = (module.name.to_owned(), module.description.to_owned());
        let wirings = wiring_names(module).join(" ");
        [name, size(module), wirings, description]
    };
    output::table([heading].into_iter().chain(panels().map(row)))
}

fn print_one(module: &Panel) -> Result<()> {
    let (name, size) = (module.name, size(module));
    output::paragraph(format!("{name}: {}, {size}", module.description))?;
    for (index, wiring) in guides(module).iter().enumerate() {
        let mut command = format!("sudo lcdctl setup {name}");
        if index > 0 {
            command += &format!(" --wiring {}", wiring.name);
        }
        output::line("")?;
        print_wiring(module, wiring)?;
        for line in &wiring.boot_config {
            output::paragraph(format!(
                "The bus needs the line {line} in /boot/firmware/config.txt \
                 (/boot/config.txt on Raspberry Pi OS 11), and then a reboot."
            ))?;
        }
        output::paragraph(format!(
            "Then run `{command}`, or write these lines in a [[display]]:"
        ))?;
        output::line("")?;
        output::line(format!("  module = \"{name}\""))?;
        for line in &wiring.config {
            output::line(format!("  {line}"))?;
        }
    }
    Ok(())
}

fn size(module: &Panel) -> String {
    let (width, height) = module.size;
    match module.is_graphic() {
        true => format!("{width}x{height} pixels"),
        false => format!("{width}x{height} characters"),
    }
}
