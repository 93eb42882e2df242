//! The fonts that text may name: the built-in ones, and the files in the config.

use std::sync::Arc;

use lcdd_protocol::{Error, ErrorKind, hint};

use super::face::{Face, Font};
use super::file::FontFile;
use super::fixed;
use super::sans::{self, SANS};
use super::typeface::Typeface;

#[derive(Debug, Clone)]
pub struct Fonts {
    files: Arc<[Arc<Typeface>]>,
}

impl Fonts {
    pub fn builtin() -> Self {
        Self {
            files: Arc::new([]),
        }
    }

    pub fn add(&mut self, file: &FontFile) -> Result<(), String> {
        file.load().map(|loaded| self.extend(Some(loaded)))
    }

    /// Puts the built-in `sans` in the place of a file that cannot be used.
    pub fn add_substitute(&mut self, file: &FontFile) {
        self.extend(sans::named(&file.name, file.size));
    }

    /// Whether a new file cannot have this name. It may be called `sans`, and then replaces that.
    pub fn is_taken(&self, name: &str) -> bool {
        self.file(name).is_some() || fixed::ALL.iter().any(|font| font.name == name)
    }

    pub fn names(&self) -> Vec<&str> {
        let fixed = fixed::ALL.iter().map(|font| font.name);
        let sans = self.file(sans::NAME).is_none().then_some(sans::NAME);
        let files = self.files.iter().map(|file| file.name.as_str());
        fixed.chain(sans).chain(files).collect()
    }

    /// The width of a digit and the height of a line.
    pub fn cell_size(&self, name: &str) -> Option<(i32, i32)> {
        let font = self.get(name)?;
        Some((font.advance(&'0'.into()).max(1), font.height()))
    }

    pub fn get(&self, name: &str) -> Option<Font> {
        self.named(name).ok()
    }

    /// A font by its name, which may end in the height of its lines, as `sans-24` does.
    pub fn named(&self, name: &str) -> Result<Font, Error> {
        let face = self.face(name);
        let face = face.map_err(|problem| ErrorKind::InvalidArgs.because(problem))?;
        let files = self.files.clone();
        Ok(Font { face, files })
    }

    fn extend(&mut self, typeface: Option<Typeface>) {
        let earlier = self.files.iter().cloned();
        self.files = earlier.chain(typeface.map(Arc::new)).collect();
    }

    fn face(&self, name: &str) -> Result<Face, String> {
        if let Some(font) = fixed::ALL.iter().find(|font| font.name == name) {
            return Ok(Face::Fixed(font));
        }
        if let Some(typeface) = self.typeface(name) {
            return Ok(Face::Sized(typeface.clone(), typeface.size));
        }
        let with_height = name.rsplit_once('-').and_then(|(family, height)| {
            let height: i32 = height.parse().ok()?;
            Some((self.typeface(family)?, height))
        });
        match with_height {
            Some((typeface, height)) if typeface.heights.contains(&height) => Ok(Face::Sized(
                typeface.clone(),
                typeface.size_for_height(height),
            )),
            Some((typeface, height)) => Err(format!(
                "the font {} has no size {height}; its sizes are {}",
                hint::quote(&typeface.name),
                in_words(&typeface.heights)
            )),
            None => Err(hint::unknown("font", name, &self.names())),
        }
    }

    fn typeface(&self, name: &str) -> Option<&Arc<Typeface>> {
        let sans = || (name == sans::NAME).then(|| SANS.as_ref())?;
        self.file(name).or_else(sans)
    }

    fn file(&self, name: &str) -> Option<&Arc<Typeface>> {
        self.files.iter().find(|file| file.name == name)
    }
}

/// Sorted numbers as a range if they have no gap, and else as a list.
fn in_words(numbers: &[i32]) -> String {
    match numbers {
        [first, between @ .., last] if last - first - 1 == between.len() as i32 => {
            format!("{first} to {last}")
        }
        _ => Vec::from_iter(numbers.iter().map(i32::to_string)).join(", "),
    }
}
