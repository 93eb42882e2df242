//! `next`: ends a notification, or skips to the next page.

use anyhow::Result;

use crate::globals::Globals;

pub async fn run(globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    display.next_page().await?;
    Ok(display.flush().await?)
}
