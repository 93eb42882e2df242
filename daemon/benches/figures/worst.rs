//! The calls that hold the daemon longest, each on a new daemon whose fonts have cached nothing.

use lcdd_client::blocking::{Client, Display};
use lcdd_client::{
    Area, Bitmap, BitmapOptions, Error, Format, GraphOptions, LayerOptions, NotifyOptions, Op,
    Overflow, Result, ShapeOptions, TextOptions, limits,
};

use crate::harness::{Daemon, display_config};
use crate::{milliseconds, process};

const LETTERS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
const LARGEST: &str = "bg320240f";
const GREY: &str = "bo128128c";
const CELLS: &str = "hd44780-20x4";

/// A font with thousands of intricate glyphs, one that needs the automatic hinter, and one to shape.
const FILES: &str = "
[[font]]
name = 'chinese'
path = '/usr/share/fonts/truetype/wqy/wqy-microhei.ttc'
[[font]]
name = 'unhinted'
path = '/usr/share/fonts/truetype/roboto/unhinted/RobotoTTF/Roboto-Regular.ttf'
[[font]]
name = 'hindi'
path = '/usr/share/fonts/truetype/lohit-devanagari/Lohit-Devanagari.ttf'
";

pub fn calls() {
    println!("Worst calls                                            CPU, ms");
    let fit = || font("sans").fit(true);
    let tile = |n: i32| {
        let (at, words) = ((n % 4 * 80, n / 4 * 40), format!("{}.{n} °C", 7 * n));
        text(at, &words, fit().width(80).height(40))
    };
    let tiles = Vec::from_iter((0..24).map(tile));
    time("for scale: 24 texts with fit in sans", LARGEST, |display| {
        display.draw(&tiles)
    });

    let letters = |n: i32| &LETTERS[n as usize % 50..];
    let sized = |n: i32, from: i32| font(&format!("sans-{}", from - n % 100));
    draw("texts with fit in sans", LARGEST, |n| {
        text((0, 0), letters(n), fit())
    });
    draw("short ones, in boxes of all sizes", LARGEST, |n| {
        text((0, 0), &letters(n)[..3], fit().width(20 + n % 300))
    });
    draw("texts near sans-256", LARGEST, |n| {
        text((0, 0), letters(n), sized(n, 256))
    });
    draw("of those in greys", GREY, |n| {
        text((0, -60), letters(n), sized(n, 256))
    });
    draw("texts in 100 small sizes", LARGEST, |n| {
        text((0, 0), letters(n), sized(n, 107))
    });
    draw("texts in 100x200", LARGEST, |n| {
        text((0, 0), letters(n), font("100x200"))
    });
    draw("enlarged symbols", LARGEST, |_| {
        text((0, 0), "▒▒▒▒", font("100x200"))
    });
    draw("big numbers", CELLS, |n| {
        text((0, 0), &format!("{n:08}°C"), TextOptions::new().fit(true))
    });
    draw("lines", LARGEST, |n| Op::Line {
        from: (0, n % 240),
        to: (1000, 0),
        options: ShapeOptions::new().thickness(1 + n % 2),
    });
    draw("circles", LARGEST, |n| Op::Circle {
        center: (160, 120),
        radius: 120 + n,
        options: ShapeOptions::new().fill(true),
    });
    for module in [LARGEST, CELLS] {
        draw(&format!("sparklines on {module}"), module, |n| {
            Op::Sparkline {
                area: Area::new(),
                values: Vec::from_iter((0..240).map(|x| f64::from(x * n % 97))),
                options: GraphOptions::new(),
            }
        });
    }
    let bitmap = Op::Bitmap {
        at: (0, 0),
        bitmap: Bitmap::new(320, 240, Format::Mono1, vec![0x55; 9600]).unwrap(),
        options: BitmapOptions::new(),
    };
    time("2 MB of bitmaps", LARGEST, |display| {
        display.draw(&vec![bitmap; 210])
    });

    for (name, words) in [
        ("Latin", "The quick brown fox. "),
        ("Arabic", "مرحبا (بالعالم) 12 "),
        ("missing letters", "中文ǻệ"),
        ("tabs", "\t"),
        ("lines", "j\n"),
    ] {
        let long = words.repeat(limits::TEXT_BYTES / words.len());
        time(&format!("Notify, 64 kB of {name}"), LARGEST, |display| {
            display.notify(&long, &NotifyOptions::new().text(fit()))
        });
        time(
            "MeasureText of that, in an endless box",
            LARGEST,
            |display| {
                let options = fit().wrap(true).height(i32::MAX);
                display.measure_text(&long, &options).map(drop)
            },
        );
    }
    let chinese = |n: i32| String::from_iter(('一'..).skip(20 * n as usize).take(20));
    let with_files = |name, op: &dyn Fn(i32) -> Op| {
        let ops = Vec::from_iter((0..limits::OPERATIONS as i32).map(op));
        time_on(&start(GREY, FILES), name, |display| display.draw(&ops));
    };
    with_files("1,024 texts in a Chinese font file", &|n| {
        text((0, 0), &chinese(n), font("chinese-12"))
    });
    with_files("the same, with fit", &|n| {
        text((0, 0), &chinese(n), font("chinese").fit(true))
    });
    with_files("1,024 texts in 100 sizes of an unhinted file", &|n| {
        text(
            (0, 0),
            letters(n),
            font(&format!("unhinted-{}", 8 + n % 100)),
        )
    });
    with_files("1,024 shaped texts, with fit", &|n| {
        text(
            (0, 0),
            "दिल से क्षितिज",
            font("hindi").fit(true).width(20 + n % 100),
        )
    });
    let mixed = "क्षि a ".repeat(limits::TEXT_BYTES / 16);
    time_on(
        &start(GREY, FILES),
        "ShowText, 64 kB of short runs to shape",
        |display| display.show_text(&mixed, &font("hindi")),
    );
    under_layers("8 large lines", 8, |layer, line| sized(layer + line, 256));
    under_layers("40 small lines", 40, |_, _| font("sans-8"));
}

