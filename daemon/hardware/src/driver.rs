//! What every driver supplies.

use std::sync::Arc;

use lcdd_picture::{CellFrame, Frame, Raster};

use crate::board::{Board, Fault};
use crate::transport::{PanelIo, Wiring, WriteCycle};

/// A controller with its tuning: all that is needed to open its driver, as often as it takes.
#[derive(Clone)]
pub struct Setup {
    /// How it takes a byte, if it can be on a parallel bus.
    pub write_cycle: Option<WriteCycle>,
    /// The control pins that are not the transport's. Each may be tied high or low instead.
    pub own_pins: &'static [&'static str],
    /// The keys that are worth stepping through while watching the screen.
    pub tunable: Vec<Tunable>,
    pub(crate) new_driver: Arc<NewDriver>,
}

type NewDriver = dyn Fn(PanelIo, &dyn Board, &Wiring) -> Opened + Send + Sync;
type Opened = Result<Box<dyn Driver>, Fault>;

impl Setup {
    /// For a controller on a serial bus, whose only pin of its own is its reset.
    pub(crate) fn new(
        new_driver: impl Fn(PanelIo, &dyn Board, &Wiring) -> Opened + Send + Sync + 'static,
    ) -> Self {
        Self {
            write_cycle: None,
            own_pins: &["reset"],
            tunable: Vec::new(),
            new_driver: Arc::new(new_driver),
        }
    }

    /// If it `has_been_reset`, a reset line that it shares with another display is not pulsed.
    pub fn open(&self, board: &dyn Board, wiring: &Wiring, has_been_reset: bool) -> Opened {
        let io = PanelIo::open(board, wiring, self.write_cycle.clone(), has_been_reset)?;
        (self.new_driver)(io, board, wiring)
    }
}

/// A tuning key with its value, and all the values that it can take.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tunable {
    pub key: &'static str,
    pub value: String,
    pub choices: Vec<String>,
}

impl Tunable {
    pub fn new<T: ToString>(
        key: &'static str,
        value: T,
        choices: impl IntoIterator<Item = T>,
    ) -> Self {
        let choices = choices.into_iter().map(|choice| choice.to_string());
        Self {
            key,
            value: value.to_string(),
            choices: choices.collect(),
        }
    }

    pub fn flag(key: &'static str, value: bool) -> Self {
        Self::new(key, value, [false, true])
    }
}

pub trait Driver {
    /// Resets and powers up the controller from any state, and shows `state`. Also wakes it.
    fn start(&mut self, state: DisplayState) -> Result<(), Fault>;

    /// Sends what differs from the last state.
    fn update(&mut self, state: DisplayState) -> Result<(), Fault>;

    /// Sends every register and all of the picture again, in a way that mends a scrambled
    /// controller and shows as little as possible on a healthy one.
    fn refresh(&mut self, state: DisplayState) -> Result<(), Fault>;

    /// From any state, blanks the screen and stops the supplies that can be stopped.
    fn power_down(&mut self) -> Result<(), Fault>;
}

/// What the screen should show, in the module's own orientation.
#[derive(Debug, Clone, Copy)]
pub struct DisplayState<'a> {
    pub frame: &'a Frame,
    /// From 0 to 100, with the nominal voltage at 50.
    pub contrast: u8,
    pub inverted: bool,
    /// For a backlight that the transport switches.
    pub is_lit: bool,
}

impl<'a> DisplayState<'a> {
    pub(crate) fn pixels(self) -> Result<&'a Raster, Fault> {
        match self.frame {
            Frame::Pixels(raster) => Ok(raster),
            Frame::Cells(_) => Err(Fault::mismatch("kind of picture")),
        }
    }

    pub(crate) fn cells(self) -> Result<&'a CellFrame, Fault> {
        match self.frame {
            Frame::Cells(cells) => Ok(cells),
            Frame::Pixels(_) => Err(Fault::mismatch("kind of picture")),
        }
    }
}
