//! What a client cannot bring about, or cannot see.

use std::path::Path;

use lcdd_emulator::ScreenCell;

use super::*;
use crate::input::{self, InputEvent};

/// Passes on a worker's next event, and returns whose it was.
fn pass_on(events: &mut mpsc::UnboundedReceiver<Event>, displays: &mut Displays) -> u64 {
    let Some(Event::Worker(id, event, screen)) = events.blocking_recv() else {
        unreachable!()
    };
    displays.on_worker_event(id, event, screen);
    id
}

#[test]
fn a_message_at_the_stop_is_lit_on_a_dimmed_backpack() {
    let text =
        "[[display]]\nname = 'a'\nmodule = 'hd44780-16x2'\ni2c = 1\ndim_after = 1\non_stop = 'Bye'";
    let (sender, mut events) = mpsc::unbounded_channel();
    let mut displays = Displays::new(Saved::default(), sender);
    displays
        .configure(Config::parse(text, Path::new(""), true).unwrap())
        .unwrap();
    let probe = displays.all[0].emulator.clone().unwrap().1;
    pass_on(&mut events, &mut displays);
    displays.on_timer(Instant::now() + Duration::from_secs(2));
    events.blocking_recv();
    assert_eq!(probe.report().backlight, Some(false));
    displays.stop_all().wait();
    assert_eq!(probe.report().backlight, Some(true));
}

#[test]
fn on_stop_turns_the_screen_off_keeps_it_or_leaves_a_message() {
    let table = |stop| {
        format!(
            "[[display]]\nname = '{stop}'\nmodule = 'BO2002B'\nsplash = 'Running'\non_stop = '{stop}'\n"
        )
    };
    let config = Config::parse(
        &["off", "keep", "Bye"].map(table).concat(),
        Path::new(""),
        true,
    )
    .unwrap();
    let (sender, mut events) = mpsc::unbounded_channel();
    let mut displays = Displays::new(Saved::default(), sender);
    displays.configure(config).unwrap();
    let probes: Vec<_> = displays
        .all
        .iter()
        .map(|display| display.emulator.clone().unwrap().1)
        .collect();
    while !displays.summary().starts_with("3 of 3") {
        pass_on(&mut events, &mut displays);
    }
    displays.stop_all().wait();

    for (probe, expected) in probes.iter().zip(["", "Running", "Bye"]) {
        let cells = probe.screenshot().cells.unwrap();
        let character = |cell: &ScreenCell| {
            if let ScreenCell::Rom { character, .. } = *cell {
                character
            } else {
                ' '
            }
        };
        assert_eq!(
            cells
                .items()
                .iter()
                .map(character)
                .collect::<String>()
                .trim(),
            expected
        );
        let report = probe.report();
        assert_eq!(
            (report.volts == Some(0.0), report.violations),
            (expected.is_empty(), vec![])
        );
    }
}

#[test]
fn inputs_that_fail_let_go_of_their_buttons_and_leave_the_picture_alone() {
    let text = "[[display]]\nname = 'a'\nmodule = 'BO2002B'\nbuttons.ok = 25";
    let (sender, mut events) = mpsc::unbounded_channel();
    let mut displays = Displays::new(Saved::default(), sender);
    displays
        .configure(Config::parse(text, Path::new(""), true).unwrap())
        .unwrap();
    let id = pass_on(&mut events, &mut displays);

    let button = |pressed| InputEvent::Button { index: 0, pressed };
    displays.on_input_event(id, input::Event::Input(button(true)));
    displays.on_input_event(id, input::Event::Failed(std::io::Error::other("gone")));
    assert_eq!(displays.summary(), "1 of 1 displays online");
    let display = &mut displays.all[0];
    assert!(
        display
            .last_error()
            .starts_with("the inputs do not work: GPIO 25: gone")
    );
    assert_eq!(
        display.changes.take().unwrap().input,
        [button(true), button(false)]
    );

    displays.on_input_event(id, input::Event::Ready);
    assert_eq!(displays.all[0].last_error(), "");
}
