//! A value as a bar or a graph, with its caption and its scale.

use std::time::Duration;

use lcdd_client::{Align, Bitmap, BitmapOptions, Direction, Format, GraphOptions, Op};
use lcdd_picture::Rect;

use super::text::Pen;
use super::{Painter, area_of};
use crate::layout::{Caption, Style};
use crate::page::font::Font;
use crate::page::template::Template;
use crate::page::{Gauge, Line};
use crate::reading::{Kind, PLACEHOLDER, Quantity, tidy};

/// Grey levels. Without greys, the daemon draws dots in their place.
const TRACK: i32 = 3;
const SHADE: i32 = 5;
/// A bar that is lower than this has no room for an outline.
const OUTLINED_FROM: i32 = 5;
/// On a lower screen, dots below a graph's line would read as noise.
const SHADED_SCREEN_FROM: i32 = 100;
/// The cells that a long label leaves to its chart, with the space between them.
const CHART_CELLS: i32 = 4;
/// A graph without a span shows this many readings, if it has two pixels for each.
const READINGS: i32 = 61;
/// What a graph needs to have axes: a width in pixels, and a height in lines of their labels.
const AXES_FROM: (i32, i32) = (90, 5);
/// Every fourth pixel of a grid line is set.
const GRID_DOTS: u8 = 0b1000_1000;

/// What a graph shows.
struct Series {
    /// Oldest first. NaN is a gap.
    numbers: Vec<f64>,
    span: Duration,
    /// A reading of the same kind, for its unit and its style.
    example: Quantity,
    /// The two ends of its scale, where the page gives them.
    limits: [Option<f64>; 2],
}

