//! The keys `module` and `negative`: which row of the catalogue, and how this one differs from it.

use lcdd_picture::Rom;
use lcdd_protocol::hint::quote;
use lcdd_table::{self as table, ConfigIssue, TableReader};

use crate::catalogue::{self, OrderCode};
use crate::panel::{Panel, PanelKind};

/// How a blue negative LCD looks with its white backlight.
const BLUE_AND_WHITE: (&str, &str) = ("#1d35b5", "#e9f0ff");

pub fn read(
    keys: &TableReader,
    tuning: &TableReader,
    warnings: &mut Vec<ConfigIssue>,
) -> table::Result<Panel> {
    let code = keys.text("module")?;
    let code = code
        .ok_or_else(|| keys.missing("module", "name one of those that `lcdctl modules` lists"))?;
    let (&(mut panel), tail) =
        catalogue::find(code).ok_or_else(|| keys.issue("module", catalogue::unknown(code)))?;
    let mut warn = |key, problem| warnings.push(keys.issue(key, problem));

    let order = OrderCode::parse(tail).unwrap_or_else(|| {
        let (name, (width, height)) = (panel.name, panel.size);
        warn(
            "module",
            format!(
                "{} is no order code, so this is taken for a plain {name}, of {width}x{height}",
                quote(tail)
            ),
        );
        OrderCode::default()
    });
    if let Some(letter) = order
        .unknown_rom
        .filter(|_| panel.kind == PanelKind::Character && !tuning.has("character_map"))
    {
        panel.variant.rom = Rom::Ascii;
        warn(
            "module",
            format!(
                "lcdd has no map of the ROM with the letter {letter}, so it uses only the ASCII part, and draws the rest"
            ),
        );
    }

    let appearance = &mut panel.appearance;
    let negative = keys.flag("negative")?;
    if appearance.emissive && negative.is_some() {
        warn(
            "negative",
            "has no effect on a panel that makes its own light; see invert".to_owned(),
        );
    }
    // A config that sets `invert` has dealt with a negative screen in its own way.
    appearance.negative =
        !appearance.emissive && negative.unwrap_or(order.is_negative && !keys.has("invert"));
    if appearance.negative && order.is_blue {
        (appearance.dark, appearance.light) = BLUE_AND_WHITE;
    }
    Ok(panel)
}
