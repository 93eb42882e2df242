//! Ways to cut a rectangle up. No cut takes more than there is.

use lcdd_picture::Rect;

pub trait Cut: Copy {
    /// Takes a strip off the top and returns it.
    fn cut_top(&mut self, height: i32) -> Rect;
    fn cut_bottom(&mut self, height: i32) -> Rect;
    fn cut_left(&mut self, width: i32) -> Rect;
    fn cut_right(&mut self, width: i32) -> Rect;
    fn inset(self, across: i32, down: i32) -> Rect;
    /// A strip of `height` through the middle.
    fn middle(self, height: i32) -> Rect;
}

impl Cut for Rect {
    fn cut_top(&mut self, height: i32) -> Rect {
        let height = height.min(self.height).max(0);
        let strip = Self { height, ..*self };
        (self.y, self.height) = (self.y + height, self.height - height);
        strip
    }

    fn cut_bottom(&mut self, height: i32) -> Rect {
        let rest = self.cut_top(self.height - height);
        std::mem::replace(self, rest)
    }

    fn cut_left(&mut self, width: i32) -> Rect {
        let width = width.min(self.width).max(0);
        let strip = Self { width, ..*self };
        (self.x, self.width) = (self.x + width, self.width - width);
        strip
    }

    fn cut_right(&mut self, width: i32) -> Rect {
        let rest = self.cut_left(self.width - width);
        std::mem::replace(self, rest)
    }

    fn inset(mut self, across: i32, down: i32) -> Rect {
        self.cut_left(across);
        self.cut_right(across);
        self.cut_top(down);
        self.cut_bottom(down);
        self
    }

    fn middle(mut self, height: i32) -> Rect {
        self.cut_top((self.height - height) / 2);
        self.cut_top(height)
    }
}
