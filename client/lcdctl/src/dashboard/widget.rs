//! A page once it is laid out: things to draw, each with its place.

use super::font::Font;
use super::icon::Icon;
use super::page::{Gauge, Line, Picture, Schedule};
use super::rect::Rect;
use super::template::Template;
use super::values::update::Update;

#[derive(Debug, Default)]
pub struct Layout {
    /// Lowest first.
    pub widgets: Vec<(Rect, Widget)>,
    pub schedule: Schedule,
}

#[derive(Debug)]
pub enum Widget {
    /// In this font, or a smaller one if it is long.
    Text(Line, Font, Style),
    /// As large as fits, in this kind of font.
    Big(Line, Font),
    /// What lies behind a title.
    Band,
    /// A light line between two parts.
    Rule,
    Icon(Icon),
    Bar(Gauge),
    Graph(Gauge),
    /// On a character display: a label that changes, and a chart in the cells that it leaves.
    Labelled(Template, Box<Widget>),
    Picture(Picture),
    Qr(Template),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    /// Lighter, where there are greys.
    Muted,
    /// On a band.
    Title,
}

impl Layout {
    pub fn add(&mut self, area: Rect, widget: Widget) {
        if !area.is_empty() {
            self.widgets.push((area, widget));
        }
    }

    pub fn text(&mut self, area: Rect, line: Line, font: Font, style: Style) {
        self.add(area, Widget::Text(line, font, style));
    }

    /// Whether it has nothing to show but values, and those are empty. Without any value, a blank
    /// page is what its author wants.
    pub fn is_blank(&self, values: &mut Update) -> bool {
        let mut texts = Vec::new();
        for (_, widget) in &self.widgets {
            match widget {
                Widget::Text(line, ..) | Widget::Big(line, _) => {
                    texts.extend([line.text.clone(), line.right.clone()])
                }
                Widget::Qr(text) => texts.push(text.clone()),
                Widget::Bar(gauge) => texts.push(gauge.source.clone().into()),
                Widget::Band => {}
                _ => return false,
            }
        }
        (self.widgets.is_empty() || texts.iter().any(|text| text.fixed().is_none()))
            && texts.iter().all(|text| text.fill(values).trim().is_empty())
    }
}
