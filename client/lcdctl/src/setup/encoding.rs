//! Takes a file in any encoding to text and back, so that ASCII can be added and all else stays.

use lcdd_text::ByteOrder;

const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";

pub struct Encoding {
    /// Otherwise each byte stands as one character, which suits UTF-8 and all older encodings.
    utf16: Option<ByteOrder>,
    mark: Vec<u8>,
    line_ending: &'static str,
}

impl Encoding {
    /// The text has no byte order mark, and its lines end in `\n`.
    pub fn decode(bytes: &[u8]) -> (Self, String) {
        let utf16 = lcdd_text::utf16_order(bytes);
        let marks = [UTF_8_MARK, b"\xff\xfe", b"\xfe\xff"];
        let mark = marks.into_iter().find(|mark| bytes.starts_with(mark));
        let (mark, bytes) = bytes.split_at(mark.map_or(0, <[u8]>::len));
        let pairs = bytes.as_chunks().0.iter().copied();
        let units: Vec<u16> = match utf16 {
            None => bytes.iter().copied().map(u16::from).collect(),
            Some(ByteOrder::Little) => pairs.map(u16::from_le_bytes).collect(),
            Some(ByteOrder::Big) => pairs.map(u16::from_be_bytes).collect(),
        };
        let text = String::from_utf16_lossy(&units);
        let first_end = &text[text.find(['\r', '\n']).unwrap_or(text.len())..];
        let line_ending = ["\r\n", "\r"]
            .into_iter()
            .find(|end| first_end.starts_with(end));
        let encoding = Self {
            utf16,
            mark: mark.to_vec(),
            line_ending: line_ending.unwrap_or("\n"),
        };
        (encoding, text.replace("\r\n", "\n").replace('\r', "\n"))
    }

    pub fn encode(&self, text: &str) -> Vec<u8> {
        let text = text.replace('\n', self.line_ending);
        let (mut bytes, units) = (self.mark.clone(), text.encode_utf16());
        match self.utf16 {
            None => bytes.extend(units.map(|unit| unit as u8)),
            Some(ByteOrder::Little) => bytes.extend(units.flat_map(u16::to_le_bytes)),
            Some(ByteOrder::Big) => bytes.extend(units.flat_map(u16::to_be_bytes)),
        }
        bytes
    }

    /// A piece of the text, as its author sees it.
    pub fn readable(&self, text: &str) -> String {
        lcdd_text::decode_file(&self.encode(text))
    }
}

/// A TOML string that is all ASCII.
pub fn toml_string(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_keeps_the_encoding_and_the_line_endings() {
        let encodings: [fn(&str) -> Vec<u8>; 5] = [
            |text| text.into(),
            |text| format!("\u{feff}{text}").into(),
            |text| text.chars().map(|c| c as u8).collect(),
            |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            |text| {
                format!("\u{feff}{text}")
                    .encode_utf16()
                    .flat_map(u16::to_le_bytes)
                    .collect()
            },
        ];
        for encode in encodings {
            for ending in ["\n", "\r\n", "\r"] {
                let file = |text: &str| encode(&text.replace('\n', ending));
                let (encoding, text) = Encoding::decode(&file("# KÜche Å\nm = 'old'\n"));
                let mut document: toml_edit::DocumentMut = text.parse().unwrap();
                document["m"] = toml_edit::value(1);
                let edited = encoding.encode(&document.to_string());
                assert_eq!(edited, file("# KÜche Å\nm = 1\n"));
            }
        }
    }
}
