//! The command line as a whole.

use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, CommandFactory, FromArgMatches, Parser};
use lcdd_protocol::hint::printable;

use crate::commands::Command;
use crate::globals::Globals;

/// The commands that draw, and so can do that on a layer.
const DRAWING: &str = "text line image bar graph qr tail clear test-pattern menu";
const QUERIES: &str =
    "list info layers contrast backlight invert power show watch input menu modules doctor";
const WITHOUT_BUS: &str = "modules completions man";
const WITHOUT_DISPLAY: &str = "modules completions man list setup doctor";
/// The commands whose words are text to show.
const WITH_TEXT: &str = "text line notify qr menu";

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
    let has_text = || {
        words
            .iter()
            .any(|word| is_in(WITH_TEXT, &word.to_string_lossy()))
    };
    let matches = match definition().try_get_matches_from(&words) {
        Err(error) if error.kind() == ErrorKind::UnknownArgument && has_text() => {
            definition().try_get_matches_from(escape_hyphens(words))
        }
        other => other,
    };
    matches
        .and_then(|matches| Cli::from_arg_matches(&matches))
        .and_then(check_layer_flags)
        .unwrap_or_else(|error| escape_typed_text(error).exit())
}

/// Every command takes every global flag, so that a script may always pass the same ones. Its help
/// lists only those that it uses.
pub fn definition() -> clap::Command {
    let lcdctl = Cli::command();
    let globals = Vec::from_iter(lcdctl.get_arguments().cloned());
    lcdctl.mut_subcommands(|command| {
        let name = command.get_name().to_owned();
        let command = hide_unused(command, &name, &globals);
        // Of the actions of `layers`, only the list is a query.
        command.mut_subcommands(|action| match action.get_name() {
            "list" => action,
            _ => hide_unused(action, "", &globals),
        })
    })
}

fn hide_unused(command: clap::Command, name: &str, globals: &[Arg]) -> clap::Command {
    let is_used = |flag: &Arg| match flag.get_id().as_str() {
        "bus" => !is_in(WITHOUT_BUS, name),
        "display" => !is_in(WITHOUT_DISPLAY, name),
        "json" => is_in(QUERIES, name),
        id => is_in(DRAWING, name) || command.get_arguments().any(|it| it.get_id() == id),
    };
    // A command's own copy of a flag takes the place of the global one.
    let unused = globals.iter().filter(|flag| !is_used(flag));
    let hidden = Vec::from_iter(unused.map(|flag| flag.clone().hide(true)));
    command.args(hidden)
}

fn is_in(names: &str, name: &str) -> bool {
    names.split(' ').any(|it| it == name)
}

/// Puts a NUL before each word such as `-5°C`, which is no flag. Text loses its NULs when it is read.
/// clap's `allow_hyphen_values` would also take mistyped flags, and all after the text, for text.
fn escape_hyphens(words: Vec<OsString>) -> impl Iterator<Item = OsString> {
    let mut takes_negative = false;
    words.into_iter().map(move |word| {
        let typed = word.to_string_lossy();
        let name = typed.strip_prefix("--").or(typed.strip_prefix('-'));
        let is_text = name
            .and_then(|name| name.split('=').next())
            .is_some_and(|name| {
                name.contains(' ') || name.starts_with(|c: char| !c.is_ascii_alphabetic())
            });
        let is_value = takes_negative;
        takes_negative = is_in("--at --region --priority", &typed);
        match is_text && !is_value {
            true => OsString::from_iter(["\0".into(), word]),
            false => word,
        }
    })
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
fn escape_typed_text(mut error: clap::Error) -> clap::Error {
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
        definition().debug_assert();
    }
}
