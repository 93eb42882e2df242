//! The command line as a whole.

use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, FromArgMatches, Parser};
use lcdd_protocol::hint::printable;

use crate::commands::Command;
use crate::globals::Globals;
use crate::hyphens;

/// Draw on and control the displays of lcdd
#[derive(Parser)]
#[command(
    name = "lcdctl",
    version,
    after_help = "Exit status: 0 once a drawing is on the screen, 1 for a failure, 2 for bad usage."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub globals: Globals,
}

/// Reads the command line, or exits: with 0 after help, with 2 after bad usage.
pub fn parse() -> Cli {
    let words: Vec<OsString> = std::env::args_os().collect();
    hyphens::parse(Cli::command, &words)
        .and_then(|matches| Cli::from_arg_matches(&matches))
        .and_then(check_layer_flags)
        .unwrap_or_else(|error| inert(error).exit())
}

/// clap's `requires` cannot see a global flag on the other side of the command.
fn check_layer_flags(cli: Cli) -> Result<Cli, clap::Error> {
    let globals = &cli.globals;
    if matches!(cli.command, Command::Menu(_)) {
        return Ok(cli);
    }
    let notifies = matches!(cli.command, Command::Notify(_));
    let given = [
        ("--priority", globals.priority.is_some()),
        ("--region", globals.region.is_some()),
        ("--duration", globals.duration.is_some()),
        ("--timeout", globals.timeout.is_some() && !notifies),
    ];
    match given.iter().find(|(_, given)| *given) {
        Some((flag, _)) if globals.layer.is_none() => Err(Cli::command().error(
            ErrorKind::MissingRequiredArgument,
            format!("{flag} describes a layer; add --layer NAME"),
        )),
        _ => Ok(cli),
    }
}

/// clap repeats what was typed, control characters and all.
fn inert(mut error: clap::Error) -> clap::Error {
    use ContextKind::{InvalidArg, InvalidSubcommand, InvalidValue, Suggested};
    for kind in [InvalidArg, InvalidSubcommand, InvalidValue] {
        if let Some(ContextValue::String(typed)) = error.get(kind)
            && printable(typed) != *typed
        {
            error.insert(kind, ContextValue::String(printable(typed)));
            error.remove(Suggested);
        }
    }
    error
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_commands_do_not_clash_with_the_global_flags() {
        Cli::command().debug_assert();
    }
}
