//! The keys `buttons` and `knob`.

use lcdd_hardware::board::Device;
use lcdd_hardware::config::claims::{Resource, Resources};
use lcdd_hardware::config::{LINE_NUMBERS, LINES};
use lcdd_hardware::transport::{Backpack, I2cTarget, KEYS, Wiring};
use lcdd_protocol::{hint, limits};
use lcdd_table::{self as table, TableReader};

const MAX_BUTTONS: usize = 32;

/// Where a display's buttons and knob are.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InputWiring {
    /// A path or a label; `None` is the chip of a Raspberry Pi's header.
    pub chip: Option<String>,
    /// The buttons are keys of this plate, and their lines are its inputs.
    pub keypad: Option<I2cTarget>,
    pub buttons: Vec<Button>,
    pub knob: Option<Knob>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Button {
    pub name: String,
    pub line: u32,
    /// Its contact closes the line to the supply, and not to ground.
    pub is_active_high: bool,
}

/// A rotary encoder. Turned clockwise, `a` changes before `b`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Knob {
    pub a: u32,
    pub b: u32,
    /// How often a contact changes from one click to the next: 4, 2 or 1.
    pub edges_per_step: i32,
    pub is_active_high: bool,
}

impl InputWiring {
    /// The line of each contact, and whether it is high while the contact is closed: the buttons,
    /// then the knob's A and B. Contacts go by their place in this list.
    pub fn contacts(&self) -> Vec<(u32, bool)> {
        let both = |knob: &Knob| [knob.a, knob.b].map(|line| (line, knob.is_active_high));
        let buttons = self.buttons.iter().map(|it| (it.line, it.is_active_high));
        buttons.chain(self.knob.iter().flat_map(both)).collect()
    }

    pub fn device(&self) -> Device {
        match &self.keypad {
            Some(plate) => Device::I2c(plate.device.clone(), plate.address),
            None => Device::Gpio(self.contacts().iter().map(|&(line, _)| line).collect()),
        }
    }
}

/// `None` for a display with neither.
pub fn read(
    keys: &TableReader,
    wiring: &Wiring,
    resources: &mut Resources,
) -> table::Result<Option<InputWiring>> {
    let (chip, transport) = (wiring.gpiochip.as_deref(), &wiring.transport);

    let has_plate = transport.backpack() == Some(Backpack::Mcp23017);
    let (on_lines, on_plate) = read_buttons(keys, has_plate)?;
    let keypad = transport.i2c_target().filter(|_| !on_plate.is_empty());
    if keypad.is_some() && (!on_lines.is_empty() || keys.has("knob")) {
        return Err(keys.issue(
            "buttons",
            "a display has either the plate's keys, or buttons and a knob on GPIO lines",
        ));
    }
    let button_keys = keys.table("buttons")?;
    for button in &on_lines {
        resources.claim(
            Resource::line(chip, button.line),
            &button_keys,
            &button.name,
        );
    }
    let knob_keys = keys.table("knob")?;
    let knob = keys
        .has("knob")
        .then(|| read_knob(&knob_keys))
        .transpose()?;
    if let Some(knob) = knob {
        resources.claim(Resource::line(chip, knob.a), &knob_keys, "a");
        resources.claim(Resource::line(chip, knob.b), &knob_keys, "b");
    }
    let wiring = InputWiring {
        chip: chip.map(str::to_owned),
        keypad: keypad.cloned(),
        buttons: [on_lines, on_plate].concat(),
        knob,
    };
    Ok(Some(wiring).filter(|wiring| !wiring.contacts().is_empty()))
}

