//! Wrong, huge and random calls get a named refusal and change nothing.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use fastrand::Rng;
use lcdd_protocol::limits;
use zbus::Variant;

use crate::harness::*;

#[test]
fn each_bad_call_is_refused_by_name_and_the_picture_stays() {
    let daemon = Daemon::simulated();
    for name in ["bo2002b", "bg320240f"] {
        let display = daemon.display(name);
        display.show_text("untouched");
        let picture = display.snapshot();
        let none = options([]);

        for (error, width, height, format, length, cause) in [
            (
                "InvalidArgs",
                9,
                2,
                "mono1",
                3,
                "takes 4 bytes (2 a row), but 3 came",
            ),
            ("InvalidArgs", -1, -1, "gray8", 1, "negative size"),
            ("InvalidArgs", 1, 1, "grey8", 1, "did you mean \"gray8\"?"),
            (
                "LimitsExceeded",
                65536,
                65536,
                "gray8",
                0,
                "4096 pixels a side",
            ),
            (
                "LimitsExceeded",
                i32::MAX,
                i32::MAX,
                "mono1",
                1,
                "4096 pixels a side",
            ),
        ] {
            let data = vec![0u8; length];
            let message = display.refused(
                error,
                "Canvas.DrawBitmap",
                &(0, 0, width, height, format, &data, &none),
            );
            assert!(message.contains(cause), "{message}");
            let keys = options([
                ("width", width.into()),
                ("height", height.into()),
                ("format", format.into()),
                ("data", data.into()),
            ]);
            let message = display.refused(
                error,
                "Canvas.Draw",
                &vec![("clear", &none), ("bitmap", &keys)],
            );
            assert!(
                message.starts_with("operation \"bitmap\"") && message.contains(cause),
                "{message}"
            );
        }
        for text in [
            "x".repeat(limits::TEXT_BYTES + 1),
            "x".repeat(limits::CALL_BYTES),
        ] {
            display.refused("LimitsExceeded", "Canvas.ShowText", &(&text, &none));
            display.refused("LimitsExceeded", "Display.Notify", &(&text, &none));
        }
        display.refused(
            "LimitsExceeded",
            "Canvas.Draw",
            &vec![("clear", &none); limits::OPERATIONS + 1],
        );
        let message = display.refused(
            "InvalidArgs",
            "Canvas.Draw",
            &vec![("clear", &none), ("rectangel", &none)],
        );
        assert!(
            message.starts_with("unknown operation \"rectangel\"; did you mean \"rectangle\"?"),
            "{message}"
        );
        let message = display.refused(
            "InvalidArgs",
            "Canvas.ShowText",
            &("x", options([("\x1b[2J", 1.into())])),
        );
        assert!(
            message.starts_with("unknown option \"\\u{1b}[2J\". Known: font, "),
            "{message}"
        );
        let message = display.refused(
            "InvalidArgs",
            "Canvas.ShowText",
            &("x", options([("font", "6x1O".into())])),
        );
        assert!(message.contains("did you mean \"6x10\"?"), "{message}");
        for keys in [
            ("x", 320.into()),
            ("width", 0.into()),
            ("keep", true.into()),
            ("name", "a\nb".into()),
        ] {
            display.refused("InvalidArgs", "Display.CreateLayer", &options([keys]));
        }
        assert_eq!(
            display
                .try_set("Powered", vec![0u8; 9999])
                .unwrap_err()
                .name,
            "LimitsExceeded"
        );
        assert_eq!(display.snapshot(), picture);
    }
    let circle = options([("x", 1.into()), ("y", 1.into()), ("radius", 1.into())]);
    daemon
        .display("bo2002b")
        .refused("NotSupported", "Canvas.Draw", &vec![("circle", circle)]);
    daemon.display("bo2002b").refused(
        "InvalidArgs",
        "Canvas.SetLine",
        &(1, "x", options([("double-height", true.into())])),
    );
    daemon
        .display("bo9864b")
        .refused("NotSupported", "Display.ReadText", &());
}

#[test]
fn one_program_cannot_take_all_the_layers() {
    let daemon = Daemon::with_config(&display_config("bo2002b", ""));
    let [first, second, third] = [(); 3].map(|()| daemon.connect().display("bo2002b"));
    let granted = |client: &Object, keep: bool| {
        let create = |number: &usize| {
            let layer = options([("keep", keep.into()), ("name", number.to_string().into())]);
            client.try_call("Display.CreateLayer", &layer).is_ok()
        };
        (0..=limits::LAYERS).take_while(create).count()
    };
    assert_eq!([granted(&first, true), granted(&first, false)], [128, 128]);
    assert_eq!(granted(&second, false), 32);
    let refusal = third.refused("LimitsExceeded", "Display.CreateLayer", &options([]));
    assert!(refusal.contains("288 layers of one user"), "{refusal}");
    first.peer.hang_up();
    third.peer.wait_until("there is room", || {
        third.try_call("Display.CreateLayer", &options([])).is_ok()
    });
}

