use std::collections::BTreeMap;
use std::path::PathBuf;

/// How a module is connected to the board.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Wiring {
    /// A path or a label; `None` is the chip of a Raspberry Pi's header.
    pub gpiochip: Option<String>,
    pub link: Link,
    /// The GPIO line of each control pin that is wired, by its key in the config.
    pub pins: BTreeMap<&'static str, u32>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Link {
    Spi {
        device: PathBuf,
    },
    I2c {
        device: PathBuf,
        address: u8,
    },
    /// The GPIO lines of DB0 to DB7.
    Parallel {
        data: [u32; 8],
    },
}

impl Wiring {
    pub fn pin(&self, name: &str) -> Option<u32> {
        self.pins.get(name).copied()
    }
}
