//! A driver on its emulator.

use std::sync::Arc;

use fastrand::Rng;
use lcdd_emulator::{EmulatedBoard, Probe, ScreenCell};
use lcdd_hardware::board::{Board, Fault, VirtualClock};
use lcdd_hardware::config::HardwareConfig;
use lcdd_hardware::driver::{DisplayState, Driver};
use lcdd_hardware::panel::{Panel, PanelKind};
use lcdd_picture::{CellFrame, CursorAt, FULL, Frame, GLYPH_SLOTS, Grid, Rect};

use super::excuses::Excuse;

pub fn display(module: &str, keys: &str) -> HardwareConfig {
    HardwareConfig::parse(&format!("module = '{module}'\n{keys}")).unwrap()
}

/// A driver, its emulator, and what the screen should show.
pub struct Rig {
    pub config: HardwareConfig,
    pub probe: Probe,
    pub frame: Frame,
    pub contrast: u8,
    pub inverted: bool,
    pub board: EmulatedBoard,
    pub driver: Option<Box<dyn Driver>>,
}

impl Rig {
    pub fn new(module: &str, keys: &str) -> Self {
        Self::of(display(module, keys))
    }

    pub fn of(config: HardwareConfig) -> Self {
        Self::on_hardware(&config.module.clone(), config)
    }

    /// The module is built as `hardware` says, whatever the config believes.
    pub fn on_hardware(hardware: &Panel, config: HardwareConfig) -> Self {
        let board = EmulatedBoard::new(Arc::new(VirtualClock::default()));
        let probe = board.attach(hardware, &config.wiring, 1);
        Self {
            frame: blank(&config),
            config,
            probe,
            contrast: 50,
            inverted: false,
            board,
            driver: None,
        }
    }

    pub fn started(mut self) -> Self {
        self.start().unwrap();
        self
    }

    pub fn open(&mut self) -> Result<(), Fault> {
        self.driver = None;
        self.driver = Some(
            self.config
                .setup
                .open(&self.board, &self.config.wiring, false)?,
        );
        Ok(())
    }

    /// Starts with a new driver, as after a fault.
    pub fn start(&mut self) -> Result<(), Fault> {
        self.open()?;
        self.wake()
    }

    pub fn wait(&self, time: std::time::Duration) {
        self.board.clock().wait(time);
    }

    pub fn wake(&mut self) -> Result<(), Fault> {
        self.run(|driver, state| driver.start(state))
    }

    pub fn update(&mut self) -> Result<(), Fault> {
        self.run(|driver, state| driver.update(state))
    }

    pub fn refresh(&mut self) -> Result<(), Fault> {
        self.run(|driver, state| driver.refresh(state))
    }

    pub fn power_down(&mut self) -> Result<(), Fault> {
        self.run(|driver, _| driver.power_down())
    }

    fn run(
        &mut self,
        step: impl FnOnce(&mut dyn Driver, DisplayState) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let state = DisplayState {
            frame: &self.frame,
            contrast: self.contrast,
            inverted: self.inverted,
            is_lit: true,
        };
        step(self.driver.as_mut().unwrap().as_mut(), state)
    }

    /// Changes a random part of the frame, from nothing to all of it.
    pub fn scribble(&mut self, random: &mut Rng) {
        let (width, height) = self.config.module.size;
        let mut length = |most: i32| random.i32(0..=most) >> random.u32(0..5);
        let size = (length(width) + 1, length(height) + 1);
        self.fill(
            Rect::new(
                random.i32(-2..width),
                random.i32(-1..height),
                size.0,
                size.1,
            ),
            random,
        );
        if let Frame::Cells(cells) = &mut self.frame {
            cells.glyphs[random.usize(..GLYPH_SLOTS)] = Some([(); 8].map(|()| random.u8(..32)));
            let module = &self.config.module;
            let can_double = module.controller.has_double_height && module.size.1 == 2;
            cells.double_height = random.u8(..5) == 0 && can_double;
            let rows = if cells.double_height { 1 } else { height };
            let cursor = CursorAt {
                column: random.i32(0..width),
                row: random.i32(0..rows),
                block: random.bool(),
            };
            cells.cursor = random.bool().then_some(cursor);
        }
    }

