//! What a config may say, and what it is told when it says something else.

mod hardware;

use std::fs;
use std::time::Duration;

use super::*;

const SPI: &str =
    "[[display]]\nname = \"front\"\nmodule = \"BO128128C\"\nspi = \"/dev/spidev0.0\"\n";
const I2C: &str = "[[display]]\nname = \"status\"\nmodule = \"BO2002B\"\ni2c = \"/dev/i2c-1\"\n";
const PLED: &str = "[[display]]\nname = \"pled\"\nmodule = \"BL12864D\"\n";

fn parse(text: &str) -> Result<Config, String> {
    Config::parse(text, Path::new("f"), false).map_err(|error| error.to_string())
}

fn load(bytes: &[u8]) -> Result<Config, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    let config = Config::load(file.path(), false);
    config.map_err(|error| {
        error
            .to_string()
            .replace(file.path().to_str().unwrap(), "f")
    })
}

fn shipped() -> Vec<(String, String)> {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../config"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    files
        .filter(|path| path.is_file() && !path.ends_with("dashboard.toml"))
        .map(|path| {
            (
                path.file_stem().unwrap().to_str().unwrap().to_owned(),
                fs::read_to_string(path).unwrap(),
            )
        })
        .collect()
}

#[test]
fn a_mistake_gives_its_line_its_key_and_a_way_out() {
    let twin = I2C.replace("status", "other").replace("BO2002B", "BO9864B");
    for (text, expected) in [
        (
            format!("{I2C}adress = 0x3c"),
            r#"f:5: display.adress: unknown key "adress"; did you mean "address"?"#,
        ),
        (
            I2C.replace("module", "modul"),
            r#"f:3: display.modul: unknown key "modul"; did you mean "module"?"#,
        ),
        (
            I2C.replace("BO2002B", "B02002B"),
            r#"f:3: display.module: unknown module "B02002B"; did you mean "BO2002B"?"#,
        ),
        (
            I2C.replace("[[display]]", "[display]"),
            "f:1: display: write each one under [[display]]",
        ),
        (
            I2C.replace("[[display]]", "[[displays]]"),
            r#"f:1: displays: unknown key "displays"; did you mean "display"?"#,
        ),
        (
            I2C.replace("[[display]]", ""),
            "f:3: module: a display's keys go under a line that reads [[display]]",
        ),
        (
            I2C.replace("i2c =", "spi ="),
            "f:1: display.i2c: missing; the BO2002B needs a line such as",
        ),
        (I2C.replace("\"status\"", "“status”"), "f:2: "),
        (
            I2C.replace("status", "a\\u001b[2J"),
            "f:2: display.name: a name has 1 to 64 bytes and no control characters",
        ),
        (
            format!("{I2C}address = 0x78"),
            "f:5: display.address: 0x78 is an 8-bit address, with the read/write bit; did you mean 0x3c?",
        ),
        (
            format!("{I2C}\n{twin}"),
            r#"f:6: display.address: 0x3c on /dev/i2c-1 is also address of "status"; change the address of one, or give each a bus of its own, on a Pi with a multiplexer (dtoverlay=i2c-mux)"#,
        ),
        (
            format!("{I2C}rotation = 90"),
            "f:5: display.rotation: the BO2002B draws its own characters",
        ),
        (
            format!("{I2C}contrast = 101"),
            "f:5: display.contrast: 101 is outside 0 to 100",
        ),
        (
            format!("{I2C}refresh = \"soon\""),
            "f:5: display.refresh: expected a time such as \"90s\"",
        ),
        (
            format!("{I2C}[display.tuning]\n\ni2c_hz = 400000"),
            "f:7: display.tuning.i2c_hz: 400000 is outside 10000 to 200000",
        ),
        (
            format!("{I2C}tuning = {{ ev = 3 }}"),
            r#"f:5: display.tuning.ev: unknown key "ev". Known: supply_volts"#,
        ),
        (
            format!("{I2C}pins = {{ reset = 3 }}"),
            r#"f:5: display.pins.reset: GPIO 3 belongs to the I2C bus of "status""#,
        ),
        (
            format!("{SPI}pins = {{ reset = 25 }}"),
            "f:5: display.pins.a0: missing; the BO128128C needs the pins a0",
        ),
        (
            format!("{SPI}pins = {{ a0 = 24, rest = 25 }}"),
            r#"f:5: display.pins.rest: unknown key "rest"; did you mean "reset"?"#,
        ),
        (
            format!("{SPI}pins = {{ a0 = 24, reset = 24 }}"),
            r#"f:5: display.pins.reset: GPIO 24 is used twice, here and by pins.a0 of "front""#,
        ),
        (
            format!("{I2C}pins = {{ reset = 10 }}\n{SPI}pins.a0 = 24"),
            r#"f:5: display.pins.reset: GPIO 10 belongs to the SPI bus of "front""#,
        ),
        (
            format!("{SPI}pins.a0 = 24\n{I2C}gpiochip = 'pinctrl-rp1'\npins.reset = 24"),
            "f:11: display.pins.reset: GPIO 24 is used twice",
        ),
        (
            format!("{SPI}pins.a0 = 24\nfont = \"6x11\""),
            r#"f:6: display.font: unknown font "6x11"; did you mean"#,
        ),
        (
            format!("{PLED}pins = {{ data = [1, 2, 3] }}"),
            "f:4: display.pins.data: expected 8 numbers, not 3",
        ),
        (
            format!(
                "{PLED}simulate = true\ncontrast_pwm = {{ channel = 0, min_duty = 60, max_duty = 50 }}"
            ),
            "f:5: display.contrast_pwm.max_duty: 50 is outside 60 to 100",
        ),
        (
            format!("{I2C}backlight_device = \"../../x\""),
            "f:5: display.backlight_device: expected one of the names",
        ),
        (
            format!(
                "{}{}",
                I2C.replace("status", "a-b"),
                twin.replace("other", "a_b")
            ),
            "f:6: display.name: this name gives the same D-Bus path",
        ),
        (
            "[[font]]\nname = 'cjk'\npath = 'absent.ttf'".to_owned(),
            "f:3: font.path: cannot read absent.ttf",
        ),
        (
            "[[font]]\nname = '6x10'\npath = 'a.ttf'".to_owned(),
            "f:2: font.name: another font has this name",
        ),
        (
            "[[font]]\nname = 'a'\npath = 'a.ttf'\nsize = 999".to_owned(),
            "f:4: font.size: 999 is outside 6 to 256",
        ),
    ] {
        let error = parse(&text).err().unwrap_or_default();
        assert!(
            error.starts_with(expected),
            "{error}\nshould start with\n{expected}"
        );
    }
}

