//! `menu`: shows a list, lets the buttons choose from it, and prints the choice.

mod cells;
mod keys;
mod list;
mod pixels;

use std::ffi::OsString;
use std::future::pending;
use std::io::{self, IsTerminal};
use std::pin::pin;
use std::time::Duration;

use anyhow::Result;
use lcdd_client::{Display, Error, Layer, LayerInfo, LayerOptions, Op, TextOptions};
use lcdd_images::surface::Surface;
use serde_json::json;
use tokio::sync::Notify;

use self::keys::{Action, Keys};
use self::list::List;
use crate::globals::{Globals, wait_out};
use crate::output;

const LAYER_NAME: &str = "menu";
/// Above the dashboard, and whatever else has no reason to be higher.
const PRIORITY: i32 = 100;

#[derive(clap::Args)]
#[command(after_help = "\
Buttons: up and down, previous and next, or the knob move; ok chooses; back leaves, and so does \
holding ok if there is no back.
--timeout leaves when no button was used for that long. --priority and --region need no --layer.
Exit status: 0 after a choice, 1 without one.")]
pub struct Args {
    /// The items [default: the lines of standard input]
    #[arg(value_name = "ITEM", allow_negative_numbers = true)]
    items: Vec<OsString>,
    /// A line above the items
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<OsString>,
    /// Start at this item [default: the first]
    #[arg(long, value_name = "ITEM", allow_hyphen_values = true)]
    selected: Option<OsString>,
    /// One of the fonts that `lcdctl info` lists [default: the largest that shows all items]
    #[arg(short, long)]
    font: Option<String>,
}

/// The user has gone back, or has let the time run out. That needs no message.
#[derive(Debug, thiserror::Error)]
#[error("nothing was chosen")]
pub struct NothingChosen;

/// What outlasts a restart of the daemon.
struct Menu {
    list: List,
    title: Option<String>,
    font: Option<String>,
    layer: LayerOptions,
}

/// Gives the operations that replace everything with the menu.
type Painter = Box<dyn Fn(&mut List) -> Vec<Op>>;

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let name = globals.layer.as_deref().unwrap_or(LAYER_NAME);
    let mut layer = globals.layer_options(name);
    (layer.keep, layer.timeout_ms) = (None, None);
    let title = args.title.map(|title| list::one_line(&list::bytes(&title)));
    let mut menu = Menu {
        list: List::read(&args.items)?,
        title: title.filter(|title| !title.is_empty()),
        font: args.font,
        layer,
    };
    if let Some(item) = args.selected.filter(|item| !item.is_empty()) {
        menu.list.select(&list::bytes(&item))?;
    }
    // A display that is not there at the start is a mistake, and not an outage.
    let others = globals.display().await?.layers().await?;
    menu.layer.priority = Some(priority(&menu.layer, &others));

    let (endpoint, activity) = (globals.endpoint(), Notify::new());
    let work = async |display| menu.show(display, &activity).await;
    let is_chosen = tokio::select! {
        outcome = endpoint.keep_open(work, wait_out) => outcome?,
        () = left_alone(globals.timeout, &activity) => false,
    };
    match is_chosen {
        true => print(&menu.list, globals),
        false => Err(NothingChosen.into()),
    }
}

impl Menu {
    /// Returns whether the selected item was chosen.
    async fn show(&mut self, display: Display, activity: &Notify) -> Result<bool, Error> {
        let surface = Surface::of(display.info().await?);
        let mut keys = Keys::new(&surface.display.name, &display.buttons().await?)?;
        let layer = display.create_layer(&self.layer).await?;
        // Nobody should choose what a notification or another menu hides.
        let mut input = layer.input().await?;
        let paint = self.lay_out(&display, &layer, &surface).await?;
        layer.draw(&paint(&mut self.list)).await?;
        activity.notify_one();

        let mut closed = pin!(layer.wait_for_close());
        loop {
            let event = tokio::select! {
                Some(event) = input.next_event() => event,
                outcome = &mut closed => {
                    return outcome.and(Err(Error::NotFound("the menu's layer was closed".into())));
                }
            };
            activity.notify_one();
            match keys.action(&event) {
                Some(Action::Step(steps)) => {
                    self.list.step(steps);
                    layer.draw(&paint(&mut self.list)).await?;
                }
                Some(action) => return Ok(action == Action::Choose),
                None => {}
            }
        }
    }

    async fn lay_out(
        &self,
        display: &Display,
        layer: &Layer,
        surface: &Surface,
    ) -> Result<Painter, Error> {
        let (area, info) = (layer.info().await?, &surface.display);
        let [right, bottom] = surface.size.map(|side| side - info.shift_margin);
        let size = [
            area.width.min(right - area.x).max(1),
            area.height.min(bottom - area.y).max(1),
        ];
        let (title, list) = (self.title.as_deref(), &self.list);
        if surface.is_character() {
            let layout = cells::CellLayout::new(size, title, list);
            return Ok(Box::new(move |list| layout.draw(list)));
        }
        let name = match &self.font {
            Some(name) => name.clone(),
            None => pixels::best_font(display, info, size, title, list).await?,
        };
        let options = TextOptions::new().font(&name);
        let (_, height) = display.measure_text("", &options).await?;
        let font = pixels::Font { name, height };
        let layout = pixels::PixelLayout::new(info, size, font, title, list);
        Ok(Box::new(move |list| layout.draw(list)))
    }
}

/// A menu goes one above a layer that has the priority which it wants. Of two equal layers the newer
/// is on top, and after a restart of lcdd that could be either.
fn priority(menu: &LayerOptions, others: &[LayerInfo]) -> i32 {
    let mut priority = menu.priority.unwrap_or(PRIORITY);
    // Lowest first. A page must stay among those that it takes turns with.
    for other in others.iter().filter(|_| menu.duration_ms.is_none()) {
        let is_menu = menu.priority.is_none() && Some(&other.name) == menu.name.as_ref();
        if other.priority == priority || is_menu && other.priority > priority {
            priority = other.priority.saturating_add(1);
        }
    }
    priority
}

/// Returns once there has been no activity for the timeout. Without one, it never does.
async fn left_alone(timeout_ms: Option<i32>, activity: &Notify) {
    let Some(milliseconds @ 1..) = timeout_ms else {
        return pending().await;
    };
    let timeout = Duration::from_millis(milliseconds.unsigned_abs().into());
    let next_activity = || tokio::time::timeout(timeout, activity.notified());
    while next_activity().await.is_ok() {}
}

/// A script gets the very bytes that it gave. A terminal gets no control characters.
fn print(list: &List, globals: &Globals) -> Result<()> {
    let (index, item) = (list.selected, &list.items[list.selected]);
    let text = String::from_utf8_lossy(item);
    match (globals.json, io::stdout().is_terminal()) {
        (true, _) => output::json(&json!({ "index": index, "item": text })),
        (false, true) => output::line(text),
        (false, false) => output::write([item, &b"\n"[..]].concat()),
    }
}
