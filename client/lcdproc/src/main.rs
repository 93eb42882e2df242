//! `lcdd-lcdproc` speaks LCDproc's client protocol, and draws what its clients send through lcdd.
//!
//! Data flows one way: `net` -> `parser` -> `state` -> `draw` -> `output`. `server` joins them.

mod draw;
mod limits;
mod log;
mod net;
mod output;
mod parser;
mod server;
mod state;
mod units;
mod widget;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::{mpsc, watch};

#[derive(Debug, Parser)]
#[command(version, about = "Shows LCDproc's clients on a display of lcdd")]
struct Arguments {
    /// Where clients connect [default: the socket from systemd, or 127.0.0.1:13666]
    #[arg(long, value_name = "HOST:PORT")]
    listen: Option<String>,
    #[command(flatten)]
    output: output::Options,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    match run(Arguments::parse()).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            log::log(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

async fn run(arguments: Arguments) -> Result<()> {
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let listeners = net::listen(arguments.listen.as_deref())?;
    let (picture_sender, pictures) = watch::channel(None);
    let (event_sender, events) = mpsc::unbounded_channel();
    tokio::select! {
        Err(error) = output::run(arguments.output, pictures, event_sender) => Err(error.into()),
        never = server::run(listeners, picture_sender, events) => match never {},
        _ = terminate.recv() => Ok(()),
        _ = interrupt.recv() => Ok(()),
    }
}
