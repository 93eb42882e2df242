//! Reads the kind of a widget, and the words of `widget_set`, which depend on it.

use super::text::text;
use super::words::{Refusal, Word, number, quote};
use crate::units::Size;
use crate::widget::{Content, Kind, Motion, Point};

/// Positions stop here, far off any display, so that sums of them cannot overflow.
const FARTHEST: i32 = 1 << 16;

const KINDS: [Kind; 9] = [
    ("string", "X Y TEXT"),
    ("icon", "X Y NAME"),
    ("title", "TEXT"),
    ("hbar", "X Y LENGTH"),
    ("vbar", "X Y LENGTH"),
    ("pbar", "X Y WIDTH THOUSANDTHS [LEFT [RIGHT]]"),
    ("scroller", "LEFT TOP RIGHT BOTTOM h|m|v SPEED TEXT"),
    ("frame", "LEFT TOP RIGHT BOTTOM WIDTH HEIGHT h|v SPEED"),
    ("num", "X DIGIT"),
];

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
    let found = KINDS.into_iter().find(|(name, _)| name.as_bytes() == word);
    found.ok_or_else(|| format!("unknown widget type {}", quote(word)))
}

pub fn parse_content(
    (kind, usage): Kind,
    words: &[Word],
    is_graphic: bool,
) -> Result<(Point, Content), Refusal> {
    let text = |word: &Word| text(word, is_graphic);
    let amount = |word: &Word| number(word).unwrap_or(0);
    Ok(match (kind, words) {
        ("string", [x, y, string]) => (point(x, y)?, Content::Text(text(string))),
        ("icon", [x, y, name]) => (point(x, y)?, Content::Text(vec![icon(name)?])),
        ("title", [title]) => (Point { x: 1, y: 1 }, Content::Title(text(title))),
        ("hbar", [x, y, length]) => (point(x, y)?, Content::HorizontalBar(amount(length))),
        ("vbar", [x, y, length]) => (point(x, y)?, Content::VerticalBar(amount(length))),
        ("pbar", [x, y, width, thousandths, labels @ ..]) if labels.len() <= 2 => (
            point(x, y)?,
            Content::ProgressBar {
                width: position(width)?,
                thousandths: amount(thousandths).clamp(0, 1000),
                labels: match labels {
                    [] => [vec!['['], vec![']']],
                    _ => [0, 1].map(|side| labels.get(side).map(text).unwrap_or_default()),
                },
            },
        ),
        ("scroller", [left, top, right, bottom, direction, speed, string]) => (
            point(left, top)?,
            Content::Scroller {
                size: size(point(left, top)?, point(right, bottom)?),
                motion: motion(direction)?,
                speed: amount(speed),
                text: text(string),
            },
        ),
        ("frame", [left, top, right, bottom, width, height, direction, speed]) => {
            position(width)?;
            let frame = Content::Frame {
                size: size(point(left, top)?, point(right, bottom)?),
                height: position(height)?,
                speed: match motion(direction) {
                    Ok(Motion::Vertical) => amount(speed),
                    Ok(Motion::Horizontal) => 0,
                    _ => return Err("the direction of a frame is h or v".into()),
                },
            };
            (point(left, top)?, frame)
        }
        ("num", [x, digit]) => (point(x, b"1")?, Content::Number(position(digit)?)),
        _ => return Err(format!("this widget takes: {usage}")),
    })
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

fn size(first: Point, last: Point) -> Size {
    (last.x - first.x + 1, last.y - first.y + 1)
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
