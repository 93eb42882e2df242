//! What the dashboard shows: the built-in values and the custom ones.
//!
//! An update of the pages asks for values and never waits. Asking starts a source's task, which
//! reads on for as long as updates go on asking.

pub mod archive;
mod clock;
pub mod command;
mod entry;
mod file;
mod history;
pub mod source;
pub mod system;
pub mod tasks;
#[cfg(test)]
mod tests;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Notify, watch};
use tokio::task::{JoinHandle, spawn_local};
use tokio::time::{Instant, timeout_at};

use crate::mqtt::{Broker, Settings};
use crate::reading::Quantity;
use archive::Archive;
pub use entry::Status;
use entry::{Entry, Known};
use history::Moment;
use source::{Custom, Origin, Source, Span};
use tasks::{DEVICE_TIMEOUT, Demand, Feed, next_tick};

const CLOCK_PERIOD: Duration = Duration::from_secs(1);
/// For values that seldom change.
pub const SLOW_PERIOD: Duration = Duration::from_secs(5);
/// A value that has rested for longer shows its fallback until it has been read again.
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// What a graph may cover, in seconds, if it has no `span` and its readings come by themselves.
const SPANS: [u64; 8] = [10, 60, 300, 900, 3600, 21_600, 86_400, 604_800];

/// A value, and the task that it may share with others.
type Started = (Rc<Entry>, Rc<Task>);

/// Its tasks need a `LocalSet`, and end when it is dropped.
pub struct Values {
    custom: Vec<Arc<Custom>>,
    /// How often the built-in values are read.
    every: Duration,
    broker: Option<Broker>,
    entries: RefCell<HashMap<Source, Started>>,
    /// What was known before a reload, by the whole definition of its source.
    inherited: RefCell<HashMap<String, Known>>,
    spans: Vec<Span>,
    archive: RefCell<Archive>,
    /// Told when an update would now give another picture.
    pub changed: Rc<Notify>,
    /// The count of updates that have ended.
    updates: Rc<Cell<u64>>,
    /// When a graph next moves on.
    due: Cell<Option<Instant>>,
    is_complete: Cell<bool>,
}

/// Work in the background. Dropping it ends that.
pub struct Task {
    asked: watch::Sender<u64>,
    handle: JoinHandle<()>,
}

impl Values {
    /// Goes on with what `earlier` knows of the sources that have not changed. With a `bus`, the
    /// MQTT connection may offer its displays.
    pub fn new(
        custom: Vec<Arc<Custom>>,
        every: Duration,
        mqtt: Option<&Settings>,
        bus: Option<&str>,
        earlier: Option<Self>,
    ) -> Self {
        let (broker, mut entries) = earlier
            .map(|it| (it.broker, it.entries.into_inner()))
            .unwrap_or_default();
        let broker = broker.filter(|broker| Some(&broker.settings) == mqtt);
        match &broker {
            Some(broker) => {
                broker.retain(|topic| custom.iter().any(|it| it.origin.topic() == Some(topic)))
            }
            // What one broker has said does not hold for another.
            None => entries.retain(|source, _| !source.is_mqtt()),
        }
        let known =
            |(source, (entry, _)): (Source, Started)| (format!("{source:?}"), entry.known.take());
        Self {
            custom,
            every,
            broker: broker.or_else(|| Some(Broker::new(mqtt?.clone(), bus))),
            entries: RefCell::default(),
            inherited: RefCell::new(entries.into_iter().map(known).collect()),
            spans: Vec::new(),
            archive: RefCell::default(),
            changed: Rc::default(),
            updates: Rc::default(),
            due: Cell::default(),
            is_complete: Cell::new(true),
        }
    }

    /// Starts the sources that run whichever page shows: those of `spans`, and those that are
    /// followed.
    pub fn collect(&mut self, spans: Vec<Span>, mut archive: Archive) {
        for span in &spans {
            let (entry, task) = self.find(&span.source);
            let mut history = archive.restore(span);
            if let Some(quantity) = self.fresh_status(&entry).quantity() {
                history.add(Some(quantity.number), Moment::now());
            }
            entry.histories.borrow_mut().push(history);
            task.asked.send_replace(u64::MAX);
        }
        (self.spans, self.archive) = (spans, archive.into());
        for custom in self
            .custom
            .iter()
            .filter(|it| it.origin.polling().is_none())
        {
            self.find(&Source::Custom(custom.clone()));
        }
    }

