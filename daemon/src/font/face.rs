//! One font at one size, with the others behind it to fill its gaps.

use std::sync::Arc;

use super::builtin::{self, Size};
use super::file::{Line, Loaded};
use super::{Run, STAND_IN, nearest_first};

#[derive(Debug, Clone)]
pub struct Font {
    face: Face,
    fillers: Arc<[Arc<Loaded>]>,
}

#[derive(Debug, Clone)]
pub enum Face {
    Builtin(&'static Size),
    /// A file, and the height of its lines.
    File(Arc<Loaded>, i32),
}

enum Source<'a> {
    Builtin(&'static Size),
    File {
        file: &'a Loaded,
        line: Line,
        advance: i32,
    },
}

impl Font {
    pub(super) fn new(face: Face, fillers: Arc<[Arc<Loaded>]>) -> Self {
        Self { face, fillers }
    }

    pub fn height(&self) -> i32 {
        match self.face {
            Face::Builtin(size) => size.height(),
            Face::File(_, height) => height,
        }
    }

    /// The same kind of font in each size that there is, smallest first.
    pub fn sizes(&self) -> Vec<Self> {
        let sized = |face| Self::new(face, self.fillers.clone());
        match &self.face {
            Face::Builtin(_) => builtin::SIZES
                .iter()
                .map(Face::Builtin)
                .map(sized)
                .collect(),
            Face::File(file, _) => {
                let faces = file
                    .heights()
                    .map(|height| Face::File(file.clone(), height));
                faces.map(sized).collect()
            }
        }
    }

    /// Whether the character itself can be shown, rather than a substitute.
    pub fn has(&self, character: char) -> bool {
        self.source(character).is_some()
    }

    pub fn advance(&self, character: char) -> i32 {
        match self.face {
            Face::Builtin(size) if character.is_ascii() || self.fillers.is_empty() => size.width(),
            _ => match self.resolve(character).1 {
                Source::Builtin(size) => size.width(),
                Source::File { advance, .. } => self.in_whole_cells(advance),
            },
        }
    }

    /// The character's rows as bits, in the usual case that it needs no scaling and no substitute.
    pub fn stencil(&self, character: char) -> Option<impl Iterator<Item = u32> + use<>> {
        match self.face {
            Face::Builtin(size) => size.stencil(character),
            Face::File(..) => None,
        }
    }

    /// Plots the character, or else its nearest letter, or else the stand-in.
    pub fn trace(&self, character: char, grey: bool, mut plot: impl FnMut(Run)) {
        match self.resolve(character) {
            (character, Source::Builtin(size)) => {
                let room = (self.height() - size.height()).max(0);
                let lower = (self.baseline() - size.baseline()).clamp(0, room);
                size.trace(character, |run| {
                    plot(Run {
                        y: run.y + lower,
                        ..run
                    })
                });
            }
            (
                character,
                Source::File {
                    file,
                    line,
                    advance,
                },
            ) => {
                let margin = (self.in_whole_cells(advance) - advance) / 2;
                file.trace(character, line, grey, |run| {
                    plot(Run {
                        x: run.x + margin,
                        ..run
                    })
                });
            }
        }
    }

    fn baseline(&self) -> i32 {
        match &self.face {
            Face::Builtin(size) => size.baseline(),
            Face::File(file, height) => file.baseline(*height),
        }
    }

    /// Keeps the columns of a built-in font straight: Chinese takes two cells.
    fn in_whole_cells(&self, advance: i32) -> i32 {
        let Face::Builtin(size) = self.face else {
            return advance;
        };
        // A glyph's own side margins may reach into the next cell.
        let needed = (advance - advance / 8).max(1);
        (needed + size.width() - 1) / size.width() * size.width()
    }

    fn resolve(&self, character: char) -> (char, Source<'_>) {
        nearest_first(character)
            .find_map(|character| Some((character, self.source(character)?)))
            .unwrap_or_else(|| (STAND_IN, Source::Builtin(self.builtin())))
    }

    fn builtin(&self) -> &'static Size {
        match self.face {
            Face::Builtin(size) => size,
            Face::File(_, height) => builtin::within(height),
        }
    }

    fn source<'a>(&'a self, character: char) -> Option<Source<'a>> {
        let height = self.height();
        let from = |file: &'a Loaded, host_baseline| {
            let line = Line {
                height,
                host_baseline,
            };
            let advance = file.advance(character, line)?;
            Some(Source::File {
                file,
                line,
                advance,
            })
        };
        let builtin = || {
            Some(self.builtin())
                .filter(|size| size.has(character))
                .map(Source::Builtin)
        };
        let filler = |crushed: bool| {
            let files = self.fillers.iter();
            files
                .filter(|file| file.is_crushed_at(height) == crushed)
                .find_map(|file| from(file, Some(self.baseline())))
        };
        match &self.face {
            Face::Builtin(_) => builtin().or_else(|| filler(false)),
            Face::File(file, _) => from(file, None).or_else(|| filler(false)).or_else(builtin),
        }
        .or_else(|| filler(true))
    }
}
