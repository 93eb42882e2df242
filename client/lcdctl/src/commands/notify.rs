//! `notify`: shows a message on top for a while.

use anyhow::Result;
use lcdd_client::NotifyOptions;

use crate::flags::{self, TextFlags, Words};
use crate::globals::Globals;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    words: Words,
    /// How long it shows [default: until all of it has shown, and 3s at least]
    #[arg(long, value_name = "TIME", value_parser = flags::milliseconds)]
    timeout: Option<i32>,
    /// Replace your earlier notification with this tag, rather than queue behind it
    #[arg(long, value_name = "NAME")]
    tag: Option<String>,
    #[command(flatten)]
    style: TextFlags,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let text = args.words.read()?;
    let mut options = NotifyOptions::new().text(args.style.options());
    options.timeout_ms = args.timeout;
    options.tag = args.tag;
    let display = globals.display().await?;
    display.notify(&text, &options).await?;
    Ok(display.flush().await?)
}
