//! Graphs over a span of time, and the file that keeps them.

use std::time::SystemTime;

use super::*;

const CONFIG: &str = r#"
    [[page]]
    rows = [{ graph = "room", span = "24h" }]
    [values]
    room = { file = "room", decimals = 1, unit = "°C" }"#;

/// Runs the dashboard once with this reading, and returns its log.
fn read(bus: &Bus, config: &str, reading: &str) -> String {
    write(bus, "etc/lcdd/room", reading);
    once(dashboard(bus, config))
}

fn history_file(bus: &Bus) -> PathBuf {
    let mut files = fs::read_dir(bus.path("graphs")).unwrap();
    let file = files.next().unwrap().unwrap().path();
    assert!(files.next().is_none());
    file
}

/// The fixture, with its newest point moved to an hour ago.
fn stored_day() -> String {
    let fixture = fs::read(project("daemon/tests/formats/dashboard-history-1.json")).unwrap();
    let mut file: serde_json::Value = serde_json::from_slice(&fixture).unwrap();
    let points = file["graphs"][0]["points"].as_array_mut().unwrap();
    let newest = points.last().unwrap()[0].as_u64().unwrap();
    let wanted = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_millis() as u64 - 3_600_000;
    for point in points {
        point[0] = (wanted - (newest - point[0].as_u64().unwrap())).into();
    }
    file.to_string()
}

#[test]
fn a_graph_collects_while_it_is_covered_and_outlasts_a_restart() {
    let (daemon, display) = only("bo2002b");
    let config = r#"
        duration = "1h"
        page = [{ rows = [{ graph = "count", span = "3min" }] }, { urgent = true, rows = ["{clock}"] }]
        [values]
        clock = { command = ["date", "+%N"], every = "50ms" }
        count = { command = ["sh", "-c", "echo >>runs; [ $(wc -l <runs) -lt 20 ] && echo 7 || echo 9"], every = "50ms", decimals = 2 }"#;
    let running = Running::start(dashboard(&daemon.bus, config));
    let runs = || fs::read(daemon.bus.path("etc/lcdd/runs")).map_or(0, |lines| lines.len());
    daemon
        .peer
        .wait_until("it has been read often", || runs() > 42);
    assert!(
        fs::metadata(daemon.bus.path("graphs")).is_err(),
        "it writes while it runs"
    );
    assert_eq!(running.stop(), [""; 0]);

    once(dashboard(
        &daemon.bus,
        &config.replace("urgent = true, ", ""),
    ));
    // A cell is the average of nine seconds, which only the earlier run's sevens can pull down.
    let scale = display.rows().remove(1);
    let least: f64 = scale.split_whitespace().nth(1).unwrap().parse().unwrap();
    assert!((7.0..9.0).contains(&least), "{scale}");
}

#[test]
fn the_released_format_opens_whole_and_a_gap_stays_one() {
    let (daemon, display) = only("bo2002b");
    read(&daemon.bus, CONFIG, "20");
    fs::write(history_file(&daemon.bus), stored_day()).unwrap();
    // The second run reads what the first has saved.
    for _ in 0..2 {
        assert_eq!(read(&daemon.bus, CONFIG, "24.5"), "");
        let rows = display.rows();
        assert_eq!(rows[1], "24h   -3.5 to 24.5°C");
        let parts = Vec::from_iter(rows[0].split_whitespace());
        assert!(
            matches!(parts[..], ["▁", _, last] if last.ends_with('█')),
            "{rows:?}"
        );
    }
    read(
        &daemon.bus,
        &CONFIG.replace("decimals", "scale = 2, decimals"),
        "1",
    );
    assert_eq!(display.rows()[1], "24h     2.0 to 2.0°C");
}

#[test]
fn a_history_outlasts_a_changed_setting_or_span_and_a_new_source_starts_afresh() {
    let (daemon, display) = only("bo2002b");
    read(&daemon.bus, CONFIG, "20");
    fs::write(history_file(&daemon.bus), stored_day()).unwrap();
    write(&daemon.bus, "etc/lcdd/attic", "24.5");
    for (from, to, expected) in [
        ("24h", "24h", "24h   -3.5 to 24.5°C"),
        ("decimals", "scale = 2, decimals", "24h   49.0 to 49.0°C"),
        ("24h", "2h", "2h    24.5 to 24.5°C"),
        ("file = \"room", "file = \"attic", "24h   24.5 to 24.5°C"),
    ] {
        read(&daemon.bus, &CONFIG.replace(from, to), "24.5");
        assert_eq!(display.rows()[1], expected, "{to}");
        read(&daemon.bus, CONFIG, "24.5");
        assert_eq!(display.rows()[1], "24h   -3.5 to 24.5°C", "after {to}");
    }
}

#[test]
fn a_damaged_file_is_replaced_and_one_from_a_later_version_is_left_alone() {
    let (daemon, display) = only("bo2002b");
    read(&daemon.bus, CONFIG, "20");
    let (file, day) = (history_file(&daemon.bus), stored_day());
    for (content, line, stays) in [
        (day[..day.len() / 2].to_owned(), "is damaged", false),
        (
            day.replace("\"version\":1", "\"version\":2"),
            "later version",
            true,
        ),
    ] {
        fs::write(&file, &content).unwrap();
        let log = read(&daemon.bus, CONFIG, "20");
        assert!(log.contains(line), "{log}");
        assert_eq!(display.rows()[1], "24h   20.0 to 20.0°C");
        assert_eq!(fs::read_to_string(&file).unwrap() == content, stays);
    }
}
