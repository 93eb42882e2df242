//! Pages that hold the panel dark.

use super::*;

const CONFIG: &str = r#"
    page = [
        { rows = ["day"] },
        { when = "state != day", dark = true },
        { when = "state == fire", urgent = true, rows = ["Fire"] },
    ]
    values.state = { file = "state", every = "50ms" }"#;

#[track_caller]
fn wait_for_dark(display: &Object) {
    let is_dark = || display.screen().pixels.iter().all(|&level| level == 0);
    display.peer.wait_until("the panel is dark", is_dark);
}

#[test]
fn a_dark_page_yields_to_an_urgent_one_a_notification_and_a_button() {
    let daemon = Daemon::with_config(&display_config("bo2002b", "buttons = { ok = 5 }"));
    let display = daemon.display("bo2002b");
    let state = |word| write(&daemon.bus, "etc/lcdd/state", word);
    state("day");
    let running = Running::start(dashboard(&daemon.bus, CONFIG));
    wait_for_row(&display, 0, "day", "");
    state("night");
    wait_for_dark(&display);
    state("fire");
    wait_for_row(&display, 0, "Fire", "");
    state("night");
    wait_for_dark(&display);

    daemon.lcdctl(&["notify", "Ding", "--timeout", "2s"]);
    daemon
        .peer
        .wait_until("it rings", || display.rows().concat().contains("Ding"));
    wait_for_dark(&display);
    display.click("ok");
    wait_for_row(&display, 0, "day", "");
    assert_eq!(running.stop(), [""; 0]);
}

#[test]
fn the_light_comes_back_with_the_day_and_when_the_dashboard_ends() {
    let (daemon, display) = only("bo2002b");
    let state = |word| write(&daemon.bus, "etc/lcdd/state", word);
    daemon.lcdctl(&["text", "mine"]);
    state("night");
    let running = Running::start(dashboard(&daemon.bus, CONFIG));
    wait_for_dark(&display);
    state("day");
    wait_for_row(&display, 0, "day", "");
    state("night");
    wait_for_dark(&display);
    drop(running);
    wait_for_row(&display, 0, "mine", "");
}
