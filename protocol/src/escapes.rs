//! Finds the escape sequences of ECMA-48, such as colours, titles and links.

const ESCAPE: char = '\x1b';
const BELL: char = '\x07';
const CONTROL_SEQUENCE: char = '\u{9b}';
const STRING_TERMINATOR: char = '\u{9c}';

/// Takes a stream one character at a time, so a sequence may arrive in pieces.
#[derive(Debug, Clone, Copy, Default)]
pub struct EscapeFilter(State);

#[derive(Debug, Clone, Copy, Default)]
enum State {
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
            (_, ESCAPE) => (State::Escape, false),
            (State::String, BELL | STRING_TERMINATOR) => (State::Text, false),
            (State::String, '\n') => (State::Text, true),
            (State::String, _) | (State::Escape, ']' | 'P' | 'X' | '^' | '_') => {
                (State::String, false)
            }
            (_, CONTROL_SEQUENCE) | (State::Escape, '[') | (State::ControlSequence, ' '..='?') => {
                (State::ControlSequence, false)
            }
            (State::Escape | State::Intermediate, ' '..='/') => (State::Intermediate, false),
            (State::Escape | State::Intermediate | State::ControlSequence, '0'..='~') => {
                (State::Text, false)
            }
            _ => (State::Text, true),
        };
        self.0 = next;
        keeps
    }
}