#[test]
fn one_program_cannot_take_all_the_notifications() {
    let daemon = Daemon::with_config(&display_config("bo2002b", ""));
    let call = ("Ring", options([("timeout-ms", 600_000.into())]));
    let granted = [(); 3].map(|()| {
        let client = daemon.connect().display("bo2002b");
        let notify = |_: &usize| client.try_call("Display.Notify", &call).is_ok();
        (0..=limits::NOTIFICATIONS).take_while(notify).count()
    });
    assert_eq!(granted, [32, 16, 0]);
}

#[test]
fn more_scrolling_than_the_machine_can_move_does_not_lock_out_calls() {
    let daemon = Daemon::with_config(&display_config("bg320240f", ""));
    let display = daemon.display("bg320240f");
    let text = format!("{}\n", "ệ".repeat(500)).repeat(40);
    let scroll = options([("overflow", "scroll".into()), ("font", "4x6".into())]);
    let layers: Vec<_> = (0..32)
        .map(|at| display.create_layer(options([("x", (2 * at).into()), ("width", 2.into())])))
        .collect();
    layers
        .iter()
        .for_each(|layer| layer.send("Canvas.ShowText", &(&text, &scroll)));
    let start = display.snapshot();
    daemon
        .peer
        .wait_until("it moves", || display.snapshot() != start);
    layers
        .iter()
        .for_each(|layer| layer.call("Layer.Close", &()));
}

#[test]
fn under_a_flood_memory_stays_bounded_and_a_quiet_client_is_served() {
    let daemon = Daemon::simulated();
    MODULES
        .iter()
        .for_each(|name| drop(daemon.display(name).snapshot()));
    let before = kilobytes(daemon.pid(), "VmHWM");
    let is_served = Arc::new(AtomicBool::new(false));
    let flooders: Vec<_> = (0..50u8)
        .map(|number| {
            let (address, is_served) = (daemon.bus.address.clone(), is_served.clone());
            thread::spawn(move || {
                let display = Peer::connect(&address).display("bl12864d");
                // 50 MB in all, and more until the quiet client is through.
                let text = "x".repeat(2 * limits::TEXT_BYTES);
                for round in
                    (0..400).take_while(|&round| round < 8 || !is_served.load(Ordering::Relaxed))
                {
                    display.send("Canvas.ShowText", &(&text, options([])));
                    for x in 0..10 {
                        display.send(
                            "Canvas.DrawBitmap",
                            &(x, round, 8, 8, "mono1", vec![number; 8], options([])),
                        );
                        display.send("Canvas.Flush", &());
                    }
                    if round >= 7 {
                        display.flush();
                    }
                }
            })
        })
        .collect();
    let quiet = daemon.display("bo2002b");
    for count in 0..5 {
        quiet.show_text(&count.to_string());
        assert_eq!(quiet.rows()[0], count.to_string());
    }
    is_served.store(true, Ordering::Relaxed);
    flooders
        .into_iter()
        .for_each(|flooder| flooder.join().unwrap());
    let growth = kilobytes(daemon.pid(), "VmHWM") - before;
    assert!(growth < 8000, "grew by {growth} kB");
}

fn any_number(random: &mut Rng) -> i32 {
    match random.u8(..8) {
        0 => random
            .choice([i32::MIN, -1, 4096, 65536, i32::MAX - 1, i32::MAX])
            .unwrap(),
        1..4 => random.i32(-10..140),
        _ => random.i32(0..3),
    }
}

fn any_text(random: &mut Rng) -> String {
    let pieces = [
        "a",
        "Wide word ",
        "\n",
        "\r\n",
        "\t",
        "ß€",
        "Ж",
        "e\u{301}",
        "👨‍👩‍👧",
        "\x1b[31m",
        "\x1b",
        "漢",
        "\u{202e}",
        "ｱ",
    ];
    (0..random.usize(..12))
        .map(|_| random.choice(pieces).unwrap())
        .collect()
}

