//! What text needs from a screen: the widths of clusters, and a way to put them there.

use lcdd_picture::{Grid, Rect};

use crate::deadline;
use crate::font::Cluster;

/// A way of putting clusters on a grid.
pub trait Pen: Clone {
    /// What the grid holds: a level or a cell.
    type Mark: Copy;

    /// The clusters of clean text.
    fn clusters(&self, text: &str) -> Vec<Cluster>;

    fn line_height(&self) -> i32;

    fn advance(&self, cluster: &Cluster) -> i32;

    /// How far a cluster reaches past its own place, to the left and to the right.
    fn overhang(&self, _cluster: &Cluster) -> (i32, i32) {
        (0, 0)
    }

    /// The blank columns at the right of a cluster.
    fn margin(&self, _cluster: &Cluster) -> i32 {
        0
    }

    /// Puts a cluster with its top left corner at `x`, `y`. `clip` lies on the grid.
    fn put(&self, grid: &mut Grid<Self::Mark>, cluster: &Cluster, x: i32, y: i32, clip: Rect);

    /// The room that a line leaves at its start, so that the tail of a j is not cut off.
    fn lead_in(&self, text: &[Cluster]) -> i32 {
        text.first().map_or(0, |first| self.overhang(first).0)
    }

    /// The width of a line, with what overhangs at either end.
    fn width(&self, text: &[Cluster]) -> i32 {
        let ends = self.lead_in(text) + text.last().map_or(0, |last| self.overhang(last).1);
        let advances = text.iter().map(|cluster| self.advance(cluster));
        advances.fold(ends, i32::saturating_add)
    }

    /// How many clusters from the start of `text` fit into `width`.
    fn fitting(&self, text: &[Cluster], width: i32) -> usize {
        let mut room = width.saturating_sub(self.lead_in(text));
        let mut count = 0;
        while let Some(advance) = text.get(count).map(|next| self.advance(next))
            && advance <= room
        {
            (room, count) = (room - advance, count + 1);
        }
        let last = text[..count].last();
        count - usize::from(last.is_some_and(|last| self.overhang(last).1 > room))
    }

    /// Puts the clusters of a line that reach into `clip`.
    fn write(&self, grid: &mut Grid<Self::Mark>, text: &[Cluster], x: i32, y: i32, clip: Rect) {
        let clip = clip.intersect(grid.bounds());
        let mut x = x.saturating_add(self.lead_in(text));
        for cluster in text {
            if clip.is_empty()
                || deadline::has_passed()
                || x >= clip.right() && x - self.overhang(cluster).0 >= clip.right()
            {
                break;
            }
            let next = x + self.advance(cluster);
            if next > clip.x || next + self.overhang(cluster).1 > clip.x {
                self.put(grid, cluster, x, y, clip);
            }
            x = next;
        }
    }
}
