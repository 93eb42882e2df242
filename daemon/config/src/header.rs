//! Lines of a Pi's header that a config takes from its own buses and PWM channels or from the
//! machine's, or that the header does not have.

use lcdd_hardware::board::header;
use lcdd_hardware::board::linux::Pi;
use lcdd_hardware::config::claims::{Claim, Resource};
use lcdd_protocol::hint::quote;
use lcdd_table::{self as table, ConfigIssue};

use super::DisplayConfig;

pub fn check(claims: &[&Claim], pi: &Pi, warnings: &mut Vec<ConfigIssue>) -> table::Result<()> {
    let user_of = |line| {
        let wanted = Resource::Line(None, line);
        claims
            .iter()
            .copied()
            .find(|claim| claim.resource == wanted)
    };
    for claim in claims {
        let owner = quote(&claim.display);
        let (kind, needed, optional) = bus_lines(&claim.resource);
        let taken = |line, fix: &str| {
            Some(user_of(line)?.issue(format!(
                "GPIO {line} belongs to the {kind} bus of {owner}; {fix}"
            )))
        };
        if let Some(issue) = needed
            .iter()
            .find_map(|&line| taken(line, "choose a free line"))
        {
            return Err(issue);
        }
        warnings.extend(optional.iter().filter_map(|&(line, fix)| taken(line, fix)));

        match claim.resource {
            Resource::Line(None, line) if header::position_of(line).is_none() => {
                warnings.push(claim.issue(not_on_header(line)))
            }
            Resource::Pwm(None, channel) => warnings.extend(pwm_clash(claim, channel, pi, user_of)),
            _ => {}
        }
    }
    Ok(())
}

/// The kernel gives such a line away with no error, and its bus does not get it back.
pub fn warn_of_live_buses(displays: &[DisplayConfig], pi: &Pi, warnings: &mut Vec<ConfigIssue>) {
    let real = displays.iter().filter(|display| !display.simulate);
    for claim in real.flat_map(|display| &display.resources.claims) {
        if let Resource::Line(None, line) = claim.resource
            && let Some(owner) = pi.taken.get(&line)
        {
            let issue = claim.issue(format!(
                "GPIO {line} belongs to {owner}, which is on and may lose it until the next boot; choose a free line, or turn that off"
            ));
            // The warning for a bus of the config's own says how to free the line.
            if !warnings.iter().any(|it| {
                it.offset == issue.offset && it.problem.starts_with(&format!("GPIO {line} belongs"))
            }) {
                warnings.push(issue);
            }
        }
    }
}

/// The kind of a bus, the lines that it needs, and those that an overlay can free, with the way.
fn bus_lines(bus: &Resource) -> (&'static str, &'static [u32], &'static [(u32, &'static str)]) {
    const MOVE_SELECT: &str =
        "it is a chip select, unless the overlay's cs0_pin, cs1_pin or cs2_pin moves that";
    const SPI0: [(u32, &str); 4] = [
        (7, "free it with dtoverlay=spi0-1cs"),
        (8, MOVE_SELECT),
        (
            9,
            "lcdd reads nothing, so free it with the no_miso of dtoverlay=spi0-1cs or spi0-2cs",
        ),
        (7, MOVE_SELECT),
    ];
    const SPI1: [(u32, &str); 4] = [
        (19, "it is MISO, which lcdd does not need"),
        (18, MOVE_SELECT),
        (17, MOVE_SELECT),
        (16, MOVE_SELECT),
    ];
    let (Resource::Spi(device) | Resource::I2c(device, _)) = bus else {
        return ("", &[], &[]);
    };
    match device.to_str().unwrap_or_default() {
        "/dev/i2c-0" => ("I2C", &[0, 1], &[]),
        "/dev/i2c-1" => ("I2C", &[2, 3], &[]),
        "/dev/spidev0.0" => ("SPI", &[10, 11], &SPI0[..3]),
        "/dev/spidev0.1" => ("SPI", &[10, 11], &SPI0[1..]),
        "/dev/spidev1.0" => ("SPI", &[20, 21], &SPI1[..2]),
        "/dev/spidev1.1" => ("SPI", &[20, 21], &SPI1[..3]),
        "/dev/spidev1.2" => ("SPI", &[20, 21], &SPI1),
        _ => ("", &[], &[]),
    }
}

