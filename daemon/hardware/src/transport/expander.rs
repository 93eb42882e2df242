//! A backpack: four data lines, RS, E and a backlight behind an I2C port expander.
//!
//! Each byte on the bus sets all eight outputs at once, so a strobe is two bytes.

use std::time::Duration;

use super::Transport;
use super::i2c::{I2cDevice, MAX_PAYLOAD};
use super::plate;
use super::wiring::{Backpack, I2cTarget};
use crate::board::{Board, Fault};

/// The PCF8574 is rated for 100 kHz, but often shares a faster bus. The idle bytes allow for that.
pub const MAX_HERTZ: u32 = 400_000;
const BITS_A_BYTE: u32 = 9;

/// The MCP23008's registers.
mod mcp23008 {
    pub const DIRECTION: u8 = 0x00;
    pub const ALL_OUTPUTS: u8 = 0x00;
    pub const CONFIGURATION: u8 = 0x05;
    /// Every byte of a transfer then goes to the same register.
    pub const HOLD_POINTER: u8 = 0x20;
    pub const PORT: u8 = 0x09;
}

pub fn addresses(backpack: Option<Backpack>) -> &'static [u8] {
    match backpack {
        Some(Backpack::Mcp23008 | Backpack::Mcp23017) => {
            &[0x20, 0x21, 0x22, 0x23, 0x24, 0x25, 0x26, 0x27]
        }
        // The PCF8574A has the second range.
        _ => &[
            0x27, 0x3f, 0x20, 0x21, 0x22, 0x23, 0x24, 0x25, 0x26, 0x38, 0x39, 0x3a, 0x3b, 0x3c,
            0x3d, 0x3e,
        ],
    }
}

/// Which output each pin of the module is on. R/W is on one of the others, and stays low.
struct PinMap {
    rs: u8,
    e: u8,
    /// DB4 to DB7.
    data: [u8; 4],
    light: u8,
    light_active_high: bool,
}

fn pin_map(backpack: Backpack) -> PinMap {
    let (rs, e, data, light, light_active_high) = match backpack {
        Backpack::Pcf8574 => (0, 2, [4, 5, 6, 7], 3, true),
        Backpack::Lcm1602 => (0, 2, [4, 5, 6, 7], 3, false),
        Backpack::Mjkdz => (6, 4, [0, 1, 2, 3], 7, false),
        Backpack::Lcdxio => (4, 6, [0, 1, 2, 3], 7, false),
        Backpack::Mcp23008 => (1, 2, [3, 4, 5, 6], 7, true),
        Backpack::Mcp23017 => (7, 5, [4, 3, 2, 1], 0, false),
    };
    PinMap {
        rs,
        e,
        data,
        light,
        light_active_high,
    }
}

pub struct Expander {
    target: I2cDevice,
    backpack: Backpack,
    map: PinMap,
    /// What each transfer begins with.
    register: Option<u8>,
    /// After each character, so that the controller is ready before E rises again.
    idle_bytes: usize,
    is_lit: bool,
    /// The level of RS while R/W is low; `None` if they are unknown.
    is_data: Option<bool>,
}

impl Expander {
    pub fn open(
        board: &dyn Board,
        target: &I2cTarget,
        backpack: Backpack,
        busy: Duration,
    ) -> Result<Self, Fault> {
        let hertz = board
            .i2c_hertz(&target.device)
            .max(target.hertz)
            .unwrap_or(MAX_HERTZ);
        let byte_time = Duration::from_secs(BITS_A_BYTE.into()) / hertz.max(1);
        let busy_bytes = busy.as_nanos().div_ceil(byte_time.as_nanos().max(1)) as usize;
        Ok(Self {
            target: I2cDevice::open(board, target, false)?,
            backpack,
            map: pin_map(backpack),
            register: match backpack {
                Backpack::Mcp23008 => Some(mcp23008::PORT),
                Backpack::Mcp23017 => Some(plate::PORT_B),
                _ => None,
            },
            idle_bytes: busy_bytes.saturating_sub(1),
            is_lit: false,
            is_data: None,
        })
    }

    /// The outputs with E low.
    fn outputs(&self, is_data: bool, nibble: u8) -> u8 {
        let light = self.is_lit == self.map.light_active_high;
        let data = (0..).zip(self.map.data);
        let data: u8 = data
            .map(|(bit, output)| (nibble >> bit & 1) << output)
            .sum();
        u8::from(is_data) << self.map.rs | data | u8::from(light) << self.map.light
    }

    /// Adds the strobes of one byte to `stream`.
    fn encode(&mut self, stream: &mut Vec<u8>, is_data: bool, nibbles: &[u8]) {
        // RS must be steady before E rises.
        if self.is_data.replace(is_data) != Some(is_data) {
            stream.push(self.outputs(is_data, 0));
        }
        let mut resting = 0;
        for &nibble in nibbles {
            resting = self.outputs(is_data, nibble);
            stream.extend([resting | 1 << self.map.e, resting]);
        }
        stream.extend(std::iter::repeat_n(resting, self.idle_bytes));
    }

    fn send(&mut self, stream: &[u8]) -> Result<(), Fault> {
        for piece in stream.chunks(MAX_PAYLOAD) {
            self.target
                .write(&[self.register.as_slice(), piece].concat())?;
        }
        Ok(())
    }
}

impl Transport for Expander {
    fn write(&mut self, commands: &[u8], data: &[u8]) -> Result<(), Fault> {
        let mut stream = Vec::new();
        for (is_data, bytes) in [(false, commands), (true, data)] {
            for byte in bytes {
                self.encode(&mut stream, is_data, &[byte >> 4, byte & 0xf]);
            }
        }
        self.send(&stream)
    }

    /// The new transfer and the two changes of RS take less than one more character.
    fn address_cost(&self, commands: usize) -> usize {
        commands
    }

    /// Any byte written to a PCF8574 would move its outputs.
    fn probe(&mut self) -> Result<(), Fault> {
        self.target.read(None).map(drop)
    }

    fn single_strobes(&mut self, commands: &[u8]) -> Result<(), Fault> {
        let mut stream = Vec::new();
        for command in commands {
            self.encode(&mut stream, false, &[command >> 4]);
        }
        self.send(&stream)
    }

    /// A PCF8574 wakes with every output high, and a transfer that was cut may have left E high.
    /// E must fall with nothing else moving, so the outputs are read first.
    fn release(&mut self) -> Result<bool, Fault> {
        match self.backpack {
            Backpack::Mcp23008 => {
                self.target
                    .write(&[mcp23008::CONFIGURATION, mcp23008::HOLD_POINTER])?;
                self.target
                    .write(&[mcp23008::DIRECTION, mcp23008::ALL_OUTPUTS])?;
            }
            Backpack::Mcp23017 => plate::configure(&mut self.target, self.is_lit)?,
            _ => {}
        }
        self.is_data = None;
        let (outputs, strobe) = (self.target.read(self.register)?, 1 << self.map.e);
        let is_strobing = outputs & strobe != 0;
        if is_strobing {
            self.send(&[outputs & !strobe])?;
        }
        Ok(is_strobing)
    }

    fn set_backlight(&mut self, is_on: bool) -> Result<(), Fault> {
        if std::mem::replace(&mut self.is_lit, is_on) == is_on {
            return Ok(());
        }
        if self.backpack == Backpack::Mcp23017 {
            plate::set_red_and_green(&mut self.target, is_on)?;
        }
        let is_data = *self.is_data.get_or_insert(false);
        self.send(&[self.outputs(is_data, 0)])
    }
}
