//! What `screen_set` can change about a screen.

use lcdd_client::Cursor;

use crate::widget::Point;

/// In rising order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    Hidden,
    Background,
    Info,
    Foreground,
    Alert,
    Input,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Backlight {
    /// No wish either way.
    #[default]
    Open,
    On,
    Off,
    Blink,
    Flash,
}

#[derive(Debug, Clone)]
pub struct Settings {
    pub priority: Priority,
    /// Ticks in a turn.
    pub duration: u32,
    /// Rows, if the client has named them.
    pub height: Option<i32>,
    pub heartbeat: bool,
    pub backlight: Backlight,
    pub cursor: Option<Cursor>,
    pub cursor_at: Point,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            priority: Priority::Info,
            duration: 32,
            height: None,
            heartbeat: true,
            backlight: Backlight::Open,
            cursor: None,
            cursor_at: Point { x: 1, y: 1 },
        }
    }
}

impl Backlight {
    /// LCDd accepts any other word too, and does nothing.
    pub fn set(&mut self, word: &[u8]) {
        *self = match word {
            b"open" => Self::Open,
            b"on" => Self::On,
            b"toggle" if *self == Self::Off => Self::On,
            b"off" | b"toggle" => Self::Off,
            b"blink" => Self::Blink,
            b"flash" => Self::Flash,
            _ => return,
        };
    }
}
