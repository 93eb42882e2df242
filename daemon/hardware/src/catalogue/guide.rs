//! A usual wiring of a panel to a Raspberry Pi, on each of its transports.

use serde::Serialize;

use crate::board::header;
use crate::panel::{Panel, Pinout};
use crate::transport::{Backpack, TransportKind, TransportSpec};

/// The shipped configs use these for eight lines.
const DATA_LINES: [u32; 8] = [5, 6, 12, 13, 16, 19, 20, 21];
/// These leave every bus and both PWM channels free.
const FOUR_DATA_LINES: [u32; 4] = [5, 6, 16, 20];

/// The module that fits Adafruit's plate.
const PLATE_SIZE: (i32, i32) = (16, 2);

const SHIFTER: &str = "A backpack on 5 V pulls SDA and SCL up to 5 V, which can destroy the Pi. \
    Put an I2C level shifter between them, with the Pi on its 3.3 V side.";
const BUFFERS: &str = "Its logic is 5 V. Use one-way buffers such as the 74AHCT541, powered from \
    5 V, with the Pi on their inputs. A 74xx245 with a wrong DIR pin destroys the Pi.";

#[derive(Debug, Clone, Serialize)]
pub struct Guide {
    /// `i2c`, `spi`, `pcf8574`, `mcp23008`, `mcp23017`, `gpio4` or `gpio8`.
    pub name: String,
    /// The lines of a `[[display]]` that state this wiring.
    pub config: Vec<String>,
    pub wires: Vec<Wire>,
    /// Lines for the Pi's `config.txt`.
    pub boot_config: Vec<&'static str>,
    pub warnings: Vec<&'static str>,
    /// On I2C, the addresses that it may have. The first needs no `address` line.
    pub addresses: Vec<u8>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Wire {
    pub pin: String,
    pub to: String,
    /// The position on the Pi's header.
    pub header: Option<u32>,
}

/// The usual one first.
pub fn guides(panel: &Panel) -> Vec<Guide> {
    panel
        .transports()
        .flat_map(|spec| guides_on(panel, spec))
        .collect()
}

fn guides_on(panel: &Panel, spec: TransportSpec) -> Vec<Guide> {
    match spec {
        TransportSpec::Spi { .. } => vec![spi(panel)],
        TransportSpec::I2c { .. } => vec![i2c("i2c", panel, spec, None)],
        TransportSpec::Parallel { widths } => {
            widths.iter().map(|&width| parallel(panel, width)).collect()
        }
        TransportSpec::Expander => {
            let mut adafruit = i2c("mcp23008", panel, spec, Some(Backpack::Mcp23008));
            adafruit.config.push("backpack = \"mcp23008\"".to_owned());
            let mut guides = vec![
                i2c("pcf8574", panel, spec, Some(Backpack::Pcf8574)),
                adafruit,
            ];
            guides.extend((panel.size == PLATE_SIZE).then(|| plate(panel, spec)));
            guides
        }
    }
}

fn spi(panel: &Panel) -> Guide {
    let mut guide = Guide::powered("spi", panel);
    guide.config.push("spi = \"/dev/spidev0.0\"".to_owned());
    guide.boot_config.push("dtparam=spi=on");
    if let Some(pinout) = panel.controller.pinout.map(|pinout| pinout(panel)) {
        guide.wire(pinout.spi);
        guide.follow(&[], pinout);
        return guide;
    }
    guide.wire(&[
        ("MOSI, SDA, DIN, SI or SID", 10),
        ("SCLK, SCK or CLK", 11),
        ("CS, CSB or CE", 8),
    ]);
    guide.add_pins(
        &[],
        if panel.usual_pins.len() > 1 {
            panel.usual_pins
        } else {
            &[("dc", 24), ("reset", 25)]
        },
    );
    guide
}

fn i2c(name: &str, panel: &Panel, spec: TransportSpec, backpack: Option<Backpack>) -> Guide {
    let mut guide = Guide::powered(name, panel);
    guide.config.push("i2c = \"/dev/i2c-1\"".to_owned());
    guide.boot_config.push("dtparam=i2c_arm=on");
    guide.wire(&[("SDA", 2), ("SCL", 3)]);
    if spec == TransportSpec::Expander {
        guide.route_signals("a level shifter");
        guide.warnings.insert(0, SHIFTER);
    }
    guide.addresses = spec.addresses(backpack).to_vec();
    guide
        .addresses
        .sort_by_key(|&address| Some(address) != panel.address);
    let needs_reset = panel
        .controller
        .needs_reset_on
        .contains(&TransportKind::I2c);
    guide.add_pins(
        &[],
        if needs_reset {
            &[("reset", 27)]
        } else {
            panel.usual_pins
        },
    );
    guide
}

/// It has no pull-ups of its own, and so needs no level shifter.
fn plate(panel: &Panel, spec: TransportSpec) -> Guide {
    let mut guide = i2c("mcp23017", panel, spec, Some(Backpack::Mcp23017));
    guide.config.push("backpack = \"mcp23017\"".to_owned());
    guide.wires.clear();
    guide.tie(
        "Adafruit's plate",
        "the first 26 pins of the header",
        Some(1),
    );
    guide.warnings = panel.warnings.to_vec();
    guide
}

fn parallel(panel: &Panel, width: usize) -> Guide {
    let mut guide = Guide::powered(&format!("gpio{width}"), panel);
    let data: &[u32] = if width == 4 {
        &FOUR_DATA_LINES
    } else {
        &DATA_LINES
    };
    if let Some(pinout) = panel.controller.pinout {
        guide.follow(data, pinout(panel));
    }
    guide
}

impl Guide {
    fn powered(name: &str, panel: &Panel) -> Self {
        let mut guide = Self {
            name: name.to_owned(),
            config: Vec::new(),
            wires: Vec::new(),
            boot_config: Vec::new(),
            warnings: panel.warnings.to_vec(),
            addresses: Vec::new(),
        };
        guide.tie("GND or VSS", "ground", Some(6));
        match panel.variant.supply_volts {
            4.5.. => guide.tie("VCC or VDD", "5 V", Some(2)),
            3.3.. => guide.tie("VCC or VDD", "3.3 V", Some(1)),
            volts => guide.tie(
                "VCC or VDD",
                &format!("a {volts:.1} V regulator, fed from 3.3 V"),
                None,
            ),
        }
        if panel.ratings.max_supply_volts < 4.5 {
            guide.warnings.insert(0, "Never supply it with 5 V.");
        }
        guide
    }

