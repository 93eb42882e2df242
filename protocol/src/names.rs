//! The service's names on the bus, and the description of each interface.

/// The well-known bus name.
pub const SERVICE: &str = "org.lcdd.Lcd1";

/// The path of the manager, which is also the `ObjectManager`.
pub const ROOT: &str = "/org/lcdd/Lcd1";

/// One of the service's D-Bus interfaces.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interface {
    /// The interface's name.
    pub name: &'static str,
    /// Its documented introspection file.
    pub xml: &'static str,
}

macro_rules! interface {
    ($name:literal) => {
        Interface {
            name: $name,
            xml: include_str!(concat!("../interfaces/", $name, ".xml")),
        }
    };
}

/// Lists the displays.
pub const MANAGER: Interface = interface!("org.lcdd.Lcd1.Manager");
/// Draws; on each display and each layer.
pub const CANVAS: Interface = interface!("org.lcdd.Lcd1.Canvas");
/// Describes and controls one display.
pub const DISPLAY: Interface = interface!("org.lcdd.Lcd1.Display");
/// Describes and controls one layer.
pub const LAYER: Interface = interface!("org.lcdd.Lcd1.Layer");
/// Announces the buttons and the knob of a display that has any.
pub const INPUT: Interface = interface!("org.lcdd.Lcd1.Input");
/// Inspects and disturbs the emulator of a simulated display.
pub const EMULATOR: Interface = interface!("org.lcdd.Lcd1.Emulator");

/// The object path of the display called `name`.
///
/// A path holds only ASCII letters, digits and `_`, so `-`, `.` and a space become `_`, and any
/// other byte becomes `_` and two hex digits.
///
/// ```
/// let path = lcdd_protocol::names::display_path("front-panel");
/// assert_eq!(path, "/org/lcdd/Lcd1/displays/front_panel");
/// ```
pub fn display_path(name: &str) -> String {
    let mut path = format!("{ROOT}/displays/");
    for byte in name.bytes() {
        match byte {
            b'_' | b'-' | b'.' | b' ' => path.push('_'),
            _ if byte.is_ascii_alphanumeric() => path.push(char::from(byte)),
            _ => path.push_str(&format!("_{byte:02x}")),
        }
    }
    path
}

/// While a program owns a bus name that starts with this, the knob of the display at `path` turns
/// no pages. The bus keeps that through a restart of the daemon, and ends it with the program.
///
/// ```
/// let prefix = lcdd_protocol::names::knob_prefix("/org/lcdd/Lcd1/displays/oled");
/// assert_eq!(prefix, "org.lcdd.Lcd1.Knob._oled.");
/// ```
pub fn knob_prefix(path: &str) -> String {
    // No part of a bus name may start with a digit.
    let display = path.rsplit('/').next().unwrap_or_default();
    format!("{SERVICE}.Knob._{display}.")
}
