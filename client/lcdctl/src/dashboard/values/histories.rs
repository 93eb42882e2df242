//! The histories of all graphs that have a `span`.

use std::path::Path;
use std::time::Duration;

use super::history::{History, Moment, Span};
use super::history_file::{Graph, HistoryFile};
use super::source::Source;
use crate::dashboard::log::FailureLog;

#[derive(Default)]
pub struct Histories {
    /// Each with how the file describes it.
    all: Vec<(Span, Graph, History)>,
    /// What the file holds of graphs that the config has lost. They may come back.
    unused: Vec<Graph>,
    file: Option<HistoryFile>,
    log: FailureLog,
}

impl Histories {
    /// Goes on from what was kept for `config`. `settings` names what a value's numbers depend on.
    pub fn load(config: &Path, spans: &[Span], settings: impl Fn(&Source) -> String) -> Self {
        let opened = (!spans.is_empty()).then(|| HistoryFile::open(config));
        let (file, stored) = opened.flatten().unzip();
        let mut unused = stored.unwrap_or_default();
        let restore = |span: &Span| {
            let graph = Graph {
                value: span.name.clone(),
                settings: settings(&span.source),
                span_ms: span.length.as_millis() as u64,
                points: Vec::new(),
            };
            // A graph whose span has grown takes over the points of the old one.
            let earlier = unused.iter().filter(|old| {
                old.value == graph.value
                    && old.settings == graph.settings
                    && old.span_ms <= graph.span_ms
            });
            let earlier = earlier.max_by_key(|old| old.span_ms);
            let history = History::new(span.length, earlier.map_or(&[], |old| &old.points));
            (span.clone(), graph, history)
        };
        let all = Vec::from_iter(spans.iter().map(restore));
        unused.retain(|old| {
            all.iter()
                .all(|(_, new, _)| (&new.value, new.span_ms) != (&old.value, old.span_ms))
        });
        let log = FailureLog::default();
        Self {
            all,
            unused,
            file,
            log,
        }
    }

    pub fn sources(&self) -> Vec<Source> {
        self.all
            .iter()
            .map(|(span, ..)| span.source.clone())
            .collect()
    }

    pub fn get(&mut self, wanted: &Span) -> Option<&mut History> {
        let found = self.all.iter_mut().find(|(span, ..)| span == wanted);
        found.map(|(.., history)| history)
    }

    pub fn add(&mut self, source: &Source, number: Option<f64>) {
        for (span, _, history) in &mut self.all {
            if span.source == *source {
                history.add(number, Moment::now());
            }
        }
    }

    pub fn save(&mut self) {
        let Some(file) = &self.file else { return };
        let now = Moment::now();
        self.unused.retain(|graph| {
            let newest = graph.points.last().map_or(0, |&(time, _)| time);
            Duration::from_millis(newest.saturating_add(graph.span_ms)) > now.since_epoch
        });
        let used = self.all.iter_mut().map(|(_, graph, history)| Graph {
            points: history.points(now),
            ..graph.clone()
        });
        match file.save(used.chain(self.unused.clone()).collect()) {
            Ok(()) => self.log.succeed(),
            Err(error) => self.log.fail(format!("{error:#}")),
        }
    }
}
