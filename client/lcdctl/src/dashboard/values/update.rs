//! One look at the values. Each is read only if it is asked for and due.

use std::convert::Infallible;
use std::rc::Rc;
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::{Instant, interval_at, timeout_at};

use super::format::rounded;
use super::history::{History, Moment, Span};
use super::own::{Origin, Own};
use super::source::{Measure, Reading, STAND_IN, Source};
use super::store::{State, Store, no_answer};

/// The time between the first two readings of a rate.
const FIRST_INTERVAL: Duration = Duration::from_millis(200);
/// For values that seldom change.
const SLOW_PERIOD: Duration = Duration::from_secs(5);
const CLOCK_PERIOD: Duration = Duration::from_secs(1);
/// Keeps a wake-up from coming just before the clock's second changes.
const LATENESS: Duration = Duration::from_millis(5);
/// Spares an SD card. A power cut loses no more of a graph than this.
const SAVE_PERIOD: Duration = Duration::from_secs(15 * 60);

pub struct Update {
    store: Rc<Store>,
    start: Moment,
    arrivals: watch::Receiver<()>,
    next: Option<Instant>,
    is_complete: bool,
}

/// Reads what is needed even while no page shows: the commands that are followed, and the values
/// of graphs with a span.
pub async fn collect(store: &Rc<Store>) -> Infallible {
    let mut sources = store.histories.borrow().sources();
    let mut saves =
        (!sources.is_empty()).then(|| interval_at(Instant::now() + SAVE_PERIOD, SAVE_PERIOD));
    let followed = store
        .own
        .iter()
        .filter(|(_, own)| matches!(own.origin, Origin::Follow(..)));
    sources.extend(followed.map(|(name, _)| Source::Own(name.clone())));
    loop {
        let mut update = Update::new(store);
        sources.iter().for_each(|source| update.refresh(source));
        tokio::select! {
            () = update.changed() => {}
            Some(_) = async { Some(saves.as_mut()?.tick().await) } => store.histories.borrow_mut().save(),
        }
    }
}

impl Update {
    pub fn new(store: &Rc<Store>) -> Self {
        Self {
            store: store.clone(),
            start: Moment::now(),
            arrivals: store.arrivals.subscribe(),
            next: None,
            is_complete: true,
        }
    }

    /// Whether each value that was asked for has had its first result.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// Waits until a value that was asked for is due, or a result has come.
    pub async fn changed(mut self) {
        match self.next {
            Some(next) => _ = timeout_at(next, self.arrivals.changed()).await,
            None => _ = self.arrivals.changed().await,
        }
    }

    /// Has the page updated again soon, for something that is no value. Returns when.
    pub fn look_again(&mut self) -> Instant {
        let time = self.next_tick(SLOW_PERIOD);
        self.ask_at(time);
        time
    }

    /// For something that is no value, and has not had its first result.
    pub fn mark_incomplete(&mut self) {
        self.is_complete = false;
    }

    /// What background work calls to have the pages updated.
    pub fn announcer(&self) -> impl Fn() + use<> {
        let store = self.store.clone();
        move || store.arrivals.send_replace(())
    }

    pub fn state(&mut self, source: &Source) -> State {
        self.refresh(source);
        self.store.entry(source).state.clone()
    }

    pub fn text(&mut self, source: &Source) -> String {
        match (self.state(source), self.store.own(source)) {
            (State::Read(reading), _) => reading.text,
            // The first line of a command that is followed may be long in coming.
            (State::Unread, Some(own)) if matches!(own.origin, Origin::Follow(..)) => {
                own.fallback.clone()
            }
            (State::Failed, Some(own)) => own.fallback.clone(),
            _ => STAND_IN.into(),
        }
    }

    pub fn number(&mut self, source: &Source) -> Option<f64> {
        match self.state(source) {
            State::Read(reading) => reading.number,
            _ => None,
        }
    }

    /// The last `count` numbers, oldest first.
    pub fn recent(&mut self, source: &Source, count: usize) -> Vec<f64> {
        self.refresh(source);
        let recent = &self.store.entry(source).recent;
        recent
            .range(recent.len().saturating_sub(count)..)
            .copied()
            .collect()
    }

