//! Modules, transports and pins.

use lcdd_hardware::transport::{Backpack, TransportConfig};
use lcdd_picture::Rom;

use super::{I2C, SPI, parse};
use crate::DisplayConfig;

const EIGHT_LINES: &str = "pins = { data = [5, 6, 12, 13, 16, 19, 20, 21], a0 = 24, wr = 17 }";

fn table(module: &str, keys: &str) -> String {
    format!("[[display]]\nname = '{module}'\nmodule = '{module}'\n{keys}\n")
}

fn display(module: &str, keys: &str) -> DisplayConfig {
    parse(&table(module, keys)).unwrap().displays.remove(0)
}

#[test]
fn a_slip_is_told_what_was_meant() {
    let lcd = table("hd44780-16x2", "i2c = 1");
    for (text, expected) in [
        (
            format!("{SPI}pins.a0 = 24\nrotation = -90"),
            "did you mean 270?",
        ),
        (
            format!("{SPI}pins.a0 = 24\nrotation = 2"),
            "did you mean 180?",
        ),
        (
            format!("{SPI}pins.a0 = 24\nrotation = 45"),
            "is 0, 90, 180 or 270 degrees",
        ),
        (format!("{I2C}address = 3c"), "f:5: "),
        (format!("{I2C}address = '3C'"), "such as 0x3c"),
        (format!("{I2C}address = 0x7A"), "did you mean 0x3d?"),
        (format!("{I2C}[tuning]\nc = 3"), "write [display.tuning]"),
        (format!("{I2C}[pins]\nreset = 27"), "write [display.pins]"),
        (format!("{I2C}rab = 4"), "belongs in tuning"),
        (format!("{I2C}reset = 27"), "belongs in pins"),
        (
            format!("{I2C}[display.tuning]\nrab = 4\nsplash = 'Hi'"),
            "is a key of the display itself",
        ),
        (
            format!("{SPI}pins = {{ a0 = 24, dc = 23 }}"),
            "is another name for a0",
        ),
        (
            format!("{lcd}pins = {{ data = [5, 6, 16, 20], rs = 24, e = 17 }}"),
            "a display is on one bus",
        ),
        (
            format!("{lcd}backpack = 'pcf8547'"),
            r#"did you mean "pcf8574"?"#,
        ),
        (
            table("hd44780-16x2", "pins.data = [1, 2, 3]"),
            "expected 4 or 8 numbers, not 3",
        ),
        (
            table("ssd1306", ""),
            "i2c = \"/dev/i2c-1\", or a line such as spi =",
        ),
        (
            table("sh1106", "spi = 0\npins.dc = 24\ntuning.spi_hz = 8000000"),
            "is outside 100000 to 4000000",
        ),
        (
            table("ssd1306-128x23", ""),
            r#"did you mean "ssd1306-128x32"?"#,
        ),
        (
            format!("{SPI}pins.a0 = 24\n{I2C}pins.reset = 24"),
            "GPIO 24 is used twice",
        ),
        (
            table("BG320240F", EIGHT_LINES) + &table("sed1335-240x64", EIGHT_LINES),
            "GPIO 5 is used twice",
        ),
    ] {
        let error = parse(&text).err().unwrap_or_default();
        assert!(
            error.contains(expected),
            "{text}\n{error}\nshould have\n{expected}"
        );
    }
}

#[test]
fn what_may_harm_or_mislead_gets_one_warning() {
    let big = |keys| table("BG320240F", &format!("{EIGHT_LINES}\n{keys}"));
    for (text, expected) in [
        (
            format!("{SPI}pins.a0 = 36"),
            "if that is a position on the header, write 16",
        ),
        (format!("{SPI}pins.a0 = 45"), "only GPIO 0 to 27"),
        (format!("{SPI}pins.a0 = 9"), "no_miso"),
        (format!("{SPI}pins.a0 = 8"), "it is a chip select"),
        (
            big("contrast_pwm.channel = 0\nbacklight_pwm.channel = 1"),
            "channel 1 comes out on GPIO 13 or 19, and both are taken",
        ),
        (
            format!("{SPI}pins.a0 = 18\nbacklight_pwm.channel = 2"),
            "usually comes out on GPIO 18, which is pins.a0",
        ),
        (
            table("BO2002B-20x4", "i2c = 1"),
            r#""-20x4" is no order code"#,
        ),
        (
            table("BO2002BFPNCH", "i2c = 1"),
            "no map of the ROM with the letter C",
        ),
        (
            table("hd44780-16x2", "i2c = 1\naddress = 27"),
            "write address = 0x27",
        ),
        (
            table("ssd1306", "i2c = 1\naddress = 78"),
            "write address = 0x3c",
        ),
        (table("pcd8544", "spi = 0\npins.dc = 24"), "has no reset"),
    ] {
        let warnings = parse(&text).unwrap().warnings;
        assert!(
            matches!(&warnings[..], [warning] if warning.contains(expected)),
            "{text}\n{warnings:?}"
        );
    }
    for text in [
        big("contrast_pwm.channel = 0"),
        format!("{SPI}gpiochip = 'other'\npins.a0 = 36"),
    ] {
        assert_eq!(parse(&text).unwrap().warnings, [""; 0]);
    }
}

