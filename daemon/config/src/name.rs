//! The `name` of a display or a font.

use lcdd_hardware::catalogue;
use lcdd_protocol::hint::printable;
use lcdd_protocol::limits;
use lcdd_table::{self as table, TableReader};

/// Without a `name`, a display gets the one that `lcdctl setup` would give it.
pub fn read_display_name(keys: &TableReader, taken: &[String]) -> table::Result<String> {
    if let Some(name) = read_name(keys)? {
        return Ok(name);
    }
    let module = keys.text("module")?.and_then(catalogue::find);
    let is_emissive = module.is_some_and(|(module, _)| module.appearance.emissive);
    Ok(free_name(is_emissive, taken))
}

/// The name of a display that is given none: `oled` or `lcd`, with a number if that is taken.
pub fn free_name(is_emissive: bool, taken: &[String]) -> String {
    let stem = if is_emissive { "oled" } else { "lcd" };
    let numbered = (2u32..).map(|number| format!("{stem}{number}"));
    let mut names = [stem.to_owned()].into_iter().chain(numbered);
    let is_free = |name: &String| !taken.iter().any(|it| it.eq_ignore_ascii_case(name));
    names.find(is_free).unwrap_or_default()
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
