//! A glyph's outline as polygons, fine enough to stand for its curves.

use lcdd_picture::Rect;
use skrifa::outline::OutlinePen;

/// The units of a point in one pixel.
pub const PIXEL: i32 = 1 << 12;
pub const HALF: i32 = PIXEL / 2;

/// How often a curve is halved, at most.
const MAX_SPLITS: u32 = 8;
/// Coordinates stop at so many pixels, which keeps the arithmetic on a damaged font in range.
const MAX_COORDINATE: f32 = 16384.0;

/// x and y, with y upwards.
pub type Point = [i32; 2];

/// How exactly an outline is followed. These are FreeType's two grades, since the last pixel of
/// a curve depends on them.
#[derive(Debug, Clone, Copy)]
pub struct Precision {
    /// Coordinates are multiples of this.
    pub unit: i32,
    /// Curves are cut into straight pieces that are no longer than this.
    piece: i32,
}

pub struct Path {
    pub precision: Precision,
    /// Only its bounds are wanted, so a curve that stays between its ends need not be followed.
    is_rough: bool,
    contours: Vec<Vec<Point>>,
}

impl Precision {
    pub const FINE: Self = Self {
        unit: 1,
        piece: PIXEL / 16,
    };
    pub const COARSE: Self = Self {
        unit: PIXEL / 64,
        piece: HALF,
    };
}

impl Path {
    pub fn new(precision: Precision, is_rough: bool) -> Self {
        Self {
            precision,
            is_rough,
            contours: Vec::new(),
        }
    }

    /// What the contours cover. None if the outline has no area.
    pub fn bounds(&self) -> Option<Rect> {
        let all = self.polygons().filter_map(|contour| pixels_of(contour));
        all.reduce(Rect::union)
    }

    /// What each contour covers that is not a hole.
    pub fn parts(&self) -> impl Iterator<Item = Rect> {
        let cross = |([x0, y0], [x1, y1]): (Point, Point)| {
            f64::from(x0) * f64::from(y1) - f64::from(x1) * f64::from(y0)
        };
        let area = move |contour: &Vec<Point>| sides(contour).map(cross).sum::<f64>();
        // A hole runs the other way round.
        let total: f64 = self.polygons().map(area).sum();
        let outer = self
            .polygons()
            .filter(move |contour| area(contour) * total > 0.0);
        outer.filter_map(|contour| pixels_of(contour))
    }

    /// The contours that can enclose something. Fonts also hold lone points, as anchors.
    pub fn polygons(&self) -> impl Iterator<Item = &Vec<Point>> + Clone {
        self.contours.iter().filter(|contour| contour.len() > 2)
    }

    /// Whether the outline runs along the edges of pixels, as a pixel font does at its design size.
    pub fn follows_the_grid(&self) -> bool {
        let is_on_edge = |value: &i32| (value + PIXEL / 8).rem_euclid(PIXEL) <= PIXEL / 4;
        let is_upright_or_level =
            |(a, b): (Point, Point)| (a[0] - b[0]).abs().min((a[1] - b[1]).abs()) <= PIXEL / 8;
        self.polygons().all(|contour| {
            contour.as_flattened().iter().all(is_on_edge) && sides(contour).all(is_upright_or_level)
        })
    }

    fn point(&self, x: f32, y: f32) -> Point {
        let units = |pixels: f32| pixels.clamp(-MAX_COORDINATE, MAX_COORDINATE) * PIXEL as f32;
        [x, y].map(|pixels| units(pixels) as i32 & -self.precision.unit)
    }

    fn last(&self) -> Point {
        let last = self.contours.last().and_then(|contour| contour.last());
        last.copied().unwrap_or_default()
    }

    fn push(&mut self, point: Point) {
        if let Some(contour) = self.contours.last_mut() {
            contour.push(point);
        }
    }

    /// Adds a Bézier curve, by halving it until its pieces are short.
    fn curve<const N: usize>(&mut self, mut controls: [Point; N], splits: u32) {
        let Precision { unit, piece } = self.precision;
        let start = controls[0];
        let is_near = |point: &Point| (0..2).all(|axis| (point[axis] - start[axis]).abs() <= piece);
        let end = controls[N - 1];
        let is_between = |point: &Point| {
            (0..2).all(|axis| {
                (start[axis].min(end[axis])..=start[axis].max(end[axis])).contains(&point[axis])
            })
        };
        let is_plain = self.is_rough && controls.iter().all(is_between);
        if splits == MAX_SPLITS || is_plain || controls.iter().all(is_near) {
            return self.push(end);
        }
        // De Casteljau's construction, which leaves the second half in `controls`.
        let mut first_half = controls;
        for (round, point) in first_half.iter_mut().enumerate().skip(1) {
            for index in 0..N - round {
                let (a, b) = (controls[index], controls[index + 1]);
                controls[index] = [0, 1].map(|axis| (a[axis] + b[axis]) >> 1);
            }
            *point = controls[0];
        }
        for half in [first_half, controls] {
            self.curve(half.map(|point| point.map(|v| v & -unit)), splits + 1);
        }
    }
}

/// The pixels whose centres a contour spans, and at least one each way, with y downwards. None if
/// it has no area.
fn pixels_of(contour: &[Point]) -> Option<Rect> {
    let span = |axis: usize| {
        let values = contour.iter().map(|point| point[axis]);
        let (low, high) = (values.clone().min()?, values.max()?);
        let first = (low + HALF - 1).div_euclid(PIXEL);
        let end = (high + HALF).div_euclid(PIXEL);
        let middle = (low + high).div_euclid(2 * PIXEL);
        (low < high).then_some(if first < end {
            (first, end)
        } else {
            (middle, middle + 1)
        })
    };
    let ((left, right), (bottom, top)) = (span(0)?, span(1)?);
    Some(Rect::new(left, -top, right - left, top - bottom))
}

/// The sides of a closed polygon.
pub fn sides(contour: &[Point]) -> impl Iterator<Item = (Point, Point)> + Clone {
    let points = contour.iter().copied();
    points.clone().zip(points.cycle().skip(1))
}

impl OutlinePen for Path {
    fn move_to(&mut self, x: f32, y: f32) {
        self.contours.push(Vec::new());
        self.line_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.push(self.point(x, y));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.curve([self.last(), self.point(cx, cy), self.point(x, y)], 0);
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        let [first, second] = [self.point(cx0, cy0), self.point(cx1, cy1)];
        self.curve([self.last(), first, second, self.point(x, y)], 0);
    }

    fn close(&mut self) {}
}
