//! The daemon as a D-Bus service and as a process.

use std::collections::{BTreeSet, HashMap};

use lcdd_protocol::names;
use rustix::process::Signal;
use zbus::{OwnedObjectPath, OwnedVariant};

use crate::harness::*;

type Properties = HashMap<String, OwnedVariant>;

#[test]
fn the_manager_lists_the_displays_in_the_order_of_the_config() {
    let daemon = Daemon::simulated();
    let manager = daemon.peer.manager();
    let paths: Vec<OwnedObjectPath> = manager.get("Displays");
    assert!(
        paths
            .iter()
            .map(|path| path.rsplit('/').next().unwrap())
            .eq(MODULES)
    );
    assert_eq!(manager.get::<String>("Version"), env!("CARGO_PKG_VERSION"));
    let managed: HashMap<OwnedObjectPath, HashMap<String, Properties>> =
        manager.ask("ObjectManager.GetManagedObjects", &());
    assert_eq!(managed.len(), paths.len());

    let sizes = [
        [128, 128, 21, 12, 16],
        [100, 16, 20, 2, 2],
        [320, 240, 32, 12, 2],
        [128, 64, 21, 6, 2],
        [98, 64, 16, 6, 2],
    ];
    for (path, size) in paths.iter().zip(sizes) {
        let properties = &managed[path][names::DISPLAY.name];
        assert_eq!(
            ["Width", "Height", "Columns", "Rows", "Levels"]
                .map(|key| i32::try_from(&properties[key]).unwrap()),
            size
        );
    }
}

#[test]
fn the_manager_names_the_config_file_if_there_is_one() {
    let file_of = |daemon: &Daemon| {
        let client = lcdd_client::blocking::Client::connect(&daemon.bus.address).unwrap();
        client.config_file().unwrap()
    };
    let daemon = Daemon::with_config("");
    assert_eq!(file_of(&daemon), Some(daemon.bus.path("lcdd.toml")));
    assert_eq!(file_of(&Daemon::simulated()), None);
}

#[test]
fn a_display_tells_how_it_is_wired() {
    let wired = [
        ("hd44780-16x2", "i2c = 3\nbackpack = 'ywrobot'"),
        ("ssd1306", "i2c = 1\naddress = 0x3d"),
        ("sh1106", "spi = '/dev/spidev0.1'\npins.dc = 24"),
        ("bl12864d", ""),
    ];
    let config = wired.map(|(module, keys)| display_config(module, keys));
    let daemon = Daemon::with_config(&config.concat());
    let told = wired.map(|(module, _)| {
        let display = daemon.display(&module.replace('-', "_"));
        let [bus, backpack] = ["Bus", "Backpack"].map(|name| display.get::<String>(name));
        format!("{bus},{},{backpack}", display.get::<i32>("Address"))
    });
    let expected = "/dev/i2c-3,39,pcf8574 /dev/i2c-1,61, /dev/spidev0.1,-1, ,-1,";
    assert_eq!(told.join(" "), expected);
}

/// The value of `attribute` in each `<tag>` of `xml`.
fn attributes<'a>(xml: &'a str, tag: &str, attribute: &str) -> Vec<&'a str> {
    let elements = xml
        .split('<')
        .filter(|element| element.starts_with(&format!("{tag} ")));
    elements
        .filter_map(|element| {
            element
                .split_once(&format!(" {attribute}=\""))?
                .1
                .split('"')
                .next()
        })
        .collect()
}

#[test]
fn the_introspection_files_describe_what_the_live_objects_do() {
    let daemon = Daemon::with_config(&display_config("bo2002b", "buttons.ok = 25"));
    let display = daemon.display("bo2002b");
    let layer = display.create_layer(options([]));
    for (object, interface) in [
        (&daemon.peer.manager(), names::MANAGER),
        (&display, names::DISPLAY),
        (&display, names::CANVAS),
        (&display, names::EMULATOR),
        (&display, names::INPUT),
        (&layer, names::CANVAS),
        (&layer, names::LAYER),
    ] {
        let file = std::fs::read_to_string(project(&format!(
            "protocol/interfaces/{}.xml",
            interface.name
        )))
        .unwrap();
        let xml = &file[file.find("<interface").unwrap()..file.rfind("</node>").unwrap()];
        assert!(
            object
                .ask::<String>("Introspectable.Introspect", &())
                .contains(xml),
            "{}",
            interface.name
        );

        let live: Properties = object.ask("Properties.GetAll", &interface.name);
        let (names, types) = (
            attributes(xml, "property", "name"),
            attributes(xml, "property", "type"),
        );
        assert_eq!(
            live.keys().map(String::as_str).collect::<BTreeSet<_>>(),
            names.iter().copied().collect()
        );
        for ((name, kind), access) in names
            .iter()
            .zip(types)
            .zip(attributes(xml, "property", "access"))
        {
            assert_eq!(live[*name].value_signature().to_string(), kind, "{name}");
            let refusal = object
                .try_call(
                    "Properties.Set",
                    &(interface.name, name, zbus::Variant::from("x")),
                )
                .unwrap_err();
            assert_eq!(
                refusal.name == "PropertyReadOnly",
                access == "read",
                "{name}: {refusal:?}"
            );
        }

        // A call with the wrong arguments is told the right ones.
        for method in xml.split("<method ").skip(1) {
            let name = method.split('"').nth(1).unwrap();
            let inputs = method
                .lines()
                .filter(|line| line.contains("direction=\"in\""));
            let signature: String = inputs
                .flat_map(|line| attributes(line, "arg", "type"))
                .collect();
            let call = format!("{}.{name}", interface.name.rsplit('.').next().unwrap());
            let message = object.refused("InvalidArgs", &call, &0.5);
            assert_eq!(
                message,
                format!("{name} takes arguments of type \"{signature}\", not \"d\"")
            );
        }
    }
}

