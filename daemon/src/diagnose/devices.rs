//! Checks the devices and lines that a display needs.

use std::path::Path;
use std::{fs, io};

use lcdd_hardware::board::linux::{self, Linux, PwmChip};
use lcdd_hardware::board::{Board, Device, Fault, PwmChannel, header};
use lcdd_hardware::config::claims::Resource;
use lcdd_hardware::transport::{self, I2cTarget, TransportConfig};

use super::account::Account;
use crate::config::DisplayConfig;
use crate::worker::Output;

pub const SERVICE_USER: &str = "lcdd";

/// What is well, or what is wrong.
pub type Check = Result<String, Fault>;

/// An I2C bus that is clocked faster than the module allows. It may still acknowledge.
pub fn clock_fault(linux: &Linux, display: &DisplayConfig) -> Option<Fault> {
    let (device, max_hertz) = (
        &display.wiring.transport.i2c_target()?.device,
        display.spec.max_i2c_hertz()?,
    );
    let hertz = linux.i2c_hertz(device).filter(|&hertz| hertz > max_hertz)?;
    let fix = match linux::is_pi(&linux.sys) {
        true => format!(
            "set dtparam=i2c_arm_baudrate=100000 (on an i2c-gpio bus, i2c_gpio_delay_us=5) in {} \
             and reboot",
            linux::boot_config()
        ),
        false => "lower the bus's clock-frequency in the board's device tree".to_owned(),
    };
    Some(Fault::new(
        format_args!(
            "{} runs at {hertz} Hz, and the {} takes {max_hertz} Hz at most",
            device.display(),
            display.module.name
        ),
        &fix,
    ))
}

pub struct Machine<'a> {
    pub linux: &'a Linux,
    /// Where the I2C buses are: Linux too, but in tests.
    pub board: &'a dyn Board,
    /// `None` where lcdd is not installed as a service.
    pub service: Option<Account>,
}

