//! `show`: draws the display in the terminal.

use anyhow::Result;
use serde_json::json;

use crate::globals::Globals;
use crate::output;
use crate::terminal::{Terminal, View};

#[derive(clap::Args)]
pub struct Args {
    /// Fit into this many columns [default: those of the terminal]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(3..))]
    width: Option<u16>,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let screen = args.screen(globals, false);
    let view = View::capture(&display, &display.info().await?, &screen).await?;
    print(&view, globals)
}

pub fn print(view: &View, globals: &Globals) -> Result<()> {
    match globals.json {
        true => output::json(&json!({ "rows": view.rows })),
        false => output::write(view.boxed()),
    }
}

impl Args {
    pub fn screen(&self, globals: &Globals, in_place: bool) -> Terminal {
        match globals.json {
            true => Terminal::PLAIN,
            false => Terminal::measure(self.width, in_place),
        }
    }
}
