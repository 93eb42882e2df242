//! The values that most rows of the catalogue share.

use std::time::Duration;

use lcdd_picture::Rom;

use crate::panel::{Appearance, Bonding, Circuit, Controller, Panel, PanelKind, Ratings, Variant};

pub const BONDING: Bonding = Bonding {
    columns_reversed: false,
    rows_reversed: false,
    first_column: 0,
    first_row: 0,
    rows_alternate: false,
    rows_dual: false,
    transposed: false,
    text_addresses: &[],
};

pub const FSTN: Appearance = Appearance {
    emissive: false,
    negative: false,
    dark: "#14181f",
    light: "#dde5e2",
    pitch: (400, 400),
    scroll_step: Duration::from_millis(150),
};

pub const YELLOW_GREEN: Appearance = Appearance {
    dark: "#1c2a22",
    light: "#b4cc5a",
    pitch: (520, 520),
    ..FSTN
};

pub const THREE_VOLTS: Ratings = Ratings {
    volts: 0.0,
    max_volts: 0.0,
    max_supply_volts: 3.3,
};

/// An LCD with one bit a pixel, and a default font that suits its height.
pub const fn graphic(
    name: &'static str,
    description: &'static str,
    controller: &'static Controller,
    size: (i32, i32),
) -> Panel {
    let font = match size {
        (320.., 160..) => "10x20",
        (240.., 128..) => "8x13",
        (96.., 40..) => "6x10",
        _ => "5x8",
    };
    let (supply_volts, max_supply_volts) = match controller.is_5_volt {
        true => (5.0, 5.5),
        false => (3.3, 3.3),
    };
    Panel {
        name,
        description,
        controller,
        only: None,
        address: None,
        size,
        kind: PanelKind::Graphic { grey: false, font },
        bonding: BONDING,
        appearance: FSTN,
        ratings: Ratings {
            max_supply_volts,
            ..THREE_VOLTS
        },
        variant: Variant {
            supply_volts,
            rom: Rom::Ascii,
            glyph_slots: 0,
            busy: None,
            circuit: Circuit::Plain,
        },
        tuning: "",
        usual_pins: &[],
        warnings: &[],
        note: None,
        confirmed_by: None,
    }
}

pub const fn character(
    name: &'static str,
    description: &'static str,
    controller: &'static Controller,
    size: (i32, i32),
    rom: Rom,
) -> Panel {
    let text_addresses: &[u8] = match size {
        // A 16x1 is usually wired as 8x2.
        (16, 1) | (_, 2) => &[0x00, 0x40],
        (_, 1) => &[0x00],
        (_, 3) => &[0x00, 0x10, 0x20],
        (16, _) => &[0x00, 0x40, 0x10, 0x50],
        _ => &[0x00, 0x40, 0x14, 0x54],
    };
    let panel = graphic(name, description, controller, size);
    Panel {
        kind: PanelKind::Character,
        bonding: Bonding {
            text_addresses,
            ..BONDING
        },
        appearance: Appearance {
            dark: "#1c2a33",
            light: "#b9c6a0",
            pitch: (600, 650),
            scroll_step: Duration::from_millis(400),
            ..FSTN
        },
        variant: Variant {
            rom,
            glyph_slots: 8,
            ..panel.variant
        },
        ..panel
    }
}

pub const GREY: PanelKind = PanelKind::Graphic {
    grey: true,
    font: "6x10",
};

/// For a screen that is also sold with no circuit board.
pub const BARE: &[&str] = &[
    "Unless it is on a breakout board, it also needs the capacitors and the mode pins that its datasheet shows.",
];

/// Upright with `A0 C8`.
pub const ROWS_REVERSED: Bonding = Bonding {
    rows_reversed: true,
    ..BONDING
};

pub const OLED: Appearance = Appearance {
    emissive: true,
    negative: false,
    dark: "#05070c",
    light: "#d9f1ff",
    pitch: (170, 170),
    scroll_step: Duration::from_millis(60),
};

/// Advice for a module with the pins R/W and E.
pub const RW_AND_E: &[&str] = &[
    "Tie R/W to ground, or the module can put 5 V on the data lines.",
    "Put 10 kΩ from GPIO 17 to ground, so that nothing is written during boot.",
];

pub const NEGATIVE_CONTRAST: (&str, &str) = ("VO or V0", "the wiper of 10 kΩ between VDD and VEE");
