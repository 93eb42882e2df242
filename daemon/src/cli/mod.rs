//! The command line, and the start of the daemon.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use lcdd_hardware::board::linux::Linux;
use lcdd_hardware::catalogue::{listing, panels};
use lcdd_protocol::hint::printable;
use tracing::{Level, warn};

use crate::config::{self, Config, ConfigError};
use crate::{diagnose, service};

/// What `--simulate` brings up when it is given no config.
const BOLYMIN_DISPLAYS: &str = include_str!("bolymin.toml");
/// The exit status for a wrong command line.
const USAGE: u8 = 2;

/// Drives small displays over GPIO, SPI and I2C for D-Bus clients.
/// SIGHUP reloads the config. Settings that clients change are saved in $STATE_DIRECTORY.
#[derive(Parser)]
#[command(
    name = "lcdd",
    version,
    verbatim_doc_comment,
    args_override_self = true
)]
struct Arguments {
    /// The config file [default: /etc/lcdd/lcdd.toml]
    #[arg(long, value_name = "FILE", allow_hyphen_values = true)]
    config: Option<PathBuf>,
    /// The bus to serve on: system, session or an address
    #[arg(long, default_value = "system")]
    bus: String,
    /// Put every display on its emulator. Without --config, bring up the five Bolymin modules
    #[arg(long)]
    simulate: bool,
    /// Validate the config and exit
    #[arg(long, group = "action")]
    check: bool,
    /// Check the config and the devices, print JSON for `lcdctl doctor`, and exit
    #[arg(long, group = "action")]
    diagnose: bool,
    /// Print the modules that lcdd drives as JSON, for `lcdctl modules`, and exit
    #[arg(long, group = "action")]
    modules: bool,
    /// Print what answers at the addresses of displays as JSON, for `lcdctl setup`, and exit
    /// [default: /dev/i2c-1]
    #[arg(long, group = "action", value_name = "I2C_BUS")]
    #[arg(num_args = 0..=1, default_missing_value = "/dev/i2c-1")]
    scan: Option<PathBuf>,
}

impl Arguments {
    /// The file that a start or a reload reads. The default one need not exist.
    fn config_file(&self) -> Option<&Path> {
        let default = (!self.simulate).then_some(Path::new(config::DEFAULT_PATH));
        self.config.as_deref().or(default)
    }

    fn load_config(&self) -> Result<Config, ConfigError> {
        self.load_config_to_start()?.with_every_font()
    }

    fn load_config_to_start(&self) -> Result<Config, ConfigError> {
        match self.config_file() {
            None => Config::parse(BOLYMIN_DISPLAYS, Path::new("--simulate"), true),
            Some(path) if self.config.is_none() && matches!(path.try_exists(), Ok(false)) => {
                Config::parse("", path, false)
            }
            Some(path) => Config::load(path, self.simulate),
        }
    }
}

/// Runs the daemon as its command line says.
pub fn main() -> ExitCode {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(help) if !help.use_stderr() => help.exit(),
        Err(mistake) => {
            for line in mistake.to_string().lines() {
                writeln!(std::io::stderr(), "{}", printable(line)).ok();
            }
            return USAGE.into();
        }
    };
    run(&arguments).unwrap_or_else(|error| {
        let message = printable(&format!("{error:#}"));
        writeln!(std::io::stderr(), "lcdd: {message}").ok();
        ExitCode::FAILURE
    })
}

fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    match &arguments.scan {
        Some(bus) => print_json(&diagnose::scan(&Linux::default(), bus)?),
        None if arguments.modules => print_json(&Vec::from_iter(panels().map(listing))),
        None if arguments.diagnose => diagnose(arguments),
        None if arguments.check => check(&arguments.load_config()?),
        None => serve(arguments),
    }
}

fn diagnose(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let findings = diagnose::findings(arguments.load_config(), &Linux::default());
    print_json(&findings)?;
    Ok(match findings.iter().all(|finding| finding.ok) {
        true => ExitCode::SUCCESS,
        false => ExitCode::FAILURE,
    })
}

fn check(config: &Config) -> anyhow::Result<ExitCode> {
    for warning in &config.warnings {
        writeln!(std::io::stderr(), "lcdd: warning: {warning}")?;
    }
    let count = config.displays.len();
    print(&format!("the config is valid, with {count} display(s)"))
}

fn serve(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let config = arguments.load_config_to_start()?;
    start_logging();
    for fault in &config.font_faults {
        warn!("{fault}; the built-in sans takes its place");
    }
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        // Or the thread that has written a file would wake once more, long after.
        .thread_keep_alive(Duration::ZERO)
        .build()?;
    let outcome = runtime.block_on(service::serve(
        service::BusAddress(arguments.bus.clone()),
        config,
        arguments.config_file(),
        arguments.simulate,
        || arguments.load_config(),
    ));
    // A write to a disk that hangs must not hold up the exit.
    runtime.shutdown_background();
    outcome.map(|()| ExitCode::SUCCESS)
}

fn print_json(value: &impl serde::Serialize) -> anyhow::Result<ExitCode> {
    print(&serde_json::to_string(value)?)
}

fn print(text: &str) -> anyhow::Result<ExitCode> {
    writeln!(std::io::stdout(), "{text}")?;
    Ok(ExitCode::SUCCESS)
}

fn start_logging() {
    // Both `debug` and `lcdd=debug` are common. Only lcdd logs, so they mean the same.
    let wanted = std::env::var("RUST_LOG").unwrap_or_default();
    let level = wanted
        .split(',')
        .filter_map(|part| part.trim().trim_start_matches("lcdd=").parse().ok());
    let level = level.max().unwrap_or(Level::INFO);
    let log = tracing_subscriber::fmt()
        .with_max_level(level)
        .with_target(false)
        .with_writer(std::io::stderr);
    // The journal stamps the time itself. A log that cannot be written is no reason to stop.
    match std::io::stderr().is_terminal() {
        true => log.log_internal_errors(false).init(),
        false => log.log_internal_errors(false).without_time().init(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<Arguments, clap::Error> {
        Arguments::try_parse_from(format!("lcdd {line}").split(' '))
    }

    #[test]
    fn a_value_follows_its_flag_either_way_and_the_last_one_counts() {
        for line in ["--config a --scan /b", "--config=b --scan=/b --config=a"] {
            let Arguments { config, scan, .. } = parse(line).unwrap();
            assert_eq!((config, scan), (Some("a".into()), Some("/b".into())));
        }
        let Arguments { simulate, scan, .. } = parse("--scan --simulate").unwrap();
        assert_eq!((simulate, scan), (true, Some("/dev/i2c-1".into())));
    }

    #[test]
    fn a_mistake_is_named() {
        for (line, words) in [
            ("--chek", "'--check'"),
            ("--check --diagnose", "cannot be used with"),
            ("--config", "--config"),
            ("lcdd.toml", "lcdd.toml"),
        ] {
            let error = parse(line).err().unwrap();
            assert!(error.to_string().contains(words), "{error}");
            assert_eq!(error.exit_code(), 2);
        }
    }
}
