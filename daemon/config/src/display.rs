//! One `[[display]]`.

use std::time::Duration;

use lcdd_hardware::config::HardwareConfig;
use lcdd_hardware::config::claims::{Resource, Resources};
use lcdd_hardware::driver::Setup;
use lcdd_hardware::panel::{Panel, PanelKind};
use lcdd_hardware::transport::{TransportConfig, TransportSpec, Wiring};
use lcdd_protocol::hint::printable;
use lcdd_protocol::names;
use lcdd_scene::canvas::{Medium, Surface};
use lcdd_scene::font::Fonts;
use lcdd_table::{self as table, ConfigIssue, TableReader};
use toml::de::{DeTable, DeValue};

use super::hints;
use super::idle::{self, DimControl, IdleConfig};
use super::input::{self, InputWiring};
use super::name::read_display_name;
use super::outputs::{self, Output};

const DEFAULT_REFRESH: Duration = Duration::from_secs(60);
const SHORTEST_PERIOD: Duration = Duration::from_millis(100);
const LONGEST_PERIOD: Duration = Duration::from_secs(30 * 24 * 3600);
const MAX_MESSAGE_BYTES: usize = 4096;

#[derive(Clone)]
pub struct DisplayConfig {
    pub name: String,
    /// Its row of the catalogue, as the config has amended it.
    pub module: Panel,
    /// What the controller allows on its transport.
    pub spec: TransportSpec,
    pub wiring: Wiring,
    pub setup: Setup,
    pub simulate: bool,
    pub quarter_turns: u8,
    pub font: Option<String>,
    pub contrast: Option<u8>,
    pub backlight: Option<u8>,
    pub invert: Option<bool>,
    pub contrast_output: Option<Output>,
    pub backlight_output: Option<Output>,
    pub splash: Option<String>,
    pub refresh: Option<Duration>,
    pub idle: IdleConfig,
    pub inputs: Option<InputWiring>,
    pub on_stop: OnStop,
    pub resources: Resources,
    /// As written, to tell at a reload whether anything has changed.
    pub source: toml::Table,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum OnStop {
    Off,
    Keep,
    Message(String),
}

impl DisplayConfig {
    /// A simulated display of `module`, as a config that says nothing else would have it.
    pub fn of_module(module: &str) -> Result<Self, String> {
        let keys = toml::Table::from_iter([("module".to_owned(), module.into())]);
        Self::from_table(&keys, &Fonts::builtin(), true)
    }

    /// The config as if `keys` stood in its `tuning` table too. It goes through the reader again,
    /// so that it passes every check that the file does.
    pub fn tuned(&self, keys: toml::Table, fonts: &Fonts) -> Result<Self, String> {
        let mut source = self.source.clone();
        source.insert("name".to_owned(), self.name.clone().into());
        let tuning = source.entry("tuning").or_insert(toml::Table::new().into());
        if let Some(tuning) = tuning.as_table_mut() {
            tuning.extend(keys);
        }
        Self::from_table(&source, fonts, self.simulate)
    }

    fn from_table(keys: &toml::Table, fonts: &Fonts, simulate: bool) -> Result<Self, String> {
        let text = toml::to_string(keys).map_err(|error| printable(&error.to_string()))?;
        let table = DeTable::parse(&text).map_err(|error| printable(error.message()))?;
        let keys = TableReader::top(table.get_ref());
        read(&keys, &[], fonts, simulate, &mut Vec::new())
            .map_err(|issue| printable(&format!("{}: {}", issue.key, issue.problem)))
    }

    /// What it offers to draw on.
    pub fn surface(&self) -> Surface {
        let module = &self.module;
        let (width, height) = self.oriented(module.size);
        let medium = match module.kind {
            PanelKind::Graphic { grey, font } => Medium::Pixels {
                grey,
                emissive: module.appearance.driven_is_light(),
                font: self.font.as_deref().unwrap_or(font).to_owned(),
            },
            PanelKind::Character => Medium::Cells {
                slots: module.variant.glyph_slots,
                rom: module.variant.rom,
                double_height: module.controller.has_double_height,
            },
        };
        Surface {
            width,
            height,
            medium,
            scroll_step: module.appearance.scroll_step,
        }
    }

    /// Its name and its module's, to which its saved settings belong.
    pub fn id(&self) -> (&str, &str) {
        (&self.name, self.module.name)
    }

    pub fn has_contrast(&self) -> bool {
        self.module.controller.has_contrast || self.contrast_output.is_some()
    }