impl Painter<'_> {
    pub(super) fn bar(&mut self, area: Rect, gauge: &Gauge, font: Font, caption: Caption) {
        let mut area = self.caption(area, gauge, font, caption);
        let quantity = self.values.quantity(&gauge.source);
        let limits = quantity
            .as_ref()
            .map(|it| (it.number, self.limits(gauge, it)));
        // An empty bar would say that the value is at its least.
        let Some((value, [Some(min), Some(max)])) = limits else {
            return self.placeholder(area);
        };
        let screen = self.screen;
        if !screen.is_character {
            let is_beside = matches!(caption, Caption::Beside(_));
            if is_beside {
                area = area.inset(0, font.height() / 5);
            }
            if !is_beside || font == Font::SMALL {
                area.cut_bottom(1);
            }
        }
        let is_outlined = !screen.is_character && !screen.has_greys && area.height >= OUTLINED_FROM;
        let options = GraphOptions::new()
            .direction(Direction::Right)
            .border(is_outlined);
        // A stream has no length, and its bar stays empty.
        let (value, min, max) = if min < max {
            (value, min, max)
        } else {
            (0.0, 0.0, 1.0)
        };
        let options = options
            .min(min)
            .max(max)
            .shade(if is_outlined { 0 } else { TRACK });
        self.add(
            area,
            Op::Bar {
                area: area_of(area),
                value,
                options,
            },
        );
    }

    pub(super) fn graph(&mut self, area: Rect, gauge: &Gauge, font: Font, caption: Caption) {
        let (mut area, small) = (self.caption(area, gauge, font, caption), font.for_scale());
        let is_character = self.screen.is_character;
        area.cut_top(font.height() / 8);
        let has_axes = !is_character
            && area.width >= AXES_FROM.0
            && area.height >= AXES_FROM.1 * small.height();
        let mut series = self.series(gauge, area.width, has_axes);
        let scale = series.scale(has_axes);
        match (scale, &gauge.span) {
            (Some(scale), _) if has_axes => area = self.axes(area, &series, scale, small),
            (_, Some(_)) if area.height > small.height() => {
                let [long, brief] = series
                    .describe(scale)
                    .map(|text| Template::from(text.as_str()));
                let footer = Line::new(length(series.span).as_str(), long.or(brief));
                self.line(
                    area.cut_bottom(small.height()),
                    &footer,
                    small,
                    Style::Muted,
                );
                area.cut_bottom(i32::from(!is_character));
            }
            (_, Some(_))
                if is_character
                    && (gauge.label.is_empty() || matches!(caption, Caption::Above(_))) =>
            {
                let [_, brief] = series.describe(scale);
                self.label_cells(&mut area, &brief.as_str().into());
            }
            _ => {}
        }
        let Some((min, max)) = scale else {
            return self.placeholder(area);
        };
        if gauge.span.is_some() || is_character {
            series = self.series(gauge, area.width, has_axes);
        }
        // Readings that are all the same lie in the middle, unless they are zero.
        let (min, max) = match min < max {
            true => (min, max),
            false if min == 0.0 => (0.0, 1.0),
            false => (min - min.abs() / 2.0, (min + min.abs() / 2.0).min(f64::MAX)),
        };
        let mut options = GraphOptions::new().min(min.max(f64::MIN)).max(max);
        if !is_character {
            let is_shaded = self.screen.has_greys || self.screen.area.height >= SHADED_SCREEN_FROM;
            options = options.fill(false).shade(if is_shaded { SHADE } else { 0 });
            if !has_axes {
                self.grid_line(area.cut_bottom(2).cut_bottom(1));
            }
        }
        let values = series.numbers;
        self.add(
            area,
            Op::Sparkline {
                area: area_of(area),
                values,
                options,
            },
        );
    }

    /// Writes the label and the value, and returns what is left of `area`.
    fn caption(&mut self, mut area: Rect, gauge: &Gauge, font: Font, caption: Caption) -> Rect {
        let (line, space) = (font.height(), self.ruler.space(font));
        let label = Line::new(gauge.label.clone(), "");
        let value = Line::new(gauge.source.clone(), "");
        let mut write = |place: Rect, text: &Line| self.line(place, text, font, Style::Plain);
        match caption {
            _ if gauge.label.is_empty() => {}
            Caption::Above(1) => write(area.cut_top(line), &Line::new(label.text, value.text)),
            Caption::Above(_) => {
                write(area.cut_top(line), &label);
                write(area.cut_top(line), &value);
            }
            Caption::Beside([label_width, value_width]) => {
                let value = Line {
                    align: Align::Right,
                    ..value
                };
                write(area.cut_right(value_width).middle(line), &value);
                area.cut_right(space);
                if gauge.label.has_values() {
                    self.label_cells(&mut area, &gauge.label);
                } else {
                    write(area.cut_left(label_width).middle(line), &label);
                    area.cut_left(space);
                }
            }
        }
        area
    }

    /// On a character display: writes a label that changes, and leaves the other cells to its chart.
    fn label_cells(&mut self, area: &mut Rect, label: &Template) {
        let width = self.ruler.width(Font::Cell, &label.fill(self.values)[0]);
        let place = area.cut_left(width.min(area.width - CHART_CELLS));
        area.cut_left(i32::from(width > 0));
        self.line(
            place,
            &Line::new(label.clone(), ""),
            Font::Cell,
            Style::Plain,
        );
    }

    /// Draws a scale at the left and the time below, and returns the room between them.
    fn axes(
        &mut self,
        mut area: Rect,
        series: &Series,
        (min, max): (f64, f64),
        font: Font,
    ) -> Rect {
        let (line, pen) = (font.height(), Pen::new(font, Style::Muted));
        let marks = [max, min / 2.0 + max / 2.0, min].map(|number| series.mark(number));
        let width = marks.iter().map(|mark| self.ruler.width(font, mark)).max();
        let mut scale = area.cut_left(width.unwrap_or(0).min(area.width / 3));
        area.cut_left(2);
        let mut times = area.cut_bottom(line + 1).cut_bottom(line);
        scale.cut_bottom(line + 1 - line / 2);
        // The labels at both ends stand half a line beyond them.
        area.cut_top(line / 2);
        let heights = [0, (area.height - 1) / 2, area.height - 1];
        for (mark, down) in marks.iter().zip(heights) {
            let place = Rect::new(scale.x, scale.y + down, scale.width, line);
            self.fitted(place.intersect(scale), mark, pen, Align::Right);
        }
        let now = times.cut_right(self.ruler.width(font, "now"));
        self.fitted(now, "now", pen, Align::Right);
        self.fitted(
            times,
            &format!("-{}", length(series.span)),
            pen,
            Align::Left,
        );
        self.fill(area.cut_left(1));
        self.fill(area.cut_bottom(1));
        for down in &heights[..2] {
            self.grid_line(Rect::new(area.x, area.y + down, area.width, 1));
        }
        area
    }

    fn grid_line(&mut self, area: Rect) {
        let dots = vec![GRID_DOTS; area.width.unsigned_abs().div_ceil(8) as usize];
        if let Ok(bitmap) = Bitmap::new(area.width, 1, Format::Mono1, dots) {
            self.bitmap(area, bitmap, BitmapOptions::new());
        }
    }

    fn limits(&self, gauge: &Gauge, quantity: &Quantity) -> [Option<f64>; 2] {
        [&gauge.min, &gauge.max]
            .map(|limit| limit.as_ref()?.limit(quantity, &gauge.source, self.values))
    }

    fn series(&self, gauge: &Gauge, width: i32, has_axes: bool) -> Series {
        let present = self.values.quantity(&gauge.source);
        let example = present.or_else(|| Some(self.values.last_quantity(&gauge.source)?.0));
        let example = example.or_else(|| gauge.source.example_quantity());
        let example = example.unwrap_or(Quantity::new(20.0, 1, ""));
        let limits = self.limits(gauge, &example);
        let count = match &gauge.span {
            None if has_axes => READINGS,
            None if !self.screen.is_character => READINGS.min(width / 2),
            _ => width,
        };
        let (mut numbers, span) = match &gauge.span {
            Some(span) => (
                self.values.history(span, count.max(1).unsigned_abs()),
                span.length,
            ),
            None => self
                .values
                .recent(&gauge.source, count.max(1).unsigned_abs()),
        };
        if self.is_sample {
            numbers = samples(example.number, limits, count);
        }
        Series {
            numbers,
            span,
            example,
            limits,
        }
    }
}

