//! `--check`: whether the displays, fonts and files that a config names exist.

use std::path::PathBuf;

use anyhow::{Result, bail};
use lcdd_client::{Endpoint, Presence};
use lcdd_config::DisplayConfig;
use lcdd_protocol::hint;

use crate::config::{Config, Reference};
use crate::log::warn;
use crate::values::system::kernel;

/// What lcdd has: the config that the running daemon reads, or else the usual one. `None` where
/// this user cannot know.
pub async fn daemon_config(bus: Option<&str>) -> Option<lcdd_config::Config> {
    let running = async {
        let client = Endpoint::new(bus?, None).connect().await.ok()?;
        let is_running = client.presence().await.ok()? == Presence::Running;
        is_running.then_some(())?;
        client.config_file().await.ok()
    };
    let usual: PathBuf = kernel::path(lcdd_config::DEFAULT_PATH.trim_start_matches('/'));
    let path = running.await.unwrap_or(Some(usual))?;
    lcdd_config::Config::load(&path, true).ok()
}

/// The one called `name`, or else the first. `None` if there are no displays to choose from.
pub fn find_display<'a>(
    displays: &'a [DisplayConfig],
    name: Option<&str>,
) -> Result<Option<&'a DisplayConfig>, String> {
    let Some(name) = name.filter(|_| !displays.is_empty()) else {
        return Ok(displays.first());
    };
    let names = Vec::from_iter(displays.iter().map(|it| it.name.as_str()));
    let found = displays
        .iter()
        .find(|it| it.name.eq_ignore_ascii_case(name));
    found
        .map(Some)
        .ok_or_else(|| hint::unknown("display", name, &names))
}

/// `display` is the one that the command line names.
pub fn run(
    config: &Config,
    display: Option<&str>,
    daemon: Option<&lcdd_config::Config>,
) -> Result<()> {
    let displays = daemon.map_or(&[][..], |it| &it.displays);
    let unknown_display = |name: &str| find_display(displays, Some(name)).err();
    if let Some(problem) = display.and_then(unknown_display) {
        bail!(problem);
    }
    for (reference, issue) in &config.references {
        let problem = match reference {
            Reference::Display(name) => unknown_display(name).filter(|_| display.is_none()),
            Reference::Font(name) => {
                daemon.and_then(|it| Some(it.fonts.named(name).err()?.to_string()))
            }
            Reference::File(path) | Reference::Picture(path) => match path.metadata() {
                Ok(file) if file.is_file() => None,
                Ok(_) => Some(format!("{} is not a file", path.display())),
                Err(error) => Some(format!("cannot read {}: {error}", path.display())),
            },
        };
        if let Some(problem) = problem {
            let issue = lcdd_table::ConfigIssue {
                problem,
                ..issue.clone()
            };
            let message = issue.in_file(&config.path, &config.text);
            match reference {
                // A script may write it later, and the page then shows it.
                Reference::Picture(_) => warn(message.to_string()),
                _ => bail!(message),
            }
        }
    }
    Ok(())
}
