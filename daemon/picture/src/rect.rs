//! Rectangles.

/// A rectangle of pixels or cells. Any values are safe: its edges saturate.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Rect {
    pub const fn new(x: i32, y: i32, width: i32, height: i32) -> Self {
        Self {
            x,
            y,
            width,
            height,
        }
    }

    /// The rectangle at `x`, `y` within this one, whose corner is the origin. A size that is not
    /// given reaches its edge.
    pub fn part(self, (x, y): (i32, i32), width: Option<i32>, height: Option<i32>) -> Self {
        let span = |start: i32, length: Option<i32>, edge: i32| match length {
            Some(length) => (start, length),
            // From further out, the length to the edge would not fit the type.
            None => {
                let start = start.max(i32::MIN / 2);
                (start, (edge - start).max(0))
            }
        };
        let ((x, width), (y, height)) = (span(x, width, self.width), span(y, height, self.height));
        Self::new(x, y, width, height)
    }

    /// The first column past the rectangle.
    pub fn right(self) -> i32 {
        self.x.saturating_add(self.width)
    }

    /// The first row below the rectangle.
    pub fn bottom(self) -> i32 {
        self.y.saturating_add(self.height)
    }

    pub fn is_empty(self) -> bool {
        self.width <= 0 || self.height <= 0
    }

    pub fn contains(self, x: i32, y: i32) -> bool {
        (self.x..self.right()).contains(&x) && (self.y..self.bottom()).contains(&y)
    }

    pub fn overlaps(self, other: Self) -> bool {
        !self.intersect(other).is_empty()
    }

    pub fn encloses(self, other: Self) -> bool {
        self.intersect(other) == other
    }

    pub fn moved(self, right: i32, down: i32) -> Self {
        let (x, y) = (self.x.saturating_add(right), self.y.saturating_add(down));
        Self { x, y, ..self }
    }

    /// The smallest rectangle around both.
    pub fn union(self, other: Self) -> Self {
        let (x, y) = (self.x.min(other.x), self.y.min(other.y));
        let width = self.right().max(other.right()).saturating_sub(x);
        let height = self.bottom().max(other.bottom()).saturating_sub(y);
        Self::new(x, y, width, height)
    }

    /// What both cover; all zero if that is nothing.
    pub fn intersect(self, other: Self) -> Self {
        let (x, y) = (self.x.max(other.x), self.y.max(other.y));
        let width = self.right().min(other.right()).saturating_sub(x);
        let height = self.bottom().min(other.bottom()).saturating_sub(y);
        let shared = Self::new(x, y, width, height);
        if shared.is_empty() {
            Self::default()
        } else {
            shared
        }
    }

    /// Takes a strip off the top and returns it. No cut takes more than there is.
    pub fn cut_top(&mut self, height: i32) -> Self {
        let height = height.min(self.height).max(0);
        let strip = Self { height, ..*self };
        (self.y, self.height) = (strip.bottom(), self.height - height);
        strip
    }

    pub fn cut_bottom(&mut self, height: i32) -> Self {
        let rest = self.cut_top(self.height.saturating_sub(height));
        std::mem::replace(self, rest)
    }

    pub fn cut_left(&mut self, width: i32) -> Self {
        let width = width.min(self.width).max(0);
        let strip = Self { width, ..*self };
        (self.x, self.width) = (strip.right(), self.width - width);
        strip
    }

    pub fn cut_right(&mut self, width: i32) -> Self {
        let rest = self.cut_left(self.width.saturating_sub(width));
        std::mem::replace(self, rest)
    }

    pub fn inset(mut self, across: i32, down: i32) -> Self {
        self.cut_left(across);
        self.cut_right(across);
        self.cut_top(down);
        self.cut_bottom(down);
        self
    }

    /// A strip of `height` through the middle.
    pub fn middle(mut self, height: i32) -> Self {
        self.cut_top(self.height.saturating_sub(height) / 2);
        self.cut_top(height)
    }
}
