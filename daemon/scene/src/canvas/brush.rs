//! The pen of a graphic display.

use lcdd_picture::{FULL, Raster, Rect};
use lcdd_protocol::TextOptions;

use crate::font::{Cluster, Font, Run};
use crate::text::{Fit, Pen, TextBox};

/// Writes in one font and level.
#[derive(Debug, Clone)]
pub struct Brush {
    pub font: Font,
    pub ink: u8,
    pub grey: bool,
}

impl Brush {
    /// The clusters of clean text, and the brush in the size that `fit` chooses.
    pub fn prepare(
        self,
        text: &str,
        place: &TextBox,
        options: &TextOptions,
    ) -> (Vec<Cluster>, Self) {
        let brush = match options.fit {
            Some(true) => self.largest_for(text, place),
            _ => self,
        };
        (brush.clusters(text), brush)
    }

    /// The largest size that keeps words whole, or else that fits at all, or else the smallest.
    fn largest_for(self, text: &str, place: &TextBox) -> Self {
        let largest = |wanted| {
            let fits =
                |font: Font| place.fit(&font.clusters(text), &Self { font, ..self }) >= wanted;
            self.font.largest(place.area.height, fits)
        };
        let font = largest(Fit::Whole).or_else(|| largest(Fit::SplitsWords));
        let font = font.unwrap_or_else(|| self.font.smallest());
        Self { font, ..self }
    }
}

impl Pen for Brush {
    type Mark = u8;

    fn clusters(&self, text: &str) -> Vec<Cluster> {
        self.font.clusters(text)
    }

    fn line_height(&self) -> i32 {
        self.font.height()
    }

    fn advance(&self, cluster: &Cluster) -> i32 {
        self.font.advance(cluster)
    }

    fn overhang(&self, cluster: &Cluster) -> (i32, i32) {
        self.font.overhang(cluster)
    }

    fn margin(&self, cluster: &Cluster) -> i32 {
        let mut right = 0;
        let note = |run: Run| right = right.max(run.x + run.length);
        self.font.trace(cluster, self.grey, note);
        (self.advance(cluster) - right).max(0)
    }

    fn put(&self, raster: &mut Raster, cluster: &Cluster, x: i32, y: i32, clip: Rect) {
        if let Some((width, rows)) = self.font.stencil(cluster)
            && let cell = Rect::new(x, y, width, self.line_height())
            && clip.encloses(cell)
        {
            // Without a branch on the pixels, which no processor can predict.
            for (pixels, mut bits) in raster.rows_in(cell).zip(rows) {
                for pixel in pixels.iter_mut().rev() {
                    *pixel = std::hint::select_unpredictable(bits & 1 == 1, self.ink, *pixel);
                    bits >>= 1;
                }
            }
            return;
        }
        let (right, rows) = (clip.right(), clip.y..clip.bottom());
        self.font.trace(cluster, self.grey, |run| {
            let (start, end) = ((x + run.x).max(clip.x), (x + run.x + run.length).min(right));
            if start >= end || !rows.contains(&(y + run.y)) {
                return;
            }
            let pixels = &mut raster.row_mut(y + run.y)[start as usize..end as usize];
            match (pixels, run.coverage) {
                ([pixel], FULL) => *pixel = self.ink,
                (pixels, FULL) => pixels.fill(self.ink),
                (pixels, part) => {
                    let blend = |old: u8| (old * (FULL - part) + self.ink * part + FULL / 2) / FULL;
                    pixels.iter_mut().for_each(|pixel| *pixel = blend(*pixel));
                }
            }
        });
    }
}
