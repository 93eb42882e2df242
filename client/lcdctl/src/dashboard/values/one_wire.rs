//! The `w1_slave` file of a 1-Wire thermometer, such as the DS18B20.

use anyhow::{Context, Result, ensure};

/// Of the file's figure, in degrees Celsius.
pub const SCALE: f64 = 0.001;

/// The figure after `t=`, unless the bytes before it say that it is wrong. `None` for other text.
pub fn temperature(text: &str) -> Option<Result<&str>> {
    let (bytes, rest) = text.split_once(" : crc=")?;
    let bytes = bytes
        .split_whitespace()
        .map(|byte| u8::from_str_radix(byte, 16).ok());
    let bytes = bytes.collect::<Option<Vec<u8>>>()?.try_into().ok()?;
    Some(checked(bytes, rest))
}

fn checked(bytes: [u8; 9], rest: &str) -> Result<&str> {
    let mut words = rest.split_whitespace();
    // A data line that is held low gives only zeros, whose checksum is right.
    ensure!(
        words.nth(1) == Some("YES") && bytes != [0; 9],
        "the sensor's answer is damaged; check its wires and its pull-up resistor"
    );
    // A measured 85 °C has 0x10 in the seventh byte.
    ensure!(
        !matches!(bytes, [0x50, 0x05, _, _, _, _, 0x0c, ..]),
        "the sensor gives the 85°C that it starts with; check its power"
    );
    let figure = words.find_map(|word| word.strip_prefix("t="));
    figure.context("the sensor gives no temperature")
}
