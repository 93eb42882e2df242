use lcdd_protocol::{Error, ErrorKind, State};
use tracing::{info, warn};

/// `State` and `LastError`. However many retries an outage takes, it logs once, and its end once.
pub struct Health {
    pub state: State,
    /// Empty while all is well.
    pub error: String,
    is_in_outage: bool,
}

impl Health {
    pub fn starting() -> Self {
        Self {
            state: State::Starting,
            error: String::new(),
            is_in_outage: false,
        }
    }

    /// `trouble` is a fault beside the picture, such as the backlight's.
    pub fn works(&mut self, name: &str, trouble: Option<String>) {
        let trouble = trouble.unwrap_or_default();
        let was_in_outage = std::mem::take(&mut self.is_in_outage);
        if was_in_outage || (self.state == State::Starting && self.error.is_empty()) {
            info!("{name}: online");
        }
        match (trouble.is_empty(), self.error.is_empty() || was_in_outage) {
            (false, true) => warn!("{name}: {trouble}"),
            (true, false) => info!("{name}: all outputs work again"),
            _ => {}
        }
        (self.state, self.error) = (State::Online, trouble);
    }

    pub fn failed(&mut self, name: &str, error: String) {
        if !std::mem::replace(&mut self.is_in_outage, true) {
            warn!("{name}: offline: {error}");
        }
        (self.state, self.error) = (State::Offline, error);
    }

    /// So that a `Flush` after `Reset` waits for the new try instead of reporting the last.
    pub fn restarting(&mut self) {
        if self.state == State::Offline {
            self.state = State::Starting;
        }
    }

    pub fn offline_error(&self, name: &str) -> Error {
        ErrorKind::Offline.because(format!(
            "{name} is offline, and will show this once it is back: {}",
            self.error
        ))
    }
}
