//! Text that takes the whole display. A notification is divided into pages, each with the time that
//! it takes to read.

use std::time::{Duration, Instant};

use lcdd_picture::Rect;
use lcdd_protocol::{Align, Error, Op, Overflow, TextOptions, VerticalAlign, limits};

use super::canvas::{Canvas, Medium, Surface};
use crate::font::Fonts;
use crate::text::overflow;

/// How long a notification may cover everyone's picture.
pub const MAX_TIME: Duration = Duration::from_millis(limits::NOTIFICATION_MILLISECONDS as u64);
const PAGE_TIME: Duration = Duration::from_secs(3);
/// A full page of a large display needs longer. This is about 170 words a minute.
const CHARACTER_TIME: Duration = Duration::from_millis(60);
/// The least that a short timeout leaves a page, and that the end of a scrolling line shows for.
const GLANCE_TIME: Duration = Duration::from_millis(1500);
/// No display holds more characters at once, so `fit` need not try.
const MAX_FITTED: usize = 8192;

/// Text that is drawn a page at a time.
pub struct Pages {
    text: String,
    style: TextOptions,
    /// The height of the lines on one page. `None` if the text is drawn as it is, all at once.
    page_height: Option<i32>,
    /// There is no time for the text after the last page.
    is_cut: bool,
    count: u32,
    page_time: Duration,
    /// How long all of it shows.
    pub duration: Duration,
}

impl Pages {
    /// Fails for any text and options that `ShowText` would refuse.
    pub fn new(
        text: &str,
        style: TextOptions,
        timeout: Option<Duration>,
        surface: &Surface,
        fonts: &Fonts,
        now: Instant,
    ) -> Result<Self, Error> {
        let mut pages = Self {
            text: text.to_owned(),
            style: with_defaults(style, surface),
            page_height: None,
            is_cut: false,
            count: 1,
            page_time: PAGE_TIME,
            duration: PAGE_TIME,
        };
        // A client that chose to cut its text off gets just that.
        let may_turn = matches!(pages.style.overflow, None | Some(Overflow::Scroll));
        if may_turn && text.split_whitespace().flat_map(str::chars).count() > MAX_FITTED {
            pages.style.fit = None;
        }
        let canvas = pages.draw(0, surface, fonts, now)?;
        let chose_scrolling = pages.style.overflow == Some(Overflow::Scroll);
        let widest = may_turn.then(|| pages.divide(&canvas, fonts)).transpose()?;
        if let Some(widest) = widest.filter(|_| pages.style.overflow.is_some()) {
            match pages.draw(widest, surface, fonts, now) {
                Ok(page) => {
                    let to_end = page.scrolling_time().unwrap_or_default();
                    pages.page_time = pages.page_time.max(to_end + GLANCE_TIME);
                }
                Err(error) if chose_scrolling => return Err(error),
                // The line is too long to scroll.
                Err(_) => pages.style.overflow = Some(Overflow::Ellipsis),
            }
        }
        pages.share_time(timeout);
        Ok(pages)
    }

    /// The page that shows at this time after the start, and the time of the next turn. Under a
    /// long timeout the pages go round.
    pub fn at(&self, elapsed: Duration) -> (u32, Option<Duration>) {
        let turns = (elapsed.min(MAX_TIME).as_nanos() / self.page_time.as_nanos()) as u32;
        let next = self.page_time * (turns + 1);
        let is_worth_it = self.count > 1 && next + GLANCE_TIME <= self.duration;
        (turns % self.count, is_worth_it.then_some(next))
    }

    pub fn draw(
        &self,
        page: u32,
        surface: &Surface,
        fonts: &Fonts,
        now: Instant,
    ) -> Result<Canvas, Error> {
        let mut options = self.style.clone();
        let Some(page_height) = self.page_height else {
            return Canvas::with(&show_text(&self.text, options), surface, fonts, now);
        };
        // All of the text is set each time, with the earlier pages above the top edge.
        let above = page as i32 * page_height;
        let size = self.box_within(surface.bounds());
        // Text that does not wrap would show part of one more line in the rest of its box.
        let height = match options.wrap {
            Some(true) => size.height,
            _ => page_height,
        };
        (options.width, options.height) = (Some(size.width), Some(above + height));
        if self.is_cut && page + 1 == self.count {
            options.overflow = Some(Overflow::Ellipsis);
        }
        options.overflow.get_or_insert(Overflow::Clip);
        let op = Op::Text {
            at: (0, -above),
            text: self.text.clone(),
            options,
        };
        Canvas::with(&[op], surface, fonts, now)
    }

