//! The D-Bus side: shows the newest picture on a layer, through restarts of lcdd and of the bus, and
//! passes on the display's buttons.

mod cells;

use std::cell::Cell;
use std::convert::Infallible;
use std::mem::replace;
use std::pin::pin;
use std::rc::Rc;

use lcdd_client::{Display, Endpoint, Error, Layer, LayerOptions, Result, limits};
use tokio::sync::{mpsc, watch};

use self::cells::parse_size;
use crate::draw::Picture;
use crate::log::log;
use crate::server::Event;
use crate::units::Size;

const LAYER_NAME: &str = "lcdproc";
const FULL_BACKLIGHT: i32 = 100;

/// Where and how to draw.
#[derive(Debug, clap::Args)]
pub struct Options {
    /// system, session or a D-Bus address
    #[arg(long, env = "LCDD_BUS", hide_env_values = true)]
    #[arg(default_value = "system")]
    bus: String,
    /// The display [default: the first]
    #[arg(short, long, value_name = "NAME")]
    #[arg(env = "LCDD_DISPLAY", hide_env_values = true)]
    display: Option<String>,
    /// Give clients this many columns and rows [default on a graphic display: 20x4, or 16x4 if narrow]
    #[arg(long, value_name = "COLUMNSxROWS", value_parser = parse_size)]
    size: Option<Size>,
    /// A font such as 5x8. Given alone, it sets the columns and rows [default: the largest that fits]
    #[arg(long, value_name = "NAME")]
    font: Option<String>,
    /// The priority of the layer; higher covers lower
    #[arg(long, value_name = "NUMBER", default_value_t = 0)]
    #[arg(allow_negative_numbers = true)]
    priority: i32,
    /// Do not let clients switch the backlight
    #[arg(long)]
    ignore_backlight: bool,
}

/// A mistake in the options ends it at the start. From then on nothing does, so that the clients
/// stay connected. `None` among the `pictures` hides the layer.
pub async fn run(
    options: Options,
    mut pictures: watch::Receiver<Option<Picture>>,
    events: mpsc::UnboundedSender<Event>,
) -> Result<Infallible> {
    let endpoint = Endpoint::new(&options.bus, options.display.as_deref());
    // This first call starts lcdd, if the bus can.
    endpoint.connect().await?.version().await.ok();
    let has_opened = Cell::new(false);
    // It stays until the next layer is drawn on, so a reload does not flicker.
    let mut shown = None;
    let work = async |display| {
        let grid = cells::divide(&display, options.font.as_deref(), options.size).await?;
        let mut input = display.input().await?;
        let wanted = LayerOptions::new().name(LAYER_NAME);
        let wanted = wanted.priority(options.priority);
        let layer = Rc::new(display.create_layer(&wanted).await?);
        has_opened.set(true);
        events.send(Event::Opened(grid.geometry)).ok();

        // What the layer was last told, so that a picture costs only one call.
        let (mut is_visible, mut backlight) = (true, None);
        let mut closed = pin!(layer.wait_for_close());
        pictures.mark_changed();
        loop {
            tokio::select! {
                outcome = &mut closed => {
                    return outcome.and(Err(Error::NotFound("its layer was closed".into())));
                }
                Some(event) = input.next_event() => {
                    events.send(Event::Input(event)).ok();
                    continue;
                }
                Ok(()) = pictures.changed() => {}
            }
            let picture = pictures.borrow_and_update().clone();
            let was_visible = replace(&mut is_visible, picture.is_some());
            let old_backlight =
                replace(&mut backlight, picture.as_ref().and_then(|it| it.backlight));
            let operations = picture.map_or_else(Vec::new, |picture| grid.operations(picture));
            for operations in operations.chunks(limits::OPERATIONS) {
                layer.draw(operations).await?;
            }
            if is_visible != was_visible {
                layer.set_visible(is_visible).await?;
            }
            if backlight != old_backlight && !options.ignore_backlight {
                switch_backlight(&display, &layer, backlight).await?;
            }
            shown.replace(layer.clone());
        }
    };
    let report = |error| match error {
        Error::InvalidArgs(_) | Error::NotFound(_) | Error::AccessDenied(_)
            if !has_opened.get() =>
        {
            Err(error)
        }
        _ => {
            log(format_args!("waiting for the display: {error}"));
            Ok(())
        }
    };
    endpoint.keep_open(work, report).await
}

async fn switch_backlight(display: &Display, layer: &Layer, is_on: Option<bool>) -> Result<()> {
    let level = match is_on {
        Some(false) => Some(0),
        // A light that is on already keeps its owner's level.
        Some(true) if display.info().await?.backlight == Some(0) => Some(FULL_BACKLIGHT),
        _ => None,
    };
    layer.set_backlight(level).await
}