    pub fn fill(&mut self, area: Rect, random: &mut Rng) {
        let is_grey = matches!(
            self.config.module.kind,
            PanelKind::Graphic { grey: true, .. }
        );
        let rom = self.config.module.variant.rom;
        let (grid, mut pick): (_, Box<dyn FnMut() -> u8>) = match &mut self.frame {
            Frame::Pixels(pixels) if is_grey => (pixels, Box::new(|| random.u8(..=FULL))),
            Frame::Pixels(pixels) => (pixels, Box::new(|| FULL * random.u8(..2))),
            Frame::Cells(cells) => (
                &mut cells.codes,
                Box::new(|| {
                    let (slot, code) = (random.u8(..8), random.u8(0x10..));
                    if random.bool() && rom.code_of(rom.character(code)) == Some(code) {
                        code
                    } else {
                        slot
                    }
                }),
            ),
        };
        grid.rows_in(area).flatten().for_each(|item| *item = pick());
    }

    pub fn fill_all(&mut self, random: &mut Rng) {
        self.fill(Rect::new(0, 0, i32::MAX, i32::MAX), random);
    }

    #[track_caller]
    pub fn assert_shows_frame(&self) {
        let (screen, name) = (self.probe.screenshot(), self.describe());
        match &self.frame {
            Frame::Pixels(pixels) => {
                let expected = pixels.map(|level| if self.inverted { FULL - level } else { level });
                assert!(screen.pixels == expected, "{name} shows another picture");
            }
            Frame::Cells(frame) => {
                assert_eq!(
                    (screen.double_height, screen.cursor),
                    (frame.double_height, frame.cursor),
                    "{name}"
                );
                let shown = if frame.double_height {
                    frame.codes.width() as usize
                } else {
                    usize::MAX
                };
                for (&code, cell) in frame
                    .codes
                    .items()
                    .iter()
                    .zip(screen.cells.unwrap().items())
                    .take(shown)
                {
                    match *cell {
                        ScreenCell::Rom { code: shown, .. } => assert_eq!(shown, code, "{name}"),
                        ScreenCell::User { glyph, .. } => {
                            assert_eq!(Some(glyph), frame.glyphs[usize::from(code)], "{name}")
                        }
                        ScreenCell::Blank => panic!("{name} is blank"),
                    }
                }
            }
        }
    }

    /// Returns the excuses that were needed.
    #[track_caller]
    pub fn assert_breaks_only(&self, excuses: &[Excuse]) -> Vec<Excuse> {
        let (mut needed, mut broken) = (Vec::new(), Vec::new());
        for violation in self.probe.report().violations {
            let fits = |(rule, words): &&Excuse| {
                *rule == violation.rule && violation.detail.contains(words)
            };
            match excuses.iter().find(fits) {
                Some(&excuse) => needed.push(excuse),
                None => broken.push(violation.to_string()),
            }
        }
        assert!(broken.is_empty(), "{}: {broken:#?}", self.describe());
        needed
    }

    pub fn describe(&self) -> String {
        format!("{} on {:?}", self.config.module.name, self.config.wiring)
    }
}

pub fn blank(config: &HardwareConfig) -> Frame {
    let (width, height) = config.module.size;
    match config.module.kind {
        PanelKind::Graphic { .. } => Frame::Pixels(Grid::new(width, height, 0)),
        PanelKind::Character => Frame::Cells(CellFrame {
            codes: Grid::new(width, height, b' '),
            text: Grid::new(width, height, ' '),
            glyphs: [Some([0; 8]); GLYPH_SLOTS],
            double_height: false,
            cursor: None,
        }),
    }
}
