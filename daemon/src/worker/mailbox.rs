//! Holds one order for the worker; a newer one takes its place, so nothing ever queues.

use std::mem::take;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::messages::{Hardware, ScreenState, Ticket};

pub struct Order {
    pub ticket: Ticket,
    pub wanted: ScreenState,
    pub hardware: Option<Hardware>,
    pub restart: bool,
    pub inspect: bool,
    pub is_last: bool,
    /// The ticket that mends the screen after another display's last pulse on their reset line.
    pub after_reset: Ticket,
}

pub struct Mailbox {
    order: Mutex<Order>,
    posted: Condvar,
}

impl Mailbox {
    pub fn new(wanted: ScreenState) -> Self {
        let order = Order {
            ticket: 0,
            wanted,
            hardware: None,
            restart: false,
            inspect: false,
            is_last: false,
            after_reset: 0,
        };
        Self {
            order: Mutex::new(order),
            posted: Condvar::new(),
        }
    }

    pub fn post(&self, change: impl FnOnce(&mut Order)) -> Ticket {
        let mut order = self.lock();
        order.ticket += 1;
        change(&mut order);
        let ticket = order.ticket;
        drop(order);
        self.posted.notify_one();
        ticket
    }

    /// Waits for an order that `is_due`, or until `deadline`, and takes the one that is there.
    pub fn take(&self, deadline: Option<Instant>, is_due: impl Fn(&Order) -> bool) -> Order {
        let must_wait = |order: &mut Order| !is_due(order);
        let left = |time: Instant| time.saturating_duration_since(Instant::now());
        let timeout = deadline.map_or(Duration::MAX, left);
        let woken = self
            .posted
            .wait_timeout_while(self.lock(), timeout, must_wait);
        let (mut order, _) = woken.unwrap_or_else(PoisonError::into_inner);
        Order {
            wanted: order.wanted.clone(),
            hardware: order.hardware.take(),
            restart: take(&mut order.restart),
            inspect: take(&mut order.inspect),
            ..*order
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, Order> {
        self.order.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
