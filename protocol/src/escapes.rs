//! Finds the escape sequences of ECMA-48, such as colours, titles and links.

const ESCAPE: char = '\x1b';
const BELL: char = '\x07';
const CONTROL_SEQUENCE: char = '\u{9b}';
const STRING_TERMINATOR: char = '\u{9c}';

/// Takes a stream one character at a time, so a sequence may arrive in pieces.
#[derive(Debug, Clone, Copy, Default)]
pub struct EscapeFilter(Position);

#[derive(Debug, Clone, Copy, Default)]
enum Position {
    #[default]
    Text,
    Escape,
    Intermediate,
    ControlSequence,
    /// A title or a link. One that never ends costs only its line.
    String,
}

impl EscapeFilter {
    /// Whether `character` lies outside any escape sequence.
    pub fn keeps(&mut self, character: char) -> bool {
        let (next, keeps) = match (self.0, character) {
            (_, ESCAPE) => (Position::Escape, false),
            (Position::String, BELL | STRING_TERMINATOR) => (Position::Text, false),
            (Position::String, '\n') => (Position::Text, true),
            (Position::String, _) | (Position::Escape, ']' | 'P' | 'X' | '^' | '_') => {
                (Position::String, false)
            }
            (_, CONTROL_SEQUENCE)
            | (Position::Escape, '[')
            | (Position::ControlSequence, ' '..='?') => (Position::ControlSequence, false),
            (Position::Escape | Position::Intermediate, ' '..='/') => {
                (Position::Intermediate, false)
            }
            (Position::Escape | Position::Intermediate | Position::ControlSequence, '0'..='~') => {
                (Position::Text, false)
            }
            _ => (Position::Text, true),
        };
        self.0 = next;
        keeps
    }
}
