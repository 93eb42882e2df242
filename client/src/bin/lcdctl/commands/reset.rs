use anyhow::Result;

use crate::cli::Globals;

pub async fn run(globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    display.reset().await?;
    Ok(display.flush().await?)
}
