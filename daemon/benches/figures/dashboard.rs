//! What `lcdctl dashboard` costs while it runs.

use std::fs;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::harness::{Daemon, display_config, project};
use crate::{milliseconds, process};

const WARM_UP: Duration = Duration::from_secs(3);
/// The dashboard updates once a second.
const UPDATES: u32 = 10;
const READINGS: &str =
    r#"{"air": 19.2, "humidity": 75, "soil": 41, "co2": 810, "light": 11503, "tank": 73}"#;

/// The usual status screen of a small OLED. The seconds make each update draw.
const FOUR_ROWS: &str = r#"[[page]]
rows = ["IP {ip}", "CPU {cpu} {time:%T}", "RAM {memory_used} of {memory_total}", "Disk {disk}"]"#;

/// So many rows that change each second, in four columns.
fn grid(rows: usize) -> String {
    let column = format!("[{}],", "'{time:%M:%S}',".repeat(rows / 4));
    format!(
        "page = [{{ rows = [{{ columns = [{}] }}] }}]",
        column.repeat(4)
    )
}

pub fn cost() {
    println!("Dashboard                    CPU an update, ms (limit)  resident MB  PSS MB (limit)");
    let greenhouse = fs::read_to_string(project("config/examples/greenhouse.toml")).unwrap();
    let greenhouse = greenhouse
        .replace("/run/", "")
        .replace("{time}", "{time:%T}");
    let cases = [
        ("four rows, 128x64", "bl12864d", FOUR_ROWS, "2"),
        ("standard page, 128x64", "ssd1306", "", "2"),
        ("standard page, 320x240", "bg320240f", "", "2"),
        ("standard pages, 20x2", "bo2002b", "", "2"),
        ("greenhouse, 128x64", "ssd1306", &greenhouse, "2"),
        ("greenhouse, 320x240", "bg320240f", &greenhouse, "4"),
        ("20 rows, 320x240", "bg320240f", &grid(20), "4"),
        ("40 rows, 320x240", "bg320240f", &grid(40), "-"),
        ("80 rows, 320x240", "bg320240f", &grid(80), "-"),
    ];
    for (name, module, config, limit) in cases {
        let daemon = Daemon::with_config(&display_config(module, ""));
        fs::write(daemon.bus.path("dashboard.toml"), config).unwrap();
        fs::write(daemon.bus.path("greenhouse.json"), READINGS).unwrap();
        let mut command = daemon.lcdctl_command(&["dashboard", "--config", "dashboard.toml"]);
        let mut dashboard = command
            .env("STATE_DIRECTORY", daemon.bus.path(""))
            .spawn()
            .unwrap();
        sleep(WARM_UP);
        let before = process::main_cpu(dashboard.id());
        sleep(Duration::from_secs(UPDATES.into()));
        let cpu = (process::main_cpu(dashboard.id()) - before) / UPDATES;
        let memory = process::memory(dashboard.id());
        dashboard.kill().unwrap();
        dashboard.wait().unwrap();

        let start = Instant::now();
        daemon.lcdctl(&[
            "dashboard",
            "-c",
            "dashboard.toml",
            "--preview",
            "out.png",
            "--module",
            module,
        ]);
        let (cpu, preview) = (milliseconds(cpu), milliseconds(start.elapsed()));
        println!("  {name:<27}{cpu:>17.2} ({limit})    {memory} (10)   preview: {preview:.0} ms");
    }
}
