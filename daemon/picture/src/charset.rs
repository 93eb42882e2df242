//! Which character has which code in a controller's ROM.
//!
//! A code is left out where its shape is doubtful, so that its character takes a glyph slot.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rom {
    /// Only the characters that every ROM has in common with ASCII.
    Ascii,
    /// Mask 0A of the ST7036.
    St7036,
    /// The HD44780's Japanese ROM, which most modules have.
    Hd44780A00,
    /// The HD44780's European ROM.
    Hd44780A02,
}

impl Rom {
    pub fn code_of(self, character: char) -> Option<u8> {
        match character {
            ' '..='[' | ']'..='}' => Some(character as u8),
            _ => self.runs().iter().find_map(|(first, characters)| {
                let before = &characters[..characters.find(character)?];
                Some(first + before.chars().count() as u8)
            }),
        }
    }

    /// The inverse of [`code_of`](Self::code_of), for the codes that it gives.
    pub fn character(self, code: u8) -> char {
        let mut runs = self.runs().iter();
        let listed = runs.find_map(|(first, characters)| {
            characters.chars().nth(code.checked_sub(*first)?.into())
        });
        listed.unwrap_or(code.into())
    }

    /// The characters that this ROM has beyond those of every ROM.
    fn runs(self) -> &'static [Run] {
        match self {
            Self::Ascii => &[],
            Self::St7036 => MASK_0A,
            Self::Hd44780A00 => A00,
            Self::Hd44780A02 => A02,
        }
    }
}

/// A code, and the characters from that code on.
type Run = (u8, &'static str);

/// The half-width katakana of JIS X 0201.
const KATAKANA: Run = (
    0xa1,
    "｡｢｣､･ｦｧｨｩｪｫｬｭｮｯｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞﾟ",
);

/// The ST7036's mask 0A. Codes 00 to 0F depend on how the OPR pins are tied, so they are never used.
const MASK_0A: &[Run] = &[
    (0x10, "™†§¶ΓΔΘΛΞΠΣΥΦΨΩα"),
    (0x5c, "¥"),
    (0x7e, "→←"),
    (0x80, "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜñÑªº¿"),
    KATAKANA,
    (0xe0, "áíóú¢£¥₧ƒ¡ÃãÕõØø˙¨˚ˋ´½¼×÷≤≥«»≠√‾"),
];

/// Left out: the forms of g, j, p, q and y that need a cell ten pixels tall, and a rough £.
const A00: &[Run] = &[
    (0x5c, "¥"),
    (0x7e, "→←"),
    KATAKANA,
    (0xe0, "αäβεμσρ"),
    // The micro sign, which has the shape of mu.
    (0xe4, "\u{b5}"),
    (0xe8, "√"),
    (0xec, "¢"),
    (0xee, "ñö"),
    (0xf2, "θ∞ΩüΣπ"),
    (0xfa, "千万円÷"),
    (0xff, "█"),
];

/// Left out: Ø and ø, which look like Φ and φ, and an accent at AF.
const A02: &[Run] = &[
    (0x10, "▶◀“”⏫⏬●↲↑↓→←≤≥▲▼"),
    (0x5c, "\\"),
    (0x7e, "~⌂"),
    (0x80, "БДЖЗИЙЛПУЦЧШЩЪЫЭ"),
    (0x90, "α♪ΓπΣσ♬τ🔔ΘΩδ∞♥ε∩"),
    (0xa0, "‖¡¢£¤¥¦§ƒ©ª«ЮЯ®"),
    (0xb0, "°±²³₧\u{b5}¶·ω¹º»¼½¾¿"),
    // Mu, which has the shape of the micro sign.
    (0xb5, "μ"),
    (0xc0, "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×"),
    (0xd9, "ÙÚÛÜÝÞßàáâãäåæçèéêëìíîïðñòóôõö÷"),
    (0xf9, "ùúûüýþÿ"),
];

#[cfg(test)]
mod tests {
    use super::*;

    fn codes(rom: Rom, text: &str) -> Vec<Option<u8>> {
        text.chars().map(|c| rom.code_of(c)).collect()
    }

    #[test]
    fn a00_differs_from_ascii_in_three_codes() {
        let rom = Rom::Hd44780A00;
        let expected = b"\x5c\x7e\x7f\xb1\xdf\xe1\xe4\xe4\xef\xf4\xf5\xfc\xfd\xffgjpqy";
        assert_eq!(codes(rom, "¥→←ｱﾟäμ\u{b5}öΩü円÷█gjpqy"), expected.map(Some));
        assert_eq!(codes(rom, "\\~£é"), [None; 4]);
    }

    #[test]
    fn a02_has_ascii_and_the_letters_of_latin_1() {
        let rom = Rom::Hd44780A02;
        for character in (' '..='~').chain('º'..='ÿ').chain("¡®°³µ¹".chars()) {
            let expected = (!"Øø".contains(character)).then_some(character as u8);
            assert_eq!(rom.code_of(character), expected, "{character}");
        }
        let expected = b"\x10\x1a\x1f\x7f\x80\x8f\x9d\x9f\xad";
        assert_eq!(codes(rom, "▶→▼⌂БЭ♥∩Я"), expected.map(Some));
        assert_eq!(rom.code_of('█'), None);
    }
}