fn font(name: &str) -> TextOptions {
    TextOptions::new().font(name)
}

fn text(at: (i32, i32), text: &str, options: TextOptions) -> Op {
    let text = text.to_owned();
    Op::Text { at, text, options }
}

/// A `Draw` with as many operations as it may have.
fn draw(name: &str, module: &str, op: impl Fn(i32) -> Op) {
    let ops = Vec::from_iter((0..limits::OPERATIONS as i32).map(op));
    time(&format!("1,024 {name}"), module, |display| {
        display.draw(&ops)
    });
}

fn time(name: &str, module: &str, call: impl FnOnce(&Display) -> Result<()>) {
    time_on(&start(module, ""), name, call);
}

fn start(module: &str, fonts: &str) -> (Daemon, Display) {
    let daemon = Daemon::with_config(&display_config(module, fonts));
    let client = Client::connect(&daemon.bus.address).unwrap();
    let display = client.first_display().unwrap();
    display.flush().unwrap();
    (daemon, display)
}

fn time_on(
    (daemon, display): &(Daemon, Display),
    name: &str,
    call: impl FnOnce(&Display) -> Result<()>,
) {
    let before = process::main_cpu(daemon.pid());
    let verdict = match call(display) {
        Ok(()) => "",
        Err(Error::LimitsExceeded(message)) if message.contains("processor time") => "refused",
        Err(error) => panic!("{name}: {error}"),
    };
    // The kernel adds up a thread's time when it goes to sleep.
    daemon.peer.manager().call("Peer.Ping", &());
    let cpu = milliseconds(process::main_cpu(daemon.pid()) - before);
    println!("  {name:<52}{cpu:>8.1}  {verdict}");
}

/// Each call makes a frame, so it pays for all that scrolls. One column of each layer shows.
fn under_layers(name: &str, lines: i32, options: impl Fn(i32, i32) -> TextOptions) {
    let stage @ (_, display) = &start(LARGEST, "");
    let layer = |n: i32| {
        // Kept layers have an owner of their own, and one owner may have only half.
        let place = LayerOptions::new()
            .x(n)
            .name(n.to_string())
            .keep(n % 2 == 0);
        let layer = display.create_layer(&place.width(320)).unwrap();
        let line = |line: i32| {
            let options = options(n, line)
                .overflow(Overflow::Scroll)
                .scroll_pause_ms(600_000);
            let height = 240 / lines;
            text(
                (0, line * height),
                &LETTERS.repeat(2),
                options.height(height),
            )
        };
        layer.set_visible(false).unwrap();
        layer.draw(&Vec::from_iter((0..lines).map(line))).unwrap();
        layer
    };
    let layers = Vec::from_iter((0..2 * limits::LAYERS_PER_OWNER as i32).map(layer));
    layers
        .iter()
        .for_each(|layer| layer.set_visible(true).unwrap());
    let name = format!("Clear, under 256 layers that scroll {name}");
    time_on(stage, &name, |display| display.clear());
}
