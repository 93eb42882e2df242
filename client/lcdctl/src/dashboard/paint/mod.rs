//! Turns a laid-out page and the present values into drawing operations.

mod charts;
pub mod frame;
mod gauges;
mod picture_file;
mod qr;
mod raster;
mod text;

use std::collections::HashMap;
use std::rc::Rc;

use lcdd_client::{Align, BitmapOptions, Display, Op, Result, ShapeOptions};
use lcdd_images::surface::Surface;

use super::font::Font;
use super::page::Line;
use super::rect::Rect;
use super::ruler::Ruler;
use super::screen::Screen;
use super::values::source::STAND_IN;
use super::values::update::Update;
use super::widget::{Layout, Style, Widget};
use frame::Frame;
use picture_file::{Content, PictureFile};
use qr::QrCode;
use raster::{FULL, Raster};
use text::Pen;

/// The cells that a long label leaves to its chart, with the space between them.
const CHART_CELLS: i32 = 4;

/// Draws one page, again and again.
pub struct Painter<'a> {
    pub layout: &'a Layout,
    screen: Screen,
    ruler: &'a Ruler,
    surface: &'a Surface,
    /// These two are by the index of their widget.
    pictures: HashMap<usize, Rc<PictureFile>>,
    codes: HashMap<usize, QrCode>,
}

impl<'a> Painter<'a> {
    pub fn new(layout: &'a Layout, surface: &'a Surface, ruler: &'a Ruler) -> Self {
        Self {
            layout,
            screen: Screen::of(surface),
            ruler,
            surface,
            pictures: HashMap::new(),
            codes: HashMap::new(),
        }
    }

    pub async fn paint(&mut self, display: &Display, values: &mut Update) -> Result<Frame> {
        let (mut frame, ruler) = (Frame::default(), self.ruler);
        // One by one, so that a new text does not have the graphs drawn twice.
        for (index, (area, widget)) in self.layout.widgets.iter().enumerate() {
            let paint = || self.widget(index, *area, widget, values);
            frame.append(ruler.settle(display, paint).await?);
        }
        Ok(frame)
    }

    fn widget(
        &mut self,
        index: usize,
        mut area: Rect,
        widget: &Widget,
        values: &mut Update,
    ) -> Frame {
        let (mut frame, screen, ruler) = (Frame::default(), self.screen, self.ruler);
        let pen = |font, style| Pen::new(ruler, screen, font, style);
        let op = match widget {
            Widget::Text(line, font, style) => {
                text::line(&mut frame, area, line, pen(*font, *style), values);
                return frame;
            }
            Widget::Labelled(label, chart) => {
                let pen = pen(Font::Cell, Style::Plain);
                let width = pen.width(&text::shortened(label.fill(values)));
                let place = area.cut_left(width.min(area.width - CHART_CELLS));
                area.cut_left(i32::from(width > 0));
                text::line(&mut frame, place, &Line::new(label.clone()), pen, values);
                frame.append(self.widget(index, area, chart, values));
                return frame;
            }
            Widget::Bar(gauge) => return gauges::bar(area, gauge, screen, values),
            Widget::Graph(gauge) => return gauges::graph(area, gauge, screen, values),
            Widget::Big(line, font) => Some(text::big(area, line, *font, screen, values)),
            Widget::Band => Some(band(area, screen)),
            Widget::Rule => charts::rule(area, screen).into_op(area, screen),
            Widget::Icon(icon) => Raster::from_fn(area, |x, y| FULL * u8::from(icon.is_set(x, y)))
                .into_op(area, screen),
            Widget::Picture(picture) => {
                let new = || PictureFile::new(picture, area, self.surface);
                match self
                    .pictures
                    .entry(index)
                    .or_insert_with(new)
                    .content(values)
                {
                    Content::Unread => return frame,
                    Content::Failed => None,
                    Content::Read(bitmap) => Some(Op::Bitmap {
                        at: (area.x, area.y),
                        bitmap,
                        options: BitmapOptions::new(),
                    }),
                }
            }
            Widget::Qr(text) => {
                let code = self.codes.entry(index).or_default();
                code.op(text.fill(values), area, self.surface)
            }
        };
        match op {
            Some(op) => frame.add(area, op),
            // For a picture or a code that cannot be shown.
            None => {
                let (line, font) = (Line::new(STAND_IN).align(Align::Center), Font::NORMAL);
                text::line(
                    &mut frame,
                    area.middle(font.height()),
                    &line,
                    pen(font, Style::Muted),
                    values,
                );
            }
        }
        frame
    }
}

/// A lit band would burn into an emissive screen, so that gets only the lower edge.
fn band(mut area: Rect, screen: Screen) -> Op {
    if screen.emissive {
        area = area.cut_bottom(1);
    }
    Op::Rectangle {
        area: area.into(),
        options: ShapeOptions::new().fill(true),
    }
}
