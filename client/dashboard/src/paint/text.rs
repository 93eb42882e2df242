//! Fits text into its place: by a shorter form, more lines or a smaller font, or else by scrolling.

use lcdd_client::{Align, BitmapOptions, Op, Overflow, TextOptions, VerticalAlign};
use lcdd_picture::Rect;

use super::Painter;
use crate::layout::{LabelPlace, Style, TileForm};
use crate::page::font::Font;
use crate::page::{Line, Tile, icon};
use crate::reading::{PLACEHOLDER, Quantity};
use crate::values::Status;

/// The grey level of muted text.
const MUTED: i32 = 10;

#[derive(Clone, Copy)]
pub struct Pen {
    font: Font,
    style: Style,
    keeps_font: bool,
}

impl Pen {
    pub fn new(font: Font, style: Style) -> Self {
        Self {
            font,
            style,
            keeps_font: false,
        }
    }
}

impl Painter<'_> {
    pub(super) fn line(&mut self, mut area: Rect, line: &Line, font: Font, style: Style) {
        let keeps_font = line.keeps_font;
        let pen = Pen {
            font,
            style,
            keeps_font,
        };
        let width = |text: &str| self.ruler.width(font, text);
        let (texts, rights) = (line.text.fill(self.values), line.right.fill(self.values));
        let pairs = texts
            .iter()
            .flat_map(|text| rights.iter().map(move |right| (text, right)));
        let needed = |(text, right): (&String, &String)| {
            width(text) + width(right) + if right.is_empty() { 0 } else { width(" ") }
        };
        let fitting = pairs.clone().find(|&pair| needed(pair) <= area.width);
        let Some((text, right)) = fitting.or(pairs.last()) else {
            return;
        };
        if !right.is_empty() {
            let (text_width, right_width) = (width(text), width(right));
            // Without the space between them, both may still show whole.
            let space = if text_width + right_width == area.width {
                0
            } else {
                width(" ")
            };
            // The right text is mostly a value, so it has the first claim, up to two thirds.
            let room = area.width - (text_width + space).min(area.width / 3);
            let first = area.cut_right(right_width.min(room)).cut_top(font.height());
            area.cut_right(space);
            self.fitted(first, right, pen, Align::Right);
        }
        self.fitted(area, text, pen, line.align);
    }

    pub(super) fn big(&mut self, area: Rect, line: &Line, font: Font) {
        let text = line.text.fill(self.values).swap_remove(0);
        let options = TextOptions::new().fit(true).wrap(true).align(line.align);
        self.write(
            area,
            text,
            Pen::new(font, Style::Plain),
            options.overflow(Overflow::Ellipsis),
        );
    }

    pub(super) fn tile(&mut self, mut area: Rect, tile: &Tile, form: TileForm) {
        let line = form.figure.height();
        let mut quantity = match self.values.status(&tile.source) {
            Status::Read(reading) if reading.original.is_none() => reading.quantity.clone().ok(),
            _ => None,
        };
        let mut align = tile.align;
        if let Some(icon) = tile.icon {
            let place = if form.place == LabelPlace::Above {
                (area, align) = (area.middle(icon::SIDE + line), Align::Center);
                let mut strip = area.cut_top(icon::SIDE);
                strip.cut_left((strip.width - icon::SIDE) / 2);
                strip.cut_left(icon::SIDE)
            } else {
                area.cut_left((area.width - icon::SIDE - icon::GAP - form.room) / 2);
                let place = area.cut_left(icon::SIDE).middle(icon::SIDE);
                area.cut_left(icon::GAP);
                place
            };
            if place.width.min(place.height) == icon::SIDE
                && let Some(bitmap) = icon.bitmap()
            {
                self.bitmap(place, bitmap, BitmapOptions::new());
            }
        } else if !tile.label.is_empty() {
            let (mut label, height) = (Line::new(tile.label.clone(), ""), form.label.height());
            let place = match form.place {
                LabelPlace::Above => {
                    (area, label.align) = (area.middle(height + line), align);
                    area.cut_top(height)
                }
                LabelPlace::AboveWithUnit => {
                    (area, align) = (area.middle(height + line), Align::Right);
                    let unit = quantity.as_mut().map(|it| std::mem::take(&mut it.unit));
                    label.right = unit.unwrap_or_default().trim().into();
                    area.cut_top(height)
                }
                LabelPlace::Beside => {
                    let mut width = area.width - tile.figure_width(form.figure, self.ruler);
                    align = Align::Right;
                    // At the right of a column, it would read as part of the next column's label.
                    if area.width <= self.screen.area.width / 2 {
                        let text = tile.label.whole(self.values) + " ";
                        width = width.min(self.ruler.width(form.label, &text));
                        align = Align::Left;
                    }
                    let mut place = area.cut_left(width).middle(line.max(height));
                    place.cut_top(form.figure.ascent() - form.label.ascent());
                    place.cut_top(height)
                }
            };
            self.line(place, &label, form.label, Style::Muted);
        }
        let area = area.middle(line);
        match quantity {
            Some(quantity) => self.figure(
                area,
                &quantity,
                [form.figure, tile.unit_font(form.figure)],
                align,
            ),
            None => {
                let text = Line::new(tile.source.clone(), "");
                self.line(area, &Line { align, ..text }, form.figure, Style::Plain);
            }
        }
    }

    /// A number and its unit, each in its font.
    fn figure(&mut self, mut area: Rect, quantity: &Quantity, fonts: [Font; 2], align: Align) {
        let ([font, _], [pen, small]) = (fonts, fonts.map(|font| Pen::new(font, Style::Plain)));
        let figure = self.ruler.width(font, &quantity.figure);
        let unit = self.ruler.width(small.font, &quantity.unit);
        let spare = area.width - figure - unit;
        if spare < 0 {
            return self.fitted(area, &quantity.to_string(), pen, align);
        }
        area.cut_left(match align {
            Align::Center => spare / 2,
            Align::Right => spare,
            _ => 0,
        });
        self.fitted(area.cut_left(figure), &quantity.figure, pen, Align::Left);
        area.cut_top(font.ascent() - small.font.ascent());
        let place = area.cut_top(small.font.height()).cut_left(unit);
        self.fitted(place, &quantity.unit, small, Align::Left);
    }

    pub(super) fn fitted(&mut self, area: Rect, text: &str, pen: Pen, align: Align) {
        // At half the size, a name no longer reads as a heading.
        let is_large = |font: &Font| 2 * font.height() > pen.font.height();
        let mut fonts = Vec::from_iter(pen.font.and_smaller().take_while(is_large));
        let smallest = fonts.last().copied().unwrap_or(pen.font);
        fonts.extend((smallest == Font::SMALL && pen.style != Style::Title).then_some(Font::TINY));
        fonts.truncate(if pen.keeps_font { 1 } else { fonts.len() });
        let most = (area.height / pen.font.height().max(1)).max(1) as usize;
        let fitted = fonts.into_iter().find_map(|font| {
            let fits = |line: &str| self.ruler.width(font, line) <= area.width;
            Some((font, fold(text, most, fits)?.join("\n"), Overflow::Clip))
        });
        // A smaller font shows more of a title, but only makes a scrolling line harder to read.
        let (font, text, overflow) = fitted.unwrap_or(match pen.style {
            Style::Title if !pen.keeps_font => (smallest, text.into(), Overflow::Ellipsis),
            _ => (pen.font, text.into(), Overflow::Scroll),
        });
        let options = TextOptions::new().align(align).overflow(overflow);
        self.write(area, text, Pen { font, ..pen }, options);
    }

    fn write(&mut self, area: Rect, mut text: String, pen: Pen, options: TextOptions) {
        // One text that lcdd refuses must not have it refuse the whole sheet.
        if text
            .lines()
            .any(|line| self.ruler.size(pen.font, line).is_none())
        {
            text = PLACEHOLDER.into();
        }
        let mut options = options.width(area.width).height(area.height);
        options.font = pen.font.name();
        if !self.screen.is_character {
            options.valign = Some(VerticalAlign::Middle);
            options.level = (pen.style == Style::Muted && self.screen.has_greys).then_some(MUTED);
            options.invert = (pen.style == Style::Title).then_some(!self.screen.emissive);
        }
        if !text.is_empty() {
            let at = (area.x, area.y);
            self.add(area, Op::Text { at, text, options });
        }
    }
}

