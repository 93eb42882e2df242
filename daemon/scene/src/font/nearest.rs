//! What to show for a character that has no glyph.

use std::iter::successors;

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

use super::script::{is_optional, join_arabic};
use super::shaping::Cluster;
use crate::deadline;

/// Marks the place of a character that nothing resembles.
pub const PLACEHOLDER: char = char::REPLACEMENT_CHARACTER;

/// Characters, and under each the one that a reader would take for it.
#[rustfmt::skip]
const LOOK_ALIKES: &[[&str; 2]] = &[
    ["АВЕКМНОРСТХЅІЈҮаеорсухѕіјһГПФёї",
     "ABEKMHOPCTXSIJYaeopcyxsijhΓΠΦëï"],
    ["ΑΒΕΖΗΙΚΜΝΟΡΤΥΧον∆∑∏",
     "ABEZHIKMNOPTYXovΔΣΠ"],
    ["‘’‚‛′ʼʻʹ‐‑‒–—―−⁄∕∗∣‹›",
     "'','''''-------//*|<>"],
    ["“”„‟″", "\"\"\"\"\""],
    ["\u{a0}\u{2007}\u{202f}\u{2800}", "    "],
    ["°·∙⋅¯", "ﾟ･･･‾"],
];

/// Characters that no decomposition leads away from, and under each the nearest simpler one.
#[rustfmt::skip]
const NEAREST: &[[&str; 2]] = &[
    ["ßẞÆæŒœØøÐðĐđÞþĦħıĸŁłĿŀŊŋŦŧĲĳŉƒƏəƗɨ",
     "sSAaOoOoDdDdPpHhikLlLlNnTtJjnfEeIi"],
    ["БГДЖЗИЛПУФЦЧШЩЪЫЬЭЮЯЄҐЂЋЉЊЏ",
     "BGΔXZNΛPYFCYWWbYbEUREГDhLNU"],
    ["бвгджзиклмнптфцчшщъыьэюяєґђћљњџ",
     "bBΓΔxzuKΛMHΠTΦcywwbybeuReгhhlnu"],
    ["ΓΔΘΛΞΠΣΦΨΩαβγδεζηθικλμξπρςστυφχψω",
     "GDOLXPSFYOabydeznoikluxnpsotufxyw"],
    ["€£¥¢₽₹₺₩₴©®…•‣◦×÷±¦¡¿«»≤≥≈∼~\\ﾟ･‾´¨",
     "ELYcPRTWSCR>···x/+|!?<><>~~-/o.-'\""],
    ["←→↑↓↔↕⇐⇒⇑⇓⬅➡⬆⬇➔➜⟵⟶▶►▸◀◄◂▲▴▼▾⏵⏴",
     "<>^v-|←→↑↓←→↑↓→→←→>▶▶<◀◀^▲v▼▶◀"],
    ["❤♡♥★☆⭐✔✅✓✘❌✖✗♫♬🎵🎶●○■□⏹❗❓⚠",
     "♥♥**★★✓✓v✗✗✗x♪♪♪♪•o#■■!?!"],
    ["⏩⏭⏯⏪⏮⏫⏬⏸⏺☐☑☒☀🌞❄⛅🌧☔🔊🔉🔈🔔",
     "▶▶▶◀◀▲▼|●□✓✗*☀*☁☂☂♪🔊🔊!"],
    ["🌤🌥🌫🌁🌦⛆🌂🌨☃⛄🌩⛈🌙🌛🌜",
     "☀☁☁☁☂☂☂❄❄❄⚡⚡☾☾☾"],
    ["🔌💦🌢💽💿🖴🖫🖥🐏🖧🌍🌎🌏",
     "⏻💧💧💾💾💾💾💻🧠🌐🌐🌐🌐"],
    ["─━═╌┄┈│┃║╎┆┊╱╲╳▁▂▃",
     "-─────|│││││/\\X___"],
    ["。「」、・ヲァィゥェォャュョッーアイウエオカキクケコサシスセソタチツテトナニヌネノ",
     "｡｢｣､･ｦｧｨｩｪｫｬｭｮｯｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉ"],
    ["ハヒフヘホマミムメモヤユヨラリルレロワン゛゜",
     "ﾊﾋﾌﾍﾎﾏﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞﾟ"],
];

