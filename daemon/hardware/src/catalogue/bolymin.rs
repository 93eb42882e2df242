//! The five Bolymin modules. Their names also begin their order codes.

use std::time::Duration;

use lcdd_picture::Rom;

use crate::controllers::common::rows::{BONDING, FSTN, GREY, character, graphic};
use crate::controllers::{
    ks0108::KS0108, sed1335::SED1335, st7036::ST7036, st7528::ST7528, st7548::ST7548,
};
use crate::panel::{Appearance, Bonding, Panel, Ratings, Variant};
use crate::transport::TransportKind;

const THREE_VOLT_OPTION: &str = "If it was ordered for 3 V, VDD goes to 3.3 V (header pin 1), not to 5 V, and it needs no buffers.";

const BO2002B: Panel = character("BO2002B", "Bolymin LCD", &ST7036, (20, 2), Rom::St7036);
const BO9864B: Panel = graphic("BO9864B", "Bolymin LCD", &ST7548, (98, 64));

pub const PANELS: &[Panel] = &[
    Panel {
        only: Some(TransportKind::Spi),
        kind: GREY,
        bonding: Bonding {
            rows_reversed: true,
            ..BONDING
        },
        // The datasheet's square pitch contradicts its active area, which this follows.
        appearance: Appearance {
            pitch: (213, 233),
            ..FSTN
        },
        // 14.4 V leaves room for tolerance under the datasheet's 15 V.
        ratings: Ratings {
            volts: 13.68,
            max_volts: 14.4,
            max_supply_volts: 3.6,
        },
        tuning: "ratio = 7\nev = 43\nbias = 12",
        warnings: &[
            "It needs capacitors on V0 to V4 and on VOUT. Measure VOUT at the first start: its limit is 15 V.",
        ],
        confirmed_by: Some("LonelyWolf's ST7528 driver"),
        ..graphic("BO128128C", "Bolymin LCD in 16 greys", &ST7528, (128, 128))
    },
    Panel {
        only: Some(TransportKind::I2c),
        appearance: Appearance {
            pitch: (1220, 1220),
            ..BO2002B.appearance
        },
        ratings: Ratings {
            volts: 4.5,
            max_volts: 7.0,
            max_supply_volts: 3.5,
        },
        usual_pins: &[("reset", 27)],
        warnings: &[
            "It needs two capacitors of 1 µF: from VOUT to VDD, and from CAP+ to CAP-.",
            "Keep its I2C bus at 100 kHz.",
        ],
        confirmed_by: Some("lcd-st7032"),
        ..BO2002B
    },
    Panel {
        appearance: Appearance {
            pitch: (360, 360),
            ..FSTN
        },
        warnings: &[
            "Pin 1 is ground. VEE and VO are at about -20 V: keep them away from the Pi.",
            THREE_VOLT_OPTION,
        ],
        confirmed_by: Some("u8g2"),
        ..graphic("BG320240F", "Bolymin LCD", &SED1335, (320, 240))
    },
    Panel {
        appearance: Appearance {
            emissive: true,
            dark: "#0b0d08",
            light: "#cbe92f",
            pitch: (430, 430),
            scroll_step: Duration::from_millis(60),
            ..FSTN
        },
        warnings: &[
            "Pin 1 is VDD, not ground. Vbt takes 2.8 V up to VDD, and DISP must be tied to VDD.",
            THREE_VOLT_OPTION,
        ],
        confirmed_by: Some("u8g2"),
        ..graphic("BL12864D", "Bolymin PLED", &KS0108, (128, 64))
    },
    Panel {
        bonding: Bonding {
            columns_reversed: true,
            first_column: 2,
            ..BONDING
        },
        appearance: Appearance {
            pitch: (280, 330),
            scroll_step: Duration::from_millis(200),
            ..FSTN
        },
        ratings: Ratings {
            volts: 8.67,
            max_volts: 13.5,
            max_supply_volts: 3.3,
        },
        variant: Variant {
            supply_volts: 3.0,
            ..BO9864B.variant
        },
        warnings: &[
            "3.3 V is its absolute maximum, so supply it with 3.0 V. VLCD needs 1 µF to ground.",
            "The Pi's 3.3 V signals are just at the limit of its inputs. The wiring page shows how to lower them.",
        ],
        ..BO9864B
    },
];
