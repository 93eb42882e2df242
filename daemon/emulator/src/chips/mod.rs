//! One file or folder for each controller.

mod hd44780;
mod ks0108;
mod pcd8544;
mod sed1335;
mod ssd1306;
mod ssd1322;
mod st7036;
mod st7528;
mod st7548;
mod st7565;
mod st7920;
mod ws0010;

use fastrand::Rng;
use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::Wiring;

use crate::chip::{Chip, Spec};

/// Builds a module as it is at power-up.
pub fn power_up(panel: &Panel, wiring: &Wiring, rng: &mut Rng) -> (Spec, Box<dyn Chip>) {
    let power_up = match panel.controller.name {
        "HD44780" => hd44780::power_up,
        "KS0108" => ks0108::power_up,
        "PCD8544" => pcd8544::power_up,
        "SED1335" => sed1335::power_up,
        "SH1106" | "SH1107" | "SSD1305" | "SSD1306" | "SSD1309" | "SSD1315" => ssd1306::power_up,
        "SSD1322" | "SSD1327" => ssd1322::power_up,
        "ST7036" => st7036::power_up,
        "ST7528" => st7528::power_up,
        "ST7548" => st7548::power_up,
        "ST7565" | "ST7567" => st7565::power_up,
        "ST7920" => st7920::power_up,
        "WS0010" => ws0010::power_up,
        other => unreachable!("the tests run every row, and {other} has no emulator"),
    };
    power_up(panel, wiring, rng)
}
