//! Breaks text into lines and places them in a box.

use std::borrow::Cow;

use lcdd_protocol::{Align, Overflow, TextOptions, VerticalAlign};

use super::Pen;
use crate::picture::Rect;

const ELLIPSIS: char = '…';

/// Where text goes, and how it is set there.
#[derive(Debug, Clone, Copy)]
pub struct TextBox {
    pub area: Rect,
    pub wrap: bool,
    pub overflow: Overflow,
    align: Align,
    valign: VerticalAlign,
}

pub struct Line<'a> {
    pub text: Cow<'a, [char]>,
    /// What the characters cover, which may reach out of the box.
    pub area: Rect,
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
    text: &'a [char],
    splits_word: bool,
}

impl TextBox {
    pub fn new(area: Rect, options: &TextOptions) -> Self {
        Self {
            area,
            wrap: options.wrap.unwrap_or(false),
            overflow: options.overflow.unwrap_or(Overflow::Clip),
            align: options.align.unwrap_or(Align::Left),
            valign: options.valign.unwrap_or(VerticalAlign::Top),
        }
    }

    pub fn fit(&self, text: &[char], pen: &impl Pen) -> Fit {
        let rows = (self.area.height / pen.line_height()) as usize;
        let mut fit = Fit::Whole;
        for (row, piece) in self.pieces(text, pen).enumerate() {
            if row >= rows || fitting(piece.text, self.area.width, pen) < piece.text.len() {
                return Fit::Overflows;
            }
            if piece.splits_word {
                fit = Fit::SplitsWords;
            }
        }
        fit
    }

    pub fn lines<'a>(&self, text: &'a [char], pen: &impl Pen) -> Vec<Line<'a>> {
        let (area, height) = (self.area, pen.line_height());
        let ellipsis = self.overflow == Overflow::Ellipsis;
        // Flowing text shows whole lines only: the top half of one more would read as noise.
        let partial = area.height % height > 0 && !self.wrap && !ellipsis;
        let rows = (area.height / height + i32::from(partial)).max(1) as usize;
        let shows_end = self.valign == VerticalAlign::Bottom && !ellipsis;

        let wanted = if shows_end { usize::MAX } else { rows + 1 };
        let mut pieces: Vec<_> = self.pieces(text, pen).take(wanted).collect();
        let surplus = pieces.len().saturating_sub(rows);
        match shows_end {
            true => drop(pieces.drain(..surplus)),
            false => pieces.truncate(rows),
        }

        let room = area.height - pieces.len() as i32 * height;
        let top = area.y.saturating_add(match self.valign {
            VerticalAlign::Middle => room.max(0) / 2,
            VerticalAlign::Bottom => room,
            _ => 0,
        });
        let place = |(row, piece): (usize, &Piece<'a>)| {
            let mut text = Cow::Borrowed(piece.text);
            let mut width = pen.width(&text);
            if ellipsis && (width > area.width || surplus > 0 && row + 1 == rows) {
                let kept = fitting(&text, area.width - pen.advance(ELLIPSIS), pen);
                text = [trim_end(&text[..kept]), &[ELLIPSIS]].concat().into();
                width = pen.width(&text);
            }
            let room = (area.width - width).max(0);
            let x = area.x.saturating_add(match self.align {
                Align::Center => room / 2,
                Align::Right => room,
                _ => 0,
            });
            let area = Rect::new(x, top.saturating_add(row as i32 * height), width, height);
            Line { text, area }
        };
        pieces.iter().enumerate().map(place).collect()
    }

    fn pieces<'a>(&self, text: &'a [char], pen: &impl Pen) -> impl Iterator<Item = Piece<'a>> {
        text.split(|&c| c == '\n').flat_map(move |paragraph| {
            let mut rest = Some(paragraph);
            std::iter::from_fn(move || {
                let text = rest.take()?;
                let (piece, after) = self.first_piece(text, pen);
                let next = after.iter().position(|&c| c != ' ');
                rest = next.map(|start| &after[start..]);
                Some(piece)
            })
        })
    }

    fn first_piece<'a>(&self, text: &'a [char], pen: &impl Pen) -> (Piece<'a>, &'a [char]) {
        let most = match self.wrap {
            true => fitting(text, self.area.width, pen).max(1),
            false => text.len(),
        };
        if most >= text.len() {
            return (
                Piece {
                    text,
                    splits_word: false,
                },
                &[],
            );
        }
        let indent = text[..most].iter().take_while(|&&c| c == ' ').count();
        let gap = (indent + 1..=most).rfind(|&at| may_break(&text[..at], text[at]));
        let (line, rest) = text.split_at(gap.unwrap_or(most));
        let piece = Piece {
            text: trim_end(line),
            splits_word: gap.is_none(),
        };
        (piece, rest)
    }
}

/// How many characters from the start of `text` fit into `width`.
fn fitting(text: &[char], mut width: i32, pen: &impl Pen) -> usize {
    let fits = |character: &&char| {
        width -= pen.advance(**character);
        width >= 0
    };
    text.iter().take_while(fits).count()
}

fn may_break(before: &[char], next: char) -> bool {
    let is_ideographic = |c: char| matches!(c, '\u{2e80}'..='\u{9fff}' | '\u{20000}'..='\u{3ffff}');
    match (before, next) {
        ([.., ' '], _) | (_, ' ') => true,
        // Not the sign of -5, nor the hyphens of a date.
        ([.., letter, '-' | '–' | '—' | '/'], _) => letter.is_alphabetic(),
        (_, '、' | '。' | '，' | '！' | '？' | '」' | '）' | 'ー' | '゛' | 'ﾞ' | 'ﾟ') => {
            false
        }
        ([.., last], _) => is_ideographic(*last) || is_ideographic(next),
        ([], _) => false,
    }
}

fn trim_end(text: &[char]) -> &[char] {
    let last = text.iter().rposition(|&c| c != ' ');
    &text[..last.map_or(0, |last| last + 1)]
}
