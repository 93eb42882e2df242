//! Which file of standard pages suits a screen.

use crate::layout::TargetScreen;

macro_rules! files {
    ($($name:literal: $width:literal x $height:literal,)+) => {
        [$(($name, include_str!(concat!("../../../../config/standard/", $name)), [$width, $height])),+]
    };
}

/// A name, a text, and the least width and height that it needs. The first that fits is taken.
type File = (&'static str, &'static str, [i32; 2]);

const PIXELS: [File; 7] = files! {
    "large.toml": 96 x 96,
    "wide.toml": 230 x 40,
    "medium.toml": 76 x 40,
    "strip.toml": 120 x 28,
    "small.toml": 0 x 36,
    "tiny.toml": 0 x 28,
    "thin.toml": 0 x 0,
};

const CELLS: [File; 7] = files! {
    "20x4.toml": 20 x 4,
    "16x4.toml": 15 x 4,
    "16x3.toml": 15 x 3,
    "40x2.toml": 40 x 2,
    "16x2.toml": 15 x 2,
    "16x1.toml": 15 x 1,
    "8x2.toml": 0 x 0,
};

/// Its name and its text.
pub fn file(screen: &TargetScreen) -> (&'static str, &'static str) {
    let files: &[File] = if screen.is_character { &CELLS } else { &PIXELS };
    let fits = |(.., [width, height]): &&File| {
        screen.area.width >= *width && screen.area.height >= *height
    };
    let found = files.iter().find(fits);
    found.map_or(("", ""), |&(name, text, _)| (name, text))
}
