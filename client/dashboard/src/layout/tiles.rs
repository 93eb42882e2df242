//! Gives all tiles of a sheet one size, from the room that they have and not from their values.

use lcdd_picture::Rect;

use super::LabelPlace::{self, Above, AboveWithUnit, Beside};
use super::ruler::Ruler;
use super::stack::{Need, Stack};
use super::{Sheet, Style, TileForm, Widget};
use crate::page::font::Font;
use crate::page::{Line, Tile, icon};

impl Stack<'_> {
    pub fn tile_need(self, tile: &Tile) -> Need {
        if self.screen.is_character {
            return Need::fixed(1);
        }
        let (label, line) = (self.label_size(tile), self.font.height());
        let is_wide = label[0] + tile.figure_width(self.font, self.ruler) <= self.width();
        let least = if is_wide {
            line.max(label[1])
        } else {
            line + label[1]
        };
        match self.figure {
            Some(figure) => Need {
                least,
                most: least.max(label[1] + figure),
                weight: 2,
            },
            None => Need::growing(least, 2),
        }
    }

    pub fn least_tile_width(self, tile: &Tile) -> i32 {
        let figure = tile.figure_width(self.font, self.ruler);
        match self.screen.is_character {
            // Its widest number may take the space after the label.
            true => self.width_of(&tile.label.sketch()) + figure,
            false => figure.max(self.label_size(tile)[0] - self.space()),
        }
    }

    pub fn add_tile(self, sheet: &mut Sheet, area: Rect, tile: &Tile) {
        if self.screen.is_character {
            let line = Line::new(tile.label.clone(), tile.source.clone());
            return sheet.add(area, Widget::Text(line, self.font, Style::Plain));
        }
        let form = TileForm {
            label: self.font,
            figure: self.font,
            place: Beside,
            room: 0,
        };
        sheet.add(area, Widget::Tile(tile.clone(), form));
    }

    /// Chooses the largest figures that all tiles have room for, and returns their height.
    pub fn size_tiles(self, sheet: &mut Sheet) -> Option<i32> {
        let mut tiles = Vec::new();
        for (area, widget) in &mut sheet.0 {
            if let Widget::Tile(tile, form) = widget {
                let mut stack = self;
                stack.font = form.label;
                tiles.push((&*tile, stack.figure_heights(tile, *area), form));
            }
        }
        let height_with = |place: Option<LabelPlace>| {
            let heights = tiles.iter().map(|(tile, heights, _)| match place {
                Some(place) if tile.has_label() => heights[place as usize],
                _ => heights[0].max(heights[1]),
            });
            heights.min().unwrap_or(0)
        };
        // A label reads best above its value, so it moves only for figures that are a quarter larger.
        let merit =
            |place: &LabelPlace| height_with(Some(*place)) * if *place == Above { 5 } else { 4 };
        let shared = [Beside, AboveWithUnit, Above].into_iter().max_by_key(merit);
        // Each tile chooses for itself only where no one place suits all.
        let shared = shared.filter(|&place| height_with(Some(place)) >= self.font.height());
        let height = height_with(shared);
        let (figure, least) = (Font::within(height), height.max(1));
        let room = tiles
            .iter()
            .map(|(tile, ..)| tile.figure_width(figure, self.ruler))
            .max()?;
        for (tile, [beside, above, _], form) in tiles {
            form.place = match shared.filter(|_| tile.has_label()) {
                Some(place) => place,
                None if tile.icon.is_some() && beside < least => Above,
                None if tile.icon.is_none() && above >= least => Above,
                None => Beside,
            };
            (form.figure, form.room) = (figure, room);
        }
        Some(height)
    }

    /// How tall its figure can be, for each [`LabelPlace`].
    fn figure_heights(self, tile: &Tile, area: Rect) -> [i32; 3] {
        let [across, down] = self.label_size(tile);
        let may_move_unit = across + self.width_of(&tile.unit) <= area.width;
        let bare = Tile {
            unit: String::new(),
            ..tile.clone()
        };
        [
            self.tallest_figure(tile, area.width - across, area.height),
            self.tallest_figure(tile, area.width, area.height - down),
            self.tallest_figure(&bare, area.width, area.height - down) * i32::from(may_move_unit),
        ]
    }

    /// The height of the largest font in which its figure has this room, or 0.
    fn tallest_figure(self, tile: &Tile, width: i32, height: i32) -> i32 {
        // A digit is more than half as wide as its line is high, which spares most of the measuring.
        let most = height
            .min(2 * width / tile.digits.max(1) as i32)
            .max(height.min(10));
        let mut fonts = Font::within(most).and_smaller();
        let fits =
            |font: &Font| font.height() <= height && tile.figure_width(*font, self.ruler) <= width;
        fonts.find(fits).map_or(0, Font::height)
    }

    /// What its label or icon takes beside the figure, and above it.
    fn label_size(self, tile: &Tile) -> [i32; 2] {
        match tile.icon {
            Some(_) => [icon::SIDE + icon::GAP, icon::SIDE],
            None if tile.label.is_empty() => [0, 0],
            None => [
                self.width_of(&tile.label.sketch()) + self.space(),
                self.font.height(),
            ],
        }
    }
}

impl Tile {
    fn has_label(&self) -> bool {
        self.icon.is_none() && !self.label.is_empty()
    }

    /// What its widest number and its unit take.
    pub fn figure_width(&self, font: Font, ruler: &Ruler) -> i32 {
        let digits = if self.digits == 0 {
            crate::page::USUAL_DIGITS
        } else {
            self.digits
        };
        ruler.digits(font, digits as i32) + ruler.width(self.unit_font(font), &self.unit)
    }

    /// An icon says less than a label, so there the unit is larger.
    pub fn unit_font(&self, figure: Font) -> Font {
        match figure.height() {
            height @ 14.. if self.icon.is_some() => Font::within((height * 3 / 4).max(14)),
            _ => figure.for_unit(),
        }
    }
}
