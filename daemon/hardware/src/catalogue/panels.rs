//! Every row, and how a name finds one.

use lcdd_protocol::hint::{nearest, quote};

use super::bolymin::PANELS as BOLYMIN;
use super::guide::guides;
use crate::controllers;
use crate::panel::Panel;

const MAX_GUESSES: usize = 5;

/// Bolymin's come first.
pub fn panels() -> impl Iterator<Item = &'static Panel> {
    BOLYMIN
        .iter()
        .chain(controllers::PANELS.iter().copied().flatten())
}

/// The panel that `typed` means, in any letter case: its name, its name and size as in
/// `ssd1306-128x64`, or its order code. Also returns what an order code adds to the name.
pub fn find(typed: &str) -> Option<(&'static Panel, &str)> {
    let typed = typed.trim();
    let candidates = panels().filter_map(|panel| {
        let (name, (width, height)) = (panel.name, panel.size);
        let (start, rest) = typed.split_at_checked(name.len())?;
        let is_size = rest.eq_ignore_ascii_case(&format!("-{width}x{height}"));
        // Only the names in capitals are part numbers, which an order code continues.
        let is_part_number = !name.contains(char::is_lowercase);
        (start.eq_ignore_ascii_case(name) && (rest.is_empty() || is_size || is_part_number))
            .then_some((panel, if is_size { "" } else { rest }))
    });
    candidates.max_by_key(|(panel, _)| panel.name.len())
}

/// Says that there is no such module, and which ones may be meant.
pub fn unknown(typed: &str) -> String {
    const LIST: &str = "`lcdctl modules` lists";
    let (lower, quoted) = (typed.to_lowercase(), quote(typed));
    let named = |word: &str| {
        let panels = panels().filter(|panel| is_known_by(panel, word));
        Vec::from_iter(panels.map(|panel| panel.name))
    };
    let mut guesses = named(&lower);
    if guesses.is_empty() {
        // Chips whose numbers differ by a digit are no misspellings of each other.
        let same_chip = named(chip_number(&lower).unwrap_or_default());
        if same_chip.is_empty() {
            return format!("the module {quoted} is not supported; {LIST} those that are");
        }
        guesses.extend(nearest(typed, &same_chip));
    }
    match Vec::from_iter(guesses.into_iter().take(MAX_GUESSES).map(quote)).join(" or ") {
        none if none.is_empty() => format!("unknown module {quoted}; {LIST} them all"),
        guess => format!("unknown module {quoted}; did you mean {guess}? {LIST} them all"),
    }
}

/// People know a module by its size, its maker or a chip on it, as in `lcd1602` or `0.96`. `word`
/// is in lower case.
pub fn is_known_by(panel: &Panel, word: &str) -> bool {
    let (name, (width, height)) = (panel.name, panel.size);
    let (description, chip) = (panel.description, panel.controller.name);
    let wirings = Vec::from_iter(guides(panel).into_iter().map(|guide| guide.name)).join(" ");
    let words = format!("{description} {chip} {name}-{width}x{height} {wirings}");
    let size = word.strip_prefix("lcd").filter(|size| !size.is_empty());
    words.to_lowercase().contains(size.unwrap_or(word))
}

/// The first number in a name, if it is as long as a chip's.
fn chip_number(name: &str) -> Option<&str> {
    let mut numbers = name.split(|c: char| !c.is_ascii_digit());
    let number = numbers.find(|digits| !digits.is_empty())?;
    Some(number.trim_start_matches('0')).filter(|number| number.len() >= 4)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_chip_is_not_offered_for_one_that_is_not_supported() {
        for chip in ["ssd1325", "SSD1351", "st7735", "sh1122-256x64"] {
            assert!(unknown(chip).contains("is not supported"), "{chip}");
        }
        for slip in ["sdd1306", "sh1306", "ssd306"] {
            assert!(unknown(slip).contains(r#"mean "ssd1306"?"#), "{slip}");
        }
    }
}
