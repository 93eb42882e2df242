use std::path::Path;
use std::{fs, io};

use i2cdev::core::{I2CMessage, I2CTransfer};
use i2cdev::linux::{I2CMessageFlags, LinuxI2CDevice, LinuxI2CMessage};

use crate::bus::{I2cTarget, Port};

/// The longest message that i2c-dev takes.
const CAPACITY: usize = 8192;

/// Uses i2cdev directly, since linux-embedded-hal's wrapper cannot pass the flag to ignore a NACK.
pub struct I2c {
    device: LinuxI2CDevice,
    target: I2cTarget,
}

pub fn open(path: &Path, target: I2cTarget) -> io::Result<I2c> {
    let device = LinuxI2CDevice::new(path, target.address.into())?;
    Ok(I2c { device, target })
}

/// The clock that the device tree gives the bus at `device`, if it gives one.
pub fn i2c_hertz(sys: &Path, device: &Path) -> Option<u32> {
    let device = fs::canonicalize(device).unwrap_or_else(|_| device.to_owned());
    let adapter = sys.join("bus/i2c/devices").join(device.file_name()?);
    let number = |name| {
        Some(u32::from_be_bytes(
            fs::read(adapter.join("of_node").join(name))
                .ok()?
                .try_into()
                .ok()?,
        ))
    };
    // An i2c-gpio bus states half its period instead.
    number("clock-frequency").or_else(|| 500_000_u32.checked_div(number("i2c-gpio,delay-us")?))
}

impl Port for I2c {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        // i2cdev would cut the length to 16 bits without a word.
        if bytes.len() > CAPACITY {
            return Err(rustix::io::Errno::MSGSIZE.into());
        }
        let flags = match self.target.ignore_nack {
            true => I2CMessageFlags::IGNORE_NACK,
            false => I2CMessageFlags::empty(),
        };
        let message = LinuxI2CMessage::write(bytes).with_flags(flags);
        match self.device.transfer(&mut [message])? {
            1 => Ok(()),
            _ => Err(rustix::io::Errno::IO.into()),
        }
    }

    fn capacity(&self) -> usize {
        CAPACITY
    }
}