    pub fn history<T: Default>(
        &mut self,
        span: &Span,
        read: impl FnOnce(&mut History, Moment) -> T,
    ) -> T {
        self.refresh(&span.source);
        let store = self.store.clone();
        let mut histories = store.histories.borrow_mut();
        histories.get(span).map_or_else(T::default, |history| {
            self.ask_at(self.next_tick(history.step().max(CLOCK_PERIOD)));
            read(history, Moment::now())
        })
    }

    /// The lowest and highest figure of a graph. The brief form is for a character display.
    pub fn range(&mut self, span: &Span, is_brief: bool) -> String {
        let Some((low, high)) = self.history(span, History::extremes) else {
            return STAND_IN.into();
        };
        let usual = usize::from(high - low < 100.0);
        let (decimals, unit) = match (&span.source, self.store.own(&span.source)) {
            (_, Some(Own { format, .. })) => (format.decimals.unwrap_or(usual), &*format.unit),
            (Source::Temperature(_), _) if self.store.fahrenheit => (0, "°F"),
            (Source::Temperature(_), _) => (0, "°C"),
            (
                Source::Cpu | Source::Memory(Measure::Percent) | Source::Disk(Measure::Percent, _),
                _,
            ) => (0, "%"),
            (Source::Download(_) | Source::Upload(_) | Source::Memory(_) | Source::Disk(..), _) => {
                let [low, high] = [low, high].map(|bytes| Reading::bytes(bytes).text);
                return format!("{low}{}{high}", if is_brief { ".." } else { " to " });
            }
            _ => (usual, ""),
        };
        let decimals = if is_brief && high - low >= 3.0 {
            0
        } else {
            decimals
        };
        let [low, high] = [low, high].map(|number| rounded(number, decimals));
        match is_brief {
            true => format!("{low}..{high}"),
            false => format!("{low} to {high}{unit}"),
        }
    }

    fn refresh(&mut self, source: &Source) {
        let (store, now) = (self.store.clone(), self.start.steady);
        let is_due = {
            let entry = store.entry(source);
            !entry.is_busy && entry.due.is_none_or(|due| due <= now)
        };
        if is_due && !store.read(source, self.due(source)) {
            store.entry(source).due = Some(now + FIRST_INTERVAL);
        }
        if let Some(Origin::Follow(_, Some(limit))) = store.own(source).map(|own| &own.origin) {
            self.expire(source, *limit);
        }
        let entry = store.entry(source);
        if let Some(due) = entry.due.filter(|_| !entry.is_busy) {
            self.ask_at(due);
        }
        self.is_complete &= entry.state != State::Unread;
    }

    /// Fails a value whose command has said nothing about it for too long.
    fn expire(&mut self, source: &Source, limit: Duration) {
        let mut entry = self.store.entry(source);
        let end = *entry.time.get_or_insert(self.start.steady) + limit;
        let has_failed = entry.state == State::Failed;
        drop(entry);
        match end <= self.start.steady {
            _ if has_failed => {}
            true => self.store.record(source, Err(no_answer(limit))),
            false => self.ask_at(end),
        }
    }

    fn due(&self, source: &Source) -> Instant {
        let (start, every) = (self.start.steady, self.store.every);
        match (source, self.store.own(source).map(|own| &own.origin)) {
            (_, Some(Origin::File(_, polling) | Origin::Command(_, polling))) => {
                start + polling.every
            }
            (Source::Clock(_), _) => self.next_tick(CLOCK_PERIOD),
            (Source::Hostname | Source::Ip(_) | Source::Ip6(_) | Source::Uptime, _) => {
                self.next_tick(SLOW_PERIOD)
            }
            (Source::Disk(..), _) => self.next_tick(SLOW_PERIOD.max(every)),
            _ => self.next_tick(every),
        }
    }

    /// Periods follow the clock, so that all values share their wake-ups.
    fn next_tick(&self, period: Duration) -> Instant {
        let past = self.start.since_epoch.as_nanos() % period.as_nanos();
        self.start.steady + (period - Duration::from_nanos(past as u64)) + LATENESS
    }

    fn ask_at(&mut self, time: Instant) {
        self.next = Some(self.next.map_or(time, |next| next.min(time)));
    }
}