#[test]
fn the_tree_can_be_walked_from_its_root() {
    let daemon = Daemon::with_config("[[display]]\nname = 'front-panel'\nmodule = 'BL12864D'");
    let layer = daemon.display("front_panel").create_layer(options([]));
    let mut path = String::new();
    while let [child] = attributes(
        &daemon
            .peer
            .object(if path.is_empty() { "/" } else { &path })
            .ask::<String>("Introspectable.Introspect", &()),
        "node",
        "name",
    )[..]
    {
        path = format!("{path}/{child}");
    }
    assert_eq!(path, layer.path);
    assert!(
        daemon
            .display("frontpanel")
            .refused("UnknownObject", "Canvas.Clear", &())
            .contains("did you mean")
    );
    layer.refused("UnknownInterface", "Display.Reset", &());
    layer.refused("UnknownMethod", "Canvas.Paint", &());
    daemon.lcdctl(&["-d", "front-panel", "clear"]);
}

#[test]
fn changes_are_announced_and_no_signal_carries_the_picture() {
    let daemon = Daemon::with_config(&display_config("bo2002b", ""));
    let display = daemon.display("bo2002b");
    display.flush();
    let signals = daemon.peer.signals();
    display.show_text("secret");
    display.create_layer(options([])).show_text("secret");
    display.call("Display.Notify", &("secret", options([])));
    display.flush();
    display.set("Contrast", 60u8);

    let mut heard = BTreeSet::new();
    for signal in signals {
        assert!(!signal.data().windows(6).any(|bytes| bytes == b"secret"));
        heard.insert(signal.header().member().unwrap().to_string());
        let Ok((_, changed, _)) = signal
            .body()
            .deserialize::<(String, Properties, Vec<String>)>()
        else {
            continue;
        };
        heard.extend(changed.keys().cloned());
        if changed
            .get("Contrast")
            .is_some_and(|level| i32::try_from(level) == Ok(60))
        {
            break;
        }
    }
    for name in ["InterfacesAdded", "Layers", "Showing", "Contrast"] {
        assert!(heard.contains(name), "{name} is not among {heard:?}");
    }
}

#[test]
fn what_an_object_lacks_is_refused_by_its_standard_name() {
    let daemon = Daemon::with_config(&display_config("bo2002b", ""));
    let display = daemon.display("bo2002b");
    for interface in [
        "org.example.Nothing",
        "org.freedesktop.DBus.Nothing",
        "org.freedesktop.DBus.ObjectManager",
        "org.lcdd.Lcd1.Input",
        "org.lcdd.Lcd1.Layer",
    ] {
        display.refused("UnknownInterface", "Properties.GetAll", &interface);
        display.refused("UnknownInterface", "Properties.Get", &(interface, "Name"));
    }
    let none: Properties = display.ask("Properties.GetAll", &"org.freedesktop.DBus.Peer");
    assert!(none.is_empty());

    for method in ["Paint", "Close", "GetManagedObjects"] {
        let object = format!(
            "dbus.SystemBus().get_object('org.lcdd.Lcd1', '{}')",
            display.path
        );
        let script = format!("import dbus; {object}.{method}()");
        let mut python = daemon.bus.command("/usr/bin/python3");
        let complaint = python.args(["-c", &script]).output().unwrap().stderr;
        let complaint = String::from_utf8(complaint).unwrap();
        assert!(complaint.contains("Error.UnknownMethod"), "{complaint}");
    }
}