/// Those on GPIO lines and those on a plate, each in the order of the file.
fn read_buttons(keys: &TableReader, has_plate: bool) -> table::Result<(Vec<Button>, Vec<Button>)> {
    let entries = keys.read("buttons", |value| match value.as_table() {
        Some(entries) if entries.len() <= MAX_BUTTONS => Ok(Vec::from_iter(entries)),
        Some(_) => Err(format!("a display may have {MAX_BUTTONS} buttons at most")),
        None => Err(table::expected(
            "names and lines, such as { next = 5, ok = 13 }",
            value,
        )),
    })?;
    let mut entries = entries.unwrap_or_default();
    entries.sort_by_key(|(name, _)| name.span().start);

    let buttons = keys.table("buttons")?;
    let (mut on_lines, mut on_plate) = (Vec::new(), Vec::new());
    for (name, value) in entries {
        let (name, value) = (name.get_ref().to_string(), value.get_ref());
        let issue = |problem: String| buttons.issue(&name, problem);
        check_name(&name).map_err(issue)?;
        let key = value
            .as_str()
            .filter(|_| has_plate && table::whole(value).is_none());
        let (line, is_active_high) = match (key, buttons.named_table(&name)) {
            (Some(key), _) => (plate_key(key, &on_plate).map_err(issue)?, false),
            (_, Some(button)) => read_button_table(&button)?,
            _ => (
                table::within(value, &LINES, LINE_NUMBERS).map_err(issue)?,
                false,
            ),
        };
        let list = match key {
            Some(_) => &mut on_plate,
            None => &mut on_lines,
        };
        list.push(Button {
            name,
            line,
            is_active_high,
        });
    }
    Ok((on_lines, on_plate))
}

fn plate_key(key: &str, taken: &[Button]) -> Result<u32, String> {
    let line = KEYS
        .iter()
        .position(|known| known.eq_ignore_ascii_case(key));
    let line = line.ok_or_else(|| hint::unknown("key", key, &KEYS))? as u32;
    match taken.iter().find(|button| button.line == line) {
        Some(other) => Err(format!("this key is also the button {}", other.name)),
        None => Ok(line),
    }
}

fn read_button_table(keys: &TableReader) -> table::Result<(u32, bool)> {
    let line = keys.integer("line", LINES, LINE_NUMBERS)?;
    let is_active_high = read_active_high(keys)?;
    let advice = "write a button as 13, or as { line = 13, active = \"high\" }";
    let line = line.ok_or_else(|| keys.missing("line", advice))?;
    keys.finish()?;
    Ok((line, is_active_high))
}

fn read_active_high(keys: &TableReader) -> table::Result<bool> {
    Ok(keys.either("active", "low", "high")? == Some(true))
}

/// A name is one word, so that a shell script can read it.
fn check_name(name: &str) -> Result<(), String> {
    let is_allowed = |c: char| c.is_alphanumeric() || c == '-' || c == '_';
    if (1..=limits::NAME_BYTES).contains(&name.len()) && name.chars().all(is_allowed) {
        return Ok(());
    }
    Err(format!(
        "a button's name is one word of letters, digits, - and _, in {} bytes at most",
        limits::NAME_BYTES
    ))
}

fn read_knob(keys: &TableReader) -> table::Result<Knob> {
    let [a, b] = ["a", "b"].map(|key| keys.integer(key, LINES, LINE_NUMBERS));
    let edges_per_step = match (keys.flag("half_step")?, keys.flag("quarter_step")?) {
        (Some(true), Some(true)) => {
            return Err(keys.issue("quarter_step", "keep only this or half_step"));
        }
        (Some(true), _) => 2,
        (_, Some(true)) => 1,
        _ => 4,
    };
    let is_active_high = read_active_high(keys)?;
    let (Some(a), Some(b)) = (a?, b?) else {
        let key = if keys.has("a") { "b" } else { "a" };
        return Err(keys.issue(
            key,
            "missing; a knob needs both its lines, as in { a = 20, b = 21 }, where a may be \
             marked CLK and b DT",
        ));
    };
    if let Some(key) = ["sw", "switch", "button", "push"]
        .iter()
        .find(|key| keys.has(key))
    {
        return Err(keys.issue(
            key,
            "a knob's push switch goes under buttons, as in { ok = 13 }",
        ));
    }
    keys.finish()?;
    Ok(Knob {
        a,
        b,
        edges_per_step,
        is_active_high,
    })
}
