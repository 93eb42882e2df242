//! What each script needs, and the joining of Arabic letters for fonts that cannot be shaped.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

const LAM: char = '\u{644}';
const TATWEEL: char = '\u{640}';
const NON_JOINER: char = '\u{200c}';
const JOINER: char = '\u{200d}';
/// The alefs that merge with a lam before them, and each ligature's isolated and final form.
const LAM_ALEF: [(char, [char; 2]); 4] = [
    ('\u{622}', ['\u{fef5}', '\u{fef6}']),
    ('\u{623}', ['\u{fef7}', '\u{fef8}']),
    ('\u{625}', ['\u{fef9}', '\u{fefa}']),
    ('\u{627}', ['\u{fefb}', '\u{fefc}']),
];

// Unicode lists the forms of a letter in this order, as far as it has them.
const FINAL: usize = 1;
const INITIAL: usize = 2;
const MEDIAL: usize = 3;

/// The presentation forms of each letter of Arabic, Persian, Urdu and their neighbours.
static FORMS: LazyLock<BTreeMap<char, Vec<char>>> = LazyLock::new(|| {
    let mut forms = BTreeMap::<_, Vec<_>>::new();
    for form in ('\u{fe80}'..='\u{fef4}').chain('\u{fb50}'..='\u{fbff}') {
        if let Ok(letter) = form.nfkc().collect::<String>().parse() {
            forms.entry(letter).or_default().push(form);
        }
    }
    forms
});

/// Whether the character is from Hebrew, Arabic or another script that runs from right to left.
pub fn is_right_to_left(character: char) -> bool {
    matches!(character,
        '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}'
        | '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}')
}

/// Chinese and Japanese, whose lines may break between any two characters.
pub fn is_ideographic(character: char) -> bool {
    matches!(character, '\u{2e80}'..='\u{9fff}' | '\u{20000}'..='\u{3ffff}')
}

/// The scripts from right to left, and those of South and Southeast Asia.
pub fn needs_shaping(character: char) -> bool {
    is_right_to_left(character)
        || matches!(character,
            '\u{900}'..='\u{109f}' | '\u{1700}'..='\u{1c4f}' | '\u{a800}'..='\u{aaff}'
            | '\u{abc0}'..='\u{abff}' | '\u{11000}'..='\u{11fff}')
}

/// The height of the lowest line in which an outline of the character can be read.
pub fn legible_height(character: char) -> i32 {
    match character {
        _ if is_ideographic(character) || matches!(character, '가'..='힣') => 12,
        // Marks stack above and below the letters.
        _ if needs_shaping(character) && !is_right_to_left(character) => 20,
        _ => 0,
    }
}

/// The vowels of Thai and Lao that stand before their consonant, and must stay with it.
pub fn leads_consonant(character: char) -> bool {
    matches!(character, 'เ'..='ไ' | 'ເ'..='ໄ')
}

pub fn is_joiner(character: char) -> bool {
    matches!(character, NON_JOINER | JOINER)
}

/// Whether a word still reads without this: accents, but not strokes through a letter, and the
/// vowel points of Hebrew and Arabic, which are seldom written.
pub fn is_optional(character: char) -> bool {
    let is_point = matches!(character, '\u{591}'..='\u{6ed}') && is_combining_mark(character);
    is_point
        || is_joiner(character)
        || matches!(character,
            '\u{300}'..='\u{333}' | '\u{339}'..='\u{36f}' | '\u{483}'..='\u{489}'
            | '\u{1ab0}'..='\u{1aff}' | '\u{1dc0}'..='\u{1dff}' | '\u{fe20}'..='\u{fe2f}')
}

/// Gives each Arabic letter the form that joins it to its neighbours. In a font without that form,
/// it falls back to the plain letter like any other missing character.
pub fn join_arabic(text: &str) -> String {
    if !text.chars().any(|c| ('\u{621}'..='\u{6d3}').contains(&c)) {
        return text.to_owned();
    }
    let form = |letter, index| FORMS.get(&letter)?.get(index).copied();
    let joins = |c, index| matches!(c, TATWEEL | JOINER) || form(c, index).is_some();
    let mut joined = String::with_capacity(text.len());
    let mut rest = text.chars();
    let mut after_join = false;
    while let Some(character) = rest.next() {
        // Vowel marks lie over and under the letters, and do not part them.
        if is_combining_mark(character) {
            joined.push(character);
            continue;
        }
        let mut ahead = rest.clone();
        let next = ahead.find(|&c| !is_combining_mark(c));
        let ligature = LAM_ALEF
            .iter()
            .find(|(alef, _)| character == LAM && next == Some(*alef));
        if let Some((_, forms)) = ligature {
            joined.push(forms[usize::from(after_join)]);
            (rest, after_join) = (ahead, false);
            continue;
        }
        let joins_next = joins(character, INITIAL) && next.is_some_and(|next| joins(next, FINAL));
        let shaped = match (after_join, joins_next) {
            (false, false) => None,
            (true, false) => form(character, FINAL),
            (false, true) => form(character, INITIAL),
            (true, true) => form(character, MEDIAL),
        };
        joined.push(shaped.unwrap_or(character));
        after_join = joins_next;
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_take_the_form_that_their_neighbours_call_for() {
        for (text, expected) in [
            ("مرحبا", "\u{fee3}\u{feae}\u{fea3}\u{fe92}\u{fe8e}"),
            ("سلام لا", "\u{feb3}\u{fefc}\u{645} \u{fefb}"),
            ("بَب", "\u{fe91}\u{64e}\u{fe90}"),
            ("بءب", "بءب"),
            ("بـ", "\u{fe91}ـ"),
            ("می\u{200c}پز", "\u{fee3}\u{fbfd}\u{200c}\u{fb58}\u{feb0}"),
            ("aبb", "aبb"),
        ] {
            assert_eq!(join_arabic(text), expected, "{text}");
        }
    }
}
