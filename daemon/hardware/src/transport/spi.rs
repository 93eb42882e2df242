//! SPI. A D/C pin tells commands from data; for a controller without one, its driver does.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use tracing::trace;

use super::pin::Pin;
use super::wiring::Wiring;
use super::{Hex, Transport};
use crate::board::{Board, Clock, Device, Fault, Progress, SpiMode, SpiPort};

pub const DATA_COMMAND: &str = "a0";

/// Covers the setup and hold times of D/C, of which the PCD8544's 100 ns are the longest.
const MARGIN: Duration = Duration::from_nanos(150);

/// A new address takes four more system calls, which last about as long as these bytes at 4 MHz.
const CALLS_IN_BYTES: usize = 14;

pub struct Spi {
    port: SpiPort,
    device: Device,
    data_command: Option<Pin>,
    clock: Arc<dyn Clock>,
}

impl Spi {
    pub fn open(
        board: &dyn Board,
        wiring: &Wiring,
        path: &Path,
        mode: SpiMode,
    ) -> Result<Self, Fault> {
        let device = Device::Spi(path.to_owned());
        let port = board.spi(path, mode).map_err(|error| device.fault(error))?;
        let data_command = Pin::if_wired(board, wiring, DATA_COMMAND, false)?;
        let clock = board.clock();
        clock.wait(MARGIN);
        Ok(Self {
            port,
            device,
            data_command,
            clock,
        })
    }

    fn send(&mut self, is_data: bool, bytes: &[u8]) -> Result<(), Fault> {
        // spidev refuses a transfer longer than its buffer.
        for piece in bytes.chunks(self.port.capacity.max(1)) {
            Progress::advance();
            let settle = || self.clock.wait(MARGIN);
            let mut write = || {
                trace!(
                    "SPI {}:{}",
                    if is_data { "data" } else { "commands" },
                    Hex(piece)
                );
                self.port
                    .device
                    .write(piece)
                    .map_err(|error| self.device.fault(error))
            };
            match &self.data_command {
                Some(pin) => pin.hold(is_data, settle, write)?,
                None => write()?,
            }
        }
        Ok(())
    }
}

impl Transport for Spi {
    fn write(&mut self, commands: &[u8], data: &[u8]) -> Result<(), Fault> {
        self.send(false, commands)?;
        self.send(true, data)
    }

    fn address_cost(&self, commands: usize) -> usize {
        commands + CALLS_IN_BYTES
    }
}
