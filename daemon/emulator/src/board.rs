//! A board with emulated modules on it.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, Weak};

use lcdd_hardware::board::{
    Board, Clock, Dimmer, I2cBus, Lines, PwmChannel, SharedLines, SpiMode, SpiPort, header,
};
use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::Wiring;
use rustix::io::Errno;

use super::gpio::{Claim, ClaimedLines, Route};
use super::i2c::{DEFAULT_I2C_HERTZ, I2cAdapter};
use super::panel::EmulatedPanel;
use super::spi::{SPIDEV_CAPACITY, SpiDevice};
use super::wire::Wire;
use super::{Probe, lock};

/// A GPIO line or a PWM channel, with its chip.
type OnChip = (Option<String>, u32);

/// Its locks are taken only to open a device or to look at it, never by a transfer or a GPIO call.
pub struct EmulatedBoard {
    clock: Arc<dyn Clock>,
    modules: Mutex<Vec<Weak<EmulatedPanel>>>,
    /// The latest request for each line, and the line's place in it.
    claims: Mutex<HashMap<OnChip, (Arc<Claim>, usize)>>,
    shared_lines: SharedLines,
    wires: Mutex<HashMap<PathBuf, Arc<Wire>>>,
    duties: Mutex<HashMap<OnChip, Dial>>,
    backlights: Mutex<HashMap<String, Dial>>,
}

impl EmulatedBoard {
    pub fn new(clock: Arc<dyn Clock>) -> Self {
        Self {
            clock,
            modules: Mutex::default(),
            claims: Mutex::default(),
            shared_lines: SharedLines::default(),
            wires: Mutex::default(),
            duties: Mutex::default(),
            backlights: Mutex::default(),
        }
    }

    /// Connects and powers a module.
    pub fn attach(&self, row: &Panel, wiring: &Wiring, seed: u64) -> Probe {
        let module = EmulatedPanel::new(self.clock.clone(), *row, wiring.clone(), seed);
        let module = Arc::new(module);
        let claims = lock(&self.claims);
        let chip = wiring.gpiochip.as_deref();
        for &line in wiring.pins.values() {
            // Another display may be driving this line already.
            if let Some((claim, place)) = claims.get(&on_chip(chip, line))
                && let Some(pin) = module
                    .pin_on(chip, line)
                    .filter(|&pin| module.can_share(pin))
                && claim.held.load(Ordering::Acquire)
            {
                claim.add_route(Route::new(&module, &[(*place, pin)]));
            }
        }
        let mut modules = lock(&self.modules);
        modules.retain(|module| module.strong_count() > 0);
        modules.push(Arc::downgrade(&module));
        Probe(module)
    }

    /// The last duty set on a PWM channel.
    pub fn duty(&self, channel: &PwmChannel) -> Option<f64> {
        lock(&self.duties)
            .get(&(channel.chip.clone(), channel.channel))?
            .get()
    }

    /// The last brightness set on a backlight device.
    pub fn brightness(&self, name: &str) -> Option<f64> {
        lock(&self.backlights).get(name)?.get()
    }

    /// The last level set on a GPIO line.
    pub fn level(&self, chip: Option<&str>, line: u32) -> Option<bool> {
        let claims = lock(&self.claims);
        let (claim, place) = claims.get(&on_chip(chip, line))?;
        Some(claim.levels.load(Ordering::Relaxed) >> place & 1 != 0)
    }

    fn newest_first(&self) -> Vec<Arc<EmulatedPanel>> {
        lock(&self.modules)
            .iter()
            .rev()
            .filter_map(Weak::upgrade)
            .collect()
    }

    fn wire(&self, device: &Path) -> Arc<Wire> {
        let new = || Arc::new(Wire::new(self.clock.clone()));
        lock(&self.wires)
            .entry(device.to_owned())
            .or_insert_with(new)
            .clone()
    }

