//! One screen of a client: its settings and its widgets.

use std::slice::Iter;
use std::time::Duration;

use lcdd_client::Cursor;

use crate::limits::FRAME_DEPTH;
use crate::parser::{Refusal, Word, number, option, quote};
use crate::settings::{Priority, Settings};
use crate::units::{Geometry, TICK};
use crate::widget::{Content, Kind, Name, Widget};

#[derive(Debug)]
pub struct ClientScreen {
    pub name: Name,
    /// Rises with each screen that its client adds, so a screen is new even if its name is not.
    pub serial: u64,
    pub settings: Settings,
    pub widgets: Vec<Widget>,
    /// Its time on show, over all of its turns.
    pub shown: Duration,
    /// It is deleted when `shown` reaches this.
    lifetime: Option<Duration>,
}

/// What counts towards a client's limits.
#[derive(Debug, Clone, Copy, Default)]
pub struct Usage {
    pub widgets: usize,
    pub characters: usize,
}

impl ClientScreen {
    pub fn new(name: Name, serial: u64) -> Self {
        Self {
            name,
            serial,
            settings: Settings::default(),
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
        let settings = &mut self.settings;
        let mut value = || {
            let value = rest.next().map(Vec::as_slice);
            value.ok_or_else(|| format!("{} needs a value", quote(word)))
        };
        let positive = |word| number(word).filter(|&number| number > 0);
        let within = |word, last| {
            let position = number(word).filter(|position| (1..=last).contains(position));
            position.ok_or_else(|| format!("the cursor goes from 1 to {last}"))
        };
        let rows = settings.height.unwrap_or(0).max(grid.rows);
        match option(word) {
            b"name" | b"wid" => _ = value()?,
            b"priority" => settings.priority = priority(value()?)?,
            b"duration" => {
                settings.duration = positive(value()?).map_or(settings.duration, i32::unsigned_abs);
            }
            b"timeout" => {
                let end = positive(value()?).map(|ticks| self.shown + TICK * ticks.unsigned_abs());
                self.lifetime = end.or(self.lifetime);
            }
            b"hgt" => settings.height = positive(value()?).or(settings.height),
            b"backlight" => settings.backlight.set(value()?),
            b"heartbeat" => match value()? {
                b"on" | b"open" => settings.heartbeat = true,
                b"off" => settings.heartbeat = false,
                _ => {}
            },
            b"cursor" => match value()? {
                b"off" => settings.cursor = None,
                b"under" => settings.cursor = Some(Cursor::Underline),
                b"on" | b"block" => settings.cursor = Some(Cursor::Block),
                _ => {}
            },
            b"cursor_x" => settings.cursor_at.x = within(value()?, grid.columns)?,
            b"cursor_y" => settings.cursor_at.y = within(value()?, rows)?,
            _ => return Err(format!("unknown option {}", quote(word))),
        }
        Ok(())
    }

    pub fn widget(&mut self, name: &[u8]) -> Result<&mut Widget, Refusal> {
        let place = self.find(name)?;
        Ok(&mut place.siblings[place.index])
    }

    pub fn add_widget(
        &mut self,
        name: Name,
        kind: Kind,
        frame: Option<&[u8]>,
    ) -> Result<(), Refusal> {
        let siblings = match frame {
            None => &mut self.widgets,
            Some(frame) => {
                let place = self.find(frame)?;
                let parent = &mut place.siblings[place.index];
                if parent.kind != Kind::Frame {
                    return Err(format!("{} is not a frame", quote(frame)));
                }
                if kind == Kind::Frame && place.depth == FRAME_DEPTH {
                    return Err(format!("frames may be {FRAME_DEPTH} deep at most"));
                }
                &mut parent.children
            }
        };
        siblings.push(Widget {
            name,
            kind,
            content: None,
            children: Vec::new(),
        });
        Ok(())
    }

    /// A frame takes its widgets with it.
    pub fn delete_widget(&mut self, name: &[u8]) -> Result<(), Refusal> {
        let place = self.find(name)?;
        place.siblings.remove(place.index);
        Ok(())
    }

    fn find(&mut self, name: &[u8]) -> Result<Place<'_>, Refusal> {
        find(&mut self.widgets, name, 1).ok_or_else(|| format!("unknown widget {}", quote(name)))
    }
}

impl Usage {
    pub fn plus(self, widgets: &[Widget]) -> Self {
        widgets.iter().fold(self, |sum, widget| {
            let characters = widget.content.as_ref().map_or(0, Content::characters);
            let with_widget = Self {
                widgets: sum.widgets + 1,
                characters: sum.characters + characters,
            };
            with_widget.plus(&widget.children)
        })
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

/// Where a widget is among the frames of a screen.
struct Place<'a> {
    siblings: &'a mut Vec<Widget>,
    index: usize,
    /// 1 for a widget outside any frame.
    depth: usize,
}

fn find<'a>(siblings: &'a mut Vec<Widget>, name: &[u8], depth: usize) -> Option<Place<'a>> {
    match siblings.iter().position(|widget| widget.name == name) {
        Some(index) => Some(Place {
            siblings,
            index,
            depth,
        }),
        None => siblings
            .iter_mut()
            .find_map(|widget| find(&mut widget.children, name, depth + 1)),
    }
}
