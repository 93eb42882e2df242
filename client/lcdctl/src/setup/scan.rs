//! What answers at the usual I2C addresses of displays, as `lcdd --scan` reports it.

use std::path::Path;

use anyhow::Result;
use lcdd_hardware::report::Answer;

use crate::{daemon, output};

pub const HEADER_I2C: &str = "/dev/i2c-1";
const HEADER_SPI: &str = "/dev/spidev0.0";

/// Displays come with these addresses. The others that a backpack can have are the usual ones of
/// relay boards, port expanders and sensors, which a display's commands would switch or upset.
const DISPLAY_ADDRESSES: [u8; 5] = [0x27, 0x3c, 0x3d, 0x3e, 0x3f];

/// Probes `bus`, or the one on a Pi's header. No byte is written to any device.
pub fn scan(bus: Option<&str>) -> Result<Vec<Answer>> {
    daemon::report(daemon::command().arg("--scan").args(bus))
}

/// Whether setup may offer `address` without being told.
pub fn is_for_displays(address: u8) -> bool {
    DISPLAY_ADDRESSES.contains(&address)
}

/// The one device that is probably a display, unless there are several.
pub fn likeliest(answers: &[Answer]) -> Option<&Answer> {
    let mut likely = answers.iter().filter(|it| is_for_displays(it.address));
    likely.next().filter(|_| likely.next().is_none())
}

/// Says how to turn on each bus of a Pi's header that is off. `is_needed` gets its key in the config.
pub fn print_buses_that_are_off(is_needed: impl Fn(&str) -> bool) -> Result<()> {
    for (key, device) in [("i2c", HEADER_I2C), ("spi", HEADER_SPI)] {
        if is_needed(key) && !Path::new(device).exists() {
            let name = key.to_uppercase();
            output::paragraph(format!(
                "{name} is off. To turn it on: sudo raspi-config nonint do_{key} 0"
            ))?;
        }
    }
    Ok(())
}

pub fn print(answers: &[Answer]) -> Result<()> {
    if !answers.iter().any(|it| is_for_displays(it.address)) {
        output::paragraph(
            "No display answers at a usual I2C address. One on SPI or GPIO cannot be detected.",
        )?;
    }
    for Answer { address, modules } in answers {
        let guess = match modules.first().filter(|_| is_for_displays(*address)) {
            Some(first) => format!("If it is a display, it may be: {}", first.module),
            None => "That is often a relay or a sensor.".to_owned(),
        };
        output::paragraph(format!(
            "A device answers at the I2C address {address:#04x}. {guess}"
        ))?;
    }
    Ok(())
}
