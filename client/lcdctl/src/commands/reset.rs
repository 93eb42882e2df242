//! `reset`: starts the controller again.

use anyhow::Result;

use crate::globals::Globals;

pub async fn run(globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    display.reset().await?;
    Ok(display.flush().await?)
}
