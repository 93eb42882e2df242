//! `clear`: blanks everything, or an area.

use anyhow::Result;
use lcdd_client::Op;

use crate::flags::AreaFlags;
use crate::globals::Globals;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    place: AreaFlags,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let target = globals.target().await?;
    match args.place.is_given() {
        true => target.draw(&[Op::Clear(args.place.area())]).await?,
        false => target.clear().await?,
    }
    Ok(target.flush().await?)
}
