//! `tail`: scrolls standard input like a console.

use anyhow::Result;
use lcdd_client::{TextOptions, VerticalAlign};

use crate::follow::{self, Contents};
use crate::globals::Globals;
use crate::target::Target;
use crate::text::{self, Console};

#[derive(clap::Args)]
pub struct Args {
    /// One of the fonts in `lcdctl info`
    #[arg(short, long)]
    font: Option<String>,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let (console, options) = console(&globals.target().await?, args.font).await?;
    let show =
        async |target: &Target, console: &Console| show(target, console.text(), &options).await;
    follow::stdin(globals, console, show).await.map(drop)
}

impl Contents for Console {
    fn read(&mut self, piece: &str) -> bool {
        self.write(piece);
        true
    }
}

async fn show(target: &Target, mut rows: String, options: &TextOptions) -> Result<()> {
    text::shorten(&mut rows);
    // Wide characters make more lines than the console has rows, and then the last ones show.
    let (_, height) = target.display.measure_text(&rows, options).await?;
    let mut options = options.clone();
    options.valign = (Some(height) > options.height).then_some(VerticalAlign::Bottom);
    Ok(target.show_text(&rows, &options).await?)
}

/// A console that fills the target, and the options to show its text with.
async fn console(target: &Target, font: Option<String>) -> Result<(Console, TextOptions)> {
    let [width, height] = target.surface().await?.size;
    let (narrow, line) = target.measure("i", font.as_deref()).await?;
    let (wide, _) = target.measure("W", font.as_deref()).await?;
    // A proportional font has no columns, so the daemon breaks its lines.
    let columns = if narrow == wide { width / wide } else { width };
    let rows = (height / line).max(1);
    let mut options = TextOptions::new()
        .wrap(true)
        .width(width)
        .height(rows * line);
    options.font = font;
    Ok((Console::new(columns as usize, rows as usize), options))
}
