//! Wording shared by the messages of lcdd and lcdctl. Not part of the stable interface.

const QUOTED_CHARACTERS: usize = 64;

/// Quotes a user's text for a message: short, and with no control character left active.
pub fn quote(text: &str) -> String {
    let head: String = text.chars().take(QUOTED_CHARACTERS).collect();
    let more = if head.len() < text.len() { "..." } else { "" };
    format!("\"{}{more}\"", printable(&head))
}

/// Spells out control characters, and those that reorder a terminal's text, as escapes.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => safe.extend(c.escape_unicode()),
            _ if c.is_control() => safe.extend(c.escape_default()),
            _ => safe.push(c),
        }
    }
    safe
}

/// The known word that `word` most likely is a misspelling of.
pub fn nearest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word: String = word.chars().take(QUOTED_CHARACTERS).collect();
    let word = word.to_lowercase();
    let tolerance = word.chars().count().div_ceil(3);
    known
        .iter()
        .map(|&candidate| {
            let lower = candidate.to_lowercase();
            let distance = strsim::osa_distance(&word, &lower);
            let is_part = word.len() >= 3 && lower.contains(&word);
            (distance, is_part, candidate)
        })
        .filter(|&(distance, is_part, _)| distance <= tolerance || is_part)
        // A word that was cut short, such as "temp", is likelier than a slip of two letters.
        .min_by_key(|&(distance, is_part, _)| (distance > 1 && !is_part, distance))
        .map(|(.., candidate)| candidate)
}

/// Says that `word` is no known `what`, with the likeliest one and the whole list.
pub fn unknown(what: &str, word: &str, known: &[&str]) -> String {
    let guess = match nearest(word, known) {
        Some(guess) => format!("; did you mean {}?", quote(guess)),
        None => ".".to_owned(),
    };
    let list = match known {
        [] => "none".to_owned(),
        _ => printable(&known.join(", ")),
    };
    format!("unknown {what} {}{guess} Known: {list}", quote(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_near_miss_gets_a_suggestion_and_a_far_one_does_not() {
        let known = ["align", "font"];
        assert_eq!(
            unknown("option", "allign", &known),
            r#"unknown option "allign"; did you mean "align"? Known: align, font"#
        );
        assert_eq!(
            unknown("option", "size", &known),
            r#"unknown option "size". Known: align, font"#
        );
    }

    #[test]
    fn quoted_text_is_short_and_inert() {
        assert_eq!(quote("a\x1b[2J\u{202e}\n"), r#""a\u{1b}[2J\u{202e}\n""#);
        assert_eq!(quote(&"é".repeat(999)).chars().count(), 64 + 5);
    }
}
