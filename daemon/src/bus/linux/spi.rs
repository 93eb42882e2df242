use std::io::{self, Write};
use std::path::Path;

use linux_embedded_hal::SpidevDevice;
use spidev::{SpiModeFlags, SpidevOptions};

use super::sysfs::read_number;
use crate::bus::{Port, SpiMode};

/// spidev's buffer, unless the kernel command line sets another size.
const DEFAULT_CAPACITY: usize = 4096;

pub struct Spi {
    device: SpidevDevice,
    capacity: usize,
}

pub fn open(sys: &Path, path: &Path, mode: SpiMode) -> io::Result<Spi> {
    let mut device =
        SpidevDevice::open(path).map_err(|error| match error.inner().raw_os_error() {
            Some(errno) => io::Error::from_raw_os_error(errno),
            None => io::Error::other(error.to_string()),
        })?;
    // Opening sets nothing, and the last user's settings stay.
    let options = SpidevOptions::new()
        .mode(SpiModeFlags::from_bits_truncate(mode.mode.into()))
        .bits_per_word(8)
        .max_speed_hz(mode.hertz)
        .build();
    device.configure(&options)?;
    let capacity =
        read_number(&sys.join("module/spidev/parameters/bufsiz")).unwrap_or(DEFAULT_CAPACITY);
    Ok(Spi { device, capacity })
}

impl Port for Spi {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.device.write_all(bytes)
    }

    fn capacity(&self) -> usize {
        self.capacity
    }
}