    /// Saves the histories of the graphs that have a span.
    pub fn save(&self) {
        let mut archive = self.archive.borrow_mut();
        for span in &self.spans {
            self.with_history(span, |history| archive.keep(span, history));
        }
        if !self.spans.is_empty() {
            archive.save();
        }
    }

    /// Ends an update: what it has not asked for is no longer read. Returns whether all that it has
    /// asked for has had its first result.
    pub fn end_update(&self) -> bool {
        self.updates.set(self.updates.get() + 1);
        self.is_complete.replace(true)
    }

    /// Waits until another update is worth making.
    pub async fn wait(&self) {
        match self.due.take() {
            Some(due) => _ = timeout_at(due, self.changed.notified()).await,
            None => self.changed.notified().await,
        }
    }

    pub fn status(&self, source: &Source) -> Status {
        let (entry, task) = self.find(source);
        let status = self.fresh_status(&entry);
        self.ask(&task, status != Status::Unread);
        status
    }

    /// Its text, or its fallback.
    pub fn text(&self, source: &Source) -> String {
        match self.status(source) {
            Status::Read(reading) => return reading.text.clone(),
            Status::Failed(cause) if matches!(source, Source::Temperature { sensor: None, .. }) => {
                self.find(source).0.log_failure(&cause);
            }
            _ => {}
        }
        source.fallback().into()
    }

    /// Its number. If it has a reading without one, the log says so.
    pub fn quantity(&self, source: &Source) -> Option<Quantity> {
        let Status::Read(reading) = self.status(source) else {
            return None;
        };
        let quantity = reading.quantity.clone();
        let is_blank = reading.text.is_empty();
        let log = |cause: String| (!is_blank).then(|| self.log_misuse(source, &cause));
        quantity.map_err(log).ok()
    }

    /// Its last number and the most characters that one has taken. This does not have it read.
    pub fn last_quantity(&self, source: &Source) -> Option<(Quantity, usize)> {
        let entries = self.entries.borrow();
        entries.get(source)?.0.known.borrow().last.clone()
    }

    pub fn log_misuse(&self, source: &Source, problem: &str) {
        self.find(source).0.log_misuse(problem);
    }

    /// Its recent numbers at `count` even times, oldest first and NaN for none, and the time that
    /// they cover.
    pub fn recent(&self, source: &Source, count: u32) -> (Vec<f64>, Duration) {
        let (entry, _) = self.find(source);
        let (mut known, steps) = (entry.known.borrow_mut(), count.max(2) - 1);
        known.is_graphed = true;
        // Of the oldest among the last `count` readings.
        let age = |count: u32| {
            let index = known.recent.len().saturating_sub(count as usize);
            known.recent.get(index).map(|(time, _)| time.elapsed())
        };
        let (span, newest) = match self.period(source) {
            Some(period) => (period * steps, age(1).unwrap_or_default().min(period)),
            None => {
                let mut spans = SPANS.map(Duration::from_secs).into_iter();
                let span = spans.find(|&span| Some(span) >= age(count));
                let span = span.unwrap_or(Duration::from_secs(SPANS[SPANS.len() - 1]));
                self.update_after(span / steps);
                (span, Duration::ZERO)
            }
        };
        let (step, now) = (span / steps, Instant::now());
        let number = |back: u32| {
            // Half a step of leeway, since readings are a little early or late.
            let age = (newest + step * back).saturating_sub(step / 2);
            let mut readings = known.recent.iter().rev();
            let found = readings.find(|(time, _)| now - *time >= age);
            found.map_or(f64::NAN, |&(_, number)| number)
        };
        ((0..count).rev().map(number).collect(), span)
    }

    /// Its averages over a span in `count` equal parts, oldest first and NaN for none.
    pub fn history(&self, span: &Span, count: u32) -> Vec<f64> {
        let columns = self.with_history(span, |history| {
            self.update_after(history.step());
            history.columns(count.into(), Moment::now())
        });
        columns.unwrap_or_default()
    }

