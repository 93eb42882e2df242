//! The backslash escapes of `echo -e`.

/// Replaces each escape. One that `echo` does not know stays as it is.
pub fn unescape(text: &str) -> String {
    let mut bytes = Vec::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        bytes.extend(before.as_bytes());
        if after.starts_with('c') {
            rest = "";
            break;
        }
        let (meaning, length) = escape(after).unwrap_or((vec![b'\\'], 0));
        bytes.extend(meaning);
        rest = &after[length..];
    }
    bytes.extend(rest.as_bytes());
    String::from_utf8_lossy(&bytes).replace('\0', "")
}

/// The bytes that the text after a backslash stands for, and how much of it that takes.
fn escape(text: &str) -> Option<(Vec<u8>, usize)> {
    let number = |radix, most| {
        let digits = text[1..]
            .chars()
            .take(most)
            .take_while(|c| c.is_digit(radix));
        let end = 1 + digits.count();
        Some((u32::from_str_radix(&text[1..end], radix).ok()?, end))
    };
    let byte = |(value, length): (u32, usize)| (vec![value as u8], length);
    let character = |(value, length)| Some((char::from_u32(value)?.to_string().into(), length));
    let control = match text.chars().next()? {
        '0' => return Some(byte(number(8, 3).unwrap_or((0, 1)))),
        'x' => return number(16, 2).map(byte),
        'u' => return number(16, 4).and_then(character),
        'U' => return number(16, 8).and_then(character),
        'a' => b'\x07',
        'b' => b'\x08',
        'e' | 'E' => b'\x1b',
        'f' => b'\x0c',
        'n' => b'\n',
        'r' => b'\r',
        't' => b'\t',
        'v' => b'\x0b',
        '\\' => b'\\',
        _ => return None,
    };
    Some((vec![control], 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_mean_what_they_do_to_echo() {
        for (typed, meant) in [
            (r"a\nb\tc\\n", "a\nb\tc\\n"),
            (
                r"21\u00b0C \xc2\xb0 \xb0 \0101\U1F50B!",
                "21°C ° \u{fffd} A🔋!",
            ),
            (r"C:\dir \xg \ud800 \é \", r"C:\dir \xg \ud800 \é \"),
            (r"one\0 two\c three", "one two"),
        ] {
            assert_eq!(unescape(typed), meant);
        }
    }

    #[test]
    fn no_text_panics_or_yields_a_nul() {
        let alphabet: Vec<char> = r"\\\xuU0079fFné😀".chars().collect();
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let typed: String = (0..12).filter_map(|_| rng.choice(&alphabet)).collect();
            assert!(!unescape(&typed).contains('\0'), "{typed}");
        }
    }
}
