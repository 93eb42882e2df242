//! One screen of a client: its settings and its widgets.

use std::slice::Iter;
use std::time::Duration;

use lcdd_client::Cursor;

use crate::limits::FRAME_DEPTH;
use crate::parser::{Refusal, Word, number, option, quote};
use crate::units::{Geometry, TICK};
use crate::widget::{Kind, Name, Point, Widget, inside};

#[derive(Debug)]
pub struct ClientScreen {
    pub name: Name,
    /// Rises with each screen that its client adds, so a screen is new even if its name is not.
    pub serial: u64,
    pub priority: Priority,
    /// Ticks in a turn.
    pub duration: u32,
    /// Rows, if the client has named them.
    pub height: Option<i32>,
    pub heartbeat: bool,
    pub backlight: Backlight,
    pub cursor: Option<Cursor>,
    pub cursor_at: Point,
    pub widgets: Vec<Widget>,
    /// Its time on show, over all of its turns.
    pub shown: Duration,
    /// It is deleted when `shown` reaches this.
    lifetime: Option<Duration>,
}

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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Backlight {
    /// No wish either way.
    Open,
    On,
    Off,
    Blink,
    Flash,
}

impl ClientScreen {
    pub fn new(name: Name, serial: u64) -> Self {
        Self {
            name,
            serial,
            priority: Priority::Info,
            duration: 32,
            height: None,
            heartbeat: true,
            backlight: Backlight::Open,
            cursor: None,
            cursor_at: Point { x: 1, y: 1 },
            widgets: Vec::new(),
            shown: Duration::ZERO,
            lifetime: None,
        }
    }

    pub fn time_left(&self) -> Option<Duration> {
        Some(self.lifetime?.saturating_sub(self.shown))
    }

    /// Carries out an option of `screen_set`, whose value is the next of `rest`. As in LCDd, most
    /// values that make no sense succeed and change nothing.
    pub fn set(
        &mut self,
        word: &[u8],
        rest: &mut Iter<Word>,
        grid: Geometry,
    ) -> Result<(), Refusal> {
        let mut value = || {
            let value = rest.next().map(Vec::as_slice);
            value.ok_or_else(|| format!("{} needs a value", quote(word)))
        };
        let positive = |word| number(word).filter(|&number| number > 0);
        let within = |word, last| {
            let position = number(word).filter(|position| (1..=last).contains(position));
            position.ok_or_else(|| format!("the cursor goes from 1 to {last}"))
        };
        let rows = self.height.unwrap_or(0).max(grid.rows);
        match option(word) {
            b"name" | b"wid" => _ = value()?,
            b"priority" => self.priority = priority(value()?)?,
            b"duration" => {
                self.duration = positive(value()?).map_or(self.duration, i32::unsigned_abs);
            }
            b"timeout" => {
                let end = positive(value()?).map(|ticks| self.shown + TICK * ticks.unsigned_abs());
                self.lifetime = end.or(self.lifetime);
            }
            b"hgt" => self.height = positive(value()?).or(self.height),
            b"backlight" => self.backlight.set(value()?),
            b"heartbeat" => match value()? {
                b"on" | b"open" => self.heartbeat = true,
                b"off" => self.heartbeat = false,
                _ => {}
            },
            b"cursor" => match value()? {
                b"off" => self.cursor = None,
                b"under" => self.cursor = Some(Cursor::Underline),
                b"on" | b"block" => self.cursor = Some(Cursor::Block),
                _ => {}
            },
            b"cursor_x" => self.cursor_at.x = within(value()?, grid.columns)?,
            b"cursor_y" => self.cursor_at.y = within(value()?, rows)?,
            _ => return Err(format!("unknown option {}", quote(word))),
        }
        Ok(())
    }

    pub fn widget(&mut self, name: &[u8]) -> Result<&mut Widget, Refusal> {
        self.find(name).map(|index| &mut self.widgets[index])
    }

    pub fn add_widget(
        &mut self,
        name: Name,
        kind: Kind,
        frame: Option<&[u8]>,
    ) -> Result<(), Refusal> {
        let (index, depth) = match frame {
            None => (self.widgets.len(), 0),
            Some(frame) => {
                let parent = self.find(frame)?;
                if self.widgets[parent].kind.0 != "frame" {
                    return Err(format!("{} is not a frame", quote(frame)));
                }
                let end = parent + 1 + inside(&self.widgets, parent).len();
                (end, self.widgets[parent].depth + 1)
            }
        };
        if kind.0 == "frame" && depth == FRAME_DEPTH {
            return Err(format!("frames may be {FRAME_DEPTH} deep at most"));
        }
        let widget = Widget {
            name,
            kind,
            depth,
            content: None,
        };
        self.widgets.insert(index, widget);
        Ok(())
    }

    /// A frame takes its widgets with it.
    pub fn delete_widget(&mut self, name: &[u8]) -> Result<(), Refusal> {
        let index = self.find(name)?;
        let last = index + inside(&self.widgets, index).len();
        self.widgets.drain(index..=last);
        Ok(())
    }

    fn find(&self, name: &[u8]) -> Result<usize, Refusal> {
        let index = self.widgets.iter().position(|widget| widget.name == name);
        index.ok_or_else(|| format!("unknown widget {}", quote(name)))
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

fn priority(word: &[u8]) -> Result<Priority, Refusal> {
    Ok(match (word, number(word)) {
        (b"hidden", _) => Priority::Hidden,
        (b"background", _) | (_, Some(192..)) => Priority::Background,
        (b"info", _) | (_, Some(65..=191)) => Priority::Info,
        (b"foreground", _) | (_, Some(1..=64)) => Priority::Foreground,
        (b"alert", _) => Priority::Alert,
        (b"input", _) => Priority::Input,
        _ => return Err(format!("unknown priority {}", quote(word))),
    })
}