    /// Starts work that goes on while updates `ask` for it.
    pub fn spawn<F: Future<Output = ()> + 'static>(
        &self,
        work: impl FnOnce(Demand) -> F,
    ) -> Rc<Task> {
        let (asked, receiver) = watch::channel(self.updates.get() + 1);
        let handle = spawn_local(work(Demand {
            asked: receiver,
            ended: self.updates.clone(),
        }));
        Rc::new(Task { asked, handle })
    }

    pub fn ask(&self, task: &Task, has_result: bool) {
        let update = self.updates.get() + 1;
        task.asked.send_modify(|asked| *asked = update.max(*asked));
        self.is_complete.set(self.is_complete.get() && has_result);
    }

    /// Without a reading that has rested for long.
    fn fresh_status(&self, entry: &Entry) -> Status {
        let next_reading = match &entry.source {
            Source::Custom(custom) => custom.origin.polling().map(|it| it.every + it.timeout),
            source => self.period(source).map(|period| period + DEVICE_TIMEOUT),
        };
        if let Some(time) = next_reading {
            entry.count_missed_tries(time);
            entry.forget_after(time + LONGEST_PAUSE);
        }
        entry.status()
    }

    fn update_after(&self, period: Duration) {
        let time = next_tick(period.max(CLOCK_PERIOD));
        self.due
            .set(Some(self.due.get().map_or(time, |due| due.min(time))));
    }

    fn with_history<T>(
        &self,
        span: &Span,
        read: impl FnOnce(&mut history::History) -> T,
    ) -> Option<T> {
        let (entry, _) = self.find(&span.source);
        let mut histories = entry.histories.borrow_mut();
        histories
            .iter_mut()
            .find(|it| it.span == span.length)
            .map(read)
    }

    /// `None` if its readings come by themselves.
    fn period(&self, source: &Source) -> Option<Duration> {
        Some(match source {
            Source::Custom(custom) if !matches!(custom.origin, Origin::Fixed(_)) => {
                custom.origin.polling()?.every
            }
            Source::Clock { .. } => CLOCK_PERIOD,
            Source::Hostname | Source::Ip(_) | Source::Ip6(_) => SLOW_PERIOD,
            Source::Uptime { .. } | Source::Cores => SLOW_PERIOD,
            Source::Disk(..) => SLOW_PERIOD.max(self.every),
            _ => self.every,
        })
    }

    /// Starts the source, with all values that share it, if this is the first time.
    fn find(&self, source: &Source) -> Started {
        if let Some(found) = self.entries.borrow().get(source) {
            return found.clone();
        }
        let entry = self.new_entry(source.clone());
        let mut entries = vec![entry.clone()];
        let task = match source {
            Source::Custom(custom) => {
                let shares = |other: &&Arc<Custom>| {
                    *other != custom
                        && other.origin == custom.origin
                        && !matches!(custom.origin, Origin::Fixed(_) | Origin::Mqtt(..))
                };
                let mut feed = Feed(vec![(custom.clone(), entry.clone())]);
                for other in self.custom.iter().filter(shares) {
                    let entry = self.new_entry(Source::Custom(other.clone()));
                    entries.push(entry.clone());
                    feed.0.push((other.clone(), entry));
                }
                let topic = Option::zip(self.broker.as_ref(), custom.origin.topic());
                let inbox = topic.map(|(broker, topic)| broker.subscribe(topic));
                self.spawn(|demand| feed.run(custom.origin.clone(), demand, inbox))
            }
            _ => {
                let period = self.period(source).unwrap_or(self.every);
                self.spawn(|demand| tasks::read_built_in(entry.clone(), period, demand))
            }
        };
        let entries = entries.into_iter();
        let entries = entries.map(|entry| (entry.source.clone(), (entry, task.clone())));
        self.entries.borrow_mut().extend(entries);
        (entry, task)
    }

    fn new_entry(&self, source: Source) -> Rc<Entry> {
        let known = self.inherited.borrow_mut().remove(&format!("{source:?}"));
        Rc::new(Entry::new(
            source,
            known.unwrap_or_default(),
            self.changed.clone(),
        ))
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.handle.abort();
    }
}
