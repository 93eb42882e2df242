//! The driver of a graphic controller that has commands for contrast and inversion.

use std::time::Duration;

use lcdd_picture::Raster;

use super::shadow::Shadow;
use super::tuning::ContrastScale;
use crate::board::Fault;
use crate::driver::{DisplayState, Driver, Setup, Tunable};
use crate::transport::PanelIo;

/// What such a controller supplies, with its tuning as `self`. The defaults are the commands that
/// most Solomon and Sitronix chips have in common.
pub trait GraphicChip: Clone + Send + Sync + 'static {
    const RESET_PULSE: Duration;
    const RESET_WAIT: Duration = Self::RESET_PULSE;
    /// Follows the first picture, as the RAM is random at power-up. `None` if `set_levels` turns
    /// the display on; it then follows each picture, and does not lead it.
    const DISPLAY_ON: Option<u8> = Some(0xaf);

    /// From any state, sets every register and starts the supplies, with the display off.
    fn power_up(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault>;

    /// The same, in a way that does not show on a healthy display.
    fn restore(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault>;

    fn set_levels(&self, io: &mut PanelIo, levels: Levels) -> Result<(), Fault> {
        const CONTRAST: u8 = 0x81;
        const INVERT: u8 = 0xa6;
        io.commands(&[
            CONTRAST,
            levels.contrast,
            INVERT + u8::from(levels.inverted),
        ])
    }

    /// Sends what differs from `ram`, and brings that up to date.
    fn draw(&self, io: &mut PanelIo, ram: &mut Shadow, pixels: &Raster) -> Result<(), Fault>;

    fn power_down(&self, io: &mut PanelIo) -> Result<(), Fault>;

    fn into_setup(self, contrast: ContrastScale, tunable: Vec<Tunable>) -> Setup {
        let setup = Setup::new(move |mut io, _, _| {
            io.expect_answer(Self::RESET_PULSE, Self::RESET_WAIT)?;
            Ok(Box::new(GraphicDriver {
                io,
                chip: self.clone(),
                contrast,
                ram: Shadow::default(),
                levels: None,
            }))
        });
        Setup { tunable, ..setup }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Levels {
    /// The value of the voltage or current register.
    pub contrast: u8,
    pub inverted: bool,
}

struct GraphicDriver<C> {
    io: PanelIo,
    chip: C,
    contrast: ContrastScale,
    ram: Shadow,
    /// The last ones sent.
    levels: Option<Levels>,
}

impl<C: GraphicChip> Driver for GraphicDriver<C> {
    fn start(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.io.reset(C::RESET_PULSE, C::RESET_WAIT)?;
        self.begin_anew(C::power_up, state)
    }

    fn update(&mut self, state: DisplayState) -> Result<(), Fault> {
        if C::DISPLAY_ON.is_some() {
            self.set_levels(state)?;
        }
        self.chip
            .draw(&mut self.io, &mut self.ram, state.pixels()?)?;
        self.set_levels(state)
    }

    fn refresh(&mut self, state: DisplayState) -> Result<(), Fault> {
        self.begin_anew(C::restore, state)
    }

    fn power_down(&mut self) -> Result<(), Fault> {
        self.chip.power_down(&mut self.io)
    }
}

impl<C: GraphicChip> GraphicDriver<C> {
    fn begin_anew(
        &mut self,
        set_registers: fn(&C, &mut PanelIo, Levels) -> Result<(), Fault>,
        state: DisplayState,
    ) -> Result<(), Fault> {
        let levels = self.wanted_levels(state);
        set_registers(&self.chip, &mut self.io, levels)?;
        self.levels = C::DISPLAY_ON.and(Some(levels));
        self.ram.forget();
        self.update(state)?;
        C::DISPLAY_ON.map_or(Ok(()), |on| self.io.commands(&[on]))
    }

    fn set_levels(&mut self, state: DisplayState) -> Result<(), Fault> {
        let levels = self.wanted_levels(state);
        if self.levels.replace(levels) == Some(levels) {
            return Ok(());
        }
        self.chip.set_levels(&mut self.io, levels)
    }

    fn wanted_levels(&self, state: DisplayState) -> Levels {
        Levels {
            contrast: self.contrast.register(state.contrast),
            inverted: state.inverted,
        }
    }
}
