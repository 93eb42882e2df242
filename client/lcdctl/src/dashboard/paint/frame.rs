//! The operations that draw a page, and the fewest that turn one such picture into the next.

use lcdd_client::{Area, Op};

use crate::dashboard::rect::Rect;

/// Each operation stays within its rectangle.
#[derive(Default)]
pub struct Frame(Vec<(Rect, Op)>);

impl Frame {
    pub fn add(&mut self, area: Rect, op: Op) {
        if !area.is_empty() {
            self.0.push((area, op));
        }
    }

    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// What draws it on any canvas.
    pub fn whole(&self) -> Vec<Op> {
        let ops = self.0.iter().map(|(_, op)| op.clone());
        [Op::Clear(Area::new())].into_iter().chain(ops).collect()
    }

    /// What draws it on a canvas that shows `earlier`.
    pub fn since(&self, earlier: &Self) -> Vec<Op> {
        let gone = earlier.0.iter().filter(|part| !self.0.contains(part));
        let mut damage: Vec<Rect> = gone.map(|&(area, _)| area).collect();
        let mut is_sent = vec![false; self.0.len()];
        // Drawing a part again damages those that it overlaps.
        while let Some(index) = (0..self.0.len()).find(|&index| {
            let part = &self.0[index];
            !is_sent[index]
                && (damage.iter().any(|area| area.overlaps(part.0)) || !earlier.0.contains(part))
        }) {
            is_sent[index] = true;
            if !damage.contains(&self.0[index].0) {
                damage.push(self.0[index].0);
            }
        }
        let clears = damage.into_iter().map(|area| Op::Clear(area.into()));
        let sent = self.0.iter().zip(is_sent).filter(|&(_, is_sent)| is_sent);
        clears.chain(sent.map(|((_, op), _)| op.clone())).collect()
    }
}

#[cfg(test)]
mod tests {
    use lcdd_client::ShapeOptions;

    use super::*;

    const LENGTH: i32 = 40;

    fn strip(x: i32, width: i32, level: i32) -> (Rect, Op) {
        let rect = Rect::new(x, 0, width, 1);
        let (area, options) = (rect.into(), ShapeOptions::new().level(level));
        (rect, Op::Rectangle { area, options })
    }

    fn apply(mut row: Vec<i32>, ops: Vec<Op>) -> Vec<i32> {
        for op in ops {
            let (area, level) = match op {
                Op::Rectangle { area, options } => (area, options.level.unwrap()),
                Op::Clear(area) => (area, 0),
                _ => unreachable!(),
            };
            let (x, width) = (area.x.unwrap_or(0), area.width.unwrap_or(LENGTH));
            row[x as usize..][..width as usize].fill(level);
        }
        row
    }

    #[test]
    fn the_changes_alone_give_the_same_picture_as_the_whole() {
        let mut rng = fastrand::Rng::with_seed(14);
        let mut random = |level| strip(rng.i32(0..LENGTH - 8), rng.i32(1..8), level);
        for changed in (0..8).cycle().take(400) {
            let before = Frame((1..=8).map(&mut random).collect());
            let mut after = Frame(before.0.clone());
            after.0[changed] = random(9);
            let row = apply(vec![7; LENGTH as usize], before.whole());
            assert_eq!(
                apply(row.clone(), after.since(&before)),
                apply(row, after.whole())
            );
            assert_eq!(after.since(&after), []);
        }
    }

    #[test]
    fn a_part_that_stands_apart_is_not_sent_again() {
        let frame = |level| Frame(vec![strip(0, 5, 1), strip(5, 5, level)]);
        let (area, op) = strip(5, 5, 3);
        assert_eq!(frame(3).since(&frame(2)), [Op::Clear(area.into()), op]);
    }
}
