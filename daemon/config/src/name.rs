//! The `name` of a display or a font.

use lcdd_hardware::catalogue;
use lcdd_protocol::hint::printable;
use lcdd_protocol::limits;
use lcdd_protocol::module_names::free_name;
use lcdd_table::{self as table, TableReader};

/// Without a `name`, a display gets the one that `lcdctl setup` would give it.
pub fn read_display_name(keys: &TableReader, taken: &[String]) -> table::Result<String> {
    if let Some(name) = read_name(keys)? {
        return Ok(name);
    }
    let module = keys.text("module")?.and_then(catalogue::find);
    let is_emissive = module.is_some_and(|(module, _)| module.appearance.emissive);
    let is_taken = |name: &str| taken.iter().any(|it| it.eq_ignore_ascii_case(name));
    Ok(free_name(is_emissive, is_taken))
}

pub fn read_name(keys: &TableReader) -> table::Result<Option<String>> {
    let Some(name) = keys.text("name")? else {
        return Ok(None);
    };
    if name.trim().is_empty() || name.len() > limits::NAME_BYTES || printable(name) != name {
        let problem = format!(
            "a name has 1 to {} bytes and no control characters",
            limits::NAME_BYTES
        );
        return Err(keys.issue("name", problem));
    }
    Ok(Some(name.to_owned()))
}
