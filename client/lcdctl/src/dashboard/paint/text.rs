//! Fits text into its place: by more lines, by a smaller font, or else by scrolling.

use lcdd_client::{Align, Op, Overflow, TextOptions, VerticalAlign, limits};

use super::frame::Frame;
use crate::dashboard::font::Font;
use crate::dashboard::page::Line;
use crate::dashboard::rect::Rect;
use crate::dashboard::ruler::Ruler;
use crate::dashboard::screen::Screen;
use crate::dashboard::values::update::Update;
use crate::dashboard::widget::Style;

/// The grey level of muted text.
const MUTED: i32 = 10;
/// Fewer than the daemon scrolls, since it may spell one character out as several.
const MAX_CHARACTERS: usize = limits::SCROLL_CHARACTERS / 4;

#[derive(Clone, Copy)]
pub struct Pen<'a> {
    ruler: &'a Ruler,
    screen: Screen,
    font: Font,
    style: Style,
    keeps_font: bool,
}

pub fn line(frame: &mut Frame, mut area: Rect, line: &Line, pen: Pen, values: &mut Update) {
    let pen = Pen {
        keeps_font: line.keeps_font,
        ..pen
    };
    let mut text = shortened(line.text.fill(values));
    let mut right = shortened(line.right.fill(values));
    let is_crowded =
        |text: &str, right: &str| pen.width(text) + pen.width(" ") + pen.width(right) > area.width;
    for short in &line.short_rights {
        if is_crowded(&text, &right) {
            right = shortened(short.fill(values));
        }
    }
    if let Some(short) = &line.short_text
        && is_crowded(&text, &right)
    {
        text = short.fill(values);
    }
    if right.is_empty() {
        return pen.write_fitted(frame, area, &text, line.align);
    }
    // Neither takes more than half from the other.
    let room = area.width - (pen.width(&text) + pen.width(" ")).min(area.width / 2);
    let mut first = area.cut_right(pen.width(&right).min(room));
    pen.write_fitted(
        frame,
        first.cut_top(pen.font.height()),
        &right,
        Align::Right,
    );
    area.cut_right(pen.width(" "));
    pen.write_fitted(frame, area, &text, line.align);
}

pub fn big(area: Rect, line: &Line, font: Font, screen: Screen, values: &mut Update) -> Op {
    let mut options = boxed(area).fit(true).wrap(true).align(line.align);
    options = options.overflow(Overflow::Ellipsis);
    if !screen.is_character {
        options = options.valign(VerticalAlign::Middle);
        options.font = font.name();
    }
    Op::Text {
        at: (area.x, area.y),
        text: shortened(line.text.fill(values)),
        options,
    }
}

impl<'a> Pen<'a> {
    pub fn new(ruler: &'a Ruler, screen: Screen, font: Font, style: Style) -> Self {
        Self {
            ruler,
            screen,
            font,
            style,
            keeps_font: false,
        }
    }

    pub fn width(self, text: &str) -> i32 {
        self.ruler.width(self.font, text)
    }

    fn write_fitted(self, frame: &mut Frame, area: Rect, text: &str, align: Align) {
        // At half the size, a name no longer reads as a heading.
        let fonts = self.font.and_smaller();
        let mut fonts: Vec<_> = fonts
            .take_while(|font| 2 * font.height() > self.font.height())
            .collect();
        let smallest = fonts.last().copied().unwrap_or(self.font);
        fonts.extend((smallest == Font::SMALL && self.style != Style::Title).then_some(Font::TINY));
        if self.keeps_font {
            fonts = vec![self.font];
        }
        let fitted = fonts.into_iter().find_map(|font| {
            let most = (area.height / self.font.height()).max(1) as usize;
            let fits = |line: &str| self.ruler.width(font, line) <= area.width;
            Some((font, fold(text, most, fits)?.join("\n")))
        });
        // A smaller font shows more of a title, but only makes a scrolling line harder to read.
        let is_cut = self.style == Style::Title && !self.keeps_font;
        let (font, text) =
            fitted.unwrap_or((if is_cut { smallest } else { self.font }, text.into()));
        Self { font, ..self }.write(frame, area, text, align);
    }

    fn write(self, frame: &mut Frame, area: Rect, text: String, align: Align) {
        let mut options = boxed(area).align(align).overflow(Overflow::Scroll);
        options.font = self.font.name();
        if !self.screen.is_character {
            options = options.valign(VerticalAlign::Middle);
        }
        match self.style {
            Style::Muted if self.screen.has_greys => options = options.level(MUTED),
            Style::Title => {
                if !self.keeps_font {
                    options = options.overflow(Overflow::Ellipsis);
                }
                options = options.invert(!self.screen.emissive);
            }
            _ => {}
        }
        let at = (area.x, area.y);
        frame.add(area, Op::Text { at, text, options });
    }
}

fn boxed(area: Rect) -> TextOptions {
    TextOptions::new().width(area.width).height(area.height)
}

pub fn shortened(text: String) -> String {
    text.chars().take(MAX_CHARACTERS).collect()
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
        let starts = breaks.map(|(at, _)| rest[..=at].trim_end());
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
        assert_eq!(fold("  8 wide").unwrap(), ["  8 wide"]);
        assert_eq!(fold("raspberrypi"), None);
    }
}
