//! `contrast` and `backlight`.

use anyhow::Result;
use lcdd_client::Display;
use serde_json::json;

use crate::globals::Globals;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// 0 to 100, +N or -N for a step, or on or off for 100 and 0 [default: print the level]
    #[arg(value_name = "N|+N|-N", value_parser = change, allow_negative_numbers = true)]
    level: Option<Change>,
}

#[derive(Clone, Copy)]
pub enum Control {
    Contrast,
    Backlight,
}

#[derive(Clone, Copy)]
enum Change {
    To(i32),
    By(i32),
}

pub async fn run(control: Control, args: Args, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let level = match args.level {
        None => return control.print(control.read(&display).await?, globals),
        Some(Change::To(level)) => level,
        Some(Change::By(step)) => {
            // Without such a control, the daemon's refusal says why.
            let level = control.read(&display).await?.unwrap_or(0);
            level.saturating_add(step).clamp(0, 100)
        }
    };
    match control {
        Control::Contrast => display.set_contrast(level).await?,
        Control::Backlight => display.set_backlight(level).await?,
    }
    Ok(display.flush().await?)
}

impl Control {
    async fn read(self, display: &Display) -> Result<Option<i32>> {
        let info = display.info().await?;
        Ok(match self {
            Self::Contrast => info.contrast,
            Self::Backlight => info.backlight,
        })
    }

    fn print(self, level: Option<i32>, globals: &Globals) -> Result<()> {
        match self {
            _ if !globals.json => output::line(output::level(level)),
            Self::Contrast => output::json(&json!({ "contrast": level })),
            Self::Backlight => output::json(&json!({ "backlight": level })),
        }
    }
}

fn change(text: &str) -> Result<Change, &'static str> {
    let text = text.trim();
    match (text, text.trim_end_matches('%').parse()) {
        ("on", _) => Ok(Change::To(100)),
        ("off", _) => Ok(Change::To(0)),
        (_, Ok(step)) if text.starts_with(['+', '-']) => Ok(Change::By(step)),
        (_, Ok(level @ 0..=100)) => Ok(Change::To(level)),
        _ => Err("expected a level from 0 to 100, or a step such as +5 or -5"),
    }
}
