//! `watch`: draws the display in the terminal at each change.

use anyhow::{Result, ensure};
use tokio::signal::unix::{SignalKind, signal};

use super::show::{self, Args};
use crate::globals::Globals;
use crate::output;
use crate::terminal::View;

const HOME: &str = "\x1b[H";
const ERASE_BELOW: &str = "\x1b[J";

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let info = display.info().await?;
    let mut updates = display.updates().await?;
    let mut resizes = signal(SignalKind::window_change())?;
    let mut shown = None;
    loop {
        let screen = args.screen(globals, true);
        let view = View::capture(&display, &info, &screen).await?;
        if shown.as_ref() != Some(&view) {
            if screen.is_terminal {
                let erase = if shown.is_none() { ERASE_BELOW } else { "" };
                output::write(format!("{HOME}{erase}{}", view.boxed()))?;
            } else {
                show::print(&view, globals)?;
            }
            shown = Some(view);
        }
        tokio::select! {
            changed = updates.changed() => {
                ensure!(changed, "the display is gone: lcdd has stopped, or its config has changed");
            }
            _ = resizes.recv(), if screen.is_terminal => shown = None,
        }
    }
}
