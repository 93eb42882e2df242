//! Layout, on a grid that holds the characters themselves.

use lcdd_picture::{Grid, Rect};
use lcdd_protocol::{Overflow, TextOptions};

use super::*;
use crate::font::{Cluster, spell_out};

#[derive(Clone)]
struct Letters;

impl Pen for Letters {
    type Mark = char;

    fn clusters(&self, text: &str) -> Vec<Cluster> {
        spell_out(text, |_| true)
    }

    fn line_height(&self) -> i32 {
        1
    }

    fn advance(&self, _: &Cluster) -> i32 {
        1
    }

    fn put(&self, grid: &mut Grid<char>, cluster: &Cluster, x: i32, y: i32, _: Rect) {
        grid.set(x, y, cluster.base);
    }
}

#[test]
fn right_to_left_text_is_reordered_line_by_line() {
    let plain = TextOptions::new;
    let clipped = || plain().wrap(false).overflow(Overflow::Clip);
    for (words, options, expected) in [
        ("אבג (12) ab", plain(), ["ab (12) גבא", ""]),
        ("ab אבג דה!", plain(), ["ab הד גבא!", ""]),
        ("אבג\nab!", plain(), ["גבא", "ab!"]),
        (
            "אאאאאאאאאא בבבבבבבבב ab cd!",
            plain(),
            ["בבבבבבבבב אאאאאאאאאא", "!ab cd"],
        ),
        (
            "אבגדהוזחטיכלמנסעפצקרשת",
            clipped(),
            ["רקצפעסנמלכיטחזוהדגבא", ""],
        ),
        (
            "אבגדהוזחטיכלמנסעפצקרשת",
            clipped().overflow(Overflow::Ellipsis),
            ["…קצפעסנמלכיטחזוהדגבא", ""],
        ),
    ] {
        let place = TextBox::whole(&options, Rect::new(0, 0, 20, 2));
        let (text, mut grid) = (Letters.clusters(&clean(words)), Grid::new(20, 2, ' '));
        for line in place.lines(&text, &Letters) {
            Letters.write(&mut grid, &line.text, line.area.x, line.area.y, place.area);
        }
        let rows = grid
            .rows()
            .map(|row| String::from_iter(row).trim_end().to_owned());
        assert_eq!(Vec::from_iter(rows), expected);
    }
}
