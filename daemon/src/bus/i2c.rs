use super::{Board, Device, Fault, I2cTarget, Link, Port, Wiring};

/// The control bytes of Sitronix's I2C framing, each of which says what follows it.
const COMMANDS_UNTIL_STOP: u8 = 0x00;
const DATA_UNTIL_STOP: u8 = 0x40;
const ONE_COMMAND: u8 = 0x80;

/// A write-only I2C target that frames commands and data with control bytes.
pub struct I2cBus {
    port: Box<dyn Port>,
    device: Device,
}

impl I2cBus {
    /// Bytes that a new transfer spends before its data: the address, a command with its control
    /// byte, and the data's control byte.
    pub const READDRESS_COST: usize = 4;

    pub fn open(board: &dyn Board, wiring: &Wiring, ignore_nack: bool) -> Result<Self, Fault> {
        let Link::I2c {
            device: path,
            address,
        } = &wiring.link
        else {
            return Err(Fault::mismatch("bus"));
        };
        let device = Device::I2c(path.clone(), *address);
        let target = I2cTarget {
            address: *address,
            ignore_nack,
        };
        let port = board
            .i2c(path, target)
            .map_err(|error| device.fault(error))?;
        Ok(Self { port, device })
    }

    /// Only asks for an acknowledge. A start counts its waits from one, or a module that arrives
    /// in the middle of them would miss its reset and get its commands too soon.
    pub fn probe(&mut self) -> Result<(), Fault> {
        self.commands(&[])
    }

    pub fn commands(&mut self, commands: &[u8]) -> Result<(), Fault> {
        self.write(&[&[COMMANDS_UNTIL_STOP], commands].concat())
    }

    /// Sends both in one buffer, since the Pi's adapter puts a new START between two.
    pub fn commands_then_data(&mut self, commands: &[u8], data: &[u8]) -> Result<(), Fault> {
        let mut transfer: Vec<u8> = commands
            .iter()
            .flat_map(|&command| [ONE_COMMAND, command])
            .collect();
        transfer.push(DATA_UNTIL_STOP);
        transfer.extend_from_slice(data);
        self.write(&transfer)
    }

    fn write(&mut self, transfer: &[u8]) -> Result<(), Fault> {
        self.port
            .write(transfer)
            .map_err(|error| self.device.fault(error))
    }
}
