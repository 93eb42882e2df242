//! `list` and `info`, which describe displays.

use anyhow::Result;
use lcdd_client::DisplayInfo;

use crate::globals::Globals;
use crate::output;

pub async fn list(globals: &Globals) -> Result<()> {
    let mut displays = Vec::new();
    for display in globals.client().await?.displays().await? {
        displays.push(display.info().await?);
    }
    if globals.json {
        return output::json(&displays);
    }
    if displays.is_empty() {
        output::warn(
            "no display is configured; `sudo lcdctl setup` adds one to /etc/lcdd/lcdd.toml",
        );
        return Ok(());
    }
    let heading = ["NAME", "MODULE", "KIND", "PIXELS", "TEXT", "STATE"].map(String::from);
    output::table([heading].into_iter().chain(displays.into_iter().map(row)))
}

fn row(display: DisplayInfo) -> [String; 6] {
    [
        display.name,
        display.module,
        display.kind.to_string(),
        format!("{}x{}", display.width, display.height),
        format!("{}x{}", display.columns, display.rows),
        match display.last_error.as_str() {
            "" => display.state.to_string(),
            cause => format!("{}: {cause}", display.state),
        },
    ]
}

pub async fn info(globals: &Globals) -> Result<()> {
    let info = globals.display().await?.info().await?;
    if globals.json {
        return output::json(&info);
    }
    let glyph_slots = Some(info.glyph_slots).filter(|&slots| slots > 0);
    let glyph_slots = glyph_slots.map(|slots| slots.to_string());
    let rows = [
        ("Name", info.name),
        ("Module", info.module),
        ("Kind", info.kind.to_string()),
        ("Pixels", format!("{}x{}", info.width, info.height)),
        ("Text", format!("{}x{}", info.columns, info.rows)),
        ("Grey levels", info.levels.to_string()),
        ("Glyph slots", glyph_slots.unwrap_or_default()),
        ("State", info.state.to_string()),
        ("Last error", info.last_error),
        ("Power", output::on_off(info.powered)),
        ("Invert", output::on_off(info.inverted)),
        ("Contrast", output::level(info.contrast)),
        ("Backlight", output::level(info.backlight)),
        ("Capabilities", info.capabilities.join(", ")),
        ("Default font", info.font),
        ("Fonts", info.fonts.join(", ")),
    ];
    let rows = rows.into_iter().filter(|(_, value)| !value.is_empty());
    output::table(rows.map(|(label, value)| [format!("{label}:"), value]))
}
