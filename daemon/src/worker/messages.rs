//! What a worker is sent, and what it reports.

use std::sync::Arc;

use lcdd_hardware::board::{Board, Fault};
use lcdd_picture::Frame;

use super::lease::Lease;
use crate::config::DisplayConfig;

/// Everything that a display should be showing.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ScreenState {
    /// As its viewer sees it.
    pub frame: Arc<Frame>,
    pub settings: Settings,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Settings {
    pub contrast: u8,
    pub backlight: u8,
    pub inverted: bool,
    pub powered: bool,
}

/// A module, and how to reach it.
pub struct Hardware {
    pub module: ModuleId,
    pub board: Arc<dyn Board>,
    pub config: Arc<DisplayConfig>,
    /// Called on the worker's thread, between two frames.
    pub report: Box<dyn FnMut(Event) + Send>,
    pub lease: Lease,
}

/// Stays the same while only a module's tuning changes.
pub type ModuleId = u64;

/// Counts requests. Once one is [`Event::Shown`], so are all before it.
pub type Ticket = u64;

#[derive(Debug)]
pub enum Event {
    Shown {
        ticket: Ticket,
        /// The screen looks different now.
        changed: bool,
        /// A backlight or a contrast output fails, though the picture went through.
        output_fault: Option<Fault>,
        /// The answer to an order to inspect.
        inspected: Option<ScreenState>,
    },
    /// The worker has begun a refresh, which nobody has asked for. Another event will follow.
    Refreshing,
    Failed(Ticket, Fault),
}
