//! Replies, turns, keys and limits, on a clock that the tests move.

use std::collections::BTreeMap;
use std::time::Instant;

use tokio::sync::mpsc::UnboundedReceiver;

use super::{Bridge, ClientId, Message};
use crate::limits::*;
use crate::parser::{Line, LineSplitter};
use crate::units::{Geometry, TICK};

pub struct Session {
    pub state: Bridge,
    now: Instant,
    messages: BTreeMap<ClientId, UnboundedReceiver<Message>>,
}

impl Session {
    pub fn new(geometry: Geometry) -> Self {
        let now = Instant::now();
        let state = Bridge::new(geometry, now);
        let messages = BTreeMap::new();
        Self {
            state,
            now,
            messages,
        }
    }

    fn connect(&mut self) -> Option<ClientId> {
        let (id, messages) = self.state.connect()?;
        self.messages.insert(id, messages);
        Some(id)
    }

    /// A client that has said hello, and then the `commands`.
    pub fn client(&mut self, commands: &str) -> ClientId {
        let id = self.connect().unwrap();
        let heard = self.say(id, &format!("hello\n{commands}"));
        assert!(!heard.contains("huh?"), "{heard}");
        id
    }

    pub fn say(&mut self, id: ClientId, commands: &str) -> String {
        let lines = LineSplitter::default().push(format!("{commands}\n").as_bytes());
        self.state.receive(id, &lines);
        self.heard(id)
    }

    pub fn wait(&mut self, ticks: u32) {
        for _ in 0..ticks {
            self.now += TICK;
            self.state.advance(self.now);
        }
    }

    fn heard(&mut self, id: ClientId) -> String {
        let receiver = self.messages.get_mut(&id).unwrap();
        let messages = std::iter::from_fn(|| receiver.try_recv().ok());
        String::from_utf8(messages.flat_map(|message| message.bytes).collect()).unwrap()
    }

    fn heard_after(&mut self, ticks: u32, id: ClientId) -> String {
        self.wait(ticks);
        self.heard(id)
    }
}

fn session() -> Session {
    Session::new(Geometry::character(20, 4))
}

#[test]
fn each_command_gets_as_many_replies_as_from_lcdd() {
    let mut session = session();
    let id = session.connect().unwrap();
    let greeting = "connect LCDproc 0.5.9 protocol 0.3 lcd wid 20 hgt 4 cellwid 5 cellhgt 8\n";
    assert_eq!(session.say(id, "noop"), "huh? say hello first\n");
    assert_eq!(session.say(id, "hello"), greeting);
    for (command, expected) in [
        ("", ""),
        ("client_set name a", "success"),
        ("client_set -name", "huh?"),
        ("screen_add s", "success listen"),
        ("screen_add s", "huh?"),
        ("hello", "connect"),
        ("screen_set s", "huh?"),
        ("screen_set t -name a -wid 3", "huh?"),
        (
            "screen_set s name a -foo bar -duration x",
            "success huh? huh? success",
        ),
        (
            "screen_set s -heartbeat slash -cursor x -hgt",
            "success success huh?",
        ),
        (
            "screen_set s -priority 0 -cursor_x 21 -cursor_y 4",
            "huh? huh? success",
        ),
        ("widget_add s w string", "success"),
        ("widget_add s w hbar", "success"),
        ("widget_add s v string -in w", "huh?"),
        ("widget_add s v nothing", "huh?"),
        ("widget_set s w \"1\" 7.9 {a b}", "success"),
        ("widget_set s w 1 1 a b", "huh?"),
        ("widget_set s w -1 1 a", "huh?"),
        ("widget_add s i icon", "success"),
        ("widget_set s i 1 1 play", "success"),
        ("widget_set s i 1 1 eject", "huh?"),
        ("widget_del s w", "success"),
        ("widget_del s w", "huh?"),
        ("client_add_key -exclusively A B", "success"),
        ("client_add_key A B C", "huh? huh? success"),
        ("client_del_key A Z", "success"),
        ("backlight purple", "success"),
        ("output 3", "success"),
        ("menu_add_item {} a action -text b -next _quit_", "success"),
        ("menu_set_item {} a -text b -is_hidden true", "success"),
        (
            "menu_goto a\nmenu_set_main {}\nmenu_del_item {} a",
            "success success success",
        ),
        ("info", "lcdd"),
        ("noop", "noop"),
        ("sleep 1", "sleeping huh?"),
        ("screen_del s", "success ignore"),
        ("bye\nnoop", ""),
    ] {
        let heard = session.say(id, command);
        let verbs: Vec<_> = heard.lines().filter_map(|l| l.split(' ').next()).collect();
        assert_eq!(verbs.join(" "), expected, "{command}: {heard}");
    }
    assert!(session.messages[&id].is_closed());
}

#[test]
fn screens_of_one_class_take_turns_of_their_own_length() {
    let mut session = session();
    let a = session.client("screen_add a\nscreen_set a -duration 8");
    assert_eq!(session.state.deadline(), None);
    session.wait(19);
    let b = session.client("screen_add b");
    assert_eq!(session.state.deadline(), Some(session.now + 5 * TICK));
    assert_eq!(session.heard_after(4, a), "");
    assert_eq!(session.heard_after(1, a), "ignore a\n");
    assert_eq!(session.heard_after(31, b), "listen b\n");
    assert_eq!(session.heard_after(1, b), "ignore b\n");
    assert_eq!(session.heard(a), "listen a\n");
    session.state.disconnect(a);
    assert_eq!(session.heard(b), "listen b\n");
    assert_eq!(session.state.deadline(), None);
}

