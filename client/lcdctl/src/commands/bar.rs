//! `bar`: draws a bar.

use anyhow::Result;
use lcdd_client::{Direction, GraphOptions, Op};

use crate::flags::{AreaFlags, keyword, number};
use crate::globals::Globals;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    /// How full it is, between --min and --max
    #[arg(value_parser = number)]
    value: f64,
    /// The value of an empty bar
    #[arg(long, value_name = "N", value_parser = number, default_value = "0")]
    min: f64,
    /// The value of a full bar
    #[arg(long, value_name = "N", value_parser = number, default_value = "100")]
    max: f64,
    /// Replace only this row of text, counted from 0
    #[arg(long, conflicts_with_all = ["at", "size"])]
    row: Option<u16>,
    #[command(flatten)]
    place: AreaFlags,
    /// The way that it grows [default: right, or up in a tall --size]
    #[arg(long, value_parser = keyword::<Direction>(Direction::WORDS))]
    direction: Option<Direction>,
    /// On a graphic display: leave out the frame
    #[arg(long)]
    no_border: bool,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let target = globals.target().await?;
    let surface = target.surface().await?;
    let area = match args.row {
        Some(row) => target.row_area(row).await?,
        None => args.place.area(),
    };
    let mut options = GraphOptions::new().min(args.min).max(args.max);
    options.border = (!surface.is_character()).then_some(!args.no_border);
    let sideways = args.place.size.is_none().then_some(Direction::Right);
    options.direction = args.direction.or(sideways);
    let bar = Op::Bar {
        area,
        value: args.value,
        options,
    };
    target.draw(&[bar]).await?;
    Ok(target.flush().await?)
}
