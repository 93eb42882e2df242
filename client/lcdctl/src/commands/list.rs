//! `list`: prints a row for each display.

use anyhow::Result;
use lcdd_client::DisplayInfo;

use crate::globals::Globals;
use crate::output;

pub async fn run(globals: &Globals) -> Result<()> {
    let mut displays = Vec::new();
    for display in globals.client().await?.displays().await? {
        displays.push(display.info().await?);
    }
    if globals.json {
        return output::json(&displays.iter().map(super::info::to_json).collect());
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
