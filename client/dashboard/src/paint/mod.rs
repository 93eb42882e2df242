//! Turns a sheet and the present values into the daemon's drawing operations.

mod charts;
pub mod pictures;
mod text;

use lcdd_client::{Align, Area, Bitmap, BitmapOptions, Op, Overflow, Result, ShapeOptions, limits};
use lcdd_picture::Rect;

use crate::layout::ruler::Ruler;
use crate::layout::{Sheet, Style, TargetScreen, Widget};
use crate::page::font::Font;
use crate::reading::PLACEHOLDER;
use crate::values::Values;
use pictures::{Pictures, Shown};
use text::Pen;

pub struct Painter<'a> {
    pub screen: TargetScreen,
    pub ruler: &'a Ruler,
    pub values: &'a Values,
    pub pictures: &'a Pictures,
    /// Graphs show made-up readings.
    pub is_sample: bool,
    /// Each with the rectangle that it stays within.
    pub ops: Vec<(Rect, Op)>,
}

impl Painter<'_> {
    /// What draws the sheet on any canvas. The daemon sends only what has changed to the display.
    pub async fn paint(mut self, sheet: &Sheet) -> Result<Vec<Op>> {
        let ruler = self.ruler;
        // One by one, so that a new text does not have the graphs worked out twice.
        for (area, widget) in &sheet.0 {
            let count = self.ops.len();
            let paint = || {
                self.ops.truncate(count);
                self.widget(*area, widget);
            };
            ruler.settle(paint).await?;
        }
        let mut ops = vec![Op::Clear(Area::new())];
        ops.extend(self.ops.into_iter().map(|(_, op)| op));
        // The daemon would refuse the whole sheet for one scrolling line too many.
        let overflows = ops.iter_mut().filter_map(|op| match op {
            Op::Text { options, .. } => options.overflow.as_mut(),
            _ => None,
        });
        let scrolling = overflows.filter(|overflow| **overflow == Overflow::Scroll);
        for overflow in scrolling.skip(limits::SCROLLING_LINES) {
            *overflow = Overflow::Ellipsis;
        }
        Ok(ops)
    }

    pub fn widget(&mut self, mut area: Rect, widget: &Widget) {
        match widget {
            Widget::Text(line, font, style) => self.line(area, line, *font, *style),
            Widget::Big(line, font) => self.big(area, line, *font),
            Widget::Tile(tile, form) => self.tile(area, tile, *form),
            Widget::Bar(gauge, font, caption) => self.bar(area, gauge, *font, *caption),
            Widget::Graph(gauge, font, caption) => self.graph(area, gauge, *font, *caption),
            Widget::Border => self.rectangle(area, ShapeOptions::new()),
            // A lit band would burn into an emissive screen, so that gets only the lower edge. And
            // that could shift from the yellow rows into the blue ones.
            Widget::Band if self.screen.emissive && self.screen.is_shifting => {}
            Widget::Band if self.screen.emissive => self.fill(area.cut_bottom(1)),
            Widget::Band => self.fill(area),
            Widget::Picture(picture) => {
                self.show(area, self.pictures.file(picture, area, self.values))
            }
            Widget::Qr(text) => {
                // A square, since the code's margin is lit on an emissive screen.
                let side = area.width.min(area.height);
                let square = area.middle(side).inset((area.width - side) / 2, 0);
                let shown = self.pictures.code(text.whole(self.values), square);
                self.show(square, shown);
            }
        }
    }

    fn show(&mut self, area: Rect, shown: Shown) {
        match shown {
            Shown::Unread => {}
            Shown::Failed => self.placeholder(area),
            Shown::Bitmap(bitmap, options) => self.bitmap(area, bitmap, options),
        }
    }

    /// In place of a picture or a chart that cannot be shown.
    fn placeholder(&mut self, area: Rect) {
        let font = match self.screen.is_character {
            true => Font::Cell,
            false => Font::within(area.height.min(Font::NORMAL.height())),
        };
        let area = area.middle(font.height());
        self.fitted(
            area,
            PLACEHOLDER,
            Pen::new(font, Style::Muted),
            Align::Center,
        );
    }

    fn bitmap(&mut self, area: Rect, bitmap: Bitmap, options: BitmapOptions) {
        let at = (area.x, area.y);
        self.add(
            area,
            Op::Bitmap {
                at,
                bitmap,
                options,
            },
        );
    }

    fn fill(&mut self, area: Rect) {
        self.rectangle(area, ShapeOptions::new().fill(true));
    }

    fn rectangle(&mut self, place: Rect, options: ShapeOptions) {
        let area = area_of(place);
        self.add(place, Op::Rectangle { area, options });
    }

    fn add(&mut self, area: Rect, op: Op) {
        if !area.is_empty() {
            self.ops.push((area, op));
        }
    }
}

fn area_of(rect: Rect) -> Area {
    Area::at(rect.x, rect.y, rect.width, rect.height)
}