    fn follow(&mut self, data: &[u32], pinout: Pinout) {
        self.add_pins(data, &pinout.pins);
        for (pin, to) in pinout.ties {
            self.tie(pin, to, None);
        }
        self.warnings.splice(..0, pinout.warnings.iter().copied());
        if pinout.needs_buffers {
            self.route_signals("a buffer");
            self.warnings.insert(0, BUFFERS);
        }
    }

    fn tie(&mut self, pin: &str, to: &str, header: Option<u32>) {
        self.wires.push(Wire {
            pin: pin.to_owned(),
            to: to.to_owned(),
            header,
        });
    }

    fn wire(&mut self, pins: &[(&str, u32)]) {
        for &(pin, line) in pins {
            self.tie(pin, &format!("GPIO {line}"), header::position_of(line));
        }
    }

    /// Says in the table itself that no GPIO line goes straight to the module.
    fn route_signals(&mut self, part: &str) {
        for wire in self.wires.iter_mut().filter(|it| it.to.starts_with("GPIO")) {
            wire.to = format!("{}, through {part}", wire.to);
        }
    }

    fn add_pins(&mut self, data: &[u32], pins: &[(&str, u32)]) {
        for (bit, &line) in (8 - data.len()..).zip(data) {
            self.wire(&[(&format!("DB{bit}"), line)]);
        }
        let mut entries = Vec::from_iter((!data.is_empty()).then(|| format!("data = {data:?}")));
        for &(name, line) in pins {
            let label = match name {
                "dc" | "rs" | "a0" | "di" => "DC, RS, A0 or D/I".to_owned(),
                "reset" => "RST or RES".to_owned(),
                other => other.to_uppercase(),
            };
            self.wire(&[(&label, line)]);
            entries.push(format!("{name} = {line}"));
        }
        if !entries.is_empty() {
            self.config
                .push(format!("pins = {{ {} }}", entries.join(", ")));
        }
    }
}
