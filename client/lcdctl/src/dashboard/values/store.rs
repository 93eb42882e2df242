//! The latest reading of each value, and the work that brings the next.

use std::cell::{RefCell, RefMut};
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Result, anyhow};
use tokio::sync::{oneshot, watch};
use tokio::task::spawn_local;
use tokio::time::{Instant, sleep, timeout};

use super::command::Command;
use super::format::{Absent, Format};
use super::histories::Histories;
use super::history::Span;
use super::own::{self, MAX_BYTES, Origin, Own};
use super::source::{Reading, Source};
use super::system::{self, System};
use crate::dashboard::log::FailureLog;

/// More readings than the widest graph shows.
const RECENT: usize = 320;
/// For a disk or a sensor that does not answer.
pub const DEVICE_TIMEOUT: Duration = Duration::from_secs(10);
/// The waits before a command that is followed starts again. Each is twice the one before.
const FIRST_BACK_OFF: Duration = Duration::from_millis(500);
const LAST_BACK_OFF: Duration = Duration::from_secs(30);

/// Its background work needs a `LocalSet`, and ends with that.
pub struct Store {
    pub own: BTreeMap<String, Own>,
    /// How often the built-in values are read.
    pub every: Duration,
    pub fahrenheit: bool,
    pub histories: RefCell<Histories>,
    /// Tells of results that have come in the background.
    pub arrivals: watch::Sender<()>,
    system: RefCell<System>,
    entries: RefCell<HashMap<Source, Entry>>,
}

#[derive(Default)]
pub struct Entry {
    pub state: State,
    /// The last numbers, oldest first.
    pub recent: VecDeque<f64>,
    /// When the state was last set.
    pub time: Option<Instant>,
    /// When it is read next.
    pub due: Option<Instant>,
    /// Whether it is being read in the background.
    pub is_busy: bool,
    log: FailureLog,
}

#[derive(Clone, Default, PartialEq)]
pub enum State {
    #[default]
    Unread,
    Failed,
    Read(Reading),
}

impl Store {
    pub fn new(own: BTreeMap<String, Own>, every: Duration, fahrenheit: bool) -> Rc<Self> {
        Rc::new(Self {
            own,
            every,
            fahrenheit,
            histories: RefCell::default(),
            arrivals: watch::Sender::new(()),
            system: System::new(fahrenheit).into(),
            entries: RefCell::default(),
        })
    }

    /// Takes up the histories that were kept for `config`.
    pub fn load_histories(&self, config: &Path, spans: &[Span]) {
        let settings = |source: &Source| match self.own(source).map(|own| &own.format) {
            Some(format) => {
                let pattern = format.pattern.as_ref().map(ToString::to_string);
                let scale = format.scale.map(|scale| scale.to_string());
                let settings = [format.json.clone(), pattern, scale];
                Vec::from_iter(settings.into_iter().flatten()).join(" ")
            }
            None if self.fahrenheit && matches!(source, Source::Temperature(_)) => "°F".into(),
            None => String::new(),
        };
        self.histories
            .replace(Histories::load(config, spans, settings));
    }

    pub fn own(&self, source: &Source) -> Option<&Own> {
        match source {
            Source::Own(name) => self.own.get(name),
            _ => None,
        }
    }

