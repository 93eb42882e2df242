//! Shares the few user glyphs among the cells that want one, without disturbing the screen.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use lcdd_picture::{CellFrame, CursorAt, GLYPH_SLOTS, Glyph, Grid, Rom, cell_glyph};

use super::cell::{Cell, CellChoice, Content, Shape, block_like, distance};
use crate::font::look_alike;
use crate::text::ELLIPSIS;

/// What a ROM may offer a graph that gets no slot.
const ROUGH_PATTERNS: [char; 5] = [' ', '_', '|', '#', '█'];

#[derive(Debug, Clone)]
pub struct Slots {
    pub(super) count: usize,
    pub(super) rom: Rom,
    /// What each slot was last given, whether or not a cell still shows it.
    held: [Option<Glyph>; GLYPH_SLOTS],
    /// The cells of the last frame, and how each was shown.
    pub(super) last: Vec<(Cell, CellChoice)>,
}

impl Slots {
    pub fn new(count: usize, rom: Rom) -> Self {
        Self {
            count: count.min(GLYPH_SLOTS),
            rom,
            held: [None; GLYPH_SLOTS],
            last: Vec::new(),
        }
    }

    pub fn encode(
        &mut self,
        cells: &Grid<Cell>,
        double_height: bool,
        cursor: Option<CursorAt>,
    ) -> CellFrame {
        let mut wanted = cells.items().to_vec();
        let (choices, granted) = loop {
            let (choices, granted) = self.choose(&wanted);
            // A big number with a tile missing would mislead, so all of it turns plain.
            let lacks_tile = |(cell, choice): &(&Cell, &CellChoice)| {
                cell.tile.is_some_and(|tile| tile != choice.shape)
            };
            let Some((&Cell { call, .. }, _)) = wanted.iter().zip(&choices).find(lacks_tile) else {
                break (choices, granted);
            };
            let number = wanted.iter_mut().filter(|cell| cell.call == call);
            number.for_each(|cell| cell.tile = None);
        };
        let glyphs = self.place(&granted);
        let choice = |x, y| choices[(y * cells.width() + x) as usize];
        let code = |x, y| match choice(x, y).shape {
            Shape::Rom(code) => code,
            Shape::Slot(glyph) => glyphs
                .iter()
                .take_while(|&&slot| slot != Some(glyph))
                .count() as u8,
        };
        let frame = CellFrame {
            codes: Grid::from_fn(cells.width(), cells.height(), code),
            text: Grid::from_fn(cells.width(), cells.height(), |x, y| choice(x, y).text),
            glyphs,
            double_height,
            cursor,
        };
        self.last = wanted.into_iter().zip(choices).collect();
        frame
    }

    /// Shares the slots among `cells` as for a frame, without making one.
    pub(super) fn allot(&mut self, cells: &[Cell]) {
        let (choices, _) = self.choose(cells);
        self.last = cells.iter().copied().zip(choices).collect();
    }

