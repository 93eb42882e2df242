//! Places columns side by side, or one after another where the screen is too small for that.

use lcdd_picture::Rect;

use super::stack::{Need, QR_SIDE, Stack};
use super::{Sheet, TargetScreen, Widget};
use crate::page::font::Font;
use crate::page::{Columns, Content, Row};

/// The characters that a chart or a scrolling text needs to be of any use.
const LEAST_CHARACTERS: i32 = 6;

impl Stack<'_> {
    pub fn columns_need(self, columns: &Columns) -> Need {
        let mut whole = Need::fixed(0);
        for (stack, rows) in self.split(self.area.inset(self.margin, 0), columns) {
            let needs = stack.needs(rows);
            let sum = |height: fn(&Need) -> i32| {
                needs.iter().map(height).sum::<i32>() + 2 * self.padding(columns)
            };
            let gaps = (rows.len() as i32 - 1) * self.widest_gap();
            whole.least = whole.least.max(sum(|need| need.least));
            whole.most = whole.most.max(sum(|need| need.most) + gaps);
            whole.weight = needs
                .iter()
                .map(|need| need.weight)
                .fold(whole.weight, i32::max);
        }
        whole
    }

    pub fn add_columns(self, sheet: &mut Sheet, area: Rect, columns: &Columns) {
        let stacks = self.split(area, columns);

        // One gap for all columns, so that their rows line up.
        let gaps = stacks.iter().map(|&(stack, rows)| {
            (stack.area.height - stack.least_height(rows)) / (rows.len() as i32 + 1)
        });
        let gap = gaps.min().unwrap_or(0).clamp(0, self.widest_gap());
        for (mut stack, rows) in stacks {
            let (needs, padding) = (stack.needs(rows), self.padding(columns));
            if padding > 0 {
                let inner = stack.area;
                let outer = Rect::new(
                    inner.x - padding,
                    area.y,
                    inner.width + 2 * padding,
                    area.height,
                );
                sheet.add(outer.intersect(area), Widget::Border);
            }
            if has_picture(columns) && needs.iter().all(|need| need.weight == 0) {
                stack.area = stack
                    .area
                    .middle(stack.least_height(rows) + gap * (rows.len() as i32 - 1));
            }
            stack.place(sheet, rows, &needs, gap);
        }
    }

    /// Whether all of its columns have room for their rows.
    pub fn is_wide_enough(self, row: &Row) -> bool {
        let Content::Columns(columns) = &row.content else {
            return true;
        };
        let has_picture = has_picture(columns);
        let stacks = self.split(self.area.inset(self.margin, 0), columns);
        !(has_picture && self.screen.is_character)
            && stacks.into_iter().all(|(stack, rows)| {
                // A text would rather scroll beside its picture than stand below it.
                let fits = |row| has_picture || stack.least_width(row) <= stack.area.width;
                rows.iter()
                    .all(|row| fits(row) && stack.is_wide_enough(row))
            })
    }

    /// The same rows, with those columns that the screen cannot hold split into several rows.
    pub fn unfolded(self, rows: &[Row]) -> Vec<Row> {
        let unfold = |row: &Row| match &row.content {
            Content::Columns(all) if !self.holds(std::slice::from_ref(row)) => {
                if all.columns.len() <= 3 {
                    return self.unfolded(&all.columns.concat());
                }
                let halves = all.columns.chunks(all.columns.len().div_ceil(2));
                let half = |columns: &[Vec<Row>]| {
                    Row::from(Content::Columns(Columns {
                        columns: columns.to_vec(),
                        widths: Vec::new(),
                        has_border: all.has_border,
                    }))
                };
                self.unfolded(&Vec::from_iter(halves.map(half)))
            }
            _ => vec![row.clone()],
        };
        rows.iter().flat_map(unfold).collect()
    }

    /// A stack for each column, within its border.
    fn split(self, mut area: Rect, all: &Columns) -> Vec<(Self, &[Row])> {
        let (count, padding) = (all.columns.len() as i32, self.padding(all));
        let gap = match self.screen.is_character {
            true => 1 + i32::from(area.width / count >= 10),
            false if padding > 0 => self.widest_gap(),
            false if area.width / count >= self.digits(12) => 4 * self.space(),
            false => 2 * self.space(),
        };
        // Without `widths`, a picture takes a square and leaves the rest to the others.
        let square = |rows: &[Row]| {
            let is_code = rows.iter().any(|row| matches!(row.content, Content::Qr(_)));
            let most = if is_code {
                area.width / 2 + 2
            } else {
                area.width * 2 / 5 - gap
            };
            let side = area.height.min(most.max(QR_SIDE.min(area.width / 2)));
            (is_picture(rows) && all.widths.is_empty() && count == 2).then_some(side)
        };
        let mut squares = Vec::from_iter(all.columns.iter().map(|rows| square(rows)));
        if squares.iter().all(Option::is_some) {
            squares.fill(None);
        }
        let weight = |index: usize| match squares[index] {
            Some(_) => 0,
            None => all.widths.get(index).copied().unwrap_or(1),
        };
        let mut weights: i32 = (0..squares.len()).map(weight).sum();
        let mut shared = area.width - gap * (count - 1) - squares.iter().flatten().sum::<i32>();
        let mut stacks = Vec::new();
        for (index, rows) in all.columns.iter().enumerate() {
            let share = (shared * weight(index) + (weights - 1) / 2) / weights.max(1);
            (shared, weights) = (shared - share, weights - weight(index));
            let column = area.cut_left(squares[index].unwrap_or(share));
            area.cut_left(gap);
            stacks.push((self.within(column.inset(padding, padding), rows), &rows[..]));
        }
        stacks
    }

    fn least_width(self, row: &Row) -> i32 {
        let stack = self.with_font_of(row);
        let smallest = if self.screen.is_character {
            Font::Cell
        } else {
            Font::SMALL
        };
        match &row.content {
            Content::Text(line) | Content::Title(line) | Content::Big(line) if !line.keeps_font => {
                self.ruler
                    .width(smallest, &(line.text.sketch() + &line.right.sketch()))
            }
            Content::Tile(tile) => stack.least_tile_width(tile),
            Content::Columns(_) | Content::Picture(_) => 0,
            Content::Graph(gauge) if gauge.span.is_some() && gauge.label.is_empty() => {
                stack.digits(2 * LEAST_CHARACTERS)
            }
            Content::Bar(gauge) | Content::Graph(gauge) if !gauge.label.is_empty() => {
                let chart = i32::from(self.screen.is_character) * LEAST_CHARACTERS;
                stack.width_of(&gauge.label.sketch()) + stack.digits(gauge.digits + chart)
            }
            _ => stack.digits(LEAST_CHARACTERS),
        }
    }

    /// Around a column's rows, with the border itself.
    fn padding(self, columns: &Columns) -> i32 {
        match columns.has_border && !self.screen.is_character {
            true => 2 + self.font.height() / 12,
            false => 0,
        }
    }

    fn widest_gap(self) -> i32 {
        self.font.height() / 4
    }
}

