//! The `address` of a display on I2C, and the ways in which people get it wrong.

use lcdd_table::{self as table, ConfigIssue, TableReader};

const ADDRESSES: std::ops::RangeInclusive<i64> = 0x08..=0x77;

/// `usual` are the addresses that such a module may have; the first is the default, unless the
/// panel has its `own`.
pub fn read_address(
    keys: &TableReader,
    own: Option<u8>,
    usual: &[u8],
    warnings: &mut Vec<ConfigIssue>,
) -> table::Result<u8> {
    let default = own.or(usual.first().copied()).unwrap_or_default();
    let mut meant = None;
    let address = keys.read("address", |value| {
        let number = table::whole(value);
        let digits = number.map(|number| number.to_string()).or(value.as_str().map(str::to_owned));
        meant = digits.as_deref().and_then(as_hex);
        match (number, meant) {
            (Some(address), _) if ADDRESSES.contains(&address) => Ok(address as u8),
            (Some(shifted @ 0x78..=0xef), _) => Err(format!(
                "{shifted:#04x} is an 8-bit address, with the read/write bit; did you mean {:#04x}?",
                shifted >> 1
            )),
            (Some(other), _) => Err(format!("{other} is no I2C address; this module's usual one is {default:#04x}")),
            (None, Some(meant)) => Err(hex_advice(meant)),
            (None, None) => Err(table::expected(&format!("an address such as {default:#04x}"), value)),
        }
    })?;
    if let (Some(address), Some(meant)) = (address, meant)
        && !usual.contains(&address)
        && usual.contains(&meant)
    {
        warnings.push(keys.issue(
            "address",
            format!(
                "this is {address:#04x}; if you mean {meant:#04x}, write address = {meant:#04x}"
            ),
        ));
    }
    Ok(address.unwrap_or(default))
}

/// An address as `i2cdetect` or a board prints it: in hex with no `0x`, and perhaps in 8 bits.
fn as_hex(digits: &str) -> Option<u8> {
    let number = u8::from_str_radix(digits.trim().trim_end_matches(['h', 'H']), 16).ok()?;
    Some(if i64::from(number) > *ADDRESSES.end() {
        number >> 1
    } else {
        number
    })
}

fn hex_advice(address: u8) -> String {
    format!("a hex number starts with 0x: write address = {address:#04x}")
}