    /// A line leads to the newest module that is wired to it, and to all that can share it.
    fn routes(&self, chip: Option<&str>, lines: &[(u32, bool)]) -> io::Result<Vec<Route>> {
        let mut is_taken = vec![false; lines.len()];
        let (mut routes, mut is_there) = (Vec::new(), false);
        for module in self.newest_first() {
            let mut pins = Vec::new();
            for (place, &(line, _)) in lines.iter().enumerate() {
                if let Some(pin) = module.pin_on(chip, line).filter(|_| !is_taken[place]) {
                    is_taken[place] = !module.can_share(pin);
                    pins.push((place, pin));
                }
            }
            if !pins.is_empty() {
                is_there |= !module.nodes_missing(&module.state());
                routes.push(Route::new(&module, &pins));
            }
        }
        if is_there || routes.is_empty() {
            Ok(routes)
        } else {
            Err(Errno::NOENT.into())
        }
    }
}

fn on_chip(chip: Option<&str>, line: u32) -> OnChip {
    (header::chip_name(chip).map(str::to_owned), line)
}

impl Board for EmulatedBoard {
    fn clock(&self) -> Arc<dyn Clock> {
        self.clock.clone()
    }

    fn lines(&self, chip: Option<&str>, lines: &[(u32, bool)]) -> io::Result<Box<dyn Lines>> {
        if lines.is_empty() || lines.len() > u32::BITS as usize {
            return Err(Errno::INVAL.into());
        }
        let keys: Vec<_> = lines.iter().map(|&(line, _)| on_chip(chip, line)).collect();
        let mut claims = lock(&self.claims);
        let routes = self.routes(chip, lines)?;
        for (place, key) in keys.iter().enumerate() {
            let held = claims
                .get(key)
                .is_some_and(|(claim, _)| claim.held.load(Ordering::Acquire));
            if held || keys[..place].contains(key) {
                return Err(Errno::BUSY.into());
            }
        }
        let levels = lines
            .iter()
            .rev()
            .fold(0, |levels, &(_, high)| levels << 1 | u32::from(high));
        let claim = Arc::new(Claim::new(levels));
        for (place, key) in keys.into_iter().enumerate() {
            claims.insert(key, (claim.clone(), place));
        }
        Ok(Box::new(ClaimedLines::new(claim, routes)))
    }

    fn shared_lines(&self) -> &SharedLines {
        &self.shared_lines
    }

    fn spi(&self, path: &Path, mode: SpiMode) -> io::Result<SpiPort> {
        let mut modules = self.newest_first().into_iter();
        let module = modules
            .find(|module| module.wiring.transport.spi_device() == Some(path))
            .filter(|module| module.state().plugged)
            .ok_or(Errno::NOENT)?;
        if mode.hertz == 0 || mode.mode > 3 {
            return Err(Errno::INVAL.into());
        }
        let device = Box::new(SpiDevice {
            wire: self.wire(path),
            module: Arc::downgrade(&module),
            mode,
        });
        Ok(SpiPort {
            device,
            capacity: SPIDEV_CAPACITY,
        })
    }

    fn i2c(&self, path: &Path, ignore_nack: bool) -> io::Result<Box<I2cBus>> {
        let mut modules = self.newest_first();
        modules.retain(|module| module.i2c_target().is_some_and(|it| it.device == path));
        if modules.is_empty() {
            return Err(Errno::NOENT.into());
        }
        Ok(Box::new(I2cAdapter {
            wire: self.wire(path),
            modules: modules.iter().map(Arc::downgrade).collect(),
            ignore_nack,
        }))
    }

    fn i2c_hertz(&self, _: &Path) -> Option<u32> {
        Some(DEFAULT_I2C_HERTZ)
    }

    fn pwm(&self, channel: &PwmChannel) -> io::Result<Box<dyn Dimmer>> {
        let key = (channel.chip.clone(), channel.channel);
        Ok(Box::new(lock(&self.duties).entry(key).or_default().clone()))
    }

    fn backlight(&self, name: &str) -> io::Result<Box<dyn Dimmer>> {
        Ok(Box::new(
            lock(&self.backlights)
                .entry(name.to_owned())
                .or_default()
                .clone(),
        ))
    }
}

/// A dimmer that remembers its last setting.
#[derive(Clone, Default)]
struct Dial(Arc<Mutex<Option<f64>>>);

impl Dial {
    fn get(&self) -> Option<f64> {
        *lock(&self.0)
    }
}

impl Dimmer for Dial {
    fn set(&mut self, fraction: f64) -> io::Result<()> {
        if !(0.0..=1.0).contains(&fraction) {
            return Err(Errno::INVAL.into());
        }
        *lock(&self.0) = Some(fraction);
        Ok(())
    }
}
