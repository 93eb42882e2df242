//! An I2C bus, and the modules and backpacks that answer on it.

use std::io;
use std::sync::{Arc, Weak};

use embedded_hal::i2c;
use lcdd_hardware::board::BusError;
use rustix::io::Errno;

use super::Rule;
use super::panel::{EmulatedPanel, PanelState};
use super::wire::{Passage, Wire, depart};

const I2C_CAPACITY: usize = 8192;
pub const DEFAULT_I2C_HERTZ: u32 = 100_000;

/// In a control byte: one byte follows, and then another control byte.
const CONTROL_CONTINUES: u8 = 0x80;
const CONTROL_DATA: u8 = 0x40;

pub struct I2cAdapter {
    pub wire: Arc<Wire>,
    /// Those on this bus, the newest first.
    pub modules: Vec<Weak<EmulatedPanel>>,
    pub ignore_nack: bool,
}

impl i2c::ErrorType for I2cAdapter {
    type Error = BusError;
}

impl i2c::I2c for I2cAdapter {
    /// As on a Pi, each operation begins with a START of its own.
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [i2c::Operation<'_>],
    ) -> Result<(), BusError> {
        let mut modules = self.modules.iter().filter_map(Weak::upgrade);
        let module =
            modules.find(|module| module.i2c_target().is_some_and(|it| it.address == address));
        for operation in operations {
            match operation {
                i2c::Operation::Write(bytes) => self.send(module.as_deref(), bytes)?,
                i2c::Operation::Read(bytes) => self.receive(module.as_deref(), bytes)?,
            }
        }
        Ok(())
    }
}

impl I2cAdapter {
    fn unanswered(&self) -> io::Result<()> {
        if self.ignore_nack {
            Ok(())
        } else {
            Err(Errno::REMOTEIO.into())
        }
    }

    /// Takes the wire for an address and `length` bytes.
    fn carry(&self, module: Option<&EmulatedPanel>, length: usize) -> Passage {
        let hertz = module.and_then(|module| module.i2c_target()?.hertz);
        self.wire
            .carry(bits_before(length) + 1, hertz.unwrap_or(DEFAULT_I2C_HERTZ))
    }

    fn send(&self, module: Option<&EmulatedPanel>, bytes: &[u8]) -> io::Result<()> {
        self.transfer(module, bytes, |passage, module, state, bytes| {
            // The controller behind an expander hears only its strobes, and judges those.
            if state.expander.is_some() {
                deliver_to_expander(passage, module, state, bytes);
            } else if !bytes.is_empty() && state.listens(&module.spec, passage.began) {
                deliver_to_chip(passage, module, state, bytes);
            }
        })
    }

    fn receive(&self, module: Option<&EmulatedPanel>, bytes: &mut [u8]) -> io::Result<()> {
        // Where nothing drives the bus, its pull-ups give ones.
        bytes.fill(u8::MAX);
        let readable = module.filter(|module| {
            let state = &mut *module.state();
            state.expander.is_some() || state.chip.read(false).is_some()
        });
        self.transfer(
            readable,
            &vec![u8::MAX; bytes.len()],
            |_, _, state, carried| {
                for byte in &mut bytes[..carried.len()] {
                    *byte = match &mut state.expander {
                        Some(expander) => expander.read(state.keys),
                        None => state.chip.read(state.reads_data).unwrap_or(*byte),
                    };
                }
            },
        )
    }

    /// Carries bytes either way. If a module answers, `deliver` gets as many as were not cut off.
    fn transfer(
        &self,
        module: Option<&EmulatedPanel>,
        bytes: &[u8],
        deliver: impl FnOnce(Passage, &EmulatedPanel, &mut PanelState, &[u8]),
    ) -> io::Result<()> {
        if bytes.len() > I2C_CAPACITY {
            return Err(Errno::INVAL.into());
        }
        let answer = module.and_then(|module| Some((depart(module, bytes)?, module)));
        let Some(((bytes, result), module)) = answer else {
            self.carry(module, if self.ignore_nack { bytes.len() } else { 0 });
            return self.unanswered();
        };
        let passage = self.carry(Some(module), bytes.len());
        let state = &mut *module.state();
        if !state.plugged {
            return self.unanswered();
        }
        passage.arrive(module, state, bytes.len() + 1);
        deliver(passage, module, state, bytes);
        result
    }
}

/// The bit times before a byte of the payload: start, the address and the earlier bytes.
fn bits_before(index: usize) -> usize {
    1 + 9 * (index + 1)
}

/// The outputs change as each byte is acknowledged.
fn deliver_to_expander(
    passage: Passage,
    module: &EmulatedPanel,
    state: &mut PanelState,
    bytes: &[u8],
) {
    for (index, &byte) in bytes.iter().enumerate() {
        if let Some(expander) = &mut state.expander {
            expander.write(byte, index == 0, &mut state.rules);
        }
        state.follow_expander(&module.spec, passage.after(bits_before(index + 1)));
    }
}

fn deliver_to_chip(passage: Passage, module: &EmulatedPanel, state: &mut PanelState, bytes: &[u8]) {
    let mut bytes = bytes.iter().copied().enumerate();
    while let Some((_, control)) = bytes.next() {
        if control & !(CONTROL_CONTINUES | CONTROL_DATA) != 0 {
            state.rules.broke(
                Rule::Protocol,
                format_args!("{control:02X} is no control byte"),
            );
        }
        let count = if control & CONTROL_CONTINUES != 0 {
            1
        } else {
            usize::MAX
        };
        let data = control & CONTROL_DATA != 0;
        state.reads_data = data;
        for (index, byte) in bytes.by_ref().take(count) {
            passage.deliver(module, state, bits_before(index), byte, data);
        }
    }
}
