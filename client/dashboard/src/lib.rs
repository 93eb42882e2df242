//! `lcdctl dashboard`: pages that need no code.
//!
//! `config` reads each `page`, and `layout` places its rows on a screen. `paint` draws them with the
//! latest `reading` of each of the `values`, and `show` puts them on a display or into a picture.
//! `mqtt` brings values from a broker, and offers the displays there.

mod config;
mod layout;
mod log;
mod mqtt;
mod page;
mod paint;
mod reading;
mod show;
mod values;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow};
use lcdd_client::Endpoint;
use rustix::time::{ClockId, clock_gettime};
use tokio::task::LocalSet;

use config::Config;
pub use log::warn;
use show::reload::{Request, Requests};
use show::{check, layers, preview};
use values::Values;
use values::archive::Archive;

/// Spares an SD card. A power cut loses no more of a graph than this.
const SAVE_PERIOD: Duration = Duration::from_secs(15 * 60);

#[derive(clap::Args)]
pub struct Args {
    /// Your own pages and values [default: /etc/lcdd/dashboard.toml, if it exists]
    #[arg(short, long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Only check the file for mistakes
    #[arg(long, group = "mode")]
    check: bool,
    /// Draw the first page on the display itself, and exit
    #[arg(long, group = "mode")]
    once: bool,
    /// Write a picture of all pages, and exit. It needs no display
    #[arg(long, value_name = "PNG", group = "mode")]
    preview: Option<PathBuf>,
    /// With --preview: the module to draw for, such as ssd1306 [default: your display's]
    #[arg(long, value_name = "NAME", requires = "preview")]
    module: Option<String>,
    /// Give a value, whose source is then left alone
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

/// `bus` and `display` are as the command line names them.
pub async fn run(args: Args, bus: &str, display: Option<&str>) -> Result<()> {
    let display = display.filter(|name| !name.is_empty());
    // Dropping the set ends the user's commands.
    LocalSet::new()
        .run_until(run_mode(&args, bus, display))
        .await
}

async fn run_mode(args: &Args, bus: &str, display: Option<&str>) -> Result<()> {
    let files = args
        .config
        .clone()
        .map_or_else(|| config::usual_files(display), |file| vec![file]);
    // Before the file is read, so that no change of it is missed.
    let mut requests = Requests::new(&files)?;
    let load = || Config::load(args.config.as_deref(), display, &args.set);
    let load_checked = async || {
        let config = load()?;
        check::run(
            &config,
            display,
            check::daemon_config(Some(bus)).await.as_ref(),
        )?;
        Ok(config)
    };
    if args.check {
        return load_checked().await.map(drop);
    }
    // Unchecked, since a row with a wrong font is better than no pages at all.
    let mut config = load()?;
    if let Some(path) = &args.preview {
        let name = display.or(config.display.as_deref());
        let daemon = check::daemon_config(args.module.is_none().then_some(bus)).await;
        let target = preview::target(args.module.as_deref(), name, daemon)?;
        return preview::write(&config, &config.values(None, None), target, path).await;
    }

    let start = Duration::try_from(clock_gettime(ClockId::Monotonic))?.as_secs_f64();
    let mut earlier = None;
    loop {
        let mut values = config.values(earlier, (!args.once).then_some(bus));
        values.collect(config.spans(), Archive::open(&config.path));
        let endpoint = Endpoint::new(bus, display.or(config.display.as_deref()));
        let work = async {
            match args.once {
                true => show::once(&config, &values, endpoint.open().await?).await,
                false => match layers::run(&config, &values, &endpoint, start).await? {},
            }
        };
        let next = tokio::select! {
            result = work => result.map(|()| None).map_err(Into::into),
            next = next_config(&mut requests, &config, load_checked, &values) => match args.once {
                true => Err(anyhow!("interrupted")),
                false => Ok(next),
            },
        };
        values.save();
        match next? {
            Some(next) => (config, earlier) = (next, Some(values)),
            None => return Ok(()),
        }
    }
}

/// Saves the graphs from time to time, until there is a new config that is sound. `None` asks to stop.
async fn next_config(
    requests: &mut Requests,
    config: &Config,
    load: impl AsyncFn() -> Result<Config>,
    values: &Values,
) -> Option<Config> {
    loop {
        let Ok(request) = tokio::time::timeout(SAVE_PERIOD, requests.next()).await else {
            values.save();
            continue;
        };
        let is_forced = match request {
            Request::Stop => return None,
            Request::Reload => true,
            Request::Saved => false,
        };
        match load().await {
            Ok(next) if is_forced || next.text != config.text => return Some(next),
            Ok(_) => {}
            Err(error) => warn(format!("{error:#}; the pages stay as they were")),
        }
    }
}
