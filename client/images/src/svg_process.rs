//! Draws an SVG in a child process, since a small one can take any amount of memory or time.

use std::io::{self, Cursor, Write};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use image::{ImageFormat, RgbaImage};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use crate::limits::free_memory;
use crate::{Placement, svg};

const MEMORY_BYTES: u64 = 500_000_000;
const PROCESSOR_SECONDS: u64 = 30;
/// Unlike its path, this still names the program after an upgrade.
const THIS_PROGRAM: &str = "/proc/self/exe";

pub fn render_in_child(text: &str, placement: &Placement) -> Result<RgbaImage> {
    let mut child = Command::new(THIS_PROGRAM)
        .args(["render-svg", &serde_json::to_string(placement)?])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .context("cannot start the process that draws an SVG")?;
    if let Some(mut input) = child.stdin.take() {
        // It reads everything before it writes. If it ends sooner, its status tells why.
        input.write_all(text.as_bytes()).ok();
    }
    let output = child.wait_with_output()?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    match output.status.code() {
        Some(0) => Ok(image::load_from_memory(&output.stdout)?.into_rgba8()),
        Some(1) => bail!("{}", stderr.trim().trim_start_matches("lcdctl: ")),
        _ => bail!(
            "this SVG is too much to draw in {PROCESSOR_SECONDS} s and {} MB of memory; \
             simplify it, or convert it to PNG",
            memory_limit() / 1_000_000
        ),
    }
}

/// The child: from an SVG on standard input to a PNG on standard output. `placement` is JSON.
pub fn run(placement: &str) -> Result<()> {
    lower(Resource::Data, memory_limit())?;
    lower(Resource::Cpu, PROCESSOR_SECONDS)?;
    lower(Resource::Core, 0)?;
    let text = io::read_to_string(io::stdin())?;
    let picture = svg::render(&text, &serde_json::from_str(placement)?)?;
    let mut png = Cursor::new(Vec::new());
    picture.write_to(&mut png, ImageFormat::Png)?;
    Ok(io::stdout().write_all(png.get_ref())?)
}

/// Within what is free, so that the kernel has no reason to kill another program.
fn memory_limit() -> u64 {
    free_memory().unwrap_or(u64::MAX).min(MEMORY_BYTES)
}

fn lower(resource: Resource, limit: u64) -> Result<()> {
    let lowest = Some(limit.min(getrlimit(resource).current.unwrap_or(u64::MAX)));
    let both = Rlimit {
        current: lowest,
        maximum: lowest,
    };
    Ok(setrlimit(resource, both)?)
}