fn any_keys(
    random: &mut Rng,
    required: &[&'static str],
    optional: &[&'static str],
) -> Options<'static> {
    let chosen: Vec<_> = optional.iter().filter(|_| random.u8(..4) == 0).collect();
    let value = |&key| {
        let word = |random: &mut Rng, words: &[&'static str]| {
            Variant::from(*random.choice(words).unwrap())
        };
        let value = match key {
            "text" | "name" => any_text(random).into(),
            "align" => word(random, &["left", "center", "right", "up"]),
            "overflow" => word(random, &["clip", "ellipsis"]),
            "font" => word(random, &["4x6", "10x20", "6x13"]),
            "values" => (0..random.usize(..40))
                .map(|_| any_number(random))
                .collect::<Vec<_>>()
                .into(),
            "wrap" | "fit" | "fill" | "keep" => random.bool().into(),
            _ => any_number(random).into(),
        };
        (key, value)
    };
    required.iter().chain(chosen).map(value).collect()
}

const AREA: [&str; 4] = ["x", "y", "width", "height"];
const TEXT: [&str; 8] = [
    "align", "overflow", "font", "wrap", "fit", "level", "width", "height",
];

fn any_operation(random: &mut Rng) -> (&'static str, Options<'static>) {
    let operations: [(&str, &[&str], &[&str]); 7] = [
        ("clear", &[], &AREA),
        ("text", &["text", "x", "y"], &TEXT),
        ("line", &["x1", "y1", "x2", "y2"], &["thickness"]),
        ("rectangle", &AREA, &["fill", "level"]),
        ("circle", &["x", "y", "radius"], &["fill", "thickness"]),
        (
            "bar",
            &["value"],
            &["x", "y", "width", "height", "min", "max"],
        ),
        ("sparkline", &["values"], &AREA),
    ];
    let (name, required, optional) = random.choice(operations).unwrap();
    (name, any_keys(random, required, optional))
}

/// Makes one random call. The same seed makes the same call.
fn any_call(seed: u64, display: &Object, canvases: &mut Vec<Object>) -> Result<(), Refusal> {
    let random = &mut Rng::with_seed(seed);
    let index = random.usize(..canvases.len());
    let canvas = canvases[index].clone();
    let (x, y, text) = (any_number(random), any_number(random), any_text(random));
    match random.u8(..10) {
        0 => {
            let keys = any_keys(
                random,
                &[],
                &["x", "y", "width", "height", "priority", "name", "keep"],
            );
            let path: zbus::OwnedObjectPath = display
                .try_call("Display.CreateLayer", &keys)?
                .body()
                .deserialize()
                .unwrap();
            canvases.push(display.peer.object(&path));
            Ok(())
        }
        1 => canvas.try_call("Layer.Close", &()).map(drop),
        2 => canvas.try_set(
            random
                .choice(["Priority", "Visible", "Contrast", "Inverted"])
                .unwrap(),
            x,
        ),
        3 => canvas
            .try_call("Canvas.ShowText", &(text, any_keys(random, &[], &TEXT)))
            .map(drop),
        4 => canvas
            .try_call("Canvas.SetLine", &(y, text, any_keys(random, &[], &TEXT)))
            .map(drop),
        5 => {
            let (width, height) = (random.i32(0..30), random.i32(0..20));
            let data: Vec<u8> = (0..width * height + random.i32(0..9) / 8)
                .map(|_| random.u8(..))
                .collect();
            canvas
                .try_call(
                    "Canvas.DrawBitmap",
                    &(x, y, width, height, "gray8", data, options([])),
                )
                .map(drop)
        }
        _ => canvas
            .try_call(
                "Canvas.Draw",
                &(0..random.usize(..4))
                    .map(|_| any_operation(random))
                    .collect::<Vec<_>>(),
            )
            .map(drop),
    }
}

#[test]
fn after_random_calls_a_display_looks_like_a_twin_that_never_got_the_refused_ones() {
    let twins = |module| {
        ["a", "b"]
            .map(|twin| format!("[[display]]\nname = '{module}{twin}'\nmodule = '{module}'\n"))
            .concat()
    };
    let daemon = Daemon::with_config(&MODULES.map(twins).concat());
    for (base, module) in (0..).step_by(1000).zip(MODULES) {
        let [display, twin] = ["a", "b"].map(|twin| daemon.display(&format!("{module}{twin}")));
        let (mut canvases, mut twin_canvases) = (vec![display.clone()], vec![twin.clone()]);
        let mut refused = 0;
        for seed in base..base + 300 {
            match any_call(seed, &display, &mut canvases) {
                Ok(()) => any_call(seed, &twin, &mut twin_canvases).unwrap(),
                Err(refusal) => {
                    assert!(
                        refusal.name != "Failed" && !refusal.message.contains(char::is_control),
                        "{refusal:?}"
                    );
                    refused += 1;
                }
            }
            if seed % 50 == 49 {
                assert_eq!(
                    display.snapshot(),
                    twin.snapshot(),
                    "{module} at seed {seed}"
                );
            }
        }
        assert!((30..270).contains(&refused), "{module} refused {refused}");
    }
}
