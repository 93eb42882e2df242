//! The geometry of bars and sparklines, in pixels.

use lcdd_picture::Rect;
use lcdd_protocol::{Direction, GraphOptions};

/// A sparkline of this height or more has a line of two pixels.
const THICK_FROM: i32 = 60;

/// The way that a bar in `area`, as the client counts it, grows.
pub fn direction(area: Rect, options: &GraphOptions) -> Direction {
    options.direction.unwrap_or(match area.width > area.height {
        true => Direction::Right,
        false => Direction::Up,
    })
}

/// The values of an empty and a full bar.
pub fn bar_range(options: &GraphOptions) -> (f64, f64) {
    (options.min.unwrap_or(0.0), options.max.unwrap_or(100.0))
}

/// The filled part of a bar.
pub fn bar(area: Rect, value: f64, direction: Direction, options: &GraphOptions) -> Rect {
    let range = bar_range(options);
    let [width, height] = [area.width, area.height].map(|full| share(value, range, full));
    match direction {
        Direction::Left => Rect { width, ..area }.moved(area.width - width, 0),
        Direction::Up => Rect { height, ..area }.moved(0, area.height - height),
        Direction::Down => Rect { height, ..area },
        _ => Rect { width, ..area },
    }
}

/// The drawn part of each column of a sparkline, within the columns of `visible`. The newest
/// values, at most `count`, share the width of `area`. With `is_joined`, a line slopes from each
/// value to the next.
pub fn sparkline(
    area: Rect,
    visible: Rect,
    values: &[f64],
    count: usize,
    is_joined: bool,
    options: &GraphOptions,
) -> Vec<Rect> {
    let values = &values[values.len().saturating_sub(count)..];
    // `f64::min` and `f64::max` pass over NaN.
    let extreme = |pick: fn(f64, f64) -> f64| values.iter().copied().fold(f64::NAN, pick);
    let range = (
        options.min.unwrap_or_else(|| extreme(f64::min)),
        options.max.unwrap_or_else(|| extreme(f64::max)),
    );
    let is_line = options.fill == Some(false);
    let thickness = 1 + i32::from(is_line && area.height >= THICK_FROM);
    let top_at = |x: i32| {
        let column = Some(x.saturating_sub(area.x)).filter(|x| (0..area.width).contains(x))?;
        let value = match is_line && is_joined {
            true => on_slope(values, column, area.width)?,
            false => *values.get(scaled(column, values.len(), area.width))?,
        };
        // The least value keeps its pixels, so that a flat graph can be told from none.
        let room = area.height - thickness;
        let top = area.y.saturating_add(room - share(value, range, room));
        (!value.is_nan()).then_some(top)
    };
    let column = |x: i32| {
        let top = top_at(x)?;
        let bottom = match (is_line, is_joined) {
            (false, _) => area.bottom(),
            (true, false) => top.saturating_add(thickness),
            // It reaches down to its neighbours, so that a steep part has no holes.
            (true, true) => {
                let beside = [x - 1, x + 1].into_iter().filter_map(top_at);
                let end = beside.fold(top.saturating_add(1), i32::max);
                end.saturating_add(thickness - 1)
            }
        };
        Some(Rect::new(x, top, 1, bottom - top))
    };
    let visible = area.intersect(visible);
    (visible.x..visible.right()).filter_map(column).collect()
}

/// Which of `count` equal parts of `width` holds `column`.
fn scaled(column: i32, count: usize, width: i32) -> usize {
    (i64::from(column) * count as i64 / i64::from(width)) as usize
}

/// The value in `column` of a line that has the first of `values` at its left end and the last at
/// its right. Beside a gap it is the nearest value, so that a lone reading shows too.
fn on_slope(values: &[f64], column: i32, width: i32) -> Option<f64> {
    let last = values.len().checked_sub(1)?;
    let place = f64::from(column) * last as f64 / f64::from((width - 1).max(1));
    let (before, after) = (values[place as usize], values[place.ceil() as usize]);
    let between = before + (after * place.fract() - before * place.fract());
    Some(match between.is_nan() {
        true => values[place.round() as usize],
        false => between,
    })
}

/// How much of `full` a value fills.
fn share(value: f64, (min, max): (f64, f64), full: i32) -> i32 {
    // Halved, since the difference of two finite numbers may not be finite.
    let part = match min < max {
        true => (value / 2.0 - min / 2.0) / (max / 2.0 - min / 2.0),
        false => f64::from(u8::from(value > max)),
    };
    (part.clamp(0.0, 1.0) * f64::from(full)).round() as i32
}
