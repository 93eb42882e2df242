//! The keys of a `[[display]]` that name its panel, and say how it is wired and tuned.

pub mod address;
pub mod claims;
mod module;
mod wiring;

use lcdd_table::{self as table, ConfigIssue, TableReader};
use toml::de::DeTable;

use crate::driver::Setup;
use crate::panel::Panel;
use crate::transport::{TransportSpec, Wiring};
use claims::Resources;
use wiring::WiringKeys;
pub use wiring::{LINE_NUMBERS, LINES, backpack_name};

#[derive(Clone)]
pub struct HardwareConfig {
    /// Its row of the catalogue, as the config has amended it.
    pub module: Panel,
    /// What the controller allows on its transport.
    pub spec: TransportSpec,
    pub wiring: Wiring,
    pub setup: Setup,
}

impl HardwareConfig {
    /// Keys that are not the hardware's are left to the caller.
    pub fn read(
        keys: &TableReader,
        pins: &TableReader,
        tuning: &TableReader,
        simulate: bool,
        resources: &mut Resources,
        warnings: &mut Vec<ConfigIssue>,
    ) -> table::Result<Self> {
        let mut module = module::read(keys, tuning, warnings)?;
        let defaults = [module.tuning, (module.controller.tuning_for_pins)(pins)].join("\n");
        let defaults =
            DeTable::parse(&defaults).map_err(|error| keys.issue("module", error.message()))?;
        let tuning = &tuning.clone().with_defaults(defaults.get_ref());
        let setup = (module.controller.configure)(&mut module, tuning)?;
        let wiring = WiringKeys {
            keys,
            pins,
            tuning,
            panel: &module,
        };
        let spec = wiring.spec()?;
        let wiring = wiring.read(spec, &setup, simulate, resources, warnings)?;
        Ok(Self {
            module,
            spec,
            wiring,
            setup,
        })
    }

    /// A simulated display, from the keys of its `[[display]]`. A warning counts as a mistake.
    pub fn parse(text: &str) -> Result<Self, String> {
        let table = DeTable::parse(text).map_err(|error| error.to_string())?;
        let read = |keys: &TableReader| {
            let (pins, tuning) = (&keys.table("pins")?, &keys.table("tuning")?);
            let (mut resources, mut warnings) = (Resources::new("test"), Vec::new());
            let config = Self::read(keys, pins, tuning, true, &mut resources, &mut warnings)?;
            claims::check(&resources.claims)?;
            tuning.finish()?;
            warnings.pop().map_or(Ok(config), Err)
        };
        read(&TableReader::top(table.get_ref()))
            .map_err(|issue| format!("{}: {}", issue.key, issue.problem))
    }
}
