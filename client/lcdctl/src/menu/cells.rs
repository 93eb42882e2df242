//! A menu on a character display.

use lcdd_client::{Area, Op, Overflow, TextOptions};

use super::list::{List, one_line};

/// A narrower list has no column to spare for arrows.
const COLUMNS_FOR_ARROWS: i32 = 12;

pub struct CellLayout {
    /// With its width.
    title: Option<(String, i32)>,
    /// The cells of the list.
    left: i32,
    top: i32,
    columns: i32,
    rows: i32,
}

impl CellLayout {
    /// On a single row, the title takes the room that the items leave, and at least a third.
    pub fn new([columns, rows]: [i32; 2], title: Option<&str>, list: &List) -> Self {
        let (width, left, top) = match title {
            None => (0, 0, 0),
            Some(_) if rows > 1 => (columns, 0, 1),
            Some(title) => {
                let length = title.chars().count() as i32;
                let width = length.min((columns - list.widest() - 2).max(columns / 3));
                (width, width + 1, 0)
            }
        };
        Self {
            title: title.map(|title| (title.to_owned(), width)),
            left,
            top,
            columns: columns - left,
            rows: rows - top,
        }
    }

    /// The operations that replace everything with the menu.
    pub fn draw(&self, list: &mut List) -> Vec<Op> {
        let in_view = list.scroll(self.rows as usize);
        let (is_more_above, is_more_below) = (in_view.start > 0, in_view.end < list.items.len());
        let has_arrows = (is_more_above || is_more_below) && self.columns >= COLUMNS_FOR_ARROWS;
        let width = self.columns - 1 - i32::from(has_arrows);

        let mut operations = vec![Op::Clear(Area::new())];
        let mut put = |at, text: &str, width: i32, overflow| {
            let options = TextOptions::new().width(width.max(1)).overflow(overflow);
            let text = text.to_owned();
            operations.push(Op::Text { at, text, options });
        };
        if let Some((title, width)) = &self.title {
            put((0, 0), title, *width, Overflow::Scroll);
        }
        for (index, row) in in_view.clone().zip(self.top..) {
            let (at, mut overflow) = ((self.left + 1, row), Overflow::Ellipsis);
            if index == list.selected {
                put((self.left, row), ">", 1, Overflow::Ellipsis);
                overflow = Overflow::Scroll;
            }
            put(at, &one_line(&list.items[index]), width, overflow);
            let above = is_more_above && index == in_view.start;
            let arrow = match (above, is_more_below && index + 1 == in_view.end) {
                (true, true) => "↕",
                (true, false) => "↑",
                (false, true) => "↓",
                (false, false) => continue,
            };
            if has_arrows {
                put((at.0 + width, row), arrow, 1, Overflow::Ellipsis);
            }
        }
        operations
    }
}