impl Machine<'_> {
    pub fn check_devices(&self, display: &DisplayConfig) -> Vec<Check> {
        let mut checks = Vec::new();
        let bus = &display.wiring.transport;
        if let Some(device) = bus.spi_device() {
            checks.push(self.check_file(device, &Device::Spi(device.to_owned())));
        }
        if let Some(target) = bus.i2c_target() {
            let node = self.check_i2c_node(&target.device);
            let is_there = node.is_ok();
            checks.push(node);
            checks.extend(clock_fault(self.linux, display).map(Err));
            if is_there {
                checks.push(self.check_acknowledge(display, target));
            }
        }
        checks.extend(display.module.note.map(|note| Ok(format!("note: {note}"))));
        let outputs = [&display.contrast_output, &display.backlight_output];
        for output in outputs.into_iter().flatten() {
            match output {
                Output::Pwm { channel, .. } => checks.push(self.check_pwm(channel)),
                Output::Line { .. } | Output::Backpack => {}
                Output::Device(name) => {
                    let folder = self.linux.sys.join("class/backlight").join(name);
                    let device = Device::Backlight(name.clone());
                    checks.push(self.check_file(&folder.join("brightness"), &device));
                }
            }
        }
        let claims = display.resources.claims.iter();
        let lines = Vec::from_iter(claims.filter_map(|claim| match claim.resource {
            Resource::Line(_, line) => Some(line),
            _ => None,
        }));
        if !lines.is_empty() {
            checks.push(self.check_lines(display.wiring.gpiochip.as_deref(), lines));
        }
        checks
    }

    fn check_file(&self, path: &Path, device: &Device) -> Check {
        let file = fs::metadata(path).map_err(|error| device.fault(error))?;
        match &self.service {
            Some(service) if !service.may_use(&file) => Err(Fault::new(
                format_args!("the user {SERVICE_USER} may not open {}", path.display()),
                "install lcdd's udev rules, then run: sudo udevadm trigger",
            )),
            _ => Ok(format!("{device} is there")),
        }
    }

    fn check_i2c_node(&self, path: &Path) -> Check {
        let adapters = self.linux.sys.join("bus/i2c/devices");
        let has_adapter = path
            .file_name()
            .is_some_and(|name| adapters.join(name).exists());
        if has_adapter && !path.exists() {
            return Err(Fault::new(
                format_args!(
                    "the bus is enabled, but {} is missing because i2c-dev is not loaded",
                    path.display()
                ),
                "run: sudo modprobe i2c-dev",
            ));
        }
        self.check_file(path, &Device::I2cBus(path.to_owned()))
    }

    fn check_acknowledge(&self, display: &DisplayConfig, target: &I2cTarget) -> Check {
        if rustix::fs::access(&target.device, rustix::fs::Access::WRITE_OK).is_err() {
            return Ok(not_checked("the acknowledge"));
        }
        let bus = &display.wiring.transport;
        if matches!(bus, TransportConfig::I2c { ignore_nack, .. } if *ignore_nack) {
            return Ok("note: with ignore_nack, nothing shows whether the module is there".into());
        }
        let Err(mut fault) = transport::probe(self.board, target, bus.backpack()) else {
            return Ok(format!("{:#04x} acknowledges", target.address));
        };
        let usual = display.spec.addresses(bus.backpack());
        let others = usual.iter().filter(|&&other| other != target.address);
        let found = others.filter(|&&other| transport::answers(self.board, &target.device, other));
        let found: Vec<_> = found.map(|address| format!("{address:#04x}")).collect();
        if let Some(first) = found.first() {
            fault.fix = format!(
                "something answers at {}; if that is the display, set address = {first}",
                found.join(" and ")
            );
        } else if fault.cause.ends_with("no acknowledge") {
            fault.fix = "nothing answers at this module's other addresses either; check power, SDA and SCL, and see \
                docs/wiring.md for a weak acknowledge".to_owned();
        }
        Err(fault)
    }

    fn check_pwm(&self, channel: &PwmChannel) -> Check {
        let device = Device::Pwm(channel.clone());
        let chip =
            linux::pwm_chip(&self.linux.sys, channel).map_err(|error| device.fault(error))?;
        let found = self.check_file(&chip.folder.join("export"), &device)?;
        Ok(pwm_pin(&chip, channel.channel).map_or(found.clone(), |pin| format!("{found}; {pin}")))
    }

    fn check_lines(&self, chip: Option<&str>, mut lines: Vec<u32>) -> Check {
        lines.sort_unstable();
        let holders = linux::line_holders(chip, &lines);
        let device = Device::Gpio(lines);
        let (node, held) = match holders {
            Ok(holders) => holders,
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                return Ok(not_checked("the GPIO lines"));
            }
            Err(error) => return Err(device.fault(error)),
        };
        self.check_file(&node, &device)?;
        if held.is_empty() {
            return Ok(format!("nobody else holds {device}"));
        }
        let held: Vec<_> = held
            .iter()
            .map(|(line, holder)| format!("GPIO {line} is held by {holder}"))
            .collect();
        Err(Fault::new(
            held.join(", "),
            "stop that program, remove that overlay, or move the wire to a free line",
        ))
    }
}

fn not_checked(what: &str) -> String {
    format!("note: run this with sudo to check {what} too")
}

/// Says where a channel comes out, since exporting the wrong one succeeds and gives no signal.
fn pwm_pin(chip: &PwmChip, channel: u32) -> Option<String> {
    let (usual, other) = header::pwm_lines(channel).filter(|_| chip.is_on_header())?;
    Some(match (chip.is_on_pi_5_header(), channel) {
        (true, 0 | 1) => format!(
            "on a Pi 5 it comes out on GPIO {other}; for GPIO {usual}, which the stock overlays use, set channel = {}",
            channel + 2
        ),
        _ => format!("it comes out on GPIO {usual}, or on GPIO {other} if its overlay says so"),
    })
}
