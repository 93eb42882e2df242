//! Keys from standard input, each as it is pressed.

use std::io::{self, Read};

use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};
use tokio::sync::mpsc;

const CONTROL_C: u8 = 3;
const ESCAPE: u8 = 0x1b;

#[derive(Debug, PartialEq, Eq)]
pub enum Key {
    More,
    Less,
    Next,
    Previous,
    Accept,
    Cancel,
}

/// Puts the terminal back as it was when dropped.
pub struct Keys {
    pressed: mpsc::Receiver<Key>,
    modes: Option<Termios>,
}

impl Keys {
    pub fn listen() -> io::Result<Self> {
        let modes = termios::tcgetattr(io::stdin()).ok();
        if let Some(mut raw) = modes.clone() {
            raw.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG;
            raw.special_codes[SpecialCodeIndex::VMIN] = 1;
            termios::tcsetattr(io::stdin(), OptionalActions::Now, &raw)?;
        }
        let (sender, pressed) = mpsc::channel(16);
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = io::stdin().read(&mut buffer) {
                for key in parse(&buffer[..length]) {
                    let _ = sender.blocking_send(key);
                }
            }
        });
        Ok(Self { pressed, modes })
    }

    /// The next key, or `None` at the end of the input.
    pub async fn next(&mut self) -> Option<Key> {
        self.pressed.recv().await
    }
}

impl Drop for Keys {
    fn drop(&mut self) {
        if let Some(modes) = &self.modes {
            let _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, modes);
        }
    }
}

fn parse(mut bytes: &[u8]) -> Vec<Key> {
    let mut keys = Vec::new();
    loop {
        let (key, rest) = match bytes {
            [] => return keys,
            [ESCAPE, b'[' | b'O', b'A' | b'C', rest @ ..] | [b'+', rest @ ..] => {
                (Some(Key::More), rest)
            }
            [ESCAPE, b'[' | b'O', b'B' | b'D', rest @ ..] | [b'-', rest @ ..] => {
                (Some(Key::Less), rest)
            }
            [b'\t' | b' ', rest @ ..] => (Some(Key::Next), rest),
            [ESCAPE, b'[', b'Z', rest @ ..] => (Some(Key::Previous), rest),
            [b'\n' | b'\r', rest @ ..] => (Some(Key::Accept), rest),
            [b'q' | CONTROL_C, rest @ ..] => (Some(Key::Cancel), rest),
            [ESCAPE] => (Some(Key::Cancel), &[][..]),
            [_, rest @ ..] => (None, rest),
        };
        keys.extend(key);
        bytes = rest;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrows_count_in_both_cursor_modes_and_other_sequences_do_not() {
        let keys = parse(b"\x1b[A\x1bOD\x1b[5~x\n\x1b");
        assert_eq!(keys, [Key::More, Key::Less, Key::Accept, Key::Cancel]);
    }
}
