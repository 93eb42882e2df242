//! The JSON of `lcdd --diagnose` and `lcdd --scan`, which lcdd writes and lcdctl reads.

use serde::{Deserialize, Serialize};

/// The result of one check.
#[derive(Debug, Serialize, Deserialize)]
pub struct Finding {
    pub ok: bool,
    pub subject: String,
    pub finding: String,
    #[serde(rename = "cure")]
    pub fix: String,
}

impl Finding {
    pub fn good(subject: &str, finding: impl ToString) -> Self {
        Self {
            ok: true,
            ..Self::bad(subject, finding, "")
        }
    }

    pub fn bad(subject: &str, finding: impl ToString, fix: &str) -> Self {
        Self {
            ok: false,
            subject: subject.to_owned(),
            finding: finding.to_string(),
            fix: fix.to_owned(),
        }
    }
}

/// A device that acknowledges its I2C address.
#[derive(Debug, Serialize, Deserialize)]
pub struct Answer {
    pub address: u8,
    /// What it may be, the likeliest first. It may also be no display at all.
    pub modules: Vec<Candidate>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Candidate {
    pub module: String,
    /// The name of its wiring in the list of modules.
    pub wiring: String,
}
