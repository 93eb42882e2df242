//! Keeps the pages on the display, through restarts of the daemon and of the bus.

use std::convert::Infallible;
use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;
use std::task::Poll;
use std::time::Duration;

use lcdd_client::{Display, Endpoint, Error, LayerOptions, Result};
use lcdd_images::surface::Surface;
use tokio::time::sleep;

use super::config::Config;
use super::layout;
use super::page::Schedule;
use super::paint::Painter;
use super::ruler::Ruler;
use super::screen::Screen;
use super::turns::Turns;
use super::values::store::Store;
use crate::globals::Globals;
use crate::output;
use crate::target;

/// Below the 0 of other programs' layers, so that they cover the dashboard.
const PRIORITY: i32 = -10;
/// A sensor's driver may load after the dashboard has started.
const SENSOR_PERIOD: Duration = Duration::from_secs(60);

/// Ends only with an error that waiting cannot mend.
pub async fn run(config: &Config, endpoint: &Endpoint, store: &Rc<Store>) -> Result<Infallible> {
    let start = target::now();
    let work = async |display| loop {
        show(config, &display, store, start).await?;
    };
    endpoint.keep_open(work, report).await
}

/// Gives each page a layer. Returns when the pages should be laid out again.
async fn show(config: &Config, display: &Display, store: &Rc<Store>, start: f64) -> Result<()> {
    let (surface, ruler) = (Surface::of(display.info().await?), Ruler::default());
    let has_temperature = layout::has_temperature(config);
    let lay_out = || layout::pages(config, Screen::of(&surface), has_temperature, &ruler);
    let pages = ruler.settle(display, lay_out).await?;
    let mut all = Vec::new();
    for (page, number) in pages.iter().zip(1..) {
        let options =
            layer_options(config, &page.schedule, start).name(format!("dashboard-{number}"));
        let turns = Turns::new(display, options, Painter::new(page, &surface, &ruler)).await?;
        all.push(Box::pin(turns.run(store)));
    }
    tokio::select! {
        result = first_to_end(all) => result.map(drop),
        () = wait_for_sensor(config), if config.standard_pages && !has_temperature => Ok(()),
    }
}

/// Urgent pages lie one higher, so that they cover the others and take turns among themselves.
fn layer_options(config: &Config, schedule: &Schedule, start: f64) -> LayerOptions {
    let duration = schedule.duration.unwrap_or(config.duration);
    let priority = config.priority.unwrap_or(PRIORITY);
    let mut options = LayerOptions::new()
        .priority(priority.saturating_add(schedule.is_urgent.into()))
        .duration_ms(duration.as_millis().try_into().unwrap_or(i32::MAX));
    options.give_way_since = config.priority.is_none().then_some(start);
    options
}

async fn wait_for_sensor(config: &Config) {
    while !layout::has_temperature(config) {
        sleep(SENSOR_PERIOD).await;
    }
}

/// The display that the command line names, or else the file, or else the first.
pub fn endpoint(config: &Config, globals: &Globals) -> Endpoint {
    let mut names = [&globals.display, &config.display].into_iter().flatten();
    let name = names.find(|name| !name.is_empty());
    Endpoint::new(&globals.bus, name.map(String::as_str))
}

/// Logs why the dashboard waits, or hands back an error that will not pass.
fn report(error: Error) -> Result<()> {
    match error {
        Error::AccessDenied(_) => return Err(error),
        Error::NotRunning => output::warn("waiting for lcdd to start"),
        _ => output::warn(format!("{error}; trying again")),
    }
    Ok(())
}

async fn first_to_end<F: Future>(mut futures: Vec<Pin<Box<F>>>) -> F::Output {
    poll_fn(|context| {
        let mut polls = futures.iter_mut().map(|each| each.as_mut().poll(context));
        polls.find(Poll::is_ready).unwrap_or(Poll::Pending)
    })
    .await
}
