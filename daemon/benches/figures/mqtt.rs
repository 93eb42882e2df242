//! What MQTT adds to the dashboard, with Debian's mosquitto on the loopback interface.

use std::fs;
use std::io::Write;
use std::process::Stdio;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::harness::Broker;
use crate::stage::Stage;
use crate::{median, milliseconds, process};

const PAGE: &str = "[[page]]\nrows = ['Room {room}']\n[values]\nroom = { mqtt = 'home/room' }\n";
const MESSAGES: u32 = 21;
/// Lets the dashboard come to rest, as it does between real messages.
const PAUSE: Duration = Duration::from_millis(310);

pub fn cost() {
    let (stage, broker) = (Stage::new("ssd1306"), Broker::start());
    let config = format!("{PAGE}{}control = true\ntopic = 'hall'", broker.table());
    fs::write(stage.daemon.bus.path("dashboard.toml"), config).unwrap();
    let said = broker.listen("hall/displays");
    let arguments = ["dashboard", "--config", "dashboard.toml"];
    let mut dashboard = stage.daemon.lcdctl_command(&arguments).spawn().unwrap();
    said.next();

    println!("MQTT on a 128x64 OLED   message to screen, ms: median  worst (under 200)");
    for (name, topic) in [
        ("a value", "home/room"),
        ("a notification", "hall/ssd1306/notify"),
    ] {
        let mut command = broker.client("mosquitto_pub");
        command.args(["-t", topic, "-l"]).stdin(Stdio::piped());
        let mut sender = command.spawn().unwrap();
        let times = Vec::from_iter((0..MESSAGES).map(|number| {
            // It ends the last notification, behind which the next would wait.
            stage.display.next_page().unwrap();
            sleep(PAUSE);
            let before = stage.emulator.snapshot();
            let mut updates = stage.display.updates().unwrap();
            let start = Instant::now();
            writeln!(sender.stdin.as_ref().unwrap(), "{number}").unwrap();
            // An update comes when the whole frame is on the screen.
            updates.next();
            let time = start.elapsed();
            assert!(stage.emulator.snapshot() != before);
            time
        }));
        let worst = milliseconds(*times.iter().max().unwrap());
        println!(
            "  {name:<39}{:>12.1}{worst:>7.1}",
            milliseconds(median(times))
        );
        sender.wait().unwrap();
    }

    println!("The dashboard with MQTT  resident MB  PSS MB (under 12)");
    println!("  {:<21}{}", "after these", process::memory(dashboard.id()));
    let flood = format!("{}\n", "9".repeat(60_000)).repeat(2000);
    broker.send(&["-t", "home/room", "-l"], flood.as_bytes());
    sleep(PAUSE);
    println!(
        "  {:<21}{}",
        "after 120 MB more",
        process::memory(dashboard.id())
    );
    dashboard.kill().unwrap();
    dashboard.wait().unwrap();
}