    /// A pair of measures across and down the module, as its viewer has them.
    pub fn oriented(&self, (across, down): (i32, i32)) -> (i32, i32) {
        if self.quarter_turns.is_multiple_of(2) {
            (across, down)
        } else {
            (down, across)
        }
    }
}

/// `taken` are the names that a display without one must not get.
pub fn read(
    keys: &TableReader,
    taken: &[String],
    fonts: &Fonts,
    simulate_all: bool,
    warnings: &mut Vec<ConfigIssue>,
) -> table::Result<DisplayConfig> {
    let name = read_display_name(keys, taken)?;
    let mut resources = Resources::new(&name);
    resources.claim(Resource::Path(names::display_path(&name)), keys, "name");
    let simulate = keys.flag("simulate")?.unwrap_or(false) || simulate_all;
    let (tuning, pins) = (keys.table("tuning")?, keys.table("pins")?);
    let HardwareConfig {
        module,
        spec,
        wiring,
        setup,
    } = HardwareConfig::read(keys, &pins, &tuning, simulate, &mut resources, warnings)?;
    let controller = module.controller;
    let (contrast_output, backlight_output) =
        outputs::read(keys, &pins, &module, &wiring, &mut resources)?;

    let inputs = input::read(keys, &wiring, &mut resources)?;
    let has_contrast = controller.has_contrast || contrast_output.is_some();
    let control = match backlight_output {
        Some(Output::Line { .. } | Output::Backpack) => Some(DimControl::SwitchedBacklight),
        Some(_) => Some(DimControl::Backlight),
        None => (module.appearance.emissive && has_contrast).then_some(DimControl::Contrast),
    };

    let periods = SHORTEST_PERIOD..=LONGEST_PERIOD;
    let display = DisplayConfig {
        module,
        spec,
        wiring,
        setup,
        simulate,
        quarter_turns: hints::read_rotation(keys)?,
        font: read_font(keys, fonts)?,
        contrast: keys.integer("contrast", 0..=100, "50 is the nominal voltage")?,
        backlight: keys.integer("backlight", 0..=100, "per cent")?,
        invert: keys.flag("invert")?,
        contrast_output,
        backlight_output,
        splash: keys
            .read("splash", |value| read_splash(value, &name))?
            .flatten(),
        refresh: keys
            .period("refresh", periods.clone())?
            .unwrap_or((!controller.refresh_flickers).then_some(DEFAULT_REFRESH)),
        idle: idle::read(keys, periods, control, warnings)?,
        inputs,
        on_stop: keys.read("on_stop", read_on_stop)?.unwrap_or(OnStop::Off),
        resources,
        source: keys.plain(),
        name,
    };
    hints::finish_display(keys, &tuning, &pins)?;
    check_abilities(&display, keys, warnings)?;
    Ok(display)
}

fn read_font(keys: &TableReader, fonts: &Fonts) -> table::Result<Option<String>> {
    let name = keys.text("font")?;
    name.map(|name| fonts.named(name))
        .transpose()
        .map_err(|error| keys.issue("font", error.to_string()))?;
    Ok(name.map(str::to_owned))
}

fn read_splash(value: &DeValue, name: &str) -> Result<Option<String>, String> {
    match value.as_bool() {
        Some(shown) => Ok(shown.then(|| format!("lcdd\n{name}"))),
        None => Ok(Some(message(value, "text, true or false")?)
            .filter(|text| !text.eq_ignore_ascii_case("off"))),
    }
}

fn read_on_stop(value: &DeValue) -> Result<OnStop, String> {
    let text = message(value, "\"off\", \"keep\" or a message")?;
    Ok(match text.to_ascii_lowercase().as_str() {
        "off" => OnStop::Off,
        "keep" => OnStop::Keep,
        _ => OnStop::Message(text),
    })
}

fn message(value: &DeValue, wanted: &str) -> Result<String, String> {
    match value.as_str() {
        Some(text) if text.len() <= MAX_MESSAGE_BYTES => Ok(text.to_owned()),
        Some(_) => Err(format!(
            "a message may have {MAX_MESSAGE_BYTES} bytes at most"
        )),
        None => Err(table::expected(wanted, value)),
    }
}

/// Points out keys that ask for what the display cannot do.
fn check_abilities(
    display: &DisplayConfig,
    keys: &TableReader,
    warnings: &mut Vec<ConfigIssue>,
) -> table::Result<()> {
    let module = &display.module;
    let graphic_only = [
        ("rotation", display.quarter_turns != 0),
        ("invert", display.invert == Some(true)),
        ("font", display.font.is_some()),
        ("shift_every", display.idle.shift_every.is_some()),
    ];
    if let Some((key, _)) = graphic_only
        .iter()
        .find(|(_, is_used)| *is_used && !module.is_graphic())
    {
        let problem = format!(
            "the {} draws its own characters, so this is for graphic modules only",
            module.name
        );
        return Err(keys.issue(key, problem));
    }
    let needs_reset = module
        .controller
        .needs_reset_on
        .contains(&display.spec.kind());
    if !display.simulate && needs_reset && display.wiring.pin("reset").is_none() {
        warnings.push(keys.issue(
            "pins",
            "has no reset, and this module may not start without a pulse on it",
        ));
    }
    if !display.simulate
        && matches!(&display.wiring.transport, TransportConfig::I2c { target, .. } if target.hertz.is_some())
    {
        warnings.push(keys.issue(
            "tuning",
            "i2c_hz is for the emulator; dtparam=i2c_arm_baudrate sets a real bus",
        ));
    }
    if display.contrast.is_some() && !display.has_contrast() {
        warnings.push(keys.issue(
            "contrast",
            "has no effect without contrast_pwm, as this module has only an analog input",
        ));
    }
    if display.backlight.is_some() && display.backlight_output.is_none() {
        warnings.push(keys.issue(
            "backlight",
            "has no effect without pins.backlight, backlight_pwm or backlight_device",
        ));
    }
    Ok(())
}
