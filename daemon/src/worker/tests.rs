//! Workers on emulators, for what needs a hand on the hardware before the daemon starts.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use lcdd_emulator::{EmulatedBoard, Injection, Probe};
use lcdd_hardware::board::{Board, Clock, SystemClock, VirtualClock};
use lcdd_hardware::panel::PanelKind;
use lcdd_picture::{CellFrame, FULL, Frame, Grid, Rect};

use super::*;
use crate::config::DisplayConfig;

const ON: Settings = Settings {
    contrast: 50,
    backlight: 100,
    inverted: false,
    powered: true,
};

struct Rig {
    worker: Worker,
    events: Receiver<Event>,
    probe: Probe,
    blank: ScreenState,
}

/// `prepare` gets the hardware before the worker does.
fn start(module: &str, board: EmulatedBoard, prepare: impl FnOnce(&mut Hardware, &Probe)) -> Rig {
    let mut config = DisplayConfig::of_module(module).unwrap();
    (config.contrast_output, config.backlight_output) = (None, None);
    config.refresh = None;
    let probe = board.attach(&config.module, &config.wiring, 1);
    let (width, height) = config.module.size;
    let frame = match config.module.kind {
        PanelKind::Graphic { .. } => Frame::Pixels(Grid::new(width, height, 0)),
        PanelKind::Character => Frame::Cells(CellFrame {
            codes: Grid::new(width, height, b' '),
            text: Grid::new(width, height, ' '),
            glyphs: Default::default(),
            double_height: false,
            cursor: None,
        }),
    };
    let blank = ScreenState {
        frame: Arc::new(frame),
        settings: ON,
    };
    let (sender, events) = channel();
    let mut hardware = Hardware {
        module: 1,
        board: Arc::new(board),
        report: Box::new(move |event| drop(sender.send(event))),
        lease: Leases::default().grant(&config.resources),
        config: Arc::new(config),
    };
    prepare(&mut hardware, &probe);
    let worker = Worker::spawn("test", blank.clone()).unwrap();
    worker.set_hardware(hardware, with_pixels(&blank, 1));
    Rig {
        worker,
        events,
        probe,
        blank,
    }
}

fn quick_board() -> EmulatedBoard {
    EmulatedBoard::new(Arc::new(VirtualClock::default()))
}

fn with_pixels(state: &ScreenState, count: i32) -> ScreenState {
    let mut frame = state.frame.as_ref().clone();
    match &mut frame {
        Frame::Pixels(pixels) => pixels.fill(Rect::new(0, 0, count, 1), FULL),
        Frame::Cells(cells) => cells.codes.fill(Rect::new(0, 0, count, 1), b'.'),
    }
    ScreenState {
        frame: Arc::new(frame),
        ..*state
    }
}

fn is_lit(probe: &Probe) -> bool {
    probe.screenshot().pixels.items().contains(&FULL)
}

#[test]
fn a_module_that_is_absent_at_the_start_gets_its_picture_when_it_arrives() {
    for module in lcdd_hardware::catalogue::panels() {
        for powered in [true, false] {
            let rig = start(module.name, quick_board(), |_, probe| {
                probe.inject(Injection::Unplug)
            });
            assert!(matches!(rig.events.recv(), Ok(Event::Failed(..))));
            rig.worker.show(ScreenState {
                settings: Settings { powered, ..ON },
                ..with_pixels(&rig.blank, 3)
            });
            rig.probe.inject(Injection::Plug);
            let is_shown = |event| matches!(event, Event::Shown { ticket: 2, .. });
            // By its eighth try the worker has waited for five seconds.
            assert!(rig.events.iter().take(8).any(is_shown), "{}", module.name);
            assert_eq!(is_lit(&rig.probe), powered, "{}", module.name);
            assert_eq!(rig.probe.report().violations.len(), 0, "{}", module.name);
        }
    }
}

#[test]
fn a_worker_waits_for_its_devices_and_then_skips_to_the_newest_frame() {
    let (mut leases, resources) = (
        Leases::default(),
        DisplayConfig::of_module("BL12864D").unwrap().resources,
    );
    let earlier = leases.grant(&resources);
    let board = EmulatedBoard::new(Arc::new(SystemClock));
    let rig = start("BL12864D", board, |hardware, _| {
        hardware.lease = leases.grant(&resources)
    });
    (1..=100).for_each(|count| rig.worker.show(with_pixels(&rig.blank, count)));
    assert_eq!(rig.probe.report().gpio_calls, 0);
    drop(earlier);
    let is_other = |event: &Event| !matches!(event, Event::Shown { ticket: 101, .. });
    assert!(rig.events.iter().take_while(is_other).count() <= 1);
    let pixels = rig.probe.screenshot().pixels;
    assert_eq!(
        pixels
            .items()
            .iter()
            .filter(|&&level| level == FULL)
            .count(),
        100
    );

    let mut last = rig.blank;
    last.settings.powered = false;
    rig.worker.stop(last);
    leases.wait();
    assert!(!is_lit(&rig.probe));
}

#[test]
fn a_backlight_that_fails_does_not_cost_the_picture() {
    let board = quick_board();
    let held = board.lines(Some("other"), &[(18, false)]).unwrap();
    let rig = start("BO9864B", board, |hardware, _| {
        Arc::make_mut(&mut hardware.config).backlight_output = Some(Output::Line {
            chip: Some("other".into()),
            line: 18,
            active_low: false,
        });
    });
    let mut faults = rig.events.iter().map(|event| match event {
        Event::Shown { output_fault, .. } => output_fault,
        other => panic!("{other:?}"),
    });
    assert!(faults.next().unwrap().unwrap().cause.starts_with("GPIO 18"));
    assert!(is_lit(&rig.probe));
    drop(held);
    assert!(faults.any(|fault| fault.is_none()));
}

/// Panics at the next wait once it is armed, which is in the middle of a driver's work.
#[derive(Default)]
struct FaultyClock(VirtualClock, AtomicBool);

impl Clock for FaultyClock {
    fn now(&self) -> Duration {
        self.0.now()
    }

    fn wait_until(&self, deadline: Duration) {
        assert!(!self.1.swap(false, Relaxed), "on purpose");
        self.0.wait_until(deadline);
    }
}

#[test]
fn a_panic_is_a_fault_like_any_other() {
    for module in ["BO128128C", "BO9864B", "BL12864D"] {
        let clock = Arc::new(FaultyClock::default());
        let rig = start(module, EmulatedBoard::new(clock.clone()), |_, _| {});
        assert!(matches!(rig.events.recv(), Ok(Event::Shown { .. })));
        clock.1.store(true, Relaxed);
        rig.worker.show(rig.blank.clone());
        let Ok(Event::Failed(_, fault)) = rig.events.recv() else {
            panic!("{module} reports no fault");
        };
        assert_eq!(fault.cause, "the display's thread panicked: on purpose");
        assert!(matches!(
            rig.events.recv(),
            Ok(Event::Shown { ticket: 2, .. })
        ));
        assert!(!is_lit(&rig.probe), "{module}");
    }
}
