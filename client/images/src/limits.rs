//! How large a picture may be: fixed limits, and the memory that is free now.

use std::fs;

use anyhow::{Result, anyhow, ensure};
use image::{ImageError, Limits};
use rustix::process::{Resource, getrlimit};

pub const FILE_BYTES: u64 = 256 << 20;
/// Phones take 12 to 50 megapixels, and 200 at the very most.
const PIXELS: u64 = 250_000_000;
const DECODED_BYTES: u64 = 1 << 30;
/// Up to this much, a picture is decoded without asking the system.
const SMALL_BYTES: u64 = 4 << 20;
/// Kept free for the scaled picture and the rest of lcdctl.
const SPARE_BYTES: u64 = 8 << 20;

/// Refuses a picture by its header. `decoded` is the size of its pixels, in bytes.
pub fn check_size([width, height]: [u32; 2], decoded: u64) -> Result<()> {
    let pixels = u64::from(width) * u64::from(height);
    ensure!(pixels > 0, "it is empty");
    ensure!(
        pixels <= PIXELS && decoded <= DECODED_BYTES,
        "at {width}x{height} {}",
        too_large()
    );
    Ok(())
}

/// Refuses work that would end in an abort, or in the kernel killing some other program.
pub fn check_memory(bytes: u64) -> Result<()> {
    if bytes <= SMALL_BYTES {
        return Ok(());
    }
    let (needed, free) = (bytes + SPARE_BYTES, free_memory().unwrap_or(u64::MAX));
    ensure!(
        needed <= free,
        "it needs about {} MB of memory, and only {} MB is free; scale it down first",
        needed.div_ceil(1_000_000),
        free / 1_000_000
    );
    Ok(())
}

/// The limits for the decoders of the `image` crate.
pub fn for_decoders() -> Limits {
    let mut limits = Limits::default();
    limits.max_alloc = Some(DECODED_BYTES);
    limits
}

/// A decoder's error in the user's words.
pub fn explain(error: ImageError) -> anyhow::Error {
    match error {
        ImageError::Limits(_) => anyhow!(too_large()),
        _ => anyhow!(
            "it is damaged, cut short or of a rare kind ({}); save it again",
            error.to_string().trim()
        ),
    }
}

fn too_large() -> String {
    let (megapixels, gibibytes) = (PIXELS / 1_000_000, DECODED_BYTES >> 30);
    format!(
        "it passes the limit of {megapixels} megapixels and {gibibytes} GiB decoded; \
         scale it down first"
    )
}

/// The least of what the machine has available, and what `ulimit` leaves.
pub fn free_memory() -> Option<u64> {
    let bytes = |file, key| {
        let table = fs::read_to_string(file).ok()?;
        let mut words = table.split_whitespace().skip_while(|&word| word != key);
        Some(words.nth(1)?.parse::<u64>().ok()? * 1024)
    };
    let under_ulimit = |resource, key| {
        let limit = getrlimit(resource).current?;
        Some(limit.saturating_sub(bytes("/proc/self/status", key)?))
    };
    let figures = [
        bytes("/proc/meminfo", "MemAvailable:"),
        under_ulimit(Resource::As, "VmSize:"),
        under_ulimit(Resource::Data, "VmData:"),
    ];
    figures.into_iter().flatten().min()
}
