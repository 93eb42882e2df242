//! Divides the user's rows among as many pages as the screen needs.

use super::stack::Stack;
use crate::dashboard::page::{Content, Row};
use crate::dashboard::ruler::Ruler;
use crate::dashboard::screen::Screen;
use crate::dashboard::widget::{Layout, Widget};

/// One page if the rows fit in some font, and otherwise several.
pub fn pages(rows: &[Row], screen: Screen, ruler: &Ruler) -> Vec<Layout> {
    if let Some(page) = with_code_at_the_side(rows, screen, ruler) {
        return vec![page];
    }
    let rows = Vec::from_iter(rows.iter().flat_map(|row| unfolded(row, screen, ruler)));
    let stack = Stack::largest(&rows, screen, ruler);
    let (mut pages, mut rest) = (Vec::new(), &rows[..]);
    while !rest.is_empty() {
        let fitting = (1..=rest.len()).take_while(|&count| stack.holds(&rest[..count]));
        let mut count = fitting.last().unwrap_or(1);
        // One row alone would look lost on the last page.
        if !screen.is_character
            && count > 2
            && count + 1 == rest.len()
            && stack.holds(&rest[count - 1..])
        {
            count -= 1;
        }
        let (page, after) = rest.split_at(count);
        pages.push(stack.place(page));
        rest = after;
    }
    pages
}

/// Where the rows beside a picture have no room there, they come after it.
fn unfolded(row: &Row, screen: Screen, ruler: &Ruler) -> Vec<Row> {
    let alone = std::slice::from_ref(row);
    if row.beside.is_empty()
        || !screen.is_character && Stack::largest(alone, screen, ruler).holds(alone)
    {
        return vec![row.clone()];
    }
    let without_neighbours = |row: &Row| Row {
        beside: Vec::new(),
        ..row.clone()
    };
    row.all().map(without_neighbours).collect()
}

/// On a wide screen, a QR code in the first or last row gets the whole height, at that side.
fn with_code_at_the_side(rows: &[Row], screen: Screen, ruler: &Ruler) -> Option<Layout> {
    let mut area = screen.area;
    if screen.is_character || rows.len() < 2 || area.width < area.height * 5 / 4 {
        return None;
    }
    let side = area.height.min(area.width / 2 + 2);
    let code = |row: &Row| match &row.content {
        Content::Qr(text) if row.height.is_none() && row.beside.is_empty() => {
            Some(Widget::Qr(text.clone()))
        }
        _ => None,
    };
    let ((first, after), (last, before)) = (rows.split_first()?, rows.split_last()?);
    let gap = 2 * i32::from(screen.emissive);
    let (code, square, others) = match code(first) {
        Some(code) => (code, [area.cut_left(side), area.cut_left(gap)][0], after),
        None => (
            code(last)?,
            [area.cut_right(side), area.cut_right(gap)][0],
            before,
        ),
    };
    let stack = Stack::largest(others, Screen { area, ..screen }, ruler);
    let mut page = stack.holds(others).then(|| stack.place(others))?;
    page.add(square, code);
    Some(page)
}
