//! Turns the kernel's errors into messages that name the device and the likely fix.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use lcdd_protocol::hint::printable;
use rustix::io::Errno;

use super::devices::{BusError, PwmChannel};
use super::linux::{SYSFS, boot_config, is_pi};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{cause}; {fix}")]
pub struct Fault {
    pub cause: String,
    pub fix: String,
}

impl Fault {
    /// The `cause` may hold a user's text, and is made safe to print.
    pub fn new(cause: impl ToString, fix: &str) -> Self {
        Self {
            cause: printable(&cause.to_string()),
            fix: fix.to_owned(),
        }
    }

    pub fn in_lcdd(cause: String) -> Self {
        Self::new(cause, "this is a fault in lcdd, please report it")
    }

    /// A driver was given what its module's row in the catalogue rules out.
    pub fn mismatch(what: &str) -> Self {
        Self::in_lcdd(format!("the driver was given the wrong {what}"))
    }
}

/// Where a fault happened.
#[derive(Debug, Clone)]
pub enum Device {
    Gpio(Vec<u32>),
    Spi(PathBuf),
    I2c(PathBuf, u8),
    I2cBus(PathBuf),
    Pwm(PwmChannel),
    Backlight(String),
}

impl Device {
    pub fn fault(&self, error: impl Into<BusError>) -> Fault {
        let error = error.into();
        let is_nack = matches!(self, Self::I2c(..)) && error.is_nack();
        let BusError(error) = error;
        let errno = Errno::from_io_error(&error);
        let cause = match is_nack {
            true => format!("{self}: no acknowledge"),
            false => format!("{self}: {error}"),
        };
        let fix = match error.kind() {
            _ if is_nack => {
                "check power, SDA and SCL; `sudo lcdctl doctor` looks for the module at other \
                 addresses, and docs/wiring.md has what to do about a weak acknowledge"
            }
            io::ErrorKind::InvalidInput if matches!(self, Self::Pwm(_)) => {
                "check its channel and its frequency in the config"
            }
            kind if kind == io::ErrorKind::NotFound || errno == Some(Errno::NODEV) => {
                &self.fix_when_absent(is_pi(SYSFS.as_ref()))
            }
            io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
                "run lcdd as its systemd service, with its udev rules installed"
            }
            io::ErrorKind::ResourceBusy => "stop the program or remove the overlay that holds it",
            _ => "check the wiring, the supply and the config",
        };
        Fault::new(cause, fix)
    }

    fn fix_when_absent(&self, is_pi: bool) -> String {
        let is_one_of = |node: &Path, nodes: &[&str]| nodes.iter().any(|it| node == Path::new(it));
        let overlay = |name| format!("add {name} to {} and reboot", boot_config());
        let fix = match self {
            Self::Gpio(_) => "set gpiochip to the path or the label of the right chip",
            Self::Backlight(_) => "use one of the names in /sys/class/backlight",
            Self::Spi(_) if !is_pi => {
                "turn that bus and its spidev on in the board's device tree, or use one that \
                 `ls /dev/spidev*` lists"
            }
            Self::I2c(..) | Self::I2cBus(_) if !is_pi => {
                "turn that bus on in the board's device tree, or use one that `ls /dev/i2c-*` lists"
            }
            Self::Pwm(_) if !is_pi => {
                "turn it on in the board's device tree, or use a chip that /sys/class/pwm lists"
            }
            Self::Spi(node) if is_one_of(node, &["/dev/spidev0.0", "/dev/spidev0.1"]) => {
                "run: sudo raspi-config nonint do_spi 0"
            }
            Self::I2c(node, _) | Self::I2cBus(node) if is_one_of(node, &["/dev/i2c-1"]) => {
                "run: sudo raspi-config nonint do_i2c 0"
            }
            Self::Spi(_) | Self::I2c(..) | Self::I2cBus(_) => &overlay("that bus's dtoverlay"),
            Self::Pwm(_) => &overlay("dtoverlay=pwm or dtoverlay=pwm-2chan"),
        };
        fix.to_owned()
    }
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gpio(lines) => {
                let lines: Vec<_> = lines.iter().map(u32::to_string).collect();
                write!(f, "GPIO {}", lines.join(", "))
            }
            Self::Spi(device) => write!(f, "SPI device {}", device.display()),
            Self::I2c(device, address) => {
                write!(f, "I2C bus {}, address {address:#04x}", device.display())
            }
            Self::I2cBus(device) => write!(f, "I2C bus {}", device.display()),
            Self::Pwm(pwm) => write!(f, "PWM channel {}", pwm.channel),
            Self::Backlight(name) => write!(f, "backlight device {name}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_pi_gets_a_pis_advice() {
        let pwm = PwmChannel {
            chip: None,
            channel: 0,
            period: Default::default(),
        };
        for (device, on_a_pi) in [
            (Device::I2c("/dev/i2c-1".into(), 0x3c), "nonint do_i2c 0"),
            (Device::I2cBus("/dev/i2c-3".into()), "dtoverlay"),
            (Device::Spi("/dev/spidev0.1".into()), "nonint do_spi 0"),
            (Device::Spi("/dev/spidev1.0".into()), "dtoverlay"),
            (Device::Pwm(pwm), "dtoverlay=pwm"),
        ] {
            assert!(device.fix_when_absent(true).contains(on_a_pi), "{device}");
            assert!(
                device.fix_when_absent(false).contains("device tree"),
                "{device}"
            );
        }
    }
}
