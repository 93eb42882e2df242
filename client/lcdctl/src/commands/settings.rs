//! `contrast`, `backlight`, `invert`, `power`, `reset` and `tune`.

use anyhow::Result;
use serde_json::json;

use crate::globals::Globals;
use crate::output;

#[derive(clap::Args)]
pub struct LevelArgs {
    /// 0 to 100, +N or -N for a step, or on or off for 100 and 0 [default: print the level]
    #[arg(value_name = "N|+N|-N", value_parser = change, allow_negative_numbers = true)]
    level: Option<Change>,
}

#[derive(Clone, Copy)]
enum Change {
    To(i32),
    By(i32),
}

#[derive(clap::Args)]
pub struct SwitchArgs {
    /// Without it, print the present setting
    #[arg(ignore_case = true)]
    setting: Option<Switch>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Switch {
    On,
    Off,
    Toggle,
}

#[derive(clap::Args)]
pub struct TuneArgs {
    /// Keys of the config's tuning table, such as column_offset=2 or mirror_x=true
    #[arg(required = true, value_name = "KEY=VALUE", value_parser = assignment)]
    keys: Vec<(String, String)>,
}

pub async fn contrast(args: LevelArgs, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let now = display.info().await?.contrast;
    match args.level {
        None => return globals.answer(json!({ "contrast": now }), output::level(now)),
        Some(change) => display.set_contrast(change.apply(now)).await?,
    }
    Ok(display.flush().await?)
}

pub async fn backlight(args: LevelArgs, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let now = display.info().await?.backlight;
    match args.level {
        None => return globals.answer(json!({ "backlight": now }), output::level(now)),
        Some(change) => display.set_backlight(change.apply(now)).await?,
    }
    Ok(display.flush().await?)
}

pub async fn invert(args: SwitchArgs, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let now = display.info().await?.inverted;
    match args.setting {
        None => return globals.answer(json!({ "inverted": now }), output::on_off(now)),
        Some(switch) => display.set_inverted(switch.apply(now)).await?,
    }
    Ok(display.flush().await?)
}

pub async fn power(args: SwitchArgs, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let now = display.info().await?.powered;
    match args.setting {
        None => return globals.answer(json!({ "powered": now }), output::on_off(now)),
        Some(switch) => display.set_powered(switch.apply(now)).await?,
    }
    Ok(display.flush().await?)
}

pub async fn reset(globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    display.reset().await?;
    Ok(display.flush().await?)
}

pub async fn tune(args: TuneArgs, globals: &Globals) -> Result<()> {
    let keys: Vec<(&str, &str)> = args
        .keys
        .iter()
        .map(|(key, value)| (&**key, &**value))
        .collect();
    let display = globals.display().await?;
    display.tune(&keys).await?;
    Ok(display.flush().await?)
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let parts = text
        .split_once('=')
        .map(|(key, value)| (key.trim(), value.trim()));
    parts
        .filter(|(key, value)| !key.is_empty() && !value.is_empty())
        .map(|(key, value)| (key.to_owned(), value.to_owned()))
        .ok_or("expected KEY=VALUE with no spaces, such as column_offset=2")
}

impl Change {
    /// `level` is `None` without such a control. The daemon's refusal then says why.
    fn apply(self, level: Option<i32>) -> i32 {
        match self {
            Self::To(level) => level,
            Self::By(step) => level.unwrap_or(0).saturating_add(step).clamp(0, 100),
        }
    }
}

impl Switch {
    fn apply(self, is_on: bool) -> bool {
        match self {
            Self::On => true,
            Self::Off => false,
            Self::Toggle => !is_on,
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
