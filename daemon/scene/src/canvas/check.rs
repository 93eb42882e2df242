//! What makes a call wrong on any display.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use lcdd_picture::FULL;
use lcdd_protocol::{Area, Error, ErrorKind, GraphOptions, Op, ShapeOptions, TextOptions, limits};

use super::graph::bar_range;
use super::pace::{PAUSES, SPEEDS};
use crate::font::Fonts;

pub fn limits_and_ranges(ops: &[Op], fonts: &Fonts) -> Result<(), Error> {
    at_most(
        ops.len(),
        limits::OPERATIONS,
        "operations in one call",
        "split the call",
    )?;
    let text_bytes = ops.iter().map(|op| match op {
        Op::ShowText { text, .. } | Op::Text { text, .. } | Op::Row { text, .. } => text.len(),
        _ => 0,
    });
    text_size(text_bytes.sum())?;
    ops.iter().try_for_each(|op| operation(op, fonts))
}

pub fn text(text: &str, options: &TextOptions, fonts: &Fonts) -> Result<(), Error> {
    text_size(text.len())?;
    if let Some(name) = &options.font {
        fonts.named(name)?;
    }
    within(options.scroll_speed, SPEEDS, "scroll-speed")?;
    within(options.scroll_pause_ms, PAUSES, "scroll-pause-ms")?;
    level(options.level)?;
    size(options.width, options.height)
}

fn text_size(bytes: usize) -> Result<(), Error> {
    let what = "bytes of text in one call";
    at_most(bytes, limits::TEXT_BYTES, what, "send less")
}

fn operation(op: &Op, fonts: &Fonts) -> Result<(), Error> {
    match op {
        Op::Clear(area) => size(area.width, area.height),
        Op::ShowText { text, options }
        | Op::Text { text, options, .. }
        | Op::Row { text, options, .. } => self::text(text, options, fonts),
        Op::Line { from, to, options } => shape(&[from.0, from.1, to.0, to.1], options),
        Op::Rectangle { area, options } => size(area.width, area.height).and(shape(&[], options)),
        Op::Circle {
            center,
            radius,
            options,
        } => {
            at_least(Some(*radius), 0, "radius")?;
            shape(&[center.0, center.1, *radius], options)
        }
        Op::Bar {
            area,
            value,
            options,
        } => {
            rising(bar_range(options))?;
            finite(Some(*value))?;
            graph(area, options)
        }
        Op::Sparkline {
            area,
            values,
            options,
        } => {
            at_most(
                values.len(),
                limits::SPARKLINE_VALUES,
                "values in a sparkline",
                "send the newest",
            )?;
            options.min.zip(options.max).map_or(Ok(()), rising)?;
            // NaN is a gap.
            finite(values.iter().copied().find(|value| value.is_infinite()))?;
            graph(area, options)
        }
        _ => Ok(()),
    }
}

fn shape(distances: &[i32], options: &ShapeOptions) -> Result<(), Error> {
    at_least(options.thickness, 1, "thickness")?;
    for distance in distances.iter().chain(&options.thickness) {
        let pixels = distance.unsigned_abs() as usize;
        at_most(
            pixels,
            limits::SHAPE_REACH,
            "pixels in a shape's position or size",
            "keep it near the display",
        )?;
    }
    level(options.level)
}

fn graph(area: &Area, options: &GraphOptions) -> Result<(), Error> {
    finite(options.min).and(finite(options.max))?;
    level(options.level)?;
    within(options.shade, 0..=FULL.into(), "shade")?;
    size(area.width, area.height)
}

fn finite(number: Option<f64>) -> Result<(), Error> {
    match number.filter(|number| !number.is_finite()) {
        Some(number) => invalid(format!("a graph takes finite numbers, not {number}")),
        None => Ok(()),
    }
}

fn rising((min, max): (f64, f64)) -> Result<(), Error> {
    match min < max {
        true => Ok(()),
        false => invalid(format!(
            "min must be less than max, but they are {min:?} and {max:?}"
        )),
    }
}

fn level(level: Option<i32>) -> Result<(), Error> {
    within(level, 0..=FULL.into(), "level")
}

fn within<T: PartialOrd + Debug>(
    value: Option<T>,
    range: RangeInclusive<T>,
    name: &str,
) -> Result<(), Error> {
    match value {
        Some(value) if !range.contains(&value) => {
            let (min, max) = range.into_inner();
            invalid(format!("{name} must be {min:?} to {max:?}, not {value:?}"))
        }
        _ => Ok(()),
    }
}

fn size(width: Option<i32>, height: Option<i32>) -> Result<(), Error> {
    at_least(width, 0, "width").and(at_least(height, 0, "height"))
}

fn at_least(value: Option<i32>, least: i32, name: &str) -> Result<(), Error> {
    match value {
        Some(value) if value < least => {
            invalid(format!("{name} must be {least} or more, not {value}"))
        }
        _ => Ok(()),
    }
}

fn at_most(count: usize, limit: usize, what: &str, fix: &str) -> Result<(), Error> {
    match count <= limit {
        true => Ok(()),
        false => Err(ErrorKind::LimitsExceeded
            .because(format!("{count} {what} pass the limit of {limit}; {fix}"))),
    }
}

fn invalid(message: String) -> Result<(), Error> {
    Err(ErrorKind::InvalidArgs.because(message))
}
