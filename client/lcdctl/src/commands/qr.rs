//! `qr`: shows a QR code.

use std::ffi::OsString;

use anyhow::{Result, ensure};
use lcdd_client::{BitmapOptions, Dither};
use lcdd_images::picture;

use crate::flags::AreaFlags;
use crate::globals::Globals;

#[derive(clap::Args)]
pub struct Args {
    /// What the code holds, or - for standard input
    text: OsString,
    #[command(flatten)]
    place: AreaFlags,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let text = crate::text::read(&args.text)?;
    let text = text.trim_end_matches(['\r', '\n']);
    ensure!(!text.is_empty(), "there is no text to put in a QR code");
    let target = globals.target().await?;
    let surface = target.surface().await?;
    ensure!(
        !surface.is_character(),
        "a character display cannot show a QR code; choose a graphic one with -d"
    );
    let [x, y] = args.place.at.unwrap_or_default();
    let (wanted, room) = (args.place.size.unwrap_or(surface.size), surface.size);
    ensure!(
        (0..room[0]).contains(&x) && (0..room[1]).contains(&y),
        "--at {x},{y} is off the display"
    );
    // A code that is cut off would not scan.
    let size = [wanted[0].min(room[0] - x), wanted[1].min(room[1] - y)].map(i32::unsigned_abs);
    let bitmap = picture::to_bitmap(picture::qr_code(text, size)?)?;
    // Many scanners read only dark on light, so undo the display's own inversion.
    let options = BitmapOptions::new().invert(surface.display.inverted);
    let options = options.dither(Dither::None);
    target.draw_bitmap(x, y, &bitmap, &options).await?;
    Ok(target.flush().await?)
}
