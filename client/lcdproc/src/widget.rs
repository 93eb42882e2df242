//! The things that a client puts on a screen.

/// The name of a screen, a widget or a key, in the bytes that the client sent.
pub type Name = Vec<u8>;

/// One character for each cell, with no control character but [`RIGHT_HALF`].
pub type Text = Vec<char>;

/// The second cell of a Chinese, Japanese or Korean character.
pub const RIGHT_HALF: char = '\0';

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    String,
    Title,
    HorizontalBar,
    VerticalBar,
    ProgressBar,
    Icon,
    Scroller,
    Frame,
    Number,
}

#[derive(Debug)]
pub struct Widget {
    pub name: Name,
    pub kind: Kind,
    /// `None` until the client sets it.
    pub content: Option<Content>,
    /// What a frame holds.
    pub children: Vec<Widget>,
}

/// What `widget_set` gives a widget. Positions count cells from 1, and lengths count pixels.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Content {
    /// A string or an icon.
    Text {
        at: Point,
        text: Text,
    },
    Title(Text),
    HorizontalBar {
        at: Point,
        length: i32,
    },
    VerticalBar {
        at: Point,
        length: i32,
    },
    ProgressBar {
        at: Point,
        width: i32,
        thousandths: i32,
        labels: [Text; 2],
    },
    Scroller {
        window: Window,
        motion: Motion,
        speed: i32,
        text: Text,
    },
    Frame {
        window: Window,
        height: i32,
        speed: i32,
    },
    /// 0 to 9, or 10 for a colon. Any other draws nothing.
    Number {
        x: i32,
        digit: i32,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Point {
    pub x: i32,
    pub y: i32,
}

/// The top left and the bottom right cell of a scroller or a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Window {
    pub first: Point,
    pub last: Point,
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

impl Widget {
    pub fn characters(&self) -> usize {
        self.content.as_ref().map_or(0, Content::characters)
    }

    /// The sum of `measure` over this widget and all that it holds.
    pub fn total(&self, measure: fn(&Self) -> usize) -> usize {
        let inside = self.children.iter().map(|child| child.total(measure));
        measure(self) + inside.sum::<usize>()
    }
}

impl Content {
    pub fn characters(&self) -> usize {
        match self {
            Self::Text { text, .. } | Self::Title(text) | Self::Scroller { text, .. } => text.len(),
            Self::ProgressBar { labels, .. } => labels.iter().map(Vec::len).sum(),
            _ => 0,
        }
    }
}
