//! The command-line client of lcdd.

mod cli;
mod commands;
mod daemon;
mod flags;
mod follow;
mod globals;
mod keyboard;
mod menu;
mod modules;
mod output;
mod pattern;
mod setup;
mod target;
mod terminal;
mod text;

use std::process::ExitCode;

fn main() -> ExitCode {
    let cli = cli::parse();
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build();
    let result = runtime
        .map_err(anyhow::Error::from)
        .and_then(|runtime| runtime.block_on(cli.command.run(&cli.globals, cli::definition)));
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<output::ReaderGone>() => ExitCode::SUCCESS,
        Err(error) if error.is::<menu::NothingChosen>() => ExitCode::FAILURE,
        Err(error) => {
            output::warn(format!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}
