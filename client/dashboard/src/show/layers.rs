//! Gives each sheet a layer, and keeps those up to date. The daemon lets them take turns.

use std::cell::Cell;
use std::convert::Infallible;
use std::rc::Rc;
use std::time::Duration;

use lcdd_client::{Display, Endpoint, Error, Layer, LayerOptions, Op, Result};
use tokio::sync::Notify;
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep_until};

use super::{Deck, SheetId};
use crate::config::Config;
use crate::log::warn;
use crate::values::Values;

/// Below the 0 of other programs' layers, so that they cover the dashboard.
const PRIORITY: i32 = -10;
/// Readings that are due together come within this time, and share one update.
const GATHERING: Duration = Duration::from_millis(10);
/// The least time from one update to the next, whatever a flood of readings does.
const FRAME_TIME: Duration = Duration::from_millis(50);

struct Layers<'a> {
    config: &'a Config,
    display: &'a Display,
    /// When the dashboard has started, as a layer's `give_way_since` takes it.
    start: f64,
    all: Vec<SheetLayer>,
    /// The one that holds the panel dark, while there is one.
    dark: Option<Layer>,
    /// For each layer, a task that follows whether it shows. It ends only with an error.
    watchers: JoinSet<Result<Infallible>>,
    turned: Rc<Notify>,
}

struct SheetLayer {
    id: SheetId,
    layer: Rc<Layer>,
    is_showing: Rc<Cell<bool>>,
    is_visible: bool,
    /// What it holds.
    ops: Vec<Op>,
}

/// Goes on through restarts of the daemon and of the bus. Ends only with an error that waiting
/// cannot mend.
pub async fn run(
    config: &Config,
    values: &Values,
    endpoint: &Endpoint,
    start: f64,
) -> Result<Infallible> {
    let work = async |display| show(config, values, &display, start).await;
    let report = |error| {
        match error {
            Error::AccessDenied(_) => return Err(error),
            Error::NotRunning => warn("waiting for lcdd to start"),
            _ => warn(format!("{error}; trying again")),
        }
        Ok(())
    };
    endpoint.keep_open(work, report).await
}

async fn show(
    config: &Config,
    values: &Values,
    display: &Display,
    start: f64,
) -> Result<Infallible> {
    let mut deck = Deck::on_display(config, values, display).await?;
    let mut layers = Layers {
        config,
        display,
        start,
        all: Vec::new(),
        dark: None,
        watchers: JoinSet::new(),
        turned: Rc::default(),
    };
    // Turns go by the age of the layers, so all are made now.
    for (index, page) in deck.pages.iter().enumerate() {
        for sheet in 0..page.sheets.len() {
            layers.add(&deck, (index, sheet)).await?;
        }
    }
    loop {
        layers.update(&mut deck).await?;
        values.end_update();
        let earliest = Instant::now() + FRAME_TIME;
        let readings = async {
            values.wait().await;
            sleep_until(earliest.max(Instant::now() + GATHERING)).await;
        };
        tokio::select! {
            Some(Ok(ending)) = layers.watchers.join_next() => return ending,
            () = layers.turned.notified() => {}
            () = readings => {}
        }
    }
}

impl Layers<'_> {
    async fn update(&mut self, deck: &mut Deck<'_>) -> Result<()> {
        let is_waiting = |id: SheetId| {
            let known = self.all.iter().find(|it| it.id == id);
            known.is_some_and(|it| it.is_visible && !it.is_showing.get())
        };
        let plan = deck.plan(is_waiting).await?;
        for &id in &plan.visible {
            if !self.all.iter().any(|it| it.id == id) {
                self.add(deck, id).await?;
            }
        }
        // What comes is shown before what goes is hidden, so that nothing peeps through in between.
        if plan.is_dark && self.dark.is_none() {
            let options = LayerOptions::new().name("dashboard-dark").dark(true);
            let options = options.priority(self.priority().saturating_add(1));
            self.dark = Some(self.display.create_layer(&options).await?);
        }
        let (shown, hidden): (Vec<_>, Vec<_>) = self
            .all
            .iter_mut()
            .partition(|it| plan.visible.contains(&it.id));
        for each in shown {
            if each.is_showing.get() || !each.is_visible {
                let ops = deck.paint(each.id).await?;
                if ops != each.ops {
                    each.layer.draw(&ops).await?;
                    each.ops = ops;
                }
            }
            each.set_visible(true).await?;
        }
        for each in hidden {
            each.set_visible(false).await?;
        }
        match self.dark.take_if(|_| !plan.is_dark) {
            Some(dark) => dark.close().await,
            None => Ok(()),
        }
    }

    async fn add(&mut self, deck: &Deck<'_>, id: SheetId) -> Result<()> {
        let page = &deck.pages[id.0].page;
        let duration = page.duration.unwrap_or(self.config.duration);
        let is_visible = page.when.is_none() && !page.is_urgent && !page.is_otherwise;
        // Urgent pages lie one higher, so that they cover the others and take turns among themselves.
        let mut options = LayerOptions::new()
            .name(format!("dashboard-{}", self.all.len() + 1))
            .priority(self.priority().saturating_add(page.is_urgent.into()))
            .duration_ms(duration.as_millis().try_into().unwrap_or(i32::MAX))
            .visible(is_visible);
        options.give_way_since =
            (self.config.priority.is_none() && !page.is_urgent).then_some(self.start);
        let layer = Rc::new(self.display.create_layer(&options).await?);
        // A page gets no turn until it has been drawn on.
        layer.clear().await?;

        let is_showing = Rc::new(Cell::new(layer.is_showing().await?));
        let (watched, state, turned) = (layer.clone(), is_showing.clone(), self.turned.clone());
        self.watchers.spawn_local(async move {
            loop {
                watched.wait_for_showing(!state.get()).await?;
                state.set(!state.get());
                turned.notify_one();
            }
        });
        self.all.push(SheetLayer {
            id,
            layer,
            is_showing,
            is_visible,
            ops: Vec::new(),
        });
        Ok(())
    }

    fn priority(&self) -> i32 {
        self.config.priority.unwrap_or(PRIORITY)
    }
}

impl SheetLayer {
    async fn set_visible(&mut self, is_visible: bool) -> Result<()> {
        match std::mem::replace(&mut self.is_visible, is_visible) == is_visible {
            true => Ok(()),
            false => self.layer.set_visible(is_visible).await,
        }
    }
}