/// Breaks text at spaces, and after the marks in addresses and names. `None` if `most` lines are too few.
fn fold(text: &str, most: usize, fits: impl Fn(&str) -> bool) -> Option<Vec<&str>> {
    let mut lines = Vec::new();
    let mut rest = text;
    while !fits(rest) {
        if lines.len() + 1 >= most {
            return None;
        }
        let breaks = rest.match_indices([' ', '.', ':', '-', '/']);
        // A minus stays with its number.
        let is_sign = |at: usize| {
            rest[at..].starts_with('-') && rest[..at].chars().last().is_none_or(|c| c == ' ')
        };
        let starts = breaks
            .filter(|&(at, _)| !is_sign(at))
            .map(|(at, _)| rest[..=at].trim_end());
        let line = starts.take_while(|line| fits(line)).last();
        let line = line.filter(|line| !line.is_empty())?;
        lines.push(line);
        rest = rest[line.len()..].trim_start();
    }
    lines.extend((!rest.is_empty()).then_some(rest));
    Some(lines)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_breaks_after_a_dot_and_words_stay_whole() {
        let fold = |text| fold(text, 2, |line| line.len() <= 8);
        assert_eq!(fold("192.168.100.123").unwrap(), ["192.168.", "100.123"]);
        assert_eq!(fold("no network").unwrap(), ["no", "network"]);
        assert_eq!(fold("Garden -12").unwrap(), ["Garden", "-12"]);
        assert_eq!(fold("  8 wide").unwrap(), ["  8 wide"]);
        assert_eq!(fold("raspberrypi"), None);
    }
}
