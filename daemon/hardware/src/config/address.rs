//! The `address` of a display on I2C, and the ways in which people get it wrong.

use lcdd_table::{self as table, ConfigIssue, TableReader};

const ADDRESSES: std::ops::RangeInclusive<i64> = 0x08..=0x77;

/// `usual` are the addresses that such a module may have; the first is the default, unless the
/// panel has a `preset` one.
pub fn read_address(
    keys: &TableReader,
    preset: Option<u8>,
    usual: &[u8],
    warnings: &mut Vec<ConfigIssue>,
) -> table::Result<u8> {
    let default = preset.or(usual.first().copied()).unwrap_or_default();
    let address = keys.read("address", |value| match table::whole(value) {
        Some(address) if ADDRESSES.contains(&address) => Ok(address as u8),
        Some(shifted @ 0x78..=0xef) => Err(format!(
            "{shifted:#04x} is an 8-bit address, with the read/write bit; did you mean {:#04x}?",
            shifted >> 1
        )),
        _ => Err(table::expected(
            &format!("an address such as {default:#04x}"),
            value,
        )),
    })?;
    let address = address.unwrap_or(default);
    // `i2cdetect` prints hex with no `0x`, and so do boards, which count in 8 bits.
    let lacks_prefix = |hex: u8| format!("{hex:x}") == address.to_string();
    let is_meant = |&&meant: &&u8| lacks_prefix(meant) || lacks_prefix(meant << 1);
    if !usual.contains(&address)
        && let Some(meant) = usual.iter().find(is_meant)
    {
        let problem = format!(
            "this is {address:#04x}; if you mean {meant:#04x}, write address = {meant:#04x}"
        );
        warnings.push(keys.issue("address", problem));
    }
    Ok(address)
}