#[test]
fn the_order_code_says_whether_the_screen_is_negative_unless_the_config_does() {
    for (module, keys, is_negative) in [
        ("BG320240FBNHHn", "", true),
        ("bg320240f-bnhh", "", true),
        ("BG320240FFPHHn", "", false),
        ("BG320240FBNHHn", "invert = true", false),
        ("BG320240FBNHHn", "negative = false", false),
        ("BG320240F", "negative = true\ninvert = true", true),
    ] {
        let appearance = display(module, &format!("simulate = true\n{keys}"))
            .module
            .appearance;
        assert_eq!(appearance.driven_is_light(), is_negative, "{module} {keys}");
    }
}

#[test]
fn an_unknown_rom_is_trusted_only_for_ascii_unless_the_tuning_names_it() {
    let rom = |module, keys| {
        display(module, &format!("i2c = 1\n{keys}"))
            .module
            .variant
            .rom
    };
    assert_eq!(rom("BO2002BFPNJH", ""), Rom::St7036);
    assert_eq!(rom("BO2002BFPNCH", ""), Rom::Ascii);
    assert_eq!(
        rom("BO2002BFPNCH", "tuning.character_map = '0a'"),
        Rom::St7036
    );
}

#[test]
fn the_keys_choose_the_transport_and_each_has_its_own_address() {
    for (module, keys, address) in [
        ("ssd1306", "", 0x3c),
        ("aqm0802", "", 0x3e),
        ("st7567", "", 0x3f),
        ("hd44780-20x4", "", 0x27),
        ("hd44780-20x4", "backpack = 'Adafruit'", 0x20),
    ] {
        let link = display(module, &format!("i2c = 1\n{keys}"))
            .wiring
            .transport;
        assert_eq!(link.i2c_target().unwrap().address, address, "{module}");
        let is_mcp23008 = matches!(
            link,
            TransportConfig::Expander {
                backpack: Backpack::Mcp23008,
                ..
            }
        );
        assert_eq!(is_mcp23008, address == 0x20);
    }
    let on_gpio = display(
        "hd44780-20x4",
        "pins = { data = [25, 24, 23, 18], rs = 7, e = 8 }",
    );
    assert_eq!(on_gpio.wiring.transport.data_lines(), [25, 24, 23, 18]);
}

#[test]
fn a_pin_has_all_its_usual_names_on_every_module() {
    for name in ["dc", "rs", "a0", "di"] {
        let on_spi = display(
            "ssd1306",
            &format!("spi = 0\npins = {{ {name} = 24, rst = 25 }}"),
        );
        let pins = format!(
            "pins = {{ data = [5, 6, 12, 13, 16, 19, 20, 21], {name} = 24, e = 17, cs1 = 22, cs2 = 23, rst = 25 }}"
        );
        for wiring in [on_spi.wiring, display("BL12864D", &pins).wiring] {
            assert_eq!(
                (wiring.pin("a0"), wiring.pin("reset")),
                (Some(24), Some(25))
            );
        }
    }
}

#[test]
fn only_a_refresh_that_does_not_show_is_on_by_default() {
    let refresh = |module, keys| {
        display(module, &format!("simulate = true\n{keys}"))
            .refresh
            .map(|period| period.as_secs())
    };
    assert_eq!(refresh("BG320240F", ""), None);
    assert_eq!(refresh("BG320240F", "refresh = '1h'"), Some(3600));
    assert_eq!(refresh("BL12864D", ""), Some(60));
}

#[test]
fn the_keys_of_a_plate_are_read_only_if_they_are_named() {
    let plate =
        "[[display]]\nname = 'p'\nmodule = 'hd44780-16x2'\ni2c = 1\nbackpack = 'mcp23017'\n";
    let inputs =
        |keys: &str| parse(&format!("{plate}{keys}")).map(|mut it| it.displays.remove(0).inputs);
    assert_eq!(inputs(""), Ok(None));
    assert_eq!(
        inputs("buttons = { ok = 5 }").unwrap().unwrap().keypad,
        None
    );
    let named = inputs("buttons = { back = 'Left', ok = 'select' }")
        .unwrap()
        .unwrap();
    assert_eq!(
        (named.contacts(), named.keypad.unwrap().address),
        (vec![(4, false), (0, false)], 0x20)
    );
    for (keys, problem) in [
        ("buttons = { ok = 'selct' }", "did you mean \"select\""),
        ("buttons = { a = 'up', b = 'up' }", "also the button a"),
        ("buttons = { a = 'up', b = 5 }", "either the plate's keys"),
    ] {
        assert!(inputs(keys).unwrap_err().contains(problem), "{keys}");
    }
}

#[test]
fn an_st7920_has_its_spi_bus_to_itself() {
    let beside = |device: &str| {
        let st7920 = format!("[[display]]\nname = 'b'\nmodule = 'st7920'\nspi = '{device}'");
        parse(&format!("{SPI}pins = {{ a0 = 24 }}\n{st7920}")).map(drop)
    };
    assert!(
        beside("/dev/spidev0.1")
            .unwrap_err()
            .contains("ignores its chip select")
    );
    assert_eq!(beside("/dev/spidev1.0"), Ok(()));
}
