//! I2C with a control byte in front of commands and data, as Sitronix and Solomon chips take it.

use std::path::Path;

use rustix::io::Errno;
use tracing::trace;

use super::wiring::I2cTarget;
use super::{Hex, Transport};
use crate::board::{Board, Device, Fault, I2cBus, Progress};

pub const ADDRESSES: &[u8] = &[0x3c, 0x3d, 0x3e, 0x3f];

/// The control bytes, each of which says what follows it.
const COMMANDS_UNTIL_STOP: u8 = 0x00;
const DATA_UNTIL_STOP: u8 = 0x40;
const ONE_COMMAND: u8 = 0x80;

/// About a page of a display. Between two transfers, a sensor on the same bus gets its turn.
pub const MAX_PAYLOAD: usize = 128;

/// One address on a bus.
pub struct I2cDevice {
    bus: Box<I2cBus>,
    address: u8,
    device: Device,
}

impl I2cDevice {
    pub fn open(board: &dyn Board, target: &I2cTarget, ignore_nack: bool) -> Result<Self, Fault> {
        let device = Device::I2c(target.device.clone(), target.address);
        let bus = board
            .i2c(&target.device, ignore_nack)
            .map_err(|error| device.fault(error))?;
        Ok(Self {
            bus,
            address: target.address,
            device,
        })
    }

    /// Takes one buffer, since the Pi's adapter puts a new START between two.
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        trace!("I2C {:#04x}:{}", self.address, Hex(bytes));
        Progress::advance();
        self.bus
            .write(self.address, bytes)
            .map_err(|error| self.device.fault(error))
    }

    /// In one transfer with `register`, if the device has any, so that nobody moves its pointer.
    pub fn read(&mut self, register: Option<u8>) -> Result<u8, Fault> {
        let mut byte = [0];
        match register {
            Some(register) => self.bus.write_read(self.address, &[register], &mut byte),
            None => self.bus.read(self.address, &mut byte),
        }
        .map_err(|error| self.device.fault(error))?;
        trace!("I2C {:#04x} read:{}", self.address, Hex(&byte));
        Ok(byte[0])
    }
}

/// Whether anything acknowledges `address`. No byte is written, so it is safe for any device.
pub fn answers(board: &dyn Board, device: &Path, address: u8) -> bool {
    board
        .i2c(device, false)
        .is_ok_and(|mut bus| match bus.write(address, &[]) {
            // The Pi 5's adapter cannot send a bare address. A read misses chips that are write-only.
            Err(error) if Errno::from_io_error(&error.0) == Some(Errno::OPNOTSUPP) => {
                bus.read(address, &mut [0]).is_ok()
            }
            outcome => outcome.is_ok(),
        })
}

pub struct ControlBytes {
    pub target: I2cDevice,
    /// An address and its data go in one transfer.
    pub single_transfer: bool,
}

impl Transport for ControlBytes {
    fn commands(&mut self, commands: &[u8]) -> Result<(), Fault> {
        self.target
            .write(&[&[COMMANDS_UNTIL_STOP], commands].concat())
    }

    fn write(&mut self, commands: &[u8], data: &[u8]) -> Result<(), Fault> {
        let mut transfer = Vec::new();
        if self.single_transfer {
            transfer.extend(commands.iter().flat_map(|&command| [ONE_COMMAND, command]));
        } else {
            self.commands(commands)?;
        }
        for piece in data.chunks(MAX_PAYLOAD) {
            transfer.push(DATA_UNTIL_STOP);
            transfer.extend_from_slice(piece);
            self.target.write(&transfer)?;
            transfer.clear();
        }
        Ok(())
    }

    /// Each transfer spends an address byte, and the data has a control byte.
    fn address_cost(&self, commands: usize) -> usize {
        2 + if self.single_transfer {
            2 * commands
        } else {
            2 + commands
        }
    }

    fn probe(&mut self) -> Result<(), Fault> {
        self.commands(&[])
    }
}
