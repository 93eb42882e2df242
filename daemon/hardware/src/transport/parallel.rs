//! A write-only bus of eight or four data lines, on GPIO.
//!
//! The kernel changes the lines of one call one by one. So the edge that latches gets a call of
//! its own, and so does a change of the select lines, which must be steady before the strobe
//! begins. The data needs to be steady only before the strobe ends, and rides with its start.
//!
//! On a Pi 5, writes queue up on their way over PCIe, so a wait on the CPU is no wait at the pin.
//! The timing there relies on each call rewriting the whole bus: ten lines take 500 ns or more,
//! which is as long as our strobes. Never set the strobe in a call of its own line.

use std::sync::Arc;
use std::time::Duration;

use tracing::trace;

use super::pin::Pin;
use super::wiring::{PinNames, Wiring};
use super::{Hex, Transport};
use crate::board::{Board, Clock, Device, Fault, Lines, Progress};

/// A narrower bus repeats each call until it has written this many lines.
const LINES_FOR_A_STROBE: usize = 10;

/// How a controller takes a byte.
#[derive(Debug, Clone)]
pub struct WriteCycle {
    /// The pin that tells commands from data, and its level for data.
    pub register: (&'static str, bool),
    /// The pin that writes a byte at the end of each pulse, and its level during the pulse.
    pub strobe: (&'static str, bool),
    /// The pin that would start a read, and the level that it must keep.
    pub read: (&'static str, bool),
    /// The chip select pins, each with its idle level. With a single chip they may be tied.
    pub selects: Vec<(&'static str, bool)>,
    /// For each chip, the levels of those pins that select it.
    pub chips: Vec<Vec<bool>>,
    pub timing: Timing,
    /// After each byte, a chip ignores the bus for this long.
    pub busy: Duration,
}

impl WriteCycle {
    pub fn pins(&self) -> PinNames {
        let mut pins = PinNames {
            required: vec![self.register.0, self.strobe.0],
            optional: vec![self.read.0],
        };
        let list = if self.chips.len() > 1 {
            &mut pins.required
        } else {
            &mut pins.optional
        };
        list.extend(self.selects.iter().map(|&(name, _)| name));
        pins
    }
}

/// Least times, each counted from when the call that made the earlier edge returned.
#[derive(Debug, Clone, Copy)]
pub struct Timing {
    /// From a change of the select lines to the start of the strobe.
    pub setup: Duration,
    /// The strobe itself. It also serves as the data's setup time.
    pub strobe: Duration,
    /// From the end of the strobe to a change of any line.
    pub hold: Duration,
    /// From the end of one strobe to the start of the next.
    pub rest: Duration,
    /// From an edge of one strobe to the same edge of the next.
    pub cycle: Duration,
}

/// The bits of a call are the data lines, the strobe, the register pin, and then the selects.
pub struct Parallel {
    lines: Box<dyn Lines>,
    device: Device,
    clock: Arc<dyn Clock>,
    reading_time: Duration,
    /// The clock's latest reading.
    now: Duration,
    timing: Timing,
    busy: Duration,
    width: usize,
    repeats: usize,
    data_level: bool,
    /// The idle level of every line.
    parked: u32,
    chips: Vec<Chip>,
    selected: usize,
    levels: u32,
    strobe_started: Duration,
    strobe_ended: Duration,
    /// Held so that the module never drives its 5 V onto the data lines.
    _never_read: Option<Pin>,
}

struct Chip {
    /// The bits of a call that select it.
    select: u32,
    ready_at: Duration,
}

impl Parallel {
    pub fn open(
        board: &dyn Board,
        wiring: &Wiring,
        data: &[u32],
        cycle: WriteCycle,
    ) -> Result<Self, Fault> {
        let never_read = Pin::if_wired(board, wiring, cycle.read.0, cycle.read.1)?;
        let line = |name| wiring.pin(name).ok_or_else(|| Fault::mismatch("pins"));
        let mut claim: Vec<_> = data.iter().map(|&line| (line, false)).collect();
        let (strobe, active_high) = cycle.strobe;
        claim.push((line(strobe)?, !active_high));
        claim.push((line(cycle.register.0)?, false));
        let mut selects = vec![0; cycle.chips.len()];
        for (index, &(name, idle)) in cycle.selects.iter().enumerate() {
            let Some(line) = wiring.pin(name) else {
                continue;
            };
            for (bits, levels) in selects.iter_mut().zip(&cycle.chips) {
                *bits |= u32::from(levels[index]) << claim.len();
            }
            claim.push((line, idle));
        }

        let device = Device::Gpio(claim.iter().map(|&(line, _)| line).collect());
        let lines = board
            .lines(wiring.gpiochip.as_deref(), &claim)
            .map_err(|error| device.fault(error))?;
        let parked = claim
            .iter()
            .rev()
            .fold(0, |levels, &(_, high)| levels << 1 | u32::from(high));
        let clock = board.clock();
        let now = clock.now();
        let ready_at = now + cycle.busy;
        Ok(Self {
            lines,
            device,
            reading_time: clock.reading_time(),
            now,
            clock,
            timing: cycle.timing,
            busy: cycle.busy,
            width: data.len(),
            repeats: LINES_FOR_A_STROBE.div_ceil(claim.len()),
            data_level: cycle.register.1,
            parked,
            chips: selects
                .into_iter()
                .map(|select| Chip { select, ready_at })
                .collect(),
            selected: 0,
            levels: parked,
            strobe_started: now,
            strobe_ended: now,
            _never_read: never_read,
        })
    }

    fn strobe_bit(&self) -> u32 {
        1 << self.width
    }

    fn send(&mut self, is_data: bool, bytes: &[u8]) -> Result<(), Fault> {
        if !bytes.is_empty() {
            trace!(
                "chip {} {}:{}",
                self.selected + 1,
                if is_data { "data" } else { "commands" },
                Hex(bytes)
            );
        }
        bytes.iter().try_for_each(|&byte| match self.width {
            4 => self.send_word(is_data, &[byte >> 4, byte & 0xf]),
            _ => self.send_word(is_data, &[byte]),
        })
    }

    /// Strobes each of `values` into the selected chip, once it is ready.
    fn send_word(&mut self, is_data: bool, values: &[u8]) -> Result<(), Fault> {
        let Chip { select, ready_at } = self.chips[self.selected];
        let register = u32::from(is_data == self.data_level) << (self.width + 1);
        for &value in values {
            self.strobe(
                self.parked & self.strobe_bit() | register | select | u32::from(value),
                ready_at,
            )?;
        }
        self.chips[self.selected].ready_at = self.strobe_ended + self.busy;
        Ok(())
    }

    fn strobe(&mut self, idle: u32, not_before: Duration) -> Result<(), Fault> {
        let timing = self.timing;
        let mut start = not_before
            .max(self.strobe_ended + timing.rest.max(timing.hold))
            .max(self.strobe_started + timing.cycle);
        if (idle ^ self.levels) >> (self.width + 1) != 0 {
            let selected = self.set_at(self.strobe_ended + timing.hold, idle)?;
            start = start.max(selected + timing.setup);
        }
        self.strobe_started = self.set_at(start, idle ^ self.strobe_bit())?;
        let end = (self.strobe_started + timing.strobe).max(self.strobe_ended + timing.cycle);
        self.strobe_ended = self.set_at(end, idle)?;
        Ok(())
    }

    /// Returns a time that is no earlier than the change.
    ///
    /// On a Zero, reading the clock is a system call that outlasts most waits. So the reading after
    /// one edge counts towards the wait for the next, and then no other is needed. Should the
    /// processor speed up, the GPIO call's own way into the kernel and out makes up for that.
    fn set_at(&mut self, time: Duration, levels: u32) -> Result<Duration, Fault> {
        Progress::advance();
        if time > self.now + self.reading_time {
            self.clock.wait_until(time);
        }
        for _ in 0..self.repeats {
            self.lines
                .set(levels)
                .map_err(|error| self.device.fault(error))?;
            self.levels = levels;
        }
        self.now = self.clock.now();
        Ok(self.now)
    }
}

impl Transport for Parallel {
    fn write(&mut self, commands: &[u8], data: &[u8]) -> Result<(), Fault> {
        self.send(false, commands)?;
        self.send(true, data)
    }

    fn address_cost(&self, commands: usize) -> usize {
        commands
    }

    fn select(&mut self, chip: usize) {
        self.selected = chip.min(self.chips.len() - 1);
    }

    fn single_strobes(&mut self, commands: &[u8]) -> Result<(), Fault> {
        trace!("one strobe each of:{}", Hex(commands));
        commands
            .iter()
            .try_for_each(|command| self.send_word(false, &[command >> (8 - self.width)]))
    }
}

impl Drop for Parallel {
    /// A Pi goes on driving released lines, so they are left with no chip selected.
    fn drop(&mut self) {
        let strobe_idle = self.levels & !self.strobe_bit() | self.parked & self.strobe_bit();
        for levels in [strobe_idle, self.parked] {
            self.clock.wait(self.timing.cycle);
            if self.set_at(self.now, levels).is_err() {
                break;
            }
        }
    }
}
