//! A display to draw on in tests.

mod measure;
mod pictures;
pub mod random;
mod text;

use lcdd_picture::{CellFrame, FULL, Frame, Raster};
use lcdd_protocol::{Bitmap, BitmapOptions, Format, Overflow, TextOptions};

use super::*;
use crate::compositor::Compositor;

pub const STEP: Duration = Duration::from_millis(500);

pub struct TestCanvas {
    pub surface: Surface,
    pub canvas: Canvas,
    pub compositor: Compositor,
    pub fonts: Fonts,
    pub now: Instant,
}

impl TestCanvas {
    pub fn new(width: i32, height: i32, medium: Medium) -> Self {
        let surface = Surface {
            width,
            height,
            medium,
            scroll_step: STEP,
        };
        Self {
            canvas: Canvas::new(&surface, width, height),
            compositor: Compositor::new(&surface),
            surface,
            fonts: Fonts::builtin(),
            now: Instant::now(),
        }
    }

    pub fn pixels(width: i32, height: i32, grey: bool) -> Self {
        let font = "4x6".to_owned();
        Self::new(
            width,
            height,
            Medium::Pixels {
                grey,
                emissive: false,
                font,
            },
        )
    }

    pub fn cells(slots: usize) -> Self {
        Self::new(
            20,
            2,
            Medium::Cells {
                slots,
                rom: Rom::St7036,
                double_height: true,
            },
        )
    }

    pub fn apply(&mut self, ops: &[Op]) -> Result<(), Error> {
        self.canvas.apply(ops, &self.fonts, self.now)
    }

    #[track_caller]
    pub fn draw(&mut self, ops: &[Op]) -> &mut Self {
        self.apply(ops).unwrap();
        self
    }

    pub fn frame(&mut self) -> Frame {
        self.compositor.compose(&[(&self.canvas, 0, 0)], self.now)
    }

    pub fn raster(&mut self) -> Raster {
        match (self.frame(), &self.surface.medium) {
            (Frame::Cells(cells), Medium::Cells { rom, .. }) => cell_pixels(&cells, *rom),
            (Frame::Pixels(raster), _) => raster,
            _ => panic!("the frame is not of its medium"),
        }
    }

    pub fn cell_frame(&mut self) -> CellFrame {
        as_cells(self.frame())
    }

    pub fn art(&mut self) -> Vec<String> {
        art(&self.raster())
    }
}

pub fn as_cells(frame: Frame) -> CellFrame {
    match frame {
        Frame::Cells(cells) => cells,
        Frame::Pixels(_) => panic!("not a character display"),
    }
}

/// `.` is level 0, `#` is full, and a hex digit is any other level.
pub fn art(raster: &Raster) -> Vec<String> {
    let sign = |&level: &u8| match level {
        0 => '.',
        FULL => '#',
        _ => char::from_digit(level.into(), 16).unwrap(),
    };
    raster
        .rows()
        .map(|row| row.iter().map(sign).collect())
        .collect()
}

pub fn plain() -> TextOptions {
    TextOptions::new()
}

pub fn scrolling() -> TextOptions {
    plain().overflow(Overflow::Scroll)
}

pub fn show(words: &str, options: TextOptions) -> [Op; 1] {
    let text = words.to_owned();
    [Op::ShowText { text, options }]
}

pub fn text(x: i32, y: i32, text: &str, options: TextOptions) -> Op {
    Op::Text {
        at: (x, y),
        text: text.to_owned(),
        options,
    }
}

pub fn row(row: i32, text: &str, options: TextOptions) -> Op {
    Op::Row {
        row,
        text: text.to_owned(),
        options,
    }
}

pub fn picture(
    at: (i32, i32),
    size: (i32, i32),
    format: Format,
    data: &[u8],
    options: BitmapOptions,
) -> Op {
    let bitmap = Bitmap::new(size.0, size.1, format, data.to_vec()).unwrap();
    Op::Bitmap {
        at,
        bitmap,
        options,
    }
}
