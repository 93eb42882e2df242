//! `text`: replaces everything, or an area, with text.

use anyhow::Result;
use lcdd_client::Op;

use crate::flags::{AreaFlags, TextFlags, Words};
use crate::globals::Globals;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    words: Words,
    #[command(flatten)]
    style: TextFlags,
    #[command(flatten)]
    place: AreaFlags,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let text = args.words.read()?;
    let mut options = args.style.options();
    let target = globals.target().await?;
    if args.place.is_given() {
        let area = args.place.area();
        (options.width, options.height) = (area.width, area.height);
        let at = args.place.at.unwrap_or_default().into();
        // With only a corner, what lies beyond the text stays.
        let blank = args.place.size.map(|_| Op::Clear(area));
        let text = Op::Text { at, text, options };
        let operations: Vec<Op> = blank.into_iter().chain([text]).collect();
        target.draw(&operations).await?;
    } else {
        target.show_text(&text, &options).await?;
    }
    Ok(target.flush().await?)
}