/// No chain of substitutes is longer, though the tables might allow a circle.
const LONGEST_CHAIN: usize = 6;
const LONGEST_SPELLING: usize = 4;
const HIRAGANA_TO_KATAKANA: u32 = 'ア' as u32 - 'あ' as u32;

/// Another character with the same shape, such as Latin A for Cyrillic А.
pub fn look_alike(character: char) -> Option<char> {
    look_up(LOOK_ALIKES, character)
}

/// The character itself, then ever plainer substitutes: ⇒, →, >.
pub fn nearest_first(character: char) -> impl Iterator<Item = char> {
    // Lazy, because nearly always the character itself will do.
    let substitutes = std::iter::once_with(move || successors(simpler(character), |&c| simpler(c)));
    std::iter::once(character).chain(substitutes.flatten().take(LONGEST_CHAIN))
}

/// Clean text in single characters, for a font that is not shaped. What it `has` no character for
/// takes several: ﬁ as fi, ガ as ｶﾞ. A mark that the word cannot do without becomes a placeholder.
pub fn spell_out(text: &str, has: impl Fn(char) -> bool) -> Vec<Cluster> {
    if text.is_ascii() {
        return text.bytes().map(|byte| char::from(byte).into()).collect();
    }
    let mut spelled = Vec::with_capacity(text.chars().count());
    for character in join_arabic(text).chars().filter(|&c| !is_optional(c)) {
        let parts = match character {
            _ if character.is_ascii() => Vec::new(),
            _ if is_combining_mark(character) => {
                spelled.push(PLACEHOLDER.into());
                continue;
            }
            _ if deadline::has_passed() || has(character) => Vec::new(),
            _ => parts(character),
        };
        // A fraction in three characters would run into the number before it.
        let shows = |&part: &char| part != '⁄' && nearest_first(part).any(&has);
        match (2..=LONGEST_SPELLING).contains(&parts.len()) && parts.iter().all(shows) {
            true => spelled.extend(parts.into_iter().map(Cluster::from)),
            false => spelled.push(character.into()),
        }
    }
    spelled
}

fn simpler(character: char) -> Option<char> {
    let listed = look_alike(character).or_else(|| look_up(NEAREST, character));
    listed.or_else(|| match character {
        'ぁ'..='ゖ' => char::from_u32(character as u32 + HIRAGANA_TO_KATAKANA),
        '─'..='╿' => Some('+'),
        '▀'..='▟' => Some('#'),
        '！'..='～' => parts(character).first().copied(),
        '｡'..='ﾟ' => None,
        // Only letters and digits: without its stroke, ≠ would say the opposite.
        _ => match parts(character)[..] {
            [base] | [base, 'ﾞ' | 'ﾟ'] if base != character && base.is_alphanumeric() => {
                Some(base)
            }
            _ => None,
        },
    })
}

/// The compatibility decomposition, without accents but with the voicing marks of kana.
fn parts(character: char) -> Vec<char> {
    let mut parts = Vec::new();
    decompose_compatible(character, |part| match part {
        '\u{3099}' => parts.push('ﾞ'),
        '\u{309a}' => parts.push('ﾟ'),
        _ if is_combining_mark(part) => {}
        _ => parts.push(part),
    });
    parts
}

fn look_up(table: &[[&str; 2]], character: char) -> Option<char> {
    table.iter().find_map(|[from, to]| {
        let place = from[..from.find(character)?].chars().count();
        to.chars().nth(place)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_line_up() {
        for [from, to] in LOOK_ALIKES.iter().chain(NEAREST) {
            assert_eq!(from.chars().count(), to.chars().count(), "{from}");
        }
    }

    #[test]
    fn substitutes_end_in_plain_letters() {
        let plain = |text: &str| -> String {
            let last = |c| nearest_first(c).last().unwrap();
            text.chars().map(last).collect()
        };
        assert_eq!(
            plain("Łódź İş ǻệ “Ａ²” — й ╔═ あカ"),
            "Lodz Is ae \"A2\" - u +- ｱｶ"
        );
        assert_eq!(plain("≠∉½中한"), "≠∉½中한", "a part would mislead");
    }

    #[test]
    fn ligatures_and_voiced_kana_are_spelled_out() {
        let has = |c: char| c.is_ascii() || ('｡'..='ﾟ').contains(&c);
        let spelled = spell_out("ﬁ㎞ガ⅐é한", has);
        assert_eq!(Cluster::source(&spelled), "fikmカﾞ⅐é한");
    }
}
