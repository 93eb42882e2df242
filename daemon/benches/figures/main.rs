//! `make bench`: the figures of docs/internals/performance.md, from the real daemon on emulated buses.
//!
//! Names choose sections, as in `make bench SECTIONS="latency rest"`.

#![expect(
    clippy::unwrap_used,
    clippy::expect_used,
    reason = "a benchmark is a test"
)]

#[expect(dead_code, unused_imports, reason = "the tests use more of it")]
#[path = "../../tests/e2e/harness/mod.rs"]
mod harness;

mod dashboard;
mod latency;
mod lcdproc;
mod load;
mod mqtt;
mod peers;
mod process;
mod stage;
mod wire;
mod worst;

use std::time::{Duration, Instant};

/// On a virtual machine, more than this share of a CPU lost to the host spoils a timing.
const MAX_STOLEN: f64 = 0.05;

fn main() {
    let sections: [(&str, fn()); 11] = [
        ("bytes", wire::bytes),
        ("throughput", wire::throughput),
        ("latency", latency::first_byte),
        ("cpu", latency::frame_cpu),
        ("lcdctl", latency::lcdctl),
        ("rest", load::at_rest),
        ("growth", load::growth),
        ("worst", worst::calls),
        ("dashboard", dashboard::cost),
        ("mqtt", mqtt::cost),
        ("peers", peers::moved_scripts),
    ];
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    println!("All buses are emulated. No figure comes from a real module.");
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!();
            let (start, stolen) = (Instant::now(), process::stolen_time());
            section();
            let share = (process::stolen_time() - stolen).div_duration_f64(start.elapsed());
            if share > MAX_STOLEN {
                println!(
                    "  These times are disturbed: the host took {:.0}% of a CPU from this machine.",
                    share * 100.0
                );
            }
        }
    }
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}
