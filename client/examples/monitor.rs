//! A page with bars for the load of the processors and for the memory in use.
//!
//!     monitor [DISPLAY] [--once]
//!
//! It draws on a layer, so it takes turns with other programs' pages and leaves nothing behind.
//! It waits for lcdd, and goes on after a restart.
//! With `--once` it draws one frame on the display itself, and exits.

use std::time::Duration;
use std::{env, fs, thread};

use lcdd_client::{
    Area, Display, DisplayInfo, Endpoint, Error, GraphOptions, Kind, LayerOptions, Op, Result,
    TextOptions,
};

const LABEL_COLUMNS: i32 = 8;

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let name = env::args().skip(1).find(|word| word != "--once");
    let endpoint = Endpoint::new("system", name.as_deref());
    if env::args().any(|word| word == "--once") {
        let display = endpoint.open().await?;
        display.draw(&frame(&display.info().await?)).await?;
        return display.flush().await;
    }
    // This starts again whenever lcdd does.
    let show = async |display: Display| {
        let info = display.info().await?;
        let page = LayerOptions::new().name("monitor").duration_ms(5000);
        let page = display.create_layer(&page).await?;
        loop {
            page.draw(&frame(&info)).await?;
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
    };
    let wait = |reason| match reason {
        Error::AccessDenied(_) => Err(reason),
        _ => {
            eprintln!("monitor: waiting: {reason}");
            Ok(())
        }
    };
    endpoint.keep_open(show, wait).await
}

/// One `Draw`, so that the screen never shows half an update.
fn frame(info: &DisplayInfo) -> Vec<Op> {
    let (width, height) = match info.kind {
        Kind::Character => (info.columns, info.rows),
        _ => (info.width, info.height),
    };
    let (label_width, row_height) = (width / info.columns * LABEL_COLUMNS, height / info.rows);
    let mut operations = vec![Op::Clear(Area::new())];
    for (y, name, percent) in [(0, "CPU", load()), (height / 2, "RAM", memory())] {
        let Some(value) = percent else { continue };
        operations.push(Op::Text {
            at: (0, y),
            text: format!("{name} {value:2.0}%"),
            options: TextOptions::new(),
        });
        operations.push(Op::Bar {
            area: Area::new().x(label_width).y(y).height(row_height),
            value,
            options: GraphOptions::new(),
        });
    }
    operations
}

/// The load average of the last minute, as a percentage of all processors.
fn load() -> Option<f64> {
    let processors = thread::available_parallelism().ok()?.get() as f64;
    Some(100.0 * number("/proc/loadavg", "")? / processors)
}

/// The percentage of memory in use.
fn memory() -> Option<f64> {
    let amount = |label| number("/proc/meminfo", label);
    Some(100.0 * (1.0 - amount("MemAvailable:")? / amount("MemTotal:")?))
}

/// The first number after `label` in a file.
fn number(path: &str, label: &str) -> Option<f64> {
    let text = fs::read_to_string(path).ok()?;
    let (_, rest) = text.split_once(label)?;
    rest.split_whitespace().next()?.parse().ok()
}
