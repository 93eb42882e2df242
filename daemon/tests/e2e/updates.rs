//! `WaitForUpdate`, which tells when the screen has changed.

use lcdd_protocol::limits;

use crate::harness::*;

const WAIT: &str = "Display.WaitForUpdate";

fn at_rest() -> (Daemon, Object, i32) {
    let daemon = Daemon::with_config(&display_config("bo2002b", ""));
    let display = daemon.display("bo2002b");
    display.flush();
    let count = display.ask(WAIT, &-1);
    (daemon, display, count)
}

#[test]
fn it_waits_for_the_next_change_and_misses_none() {
    let (_daemon, display, count) = at_rest();
    let reply = display.begin(WAIT, &count);
    display.show_text("One");
    assert_eq!(reply(), Ok(count + 1));
    display.show_text("Two");
    display.flush();
    assert_eq!(display.ask::<i32>(WAIT, &(count + 1)), count + 2);
}

#[test]
fn it_fails_when_its_display_goes() {
    let (daemon, display, count) = at_rest();
    let reply = display.begin::<i32, _>(WAIT, &count);
    display.flush();
    daemon.reload("");
    assert_eq!(reply().unwrap_err().name, "UnknownObject");
}

#[test]
fn past_the_limit_the_oldest_is_answered_and_nobody_is_refused() {
    let (daemon, display, count) = at_rest();
    let (oldest, crowd) = (display.begin(WAIT, &count), daemon.connect());
    display.flush();
    let crowd = crowd.display("bo2002b");
    for _ in 1..limits::WAITING_FOR_UPDATE {
        drop(crowd.begin::<i32, _>(WAIT, &count));
    }
    let newest = crowd.begin(WAIT, &count);
    crowd.show_text("Now");
    assert_eq!([oldest(), newest()], [Ok(count), Ok(count + 1)]);
}
