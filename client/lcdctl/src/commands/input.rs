//! `input`: prints a line for each event of the buttons and the knob.

use anyhow::{Result, ensure};
use lcdd_client::{Display, InputEvent};
use serde_json::json;

use crate::globals::{Globals, wait_out};
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// Exit after this many events [default: go on until interrupted]
    #[arg(short = 'n', long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let mut input = display.input().await?;
    let info = display.info().await?;
    let is_input = |capability: &String| capability == "buttons" || capability == "knob";
    ensure!(
        info.capabilities.iter().any(is_input),
        "the display {} has no buttons and no knob; choose another with -d, \
         or add `buttons = {{ ok = 5 }}` to its config",
        info.name
    );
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
        match globals.json {
            true => output::json(&object)?,
            false => output::line(line)?,
        }
        printed += 1;
    }
    Ok(())
}