fn not_on_header(line: u32) -> String {
    let guess = header::line_at(line).map(|meant| {
        format!("; if that is a position on the header, write {meant}, for GPIO {meant}")
    });
    format!(
        "a Pi's header has only GPIO 0 to 27, and GPIO {line} may be wired to its Wi-Fi or its SD card{}",
        guess.unwrap_or_default()
    )
}

/// Claiming a line takes it from the PWM until the next boot, with no error.
fn pwm_clash<'a>(
    pwm: &Claim,
    channel: u32,
    pi: &Pi,
    user_of: impl Fn(u32) -> Option<&'a Claim>,
) -> Option<ConfigIssue> {
    let (usual, other) = header::pwm_lines(channel)?;
    if pi.is_pi_5 && channel < 2 {
        let user = user_of(other)?.describe();
        return Some(pwm.issue(format!(
            "on a Pi 5, PWM channel {channel} comes out on GPIO {other}, which is {user}; move that wire, or set channel = {} for GPIO {usual}",
            channel + 2
        )));
    }
    let first = user_of(usual)?.describe();
    Some(pwm.issue(match user_of(other) {
        Some(second) => format!(
            "PWM channel {channel} comes out on GPIO {other} or {usual}, and both are taken, by {} and {first}; move one of those wires",
            second.describe()
        ),
        None => format!(
            "PWM channel {channel} usually comes out on GPIO {usual}, which is {first}; move that wire, or put the channel on GPIO {other} in its overlay"
        ),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Config;

    const ON_SPI: &str = "[[display]]\nname = 'a'\nmodule = 'BO128128C'\nspi = '/dev/spidev0.0'\n";

    fn warnings(pi: &Pi, keys: &str) -> Vec<String> {
        let config = Config::parse_on(pi, &format!("{ON_SPI}{keys}"), "f".as_ref(), false);
        config.unwrap().warnings
    }

    #[test]
    fn a_pin_of_a_live_bus_gets_one_warning() {
        let taken = [(2, "the I2C bus i2c-1"), (9, "the SPI bus spi0")];
        let pi = Pi {
            is_pi_5: false,
            taken: taken.map(|(line, owner)| (line, owner.to_owned())).into(),
        };
        for (keys, wanted) in [
            (
                "pins = { a0 = 24, reset = 2 }",
                Some("f:5: display.pins.reset: GPIO 2 belongs to the I2C bus i2c-1"),
            ),
            ("pins.a0 = 24\nbuttons.ok = 2", Some("the I2C bus i2c-1")),
            ("pins.a0 = 9", Some("no_miso")),
            ("pins.a0 = 24", None),
            ("pins.a0 = 2\ngpiochip = 'expander'", None),
            ("pins.a0 = 2\nsimulate = true", None),
        ] {
            let found = warnings(&pi, keys);
            assert_eq!(found.len(), wanted.iter().len(), "{keys}: {found:?}");
            assert!(wanted.is_none_or(|it| found[0].contains(it)), "{found:?}");
        }
    }

    #[test]
    fn a_pwm_channel_has_another_pin_on_a_pi_5() {
        for (is_pi_5, channel, line, clashes) in [
            (true, 0, 12, true),
            (true, 1, 13, true),
            (true, 0, 18, false),
            (true, 2, 18, true),
            (false, 0, 12, false),
            (false, 0, 18, true),
        ] {
            let pi = Pi {
                is_pi_5,
                ..Pi::default()
            };
            let keys = format!("pins.a0 = {line}\nbacklight_pwm.channel = {channel}");
            assert_eq!(
                warnings(&pi, &keys).len(),
                usize::from(clashes),
                "{is_pi_5} {keys}"
            );
        }
    }
}
