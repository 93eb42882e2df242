//! `invert` and `power`.

use anyhow::Result;
use lcdd_client::Display;
use serde_json::json;

use crate::globals::Globals;
use crate::output;

#[derive(clap::Args)]
pub struct Args {
    /// Without it, print the present setting
    #[arg(ignore_case = true)]
    setting: Option<Setting>,
}

#[derive(Clone, Copy)]
pub enum Control {
    Invert,
    Power,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Setting {
    #[value(aliases = ["true", "yes", "1"])]
    On,
    #[value(aliases = ["false", "no", "0"])]
    Off,
    Toggle,
}

pub async fn run(control: Control, args: Args, globals: &Globals) -> Result<()> {
    let display = globals.display().await?;
    let on = match args.setting {
        None => return control.print(control.read(&display).await?, globals),
        Some(Setting::On) => true,
        Some(Setting::Off) => false,
        Some(Setting::Toggle) => !control.read(&display).await?,
    };
    match control {
        Control::Invert => display.set_inverted(on).await?,
        Control::Power => display.set_powered(on).await?,
    }
    Ok(display.flush().await?)
}

impl Control {
    async fn read(self, display: &Display) -> Result<bool> {
        let info = display.info().await?;
        Ok(match self {
            Self::Invert => info.inverted,
            Self::Power => info.powered,
        })
    }

    fn print(self, on: bool, globals: &Globals) -> Result<()> {
        match self {
            _ if !globals.json => output::line(output::on_off(on)),
            Self::Invert => output::json(&json!({ "inverted": on })),
            Self::Power => output::json(&json!({ "powered": on })),
        }
    }
}
