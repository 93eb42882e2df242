//! `line`: replaces one row of text.

use anyhow::Result;

use crate::flags::{TextFlags, Words};
use crate::globals::Globals;

#[derive(clap::Args)]
pub struct Args {
    /// The row, counted from 0
    #[arg(value_parser = clap::value_parser!(i32).range(0..), allow_negative_numbers = true)]
    row: i32,
    #[command(flatten)]
    words: Words,
    #[command(flatten)]
    style: TextFlags,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let text = args.words.read()?;
    let options = args.style.options();
    let target = globals.target().await?;
    target.set_line(args.row, &text, &options).await?;
    // Row 0 is always there, and asking costs a round trip.
    if args.row > 0 {
        let surface = target.surface().await?;
        let (_, height) = target.measure("", options.font.as_deref()).await?;
        let rows = (surface.size[1] + height - 1) / height;
        if args.row >= rows {
            crate::output::warn(format!(
                "row {} does not show; the rows are 0 to {}",
                args.row,
                rows - 1
            ));
        }
    }
    Ok(target.flush().await?)
}
