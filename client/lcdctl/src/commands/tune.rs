//! `tune`: tries tuning keys at once, until the next reload.

use anyhow::Result;

use crate::globals::Globals;

#[derive(clap::Args)]
pub struct Args {
    /// Keys of the config's tuning table, such as column_offset=2 or mirror_x=true
    #[arg(required = true, value_name = "KEY=VALUE", value_parser = assignment)]
    keys: Vec<(String, String)>,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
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