#[test]
fn an_unknown_key_is_told_each_known_one_once() {
    let error = parse(&format!("{I2C}buttons.ok = 5\nzzzzzz = 1")).err();
    let known = error.as_ref().unwrap().split_once("Known: ").unwrap().1;
    let mut known = Vec::from_iter(known.split(", "));
    known.sort_unstable();
    assert!(known.contains(&"buttons"), "{known:?}");
    assert!(known.is_sorted_by(|a, b| a < b), "{known:?}");
}

#[test]
fn a_display_without_a_name_gets_a_free_one_and_keeps_it_when_tuned() {
    let tables = [
        "module = 'ssd1306'",
        "module = 'hd44780-16x2'",
        "module = 'BO128128C'",
        "module = 'sh1106'\nname = 'OLED'",
    ];
    let text = tables.map(|keys| format!("[[display]]\n{keys}\n")).concat();
    let config = Config::parse(&text, Path::new("f"), true).unwrap();
    let names = Vec::from_iter(config.displays.iter().map(|display| &display.name));
    assert_eq!(names, ["oled2", "lcd", "lcd2", "OLED"]);
    let tuned = config.displays[2].tuned(toml::Table::new(), &config.fonts);
    assert_eq!(tuned.unwrap().name, "lcd2");
}

#[test]
fn what_people_type_just_works() {
    let text = "# Café\n[[display]]\nname = \"front-panel\"\nmodule = \"bo9864bFPHHc23$\"\ni2c = 3\naddress = \"0x3D\"\n\
                pins = { reset = \"27\" }\nrefresh = \"off\"\nblank_after = 600\non_stop = \"Tschüß\"\n";
    let crlf = text.replace('\n', "\r\n");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    for bytes in [
        text.into(),
        format!("\u{feff}{crlf}").into_bytes(),
        utf16(&format!("\u{feff}{crlf}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
    ] {
        let display = load(&bytes).unwrap().displays.remove(0);
        assert_eq!(
            (display.name.as_str(), display.module.name),
            ("front-panel", "BO9864B")
        );
        let target = display.wiring.transport.i2c_target().unwrap();
        assert_eq!(
            (target.device.to_str(), target.address),
            (Some("/dev/i2c-3"), 0x3d)
        );
        assert_eq!(display.wiring.pin("reset"), Some(27));
        assert_eq!(
            (display.refresh, display.idle.blank_after),
            (None, Some(Duration::from_secs(600)))
        );
        assert_eq!(display.on_stop, OnStop::Message("Tschüß".into()));
    }
}

#[test]
fn a_file_that_is_not_utf8_is_refused_with_its_line_and_the_cure() {
    for (bytes, start, encoding) in [
        (&b"\r\n# K\xfcche\n"[..], "f:2: ", "WINDOWS-1252"),
        (b"#\0\n\0", "f:1: ", "UTF-16"),
    ] {
        let error = load(bytes).err().unwrap();
        let cure = format!("iconv -f {encoding} -t UTF-8 -o 'f' 'f'.old");
        assert!(
            error.starts_with(start) && error.ends_with(&cure),
            "{error}"
        );
    }
    assert!(load("# \u{fffd}".as_bytes()).is_ok());
}

#[test]
fn a_module_alone_gives_a_surface_or_a_suggestion() {
    let surface = DisplayConfig::of_module("SSD1306").unwrap().surface();
    assert_eq!((surface.width, surface.height), (128, 64));
    let error = DisplayConfig::of_module("sdd1306").err().unwrap();
    assert!(error.contains(r#"did you mean "ssd1306"?"#), "{error}");
}

#[test]
fn a_word_for_off_is_never_taken_for_a_message() {
    let display = parse(&format!("{I2C}splash = 'off'\non_stop = 'Keep'"))
        .unwrap()
        .displays
        .remove(0);
    assert_eq!((display.splash, display.on_stop), (None, OnStop::Keep));
}

#[test]
fn what_may_be_meant_is_only_a_warning() {
    let warnings = parse(&format!("{SPI}pins.a0 = 7\nbacklight = 80"))
        .unwrap()
        .warnings;
    assert!(
        warnings[0].starts_with("f:6: display.backlight: has no effect"),
        "{warnings:?}"
    );
    assert!(
        warnings[1].ends_with("free it with dtoverlay=spi0-1cs"),
        "{warnings:?}"
    );
    assert!(
        parse(&format!("{SPI}gpiochip = 'expander'\npins.a0 = 10"))
            .unwrap()
            .warnings
            .is_empty()
    );
}

#[test]
fn the_shipped_configs_are_valid_with_their_comments_taken_in_too() {
    let shipped = shipped();
    assert_eq!(shipped.len(), 1 + lcdd_hardware::catalogue::BOLYMIN.len());
    for (name, text) in shipped {
        let config = parse(&text).unwrap();
        let modules: Vec<_> = config
            .displays
            .iter()
            .map(|display| display.module.name.to_lowercase())
            .collect();
        assert_eq!(modules, Vec::from_iter((name != "lcdd").then_some(name)));
        let is_setting = |line: &&str| line.starts_with(|c: char| c == '[' || c.is_alphabetic());
        let uncommented: Vec<_> = text
            .lines()
            .map(|line| line.strip_prefix('#').filter(is_setting).unwrap_or(line))
            .collect();
        let all = parse(&uncommented.join("\n")).unwrap();
        assert_eq!(
            (all.displays.len(), all.warnings, config.warnings),
            (1, vec![], vec![])
        );
    }
}

#[test]
fn a_damaged_config_is_read_or_refused_with_a_place() {
    let shipped = shipped();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let mut bytes = random.choice(&shipped).unwrap().1.clone().into_bytes();
        bytes.retain(|_| random.u8(..) != 0);
        for _ in 0..random.usize(..3) {
            let at = random.usize(..bytes.len());
            bytes[at] = *random.choice(b"0199-\"[]{}=\n.#x\x00\x1b\xc3").unwrap();
        }
        if let Err(error) = parse(&String::from_utf8_lossy(&bytes)) {
            assert!(
                error.starts_with("f:") && !error.contains(char::is_control),
                "{error:?}"
            );
        }
    }
}
