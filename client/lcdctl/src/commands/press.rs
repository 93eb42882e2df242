//! `press`: works the buttons and the knob of a simulated display.

use std::time::Duration;

use anyhow::{Result, ensure};

use crate::globals::Globals;

/// How long a button must be down for the daemon to announce a hold.
const HOLD_TIME: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct Args {
    /// The buttons to press and let go, one after another
    #[arg(value_name = "BUTTON", required_unless_present = "turn")]
    buttons: Vec<String>,
    /// Keep each button down for a second
    #[arg(long, requires = "buttons")]
    hold: bool,
    /// First turn the knob by so many clicks; negative is anticlockwise
    #[arg(long, value_name = "CLICKS", allow_negative_numbers = true)]
    turn: Option<i32>,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let info = display.info().await?;
    ensure!(
        info.capabilities.iter().any(|name| name == "simulated"),
        "the display {} is real, so only a finger can press its buttons",
        info.name
    );
    if let Some(steps) = args.turn {
        display.simulate_turn(steps).await?;
    }
    for button in &args.buttons {
        display.simulate_button(button, true).await?;
        if args.hold {
            tokio::time::sleep(HOLD_TIME).await;
        }
        display.simulate_button(button, false).await?;
    }
    Ok(())
}
