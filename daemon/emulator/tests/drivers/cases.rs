//! What the drivers are tested on. It comes from the catalogue, so a new row misses no test.

use std::collections::HashSet;

use lcdd_hardware::catalogue;
use lcdd_hardware::config::HardwareConfig;
use lcdd_hardware::transport::{TransportConfig, TransportKind};

use super::rig::display;

/// Hardware that is built another way than its row says.
const VARIANTS: &[(&str, &str)] = &[
    (
        "BO128128C",
        "tuning = { spi_hz = 20000000, spi_mode = 3, booster = 6, line_inversion = 13, frame_rate_hz = 91 }",
    ),
    (
        "BO2002B",
        "address = 0x3e\ntuning = { i2c_hz = 200000, supply_volts = 3, bias = 4 }",
    ),
    (
        "BG320240F",
        "tuning = { bus_mode = 6800, crystal_hz = 10000000, strobe_ns = 150, cycle_ns = 500, sleep = true }",
    ),
    (
        "BG320240F",
        "tuning = { crystal_hz = 4000000, strobe_ns = 2000, blank_redraws = true }",
    ),
    (
        "BL12864D",
        "tuning = { cs_active = 'high', disp_active = 'low', busy_us = 1, e_high_ns = 450, e_low_ns = 450 }",
    ),
    (
        "BO9864B",
        "tuning = { i2c_hz = 400000, column_offset = 4, bias = 7, vop = 123 }",
    ),
    // However a value is spelt, the driver and the emulator must take it alike.
    (
        "BL12864D",
        "tuning = { cs_active = 'HIGH', disp_active = 'Low', busy_us = '10' }",
    ),
    (
        "BO9864B",
        "tuning = { column_offset = '0', i2c_hz = '400000' }",
    ),
    (
        "BG320240F",
        "tuning = { bus_mode = '6800', crystal_hz = '10000000' }",
    ),
    // The pin E implies the 6800 bus.
    (
        "BG320240F",
        "pins = { data = [5, 6, 12, 13, 16, 19, 20, 21], a0 = 24, e = 17, reset = 25 }",
    ),
    ("sed1335-240x64", "tuning = { crystal_hz = 10000000 }"),
    (
        "ssd1306",
        "address = 0x3d\ntuning = { i2c_hz = 400000, alternate_rows = false }",
    ),
    ("ssd1306-96x16", "tuning = { column_offset = 16 }"),
    (
        "hd44780-16x1",
        "tuning = { split = false, character_map = 'A02' }",
    ),
    ("hd44780-20x4", "tuning = { i2c_hz = 400000 }"),
    (
        "hd44780-16x2",
        "backpack = 'mcp23008'\ntuning = { i2c_hz = 400000, busy_us = 200 }",
    ),
    ("hd44780-16x2", "backpack = 'lcm1602'\naddress = 0x3f"),
    ("hd44780-16x2", "backpack = 'mjkdz'"),
    ("hd44780-16x2", "backpack = 'lcdxio'"),
    ("ssd1305", "tuning = { column_offset = 0 }"),
    ("sh1107", "tuning = { display_offset = 96 }"),
    (
        "ssd1322",
        "tuning = { column_offset = 96, spi_hz = 10000000 }",
    ),
    (
        "ws0010-16x2",
        "backpack = 'mcp23017'\ntuning = { i2c_hz = 400000 }",
    ),
    ("ks0108-192x64-ab", "tuning = { cs_order = '01-10-00' }"),
    ("nhd-c0220biz", "tuning = { c = 40 }"),
    ("dogm081", "tuning = { supply_volts = 5 }"),
    ("dogm163", "tuning = { supply_volts = 5 }"),
];

/// Each panel on each of its transports, as `lcdctl setup` wires it.
pub fn usual() -> Vec<HardwareConfig> {
    let wirings = catalogue::panels().flat_map(|panel| {
        catalogue::guides(panel)
            .into_iter()
            .map(|guide| display(panel.name, &guide.config.join("\n")))
    });
    wirings.collect()
}

/// Those, each with every pin wired and with the fewest, and the variants.
pub fn all() -> Vec<HardwareConfig> {
    let variants = VARIANTS.iter().map(|(module, keys)| display(module, keys));
    let extremes = one_of_each_kind()
        .into_iter()
        .flat_map(|config| [with_every_pin(config.clone()), with_fewest_pins(config)]);
    usual()
        .into_iter()
        .chain(extremes)
        .chain(variants)
        .collect()
}

/// The first panel of each controller on each transport, for the tests that take long.
pub fn one_of_each_kind() -> Vec<HardwareConfig> {
    let mut seen = HashSet::new();
    let mut configs = usual();
    configs.retain(|config| {
        let transport = &config.wiring.transport;
        let backpack = match transport {
            TransportConfig::Expander { backpack, .. } => Some(*backpack as u8),
            _ => None,
        };
        seen.insert((
            config.module.controller.name,
            config.spec.kind(),
            transport.data_lines().len(),
            backpack,
        ))
    });
    configs
}

fn optional_pins(config: &HardwareConfig) -> Vec<&'static str> {
    let of_transport = config.spec.pins(config.setup.write_cycle.as_ref()).optional;
    [&of_transport, config.setup.own_pins].concat()
}

pub fn with_every_pin(mut config: HardwareConfig) -> HardwareConfig {
    for (pin, line) in optional_pins(&config).into_iter().zip(100..) {
        config.wiring.pins.insert(pin, line);
    }
    config
}

/// A controller that cannot do without its reset pin keeps it.
pub fn with_fewest_pins(mut config: HardwareConfig) -> HardwareConfig {
    let is_strict = config
        .module
        .controller
        .needs_reset_on
        .contains(&TransportKind::Spi);
    let needs_reset = is_strict && config.spec.kind() == TransportKind::Spi;
    for pin in optional_pins(&config)
        .into_iter()
        .filter(|&pin| pin != "reset" || !needs_reset)
    {
        config.wiring.pins.remove(pin);
    }
    config
}
