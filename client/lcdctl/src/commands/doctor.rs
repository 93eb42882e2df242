//! `doctor`: checks the bus, the daemon, access, the config and the hardware.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use lcdd_client::{Client, Error, Presence, State};
use lcdd_hardware::report::Finding;

use crate::daemon::{self, Daemon};
use crate::globals::Globals;
use crate::output;

const GROUP: &str = "lcdd";

#[derive(clap::Args)]
pub struct Args {
    /// The daemon's config file [default: the running daemon's, or /etc/lcdd/lcdd.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub async fn run(args: Args, globals: &Globals) -> Result<()> {
    let mut findings = Vec::new();
    let mut is_allowed = None;
    let mut daemon = None;
    match globals.client().await {
        Ok(client) => {
            findings.push(Finding::good("bus", "it answers"));
            daemon = Daemon::find(&client).await;
            match examine_daemon(&client, &mut findings).await {
                Ok(is_running) => is_allowed = is_running.then_some(true),
                Err(Error::AccessDenied(_)) => is_allowed = Some(false),
                Err(error) => {
                    findings.push(Finding::bad("daemon", error, "see `journalctl -u lcdd`"))
                }
            }
        }
        Err(error) => {
            let fix = match globals.bus.as_str() {
                "system" => "run `sudo systemctl start dbus`",
                _ => "start that bus, or correct --bus or LCDD_BUS",
            };
            findings.push(Finding::bad("bus", error, fix));
        }
    }
    findings.extend(access(is_allowed, globals));
    let causes = diagnose(args.config, daemon).unwrap_or_else(|error| {
        let fix = "install lcdd of the same version beside lcdctl or on the PATH";
        let finding = format!("{error:#}");
        vec![Finding::bad("config and hardware", finding, fix)]
    });
    findings.retain(|finding| !causes.iter().any(|cause| explains(cause, finding)));
    findings.extend(causes);

    let printed = print(&findings, globals.json);
    // Several displays may miss the same bus.
    let failures = findings.iter().filter(|finding| !finding.ok);
    let problems = BTreeSet::from_iter(failures.map(|it| (&it.finding, &it.fix))).len();
    let plural = if problems == 1 { "" } else { "s" };
    ensure!(problems == 0, "found {problems} problem{plural}");
    printed
}

/// Whether `cause`, a fault of the config or of a device, is why the daemon has the fault `effect`.
fn explains(cause: &Finding, effect: &Finding) -> bool {
    let subject = match cause.subject.as_str() {
        "config" => "displays".to_owned(),
        name => format!("display {name}"),
    };
    !cause.ok && !effect.ok && effect.subject == subject
}

/// Adds findings on the daemon and its displays. Returns whether it runs.
async fn examine_daemon(client: &Client, findings: &mut Vec<Finding>) -> Result<bool, Error> {
    let start = "run `sudo systemctl start lcdd`; if that fails, see `journalctl -u lcdd`";
    let presence = client.presence().await?;
    findings.push(match presence {
        Presence::Running => {
            Finding::good("daemon", format!("lcdd {} runs", client.version().await?))
        }
        Presence::Activatable => {
            Finding::good("daemon", "lcdd is not running; the first call starts it")
        }
        _ => Finding::bad(
            "daemon",
            "lcdd is not running, and the bus cannot start it",
            start,
        ),
    });
    if presence != Presence::Running {
        return Ok(false);
    }
    let displays = client.displays().await?;
    if displays.is_empty() {
        let fix = "run `sudo lcdctl setup` to add one";
        findings.push(Finding::bad("displays", "the daemon has none", fix));
    }
    for display in displays {
        // This lets a display that is just starting finish. Its state tells the outcome.
        let _ = display.flush().await;
        let info = display.info().await?;
        let subject = format!("display {}", info.name);
        let state = format!("the {} is {}", info.module, info.state);
        findings.push(match info.state {
            State::Offline => Finding::bad(&subject, state, &info.last_error),
            _ if !info.powered => {
                Finding::good(&subject, state + ", but off until `lcdctl power on`")
            }
            _ => Finding::good(&subject, state),
        });
    }
    Ok(true)
}

/// `is_allowed` is `None` if the daemon could not be asked. On the system bus, the user's groups
/// then decide.
fn access(is_allowed: Option<bool>, globals: &Globals) -> Option<Finding> {
    let is_entitled = || rustix::process::geteuid().is_root() || is_in_group(None);
    if is_allowed.or_else(|| (globals.bus == "system").then(is_entitled))? {
        return Some(Finding::good("access", "you may use lcdd"));
    }
    let (finding, fix) = if is_entitled() {
        (
            "the bus refuses you, though it should not",
            "install lcdd's bus policy, then run `sudo systemctl reload dbus`",
        )
    } else if id(&["-un"]).is_some_and(|user| is_in_group(Some(user.trim()))) {
        (
            "you were added to the group lcdd, but have not logged in again since",
            "log out and in again, or run `newgrp lcdd`",
        )
    } else {
        (
            "you are not in the group lcdd, so you may not use lcdd",
            "run `sudo usermod -aG lcdd $USER`, then log in again",
        )
    };
    Some(Finding::bad("access", finding, fix))
}

/// Asks about this process, or about what the user database says of `user`.
fn is_in_group(user: Option<&str>) -> bool {
    let arguments: Vec<&str> = ["-Gn"].into_iter().chain(user).collect();
    id(&arguments).is_some_and(|groups| groups.split_whitespace().any(|group| group == GROUP))
}

fn id(arguments: &[&str]) -> Option<String> {
    let output = Command::new("id").args(arguments).output().ok()?;
    String::from_utf8(output.stdout).ok()
}

/// The daemon's own findings on its config and the hardware.
fn diagnose(config: Option<PathBuf>, daemon: Option<Daemon>) -> Result<Vec<Finding>> {
    let mut command = daemon::command();
    command.arg("--diagnose");
    let daemon = daemon.filter(|it| config.as_ref().is_none_or(|config| it.reads(config)));
    let simulates = daemon.as_ref().is_some_and(|it| it.simulates);
    command.args(simulates.then_some("--simulate"));
    // The default file may be absent unless it is named, and --simulate reads none that is not.
    let of_daemon = daemon.and_then(|it| it.config);
    let of_daemon =
        of_daemon.filter(|path| simulates || path != Path::new(lcdd_config::DEFAULT_PATH));
    if let Some(config) = config.or(of_daemon) {
        command.arg("--config").arg(config);
    }
    daemon::report(&mut command)
}

fn print(findings: &[Finding], json: bool) -> Result<()> {
    if json {
        return output::json(&findings);
    }
    for finding in findings {
        let mark = if finding.ok { "ok" } else { "FAIL" };
        let mut text = format!("{}: {}", finding.subject, finding.finding);
        if !finding.fix.is_empty() {
            text += &format!("\n-> {}", finding.fix);
        }
        for (index, line) in text.lines().enumerate() {
            output::line(format!("{:<6}{line}", if index == 0 { mark } else { "" }))?;
        }
    }
    Ok(())
}
