//! Lets text start with a hyphen, as `-5°C` does, while a mistyped `--option` stays an error.

use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, ArgAction, ArgMatches, Command, Error};

/// Hides a word's hyphen from clap. No argument can hold a NUL, and reading the text drops it.
const SHIELD: &str = "\0";

/// Parses `words` strictly, and tries looser readings only if that fails.
pub fn parse(definition: fn() -> Command, words: &[OsString]) -> Result<ArgMatches, Error> {
    let error = match definition().try_get_matches_from(words) {
        Err(error) if !is_unknown_long_flag(&error) => error,
        other => return other,
    };
    if let Ok(matches) = with_one_word_of_text(definition()).try_get_matches_from(words) {
        return Ok(matches);
    }
    match shield_text(definition(), words) {
        Some(words) if error.kind() == ErrorKind::UnknownArgument => {
            definition().try_get_matches_from(words)
        }
        _ => Err(error),
    }
}

fn is_unknown_long_flag(error: &Error) -> bool {
    let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidArg) else {
        return false;
    };
    error.kind() == ErrorKind::UnknownArgument && word.starts_with("--") && is_flag(word)
}

fn is_flag(word: &str) -> bool {
    let name = word.strip_prefix("--").or(word.strip_prefix('-'));
    let name = name.and_then(|name| name.split('=').next());
    name.is_some_and(|name| {
        name.starts_with(|c: char| c.is_ascii_alphabetic()) && !name.contains(' ')
    })
}

/// Text that is a single word may be anything, even `-error` or `-e`.
fn with_one_word_of_text(lcdctl: Command) -> Command {
    let loosen = |arg: Arg| match arg.get_id().as_str() {
        "text" => arg
            .action(ArgAction::Set)
            .num_args(1)
            .allow_hyphen_values(true),
        "escapes" => arg.short(None),
        _ => arg,
    };
    lcdctl.mut_subcommands(|command| command.mut_args(loosen))
}

/// Shields each word of a text command that is neither a flag nor a flag's value. clap's own
/// `allow_hyphen_values` would take all later flags for text too.
fn shield_text(mut lcdctl: Command, words: &[OsString]) -> Option<Vec<OsString>> {
    lcdctl.build();
    let mut command = &lcdctl;
    let mut words = words.to_vec();
    let mut rest = words.iter_mut().skip(1);
    while let Some(word) = rest.next() {
        let typed = word.to_string_lossy();
        if typed == "--" {
            break;
        } else if let Some(subcommand) = command.find_subcommand(&*typed) {
            command = subcommand;
        } else if is_flag(&typed) {
            if awaits_a_value(command, &typed) {
                rest.next();
            }
        } else if typed.starts_with('-') && typed != "-" {
            *word = [SHIELD.into(), std::mem::take(word)].into_iter().collect();
        }
    }
    let takes_text = command.get_positionals().any(|arg| arg.get_id() == "text");
    takes_text.then_some(words)
}

fn awaits_a_value(command: &Command, flag: &str) -> bool {
    let mut valued = command
        .get_arguments()
        .filter(|arg| arg.get_action().takes_values());
    if let Some(long) = flag.strip_prefix("--") {
        return valued.any(|arg| arg.get_long() == Some(long));
    }
    // In a group such as `-ef`, the first letter that takes a value takes the rest of the word.
    let letters: Vec<char> = valued.filter_map(Arg::get_short).collect();
    flag.find(&letters[..]) == Some(flag.len() - 1)
}
