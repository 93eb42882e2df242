//! The things that a client puts on a screen.

use crate::units::Size;

/// The name of a screen, a widget or a key, in the bytes that the client sent.
pub type Name = Vec<u8>;

/// One character for each cell, with no control character but [`RIGHT_HALF`].
pub type Text = Vec<char>;

/// The second cell of a Chinese, Japanese or Korean character.
pub const RIGHT_HALF: char = '\0';

/// A type of widget as `widget_add` names it, and the words that `widget_set` takes for it.
pub type Kind = (&'static str, &'static str);

/// In a screen's list of widgets, a frame is followed by all that it holds.
#[derive(Debug)]
pub struct Widget {
    pub name: Name,
    pub kind: Kind,
    /// The number of frames around it.
    pub depth: usize,
    /// Its position and what it shows there; `None` until the client sets them.
    pub content: Option<(Point, Content)>,
}

/// What a widget shows. Widths and sizes count cells.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Content {
    /// A string or an icon.
    Text(Text),
    Title(Text),
    /// Of this many pixels.
    HorizontalBar(i32),
    /// Of this many pixels.
    VerticalBar(i32),
    ProgressBar {
        width: i32,
        thousandths: i32,
        labels: [Text; 2],
    },
    Scroller {
        size: Size,
        motion: Motion,
        speed: i32,
        text: Text,
    },
    Frame {
        size: Size,
        height: i32,
        speed: i32,
    },
    /// 0 to 9, or 10 for a colon. Any other draws nothing.
    Number(i32),
}

/// A cell, counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Point {
    pub x: i32,
    pub y: i32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    /// To and fro.
    Horizontal,
    /// Round and round.
    Marquee,
    /// Cut into rows, which go up and down.
    Vertical,
}

/// The widgets inside the one at `index`, at any depth.
pub fn inside(widgets: &[Widget], index: usize) -> &[Widget] {
    let (depth, rest) = (widgets[index].depth, &widgets[index + 1..]);
    let end = rest.iter().position(|widget| widget.depth <= depth);
    &rest[..end.unwrap_or(rest.len())]
}

impl Widget {
    pub fn characters(&self) -> usize {
        self.content.as_ref().map_or(0, |(_, it)| it.characters())
    }
}

impl Content {
    pub fn characters(&self) -> usize {
        match self {
            Self::Text(text) | Self::Title(text) | Self::Scroller { text, .. } => text.len(),
            Self::ProgressBar { labels, .. } => labels.iter().map(Vec::len).sum(),
            _ => 0,
        }
    }
}
