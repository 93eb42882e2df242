//! Turns an outline into pixels: smooth ones, or ones of one bit by TrueType's rules.
//!
//! By those, a pixel is set if its centre lies inside the outline or on it. A stroke that passes
//! between two centres would drop out, so one of the two is set as well. That is tried along the
//! rows, and then along the columns.

use ab_glyph_rasterizer::{Rasterizer, point};
use lcdd_picture::{FULL, Raster, Rect};

use super::path::{HALF, PIXEL, Path, Point, sides};

/// How a font wants its drop-outs filled.
#[derive(Debug, Clone, Copy, Default)]
pub struct DropOut {
    /// Sets the pixel that is nearer to the stroke, and not always the left or lower one.
    pub nearest: bool,
    /// Also fills where a stroke ends, at what TrueType calls a stub.
    pub stubs: bool,
}

/// A part of a contour that only rises or only falls.
struct Flank {
    low: i32,
    high: i32,
    /// The index of the flank that follows in the contour.
    next: usize,
}

/// Where a flank crosses a line through the centres of pixels.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Crossing {
    line: i32,
    rises: bool,
    at: i32,
    flank: usize,
}

/// The outline cut along the rows, or along the columns. Centres lie at multiples of [`PIXEL`].
#[derive(Default)]
struct Scan {
    flanks: Vec<Flank>,
    crossings: Vec<Crossing>,
}

/// How much of each pixel within `bounds` the outline covers. `bounds` must hold all of it.
pub fn grey(path: &Path, bounds: Rect) -> Raster {
    let pixels = |units: i32| units as f32 / PIXEL as f32;
    let place = |[x, y]: Point| point(pixels(x - bounds.x * PIXEL), pixels(-y - bounds.y * PIXEL));
    let mut rasterizer = Rasterizer::new(bounds.width as usize, bounds.height as usize);
    for contour in path.polygons() {
        sides(contour).for_each(|(from, to)| rasterizer.draw_line(place(from), place(to)));
    }
    let mut raster = Raster::new(bounds.width, bounds.height, 0);
    rasterizer.for_each_pixel_2d(|x, y, part| {
        let level = (part.min(1.0) * f32::from(FULL)).round();
        raster.set(x as i32, y as i32, level as u8);
    });
    raster
}

/// The pixels within `bounds`, which are the path's own.
pub fn mono(path: &Path, bounds: Rect, rule: DropOut) -> Raster {
    let mut raster = Raster::new(bounds.width, bounds.height, 0);
    for along_rows in [true, false] {
        let turned = |[x, y]: Point| if along_rows { [x, y] } else { [y, x] };
        let mut scan = Scan::default();
        for contour in path.polygons() {
            let centred = contour.iter().map(|point| turned(point.map(|v| v - HALF)));
            scan.add(&centred.collect::<Vec<_>>(), path.precision.unit);
        }
        scan.crossings.sort_unstable();
        scan.fill(&mut raster, rule, |point| {
            let [x, y] = turned(point);
            (x - bounds.x, -1 - y - bounds.y)
        });
    }
    // Those rules lose a dot that lies between four centres, and a dot can tell two letters apart.
    for part in path.parts().map(|part| part.moved(-bounds.x, -bounds.y)) {
        if raster.rows_in(part).all(|row| !row.contains(&FULL)) {
            raster.set(part.x + part.width / 2, part.y + part.height / 2, FULL);
        }
    }
    raster
}

impl Scan {
    fn add(&mut self, contour: &[Point], unit: i32) {
        let rises = |(from, to): &(Point, Point)| from[1] < to[1];
        let mut slopes: Vec<_> = sides(contour).filter(|(a, b)| a[1] != b[1]).collect();
        // Starting at a turn keeps the first flank in one piece.
        let turn = slopes.iter().position(|s| rises(s) != rises(&slopes[0]));
        slopes.rotate_left(turn.unwrap_or(0));

        let first = self.flanks.len();
        for slopes in slopes.chunk_by(|a, b| rises(a) == rises(b)) {
            let (start, end) = (slopes[0].0[1], slopes[slopes.len() - 1].1[1]);
            let (low, high) = (start.min(end), start.max(end));
            if ceil(low) > floor(high) {
                continue;
            }
            let (flank, rises) = (self.flanks.len(), start < end);
            let next = flank + 1;
            self.flanks.push(Flank { low, high, next });
            for &([x0, y0], [x1, y1]) in slopes {
                // Where two slopes meet on a line, the second one counts.
                let lines = ceil(y0.min(y1))..=floor(y0.max(y1));
                for line in lines.filter(|line| line * PIXEL != y1 || y1 == end) {
                    let part = i64::from(x1 - x0) * i64::from(line * PIXEL - y0);
                    self.crossings.push(Crossing {
                        line,
                        rises,
                        at: x0 + (part / i64::from(y1 - y0)) as i32 / unit * unit,
                        flank,
                    });
                }
            }
        }
        if let Some(last) = self.flanks[first..].last_mut() {
            last.next = first;
        }
    }

    /// `place` finds a pixel on the raster from its position along a line, and that line.
    fn fill(&self, raster: &mut Raster, rule: DropOut, place: impl Fn(Point) -> (i32, i32)) {
        for crossings in self.crossings.chunk_by(|a, b| a.line == b.line) {
            let pixel = |at| place([at, crossings[0].line]);
            let (falling, rising) = crossings.split_at(crossings.partition_point(|c| !c.rises));
            let spans = rising.iter().zip(falling).map(|(up, down)| {
                let (start, end) = (up.at.min(down.at), up.at.max(down.at));
                (start, end, up, down)
            });
            for (start, end, ..) in spans.clone() {
                for (x, y) in (ceil(start)..=floor(end)).map(pixel) {
                    raster.set(x, y, FULL);
                }
            }
            for (start, end, up, down) in spans {
                let (before, after) = (floor(end), ceil(start));
                if after <= before || !rule.stubs && self.is_stub(up, down) {
                    continue;
                }
                let mut choices = [before, after].map(pixel);
                let middle = (start + end + PIXEL * 63 / 64) / 2;
                if rule.nearest && floor(middle) == after {
                    choices.reverse();
                }
                let states = choices.map(|(x, y)| raster.get(x, y));
                if !states.contains(&Some(FULL)) {
                    let (x, y) = choices[usize::from(states[0].is_none())];
                    raster.set(x, y, FULL);
                }
            }
        }
    }

    /// Whether the two flanks meet before the next line, in a tip too small to deserve a pixel.
    fn is_stub(&self, up: &Crossing, down: &Crossing) -> bool {
        let (rising, falling) = (&self.flanks[up.flank], &self.flanks[down.flank]);
        let is_wide = (up.at - down.at).abs() >= HALF;
        let is_small = |reach: i32| reach < HALF || reach < PIXEL && !is_wide;
        let line = up.line * PIXEL;
        rising.next == down.flank && is_small(rising.high - line)
            || falling.next == up.flank && is_small(line - rising.low)
    }
}

fn floor(position: i32) -> i32 {
    position.div_euclid(PIXEL)
}

fn ceil(position: i32) -> i32 {
    floor(position + PIXEL - 1)
}
