//! Breaks text into lines and places them in a box.

use std::borrow::Cow;
use std::rc::Rc;

use lcdd_picture::Rect;
use lcdd_protocol::{Align, Overflow, TextOptions, VerticalAlign};

use super::bidi::{Directions, trim_end};
use super::pen::Pen;
use crate::deadline;
use crate::font::{Cluster, is_ideographic};

pub const ELLIPSIS: char = '…';
/// A clipped line with more characters than this ends at the edge of its box.
const MAX_MEASURED: usize = 1024;

/// Where text goes, and how it is set there.
#[derive(Debug, Clone, Copy)]
pub struct TextBox {
    pub area: Rect,
    pub wrap: bool,
    pub overflow: Option<Overflow>,
    /// The box ends at the right because it was meant to, and not just because the canvas does.
    pub has_width: bool,
    /// The same for the bottom.
    pub has_height: bool,
    pub align: Align,
    pub valign: VerticalAlign,
}

pub struct Line<'a> {
    /// From left to right.
    pub text: Cow<'a, [Cluster]>,
    /// As it is read, and whole.
    pub source: &'a [Cluster],
    /// What the characters cover, which may reach out of the box.
    pub area: Rect,
    /// Whether the line starts at its right end.
    pub right_to_left: bool,
}

/// How well text fits a box, worst first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Overflows,
    SplitsWords,
    Whole,
}

/// A line before it has a place.
struct Piece<'a> {
    text: &'a [Cluster],
    /// Where the text starts in its paragraph.
    start: usize,
    splits_word: bool,
    directions: Option<Rc<Directions>>,
}

impl Piece<'_> {
    /// The characters from left to right, if that is not the order in which they are read.
    fn reordered(&self) -> Option<Vec<Cluster>> {
        let directions = self.directions.as_ref()?;
        Some(directions.reorder(self.start, self.text, None))
    }

    /// Reordering puts other characters at the ends, and those may overhang further.
    fn width(&self, pen: &impl Pen) -> i32 {
        let reordered = self.reordered().map_or(0, |text| pen.width(&text));
        pen.width(self.text).max(reordered)
    }

    /// Whether a box of this width would cut off more than blank space.
    fn loses_ink(&self, width: i32, pen: &impl Pen) -> bool {
        let text = trim_end(self.text);
        match &text[pen.fitting(text, width)..] {
            [] => false,
            [last] if self.directions.is_none() => pen.width(text) - pen.margin(last) > width,
            _ => true,
        }
    }

    /// Stops at the first character that does not fit, so a long line is not measured whole.
    fn fits(&self, width: i32, pen: &impl Pen) -> bool {
        pen.fitting(self.text, width) == self.text.len()
            && self
                .reordered()
                .is_none_or(|text| pen.width(&text) <= width)
    }
}

/// The `overflow` that the options ask for. Whoever says how to scroll wants scrolling.
pub fn overflow(options: &TextOptions) -> Option<Overflow> {
    let has_pace = options.scroll_speed.is_some()
        || options.scroll_pause_ms.is_some()
        || options.scroll_once == Some(true);
    options.overflow.or(has_pace.then_some(Overflow::Scroll))
}

/// The width and height of lines that start at the origin.
pub fn extent(lines: Vec<Rect>) -> (i32, i32) {
    let all = lines.into_iter().fold(Rect::default(), Rect::union);
    (all.width, all.height)
}

impl TextBox {
    /// The box of `DrawText` on a canvas with these `bounds`.
    pub fn at(corner: (i32, i32), options: &TextOptions, bounds: Rect) -> Self {
        Self {
            area: bounds.part(corner, options.width, options.height),
            wrap: options.wrap.unwrap_or(false),
            overflow: overflow(options),
            has_width: options.width.is_some(),
            has_height: options.height.is_some(),
            align: options.align.unwrap_or(Align::Left),
            valign: options.valign.unwrap_or(VerticalAlign::Top),
        }
    }

    /// The box of `ShowText`.
    pub fn whole(options: &TextOptions, bounds: Rect) -> Self {
        let place = Self::at((0, 0), options, bounds);
        Self {
            wrap: options.wrap.unwrap_or(!place.scrolls()),
            has_width: true,
            has_height: true,
            ..place
        }
    }

