//! Looks for what keeps a panel blank, for `lcdctl doctor`. It claims no line and changes no
//! controller, so it is safe beside a running daemon.

use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::{fs, io};

use lcdd_protocol::hint::printable;
use serde::Serialize;

use crate::bus::linux::{self, Linux};
use crate::bus::{Device, Fault, I2cBus, Link};
use crate::catalogue::Bus;
use crate::config::{Config, ConfigError, DisplayConfig, NO_DISPLAY_CURE};
use crate::panel::Output;

/// The groups through which the service reaches device nodes.
const SERVICE_GROUPS: [&str; 4] = ["lcdd", "gpio", "spi", "i2c"];
const GROUP_READ_WRITE: u32 = 0o060;

#[derive(Debug, Serialize)]
pub struct Finding {
    pub ok: bool,
    subject: String,
    finding: String,
    cure: String,
}

type Check = Result<String, Fault>;

pub fn findings(config: Result<Config, ConfigError>, linux: &Linux) -> Vec<Finding> {
    let mut checks: Vec<(String, Check)> = Vec::new();
    let mut about_config = |check| checks.push(("config".to_owned(), check));
    match &config {
        Err(error) => about_config(Err(fault(
            error,
            "mend that, then run: sudo systemctl reload lcdd",
        ))),
        Ok(config) if config.displays.is_empty() => {
            about_config(Err(fault("no display is configured", NO_DISPLAY_CURE)))
        }
        Ok(config) => {
            about_config(Ok(format!(
                "valid, with {} display(s)",
                config.displays.len()
            )));
            config
                .warnings
                .iter()
                .for_each(|warning| about_config(Ok(format!("note: {warning}"))));
        }
    }
    for display in config.iter().flat_map(|config| &config.displays) {
        let of_display = match display.simulate {
            true => vec![Ok("simulated, so it needs no device".to_owned())],
            false => check_devices(display, linux),
        };
        checks.extend(
            of_display
                .into_iter()
                .map(|check| (display.name.clone(), check)),
        );
    }
    let finding = |(subject, check)| match check {
        Ok(finding) => Finding {
            ok: true,
            subject,
            finding,
            cure: String::new(),
        },
        Err(Fault { cause, cure }) => Finding {
            ok: false,
            subject,
            finding: cause,
            cure,
        },
    };
    checks.into_iter().map(finding).collect()
}

/// An I2C bus that is clocked faster than the module allows. It may still acknowledge.
pub fn clock_fault(linux: &Linux, display: &DisplayConfig) -> Option<Fault> {
    let (Link::I2c { device, .. }, Bus::I2c { most_hertz }) =
        (&display.wiring.link, display.module.bus)
    else {
        return None;
    };
    let hertz = linux::i2c_hertz(&linux.sys, device).filter(|&hertz| hertz > most_hertz)?;
    Some(fault(
        format_args!(
            "{} runs at {hertz} Hz, and the {} takes {most_hertz} Hz at most",
            device.display(),
            display.module.name
        ),
        "set dtparam=i2c_arm_baudrate=100000 in /boot/firmware/config.txt and reboot",
    ))
}

fn check_devices(display: &DisplayConfig, linux: &Linux) -> Vec<Check> {
    let mut checks = Vec::new();
    let mut lines: Vec<u32> = display.wiring.pins.values().copied().collect();
    match &display.wiring.link {
        Link::Parallel { data } => lines.extend(data),
        Link::Spi { device } => checks.push(check_node(device, &Device::Spi(device.clone()))),
        Link::I2c { device, address } => {
            let node = check_i2c_node(device, *address, linux);
            let answer = node
                .is_ok()
                .then(|| check_acknowledge(display, device, *address, linux));
            checks.extend(
                [Some(node), clock_fault(linux, display).map(Err), answer]
                    .into_iter()
                    .flatten(),
            );
        }
    }
    for output in [&display.contrast_output, &display.backlight_output]
        .into_iter()
        .flatten()
    {
        match output {
            Output::Line { line, .. } => lines.push(*line),
            Output::Pwm { channel, .. } => checks.push(found(
                Device::Pwm(channel.clone()),
                linux::pwm_chip(&linux.sys, channel),
            )),
            Output::Device(name) => {
                let folder = fs::metadata(linux.sys.join("class/backlight").join(name));
                checks.push(found(Device::Backlight(name.clone()), folder));
            }
        }
    }
    if !lines.is_empty() {
        checks.push(check_lines(display.wiring.gpiochip.as_deref(), lines));
    }
    checks
}

fn found<T>(device: Device, outcome: io::Result<T>) -> Check {
    outcome
        .map(|_| format!("{device} is there"))
        .map_err(|error| device.fault(error))
}

fn check_node(path: &Path, device: &Device) -> Check {
    let node = fs::metadata(path).map_err(|error| device.fault(error))?;
    let groups = fs::read_to_string("/etc/group").unwrap_or_default();
    let is_ours = |entry: &str| {
        let mut fields = entry.split(':');
        fields
            .next()
            .is_some_and(|name| SERVICE_GROUPS.contains(&name))
            && fields.nth(1) == Some(&node.gid().to_string())
    };
    if node.mode() & GROUP_READ_WRITE == GROUP_READ_WRITE && groups.lines().any(is_ours) {
        return Ok(format!("{device} is there"));
    }
    Err(fault(
        format_args!(
            "{} is open to none of the groups {}",
            path.display(),
            SERVICE_GROUPS.join(", ")
        ),
        "install lcdd's udev rules, then run: sudo udevadm trigger",
    ))
}

fn check_i2c_node(path: &Path, address: u8, linux: &Linux) -> Check {
    let has_adapter = path
        .file_name()
        .is_some_and(|name| linux.sys.join("bus/i2c/devices").join(name).exists());
    if has_adapter && !path.exists() {
        return Err(fault(
            format_args!(
                "the bus is enabled, but {} is missing because i2c-dev is not loaded",
                path.display()
            ),
            "run: sudo modprobe i2c-dev",
        ));
    }
    check_node(path, &Device::I2c(path.to_owned(), address))
}

fn check_acknowledge(display: &DisplayConfig, device: &Path, address: u8, linux: &Linux) -> Check {
    if rustix::fs::access(device, rustix::fs::Access::WRITE_OK).is_err() {
        return Ok(not_checked("the acknowledge"));
    }
    let ignore_nack = display
        .tuning
        .get("ignore_nack")
        .and_then(toml::Value::as_bool)
        .unwrap_or(false);
    I2cBus::open(linux, &display.wiring, ignore_nack)?.commands(&[])?;
    Ok(format!("{address:#04x} acknowledges"))
}

fn check_lines(chip: Option<&str>, mut lines: Vec<u32>) -> Check {
    lines.sort_unstable();
    let held = match linux::line_holders(chip, &lines) {
        Ok(held) => held,
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            return Ok(not_checked("the GPIO lines"));
        }
        Err(error) => return Err(Device::Gpio(lines).fault(error)),
    };
    if held.is_empty() {
        return Ok(format!("nobody else holds {}", Device::Gpio(lines)));
    }
    let held: Vec<_> = held
        .iter()
        .map(|(line, holder)| format!("GPIO {line} is held by {holder}"))
        .collect();
    Err(fault(
        held.join(", "),
        "stop that program, remove that overlay, or move the wire to a free line",
    ))
}

fn not_checked(what: &str) -> String {
    format!("note: run this with sudo to check {what} too")
}

fn fault(cause: impl ToString, cure: &str) -> Fault {
    Fault {
        cause: printable(&cause.to_string()),
        cure: cure.to_owned(),
    }
}
