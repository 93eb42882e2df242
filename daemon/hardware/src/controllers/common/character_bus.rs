//! The bus that the HD44780 and the WS0010 share, and the opening of a driver on it.

use std::time::Duration;

use lcdd_table::{self as table, TableReader};

use super::tuning::nanoseconds;
use crate::driver::{Driver, Setup, Tunable};
use crate::panel::{Configure, Controller, Panel, Pinout};
use crate::transport::{PanelIo, Timing, TransportSpec, WriteCycle};

const TRANSPORTS: &[TransportSpec] = &[
    TransportSpec::Expander,
    TransportSpec::Parallel { widths: &[4, 8] },
];

/// The datasheet's 37 us are 53 us with its slowest oscillator.
const BUSY: Duration = Duration::from_micros(60);

/// It runs on 5 V, and has no command for contrast.
pub const fn controller(
    name: &'static str,
    pinout: fn(&Panel) -> Pinout,
    configure: Configure,
) -> Controller {
    Controller {
        has_contrast: false,
        is_5_volt: true,
        pinout: Some(pinout),
        ..Controller::new(name, TRANSPORTS, configure)
    }
}

/// The wait after each byte.
pub fn busy_time(panel: &Panel) -> Duration {
    panel.variant.busy.unwrap_or(BUSY)
}

pub fn setup(
    panel: &mut Panel,
    tuning: &TableReader,
    new_driver: fn(io: PanelIo, has_eight_lines: bool, &Panel) -> Box<dyn Driver>,
) -> table::Result<Setup> {
    let cycle = read_write_cycle(panel, tuning)?;
    let panel = *panel;
    let is_split = panel.bonding.text_addresses.len() > 1;
    Ok(Setup {
        write_cycle: Some(cycle),
        own_pins: &[],
        tunable: Vec::from_iter((panel.size.1 == 1).then(|| Tunable::flag("split", is_split))),
        ..Setup::new(move |mut io, _, wiring| {
            io.transport.probe()?;
            let has_eight_lines = wiring.transport.data_lines().len() == 8;
            Ok(new_driver(io, has_eight_lines, &panel))
        })
    })
}

fn read_write_cycle(panel: &mut Panel, tuning: &TableReader) -> table::Result<WriteCycle> {
    let busy = tuning.integer("busy_us", 37..=1000, "microseconds after each byte")?;
    panel.variant.busy = busy.map(Duration::from_micros);
    let strobe = nanoseconds(tuning, "e_high_ns", 450, 500)?;
    Ok(WriteCycle {
        register: ("rs", true),
        strobe: ("e", true),
        read: ("rw", false),
        selects: Vec::new(),
        chips: vec![Vec::new()],
        timing: Timing {
            // The datasheet asks for 60 ns and 20 ns; the rest is for long wires.
            setup: Duration::from_nanos(200),
            strobe,
            hold: Duration::from_nanos(100),
            rest: strobe,
            cycle: Duration::from_nanos(1000),
        },
        busy: busy_time(panel),
    })
}
