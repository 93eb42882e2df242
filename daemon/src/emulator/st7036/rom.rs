//! What each code of the ST7036-0A character ROM stands for.

const FROM_00: &str = "⌠⌡∞∇↵↑↓→←┌┐└┘·®©™†§¶ΓΔΘΛΞΠΣΥΦΨΩα";
const FROM_7E: &str = "→←ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜñÑªº¿ ";
const FROM_E0: &str = "áíóú¢£¥₧ƒ¡ÃãÕõØø˙¨˚ˋ´½¼×÷≤≥«»≠√‾";

pub fn character(code: u8) -> char {
    let from = |table: &str, first: u8| table.chars().nth(usize::from(code - first));
    match code {
        0x00..=0x1F => from(FROM_00, 0x00),
        b'\\' => Some('¥'),
        b' '..=b'}' => Some(char::from(code)),
        0x7E..=0xA0 => from(FROM_7E, 0x7E),
        0xA1..=0xDF => ('｡'..='ﾟ').nth(usize::from(code - 0xA1)),
        0xE0..=0xFF => from(FROM_E0, 0xE0),
    }
    .unwrap_or(char::REPLACEMENT_CHARACTER)
}
