//! What the standard pages show. The user's own values stand in for those of the same name.

use crate::dashboard::config::Config;
use crate::dashboard::page::{Gauge, Line};
use crate::dashboard::template::{Amount, Part, Template};
use crate::dashboard::values::sensor;
use crate::dashboard::values::source::Source;

pub struct Items<'a> {
    pub config: &'a Config,
    pub cpu: Gauge,
    pub memory: Gauge,
    pub disk: Gauge,
    /// The temperature, or the load on a machine that has no sensor.
    pub heat: Gauge,
    pub has_temperature: bool,
}

pub fn has_temperature(config: &Config) -> bool {
    config.own.contains_key("temperature") || sensor::find(None).is_ok()
}

impl<'a> Items<'a> {
    pub fn new(config: &'a Config, has_temperature: bool) -> Self {
        let gauge = |name: &str, label: &str, like: Source| {
            let mut gauge = Gauge::new(like, label, config.fahrenheit);
            gauge.source = config.names.source(name).unwrap_or(gauge.source);
            gauge
        };
        let heat = match has_temperature {
            true => gauge("temperature", "Temp", Source::Temperature(None)),
            false => Gauge {
                min: Some(Amount::Fixed(0.0)),
                max: Some(Amount::Fixed(
                    std::thread::available_parallelism().map_or(1, usize::from) as f64,
                )),
                ..gauge("load", "Load", Source::Load)
            },
        };
        Self {
            config,
            cpu: gauge("cpu", "CPU", Source::Cpu),
            memory: gauge("memory", "RAM", Source::Cpu),
            disk: gauge("disk", "Disk", Source::Cpu),
            heat,
            has_temperature,
        }
    }

    pub fn gauges(&self) -> [Gauge; 4] {
        [&self.cpu, &self.heat, &self.memory, &self.disk].map(Gauge::clone)
    }

    pub fn template(&self, text: &str) -> Template {
        Template::parse(text, &self.config.names).unwrap_or_default()
    }

    pub fn line(&self, text: &str) -> Line {
        Line::new(self.template(text))
    }

    /// The host name and the time.
    pub fn heading(&self) -> Line {
        self.line("{hostname}").right(self.template("{time}"))
    }

    pub fn address_and_uptime(&self) -> Line {
        self.with_uptime(self.line("{ip}"))
    }

    /// With as much of the uptime at the right as there is room for.
    pub fn with_uptime(&self, line: Line) -> Line {
        let uptime = self.config.names.source("uptime").unwrap_or(Source::Uptime);
        line.right(self.template("Up {uptime}"))
            .short_right(uptime.clone())
            .short_right(Part::FirstWord(uptime))
    }
}
