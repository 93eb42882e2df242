//! The modules that lcdd drives and their usual wirings, as `lcdd --modules` lists them.

use anyhow::{Context, Result};
use lcdd_protocol::hint::{unknown, unknown_module};
use lcdd_protocol::module_names;
use serde::{Deserialize, Serialize};

use crate::{lcdd, output};

#[derive(Serialize, Deserialize)]
pub struct Module {
    pub name: String,
    pub description: String,
    pub controller: String,
    pub kind: String,
    /// In pixels, or in characters.
    pub width: u32,
    pub height: u32,
    pub levels: u32,
    pub emissive: bool,
    /// Whether a command sets its contrast, or its brightness.
    pub contrast: bool,
    confirmed_by: Option<String>,
    /// The usual one first.
    pub wirings: Vec<Wiring>,
}

#[derive(Serialize, Deserialize)]
pub struct Wiring {
    pub name: String,
    /// The lines of a `[[display]]` that state it.
    pub config: Vec<String>,
    wires: Vec<Wire>,
    pub boot_config: Vec<String>,
    warnings: Vec<String>,
    /// On I2C, the addresses that the module may have. The first is the default.
    pub addresses: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct Wire {
    pin: String,
    to: String,
    header: Option<u32>,
}

pub fn load() -> Result<Vec<Module>> {
    lcdd::report(lcdd::command().arg("--modules"))
}

/// The module that `typed` means, and what an order code adds to its name.
pub fn find<'a, 't>(modules: &'a [Module], typed: &'t str) -> Result<(&'a Module, &'t str)> {
    let named = modules
        .iter()
        .map(|it| (it, it.name.as_str(), (it.width, it.height)));
    let found = module_names::find(typed, named);
    found.with_context(|| {
        let known = modules.iter().map(|module| {
            let (size, wirings) = (module.size(), module.wiring_names().join(" "));
            let (description, chip) = (&module.description, &module.controller);
            let words = format!("{description} {chip} {size} {wirings}");
            (module.name.as_str(), words)
        });
        unknown_module(typed, &Vec::from_iter(known))
    })
}

/// Prints a row for each module.
pub fn print(modules: &[Module]) -> Result<()> {
    let heading = ["MODULE", "SIZE", "WIRINGS", "DESCRIPTION"].map(String::from);
    let row = |module: &Module| {
        let wirings = module.wiring_names().join(" ");
        [
            module.name.clone(),
            module.size_with_unit(),
            wirings,
            module.description.clone(),
        ]
    };
    output::table([heading].into_iter().chain(modules.iter().map(row)))
}

impl Module {
    pub fn is_graphic(&self) -> bool {
        self.kind == "graphic"
    }

    pub fn size(&self) -> String {
        format!("{}x{}", self.width, self.height)
    }

    pub fn size_with_unit(&self) -> String {
        let unit = if self.is_graphic() {
            "pixels"
        } else {
            "characters"
        };
        format!("{} {unit}", self.size())
    }

    pub fn wiring_names(&self) -> Vec<&str> {
        self.wirings
            .iter()
            .map(|wiring| wiring.name.as_str())
            .collect()
    }

    pub fn wiring(&self, name: &str) -> Result<&Wiring> {
        let is_named = |wiring: &&Wiring| wiring.name.eq_ignore_ascii_case(name);
        let found = self.wirings.iter().find(is_named);
        found.with_context(|| unknown("wiring", name, &self.wiring_names()))
    }
}

impl Wiring {
    /// Prints the pin table and the warnings.
    pub fn print(&self, module: &Module) -> Result<()> {
        output::paragraph(format!(
            "Connect the {} ({}) with the power off:",
            module.name, self.name
        ))?;
        output::line("")?;
        let heading = ["  MODULE PIN", "RASPBERRY PI", "HEADER PIN"].map(String::from);
        let row = |wire: &Wire| {
            let header = wire.header.map(|pin| pin.to_string()).unwrap_or_default();
            [format!("  {}", wire.pin), wire.to.clone(), header]
        };
        output::table([heading].into_iter().chain(self.wires.iter().map(row)))?;
        output::line("")?;
        for warning in &self.warnings {
            output::paragraph(format!("Warning: {warning}"))?;
        }
        Ok(())
    }
}
