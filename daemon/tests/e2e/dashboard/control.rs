//! The displays as `control = true` offers them, to a plain client and to Home Assistant.

use serde_json::{Value, json};

use super::*;

const DISPLAYS: &str = "
    [[display]]
    name = 'lcd'
    module = 'bo2002b'
    backlight_device = 'led'
    buttons.ok = 5
    knob = { a = 20, b = 21 }
    [[display]]
    name = 'oled'
    module = 'ssd1306'";
const PAGES: &str = "duration = '1h'\npage = [{ rows = ['one'] }, { rows = ['two'] }]\n";

struct Home {
    running: Option<Running>,
    broker: Broker,
    lcd: Object,
    daemon: Daemon,
}

impl Home {
    fn new() -> Self {
        let daemon = Daemon::with_config(DISPLAYS);
        Self {
            running: None,
            broker: Broker::start(),
            lcd: daemon.display("lcd"),
            daemon,
        }
    }

    fn started() -> Self {
        let mut home = Self::new();
        home.start();
        home
    }

    fn config(&self) -> String {
        format!("{PAGES}{}control = true", self.broker.table())
    }

    fn start(&mut self) {
        self.running = Some(Running::start(dashboard(&self.daemon.bus, &self.config())));
        self.wait_for("displays", r#"["lcd","oled"]"#);
        wait_for_row(&self.lcd, 0, "one", "");
    }

    #[track_caller]
    fn wait_for(&self, topic: &str, payload: &str) {
        let topic = format!("lcdd/shed/{topic}");
        self.broker
            .listen(&topic)
            .skip_to(&format!("{topic} {payload}"));
    }

    fn send(&self, topic: &str, payload: &str) {
        self.broker.publish(&format!("lcdd/shed/{topic}"), payload);
    }

    /// Returns once all earlier commands have been obeyed.
    fn settle(&self, brightness: &str) {
        self.send("oled/brightness/set", brightness);
        self.wait_for("oled/brightness", brightness);
    }

    #[track_caller]
    fn wait_for_text(&self, text: &str) {
        let is_shown = || self.lcd.rows().concat().contains(text);
        self.daemon.peer.wait_until(text, is_shown);
    }

    fn stop(&mut self) -> Vec<String> {
        self.running.take().unwrap().stop()
    }
}

#[test]
fn without_control_it_says_nothing_and_obeys_nothing() {
    let home = Home::new();
    let config = format!(
        "page = [{{ rows = ['{{a}}'] }}]\nvalues.a.mqtt = 'a'\n{}",
        home.broker.table()
    );
    home.broker.retain("a", "first");
    let all = home.broker.listen("#");
    let _running = Running::start(dashboard(&home.daemon.bus, &config));
    home.wait_for_text("first");
    home.send("lcd/power/set", "OFF");
    home.broker.publish("a", "second");
    home.wait_for_text("second");
    let mut heard = all.skip_to("a second");
    heard.retain(|line| line != "listening now");
    assert_eq!(
        heard,
        ["a first", "lcdd/shed/lcd/power/set OFF", "a second"]
    );
    assert!(home.lcd.get::<bool>("Powered"));
}

#[test]
fn each_display_is_announced_and_again_when_home_assistant_starts() {
    let home = Home::started();
    let announcements = home.broker.listen("homeassistant/device/+/config");
    let read = || {
        let mut devices = [(); 2].map(|()| {
            let line = announcements.next();
            let config: Value = serde_json::from_str(line.split_once(' ').unwrap().1).unwrap();
            let entities = config["components"].as_object().unwrap().values();
            let mut kinds = Vec::from_iter(entities.map(|it| it["platform"].as_str().unwrap()));
            kinds.sort();
            format!("{}: {}", config["device"]["name"], kinds.join(" "))
        });
        devices.sort();
        devices
    };
    let expected = [
        r#""shed lcd": button event event light notify"#,
        r#""shed oled": button light notify"#,
    ];
    assert_eq!(read(), expected);
    home.broker.publish("homeassistant/status", "online");
    assert_eq!(read(), expected);
}

#[test]
fn commands_are_obeyed_and_local_changes_are_reported() {
    let mut home = Home::started();
    home.send("lcd/next", "PRESS");
    wait_for_row(&home.lcd, 0, "two", "");
    home.send("lcd/notify", "{ip} $(id) ü");
    home.wait_for_text("{ip} $(id) ü");
    home.send("lcd/power/set", "OFF");
    home.send("lcd/brightness/set", "30\n");
    home.settle("70");
    assert!(!home.lcd.get::<bool>("Powered"));
    assert_eq!(home.lcd.get::<i32>("Backlight"), 30);
    assert_eq!(home.daemon.display("oled").get::<i32>("Contrast"), 70);
    home.wait_for("lcd/power", "OFF");

    home.lcd.set("Powered", true);
    home.lcd.set("Backlight", 45);
    home.wait_for("lcd/power", "ON");
    home.wait_for("lcd/brightness", "45");
    let events = home.broker.listen("lcdd/shed/lcd/button/+");
    home.lcd.call("Emulator.Press", &"ok");
    let event = |kind| format!(r#"lcdd/shed/lcd/button/ok {{"event_type":"{kind}"}}"#);
    assert_eq!(
        [events.next(), events.next()],
        [event("press"), event("hold")]
    );
    home.lcd.call("Emulator.Release", &"ok");
    assert_eq!(events.next(), event("release"));
    let turns = home.broker.listen("lcdd/shed/lcd/knob");
    home.lcd.turn(-1);
    assert!(
        turns
            .next()
            .ends_with(r#"{"event_type":"left","steps":-1}"#)
    );
    assert_eq!(home.stop(), [""; 0]);
}

#[test]
fn bad_commands_and_a_flood_of_them_change_nothing_and_take_one_line() {
    let mut home = Home::started();
    let level = home.lcd.get::<i32>("Backlight");
    home.send("lcd/power/set", "maybe");
    home.send("lcd/brightness/set", "101");
    home.send("lcd/notify", &"long ".repeat(1000));
    home.send("gone/notify", "hello");
    let flood = "NaN\n".repeat(500);
    home.broker.send(
        &["-t", "lcdd/shed/lcd/brightness/set", "-l"],
        flood.as_bytes(),
    );
    home.settle("71");
    assert_eq!(home.lcd.rows()[0], "one");
    assert_eq!(home.lcd.get::<i32>("Backlight"), level);
    let log = home.stop();
    assert!(log.len() == 1 && log[0].contains("MQTT topic"), "{log:?}");
}

#[test]
fn a_retained_command_is_obeyed_only_when_it_is_sent() {
    let mut home = Home::started();
    home.broker.retain("lcdd/shed/lcd/notify", "Ding");
    home.wait_for_text("Ding");
    home.daemon.lcdctl(&["next"]);
    home.stop();
    home.wait_for("status", "offline");
    home.broker.retain("lcdd/shed/displays", "");
    home.broker.retain("lcdd/shed/lcd/power/set", "OFF");
    home.start();
    home.broker.retain("lcdd/shed/lcd/notify", "");
    home.settle("72");
    assert_eq!(home.lcd.rows()[0], "one");
    assert!(home.lcd.get::<bool>("Powered"));
}

#[test]
fn it_says_when_a_display_or_the_daemon_is_away_and_outlasts_the_broker() {
    let mut home = Home::started();
    let oled = home.daemon.display("oled");
    oled.inject("unplug", 0);
    oled.show_text("lost");
    home.wait_for("displays", r#"["lcd"]"#);
    let displays = home.broker.listen("lcdd/shed/displays");
    home.daemon
        .restart_after(Signal::TERM, || drop(displays.skip_to("[]")));
    displays.skip_to(r#"["lcd","oled"]"#);

    home.broker.restart();
    home.wait_for("status", "online");
    home.settle("73");
    home.running = None;
    home.wait_for("status", "offline");
}

#[test]
fn it_says_online_only_once_it_takes_commands() {
    let mut home = Home::new();
    let heard = home.broker.listen("lcdd/shed/+");
    home.start();
    let before = heard.skip_to("status online").concat();
    assert!(before.contains("lcdd/shed/displays"), "{before}");
}

#[test]
fn an_edit_of_the_pages_is_not_seen_on_the_broker() {
    let home = Home::started();
    let all = home.broker.listen("lcdd/#");
    home.settle("74");
    all.skip_to("oled/brightness 74");
    let edited = home.config().replace("'one'", "'three'");
    write(&home.daemon.bus, "etc/lcdd/dashboard.toml", edited);
    wait_for_row(&home.lcd, 0, "three", "");
    home.send("oled/brightness/set", "75");
    let mut heard = all.skip_to("oled/brightness 75");
    heard.retain(|line| line != "listening now");
    assert_eq!(heard.len(), 2, "{heard:?}");
    assert_eq!(home.broker.new_connections(), 1);
}

#[test]
fn a_second_dashboard_stands_by_until_the_first_has_gone() {
    let mut home = Home::started();
    home.broker.retain("a", "heard");
    let config = home.config().replace("'one'", "'{a}'");
    let config = format!("priority = 5\nvalues.a.mqtt = 'a'\n{config}");
    write(&home.daemon.bus, "second.toml", config);
    let mut command = dashboard(&home.daemon.bus, "");
    command.args(["--config", "second.toml"]);
    let second = Running::start(command);
    home.wait_for_text("heard");
    home.send("lcd/next", "PRESS");
    home.settle("76");
    wait_for_row(&home.lcd, 0, "two", "");

    let status = home.broker.listen("lcdd/shed/status");
    assert_eq!(status.next(), "lcdd/shed/status online");
    assert_eq!(home.stop(), [""; 0]);
    status.skip_to("online");
    home.settle("77");
    assert_eq!(second.stop(), [""; 0]);
}

/// Home Assistant's core, as home_assistant.py runs it.
struct HomeAssistant {
    states: Listener,
    actions: std::io::PipeWriter,
}

impl HomeAssistant {
    fn start(home: &Home) -> Self {
        let mut fetch = Command::new(project("scripts/fetch-home-assistant.sh"));
        let python = fetch.stderr(Stdio::inherit()).output().unwrap().stdout;
        let mut command = home
            .daemon
            .bus
            .command(str::from_utf8(&python).unwrap().trim());
        let (input, actions) = std::io::pipe().unwrap();
        command
            .arg(project("daemon/tests/e2e/dashboard/home_assistant.py"))
            .arg(home.daemon.bus.path("home-assistant"))
            .args([
                &home.broker.port.to_string(),
                Broker::USER,
                Broker::PASSWORD,
            ]);
        let states = Listener::start(command.stdin(input));
        Self { states, actions }
    }

    fn act(&mut self, action: &str, entity: &str, mut data: Value) {
        let domain = entity.split_once('.').unwrap().0;
        data["entity_id"] = entity.into();
        writeln!(self.actions, "{}", json!([domain, action, data])).unwrap();
    }

    /// Waits for all of these states, in any order. It must have nothing to warn of meanwhile.
    #[track_caller]
    fn expect(&self, states: &[&str]) {
        let mut missing = states.to_vec();
        while !missing.is_empty() {
            let line = self.states.next();
            println!("{line}");
            assert!(
                line.starts_with("state "),
                "{line}\n{:#?}",
                self.states.rest()
            );
            missing.retain(|state| !line.contains(state));
        }
    }
}

#[test]
#[ignore = "Home Assistant is a large download; `make home-test` runs this"]
fn home_assistant_finds_the_entities_and_works_them() {
    let mut home = Home::started();
    let mut assistant = HomeAssistant::start(&home);
    assistant.expect(&[
        "notify.shed_lcd_notification unknown",
        "button.shed_lcd_next_page unknown",
        "light.shed_lcd_screen on",
        "event.shed_lcd_button_ok unknown",
        "event.shed_lcd_knob unknown",
        "notify.shed_oled_notification unknown",
        "light.shed_oled_screen on",
    ]);
    assistant.act("press", "button.shed_lcd_next_page", json!({}));
    wait_for_row(&home.lcd, 0, "two", "");
    let message = json!({ "message": "At the door" });
    assistant.act("send_message", "notify.shed_lcd_notification", message);
    home.wait_for_text("At the door");
    assistant.act(
        "turn_on",
        "light.shed_lcd_screen",
        json!({ "brightness_pct": 40 }),
    );
    assistant.act("turn_off", "light.shed_oled_screen", json!({}));
    assistant.expect(&["light.shed_lcd_screen on 102", "light.shed_oled_screen off"]);
    assert_eq!(home.lcd.get::<i32>("Backlight"), 40);
    assert!(!home.daemon.display("oled").get::<bool>("Powered"));

    home.lcd.set("Backlight", 20);
    home.lcd.click("ok");
    home.lcd.turn(1);
    assistant.expect(&[
        "light.shed_lcd_screen on 51",
        " press",
        " release",
        " right",
    ]);
    home.lcd.inject("unplug", 0);
    // Only a write shows that the module has gone.
    home.lcd.set("Contrast", 10);
    assistant.expect(&["light.shed_lcd_screen unavailable"]);
    home.lcd.inject("plug", 0);
    assistant.expect(&["light.shed_lcd_screen on 51"]);

    // With nothing retained, only a new announcement brings the devices back.
    drop(assistant);
    home.broker
        .send(&["-t", "lcdd/shed/lcd/brightness", "-r", "-n"], b"");
    let configs = home.broker.listen("homeassistant/device/#");
    for line in [configs.next(), configs.next()] {
        home.broker.retain(line.split_once(' ').unwrap().0, "");
    }
    let assistant = HomeAssistant::start(&home);
    assistant.expect(&["light.shed_lcd_screen on 51"]);
    home.stop();
    assistant.expect(&[
        "light.shed_lcd_screen unavailable",
        "notify.shed_oled_notification unavailable",
    ]);
}
