//! A QR code, made again only when its text has changed.

use anyhow::Result;
use lcdd_client::{BitmapOptions, Dither, Op};
use lcdd_images::picture;
use lcdd_images::surface::Surface;

use crate::dashboard::log::FailureLog;
use crate::dashboard::rect::Rect;

#[derive(Default)]
pub struct QrCode {
    text: Option<String>,
    op: Option<Op>,
    log: FailureLog,
}

impl QrCode {
    /// `None` if the text is too long for the area.
    pub fn op(&mut self, text: String, area: Rect, surface: &Surface) -> Option<Op> {
        if self.text.as_ref() != Some(&text) {
            let made = make(&text, area, surface);
            match &made {
                Ok(_) => self.log.succeed(),
                Err(error) => self.log.fail(format!("{error:#}")),
            }
            (self.text, self.op) = (Some(text), made.ok());
        }
        self.op.clone()
    }
}

fn make(text: &str, area: Rect, surface: &Surface) -> Result<Op> {
    // A square, since the code's margin is lit on an emissive screen.
    let side = area.width.min(area.height);
    let square = area.middle(side).inset((area.width - side) / 2, 0);
    let size = [square.width, square.height].map(i32::unsigned_abs);
    // Many scanners read only dark on light, so undo the display's own inversion.
    let options = BitmapOptions::new().invert(surface.display.inverted);
    Ok(Op::Bitmap {
        at: (square.x, square.y),
        bitmap: picture::to_bitmap(picture::qr_code(text, size)?)?,
        options: options.dither(Dither::None),
    })
}
