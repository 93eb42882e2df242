//! The keys for a backlight, and for contrast through an analog input.

use std::ops::RangeInclusive;
use std::time::Duration;

use lcdd_hardware::board::PwmChannel;
use lcdd_hardware::config::claims::{Resource, Resources};
use lcdd_hardware::config::{LINE_NUMBERS, LINES};
use lcdd_hardware::panel::Panel;
use lcdd_hardware::transport::Wiring;
use lcdd_table::{self as table, TableReader};

/// Above hearing, and easy to filter.
const DEFAULT_HERTZ: u32 = 20_000;

/// What sets a level outside the controller.
#[derive(Debug, Clone, PartialEq)]
pub enum Output {
    /// On at any level above 0.
    Line {
        chip: Option<String>,
        line: u32,
        active_low: bool,
    },
    /// Levels from 0 to 100 span `duty`, downwards if inverted.
    Pwm {
        channel: PwmChannel,
        duty: RangeInclusive<f64>,
        invert: bool,
    },
    /// One of the kernel's backlight devices.
    Device(String),
    /// A pin of a backpack's expander, which the driver switches along with the picture.
    Backpack,
}

/// Returns the contrast's output and the backlight's.
pub fn read(
    keys: &TableReader,
    pins: &TableReader,
    module: &Panel,
    wiring: &Wiring,
    resources: &mut Resources,
) -> table::Result<(Option<Output>, Option<Output>)> {
    let contrast = read_pwm(keys, "contrast_pwm", resources)?;
    if contrast.is_some() && module.controller.has_contrast {
        let problem = format!(
            "the {} sets its contrast by command; remove this key",
            module.name
        );
        return Err(keys.issue("contrast_pwm", problem));
    }

    let mut backlights = Vec::from_iter(read_pwm(keys, "backlight_pwm", resources)?);
    let active_low = keys
        .either("backlight_active", "high", "low")?
        .unwrap_or(false);
    if let Some(line) = pins.integer("backlight", LINES, LINE_NUMBERS)? {
        let chip = wiring.gpiochip.clone();
        resources.claim(Resource::line(chip.as_deref(), line), pins, "backlight");
        backlights.push(Output::Line {
            chip,
            line,
            active_low,
        });
    } else if active_low {
        return Err(keys.issue(
            "backlight_active",
            "is for pins.backlight; a PWM channel takes invert = true",
        ));
    }
    if let Some(device) = keys.text("backlight_device")? {
        let device = device
            .trim_start_matches("/sys/class/backlight/")
            .trim_end_matches('/');
        if device.contains('/') || device.trim_matches('.').is_empty() {
            return Err(keys.issue(
                "backlight_device",
                "expected one of the names in /sys/class/backlight",
            ));
        }
        let backlight = Resource::Backlight(device.to_owned());
        resources.claim(backlight, keys, "backlight_device");
        backlights.push(Output::Device(device.to_owned()));
    }
    if backlights.len() > 1 {
        let key = if keys.has("backlight_device") {
            "backlight_device"
        } else {
            "backlight_pwm"
        };
        return Err(keys.issue(
            key,
            "give only one of pins.backlight, backlight_pwm and backlight_device",
        ));
    }
    let has_backpack = wiring.transport.backpack().is_some();
    let on_backpack = (has_backpack && !module.appearance.emissive).then_some(Output::Backpack);
    Ok((contrast, backlights.pop().or(on_backpack)))
}

fn read_pwm(
    display: &TableReader,
    key: &'static str,
    resources: &mut Resources,
) -> table::Result<Option<Output>> {
    let keys = display.table(key)?;
    if !display.has(key) {
        return Ok(None);
    }
    let chip = keys
        .text("chip")?
        .map(|chip| chip.trim_start_matches("/sys/class/pwm/").to_owned());
    let channel = keys.integer("channel", 0..=255, "a channel of the PWM chip")?;
    let hertz = keys
        .integer("frequency_hz", 50..=1_000_000, "hertz")?
        .unwrap_or(DEFAULT_HERTZ);
    let least = keys
        .number("min_duty", 0.0..=100.0, "per cent")?
        .unwrap_or(0.0);
    let most = keys
        .number("max_duty", least..=100.0, "per cent, from min_duty up")?
        .unwrap_or(100.0);
    let invert = keys.flag("invert")?.unwrap_or(false);
    keys.finish()?;
    let channel = channel
        .ok_or_else(|| keys.missing("channel", "give the PWM channel, such as channel = 0"))?;
    resources.claim(Resource::Pwm(chip.clone(), channel), display, key);
    let channel = PwmChannel {
        chip,
        channel,
        period: Duration::from_secs(1) / hertz,
    };
    Ok(Some(Output::Pwm {
        channel,
        duty: least / 100.0..=most / 100.0,
        invert,
    }))
}
