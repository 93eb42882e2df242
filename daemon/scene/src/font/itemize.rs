//! Divides text among the fonts: what a file must shape, and what is set character by character.

use std::ops::Range;
use std::sync::Arc;

use harfrust::Script;
use harfrust::unicode::script;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;

use super::face::{Face, Font};
use super::nearest::spell_out;
use super::sans;
use super::script::{is_optional, needs_shaping};
use super::shaping::{Cluster, shape, share_reach};
use super::typeface::Typeface;
use crate::deadline;

/// The index of a font file, and the script that it shapes.
type FileAndScript = (usize, Script);

impl Font {
    /// The clusters of clean text, in the order in which they are read.
    pub fn clusters(&self, text: &str) -> Vec<Cluster> {
        let spelled = |text: &str| spell_out(text, |character| self.has(character));
        if self.files.is_empty() || text.is_ascii() {
            return spelled(text);
        }
        let mut clusters = Vec::new();
        for (file, run) in self.runs(text) {
            let shaped = file.and_then(|file| shape(run, file, self.files[file].outlines()?));
            clusters.extend(shaped.unwrap_or_else(|| spelled(run)));
        }
        share_reach(&mut clusters);
        clusters
    }

    /// Divides text into the parts that one file shapes in one script, and those that none does.
    fn runs<'a>(&self, text: &'a str) -> impl Iterator<Item = (Option<usize>, &'a str)> {
        let mut runs: Vec<(Option<FileAndScript>, Range<usize>)> = Vec::new();
        let graphemes = text.grapheme_indices(true);
        for (start, grapheme) in graphemes.take_while(|_| !deadline::has_passed()) {
            let base = grapheme.chars().next().unwrap_or_default();
            let before = runs.last().and_then(|run| run.0);
            let is_complex = |c| needs_shaping(c) || is_combining_mark(c);
            let kind = if grapheme == " " {
                // Words are shaped together, which is much quicker than one by one.
                before.filter(|&(file, _)| self.files[file].maps(' '))
            } else if grapheme.chars().any(is_complex) {
                let script = match (script(base.into()), before) {
                    (Script::COMMON, Some((_, script))) => script,
                    (script, _) => script,
                };
                self.file_for(grapheme).map(|file| (file, script))
            } else {
                None
            };
            match runs.last_mut() {
                Some((last, range)) if *last == kind => range.end += grapheme.len(),
                _ => runs.push((kind, start..start + grapheme.len())),
            }
        }
        runs.into_iter()
            .map(|(kind, range)| (kind.map(|(file, _)| file), &text[range]))
    }

    /// The file that shows all of a grapheme, unless this font does and is built in.
    fn file_for(&self, grapheme: &str) -> Option<usize> {
        let needed = || grapheme.chars().filter(|&c| !is_optional(c));
        // Only an outline font can place a mark.
        let has_marks = needed().any(is_combining_mark);
        let shows = |file: &Arc<Typeface>| {
            (file.outlines().is_some() || !has_marks) && needed().all(|c| file.maps(c))
        };
        let mut files = self.files.iter();
        match &self.face {
            Face::Sized(itself, _) if shows(itself) => files.position(|f| Arc::ptr_eq(f, itself)),
            _ if needed().all(|c| sans::small_arabic(c, self.height()).is_some()) => None,
            Face::Fixed(font) if needed().all(|c| font.has(c)) => None,
            _ => files.position(|file| shows(file) && !file.must_shrink_for(self.height())),
        }
    }
}