    /// The box of `SetLine`, in a `row` that spans the canvas.
    pub fn row(options: &TextOptions, row: Rect) -> Self {
        let width = options.width.unwrap_or(row.width);
        Self {
            area: Rect { width, ..row },
            wrap: false,
            ..Self::whole(options, row)
        }
    }

    /// Where the alignment puts something of this size.
    pub fn block(&self, width: i32, height: i32) -> Rect {
        let right = match self.align {
            Align::Center => (self.area.width - width) / 2,
            Align::Right => self.area.width - width,
            _ => 0,
        };
        let down = match self.valign {
            VerticalAlign::Middle => (self.area.height - height) / 2,
            VerticalAlign::Bottom => self.area.height - height,
            _ => 0,
        };
        Rect {
            width,
            height,
            ..self.area
        }
        .moved(right, down)
    }

    pub fn scrolls(&self) -> bool {
        self.overflow == Some(Overflow::Scroll)
    }

    pub fn fit(&self, text: &[Cluster], pen: &impl Pen) -> Fit {
        let rows = (self.area.height / pen.line_height()) as usize;
        // No character is narrower than 1, so a long text is turned down without a layout.
        let letters = text
            .iter()
            .filter(|it| !matches!(it.base, ' ' | '\n'))
            .count();
        if letters > rows.saturating_mul(self.area.width as usize) {
            return Fit::Overflows;
        }
        let mut fit = Fit::Whole;
        for (row, piece) in self.pieces(text, pen).enumerate() {
            if row >= rows || !piece.fits(self.area.width, pen) {
                return Fit::Overflows;
            }
            if piece.splits_word {
                fit = Fit::SplitsWords;
            }
        }
        fit
    }

    /// What each line would cover at the origin, whether or not the box has room for it.
    pub fn line_areas(&self, text: &[Cluster], pen: &impl Pen) -> Vec<Rect> {
        let height = pen.line_height();
        let area =
            |(piece, row): (Piece, i32)| Rect::new(0, row * height, piece.width(pen), height);
        self.pieces(text, pen).zip(0..).map(area).collect()
    }

