//! The last rows of a stream of text, in bounded memory.

use std::collections::VecDeque;

use lcdd_protocol::escapes::EscapeFilter;
use unicode_segmentation::GraphemeCursor;

const TAB_STOP: usize = 4;
/// More than the longest emoji sequence.
const CHARACTERS_IN_A_CELL: usize = 12;
/// Unicode joins these to their half-width katakana, but they have cells of their own.
const VOICING_MARKS: [char; 2] = ['\u{ff9e}', '\u{ff9f}'];

#[derive(Clone)]
pub struct Console {
    columns: usize,
    rows: usize,
    finished: VecDeque<String>,
    /// The cells of the line being written, which may span rows.
    line: Vec<String>,
    /// After a carriage return the next character starts the line afresh.
    returned: bool,
    escapes: EscapeFilter,
}

impl Console {
    pub fn new(columns: usize, rows: usize) -> Self {
        Self {
            columns: columns.max(1),
            rows: rows.max(1),
            finished: VecDeque::new(),
            line: Vec::new(),
            returned: false,
            escapes: EscapeFilter::default(),
        }
    }

    pub fn write(&mut self, text: &str) {
        for c in text.chars() {
            if self.escapes.keeps(c) {
                self.obey(c);
            }
        }
    }

    /// What shows, with a newline between rows. A final newline costs no row.
    pub fn text(&self) -> String {
        let unfinished = self.line.chunks(self.columns).map(<[String]>::concat);
        let rows: Vec<String> = self.finished.iter().cloned().chain(unfinished).collect();
        rows[rows.len().saturating_sub(self.rows)..].join("\n")
    }

    fn obey(&mut self, c: char) {
        match c {
            '\n' | '\x0b' | '\x0c' | '\u{85}' | '\u{2028}' | '\u{2029}' => self.finish_line(),
            '\r' => self.returned = true,
            '\x08' => _ = self.line.pop(),
            '\t' => {
                self.put(' ');
                while !self.line.len().is_multiple_of(TAB_STOP) {
                    self.line.push(' '.into());
                }
            }
            _ if c.is_control() => {}
            _ => self.put(c),
        }
    }

    fn put(&mut self, c: char) {
        if std::mem::take(&mut self.returned) {
            self.line.clear();
        }
        match self.line.last_mut() {
            Some(cell) if continues(cell, c) => {
                if cell.chars().count() < CHARACTERS_IN_A_CELL {
                    cell.push(c);
                }
            }
            _ => self.line.push(c.into()),
        }
        let screen = self.columns * self.rows;
        while self.line.len() > 2 * screen {
            self.line.drain(..screen);
        }
    }

    fn finish_line(&mut self) {
        if self.line.is_empty() {
            self.finished.push_back(String::new());
        }
        let rows = self.line.chunks(self.columns).map(<[String]>::concat);
        self.finished.extend(rows);
        let excess = self.finished.len().saturating_sub(self.rows);
        self.finished.drain(..excess);
        self.line.clear();
    }
}

/// Whether `c` belongs to the character in `cell`, as an accent does.
fn continues(cell: &str, c: char) -> bool {
    if c.is_ascii() || VOICING_MARKS.contains(&c) {
        return false;
    }
    let joined = format!("{cell}{c}");
    GraphemeCursor::new(cell.len(), joined.len(), true).is_boundary(&joined, 0) == Ok(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(input: &str) -> String {
        let mut console = Console::new(5, 2);
        console.write(input);
        console.text()
    }

    #[test]
    fn lines_scroll_and_wrap() {
        assert_eq!(shown("a\nb\nc\n"), "b\nc");
        assert_eq!(shown("a\r\n\r\nc"), "\nc");
        assert_eq!(shown("12345\nx\n"), "12345\nx");
        assert_eq!(shown("a\n1234567"), "12345\n67");
        assert_eq!(shown("a\tb"), "a   b");
    }

    #[test]
    fn a_progress_line_replaces_itself_even_when_it_wraps() {
        assert_eq!(shown("get\n10% of it\r20% of it\rdone\r"), "get\ndone");
    }

    #[test]
    fn escapes_and_accents_take_no_cell() {
        assert_eq!(shown("\x1b[1;31mab\x1b(B\x1b]0;t\x07c\x1b[Kde"), "abcde");
        assert_eq!(shown("abcde\u{301}f"), "abcde\u{301}\nf");
        assert_eq!(shown("ｶﾞｷﾞｸﾞ"), "ｶﾞｷﾞｸ\nﾞ");
    }

    #[test]
    fn any_input_keeps_to_the_screen_and_to_bounded_memory() {
        let mut rng = fastrand::Rng::with_seed(2);
        for alphabet in ["ab", "\t", "\u{301}", "ab\n\r\t\x08\x1b[]m\x07\u{301}😀"] {
            let alphabet: Vec<char> = alphabet.chars().collect();
            let mut console = Console::new(5, 2);
            for _ in 0..3000 {
                console.write(&rng.choice(&alphabet).unwrap().to_string());
                let text = console.text();
                assert!(text.split('\n').count() <= 2 && !text.contains('\x1b'));
                assert!(console.line.len() < 25 && text.len() < 500);
            }
        }
    }
}
