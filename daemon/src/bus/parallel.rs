//! An 8-bit write-only bus on GPIO lines.
//!
//! The kernel changes the lines of one call one by one. So the edge that latches gets a call of
//! its own, and so does a change of the select lines, which must be steady before the strobe
//! begins. The data needs to be steady only before the strobe ends, and rides with its start.

use std::sync::Arc;
use std::time::Duration;

use super::{Board, Clock, Device, Fault, Lines, Link, Wiring};

/// The bits of a call: DB0 to DB7, the strobe, then the select lines.
const STROBE_BIT: u32 = 1 << 8;
const SELECT_SHIFT: u32 = 9;

/// The pin whose pulse writes a byte; the byte is taken as the pulse ends.
#[derive(Debug, Clone, Copy)]
pub struct Strobe {
    pub pin: &'static str,
    pub active_high: bool,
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

pub struct ParallelBus {
    lines: Box<dyn Lines>,
    device: Device,
    clock: Arc<dyn Clock>,
    timing: Timing,
    /// The idle level of every line.
    parked: u32,
    /// Where each of the driver's select lines is in a call, if it is wired.
    select_bits: Vec<Option<u32>>,
    levels: u32,
    strobe_started: Duration,
    strobe_ended: Duration,
}

impl ParallelBus {
    /// Claims the data lines, the strobe, and those of `selects` that are wired, each given with
    /// its idle level.
    pub fn open(
        board: &dyn Board,
        wiring: &Wiring,
        strobe: Strobe,
        selects: &[(&str, bool)],
        timing: Timing,
    ) -> Result<Self, Fault> {
        let (Link::Parallel { data }, Some(strobe_line)) = (&wiring.link, wiring.pin(strobe.pin))
        else {
            return Err(Fault::mismatch("bus"));
        };
        let mut claim: Vec<_> = data.iter().map(|&line| (line, false)).collect();
        claim.push((strobe_line, !strobe.active_high));
        let mut select_bits = Vec::new();
        for &(name, idle) in selects {
            let line = wiring.pin(name);
            select_bits.push(line.map(|_| 1 << claim.len()));
            claim.extend(line.map(|line| (line, idle)));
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
        Ok(Self {
            lines,
            device,
            clock,
            timing,
            parked,
            select_bits,
            levels: parked,
            strobe_started: now,
            strobe_ended: now,
        })
    }

    /// Writes `byte` with the select lines at these levels, starting the strobe no sooner than
    /// `not_before`. Returns when the strobe ended.
    pub fn write(
        &mut self,
        selects: &[bool],
        byte: u8,
        not_before: Duration,
    ) -> Result<Duration, Fault> {
        let timing = self.timing;
        let mut idle = self.parked & STROBE_BIT | u32::from(byte);
        for (bit, &high) in self.select_bits.iter().zip(selects) {
            idle |= bit.filter(|_| high).unwrap_or(0);
        }

        let mut start = not_before
            .max(self.strobe_ended + timing.rest.max(timing.hold))
            .max(self.strobe_started + timing.cycle);
        if idle >> SELECT_SHIFT != self.levels >> SELECT_SHIFT {
            let selected = self.set_at(self.strobe_ended + timing.hold, idle)?;
            start = start.max(selected + timing.setup);
        }
        self.strobe_started = self.set_at(start, idle ^ STROBE_BIT)?;
        let end = (self.strobe_started + timing.strobe).max(self.strobe_ended + timing.cycle);
        self.strobe_ended = self.set_at(end, idle)?;
        Ok(self.strobe_ended)
    }

    fn set_at(&mut self, time: Duration, levels: u32) -> Result<Duration, Fault> {
        self.clock.wait_until(time);
        self.lines
            .set(levels)
            .map_err(|error| self.device.fault(error))?;
        self.levels = levels;
        Ok(self.clock.now())
    }
}

impl Drop for ParallelBus {
    /// A Pi goes on driving released lines, so they are left with no chip selected.
    fn drop(&mut self) {
        let strobe_idle = self.levels & !STROBE_BIT | self.parked & STROBE_BIT;
        for levels in [strobe_idle, self.parked] {
            let settled = self.clock.now() + self.timing.cycle;
            if self.set_at(settled, levels).is_err() {
                break;
            }
        }
    }
}
