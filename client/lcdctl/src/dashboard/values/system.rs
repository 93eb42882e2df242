//! Reads the built-in values.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, bail};

use super::network::{self, Family};
use super::source::{Measure, Reading, Source};
use super::{disk, kernel, sensor};

/// What must be remembered from one reading to the next.
#[derive(Default)]
pub struct System {
    fahrenheit: bool,
    /// The processor's idle time and total time.
    cpu: Option<(f64, f64)>,
    traffic: HashMap<(String, &'static str), (f64, Instant)>,
    /// The file of the processor's temperature.
    sensor: Option<PathBuf>,
}

impl System {
    pub fn new(fahrenheit: bool) -> Self {
        Self {
            fahrenheit,
            ..Self::default()
        }
    }

    /// For all but a [`slow_reading`]. A rate has no reading the first time, since it takes two.
    pub fn read(&mut self, source: &Source) -> Result<Option<Reading>> {
        Ok(Some(match source {
            Source::Hostname => Reading::text(kernel::read("proc/sys/kernel/hostname")?),
            Source::Ip(interface) => address(interface.as_deref(), Family::Any)?,
            Source::Ip6(interface) => address(interface.as_deref(), Family::V6)?,
            Source::Download(interface) => return self.rate(interface.as_deref(), "rx"),
            Source::Upload(interface) => return self.rate(interface.as_deref(), "tx"),
            Source::Clock(format) => clock(format)?,
            Source::Uptime => Reading::duration(kernel::number("proc/uptime")?),
            Source::Cpu => return self.cpu(),
            Source::Load => load(kernel::number("proc/loadavg")?),
            Source::Temperature(_) => self.processor_temperature()?,
            Source::Memory(measure) => memory(*measure)?,
            Source::Disk(measure, path) => disk::measure(*measure, path)?,
            Source::Own(name) => bail!("{name} is not among the [values]"),
        }))
    }

    fn cpu(&mut self) -> Result<Option<Reading>> {
        // Idle time is the fourth and fifth figure. Those after the eighth repeat earlier ones.
        let times = kernel::numbers(&kernel::read("proc/stat")?, "cpu ");
        let idle: f64 = times.iter().skip(3).take(2).sum();
        let total: f64 = times.iter().take(8).sum();
        let before = self.cpu.replace((idle, total));
        Ok(before.map(|(idle_before, total_before)| {
            let elapsed = total - total_before;
            Reading::percent(elapsed - (idle - idle_before), elapsed)
        }))
    }

    fn rate(&mut self, interface: Option<&str>, way: &'static str) -> Result<Option<Reading>> {
        let interface = match interface {
            Some(name) => name.to_owned(),
            None => match network::address(None, Family::Any)? {
                Some((name, _)) => name,
                None => return Ok(Some(Reading::bytes(0.0))),
            },
        };
        let (bytes, now) = (network::traffic(&interface, way)?, Instant::now());
        let before = self.traffic.insert((interface, way), (bytes, now));
        Ok(before.map(|(bytes_before, then)| {
            let seconds = (now - then).as_secs_f64().max(0.001);
            Reading::bytes((bytes - bytes_before).max(0.0) / seconds)
        }))
    }

    fn processor_temperature(&mut self) -> Result<Reading> {
        // A file that fails is forgotten, since a sensor may come back under another number.
        let file = self.sensor.take().map_or_else(|| sensor::find(None), Ok)?;
        let reading = temperature(&file, self.fahrenheit)?;
        self.sensor = Some(file);
        Ok(reading)
    }
}

/// The work of reading a value that may block: a disk could lie on a network, and a sensor on a
/// slow bus.
pub fn slow_reading(
    source: &Source,
    fahrenheit: bool,
) -> Option<Box<dyn FnOnce() -> Result<Reading> + Send>> {
    match source.clone() {
        Source::Disk(measure, path) if path != Path::new("/") => {
            Some(Box::new(move || disk::measure(measure, &path)))
        }
        Source::Temperature(Some(name)) => Some(Box::new(move || {
            temperature(&sensor::find(Some(&name))?, fahrenheit)
        })),
        _ => None,
    }
}

fn temperature(file: &Path, fahrenheit: bool) -> Result<Reading> {
    let celsius = kernel::number(file)? / 1000.0;
    let (degrees, unit) = match fahrenheit {
        true => (celsius * 1.8 + 32.0, 'F'),
        false => (celsius, 'C'),
    };
    let text = format!("{}°{unit}", degrees.round() as i64);
    Ok(Reading::number(degrees, text))
}

fn address(interface: Option<&str>, family: Family) -> Result<Reading> {
    Ok(Reading::text(match network::address(interface, family)? {
        Some((_, ip)) => ip.to_string(),
        None if interface.is_none() && family == Family::Any => "no network".into(),
        None => "no address".into(),
    }))
}

fn clock(format: &str) -> Result<Reading> {
    let mut text = String::new();
    write!(text, "{}", chrono::Local::now().format(format))
        .with_context(|| format!("cannot write the time as {format}"))?;
    Ok(Reading::text(text))
}

fn load(load: f64) -> Reading {
    let decimals = if load < 9.995 { 2 } else { 1 };
    Reading::number(load, format!("{load:.decimals$}"))
}

fn memory(measure: Measure) -> Result<Reading> {
    let table = kernel::read("proc/meminfo")?;
    let bytes = |label| {
        let kibibytes = kernel::numbers(&table, label).first().copied();
        anyhow::Ok(1024.0 * kibibytes.with_context(|| format!("/proc/meminfo lacks {label}"))?)
    };
    let (total, free) = (bytes("MemTotal:")?, bytes("MemAvailable:")?);
    Ok(measure.of(total - free, free, total))
}