    /// The choice for each cell, and the glyphs that these need: no more than there are slots.
    fn choose(&self, cells: &[Cell]) -> (Vec<CellChoice>, Vec<Glyph>) {
        let is_bitmap = |cell: &&Cell| matches!(cell.content, Content::Bitmap(_));
        let bitmap_calls = BTreeSet::from_iter(cells.iter().filter(is_bitmap).map(|c| c.call));
        let mut choices = Vec::with_capacity(cells.len());
        let mut claims = Vec::new();
        for (index, cell) in cells.iter().enumerate() {
            let last = self.last.get(index);
            let is_untouched = last.is_some_and(|(last, _)| last == cell);
            let choice = match (cell.content, cell.tile, last) {
                (Content::Text(text), Some(shape), _) => CellChoice { shape, text },
                // Text that fell back stays so until it is drawn again.
                (Content::Text(_), None, Some(&(_, choice))) if is_untouched => choice,
                (content, ..) => content.best(self.rom),
            };
            if let Some(glyph) = choice.shape.slot_glyph() {
                // What a call draws again has no advantage over the bitmaps of that call.
                let is_redrawn =
                    !is_untouched && !is_bitmap(&cell) && bitmap_calls.contains(&cell.call);
                // Nobody asked for the ellipsis of cut text, so it takes no slot from anything.
                let yields = is_redrawn || cell.content == Content::Text(ELLIPSIS);
                let is_new = yields || last.is_none_or(|(_, last)| last.shape != choice.shape);
                claims.push((is_new, cell, glyph));
            }
            choices.push(choice);
        }

        // What stays on the screen comes first. Then, within each kind, what is there somewhere,
        // such as a letter that scrolls; what has no good substitute; and what most cells want.
        let wanted_by = |glyph| {
            choices
                .iter()
                .filter(|it| it.shape == Shape::Slot(glyph))
                .count()
        };
        claims.sort_by_cached_key(|&(is_new, cell, glyph)| {
            (
                is_new,
                cell.rank(),
                !self.is_shown(glyph),
                cell.content.has_capital_in_rom(),
                Reverse(wanted_by(glyph)),
            )
        });
        let mut granted = Vec::new();
        for &(.., glyph) in &claims {
            if granted.len() < self.count && !granted.contains(&glyph) {
                granted.push(glyph);
            }
        }

        let is_pattern = |&glyph: &Glyph| {
            claims
                .iter()
                .any(|claim| claim.1.content == Content::Graph(glyph))
        };
        let patterns: Vec<Glyph> = granted.iter().copied().filter(is_pattern).collect();
        for (choice, cell) in choices.iter_mut().zip(cells) {
            if matches!(choice.shape, Shape::Slot(glyph) if !granted.contains(&glyph)) {
                *choice = match cell.content {
                    Content::Graph(glyph) => nearest_pattern(glyph, &patterns, self.rom),
                    content => content.fallback(self.rom),
                };
            }
        }
        (choices, granted)
    }

    /// Gives each glyph a slot: its old one, or else one that is not on the screen, because cells
    /// show a slot's new glyph for a moment before they are rewritten.
    fn place(&mut self, granted: &[Glyph]) -> [Option<Glyph>; GLYPH_SLOTS] {
        let mut placed = self
            .held
            .map(|held| held.filter(|glyph| granted.contains(glyph)));
        for &glyph in granted {
            if placed.contains(&Some(glyph)) {
                continue;
            }
            let free = (0..self.count).filter(|&slot| placed[slot].is_none());
            let is_on_screen =
                |&slot: &usize| self.held[slot].is_some_and(|old| self.is_shown(old));
            if let Some(slot) = free.min_by_key(is_on_screen) {
                (placed[slot], self.held[slot]) = (Some(glyph), Some(glyph));
            }
        }
        placed
    }

    fn is_shown(&self, glyph: Glyph) -> bool {
        self.last
            .iter()
            .any(|(_, it)| it.shape == Shape::Slot(glyph))
    }
}

impl Cell {
    /// A bitmap has no substitute, a letter has a poor one, and a big digit or a graph a fair one.
    fn rank(&self) -> u8 {
        match (self.content, self.tile) {
            (Content::Bitmap(_), _) => 0,
            (Content::Text(ELLIPSIS), _) => 4,
            (Content::Text(_), None) => 1,
            (Content::Graph(_), _) => 2,
            (Content::Text(_), Some(_)) => 3,
        }
    }
}

impl Content {
    /// Such as т, which reads well enough as T.
    fn has_capital_in_rom(self) -> bool {
        let has_twin = |capital| look_alike(capital).is_some();
        matches!(self, Self::Text(c) if c.is_lowercase() && c.to_uppercase().any(has_twin))
    }
}

/// Of the `patterns` in slots and the rough ones in ROM, the one that differs in the fewest pixels.
fn nearest_pattern(wanted: Glyph, patterns: &[Glyph], rom: Rom) -> CellChoice {
    let in_slots = patterns.iter().map(|&glyph| (glyph, Shape::Slot(glyph)));
    let in_rom = ROUGH_PATTERNS.into_iter();
    let in_rom =
        in_rom.filter_map(|sign| Some((cell_glyph(sign)?, Shape::Rom(rom.code_of(sign)?))));
    match in_slots
        .chain(in_rom)
        .min_by_key(|&(glyph, _)| distance(glyph, wanted))
    {
        None | Some((_, Shape::Rom(b' '))) => CellChoice {
            shape: Shape::Rom(b' '),
            text: ' ',
        },
        Some((glyph, shape)) => CellChoice {
            shape,
            text: block_like(glyph),
        },
    }
}
