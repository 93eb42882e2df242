//! The crate `lcdd-client`.

use std::thread;

use embedded_graphics::pixelcolor::{BinaryColor, Gray8};
use embedded_graphics::prelude::*;
use futures_util::StreamExt;
use lcdd_client::*;
use rustix::process::Signal;

use crate::harness::{Bus, Daemon, Launch, MODULES, TIMEOUT, built, display_config};
use crate::lcdctl::only;
use crate::lcdproc::bridge::Running;

fn first_display(daemon: &Daemon) -> blocking::Display {
    let client = blocking::Client::connect(&daemon.bus.address).unwrap();
    client.first_display().unwrap()
}

fn rows(display: &blocking::Display) -> Vec<String> {
    display.flush().unwrap();
    let rows = display.read_text().unwrap();
    rows.iter().map(|row| row.trim_end().to_owned()).collect()
}

#[test]
fn displays_are_found_in_order_and_by_name() {
    let daemon = Daemon::simulated();
    let client = blocking::Client::connect(&daemon.bus.address).unwrap();
    assert_eq!(client.presence(), Ok(Presence::Running));
    assert_eq!(client.process_id(), Ok(daemon.pid()));
    assert_eq!(client.version().unwrap(), env!("CARGO_PKG_VERSION"));
    let displays = client.displays().unwrap();
    let names = displays.iter().map(|display| display.info().unwrap().name);
    assert_eq!(names.collect::<Vec<_>>(), MODULES);
    let info = client.display("bo2002b").unwrap().info().unwrap();
    assert_eq!(
        (info.kind, info.columns, info.rows),
        (Kind::Character, 20, 2)
    );

    let config = "[[display]]\nname = \"front-panel\"\nmodule = \"BO2002B\"";
    let daemon = Daemon::with_config(config);
    let client = blocking::Client::connect(&daemon.bus.address).unwrap();
    assert!(client.display("front-panel").is_ok());
    let Err(Error::NotFound(message)) = client.display("front") else {
        panic!("a part of a name found a display");
    };
    assert!(message.contains("mean \"front-panel\""), "{message}");
}

#[test]
fn each_kind_of_failure_has_its_own_variant() {
    let bus = Bus::start();
    let client = blocking::Client::connect(&bus.address).unwrap();
    assert_eq!(client.presence(), Ok(Presence::Absent));
    assert_eq!(client.version(), Err(Error::NotRunning));
    let config = Some(display_config("bl12864d", ""));
    let mut daemon = Daemon::launch(
        bus,
        Launch {
            config,
            ..Launch::default()
        },
    );
    daemon.expect_errors();

    let (display, plain) = (client.first_display().unwrap(), TextOptions::new());
    let too_long = "x".repeat(limits::TEXT_BYTES + 1);
    let no_font = TextOptions::new().font("none");
    assert!(matches!(
        display.show_text("a", &no_font),
        Err(Error::InvalidArgs(_))
    ));
    assert!(matches!(
        display.show_text(&too_long, &plain),
        Err(Error::LimitsExceeded(_))
    ));
    assert!(matches!(
        display.set_contrast(50),
        Err(Error::NotSupported(_))
    ));
    let layer = display.create_layer(&LayerOptions::new()).unwrap();
    display.close_layer(layer.info().unwrap().number).unwrap();
    assert!(matches!(layer.clear(), Err(Error::NotFound(_))));
    daemon.display("bl12864d").inject("unplug", 0);
    display.show_text("a", &plain).unwrap();
    assert!(matches!(display.flush(), Err(Error::Offline(_))));
    assert_eq!(display.info().unwrap().state, State::Offline);
    drop(daemon);
    assert!(matches!(display.clear(), Err(Error::NoBus(_))));
}

#[test]
fn a_nul_in_any_string_is_refused_and_the_connection_survives() {
    let (daemon, _) = only("bo2002b");
    let (display, plain) = (first_display(&daemon), TextOptions::new());
    let row = Op::Row {
        row: 0,
        text: "\0".into(),
        options: plain.clone(),
    };
    for result in [
        display.show_text("a\0b", &plain),
        display.set_line(0, "\0", &plain),
        display.draw_text(0, 0, "a", &TextOptions::new().font("\0")),
        display.draw(&[row]),
        display.notify("\0", &NotifyOptions::new()),
        display
            .create_layer(&LayerOptions::new().name("\0"))
            .map(drop),
    ] {
        assert!(matches!(result, Err(Error::InvalidArgs(_))), "{result:?}");
    }
    assert_eq!(display.clear(), Ok(()));
}

