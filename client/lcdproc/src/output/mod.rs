//! The D-Bus side: shows the newest picture on a layer, through restarts of lcdd and of the bus, and
//! passes on the display's buttons.

mod cells;

use std::cell::Cell;
use std::convert::Infallible;
use std::pin::pin;
use std::rc::Rc;

use lcdd_client::{Display, Endpoint, Error, Layer, LayerOptions, Result, limits};
use tokio::sync::{mpsc, watch};

use self::cells::parse_size;
use crate::draw::{Grid, Picture};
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

struct Output {
    options: Options,
    /// `None` hides the layer.
    pictures: watch::Receiver<Option<Picture>>,
    events: mpsc::UnboundedSender<Event>,
    /// What was last drawn on. It stays until its successor is drawn, so a reload does not flicker.
    shown: Option<Rc<Layer>>,
}

/// What a layer was last told, so that a picture costs only one call.
struct LayerState {
    is_visible: bool,
    backlight: Option<bool>,
}

/// A mistake in the options ends it at the start. From then on nothing does, so that the clients
/// stay connected.
pub async fn run(
    options: Options,
    pictures: watch::Receiver<Option<Picture>>,
    events: mpsc::UnboundedSender<Event>,
) -> Result<Infallible> {
    let endpoint = Endpoint::new(&options.bus, options.display.as_deref());
    // This first call starts lcdd, if the bus can.
    endpoint.connect().await?.version().await.ok();
    let mut output = Output {
        options,
        pictures,
        events,
        shown: None,
    };
    let has_opened = Cell::new(false);
    let work = async |display| output.serve(display, &has_opened).await;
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

impl Output {
    /// Draws on a new layer for as long as that lasts.
    async fn serve(&mut self, display: Display, has_opened: &Cell<bool>) -> Result<Infallible> {
        let font = self.options.font.as_deref();
        let grid = cells::divide(&display, font, self.options.size).await?;
        let mut input = display.input().await?;
        let options = LayerOptions::new().name(LAYER_NAME);
        let options = options.priority(self.options.priority);
        let layer = Rc::new(display.create_layer(&options).await?);
        has_opened.set(true);
        self.events.send(Event::Opened(grid.geometry)).ok();

        let mut state = LayerState {
            is_visible: true,
            backlight: None,
        };
        self.show(&display, &layer, &grid, &mut state).await?;
        self.shown = Some(layer.clone());
        let mut closed = pin!(layer.wait_for_close());
        loop {
            tokio::select! {
                outcome = &mut closed => {
                    return outcome.and(Err(Error::NotFound("its layer was closed".into())));
                }
                Some(event) = input.next_event() => {
                    self.events.send(Event::Input(event)).ok();
                }
                Ok(()) = self.pictures.changed() => {
                    self.show(&display, &layer, &grid, &mut state).await?;
                }
            }
        }
    }

    async fn show(
        &mut self,
        display: &Display,
        layer: &Layer,
        grid: &Grid,
        state: &mut LayerState,
    ) -> Result<()> {
        let picture = self.pictures.borrow_and_update().clone();
        let is_visible = picture.is_some();
        let backlight = picture.as_ref().and_then(|picture| picture.backlight);
        if let Some(picture) = picture {
            for operations in grid.operations(picture).chunks(limits::OPERATIONS) {
                layer.draw(operations).await?;
            }
        }
        if is_visible != state.is_visible {
            layer.set_visible(is_visible).await?;
        }
        if backlight != state.backlight && !self.options.ignore_backlight {
            let level = match backlight {
                Some(false) => Some(0),
                // A light that is on already keeps its owner's level.
                Some(true) if display.info().await?.backlight == Some(0) => Some(FULL_BACKLIGHT),
                _ => None,
            };
            layer.set_backlight(level).await?;
        }
        *state = LayerState {
            is_visible,
            backlight,
        };
        Ok(())
    }
}
