//! The `w1_slave` file of a 1-Wire thermometer, such as the DS18B20.

/// Of the file's figure, in degrees Celsius.
pub const SCALE: f64 = 0.001;
pub const FILE_NAME: &str = "w1_slave";
/// The kernel gives an empty file for a bad checksum, and for a sensor that has gone.
pub const DAMAGED: &str =
    "the sensor's answer is damaged; check its wires and its pull-up resistor";
/// What a sensor gives when it has not measured. Only its `w1_slave` tells these from real readings.
pub const SUSPECT_FIGURES: [&str; 2] = ["85000", "127937"];
pub const UNMEASURED: &str = "the sensor gives 85°C or 127.9°C without measuring; check its power";

/// The figure after `t=`, unless the bytes before it say that it is wrong. `None` for other text.
pub fn temperature(text: &str) -> Option<Result<&str, &'static str>> {
    let (bytes, rest) = text.split_once(" : crc=")?;
    let bytes = bytes.split_whitespace();
    let bytes = bytes.map(|byte| u8::from_str_radix(byte, 16).ok());
    let bytes: [u8; 9] = bytes.collect::<Option<Vec<u8>>>()?.try_into().ok()?;
    let mut words = rest.split_whitespace();
    Some(match bytes {
        // A data line that is held low gives only zeros, whose checksum is right.
        _ if words.nth(1) != Some("YES") || bytes == [0; 9] => Err(DAMAGED),
        // A measurement changes the seventh byte from the 0x0c that it has at power-up.
        [0x50, 0x05, _, _, _, _, 0x0c, ..] | [0xff, 0x07, _, _, _, _, 0x0c, ..] => Err(UNMEASURED),
        _ => words
            .find_map(|word| word.strip_prefix("t="))
            .ok_or(DAMAGED),
    })
}
