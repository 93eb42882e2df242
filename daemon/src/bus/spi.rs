use std::sync::Arc;
use std::time::Duration;

use super::{Board, Clock, Device, Fault, Link, Pin, Port, SpiMode, Wiring};

/// Covers A0's setup and hold times, which are 20 ns and 10 ns on the ST7528.
const A0_MARGIN: Duration = Duration::from_nanos(50);

/// Four-wire SPI: the pin A0 tells commands from data.
pub struct SpiBus {
    port: Box<dyn Port>,
    device: Device,
    a0: Pin,
    a0_is_high: bool,
    clock: Arc<dyn Clock>,
}

impl SpiBus {
    pub fn open(board: &dyn Board, wiring: &Wiring, mode: SpiMode) -> Result<Self, Fault> {
        let Link::Spi { device: path } = &wiring.link else {
            return Err(Fault::mismatch("bus"));
        };
        let device = Device::Spi(path.clone());
        let port = board.spi(path, mode).map_err(|error| device.fault(error))?;
        let a0 =
            Pin::if_wired(board, wiring, "a0", false)?.ok_or_else(|| Fault::mismatch("pins"))?;
        let clock = board.clock();
        clock.wait(A0_MARGIN);
        Ok(Self {
            port,
            device,
            a0,
            a0_is_high: false,
            clock,
        })
    }

    pub fn commands(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.write(false, bytes)
    }

    pub fn data(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.write(true, bytes)
    }

    fn write(&mut self, a0: bool, bytes: &[u8]) -> Result<(), Fault> {
        if self.a0_is_high != a0 {
            self.clock.wait(A0_MARGIN);
            self.a0.set(a0)?;
            self.a0_is_high = a0;
            self.clock.wait(A0_MARGIN);
        }
        // spidev refuses a transfer longer than its buffer.
        for piece in bytes.chunks(self.port.capacity().max(1)) {
            self.port
                .write(piece)
                .map_err(|error| self.device.fault(error))?;
        }
        Ok(())
    }
}
