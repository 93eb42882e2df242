//! What the daemon costs at rest, and as its load grows.

use std::time::Duration;

use crate::harness::{Daemon, MODULES, Object, display_config, options};
use crate::lcdproc::{Lcdproc, LcdprocBridge};
use crate::process;

pub fn at_rest() {
    const REST: Duration = Duration::from_secs(5);
    println!(
        "At rest                    wake-ups a second  resident MB  PSS MB (aim for resident)"
    );
    let print = |name: &str, pid, aim: &str| {
        // A second after its last signal, the daemon checks once that the bus has read it.
        std::thread::sleep(Duration::from_secs(2));
        let before = process::wake_ups(pid);
        std::thread::sleep(REST);
        let rate = (process::wake_ups(pid) - before) as f64 / REST.as_secs_f64();
        println!("  {name:<25}{rate:>17.1}{} {aim}", process::memory(pid));
    };
    for (name, modules, flag) in [
        ("one display, the largest", &["bg320240f"][..], "--wrap"),
        ("the same, with big text", &["bg320240f"], "--fit"),
        ("an OLED, with big text", &["ssd1306"], "--fit"),
        ("five displays", &MODULES, "--wrap"),
    ] {
        let daemon = Daemon::with_config(&String::from_iter(
            modules.iter().map(|module| display_config(module, "")),
        ));
        modules
            .iter()
            .for_each(|module| drop(daemon.lcdctl(&["-d", module, "text", flag, "Grüße, Привет"])));
        print(name, daemon.pid(), "(10)");
    }
    let mut lcdproc = Lcdproc::start();
    lcdproc.time_to_show("Hello");
    print("LCDd, one display", lcdproc.pid(), "");
    let bridge = LcdprocBridge::start();
    print("lcdd-lcdproc, one client", bridge.pid(), "");
}

pub fn growth() {
    println!("Growth  displays  layers    calls  CPU a call, us  resident MB  PSS MB");
    for (displays, layers, calls) in [
        (5, 0, 100_000),
        (50, 0, 100_000),
        (1, 10, 100_000),
        (1, 100, 100_000),
        (5, 0, 1_000_000),
    ] {
        let table = |number| format!("[[display]]\nname = 'd{number}'\nmodule = 'BO9864B'\n");
        let daemon = Daemon::with_config(&String::from_iter((0..displays).map(table)));
        let mut canvases =
            Vec::from_iter((0..displays).map(|number| daemon.display(&format!("d{number}"))));
        if layers > 0 {
            let tile = |at: i32| {
                options([
                    ("x", (at % 10 * 9).into()),
                    ("y", (at / 10 * 6).into()),
                    ("width", 9.into()),
                    ("height", 6.into()),
                ])
            };
            canvases = (0..layers)
                .map(|at| canvases[0].create_layer(tile(at)))
                .collect();
        }
        canvases.iter().for_each(Object::flush);

        let before = process::main_cpu(daemon.pid());
        for (call, canvas) in (0..calls).zip(canvases.iter().cycle()) {
            canvas.send(
                "Canvas.SetLine",
                &(0, (call % 997).to_string(), options([])),
            );
            // Otherwise the calls would only pile up in the bus daemon.
            if call % 1000 == 0 {
                canvas.call("Peer.Ping", &());
            }
        }
        canvases.iter().for_each(Object::flush);
        let cpu = ((process::main_cpu(daemon.pid()) - before) / calls).as_secs_f64() * 1e6;
        println!(
            "{displays:>16}{layers:>8}{calls:>9}{cpu:>16.1}{}",
            process::memory(daemon.pid())
        );
    }
}