    pub fn lines<'a>(&self, text: &'a [Cluster], pen: &impl Pen) -> Vec<Line<'a>> {
        let (area, height) = (self.area, pen.line_height());
        let shows_end =
            self.valign == VerticalAlign::Bottom && self.overflow != Some(Overflow::Ellipsis);
        let marks_bottom = self.marks_cut(self.has_height) && !shows_end;
        // Flowing text shows whole lines only: the top half of one more would read as noise. Where
        // a loss is marked, a line may lose no more than the tips of its tails.
        let least = if marks_bottom { height - height / 8 } else { 1 };
        let partial = area.height % height >= least && !self.wrap;
        let rows = (area.height / height + i32::from(partial)).max(1) as usize;

        let mut rest = self.pieces(text, pen);
        let wanted = if shows_end { usize::MAX } else { rows };
        let mut pieces: Vec<_> = rest.by_ref().take(wanted).collect();
        pieces.drain(..pieces.len().saturating_sub(rows));
        let more_follows = marks_bottom && rest.any(|piece| !trim_end(piece.text).is_empty());

        let all = pieces.len() as i32 * height;
        // Lines that are too tall show their start, unless they stand at the bottom.
        let all = if self.valign == VerticalAlign::Bottom {
            all
        } else {
            all.min(area.height)
        };
        let top = self.block(0, all).y;
        let place = |(row, piece): (usize, &Piece<'a>)| {
            let text = self.shown(piece, more_follows && row + 1 == rows, pen);
            let right_to_left = piece
                .directions
                .as_ref()
                .is_some_and(|d| d.is_right_to_left());
            let width = pen.width(&text);
            let x = match area.width - width {
                // A line that is too long shows its start.
                room @ ..0 => area.x.saturating_add(room * i32::from(right_to_left)),
                _ => self.block(width, 0).x,
            };
            Line {
                text,
                source: piece.text,
                area: Rect::new(x, top.saturating_add(row as i32 * height), width, height),
                right_to_left,
            }
        };
        pieces.iter().enumerate().map(place).collect()
    }

    /// Whether an ellipsis marks what is lost at a side of the box. By default, text slides off
    /// the edge of the canvas unmarked.
    fn marks_cut(&self, is_side_given: bool) -> bool {
        self.overflow
            .map_or(is_side_given, |it| it == Overflow::Ellipsis)
    }

    /// The characters of a line from left to right, shortened as `overflow` asks.
    fn shown<'a>(
        &self,
        piece: &Piece<'a>,
        more_follows: bool,
        pen: &impl Pen,
    ) -> Cow<'a, [Cluster]> {
        let (text, width) = (piece.text, self.area.width);
        let (text, suffix) =
            if more_follows || self.marks_cut(self.has_width) && piece.loses_ink(width, pen) {
                let kept = pen.fitting(text, width - pen.advance(&ELLIPSIS.into()));
                (trim_end(&text[..kept]), Some(ELLIPSIS.into()))
            } else if text.len() > MAX_MEASURED && !self.scrolls() {
                // Measuring all of a very long line would take long, since each new glyph is hinted.
                let kept = (pen.fitting(text, width) + 1).min(text.len());
                (&text[..kept], None)
            } else {
                (text, None)
            };
        match (&piece.directions, suffix) {
            (Some(directions), suffix) => directions.reorder(piece.start, text, suffix).into(),
            (None, Some(suffix)) => [text, &[suffix]].concat().into(),
            (None, None) => text.into(),
        }
    }

    fn pieces<'a>(&self, text: &'a [Cluster], pen: &impl Pen) -> impl Iterator<Item = Piece<'a>> {
        let paragraphs = text
            .split(|it| it.base == '\n')
            .take_while(|_| !deadline::has_passed());
        paragraphs.flat_map(move |paragraph| {
            let directions = Directions::of(paragraph).map(Rc::new);
            let mut next = Some(0);
            std::iter::from_fn(move || {
                let start = next.take().filter(|_| !deadline::has_passed())?;
                let rest = &paragraph[start..];
                let mut most = match self.wrap {
                    true => pen.fitting(rest, self.area.width).max(1),
                    false => rest.len(),
                };
                loop {
                    let (length, splits_word) = first_break(rest, most);
                    let (text, after) = rest.split_at(length);
                    let piece = Piece {
                        text: if after.is_empty() {
                            text
                        } else {
                            trim_end(text)
                        },
                        start,
                        splits_word,
                        directions: directions.clone(),
                    };
                    // Only a reordered line can turn out wider than it was reckoned.
                    let may_shrink = self.wrap && directions.is_some() && piece.text.len() > 1;
                    if may_shrink && !deadline::has_passed() && !piece.fits(self.area.width, pen) {
                        most = piece.text.len() - 1;
                        continue;
                    }
                    let gap = after.iter().position(|it| it.base != ' ');
                    next = gap.map(|gap| start + length + gap);
                    return Some(piece);
                }
            })
        })
    }
}

/// How many characters go on a line that holds `most`, and whether that splits a word.
fn first_break(text: &[Cluster], most: usize) -> (usize, bool) {
    if most >= text.len() {
        return (text.len(), false);
    }
    let indent = text[..most].iter().take_while(|it| it.base == ' ').count();
    let gap = (indent + 1..=most).rfind(|&at| may_break(&text[..at], text[at].base));
    (gap.unwrap_or(most), gap.is_none())
}

fn may_break(before: &[Cluster], next: char) -> bool {
    let back = |count| before.iter().nth_back(count).map(|it| it.base);
    match (back(1), back(0), next) {
        (_, Some(' '), _) | (.., ' ') => true,
        // Not the sign of -5, nor the hyphens of a date.
        (Some(letter), Some('-' | '–' | '—' | '/'), _) => letter.is_alphabetic(),
        _ if "、。，！？」）ー゛ﾞﾟ".contains(next) => false,
        (_, last, _) => last.is_some_and(|last| is_ideographic(last) || is_ideographic(next)),
    }
}
