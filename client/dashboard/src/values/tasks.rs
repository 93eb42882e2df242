//! The task behind each source: it reads, waits, and reads again.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::{Result, anyhow};
use tokio::sync::{oneshot, watch};
use tokio::time::{Instant, sleep, sleep_until, timeout};

use super::command::Command;
use super::entry::{Entry, Status};
use super::file;
use super::source::{Custom, Origin};
use super::system::{Reader, may_block};
use crate::mqtt::Inbox;
use crate::reading::extraction::Miss;

/// For a disk, a sensor or a pattern that does not answer.
pub const DEVICE_TIMEOUT: Duration = Duration::from_secs(10);
/// The wait after a failure. Each further one is twice as long, up to the source's own period.
const FIRST_RETRY: Duration = Duration::from_secs(1);
/// The same for a followed command that has ended, and for a connection that is lost.
const FIRST_RESTART: Duration = Duration::from_millis(500);
const LAST_RESTART: Duration = Duration::from_secs(30);
/// The time between the first two readings of a rate.
const FIRST_INTERVAL: Duration = Duration::from_millis(200);
/// Periods up to this follow the clock, so that their values share their wake-ups.
const LONGEST_SHARED_PERIOD: Duration = Duration::from_secs(10);
/// Keeps a wake-up from coming just before the clock's second changes.
const LATENESS: Duration = Duration::from_millis(5);
/// A source rests this many times as long as its text took to search, which bounds what a flood
/// or a heavy pattern costs to a tenth of a core.
const REST_FACTOR: u32 = 9;
/// Of lines that come at once, each value takes the newest this many.
const NEWEST: usize = 8;
/// The least time between two looks at a topic's messages.
const MESSAGE_PERIOD: Duration = Duration::from_millis(50);

/// What a source has given, with the time at which it came.
type Text = (Instant, Vec<u8>);

/// Tells a task whether the pages still need what it reads.
pub struct Demand {
    /// The last update that has asked for it.
    pub asked: watch::Receiver<u64>,
    /// The last update that has ended.
    pub ended: Rc<Cell<u64>>,
}

/// The values that share one origin.
pub struct Feed(pub Vec<(Arc<Custom>, Rc<Entry>)>);

/// The wait before something that should keep running starts again.
#[derive(Default)]
pub struct Backoff(Duration);

impl Backoff {
    /// Twice as long as the last time, unless the run that began at `start` has lasted.
    pub async fn wait(&mut self, start: Instant) {
        self.0 = match start.elapsed() > LAST_RESTART {
            true => FIRST_RESTART,
            false => (2 * self.0).clamp(FIRST_RESTART, LAST_RESTART),
        };
        sleep(self.0).await;
    }
}

impl Demand {
    /// Calls `read` once a `period` while it is needed, and sooner after it has returned false.
    pub async fn poll(mut self, period: Duration, mut read: impl AsyncFnMut() -> bool) {
        let mut retry = FIRST_RETRY;
        while (self
            .asked
            .wait_for(|&asked| asked >= self.ended.get())
            .await)
            .is_ok()
        {
            let mut next = next_tick(period);
            if read().await {
                retry = FIRST_RETRY;
            } else {
                next = next.min(Instant::now() + retry);
                retry = period.min(2 * retry);
            }
            sleep_until(next).await;
        }
    }
}

pub fn next_tick(period: Duration) -> Instant {
    if period > LONGEST_SHARED_PERIOD {
        return Instant::now() + period;
    }
    let since_epoch = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    let past = Duration::from_nanos((since_epoch.as_nanos() % period.as_nanos().max(1)) as u64);
    Instant::now() + period.saturating_sub(past) + LATENESS
}

pub async fn read_built_in(entry: Rc<Entry>, period: Duration, demand: Demand) {
    let mut reader = Reader::default();
    let read = async || loop {
        let (source, late) = (entry.source.clone(), |cause| _ = entry.record(Err(cause)));
        let result = match may_block(&source) {
            true => in_thread(|| Reader::default().read(source), DEVICE_TIMEOUT, late).await,
            false => reader.read(source),
        };
        match result.transpose() {
            Some(result) => return entry.record(result.map_err(|error| format!("{error:#}"))),
            None => sleep(FIRST_INTERVAL).await,
        }
    };
    demand.poll(period, read).await;
}

impl Feed {
    /// `inbox` is that of the origin's topic, if it has one.
    pub async fn run(self, origin: Origin, demand: Demand, inbox: Option<watch::Receiver<Inbox>>) {
        match origin {
            Origin::File(path, polling) => {
                let read = async || {
                    let (path, late) = (path.clone(), |cause| self.record_failure(cause));
                    let bytes = in_thread(move || file::read(&path), polling.timeout, late);
                    self.take_whole(bytes.await).await
                };
                demand.poll(polling.every, read).await;
            }
            Origin::Command(command, polling) => {
                let read = async || {
                    let output = timeout(polling.timeout, command.output()).await;
                    let late = |_| Err(anyhow!(no_answer(polling.timeout)));
                    self.take_whole(output.unwrap_or_else(late)).await
                };
                demand.poll(polling.every, read).await;
            }
            Origin::Follow(command, limit) => {
                tokio::join!(self.follow(&command), self.expire(limit, Instant::now()));
            }
            Origin::Mqtt(_, limit) => {
                if let (Some(inbox), [(_, entry)]) = (inbox, &*self.0) {
                    self.listen(entry, inbox, limit).await;
                }
            }
            Origin::Fixed(text) => _ = self.take_whole(Ok(text.into())).await,
        }
    }

