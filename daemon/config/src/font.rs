//! The `[[font]]` tables.

use std::path::Path;

use lcdd_scene::font::{FontFile, Fonts, MAX_SIZE, MIN_SIZE, SizeRequest};
use lcdd_table::{self as table, ConfigIssue, TableReader};

use super::name::read_name;

/// The built-in fonts and those of `tables`, whose files are looked for in `folder`. Also returns
/// what is wrong with each file that has been given a substitute.
pub fn read_all(tables: &[TableReader], folder: &Path) -> table::Result<(Fonts, Vec<ConfigIssue>)> {
    let (mut fonts, mut faults) = (Fonts::builtin(), Vec::new());
    for keys in tables {
        let file = read_font(keys, folder)?;
        if fonts.is_taken(&file.name) {
            return Err(keys.issue("name", "another font has this name; choose a different one"));
        }
        if let Err(problem) = fonts.add(&file) {
            fonts.add_substitute(&file);
            faults.push(keys.issue("path", problem));
        }
    }
    Ok((fonts, faults))
}

fn read_font(keys: &TableReader, folder: &Path) -> table::Result<FontFile> {
    let (name, path) = (read_name(keys)?, keys.text("path")?);
    let name = name.ok_or_else(|| keys.missing("name", "add a line such as name = \"title\""))?;
    let pixels = |key| keys.integer(key, MIN_SIZE..=MAX_SIZE, "pixels");
    let size = match (pixels("size")?, pixels("em")?) {
        (Some(_), Some(_)) => {
            return Err(keys.issue("em", "`size` also sets the size; keep only one of the two"));
        }
        (height, em) => height
            .map(SizeRequest::LineHeight)
            .or(em.map(SizeRequest::Em)),
    };
    let path = path.ok_or_else(|| keys.missing("path", "give the path of a font file"))?;
    keys.finish()?;
    Ok(FontFile {
        name,
        path: folder.join(path),
        size,
    })
}
