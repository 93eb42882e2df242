//! Reads the built-in values.

mod disk;
pub mod kernel;
mod network;
mod sensor;

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, anyhow, bail};

use super::source::{Measure, Source};
use super::{clock, file};
use crate::reading::{Quantity, Reading, number};
use network::Family;

/// What one reading of a value leaves for the next.
#[derive(Default)]
pub struct Reader {
    /// The processor's idle time and total time.
    times: Option<(f64, f64)>,
    /// How much of its last interval it was busy, and how long that was.
    busy: (f64, f64),
    /// An interface, its count of bytes, and when that was.
    traffic: Option<(String, f64, Instant)>,
    sensor_file: Option<PathBuf>,
}

/// A disk could lie on a network, and a sensor on a slow bus.
pub fn may_block(source: &Source) -> bool {
    match source {
        Source::Disk(_, path) => path != Path::new("/"),
        Source::Temperature { sensor, .. } => sensor.is_some(),
        _ => false,
    }
}

impl Reader {
    /// A rate has no reading the first time, since it takes two.
    pub fn read(&mut self, source: Source) -> Result<Option<Reading>> {
        Ok(Some(match source {
            Source::Hostname => Reading::text(&kernel::read("proc/sys/kernel/hostname")?),
            Source::Ip(interface) => address(interface.as_deref(), Family::Any)?,
            Source::Ip6(interface) => address(interface.as_deref(), Family::V6)?,
            Source::Download(interface) => return self.rate(interface, "rx"),
            Source::Upload(interface) => return self.rate(interface, "tx"),
            Source::Clock { format, in_english } => {
                let now = chrono::Local::now().fixed_offset();
                Reading::parse(&clock::write(&format, now, in_english)?)
            }
            Source::Uptime { is_short } => uptime(kernel::number("proc/uptime")?, is_short).into(),
            Source::Cpu => return self.cpu(),
            Source::Cores => {
                let cores = std::thread::available_parallelism()?.get();
                Quantity::new(cores as f64, 0, "").into()
            }
            Source::Load => {
                let load = kernel::number("proc/loadavg")?;
                Quantity::new(load, if load < 9.995 { 2 } else { 1 }, "").into()
            }
            Source::Temperature { sensor, fahrenheit } => {
                let celsius = self.celsius(sensor.as_deref())?;
                match fahrenheit {
                    true => Quantity::new(celsius * 1.8 + 32.0, 0, "°F").into(),
                    false => Quantity::new(celsius, 0, "°C").into(),
                }
            }
            Source::Memory(measure) => memory(measure)?.into(),
            Source::Disk(measure, path) => disk::measure(measure, &path)?.into(),
            Source::Custom(custom) => bail!("{} is not built in", custom.name),
        }))
    }

    fn cpu(&mut self) -> Result<Option<Reading>> {
        // Idle time is the fourth and fifth figure. Those after the eighth repeat earlier ones.
        let times = kernel::numbers(&kernel::read("proc/stat")?, "cpu ");
        let idle: f64 = times.iter().skip(3).take(2).sum();
        let total: f64 = times.iter().take(8).sum();
        let before = self.times.replace((idle, total));
        Ok(before.map(|(idle_before, total_before)| {
            let elapsed = total - total_before;
            // Between two ticks of the kernel's clock, there is nothing new to know.
            if elapsed > 0.0 {
                self.busy = (elapsed - (idle - idle_before), elapsed);
            }
            Quantity::percent(self.busy.0, self.busy.1).into()
        }))
    }

    fn rate(&mut self, interface: Option<String>, way: &str) -> Result<Option<Reading>> {
        let interface = match interface {
            Some(name) => name,
            None => match network::address(None, Family::Any)? {
                Some((name, _)) => name,
                None => return Ok(Some(Quantity::bytes(0.0).into())),
            },
        };
        let bytes = kernel::number(format!("sys/class/net/{interface}/statistics/{way}_bytes"))?;
        let now = Instant::now();
        let before = self.traffic.replace((interface.clone(), bytes, now));
        let before = before.filter(|(name, ..)| *name == interface);
        Ok(before.map(|(_, bytes_before, then)| {
            let seconds = (now - then).as_secs_f64().max(0.001);
            Quantity::bytes((bytes - bytes_before).max(0.0) / seconds).into()
        }))
    }

    fn celsius(&mut self, sensor: Option<&str>) -> Result<f64> {
        // A file that fails is forgotten, since a sensor may come back under another number.
        let known = self.sensor_file.take().filter(|_| sensor.is_none());
        let path = known.map_or_else(|| sensor::find(sensor), Ok)?;
        let bytes = file::read(&kernel::path(&path))?;
        let thousandths = number::parse(&String::from_utf8_lossy(&bytes), None);
        let thousandths = thousandths.map_err(|_| anyhow!("{} holds no number", path.display()))?;
        self.sensor_file = Some(path);
        Ok(thousandths.number / 1000.0)
    }
}

fn address(interface: Option<&str>, family: Family) -> Result<Reading> {
    Ok(match network::address(interface, family)? {
        Some((_, ip)) => Reading::text(&ip.to_string()),
        None if interface.is_none() && family == Family::Any => Reading::text("no network"),
        None => Reading::text("no address"),
    })
}

/// In its two largest units, or else in one.
fn uptime(seconds: f64, is_short: bool) -> Quantity {
    let minutes = seconds as u64 / 60;
    let text = match (minutes / (24 * 60), minutes / 60 % 24, minutes % 60) {
        (0, 0, minutes) => format!("{minutes}m"),
        (0, hours, _) if is_short => format!("{hours}h"),
        (0, hours, minutes) => format!("{hours}h {minutes}m"),
        (days @ ..100, hours, _) if !is_short => format!("{days}d {hours}h"),
        (days, ..) => format!("{days}d"),
    };
    Quantity::time(seconds, &text)
}

fn memory(measure: Measure) -> Result<Quantity> {
    let table = kernel::read("proc/meminfo")?;
    let bytes = |label| {
        let kibibytes = kernel::numbers(&table, label).first().copied();
        anyhow::Ok(1024.0 * kibibytes.with_context(|| format!("/proc/meminfo lacks {label}"))?)
    };
    let (total, free) = (bytes("MemTotal:")?, bytes("MemAvailable:")?);
    Ok(measure.of(total - free, free, total))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_uptime_stays_short() {
        let times = |is_short| [59.0, 3660.0, 90_000.0, 1e8].map(|it| uptime(it, is_short).figure);
        assert_eq!(times(false), ["0m", "1h 1m", "1d 1h", "1157d"]);
        assert_eq!(times(true), ["0m", "1h", "1d", "1157d"]);
    }
}
