//! Lines, rectangles and circles as strips of pixels. What is off the canvas costs no time.

use std::ops::Range;

use embedded_graphics::prelude::{Point, PointsIter};
use embedded_graphics::primitives::Line;
use lcdd_picture::Rect;

/// A thin line up to this long is walked pixel by pixel.
const WALKED: i32 = 1024;

/// The four sides of a frame just inside `area`.
pub fn frame(area: Rect, thickness: i32) -> [Rect; 4] {
    let (width, height) = (thickness.min(area.width), thickness.min(area.height));
    let (side, edge) = (Rect { width, ..area }, Rect { height, ..area });
    [
        side,
        side.moved(area.width - width, 0),
        edge,
        edge.moved(0, area.height - height),
    ]
}

pub fn line(
    from: (i32, i32),
    to: (i32, i32),
    thickness: i32,
    bounds: Rect,
    mut fill: impl FnMut(Rect),
) {
    let line = Line::new(from.into(), to.into());
    let delta = line.delta();
    if thickness == 1 && delta.x.abs().max(delta.y.abs()) <= WALKED {
        let pixels = line
            .points()
            .filter(|pixel| bounds.contains(pixel.x, pixel.y));
        return pixels.for_each(|pixel| fill(Rect::new(pixel.x, pixel.y, 1, 1)));
    }
    // embedded-graphics would visit every pixel of a wide line, seen or not, and overflow on a long
    // one. So each row is cut with the two bands, along and across, that the line is made of.
    let length = f64::from(delta.x).hypot(delta.y.into());
    let (cos, sin) = match delta == Point::zero() {
        true => (1.0, 0.0),
        false => (f64::from(delta.x) / length, f64::from(delta.y) / length),
    };
    let half = f64::from(thickness) / 2.0;
    for y in 0..bounds.height {
        let down = f64::from(y - from.1);
        let along = band(cos, down * sin, -0.5..length + 0.5);
        let across = band(-sin, down * cos, -half..half);
        let [left, right] = [along.start.max(across.start), along.end.min(across.end)]
            .map(|x| (x.ceil() + f64::from(from.0)).clamp(0.0, bounds.width.into()) as i32);
        fill(Rect::new(left, y, right - left, 1));
    }
}

/// The x for which `slope * x + offset` lies in `range`.
fn band(slope: f64, offset: f64, range: Range<f64>) -> Range<f64> {
    if slope == 0.0 {
        return match range.contains(&offset) {
            true => f64::MIN..f64::MAX,
            false => 0.0..0.0,
        };
    }
    let [a, b] = [range.start, range.end].map(|edge| (edge - offset) / slope);
    a.min(b)..a.max(b)
}

/// A ring from `radius` inwards; a disc if `thickness` passes the radius.
pub fn circle(
    center: (i32, i32),
    radius: i32,
    thickness: i32,
    bounds: Rect,
    mut fill: impl FnMut(Rect),
) {
    let (x, middle) = center;
    for y in (middle - radius).max(0)..(middle + radius + 1).min(bounds.height) {
        let outer = half_chord(radius, y - middle);
        let inner = half_chord((radius - thickness).max(-1), y - middle);
        fill(Rect::new(x + inner, y, outer - inner, 1));
        fill(Rect::new(x - outer + 1, y, outer - inner, 1));
    }
}

/// The pixels of a disc's row from its middle column outwards. They are those of embedded-graphics,
/// which would try every pixel in the disc's square.
fn half_chord(radius: i32, y: i32) -> i32 {
    let diameter = (2 * radius + 1).max(0);
    // Without its corners, the disc of 3 pixels is round.
    let room = diameter * diameter - i32::from(diameter == 3) - 4 * y * y;
    (room - 1).checked_isqrt().map_or(0, |root| root / 2 + 1)
}