    /// Makes pages of text that is too tall, and lets lines scroll that are too wide. Returns the
    /// page that scrolls longest, or else the first.
    fn divide(&mut self, canvas: &Canvas, fonts: &Fonts) -> Result<u32, Error> {
        if self.style.double_height == Some(true) {
            // There is only one row, and it cannot be moved up.
            self.text = self.text.trim_end().replace(['\r', '\n'], " ");
            self.style.wrap = Some(false);
        }
        let size = self.box_within(canvas.bounds());
        let legible = canvas
            .pixels()
            .and_then(|it| it.legible_font(&self.text, &self.style, fonts));
        if let Some(font) = &legible {
            self.style.font = Some(font.name());
        }
        let rows = |lines: &[Rect]| {
            lines
                .first()
                .map_or(1, |line| size.height / line.height)
                .max(1)
        };
        let is_too_wide = |lines: &[Rect]| lines.iter().any(|line| line.width > size.width);
        let mut lines = self.lines(canvas, fonts)?;
        let overflows = lines.len() > rows(&lines) as usize
            || is_too_wide(&lines) && self.style.overflow.is_none()
            || legible.is_some_and(|font| lines.iter().any(|line| line.height < font.height()));
        // If no size holds all of it, the usual one is easier to read than the smallest.
        if overflows && self.style.fit.take() == Some(true) {
            lines = self.lines(canvas, fonts)?;
        }
        if is_too_wide(&lines) {
            self.style.overflow = Some(Overflow::Scroll);
        }

        let rows = rows(&lines) as usize;
        if lines.len() > rows {
            self.count = lines.len().div_ceil(rows) as u32;
            self.page_height = Some(rows as i32 * lines[0].height);
            self.style.valign = Some(VerticalAlign::Top);
            let characters = self.text.chars().count() * rows / lines.len();
            self.page_time = PAGE_TIME.max(CHARACTER_TIME * characters as u32);
        }
        let scrolling = (0..lines.len()).filter(|&index| lines[index].width > size.width);
        let widest = scrolling.max_by_key(|&index| lines[index].width);
        Ok((widest.unwrap_or(0) / rows) as u32)
    }

    /// Hurries the pages to fit a `timeout`, and drops those for which there is no time.
    fn share_time(&mut self, timeout: Option<Duration>) {
        self.page_time = self.page_time.min(MAX_TIME);
        let (time, least) = match timeout {
            Some(timeout) => (timeout, GLANCE_TIME),
            None => (MAX_TIME, self.page_time),
        };
        let count = self.count.min(time.div_duration_f64(least) as u32).max(1);
        (self.is_cut, self.count) = (count < self.count, count);
        self.page_time = self.page_time.min(time / count);
        self.duration = timeout.unwrap_or(self.page_time * count);
    }

    /// What the lines cover, without the blank ones at the end.
    fn lines(&self, canvas: &Canvas, fonts: &Fonts) -> Result<Vec<Rect>, Error> {
        let mut lines = canvas.line_areas(&self.text, &self.style, fonts)?;
        while lines.pop_if(|line| line.is_empty()).is_some() {}
        Ok(lines)
    }

    fn box_within(&self, screen: Rect) -> Rect {
        let width = self.style.width.unwrap_or(screen.width);
        let height = self.style.height.unwrap_or(screen.height);
        Rect::new(0, 0, width, height.min(screen.height))
    }
}

fn with_defaults(style: TextOptions, surface: &Surface) -> TextOptions {
    let mut style = centered(style);
    // An alert should be read from across the room.
    let is_graphic = matches!(surface.medium, Medium::Pixels { .. });
    if is_graphic && style.font.is_none() && style.overflow.is_none() {
        style.fit.get_or_insert(true);
    }
    style
}

/// The operations of `ShowText`.
pub fn show_text(text: &str, options: TextOptions) -> Vec<Op> {
    let text = text.to_owned();
    vec![Op::ShowText { text, options }]
}

/// The defaults of a message: in the middle, and wrapped unless it scrolls.
pub fn centered(mut options: TextOptions) -> TextOptions {
    options.overflow = overflow(&options);
    let scrolls = options.overflow == Some(Overflow::Scroll);
    options.wrap.get_or_insert(!scrolls);
    options.align.get_or_insert(Align::Center);
    options.valign.get_or_insert(VerticalAlign::Middle);
    options
}
