//! Builds a display from its config, and changes it to follow a new one.

use std::io;
use std::sync::Arc;
use std::time::{Instant, UNIX_EPOCH};

use lcdd_emulator::{EmulatedBoard, Probe};
use lcdd_hardware::board::linux::Linux;
use lcdd_hardware::board::{Board, SystemClock};
use lcdd_protocol::names;
use lcdd_scene::Scene;
use lcdd_scene::canvas::Medium;
use lcdd_scene::font::Fonts;
use tokio::sync::mpsc::UnboundedSender;
use tracing::{info, warn};

use super::controls::Controls;
use super::health::Health;
use super::idle::Idle;
use super::state::Display;
use crate::config::DisplayConfig;
use crate::service::event::{Event, HardwareId};
use crate::settings::Saved;
use crate::worker::{self, Hardware, Leases, ScreenState, Settings, Worker};

const NOMINAL_CONTRAST: u8 = 50;
const FULL_BACKLIGHT: u8 = 100;

pub struct DisplayFactory {
    linux: Arc<Linux>,
    /// One for all simulated displays, so that they share buses as real ones would.
    board: Arc<EmulatedBoard>,
    events: UnboundedSender<Event>,
    last_id: HardwareId,
    pub leases: Leases,
}

impl DisplayFactory {
    pub fn new(events: UnboundedSender<Event>) -> Self {
        Self {
            linux: Arc::default(),
            board: Arc::new(EmulatedBoard::new(Arc::new(SystemClock))),
            events,
            last_id: 0,
            leases: Leases::default(),
        }
    }

    /// `kept` is its scene from before a restart, and whether it was powered.
    pub fn build(
        &mut self,
        config: DisplayConfig,
        kept: Option<(Scene, bool)>,
        fonts: &Fonts,
        saved: &mut Saved,
    ) -> io::Result<Display> {
        let (mut scene, powered) =
            kept.unwrap_or_else(|| (Scene::new(config.surface(), fonts.clone()), true));
        let now = Instant::now();
        let wanted = ScreenState {
            frame: Arc::new(scene.frame(now)),
            settings: settings(&config, powered, saved),
        };
        let mut display = Display {
            worker: Worker::spawn(&config.name, wanted.clone())?,
            path: names::display_path(&config.name),
            hardware_id: 0,
            module_id: 0,
            scene,
            layer_base: new_layer_base(),
            settings: wanted.settings,
            idle: Idle::new(config.idle.clone(), now),
            is_powered: powered,
            controls: None,
            knob_steps: 0,
            is_tuned: false,
            health: Health::default(),
            emulator: None,
            deadline: None,
            frame: wanted.frame.clone(),
            covered: None,
            wanted,
            shown: 0,
            starting: None,
            changes: None,
            config: Arc::new(config),
        };
        self.start(&mut display, saved);
        Ok(display)
    }

    /// Starts the display as its config says now. It keeps its picture if that still fits, and its
    /// controls if they are the same, so that no press is lost.
    pub fn start(&mut self, display: &mut Display, saved: &mut Saved) {
        self.last_id += 1;
        let (config, id, now) = (&display.config, self.last_id, Instant::now());
        let name = &config.name;
        // Tuning leaves the module as it was built.
        if !display.is_tuned {
            let place = if config.simulate {
                " on its emulator"
            } else {
                ""
            };
            info!("{name}: starting the {}{place}", config.module.name);
            let attach = || self.board.attach(&config.module, &config.wiring, id);
            display.emulator = config.simulate.then(|| (self.board.clone(), attach()));
            display.module_id = id;
        }
        display.controls.take_if(|kept| !kept.matches(config));
        if let (None, Some(wiring)) = (&display.controls, &config.inputs) {
            let events = self.events.clone();
            let report = move |event| drop(events.send(Event::Input(id, event)));
            display.controls = Some(Controls::start(id, name, wiring, config.simulate, report));
        }
        display.settings = settings(config, display.settings.powered, saved);
        display.idle = Idle::new(config.idle.clone(), now);
        (display.hardware_id, display.health) = (id, Health::default());

        fit_scene(display, now);
        // Restored layers show only once the scene has advanced.
        let frame = display.scene.next_frame(now);
        display.frame = Arc::new(frame.unwrap_or_else(|| display.scene.frame(now)));
        display.wanted = ScreenState {
            frame: display.frame.clone(),
            settings: display.settle(now),
        };
        let (hardware, wanted) = (self.hardware(display), display.wanted.clone());
        display.starting = Some(display.worker.set_hardware(hardware, wanted));
    }

    fn hardware(&mut self, display: &Display) -> Hardware {
        let config = &display.config;
        let board: Arc<dyn Board> = if config.simulate {
            self.board.clone()
        } else {
            if let Some(fault) = crate::diagnose::clock_fault(&self.linux, config) {
                warn!("{}: {fault}", config.name);
            }
            self.linux.clone()
        };
        let probe = display.emulator.as_ref().map(|(_, probe)| probe.clone());
        Hardware {
            module: display.module_id,
            board,
            config: config.clone(),
            report: Box::new(reporter(display.hardware_id, probe, self.events.clone())),
            lease: self.leases.grant(&config.resources),
        }
    }
}

/// Passes a worker's events on to the main loop. It runs between two frames, so this is where an
/// emulated screen can be seen whole, and where it shows whether a refresh has mended anything.
fn reporter(
    id: HardwareId,
    probe: Option<Probe>,
    events: UnboundedSender<Event>,
) -> impl FnMut(worker::Event) + Send {
    let mut before_refresh = None;
    move |mut event| {
        let screenshot = || probe.as_ref().map(|probe| Box::new(probe.screenshot()));
        let (before, mut screen) = (before_refresh.take(), None);
        match &mut event {
            worker::Event::Refreshing => before_refresh = screenshot(),
            worker::Event::Shown {
                changed, inspected, ..
            } if before.is_some() || inspected.is_some() => {
                screen = screenshot();
                *changed |= before.is_some() && before != screen;
            }
            _ => {}
        }
        events.send(Event::Worker(id, event, screen)).ok();
    }
}

fn settings(config: &DisplayConfig, powered: bool, saved: &mut Saved) -> Settings {
    let mut level = |key, configured, usual: u8| {
        let level = saved.recall(config.id(), key, configured);
        level.unwrap_or(usual).min(100)
    };
    Settings {
        contrast: level("contrast", config.contrast, NOMINAL_CONTRAST),
        backlight: level("backlight", config.backlight, FULL_BACKLIGHT),
        inverted: saved.recall(config.id(), "invert", config.invert) == Some(true)
            && config.module.is_graphic(),
        powered,
    }
}

/// The time in microseconds. Making a layer takes longer than one, so no earlier display or
/// daemon has counted this far, and a stale path cannot reach a new layer.
fn new_layer_base() -> u64 {
    UNIX_EPOCH.elapsed().unwrap_or_default().as_micros() as u64
}

/// Replaces a scene that no longer fits the config.
fn fit_scene(display: &mut Display, now: Instant) {
    let (config, scene) = (&display.config, &mut display.scene);
    let surface = config.surface();
    if let Medium::Cells { slots, rom, .. } = surface.medium {
        scene.set_character_set(slots, rom);
    }
    if *scene.surface() != surface {
        (*scene, display.layer_base) = (Scene::new(surface, scene.fonts.clone()), new_layer_base());
    }
    scene.set_module(config.module.name);
    if let Err(error) = scene.set_splash(config.splash.as_deref().unwrap_or_default(), now) {
        warn!("{}: cannot show the splash: {error}", config.name);
    }
}
