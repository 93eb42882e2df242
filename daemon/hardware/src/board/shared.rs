//! Single GPIO outputs. The kernel gives a line to one request only, so displays that are wired to
//! the same one share that request.

use std::collections::HashMap;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::devices::Lines;
use super::header::chip_name;
use super::reset::ResetTurns;

/// The lines of one board that a display knows of, by chip and offset.
#[derive(Default)]
pub struct SharedLines(Mutex<HashMap<LineName, Weak<SharedLine>>>);

type LineName = (Option<String>, u32);

impl SharedLines {
    pub fn get(&self, chip: Option<&str>, offset: u32) -> Arc<SharedLine> {
        let mut lines = lock(&self.0);
        lines.retain(|_, line| line.strong_count() > 0);
        let known = lines
            .entry((chip_name(chip).map(str::to_owned), offset))
            .or_default();
        let line = known.upgrade().unwrap_or_default();
        *known = Arc::downgrade(&line);
        line
    }
}

#[derive(Default)]
pub struct SharedLine {
    request: Mutex<Option<Request>>,
    /// Used only on a reset line.
    pub turns: ResetTurns,
}

/// A claimed line. Nobody else can move it while this is locked.
pub struct Request {
    line: Box<dyn Lines>,
    /// Unknown after a call has failed.
    level: Option<bool>,
    users: usize,
}

impl Request {
    pub fn is_at(&self, high: bool) -> bool {
        self.level == Some(high)
    }

    pub fn set(&mut self, high: bool) -> io::Result<()> {
        self.level = None;
        self.line.set(high.into())?;
        self.level = Some(high);
        Ok(())
    }
}

impl SharedLine {
    /// Counts one more user. The first one calls `claim`, which starts the line at `high`.
    pub fn join(
        &self,
        high: bool,
        claim: impl FnOnce() -> io::Result<Box<dyn Lines>>,
    ) -> io::Result<()> {
        match &mut *self.lock() {
            Some(request) => request.users += 1,
            unclaimed => {
                *unclaimed = Some(Request {
                    line: claim()?,
                    level: Some(high),
                    users: 1,
                })
            }
        }
        Ok(())
    }

    /// The last user gives the line back to the kernel.
    pub fn leave(&self) {
        self.lock().take_if(|request| {
            request.users -= 1;
            request.users == 0
        });
    }

    pub fn lock(&self) -> MutexGuard<'_, Option<Request>> {
        lock(&self.request)
    }

    pub fn has_several_users(&self) -> bool {
        self.lock()
            .as_ref()
            .is_some_and(|request| request.users > 1)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
