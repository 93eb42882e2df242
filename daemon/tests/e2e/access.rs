//! The shipped bus policy and activation file, on a private system bus with real users.
//!
//! The bus looks users up by name, so accounts that every system has take the place of lcdd's.
//! Only root can act as other users, so `make test` runs these tests only for root.

use std::fs;
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::harness::*;

const SERVICE_USER: &str = "mail";
const MEMBER: &str = "daemon";
const OTHER_MEMBER: &str = "bin";
const OUTSIDER: &str = "nobody";

const DISPLAY: &str = "/org/lcdd/Lcd1/displays/bo2002b";

/// What a stock system bus allows before any service's policy.
const SYSTEM_RULES: &str = r#"<type>system</type>
<policy context="default">
  <allow user="*"/> <deny own="*"/> <deny send_type="method_call"/>
  <allow send_type="signal"/> <allow receive_sender="*"/>
  <allow send_type="method_return" send_requested_reply="true"/>
  <allow send_type="error" send_requested_reply="true"/>
  <allow send_destination="org.freedesktop.DBus" send_interface="org.freedesktop.DBus"/>
</policy>"#;

/// A folder that every user can reach, with the programs and the policy.
struct System(TempDir);

impl System {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::set_permissions(&folder, fs::Permissions::from_mode(0o755)).unwrap();
        let mut install = Command::new("install");
        install.args([built("lcdd"), built("lcdctl")]);
        assert!(install.arg(folder.path()).status().unwrap().success());
        // One copy for each member, with its own group in place of lcdd.
        for group in [MEMBER, OTHER_MEMBER] {
            let policy = fs::read_to_string(project("systemd/org.lcdd.Lcd1.conf"))
                .unwrap()
                .replace(r#"user="lcdd""#, &format!(r#"user="{SERVICE_USER}""#))
                .replace(r#"group="lcdd""#, &format!(r#"group="{group}""#));
            fs::write(folder.path().join(format!("{group}.conf")), policy).unwrap();
        }
        Self(folder)
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn bus(&self) -> Bus {
        let folder = self.path().display();
        Bus::with_rules(&format!(
            "{SYSTEM_RULES}<includedir>{folder}</includedir><servicedir>{folder}</servicedir>"
        ))
    }

    fn daemon(&self) -> Daemon {
        Daemon::launch(self.bus(), Launch::default())
    }

    /// What the program printed: its output if it succeeded, and otherwise its stderr too.
    fn run(&self, bus: &Bus, user: &str, words: &[&str]) -> Result<String, String> {
        let path = format!("{}:/usr/bin:/bin", self.path().display());
        let output = bus
            .command("setpriv")
            .args(as_user(user).split(' '))
            .args(words)
            .env("PATH", path)
            .output()
            .unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        match output.status.success() {
            true => Ok(printed),
            false => Err(printed),
        }
    }

    fn lcdctl(&self, bus: &Bus, user: &str, words: &str) -> Result<String, String> {
        let line = format!("lcdctl -d bo2002b {words}");
        self.run(bus, user, &line.split(' ').collect::<Vec<_>>())
    }

    /// `call` is the interface, the member and the arguments, as busctl takes them.
    fn call(&self, bus: &Bus, user: &str, path: &str, call: &str) -> Result<String, String> {
        let address = &bus.address;
        let line = format!("busctl --address={address} call org.lcdd.Lcd1 {path} {call}");
        self.run(bus, user, &line.split(' ').collect::<Vec<_>>())
    }
}

fn as_user(user: &str) -> String {
    let group = Command::new("id").args(["-g", user]).output().unwrap();
    let group = String::from_utf8(group.stdout).unwrap();
    format!("--reuid={user} --regid={} --init-groups", group.trim())
}

#[track_caller]
fn assert_refused(outcome: Result<String, String>, reason: &str) {
    let printed = outcome.unwrap_err();
    assert!(printed.contains(reason), "{printed}");
}

#[test]
#[ignore = "needs root"]
fn only_members_may_call() {
    let system = System::new();
    let daemon = system.daemon();
    let display = daemon.display("bo2002b");
    display.show_text("Secret");
    let guarded = [
        "org.freedesktop.DBus.Peer Ping",
        "org.freedesktop.DBus.Introspectable Introspect",
        "org.freedesktop.DBus.Properties Get ss org.lcdd.Lcd1.Display State",
        "org.freedesktop.DBus.Properties GetAll s org.lcdd.Lcd1.Display",
        "org.lcdd.Lcd1.Display WaitForUpdate i -- -1",
        "org.freedesktop.DBus.Properties Set ssv org.lcdd.Lcd1.Display Contrast i 10",
        "org.lcdd.Lcd1.Canvas Clear",
        "org.lcdd.Lcd1.Canvas ShowText sa{sv} Hello 0",
        "org.lcdd.Lcd1.Canvas SetLine isa{sv} 0 Hello 0",
        "org.lcdd.Lcd1.Canvas DrawText iisa{sv} 0 0 Hello 0",
        "org.lcdd.Lcd1.Canvas DrawBitmap iiiisaya{sv} 0 0 1 1 mono1 1 128 0",
        "org.lcdd.Lcd1.Canvas Draw a(sa{sv}) 1 clear 0",
        "org.lcdd.Lcd1.Canvas Flush",
        "org.lcdd.Lcd1.Display Snapshot",
        "org.lcdd.Lcd1.Display ReadText",
        "org.lcdd.Lcd1.Display Reset",
        "org.lcdd.Lcd1.Display Notify sa{sv} Hello 0",
        "org.lcdd.Lcd1.Display CreateLayer a{sv} 0",
        "org.lcdd.Lcd1.Display NextPage",
        "org.lcdd.Lcd1.Emulator Glass",
        "org.lcdd.Lcd1.Emulator Report",
        "org.lcdd.Lcd1.Emulator Inject si hang 1",
    ];
    for call in guarded {
        let outcome = system.call(&daemon.bus, OUTSIDER, DISPLAY, call);
        assert_refused(outcome, "Access denied");
    }
    let listing = "org.freedesktop.DBus.ObjectManager GetManagedObjects";
    let outcome = system.call(&daemon.bus, OUTSIDER, "/org/lcdd/Lcd1", listing);
    assert_refused(outcome, "Access denied");
    assert_eq!(display.rows(), ["Secret", ""]);
    assert_eq!(display.get::<i32>("Contrast"), 50);

    for call in guarded {
        system.call(&daemon.bus, MEMBER, DISPLAY, call).expect(call);
    }
    assert_eq!(display.get::<i32>("Contrast"), 10);
}

#[test]
#[ignore = "needs root"]
fn only_members_hear_signals() {
    // It prints what it hears, until the bus tells of a name that marks the end.
    const LISTENER: &str = "
from jeepney import HeaderFields, message_bus
from jeepney.io.blocking import open_dbus_connection
bus = open_dbus_connection('SYSTEM')
bus.send_and_get_reply(message_bus.AddMatch('type=signal'))
print(flush=True)
while 'org.lcdd.Lcd1.End' not in (signal := bus.receive()).body:
    print(signal.header.fields[HeaderFields.path], signal.body)";

    let system = System::new();
    let launch = Launch {
        config: Some(display_config("bo2002b", "buttons.ok = 25")),
        ..Launch::default()
    };
    let daemon = Daemon::launch(system.bus(), launch);
    let listeners = ["root", MEMBER, OUTSIDER].map(|user| {
        let mut python = daemon.bus.command("setpriv");
        python.args(as_user(user).split(' ')).stdout(Stdio::piped());
        python.args(["/usr/bin/python3", "-c", LISTENER]);
        let mut listener = python.spawn().unwrap();
        let output = listener.stdout.as_mut().unwrap();
        output.read_exact(&mut [0]).unwrap();
        listener
    });
    let display = daemon.display("bo2002b");
    display.click("ok");
    display.set("Contrast", 10);
    display.create_layer(options([])).show_text("Layer");
    let end = "--address= call org.freedesktop.DBus /org/freedesktop/DBus org.freedesktop.DBus \
               RequestName su org.lcdd.Lcd1.End 0";
    let end = end.replace('=', &format!("={}", daemon.bus.address));
    let mut busctl = daemon.bus.command("busctl");
    assert!(
        busctl
            .args(end.split(' '))
            .output()
            .unwrap()
            .status
            .success()
    );

    let heard = listeners.map(|listener| listener.wait_with_output().unwrap());
    assert!(heard.iter().all(|output| output.status.success()));
    let [root, member, outsider] = heard.map(|output| String::from_utf8(output.stdout).unwrap());
    for words in ["('ok', True)", "Contrast", "/layers/"] {
        assert!(root.contains(words) && member.contains(words), "{member}");
    }
    assert!(!outsider.contains("/org/lcdd"), "{outsider}");
}

#[test]
#[ignore = "needs root"]
fn a_call_that_names_no_interface_has_the_same_rights() {
    let system = System::new();
    let daemon = system.daemon();
    let python = |user, call: &str| {
        let display = format!("dbus.SystemBus().get_object('org.lcdd.Lcd1', '{DISPLAY}')");
        let script = format!("import dbus; print({display}.{call})");
        system.run(&daemon.bus, user, &["python3", "-c", &script])
    };
    let name = python(MEMBER, "Get('org.lcdd.Lcd1.Display', 'Name')");
    assert_eq!(name.unwrap(), "bo2002b\n");
    for call in ["Set('org.lcdd.Lcd1.Display', 'Contrast', 10)", "ReadText()"] {
        assert_refused(python(OUTSIDER, call), "AccessDenied");
    }
    python(MEMBER, "ReadText()").unwrap();
}

#[test]
#[ignore = "needs root"]
fn only_root_tunes_whatever_the_policy() {
    let system = System::new();
    let tune = "org.lcdd.Lcd1.Display Tune a{sv} 1 c i 20";
    // The second bus has no policy, so there it is the daemon that refuses.
    for daemon in [system.daemon(), Daemon::simulated()] {
        for user in [MEMBER, OUTSIDER] {
            assert_refused(
                system.call(&daemon.bus, user, DISPLAY, tune),
                "Access denied",
            );
        }
        assert!(!daemon.log().contains("tuning"));
        system.call(&daemon.bus, "root", DISPLAY, tune).unwrap();
        daemon.wait_for_log("bo2002b: tuning { c = 20 } until the next reload");
    }

    let daemon = system.daemon();
    let script = format!(
        "import dbus; dbus.SystemBus().get_object('org.lcdd.Lcd1', '{DISPLAY}').Tune({{'c': 20}})"
    );
    let outcome = system.run(&daemon.bus, MEMBER, &["python3", "-c", &script]);
    // The bus refuses it, and the daemon never gets to.
    let printed = outcome.unwrap_err();
    assert!(printed.contains("AccessDenied") && !printed.contains("only root"));
}

#[test]
#[ignore = "needs root"]
fn the_user_who_runs_the_daemon_may_tune_it() {
    let system = System::new();
    let bus = Bus::start();
    let mut daemon = bus
        .command("setpriv")
        .args(as_user(MEMBER).split(' '))
        .arg(system.path().join("lcdd"))
        .arg("--simulate")
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let display = Peer::connect(&bus.address).display("bo2002b");
    display
        .peer
        .wait_until("it runs", || display.try_call("Canvas.Clear", &()).is_ok());
    let tune = "org.lcdd.Lcd1.Display Tune a{sv} 1 c i 20";
    let allowed = [MEMBER, OTHER_MEMBER].map(|user| system.call(&bus, user, DISPLAY, tune).is_ok());
    daemon.kill().unwrap();
    daemon.wait().unwrap();
    assert_eq!(allowed, [true, false]);
}

#[test]
#[ignore = "needs root"]
fn lcdctl_tells_an_outsider_which_group_to_join() {
    let system = System::new();
    let daemon = system.daemon();
    for command in [
        "list",
        "info",
        "layers",
        "input",
        "menu one two",
        "text Hello",
        "--layer mine line 0 Hello",
        "notify Hello",
        "contrast 10",
        "power off",
        "show",
        "watch",
        "screenshot -",
    ] {
        let outcome = system.lcdctl(&daemon.bus, OUTSIDER, command);
        assert_refused(outcome, "sudo usermod -aG lcdd");
    }
    let findings = system.lcdctl(&daemon.bus, OUTSIDER, "doctor").unwrap_err();
    assert!(findings.contains("sudo usermod -aG lcdd"), "{findings}");
    assert!(!findings.contains("FAIL  daemon"), "{findings}");
}

#[test]
#[ignore = "needs root"]
fn lcdctl_says_when_the_daemon_is_not_running() {
    let system = System::new();
    let bus = system.bus();
    for user in [MEMBER, OUTSIDER] {
        for command in ["list", "text Hello", "doctor"] {
            assert_refused(system.lcdctl(&bus, user, command), "systemctl start lcdd");
        }
    }
}

#[test]
#[ignore = "needs root"]
fn a_member_cannot_take_the_name() {
    let system = System::new();
    let outcome = system.run(&system.bus(), MEMBER, &["lcdd", "--simulate"]);
    assert_refused(outcome, "cannot own org.lcdd.Lcd1");
}

#[test]
#[ignore = "needs root"]
fn a_kept_layer_belongs_to_its_user() {
    let system = System::new();
    let daemon = system.daemon();
    let (bus, display) = (&daemon.bus, daemon.display("bo2002b"));
    let layers = || display.get::<Vec<zbus::OwnedObjectPath>>("Layers");
    let lcdctl = |user, words| system.lcdctl(bus, user, words);
    lcdctl(MEMBER, "--layer clock line 0 One").unwrap();
    lcdctl(MEMBER, "--layer clock line 1 Two").unwrap();
    let layer = layers()[0].to_string();
    let close = format!("org.lcdd.Lcd1.Display CloseLayer o {layer}");

    for user in [OTHER_MEMBER, OUTSIDER] {
        for (path, call) in [
            (layer.as_str(), "org.lcdd.Lcd1.Canvas Clear"),
            (&layer, "org.lcdd.Lcd1.Layer Close"),
            (
                &layer,
                "org.freedesktop.DBus.Properties Set ssv org.lcdd.Lcd1.Layer Visible b false",
            ),
            (DISPLAY, &close),
        ] {
            assert_refused(system.call(bus, user, path, call), "Access denied");
        }
    }
    assert_refused(lcdctl(OTHER_MEMBER, "layers close clock"), "belongs to");
    assert_eq!(display.rows(), ["One", "Two"]);

    // The same name is another layer for another user.
    lcdctl(OTHER_MEMBER, "--layer clock text Other").unwrap();
    assert_eq!(layers().len(), 2);
    lcdctl(OTHER_MEMBER, "layers close clock").unwrap();
    assert_eq!(display.rows(), ["One", "Two"]);
    system.call(bus, "root", DISPLAY, &close).unwrap();
    assert_eq!(display.rows(), ["", ""]);
}

#[test]
#[ignore = "needs root"]
fn a_first_call_starts_the_daemon_as_its_own_user_and_lands() {
    let system = System::new();
    let (script, lcdd) = (system.path().join("start"), system.path().join("lcdd"));
    let (user, lcdd) = (as_user(SERVICE_USER), lcdd.display());
    let start = format!(r#"exec setpriv {user} {lcdd} --simulate --bus "$DBUS_STARTER_ADDRESS""#);
    fs::write(&script, start).unwrap();
    let activation = fs::read_to_string(project("systemd/org.lcdd.Lcd1.service"))
        .unwrap()
        .replace("/usr/bin/lcdd", &format!("/bin/sh {}", script.display()));
    fs::write(system.path().join("org.lcdd.Lcd1.service"), activation).unwrap();

    // The daemon ends with the bus.
    let bus = system.bus();
    let draw = "org.lcdd.Lcd1.Canvas ShowText sa{sv} First 0";
    system.call(&bus, MEMBER, DISPLAY, draw).unwrap();
    let display = Peer::connect(&bus.address).display("bo2002b");
    assert_eq!(display.rows(), ["First", ""]);

    // For this the daemon asks the bus who is calling, on a second connection.
    system.lcdctl(&bus, MEMBER, "--layer a text Own").unwrap();
    assert_eq!(display.rows(), ["Own", ""]);
}
