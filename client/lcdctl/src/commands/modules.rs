//! `modules`: lists the modules that lcdd drives, or shows how to wire one.

use anyhow::Result;

use crate::catalogue::{self, Module};
use crate::globals::Globals;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// Show how to wire this one [default: list them all]
    module: Option<String>,
}

pub fn run(args: Args, globals: &Globals) -> Result<()> {
    let modules = catalogue::load()?;
    let found = args
        .module
        .as_deref()
        .map(|name| catalogue::find(&modules, name));
    match found.transpose()?.map(|(module, _)| module) {
        None if globals.json => output::json(&serde_json::to_value(&modules)?),
        None => catalogue::print(&modules),
        Some(module) if globals.json => output::json(&serde_json::to_value(module)?),
        Some(module) => print_wirings(module),
    }
}

fn print_wirings(module: &Module) -> Result<()> {
    let (name, size) = (&module.name, module.size_with_unit());
    output::paragraph(format!("{name}: {}, {size}", module.description))?;
    for (index, wiring) in module.wirings.iter().enumerate() {
        let mut command = format!("sudo lcdctl setup {name}");
        output::line("")?;
        if index > 0 {
            command += &format!(" --wiring {}", wiring.name);
        }
        wiring.print(module)?;
        for line in &wiring.boot_config {
            output::paragraph(format!(
                "The bus needs the line {line} in /boot/firmware/config.txt, and then a reboot."
            ))?;
        }
        output::paragraph(format!(
            "Then run `{command}`, or write these lines in a [[display]]:"
        ))?;
        output::line("")?;
        output::line(format!("  module = \"{}\"", module.name))?;
        for line in &wiring.config {
            output::line(format!("  {line}"))?;
        }
    }
    Ok(())
}
