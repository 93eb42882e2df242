//! Looks for what keeps a panel blank, for `lcdctl doctor`. It claims no line and changes no
//! controller, so it is safe beside a running daemon.

mod account;
mod devices;
mod scan;

#[cfg(test)]
mod tests;

use account::Account;
pub use devices::clock_fault;
use devices::{Machine, SERVICE_USER};
pub use scan::scan;

use crate::config::{Config, ConfigError, NO_DISPLAY_FIX};
use lcdd_hardware::board::linux::Linux;
use lcdd_hardware::report::Finding;

pub fn findings(config: Result<Config, ConfigError>, linux: &Linux) -> Vec<Finding> {
    let config = match config {
        Ok(config) if config.displays.is_empty() => {
            let finding = "no display is configured";
            return vec![Finding::bad("config", finding, NO_DISPLAY_FIX)];
        }
        Ok(config) => config,
        Err(error) => {
            let fix = "mend that, then run: sudo systemctl reload lcdd";
            return vec![Finding::bad("config", error, fix)];
        }
    };
    let valid = format!("valid, with {} display(s)", config.displays.len());
    let mut findings = vec![Finding::good("config", valid)];
    for warning in &config.warnings {
        findings.push(Finding::good("config", format!("note: {warning}")));
    }
    let machine = Machine {
        linux,
        board: linux,
        service: Account::named(SERVICE_USER),
    };
    for display in &config.displays {
        let checks = match display.simulate {
            true => vec![Ok("simulated, so it needs no device".to_owned())],
            false => machine.check_devices(display),
        };
        findings.extend(checks.into_iter().map(|check| match check {
            Ok(finding) => Finding::good(&display.name, finding),
            Err(fault) => Finding::bad(&display.name, fault.cause, &fault.fix),
        }));
    }
    findings
}