#[test]
fn dbus_send_draws_with_plain_options_or_none() {
    let daemon = Daemon::with_config(&display_config("bo2002b", ""));
    let display = daemon.display("bo2002b");
    let send = |words: &str| {
        let output = daemon
            .bus
            .command("dbus-send")
            .args(["--print-reply", "--dest=org.lcdd.Lcd1", &display.path])
            .args(format!("org.lcdd.Lcd1.{words}").split(' '))
            .output()
            .unwrap();
        String::from_utf8(output.stderr).unwrap()
    };
    // Each length leaves the missing options at another alignment.
    for text in (0..9).map(|length| "x".repeat(length)) {
        assert_eq!(send(&format!("Canvas.ShowText string:{text}")), "");
        assert_eq!(display.rows(), [&text, ""]);
    }
    for call in [
        "Canvas.ShowText string:Hi dict:string:string:align,right,width,4,wrap,false",
        "Canvas.SetLine int32:1 string:clipped dict:string:int32:width,4",
        "Canvas.DrawText int32:6 int32:1 string:it dict:string:boolean:wrap,true",
        "Canvas.DrawBitmap int32:99 int32:0 int32:1 int32:1 string:mono1 array:byte:0",
        "Display.CreateLayer",
        "Display.CreateLayer dict:string:string:name,12,priority,-3",
    ] {
        assert_eq!(send(call), "", "{call}");
    }
    assert_eq!(display.rows(), ["  Hi", "cli…  it"]);
    assert_eq!(send("Display.Notify string:Note"), "");
    assert!(display.rows().concat().contains("Note"));
    let complaint = send("Canvas.ShowText string:a dict:string:string:width,wide");
    assert!(complaint.contains("not the string \"wide\""), "{complaint}");
}

#[test]
fn each_array_of_bytes_is_marked_so_that_gdbus_codegen_keeps_its_zeros() {
    for file in std::fs::read_dir(project("protocol/interfaces")).unwrap() {
        let xml = std::fs::read_to_string(file.unwrap().path()).unwrap();
        for after in xml.split("type=\"ay\"").skip(1) {
            let child = after.split('<').nth(1).unwrap();
            assert!(child.contains("org.gtk.GDBus.C.ForceGVariant"), "{after}");
        }
    }
}

#[test]
fn a_second_daemon_leaves_the_name_and_the_displays_to_the_first() {
    let daemon = Daemon::with_config(&display_config("bo2002b", ""));
    daemon.display("bo2002b").show_text("first");
    let second = daemon
        .bus
        .command(built("lcdd"))
        .arg("--simulate")
        .output()
        .unwrap();
    assert_eq!(second.status.code(), Some(1));
    assert_eq!(
        String::from_utf8_lossy(&second.stderr),
        "lcdd: another lcdd already owns org.lcdd.Lcd1 on this bus; stop that one first\n"
    );
    assert_eq!(daemon.display("bo2002b").rows(), ["first", ""]);
}

#[test]
fn losing_the_bus_is_an_error_exit() {
    let mut daemon = Daemon::simulated();
    daemon.bus.kill();
    assert_eq!(daemon.wait_for_exit().code(), Some(1));
    assert!(daemon.log().contains("lcdd: lost the connection to D-Bus"));
}

#[test]
fn systemd_hears_of_status_the_watchdog_and_the_stop() {
    let environment = vec![("WATCHDOG_USEC", "100000".to_owned())];
    let mut daemon = Daemon::launch(
        Bus::start(),
        Launch {
            environment,
            ..Launch::default()
        },
    );
    daemon.wait_for_notification("STATUS=5 of 5 displays online");
    daemon.wait_for_notification("WATCHDOG=1");
    daemon.wait_for_notification("WATCHDOG=1");
    daemon.signal(Signal::INT);
    daemon.wait_for_notification("STOPPING=1");
    assert!(daemon.wait_for_exit().success());
}

#[test]
fn with_no_display_it_starts_and_says_what_to_do() {
    let daemon =
        Daemon::with_config(&std::fs::read_to_string(project("config/lcdd.toml")).unwrap());
    daemon.wait_for_log("no display is configured; run: sudo lcdctl setup");
    assert!(
        daemon
            .peer
            .manager()
            .get::<Vec<OwnedObjectPath>>("Displays")
            .is_empty()
    );
}

#[test]
fn check_validates_without_a_bus() {
    let mut bus = Bus::start();
    bus.kill();
    let check = |text: &str| {
        std::fs::write(bus.path("lcdd.toml"), text).unwrap();
        let output = bus
            .command(built("lcdd"))
            .args(["--check", "--config", "lcdd.toml"])
            .output()
            .unwrap();
        (
            output.status.code(),
            String::from_utf8(output.stderr).unwrap(),
        )
    };
    assert_eq!(
        check(&display_config("bo2002b", "i2c = 1")),
        (Some(0), String::new())
    );
    let (code, error) = check(&display_config("bo2002b", "i2c = 1\naddress = 0x78"));
    assert!(
        code == Some(1) && error.starts_with("lcdd: lcdd.toml:5: display.address: 0x78"),
        "{error}"
    );
}