#[test]
fn a_higher_class_cuts_in_and_only_info_and_foreground_rotate() {
    let mut session = session();
    let id = session.client("");
    let classes = ["hidden", "192", "191", "64", "alert", "input"];
    for (class, rotates) in classes.into_iter().zip([0, 0, 1, 1, 0, 0]) {
        let add = |name| format!("screen_add {name}\nscreen_set {name} priority {class}\n");
        let commands = add(format!("{class}a")) + &add(format!("{class}b"));
        let heard = session.say(id, &commands);
        let is_up = heard.ends_with(&format!("listen {class}a\n"));
        assert_eq!(is_up, class != "hidden", "{heard}");
        let heard = session.heard_after(32, id);
        assert_eq!(heard.matches("listen").count(), rotates, "{class}");
    }
}

#[test]
fn the_round_goes_on_after_an_alert_has_timed_out() {
    let mut session = session();
    let id = session.client("screen_add a\nscreen_add b\nscreen_add c");
    assert_eq!(session.heard_after(33, id), "ignore a\nlisten b\n");
    session.say(id, "screen_add x\nscreen_set x -priority alert -timeout 10");
    assert_eq!(session.state.deadline(), Some(session.now + 10 * TICK));
    assert_eq!(session.heard_after(9, id), "");
    assert_eq!(session.heard_after(1, id), "ignore x\nlisten b\n");
    assert!(session.say(id, "screen_del x").starts_with("huh?"));
}

#[test]
fn a_timeout_counts_only_the_time_on_show() {
    let mut session = session();
    let id = session.client("screen_add a\nscreen_set a -timeout 40\nscreen_add b");
    session.heard_after(32 + 32 + 7, id);
    assert_eq!(session.heard_after(1, id), "ignore a\nlisten b\n");
    assert_eq!(session.heard_after(100, id), "");
}

#[test]
fn a_key_goes_to_its_owner_or_to_the_screen_that_shows() {
    let mut session = session();
    let a = session.client("screen_add a\nclient_add_key Enter Up Down");
    let b = session.client("screen_add b\nclient_add_key Enter\nclient_add_key -exclusively F1");
    for button in ["ok", "f1", "other"] {
        session.state.press_button(button);
    }
    session.state.turn_knob(2);
    session.state.turn_knob(-1);
    assert_eq!(session.heard(a), "key Enter\nkey Down\nkey Down\nkey Up\n");
    assert_eq!(session.heard(b), "key F1\n");

    for button in ["next", "Enter", "left"] {
        session.state.press_button(button);
    }
    assert_eq!(session.heard(a), "ignore a\nlisten a\n");
    assert_eq!(session.heard(b), "listen b\nkey Enter\nignore b\n");

    assert!(session.say(a, "client_add_key F1").starts_with("huh?"));
    session.state.disconnect(b);
    assert_eq!(session.say(a, "client_add_key F1"), "success\n");
}

#[test]
fn each_limit_is_reached_and_not_passed() {
    let check = |setup: &str, limit: usize, command: &dyn Fn(usize) -> String| {
        let mut session = session();
        let allowed = String::from_iter((0..limit).map(|n| command(n) + "\n"));
        let id = session.client(&format!("{setup}\n{allowed}"));
        let heard = session.say(id, &command(limit));
        assert!(heard.contains("at most"), "{heard}");
    };
    check("", SCREENS_PER_CLIENT, &|n| format!("screen_add {n}"));
    check("", KEYS_PER_CLIENT, &|n| format!("client_add_key {n}"));
    check("screen_add s", NAME_BYTES, &|n| {
        format!("widget_add s a{} num", "a".repeat(n))
    });
    check("screen_add s", WIDGETS_PER_CLIENT, &|n| {
        format!("widget_add s {n} num")
    });
    check(
        "screen_add s\nwidget_add s 0 frame",
        FRAME_DEPTH - 1,
        &|n| format!("widget_add s {} frame -in {n}", n + 1),
    );
    check("screen_add s", CHARACTERS_PER_CLIENT / 4096, &|n| {
        let set = format!("widget_set s {n} {}", "a".repeat(4096));
        format!("widget_add s {n} title\n{set}\n{set}")
    });
}

#[test]
fn a_connection_that_never_said_hello_gives_way() {
    let mut session = session();
    let silent = session.connect().unwrap();
    for _ in 0..CLIENTS {
        session.client("");
    }
    assert!(session.messages[&silent].is_closed());
    assert_eq!(session.connect(), None);
}

#[test]
fn the_manual_has_the_limits() {
    let manual = include_str!("../../../../docs/internals/client-limits.md").replace(',', "");
    for (limit, of) in [
        (CLIENTS, "clients"),
        (LINE_BYTES, "bytes in a line"),
        (WORDS, "words"),
        (NAME_BYTES, "bytes in the name"),
        (SCREENS_PER_CLIENT, "screens"),
        (WIDGETS_PER_CLIENT, "widgets"),
        (CHARACTERS_PER_CLIENT, "characters"),
        (KEYS_PER_CLIENT, "keys"),
        (FRAME_DEPTH, "frames"),
    ] {
        assert!(manual.contains(&format!("| {limit} | {of}")), "{of}");
    }
}

#[test]
fn rubbish_gets_one_plain_refusal() {
    let mut session = session();
    let id = session.client("");
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..5000 {
        let bytes = Vec::from_iter((0..random.usize(..12)).map(|_| random.u8(..)));
        session.state.receive(id, &[Line::Whole(bytes)]);
        let heard = session.heard(id);
        let reason = heard.strip_prefix("huh? ").unwrap().trim_end_matches('\n');
        assert!(reason.bytes().all(|byte| matches!(byte, b' '..=b'~')));
    }
}