    async fn follow(&self, command: &Command) {
        let is_passed_over = |miss: &Miss| !matches!(miss, Miss::Broken(_));
        let mut backoff = Backoff::default();
        loop {
            let start = Instant::now();
            let take = async |lines: Vec<Vec<u8>>| {
                let lines = lines.into_iter().map(|line| (Instant::now(), line));
                self.take(lines.collect(), is_passed_over).await;
            };
            let cause = match command.follow(take).await {
                Ok(()) => format!("{} has ended", command.program()),
                Err(error) => format!("{error:#}"),
            };
            for (_, entry) in &self.0 {
                entry.log_failure(&cause);
                entry.fail(&cause);
            }
            backoff.wait(start).await;
        }
    }

    /// Each value reads the inbox by itself, so that one that a reload adds gets the last message too.
    async fn listen(
        &self,
        entry: &Entry,
        mut inbox: watch::Receiver<Inbox>,
        limit: Option<Duration>,
    ) {
        let (start, mut seen) = (Instant::now(), entry.known.borrow().time);
        loop {
            let counts = |(time, _): &&Text| {
                Some(*time) > seen && limit.is_none_or(|limit| time.elapsed() < limit)
            };
            let texts = Vec::from_iter(
                inbox
                    .borrow_and_update()
                    .messages
                    .iter()
                    .filter(counts)
                    .cloned(),
            );
            if let Some(&(newest, _)) = texts.last() {
                seen = Some(newest);
                self.take(texts, |miss| matches!(miss, Miss::Absent(_)))
                    .await;
                sleep(MESSAGE_PERIOD).await;
            }
            if entry.known.borrow().time < inbox.borrow().lost {
                entry.fail("the MQTT broker is away");
            }
            tokio::select! {
                biased;
                () = self.expire(limit, start), if limit.is_some() => {}
                result = inbox.changed() => if result.is_err() { return },
            }
        }
    }

    /// Fails each value that has had no reading for as long as `limit`. One that has never had any
    /// counts from `start`.
    async fn expire(&self, limit: Option<Duration>, start: Instant) {
        while let Some(limit) = limit {
            let ends = self.0.iter().map(|(_, entry)| entry.expire(limit, start));
            sleep_until(ends.min().unwrap_or(start + limit)).await;
        }
    }

    /// Takes a text that every value must be found in. Returns whether they were.
    async fn take_whole(&self, text: Result<Vec<u8>>) -> bool {
        match text {
            Ok(text) => self.take(vec![(Instant::now(), text)], |_| false).await,
            Err(error) => {
                self.record_failure(format!("{error:#}"));
                false
            }
        }
    }

    /// Gives each value those of the `texts` that are about it. Returns whether none has failed.
    async fn take(&self, texts: Vec<Text>, is_passed_over: fn(&Miss) -> bool) -> bool {
        let values = Vec::from_iter(self.0.iter().map(|(custom, _)| custom.clone()));
        // In a thread, since a pattern can take seconds over a long text.
        let search = move || {
            let start = Instant::now();
            let search = |custom: &Arc<Custom>| {
                let all = texts
                    .iter()
                    .rev()
                    .map(|(time, text)| (*time, custom.extraction.apply(text)));
                let mut missed = None;
                let taken = all.filter(|(_, result)| match result {
                    Err(miss) if is_passed_over(miss) => {
                        missed.get_or_insert_with(|| miss.clone());
                        false
                    }
                    _ => true,
                });
                (Vec::from_iter(taken.take(NEWEST)), missed)
            };
            Ok((Vec::from_iter(values.iter().map(search)), start.elapsed()))
        };
        let late = |cause| self.record_failure(format!("its pattern gives {cause}"));
        let (found, time) = match in_thread(search, DEVICE_TIMEOUT, late).await {
            Ok(found) => found,
            Err(error) => {
                self.record_failure(format!("{error:#}"));
                return false;
            }
        };
        let is_unused = found.iter().all(|(results, _)| results.is_empty());
        let mut is_sound = true;
        for ((_, entry), (results, missed)) in self.0.iter().zip(found) {
            for (time, result) in results.into_iter().rev() {
                is_sound &= entry.record_at(result.map_err(Miss::cause), time);
            }
            // Lines that no value has a use for point to a mistake in the config, or tell of a fault.
            let is_telling =
                |miss: &Miss| matches!(miss, Miss::Noise(_)) || entry.status() == Status::Unread;
            if let Some(miss) = missed.filter(|miss| is_unused && is_telling(miss)) {
                entry.log_failure(&miss.cause());
            }
        }
        sleep(time * REST_FACTOR).await;
        is_sound
    }

    fn record_failure(&self, cause: String) {
        for (_, entry) in &self.0 {
            entry.record(Err(cause.clone()));
        }
    }
}

/// A thread cannot be stopped, so this waits for it. `late` hears of each `limit` that passes.
pub async fn in_thread<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
    limit: Duration,
    late: impl Fn(String),
) -> Result<T> {
    // Not one of tokio's threads, since lcdctl could not exit while it is stuck.
    let (answer, mut answered) = oneshot::channel();
    std::thread::Builder::new().spawn(move || drop(answer.send(work())))?;
    loop {
        match timeout(limit, &mut answered).await {
            Ok(result) => return result.map_err(|_| anyhow!("reading it has crashed"))?,
            Err(_) => late(no_answer(limit)),
        }
    }
}

fn no_answer(limit: Duration) -> String {
    format!("no answer within {}", humantime::format_duration(limit))
}
