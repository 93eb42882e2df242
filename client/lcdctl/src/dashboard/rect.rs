//! A rectangle of pixels or cells, and ways to cut it up.

use lcdd_client::Area;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Rect {
    pub fn new(x: i32, y: i32, width: i32, height: i32) -> Self {
        Self {
            x,
            y,
            width: width.max(0),
            height: height.max(0),
        }
    }

    pub fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.x < other.x + other.width
            && other.x < self.x + self.width
            && self.y < other.y + other.height
            && other.y < self.y + self.height
    }

    /// Takes a strip off the top and returns it. No cut takes more than there is.
    pub fn cut_top(&mut self, height: i32) -> Self {
        let height = height.clamp(0, self.height);
        let strip = Self { height, ..*self };
        (self.y, self.height) = (self.y + height, self.height - height);
        strip
    }

    pub fn cut_bottom(&mut self, height: i32) -> Self {
        let rest = self.cut_top(self.height - height);
        std::mem::replace(self, rest)
    }

    pub fn cut_left(&mut self, width: i32) -> Self {
        let width = width.clamp(0, self.width);
        let strip = Self { width, ..*self };
        (self.x, self.width) = (self.x + width, self.width - width);
        strip
    }

    pub fn cut_right(&mut self, width: i32) -> Self {
        let rest = self.cut_left(self.width - width);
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
        self.cut_top((self.height - height) / 2);
        self.cut_top(height)
    }

    /// Equal parts side by side.
    pub fn columns<const N: usize>(mut self, gap: i32) -> [Self; N] {
        std::array::from_fn(|index| {
            let left = (N - index) as i32;
            let column = self.cut_left((self.width + gap) / left - gap);
            self.cut_left(gap);
            column
        })
    }
}

impl From<Rect> for Area {
    fn from(rect: Rect) -> Self {
        Self::at(rect.x, rect.y, rect.width, rect.height)
    }
}
