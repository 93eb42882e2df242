//! `input` prints the events of the buttons and the knob. `press` makes them on a simulated display.

use std::time::Duration;

use anyhow::{Result, ensure};
use lcdd_client::{Display, InputEvent};
use serde_json::json;

use crate::globals::{Globals, wait_out};

/// How long a button must be down for the daemon to announce a hold.
const HOLD_TIME: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct InputArgs {
    /// Exit after this many events [default: go on until interrupted]
    #[arg(short = 'n', long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
}

pub async fn input(args: InputArgs, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let info = display.info().await?;
    let is_input = |capability: &String| capability == "buttons" || capability == "knob";
    ensure!(
        info.capabilities.iter().any(is_input),
        "the display {} has no buttons and no knob; choose another with -d, \
         or add `buttons = {{ ok = 5 }}` to its config",
        info.name
    );
    let mut input = display.input().await?;
    let mut printed = 0;
    while Some(printed) != args.count {
        let Some(event) = input.next_event().await else {
            // The events outlast a restart of the daemon by themselves, but not one of the bus.
            let listen = async |display: Display| display.input().await;
            input = globals.endpoint().keep_open(listen, wait_out).await?;
            continue;
        };
        let (line, object) = match event {
            InputEvent::Button { name, pressed } => {
                let event = if pressed { "press" } else { "release" };
                (
                    format!("{event} {name}"),
                    json!({ "event": event, "button": name }),
                )
            }
            InputEvent::Hold { name } => (
                format!("hold {name}"),
                json!({ "event": "hold", "button": name }),
            ),
            InputEvent::Knob { steps } => (
                format!("turn {steps}"),
                json!({ "event": "turn", "steps": steps }),
            ),
            _ => continue,
        };
        globals.answer(object, line)?;
        printed += 1;
    }
    Ok(())
}

#[derive(clap::Args)]
pub struct PressArgs {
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

pub async fn press(args: PressArgs, globals: &Globals) -> Result<()> {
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
