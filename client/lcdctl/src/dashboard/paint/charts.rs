//! How bars, graphs and rules look on a graphic display.

use super::raster::{FULL, Raster};
use crate::dashboard::rect::Rect;
use crate::dashboard::screen::Screen;

/// Grey levels. Without greys, patterns of pixels take their place.
const TRACK: u8 = 3;
const FILL: u8 = 5;
const RULE: u8 = 5;

/// A bar that is lower than this has no room for an outline.
const OUTLINED_FROM: i32 = 5;
/// A graph of this height has a thick line.
const TALL_FROM: i32 = 60;
/// In a lower graph on a lower screen, dots for shading and a grid would read as noise.
const SHADED_SCREEN_FROM: i32 = 100;
/// About how many readings a graph shows.
const READINGS: i32 = 60;
/// The least distance between a graph's grid lines.
const GRID_SPACING: i32 = 14;

/// How much of `range` a number fills, from 0 to 1.
pub fn share(number: f64, (min, max): (f64, f64)) -> f64 {
    // Halved, since the difference of two finite numbers may not be finite.
    let share = (number / 2.0 - min / 2.0) / (max / 2.0 - min / 2.0);
    if share.is_nan() {
        // The readings are all the same.
        if number == 0.0 { 0.0 } else { 0.5 }
    } else {
        share.clamp(0.0, 1.0)
    }
}

/// The range of a graph. An end that is not given follows the `extremes` of its numbers.
pub fn range(extremes: Option<(f64, f64)>, min: Option<f64>, max: Option<f64>) -> (f64, f64) {
    let (least, most) = extremes.unwrap_or_default();
    let min = min.unwrap_or(least.min(max.unwrap_or(least)));
    (min, max.unwrap_or(most).max(min))
}

pub fn rule(area: Rect, screen: Screen) -> Raster {
    Raster::from_fn(area, |x, _| match screen.has_greys {
        true => RULE,
        false => dot(x % 2 == 0),
    })
}

pub fn bar(area: Rect, share: f64, screen: Screen) -> Raster {
    let Rect { width, height, .. } = area;
    let is_outlined = !screen.has_greys && height >= OUTLINED_FROM;
    // The outline, and on a tall bar a blank pixel inside it.
    let inset = i32::from(is_outlined) * (1 + i32::from(height >= OUTLINED_FROM + 2));
    let end = inset + (share * f64::from(width - 2 * inset)).round() as i32;
    Raster::from_fn(area, |x, y| {
        let (across, down) = (x.min(width - 1 - x), y.min(height - 1 - y));
        let depth = across.min(down);
        match screen.has_greys {
            _ if height >= OUTLINED_FROM && across + down == 0 => 0,
            _ if x < end && depth >= inset => FULL,
            true => TRACK,
            false if is_outlined => dot(depth == 0),
            false => dot(x % 2 == 1 && y == height / 2),
        }
    })
}

/// How many readings a graph has room for.
pub fn points(area: Rect) -> usize {
    (area.width / step(area) + 2) as usize
}

/// The columns of a line through `numbers`, with the newest at the right.
pub fn spread(area: Rect, numbers: &[f64]) -> Vec<Option<f64>> {
    let step = step(area);
    let column = |back: i32| {
        let newer = numbers.len().checked_sub(1 + (back / step) as usize)?;
        let (new, old) = (numbers[newer], numbers[newer.saturating_sub(1)]);
        let part = f64::from(back % step) / f64::from(step);
        Some(new + (old * part - new * part))
    };
    (0..area.width).rev().map(column).collect()
}

/// A line with one of `shares` in each column. Where there is room, it is shaded below and has a grid.
pub fn graph(area: Rect, shares: &[Option<f64>], screen: Screen) -> Raster {
    let floor = area.height - 1;
    let is_tall = area.height >= TALL_FROM;
    let is_shaded = is_tall || screen.has_greys || screen.area.height >= SHADED_SCREEN_FROM;
    // Without shading, the line must stay clear of the floor to be told from it.
    let lowest = if is_shaded { floor } else { (floor - 2).max(0) };
    let top_at = |x: i32| {
        let share = shares.get(x as usize).copied()??;
        Some(lowest - (share * f64::from(lowest)).round() as i32)
    };
    let thickness = 1 + i32::from(is_tall);
    // In each column the line reaches down to its neighbours, so that a steep part has no gaps.
    let line_at = |x: i32| {
        let top = top_at(x)?;
        let beside = [(x - 1).max(0), (x + 1).min(area.width - 1)].map(top_at);
        let lowest = beside.into_iter().flatten().max().unwrap_or(top);
        Some((top, (top + 1).max(lowest) + thickness - 1))
    };
    let line: Vec<_> = (0..area.width).map(line_at).collect();
    let parts = [4, 2]
        .into_iter()
        .find(|parts| floor / parts >= GRID_SPACING);
    let parts = parts.unwrap_or(1);
    let grid: Vec<i32> = (0..parts).map(|part| floor * part / parts).collect();
    Raster::from_fn(area, |x, y| match line[x as usize] {
        Some((top, end)) if (top..end).contains(&y) => FULL,
        _ if !is_shaded => dot(y == floor && x % 2 == 0),
        _ if y == floor => FULL,
        Some((top, _)) if y > top && screen.has_greys => FILL,
        Some((top, _)) if y > top => dot(x % 2 == 0 && y % 2 == 0),
        _ if !grid.contains(&y) => 0,
        _ if screen.has_greys => TRACK * u8::from(x % 2 == 0),
        _ => dot(x % 4 == 0),
    })
}

/// Pixels from one reading to the next.
fn step(area: Rect) -> i32 {
    (area.width / READINGS).max(2)
}

fn dot(is_set: bool) -> u8 {
    FULL * u8::from(is_set)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_graph_of_zeros_is_empty_and_another_flat_one_half_full() {
        let flat = |number| share(number, range(Some((number, number)), None, None));
        assert_eq!([0.0, 7.0].map(flat), [0.0, 0.5]);
    }
}