impl Series {
    /// Its two ends. One that the page leaves open follows the numbers, to a round one if `is_round`.
    fn scale(&self, is_round: bool) -> Option<(f64, f64)> {
        // These two pass over NaN.
        let extreme = |pick: fn(f64, f64) -> f64| self.numbers.iter().copied().reduce(pick);
        let (least, most) = (extreme(f64::min)?, extreme(f64::max)?);
        if least.is_nan() {
            return None;
        }
        let [min, max] = self.limits;
        let low = min.unwrap_or(least.min(max.unwrap_or(least)));
        let high = max.unwrap_or(most).max(low);
        if !is_round {
            return Some((low, high));
        }
        // Sizes are round in their own letter.
        let size = high.abs().max(low.abs());
        let unit = match self.example.kind {
            Kind::Bytes | Kind::Size => 1024_f64.powf(size.max(1.0).log(1024.0).floor()),
            _ => 1.0,
        };
        let half = if low < high {
            high / 2.0 - low / 2.0
        } else {
            (size / 20.0).max(unit / 2.0)
        };
        let power = 10_f64.powf((half / unit).log10().floor()) * unit;
        let steps = [5.0, 2.0, 1.0].map(|factor| factor * power);
        let step = steps
            .into_iter()
            .find(|&step| step <= half)
            .unwrap_or(power);
        let low = min.unwrap_or(tidy((low / step).floor() * step));
        let high = max.unwrap_or(tidy((high / step).ceil() * step).max(low + step));
        Some((low, high)).filter(|_| low.is_finite() && high.is_finite())
    }

    /// A number on its scale.
    fn mark(&self, number: f64) -> String {
        match self.example.kind {
            Kind::Number if number.abs() >= 1e9 => format!("{number:.1e}"),
            Kind::Number => ((number * 1e4).round() / 1e4 + 0.0).to_string(),
            _ => self.example.with_number(number).to_string(),
        }
    }

    /// Its scale in words: in full, and briefly for a character display.
    fn describe(&self, scale: Option<(f64, f64)>) -> [String; 2] {
        let Some((min, max)) = scale else {
            return [PLACEHOLDER; 2].map(String::from);
        };
        let [low, high] = [min, max].map(|number| self.example.with_number(number));
        match self.example.kind {
            Kind::Number if max - min >= 3.0 => [
                format!("{} to {high}", low.figure),
                format!("{}..{}", min.round() + 0.0, max.round() + 0.0),
            ],
            Kind::Number => [
                format!("{} to {high}", low.figure),
                format!("{}..{}", low.figure, high.figure),
            ],
            _ => [format!("{low} to {high}"), format!("{low}..{high}")],
        }
    }
}

/// In the largest unit that gives a whole number, but `24h` for a day.
fn length(span: Duration) -> String {
    match span.as_secs_f64().round() as u64 {
        seconds @ 86_401.. if seconds % 86_400 == 0 => format!("{}d", seconds / 86_400),
        seconds @ 1.. if seconds % 3600 == 0 => format!("{}h", seconds / 3600),
        seconds @ 1.. if seconds % 60 == 0 => format!("{}min", seconds / 60),
        seconds => format!("{seconds}s"),
    }
}

/// Made-up readings that end at `last`, within the `limits`.
fn samples(last: f64, limits: [Option<f64>; 2], count: i32) -> Vec<f64> {
    let swing = match limits {
        [Some(min), Some(max)] => max / 6.0 - min / 6.0,
        // Never so far that the sign changes.
        _ => last.abs() / 5.0,
    };
    let [min, max] = [limits[0].unwrap_or(f64::MIN), limits[1].unwrap_or(f64::MAX)];
    let sample = |back: i32| {
        let angle = f64::from(back) / f64::from(count) * std::f64::consts::TAU;
        let wave = angle.sin() + (3.3 * angle).sin() / 3.0 + (9.0 * angle).sin() / 10.0;
        (last + swing * wave).max(min).min(max)
    };
    (0..count).rev().map(sample).collect()
}
