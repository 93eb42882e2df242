//! A page with a graph of the processor's load and a bar of the memory in use.
//!
//!     monitor [DISPLAY] [--once]
//!
//! It draws on a layer, so it takes turns with other programs' pages and leaves nothing behind.
//! It waits for lcdd, and goes on after a restart.
//! With `--once` it draws one frame on the display itself, and exits.

use std::error::Error;
use std::process::ExitCode;
use std::time::Duration;
use std::{env, fs};

use lcdd_client::{
    Area, Display, DisplayInfo, Endpoint, GraphOptions, Kind, LayerOptions, Op, TextOptions,
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const LABEL_COLUMNS: i32 = 8;
const SAMPLES: usize = 60;

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    match run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("monitor: {error}");
            ExitCode::FAILURE
        }
    }
}

async fn run() -> Result<()> {
    let name = env::args().skip(1).find(|word| word != "--once");
    let endpoint = Endpoint::new("system", name.as_deref());
    let mut processor = Processor::default();
    let mut loads = vec![0.0; SAMPLES];
    let mut next_frame = |info: &DisplayInfo| -> Result<Vec<Op>> {
        loads.remove(0);
        loads.push(processor.load()?);
        Ok(frame(info, &loads, memory()?))
    };

    if env::args().any(|word| word == "--once") {
        let display = endpoint.open().await?;
        display.draw(&next_frame(&display.info().await?)?).await?;
        return Ok(display.flush().await?);
    }
    // This starts again whenever lcdd does.
    let show = async |display: Display| {
        let info = display.info().await?;
        let page = LayerOptions::new().name("monitor").duration_ms(5000);
        let page = display.create_layer(&page).await?;
        loop {
            match next_frame(&info) {
                Ok(frame) => page.draw(&frame).await?,
                Err(error) => return Ok(error),
            }
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
    };
    let wait = |reason| match reason {
        lcdd_client::Error::AccessDenied(_) => Err(reason),
        _ => {
            eprintln!("monitor: waiting: {reason}");
            Ok(())
        }
    };
    Err(endpoint.keep_open(show, wait).await?)
}

/// One `Draw`, so that the screen never shows half an update.
fn frame(info: &DisplayInfo, loads: &[f64], memory: f64) -> Vec<Op> {
    let percent = GraphOptions::new().min(0).max(100);
    let label = |at, name: &str, value: f64| Op::Text {
        at,
        text: format!("{name} {value:2.0}%"),
        options: TextOptions::new(),
    };
    let bar = |area, value, options| Op::Bar {
        area,
        value,
        options,
    };
    let load = loads.last().copied().unwrap_or(0.0);
    if info.kind == Kind::Character {
        let beside_label = |row| Area::new().x(LABEL_COLUMNS).y(row).height(1);
        return vec![
            Op::Clear(Area::new()),
            label((0, 0), "CPU", load),
            bar(beside_label(0), load, percent.clone()),
            label((0, 1), "RAM", memory),
            bar(beside_label(1), memory, percent),
        ];
    }
    let row = info.height / info.rows;
    let memory_top = info.height - 2 * row;
    let framed = percent.border(true);
    vec![
        Op::Clear(Area::new()),
        label((0, 0), "CPU", load),
        Op::Sparkline {
            area: Area::new().y(row).height(memory_top - row - 1),
            values: loads.to_vec(),
            options: framed.clone(),
        },
        label((0, memory_top), "RAM", memory),
        bar(Area::new().y(memory_top + row), memory, framed),
    ]
}

/// The kernel's counts of time at the last reading.
#[derive(Default)]
struct Processor {
    idle: f64,
    total: f64,
}

impl Processor {
    /// The percentage of time spent working since the last call, or since boot.
    fn load(&mut self) -> Result<f64> {
        let times = numbers("/proc/stat", "cpu ")?;
        let idle: f64 = times.iter().skip(3).take(2).sum();
        let total: f64 = times.iter().take(8).sum();
        let elapsed = total - self.total;
        let working = elapsed - (idle - self.idle);
        *self = Self { idle, total };
        Ok(100.0 * working / elapsed.max(1.0))
    }
}

/// The percentage of memory in use.
fn memory() -> Result<f64> {
    let amount = |name| -> Result<f64> { Ok(numbers("/proc/meminfo", name)?.iter().sum()) };
    Ok(100.0 * (1.0 - amount("MemAvailable:")? / amount("MemTotal:")?))
}

/// The numbers on the line of a file that starts with `start`.
fn numbers(path: &str, start: &str) -> Result<Vec<f64>> {
    let text = fs::read_to_string(path)?;
    let line = text.lines().find(|line| line.starts_with(start));
    let words = line.ok_or(format!("{path} lacks {start}"))?.split(' ');
    Ok(words.filter_map(|word| word.parse().ok()).collect())
}
