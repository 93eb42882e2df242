//! `test-pattern`: draws a picture in which each fault has its own look.

use anyhow::Result;

use crate::globals::Globals;
use crate::pattern;

pub async fn run(globals: &Globals) -> Result<()> {
    let target = globals.target().await?;
    let surface = target.surface().await?;
    pattern::show(&target.display, &target, &surface).await?;
    pattern::explain(&surface)
}