fn has_picture(all: &Columns) -> bool {
    all.columns.iter().any(|rows| is_picture(rows))
}

fn is_picture(rows: &[Row]) -> bool {
    matches!(rows, [row] if matches!(row.content, Content::Picture(_) | Content::Qr(_)))
}

/// The most columns that one of `rows` has, or `None` if they have neither columns nor tiles. A
/// picture with rows beside it does not count.
pub fn most_side_by_side(rows: &[Row]) -> Option<i32> {
    let count = |row: &Row| match &row.content {
        Content::Columns(all) => {
            let counts = all.columns.iter().map(|rows| most_side_by_side(rows));
            match has_picture(all) {
                true => counts.max()?,
                false => Some(counts.map(|count| count.unwrap_or(1)).sum()),
            }
        }
        Content::Tile(_) => Some(1),
        _ => None,
    };
    rows.iter().filter_map(count).max()
}

/// On a wide screen, a QR code in the first or last row gets the whole height, at that side.
pub fn code_at_the_side(rows: &[Row], screen: TargetScreen) -> Option<Vec<Row>> {
    let is_code = |row: &Row| matches!(row.content, Content::Qr(_)) && row.height.is_none();
    let columns = match rows {
        _ if screen.is_character || screen.area.width < screen.area.height * 5 / 4 => return None,
        [first, _, ..] if is_code(first) => rows.split_at(1),
        [.., _, last] if is_code(last) => rows.split_at(rows.len() - 1),
        _ => return None,
    };
    Some(vec![Row::columns(vec![
        columns.0.to_vec(),
        columns.1.to_vec(),
    ])])
}
