//! Questions on standard output, and their answers from standard input.

use std::io::{self, BufRead, IsTerminal, Read};

use anyhow::{Result, bail, ensure};
use lcdd_protocol::hint::printable;

use crate::output;

const MAX_ANSWER_BYTES: u64 = 1024;

/// Asks until `accept` takes the answer. An empty line stands for `default`. A pipe gets one try,
/// and `None` is its end.
pub fn ask<T>(
    question: &str,
    default: &str,
    accept: impl Fn(&str) -> Result<T>,
) -> Result<Option<T>> {
    let is_terminal = io::stdin().is_terminal();
    let offer = if default.is_empty() {
        String::new()
    } else {
        format!(" [{default}]")
    };
    loop {
        output::write(printable(&format!("{question}{offer} ")))?;
        let mut line = Vec::new();
        io::stdin()
            .lock()
            .take(MAX_ANSWER_BYTES)
            .read_until(b'\n', &mut line)?;
        // A terminal has echoed the end of the line itself.
        if !is_terminal || line.is_empty() {
            output::line("")?;
        }
        if line.is_empty() {
            ensure!(!is_terminal, "nothing was changed");
            return Ok(None);
        }
        let line = encoding_rs::UTF_8.decode(&line).0;
        let answer = Some(line.trim()).filter(|answer| !answer.is_empty());
        match accept(answer.unwrap_or(default)) {
            Err(error) if is_terminal => output::warn(format!("{error:#}")),
            result => return result.map(Some),
        }
    }
}

pub fn confirm(question: &str, default: bool) -> Result<bool> {
    let accept = |answer: &str| match answer.to_ascii_lowercase().as_str() {
        "y" | "yes" => Ok(true),
        "n" | "no" => Ok(false),
        _ => bail!("answer yes or no"),
    };
    Ok(ask(question, if default { "yes" } else { "no" }, accept)?.unwrap_or(default))
}
