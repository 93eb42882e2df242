//! The daemon's built-in fonts by height, and those that rows name.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

/// Below this, the fixed fonts are easier to read than the proportional one.
const SANS_FROM: i32 = 13;
pub const MAX_HEIGHT: i32 = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Font {
    /// Of a character display.
    Cell,
    Fixed {
        width: i32,
        height: i32,
    },
    Sans {
        height: i32,
    },
    /// One that a row names. Its height is known once it has been measured.
    Named {
        name: &'static str,
        height: i32,
    },
}

impl Font {
    /// A last resort.
    pub const TINY: Self = Self::fixed(4, 6);
    /// The smallest that is easy to read.
    pub const SMALL: Self = Self::fixed(5, 8);
    pub const NORMAL: Self = Self::fixed(6, 10);

    pub const fn fixed(width: i32, height: i32) -> Self {
        Self::Fixed { width, height }
    }

    /// Each name is stored once for the life of the program, so that a font can be copied.
    pub fn named(name: &str) -> Self {
        static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        let known = names.get(name).copied();
        let name = known.unwrap_or_else(|| name.to_owned().leak());
        names.insert(name);
        Self::Named { name, height: 0 }
    }

    /// The largest font of a graphic display that is no taller than `height`.
    pub fn within(height: i32) -> Self {
        match height.min(MAX_HEIGHT) {
            height @ SANS_FROM.. => Self::Sans { height },
            10.. => Self::NORMAL,
            8.. => Self::SMALL,
            _ => Self::TINY,
        }
    }

    /// This font and the next smaller ones, for as long as they are easy to read.
    pub fn and_smaller(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |font| {
            (font.height() > Self::SMALL.height()).then(|| Self::within(font.height() - 1))
        })
    }

    /// For the scale of a graph whose label has this font.
    pub fn for_scale(self) -> Self {
        match self.height() {
            ..=8 => self,
            height => Self::within((height * 3 / 4).max(Self::SMALL.height())),
        }
    }

    /// For the unit after a figure in this font.
    pub fn for_unit(self) -> Self {
        match self.height() {
            ..=10 => self,
            11..24 => Self::NORMAL,
            height => Self::within(height * 3 / 5),
        }
    }

    /// Pixels from the top of its line to the foot of a digit.
    pub fn ascent(self) -> i32 {
        match self {
            Self::Fixed { height: ..10, .. } => self.height() - 1,
            _ => (self.height() * 4 + 2) / 5,
        }
    }

    pub fn name(self) -> Option<String> {
        match self {
            Self::Cell => None,
            Self::Fixed { width, height } => Some(format!("{width}x{height}")),
            Self::Sans { height } => Some(format!("sans-{height}")),
            Self::Named { name, .. } => Some(name.into()),
        }
    }

    pub fn height(self) -> i32 {
        match self {
            Self::Cell => 1,
            Self::Fixed { height, .. } | Self::Sans { height } | Self::Named { height, .. } => {
                height
            }
        }
    }
}
