//! A menu on a graphic display.

use std::ops::Range;

use lcdd_client::{
    Align, Area, Display, DisplayInfo, Op, Overflow, Result, ShapeOptions, TextOptions,
    VerticalAlign,
};

use super::list::{List, one_line};

/// Even a short menu takes a font with room for this many rows.
const MIN_ROWS: i32 = 4;
/// Below this height, the fixed fonts are easier to read.
const SANS_FROM: i32 = 13;
/// Many OLEDs of 64 rows have their top 16 in another colour, and the title gets just those.
const TWO_COLOUR_HEIGHT: i32 = 64;
const TOP_BAND: i32 = 16;

pub struct Font {
    pub name: String,
    /// Of a line.
    pub height: i32,
}

pub struct PixelLayout {
    font: Font,
    title: Option<String>,
    width: i32,
    /// Where the list starts.
    top: i32,
    row_height: i32,
    rows: i32,
}

/// The largest font that shows the whole menu at once, or else the display's own.
pub async fn best_font(
    display: &Display,
    info: &DisplayInfo,
    [width, height]: [i32; 2],
    title: Option<&str>,
    list: &List,
) -> Result<String> {
    let lines = title.map(str::as_bytes).into_iter();
    let lines = lines.chain(list.items.iter().map(Vec::as_slice));
    let row = height / (lines.clone().count() as i32).max(MIN_ROWS);
    // A row has some room above and below its letters.
    let largest = row - row / 8;
    let least = SANS_FROM.max(info.height / info.rows.max(1) + 1);
    if largest < least {
        return Ok(info.font.clone());
    }
    let sans = |height| format!("sans-{height}");
    let text = Vec::from_iter(lines.map(one_line)).join("\n");
    let options = TextOptions::new().font(sans(largest));
    let (widest, _) = display.measure_text(&text, &options).await?;
    // The margins take about half a line's height.
    let fitting = largest.min(largest * width / (widest + largest / 2));
    Ok(if fitting < least {
        info.font.clone()
    } else {
        sans(fitting)
    })
}

impl PixelLayout {
    /// With room for only one row, the title is left out.
    pub fn new(
        display: &DisplayInfo,
        [width, height]: [i32; 2],
        font: Font,
        title: Option<&str>,
        list: &List,
    ) -> Self {
        let (line, count) = (font.height.max(1), list.items.len() as i32);
        let row_height = |height: i32, rows: i32| (height / rows).clamp(1, line * 3 / 2);
        let title = title.filter(|_| height >= 2 * line).map(str::to_owned);
        let has_band = display.height == TWO_COLOUR_HEIGHT && height >= 2 * TOP_BAND;
        let top = match title {
            None => 0,
            Some(_) if has_band && line <= TOP_BAND => TOP_BAND,
            Some(_) if height / line > MIN_ROWS + 2 => line * 3 / 2,
            Some(_) => row_height(height, (height / line).min(count + 1)),
        };
        let rows = ((height - top) / line).clamp(1, count);
        Self {
            font,
            title,
            width,
            top,
            row_height: row_height(height - top, rows),
            rows,
        }
    }

    /// The operations that replace everything with the menu.
    pub fn draw(&self, list: &mut List) -> Vec<Op> {
        let in_view = list.scroll(self.rows as usize);
        let mut operations = vec![Op::Clear(Area::new())];
        let (margin, mut width) = ((self.font.height / 5).max(2), self.width);
        if let Some(title) = &self.title {
            operations.extend(self.title(title));
        }
        if in_view.len() < list.items.len() {
            operations.push(self.scroll_bar(&in_view, list.items.len(), margin));
            width -= 2 * margin;
        }
        for (index, row) in in_view.zip(0..) {
            let (is_selected, top) = (index == list.selected, self.top + row * self.row_height);
            if is_selected {
                operations.push(filled(Area::at(0, top, width.max(1), self.row_height)));
            }
            let options = self.text_box(width - 2 * margin, self.row_height);
            let overflow = match is_selected {
                true => Overflow::Scroll,
                false => Overflow::Ellipsis,
            };
            operations.push(Op::Text {
                at: (margin, top),
                text: one_line(&list.items[index]),
                options: options.invert(is_selected).overflow(overflow),
            });
        }
        operations
    }

    /// It has a rule under it if there is room.
    fn title(&self, title: &str) -> impl Iterator<Item = Op> {
        let spare = (self.top - self.font.height).clamp(0, 2);
        let height = self.top - spare;
        let options = self.text_box(self.width, height).align(Align::Center);
        let text = Op::Text {
            at: (0, 0),
            text: title.to_owned(),
            options: options.overflow(Overflow::Scroll),
        };
        let rule = (spare > 0).then(|| filled(Area::at(0, height, self.width, 1)));
        std::iter::once(text).chain(rule)
    }

    fn scroll_bar(&self, in_view: &Range<usize>, count: usize, width: i32) -> Op {
        let track = self.rows * self.row_height;
        let share = |pixels: i32, part: usize, whole: usize| {
            (i64::from(pixels) * part as i64 / whole as i64) as i32
        };
        let length = share(track, in_view.len(), count).max(2 * width).min(track);
        let above = share(track - length, in_view.start, count - in_view.len());
        filled(Area::at(
            self.width - width,
            self.top + above,
            width,
            length,
        ))
    }

    fn text_box(&self, width: i32, height: i32) -> TextOptions {
        let options = TextOptions::new().font(&self.font.name);
        let options = options.width(width.max(1)).height(height);
        options.valign(VerticalAlign::Middle)
    }
}

fn filled(area: Area) -> Op {
    let options = ShapeOptions::new().fill(true);
    Op::Rectangle { area, options }
}