#[test]
fn a_layer_closes_on_drop_unless_it_is_kept() {
    let (daemon, _) = only("bo2002b");
    let (display, plain) = (first_display(&daemon), TextOptions::new());
    display.show_text("under", &plain).unwrap();
    let layer = display.create_layer(&LayerOptions::new()).unwrap();
    layer.draw_text(1, 1, "over", &plain).unwrap();
    assert_eq!(rows(&display), ["", " over"]);
    drop(layer);
    assert_eq!(rows(&display), ["under", ""]);

    let kept = LayerOptions::new().name("clock").keep(true);
    display
        .create_layer(&kept)
        .unwrap()
        .set_line(0, "kept", &plain)
        .unwrap();
    assert_eq!(rows(&display), ["kept", ""]);
    display.create_layer(&kept).unwrap().close().unwrap();
    assert_eq!(display.layers(), Ok(vec![]));
}

#[test]
fn a_restart_ends_a_layer_and_is_announced_as_a_reload_is() {
    let (mut daemon, _) = only("bo2002b");
    let client = blocking::Client::connect(&daemon.bus.address).unwrap();
    let display = client.first_display().unwrap();
    let (mut restarts, mut updates) = (client.restarts().unwrap(), display.updates().unwrap());
    let options = LayerOptions::new().priority(7);
    let layer = display.create_layer(&options).unwrap();
    assert_eq!(display.layers().unwrap()[0].priority, 7);

    thread::scope(|scope| {
        let waiting = scope.spawn(|| layer.wait_for_close());
        daemon.restart(Signal::KILL);
        assert_eq!(waiting.join().unwrap(), Ok(()));
    });
    assert_eq!(restarts.next(), Some(()));
    assert!(matches!(layer.clear(), Err(Error::NotFound(_))));
    daemon.reload(&display_config("bo9864b", ""));
    assert_eq!(restarts.next(), Some(()));
    assert!(updates.nth(2).is_none());
}

#[test]
fn the_monitor_example_goes_on_after_a_restart() {
    let (mut daemon, display) = only("bo2002b");
    let mut monitor = daemon.bus.command(built("examples/monitor"));
    let _monitor = Running(monitor.spawn().unwrap());
    for _ in 0..2 {
        let is_drawn = || display.rows()[0].starts_with("CPU");
        display.peer.wait_until("it draws", is_drawn);
        daemon.restart(Signal::KILL);
    }
}

#[test]
fn a_layer_waits_for_its_turn_or_its_end() {
    let (daemon, _) = only("bo2002b");
    let display = first_display(&daemon);
    let [lower, upper] = [1, 2].map(|priority| {
        let layer = display
            .create_layer(&LayerOptions::new().priority(priority))
            .unwrap();
        layer.show_text("a", &TextOptions::new()).unwrap();
        layer
    });
    assert_eq!(
        (lower.is_showing(), upper.is_showing()),
        (Ok(false), Ok(true))
    );
    thread::scope(|scope| {
        let waiting = scope.spawn(|| lower.wait_for_showing(true));
        daemon.lcdctl(&["list"]);
        upper.set_visible(false).unwrap();
        assert_eq!(waiting.join().unwrap(), Ok(()));

        let number = upper.info().unwrap().number.to_string();
        let waiting = scope.spawn(|| upper.wait_for_showing(true));
        daemon.lcdctl(&["layers", "close", &number]);
        assert!(matches!(waiting.join().unwrap(), Err(Error::NotFound(_))));
    });
}

#[test]
fn updates_that_nobody_reads_count_as_one_and_block_nothing() {
    let (daemon, _) = only("bo2002b");
    let drawing = async {
        let display = Client::connect(&daemon.bus.address)
            .await?
            .first_display()
            .await?;
        let mut updates = display.updates().await?;
        for count in 0..200 {
            display
                .show_text(&count.to_string(), &TextOptions::new())
                .await?;
            display.flush().await?;
        }
        assert_eq!(updates.next().await, Some(()));
        daemon.reload(&display_config("bo9864b", ""));
        assert!(updates.count().await <= 2);
        Ok::<(), Error>(())
    };
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build();
    let outcome = runtime
        .unwrap()
        .block_on(async { tokio::time::timeout(TIMEOUT, drawing).await });
    outcome.unwrap().unwrap();
}

#[test]
fn a_frame_carries_embedded_graphics_to_the_screen() {
    let (daemon, screen) = only("bo128128c");
    let (display, options) = (first_display(&daemon), BitmapOptions::new());
    let mut mono = Frame::new(9, 1, BinaryColor::Off).unwrap();
    let Ok(()) = mono.draw_iter([0, 8, 9, -1].map(|x| Pixel(Point::new(x, 0), BinaryColor::On)));
    display
        .draw_bitmap(1, 0, &mono.to_bitmap().unwrap(), &options)
        .unwrap();
    let grey = Frame::new(1, 1, Gray8::new(17 * 5)).unwrap();
    display
        .draw_bitmap(11, 0, &grey.to_bitmap().unwrap(), &options)
        .unwrap();
    display.flush().unwrap();
    assert_eq!(
        screen.screen().pixels[..12],
        [0, 15, 0, 0, 0, 0, 0, 0, 0, 15, 0, 10]
    );
    assert_eq!(display.snapshot().unwrap().data()[11], 17 * 5);
}