    pub fn entry(&self, source: &Source) -> RefMut<'_, Entry> {
        RefMut::map(self.entries.borrow_mut(), |entries| {
            entries.entry(source.clone()).or_default()
        })
    }

    /// Reads a value, or starts to, with all that share its origin. Their next reading is `due`.
    /// Returns false if it is a rate, and needs a second reading.
    pub fn read(self: &Rc<Self>, source: &Source, due: Instant) -> bool {
        self.entry(source).due = Some(due);
        if let Some(Own { origin, .. }) = self.own(source) {
            for (source, _) in self.sharing(origin) {
                let mut entry = self.entry(&source);
                (entry.due, entry.is_busy) = (Some(due), true);
            }
            spawn_local(self.clone().read_own(origin.clone()));
        } else if let Some(work) = system::slow_reading(source, self.fahrenheit) {
            self.entry(source).is_busy = true;
            let (store, source) = (self.clone(), source.clone());
            spawn_local(async move {
                let done = |result| store.deliver(&source, result);
                in_thread(work, DEVICE_TIMEOUT, done).await;
                store.release(&source);
            });
        } else {
            let result = self.system.borrow_mut().read(source).transpose();
            return result.map(|result| self.record(source, result)).is_some();
        }
        true
    }

    pub fn record(&self, source: &Source, result: Result<Reading>) {
        let number = result.as_ref().ok().and_then(|reading| reading.number);
        self.histories.borrow_mut().add(source, number);
        let mut entry = self.entry(source);
        entry.recent.extend(number);
        if entry.recent.len() > RECENT {
            entry.recent.pop_front();
        }
        match &result {
            Ok(_) => entry.log.succeed(),
            Err(error) => entry.log.fail(describe(source, error)),
        }
        entry.state = result.map_or(State::Failed, State::Read);
        entry.time = Some(Instant::now());
    }

    fn deliver(&self, source: &Source, result: Result<Reading>) {
        self.record(source, result);
        self.arrivals.send_replace(());
    }

    fn release(&self, source: &Source) {
        self.entry(source).is_busy = false;
        self.arrivals.send_replace(());
    }

    fn sharing(&self, origin: &Origin) -> impl Iterator<Item = (Source, &Format)> {
        let sharing = self
            .own
            .iter()
            .filter(move |(_, own)| own.origin == *origin);
        sharing.map(|(name, own)| (Source::Own(name.clone()), &own.format))
    }

    async fn read_own(self: Rc<Self>, origin: Origin) {
        let share = |output| self.share(&origin, output);
        match &origin {
            Origin::File(path, polling) => {
                let path = path.clone();
                in_thread(move || own::read_file(&path), polling.timeout, share).await;
            }
            Origin::Command(command, polling) => {
                share(within(polling.timeout, command.run(MAX_BYTES)).await);
            }
            Origin::Follow(command, _) => self.follow(&origin, command).await,
        }
        self.sharing(&origin)
            .for_each(|(source, _)| self.release(&source));
    }

    fn share(&self, origin: &Origin, output: Result<Vec<u8>>) {
        for (source, format) in self.sharing(origin) {
            let output = output.as_ref().map_err(|error| anyhow!("{error:#}"));
            self.deliver(&source, output.and_then(|bytes| format.apply(bytes)));
        }
    }

    async fn follow(&self, origin: &Origin, command: &Command) {
        let mut back_off = FIRST_BACK_OFF;
        loop {
            let start = Instant::now();
            let ending = command.follow(MAX_BYTES, |lines| self.share_lines(origin, lines));
            if let Err(error) = ending.await {
                self.share(origin, Err(error));
            }
            if start.elapsed() > LAST_BACK_OFF {
                back_off = FIRST_BACK_OFF;
            }
            sleep(back_off).await;
            back_off = LAST_BACK_OFF.min(2 * back_off);
        }
    }

    /// Each value takes the lines that are about it.
    fn share_lines(&self, origin: &Origin, lines: &[&[u8]]) {
        let mut is_taken = false;
        for (source, format) in self.sharing(origin) {
            let results = lines.iter().rev().map(|line| format.apply(line));
            let results =
                results.filter(|result| !result.as_ref().is_err_and(|error| error.is::<Absent>()));
            for result in Vec::from_iter(results.take(RECENT)).into_iter().rev() {
                self.deliver(&source, result);
                is_taken = true;
            }
        }
        // Lines that no value has ever had a use for point to a mistake in the config.
        for (source, format) in self.sharing(origin).filter(|_| !is_taken) {
            let mut entry = self.entry(&source);
            if let (State::Unread, Some(line)) = (&entry.state, lines.last())
                && let Err(error) = format.apply(line)
            {
                entry.log.fail(describe(&source, &error));
            }
        }
    }
}

fn describe(source: &Source, error: &anyhow::Error) -> String {
    match source {
        Source::Own(name) => format!("value {name}: {error:#}"),
        _ => format!("{error:#}"),
    }
}

/// Tells `done` the result within `limit`. A thread cannot be stopped, so this may go on after that.
pub async fn in_thread<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
    limit: Duration,
    done: impl FnOnce(Result<T>),
) {
    // Not one of tokio's threads, since lcdctl could not exit while it is stuck.
    let (answer, mut answered) = oneshot::channel();
    let thread = std::thread::Builder::new().spawn(move || drop(answer.send(work())));
    let waiting = async {
        thread?;
        (&mut answered).await?
    };
    done(within(limit, waiting).await);
    if !answered.is_terminated() {
        let _ = answered.await;
    }
}

async fn within<T>(limit: Duration, work: impl Future<Output = Result<T>>) -> Result<T> {
    timeout(limit, work).await.map_err(|_| no_answer(limit))?
}

pub fn no_answer(limit: Duration) -> anyhow::Error {
    anyhow!("no answer within {}", humantime::format_duration(limit))
}
