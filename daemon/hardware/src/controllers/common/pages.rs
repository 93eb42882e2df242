//! Writes the differences to a controller whose RAM is in pages of eight rows.

use super::shadow::Shadow;
use crate::board::Fault;
use crate::transport::PanelIo;

/// The commands that point at a byte of RAM. Each opcode has its value added.
#[derive(Debug, Clone, Copy)]
pub struct Addressing {
    pub page: u8,
    pub column: Column,
}

impl Addressing {
    /// `B0` for the page, and the column in two halves, as most chips have it.
    pub const USUAL: Self = Self {
        page: 0xb0,
        column: Column::Nibbles {
            high: 0x10,
            low: 0x00,
        },
    };
}

#[derive(Debug, Clone, Copy)]
pub enum Column {
    Whole(u8),
    Nibbles { high: u8, low: u8 },
}

/// An address, and the bytes that go there.
pub struct Run {
    pub commands: Vec<u8>,
    pub data: Vec<u8>,
}

/// The part of the RAM that is written.
#[derive(Debug, Clone, Copy)]
pub struct Pages {
    pub addressing: Addressing,
    pub first_column: u8,
    pub columns: usize,
    /// The bytes in each column of a page.
    pub planes: usize,
}

impl Pages {
    pub const fn mono(addressing: Addressing, first_column: u8, columns: usize) -> Self {
        Self {
            addressing,
            first_column,
            columns,
            planes: 1,
        }
    }

    pub fn write(&self, io: &mut PanelIo, ram: &mut Shadow, wanted: Vec<u8>) -> Result<(), Fault> {
        let runs = self.take_runs(io, ram, wanted);
        runs.iter()
            .try_for_each(|run| io.transport.write(&run.commands, &run.data))
    }

    /// What turns `ram` into `wanted`, page after page. The caller must send all of it.
    pub fn take_runs(&self, io: &PanelIo, ram: &mut Shadow, wanted: Vec<u8>) -> Vec<Run> {
        let bridge = io.transport.address_cost(self.column_commands(0).len());
        let page_bytes = self.columns * self.planes;
        let mut runs = Vec::new();
        for (page, bytes) in wanted.chunks(page_bytes).enumerate() {
            let mut commands = vec![self.addressing.page + page as u8];
            for run in ram.runs(page * page_bytes, bytes, self.planes, bridge) {
                let column = self.first_column + (run.start / self.planes) as u8;
                commands.extend(self.column_commands(column));
                runs.push(Run {
                    commands: std::mem::take(&mut commands),
                    data: bytes[run].to_vec(),
                });
            }
        }
        ram.remember(wanted);
        runs
    }

    fn column_commands(&self, column: u8) -> Vec<u8> {
        match self.addressing.column {
            Column::Whole(opcode) => vec![opcode + column],
            Column::Nibbles { high, low } => vec![high + (column >> 4), low + (column & 0xf)],
        }
    }
}
