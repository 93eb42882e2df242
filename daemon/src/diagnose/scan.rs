//! Looks for displays on an I2C bus, for `lcdctl setup`. It writes no byte to any device.

use std::collections::BTreeMap;
use std::path::Path;

use lcdd_hardware::board::{Board, Device, Fault};
use lcdd_hardware::report::{Answer, Candidate};
use lcdd_hardware::{catalogue, transport};

pub fn scan(board: &dyn Board, device: &Path) -> Result<Vec<Answer>, Fault> {
    board
        .i2c(device, false)
        .map_err(|error| Device::I2cBus(device.to_owned()).fault(error))?;
    let mut candidates: BTreeMap<u8, Vec<_>> = BTreeMap::new();
    for panel in catalogue::panels() {
        for guide in catalogue::guides(panel) {
            for (place, &address) in guide.addresses.iter().enumerate() {
                // The first address is the usual one, and on a PCF8574 the second too. Few own a Bolymin.
                let is_bolymin = catalogue::BOLYMIN.iter().any(|row| row.name == panel.name);
                let is_usual = place == 0 || place == 1 && guide.name == "pcf8574";
                let candidate = Candidate {
                    module: panel.name.to_owned(),
                    wiring: guide.name.clone(),
                };
                candidates
                    .entry(address)
                    .or_default()
                    .push(((!is_usual, is_bolymin), candidate));
            }
        }
    }
    candidates.retain(|&address, _| transport::answers(board, device, address));
    let answer = |(address, mut ranked): (u8, Vec<(_, Candidate)>)| {
        ranked.sort_by_key(|&(rank, _): &((bool, bool), _)| rank);
        Answer {
            address,
            modules: ranked.into_iter().map(|(_, candidate)| candidate).collect(),
        }
    };
    Ok(candidates.into_iter().map(answer).collect())
}
