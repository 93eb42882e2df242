//! The displays that a config holds already, as far as setup must know them.

use lcdd_protocol::module_names::free_name;
use toml_edit::{DocumentMut, Item, TableLike, Value};

use crate::catalogue::{self, Module};

#[derive(Clone)]
pub struct Configured {
    /// Its place among the displays.
    pub index: usize,
    pub name: String,
    /// As the catalogue spells it, with any order code.
    pub module: String,
    /// Equal for two displays on one I2C bus, one SPI device or one set of data lines.
    pub bus: String,
    pub address: Option<u8>,
    /// The name of its wiring on I2C, which tells its backpack.
    pub wiring: String,
    pub pins: String,
}

impl Configured {
    /// The displays of a config that has passed lcdd's check.
    pub fn parse(text: &str, modules: &[Module]) -> Vec<Self> {
        let mut document: DocumentMut = text.parse().unwrap_or_default();
        let tables = tables(&mut document);
        let mut taken: Vec<String> = tables.iter().map(|it| plain(it.get("name"))).collect();
        let mut displays = Vec::new();
        for (index, table) in tables.into_iter().enumerate() {
            let get = |key| plain(table.get(key));
            let typed = get("module");
            let Ok((module, order_code)) = catalogue::find(modules, &typed) else {
                continue;
            };
            if taken[index].is_empty() {
                let is_taken = |name: &str| taken.iter().any(|it| it.eq_ignore_ascii_case(name));
                taken[index] = free_name(module.emissive, is_taken);
            }
            // A bus may be given by its path, or by the number that ends it.
            let device = |key, stem| {
                let device = plain(Some(table.get(key)?));
                Some(format!("{key} {}", device.trim_start_matches(stem)))
            };
            let bus = device("i2c", "/dev/i2c-").or(device("spi", "/dev/spidev"));
            let data_lines = || plain(table.get("pins").and_then(|pins| pins.get("data")));
            let on_i2c = module.wirings.iter().find(|it| !it.addresses.is_empty());
            let wiring = module.wiring(&get("backpack")).ok().or(on_i2c);
            let wiring = wiring.filter(|_| table.contains_key("i2c"));
            let address = get("address");
            let address = match address.strip_prefix("0x") {
                Some(digits) => u8::from_str_radix(digits, 16).ok(),
                None => address.parse().ok(),
            };
            displays.push(Self {
                index,
                name: taken[index].clone(),
                module: format!("{}{order_code}", module.name),
                bus: bus.unwrap_or_else(data_lines),
                address: address.or_else(|| wiring?.addresses.first().copied()),
                wiring: wiring.map(|it| it.name.clone()).unwrap_or_default(),
                pins: get("pins"),
            });
        }
        displays
    }
}

/// The table of each display, in any of the ways that TOML can write them.
pub fn tables(document: &mut DocumentMut) -> Vec<&mut dyn TableLike> {
    match document.as_table_mut().get_mut("display") {
        Some(Item::ArrayOfTables(tables)) => tables.iter_mut().map(|it| it as _).collect(),
        Some(Item::Value(Value::Array(values))) => {
            let tables = values.iter_mut().filter_map(Value::as_inline_table_mut);
            tables.map(|it| it as _).collect()
        }
        single => Vec::from_iter(single.and_then(Item::as_table_like_mut)),
    }
}

/// Gives `key` a new value, and keeps the comments around the old one.
pub fn set(table: &mut dyn TableLike, key: &str, mut value: Value) {
    let old = table.entry(key).or_insert(Item::None);
    match old.as_value() {
        Some(old) => *value.decor_mut() = old.decor().clone(),
        None => value.decor_mut().clear(),
    }
    *old = value.into();
}

/// A value as text, so that two spellings of it compare equal.
pub fn plain(item: Option<&Item>) -> String {
    match item.and_then(|item| item.clone().into_value().ok()) {
        Some(Value::String(text)) => text.into_value(),
        Some(Value::Integer(number)) => number.value().to_string(),
        Some(Value::Array(items)) => items
            .into_iter()
            .map(|it| plain(Some(&it.into())) + " ")
            .collect(),
        Some(Value::InlineTable(mut table)) => {
            table.sort_values();
            table
                .into_iter()
                .map(|(key, it)| format!("{key} {} ", plain(Some(&it.into()))))
                .collect()
        }
        Some(other) => other.decorated("", "").to_string(),
        None => String::new(),
    }
}
