//! Reads the kind of a widget, and the words of `widget_set`, which depend on it.

use super::text::text;
use super::words::{Refusal, Word, number, quote};
use crate::widget::{Content, Kind, Motion, Point, Window};

/// Positions stop here, far off any display, so that sums of them cannot overflow.
const FARTHEST: i32 = 1 << 16;

const ICONS: [(&str, char); 22] = [
    ("BLOCK_FILLED", '█'),
    ("HEART_OPEN", '♡'),
    ("HEART_FILLED", '♥'),
    ("ARROW_UP", '↑'),
    ("ARROW_DOWN", '↓'),
    ("ARROW_LEFT", '←'),
    ("ARROW_RIGHT", '→'),
    ("CHECKBOX_OFF", '☐'),
    ("CHECKBOX_ON", '☑'),
    ("CHECKBOX_GRAY", '☒'),
    ("SELECTOR_AT_LEFT", '▶'),
    ("SELECTOR_AT_RIGHT", '◀'),
    ("ELLIPSIS", '…'),
    ("STOP", '■'),
    ("PAUSE", '⏸'),
    ("PLAY", '▶'),
    ("PLAYR", '◀'),
    ("FF", '⏩'),
    ("FR", '⏪'),
    ("NEXT", '⏭'),
    ("PREV", '⏮'),
    ("REC", '●'),
];

pub fn kind(word: &[u8]) -> Result<Kind, Refusal> {
    Ok(match word {
        b"string" => Kind::String,
        b"title" => Kind::Title,
        b"hbar" => Kind::HorizontalBar,
        b"vbar" => Kind::VerticalBar,
        b"pbar" => Kind::ProgressBar,
        b"icon" => Kind::Icon,
        b"scroller" => Kind::Scroller,
        b"frame" => Kind::Frame,
        b"num" => Kind::Number,
        _ => return Err(format!("unknown widget type {}", quote(word))),
    })
}

pub fn parse_content(kind: Kind, words: &[Word], is_graphic: bool) -> Result<Content, Refusal> {
    let text = |word: &Word| text(word, is_graphic);
    let amount = |word: &Word| number(word).unwrap_or(0);
    Ok(match (kind, words) {
        (Kind::String, [x, y, string]) => Content::Text {
            at: point(x, y)?,
            text: text(string),
        },
        (Kind::Icon, [x, y, name]) => Content::Text {
            at: point(x, y)?,
            text: vec![icon(name)?],
        },
        (Kind::Title, [title]) => Content::Title(text(title)),
        (Kind::HorizontalBar, [x, y, length]) => Content::HorizontalBar {
            at: point(x, y)?,
            length: amount(length),
        },
        (Kind::VerticalBar, [x, y, length]) => Content::VerticalBar {
            at: point(x, y)?,
            length: amount(length),
        },
        (Kind::ProgressBar, [x, y, width, thousandths, labels @ ..]) if labels.len() <= 2 => {
            Content::ProgressBar {
                at: point(x, y)?,
                width: position(width)?,
                thousandths: amount(thousandths).clamp(0, 1000),
                labels: match labels {
                    [] => [vec!['['], vec![']']],
                    _ => [0, 1].map(|side| labels.get(side).map(text).unwrap_or_default()),
                },
            }
        }
        (Kind::Scroller, [left, top, right, bottom, direction, speed, string]) => {
            Content::Scroller {
                window: window([left, top, right, bottom])?,
                motion: motion(direction)?,
                speed: amount(speed),
                text: text(string),
            }
        }
        (Kind::Frame, [left, top, right, bottom, width, height, direction, speed]) => {
            position(width)?;
            Content::Frame {
                window: window([left, top, right, bottom])?,
                height: position(height)?,
                speed: match motion(direction) {
                    Ok(Motion::Vertical) => amount(speed),
                    Ok(Motion::Horizontal) => 0,
                    _ => return Err("the direction of a frame is h or v".into()),
                },
            }
        }
        (Kind::Number, [x, digit]) => Content::Number {
            x: position(x)?,
            digit: position(digit)?,
        },
        _ => return Err(format!("this widget takes: {}", usage(kind))),
    })
}

fn usage(kind: Kind) -> &'static str {
    match kind {
        Kind::String => "X Y TEXT",
        Kind::Icon => "X Y NAME",
        Kind::Title => "TEXT",
        Kind::HorizontalBar | Kind::VerticalBar => "X Y LENGTH",
        Kind::ProgressBar => "X Y WIDTH THOUSANDTHS [LEFT [RIGHT]]",
        Kind::Scroller => "LEFT TOP RIGHT BOTTOM h|m|v SPEED TEXT",
        Kind::Frame => "LEFT TOP RIGHT BOTTOM WIDTH HEIGHT h|v SPEED",
        Kind::Number => "X DIGIT",
    }
}

fn position(word: &[u8]) -> Result<i32, Refusal> {
    match number(word) {
        Some(position @ 0..) => Ok(position.min(FARTHEST)),
        _ => Err(format!("{} is not a number from 0 up", quote(word))),
    }
}

fn point(x: &[u8], y: &[u8]) -> Result<Point, Refusal> {
    let (x, y) = (position(x)?, position(y)?);
    Ok(Point { x, y })
}

fn window([left, top, right, bottom]: [&Word; 4]) -> Result<Window, Refusal> {
    let (first, last) = (point(left, top)?, point(right, bottom)?);
    Ok(Window { first, last })
}

fn motion(word: &[u8]) -> Result<Motion, Refusal> {
    match word.first() {
        Some(b'h') => Ok(Motion::Horizontal),
        Some(b'm') => Ok(Motion::Marquee),
        Some(b'v') => Ok(Motion::Vertical),
        _ => Err("the direction of a scroller is h, m or v".into()),
    }
}

fn icon(word: &[u8]) -> Result<char, Refusal> {
    let mut icons = ICONS.into_iter();
    let found = icons.find(|(name, _)| word.eq_ignore_ascii_case(name.as_bytes()));
    let (_, symbol) = found.ok_or_else(|| format!("unknown icon {}", quote(word)))?;
    Ok(symbol)
}
