//! `org.lcdd.Lcd1.Emulator`.

use std::time::{Duration, Instant};

use lcdd_emulator::{EmulatedBoard, Injection, Probe};
use lcdd_protocol::{Error, ErrorKind, hint, limits};

use super::call::{Answer, Call};
use super::values::Properties;
use crate::input::InputEvent;
use crate::service::display::Display;
use crate::worker::Output;

const LONGEST_HANG_MILLISECONDS: u32 = 60_000;

pub fn call(call: &Call, display: &mut Display) -> Answer {
    let Some((board, probe)) = &display.emulator else {
        return Err(ErrorKind::UnknownInterface.because("only a simulated display has an emulator"));
    };
    match call.member.as_str() {
        "Glass" => {
            let pixels = call.arguments().map(|()| probe.screenshot().pixels)?;
            let levels = serde_bytes::Bytes::new(pixels.items());
            return Ok(call.reply(&(pixels.width(), pixels.height(), levels)));
        }
        "Report" => {
            return call
                .arguments()
                .map(|()| call.reply(&report(display, board, probe)));
        }
        "Inject" => {
            let (name, value) = call.arguments()?;
            probe.inject(fault(name, value)?);
        }
        "Press" | "Release" => {
            let events = set_button(display, call.arguments()?, call.member == "Press")?;
            display.on_input(events, Instant::now());
        }
        "Turn" => display.on_input(turn(display, call.arguments()?)?, Instant::now()),
        _ => return Err(call.unknown_method()),
    }
    Ok(call.reply(&()))
}

fn report(display: &Display, board: &EmulatedBoard, probe: &Probe) -> Properties {
    let report = probe.report();
    let broken: Vec<String> = report.violations.iter().map(ToString::to_string).collect();
    let nanoseconds = |time: Duration| (time.as_nanos() as i64).into();
    let level = |output: &Option<Output>| match output.as_ref()? {
        Output::Line { chip, line, .. } => board.level(chip.as_deref(), *line).map(f64::from),
        Output::Pwm { channel, .. } => board.duty(channel),
        Output::Device(name) => board.brightness(name),
        Output::Backpack => report.backlight.map(f64::from),
    };
    let entries = [
        ("broken-rules", Some(broken.into())),
        ("bytes", Some(report.bytes.cast_signed().into())),
        ("transfers", Some(report.transfers.cast_signed().into())),
        ("gpio-calls", Some(report.gpio_calls.cast_signed().into())),
        ("blinks", Some(report.blinks.cast_signed().into())),
        ("busy-ns", Some(nanoseconds(report.busy))),
        ("first-byte-ns", report.first_byte.map(nanoseconds)),
        ("volts", report.volts.map(Into::into)),
        ("brightness", report.brightness.map(Into::into)),
        (
            "backlight",
            level(&display.config.backlight_output).map(Into::into),
        ),
        (
            "contrast-duty",
            level(&display.config.contrast_output).map(Into::into),
        ),
    ];
    entries
        .into_iter()
        .filter_map(|(key, value)| Some((key, value?)))
        .collect()
}

fn fault(name: &str, value: i32) -> Result<Injection, Error> {
    let count = u32::try_from(value)
        .map_err(|_| ErrorKind::InvalidArgs.because("the value cannot be negative"))?;
    if name == "hang" && count > LONGEST_HANG_MILLISECONDS {
        let problem = format!("a hang lasts {LONGEST_HANG_MILLISECONDS} ms at most");
        return Err(ErrorKind::LimitsExceeded.because(problem));
    }
    let faults = [
        ("unplug", Injection::Unplug),
        ("plug", Injection::Plug),
        ("fail", Injection::Fail { after: count }),
        ("hang", Injection::Hang(Duration::from_millis(count.into()))),
        ("scramble", Injection::Scramble { seed: count.into() }),
        ("brown-out", Injection::BrownOut),
        ("lose-nibble", Injection::LoseNibble),
    ];
    Ok(faults[place_among(&faults.map(|(name, _)| name), "fault", name)?].1)
}

/// Where `name` is in the list of all that are a `what`.
fn place_among(names: &[&str], what: &str, name: &str) -> Result<usize, Error> {
    let place = names.iter().position(|&known| known == name);
    place.ok_or_else(|| ErrorKind::InvalidArgs.because(hint::unknown(what, name, names)))
}

fn set_button(display: &Display, name: &str, pressed: bool) -> Result<Vec<InputEvent>, Error> {
    let names = Vec::from_iter(display.button_names());
    if names.is_empty() {
        return Err(lacks("buttons"));
    }
    let index = place_among(&names, "button", name)?;
    let has_moved = display
        .controls
        .iter()
        .any(|it| it.held.contains_key(&index) != pressed);
    Ok(Vec::from_iter(
        has_moved.then_some(InputEvent::Button { index, pressed }),
    ))
}

fn turn(display: &Display, steps: i32) -> Result<Vec<InputEvent>, Error> {
    let knob = display.config.inputs.as_ref().and_then(|it| it.knob);
    knob.ok_or_else(|| lacks("knob"))?;
    let (clicks, steps) = (steps.unsigned_abs() as usize, steps.signum());
    if clicks > limits::EMULATED_STEPS {
        let problem = format!("one turn has {} steps at most", limits::EMULATED_STEPS);
        return Err(ErrorKind::LimitsExceeded.because(problem));
    }
    Ok(vec![InputEvent::Knob { steps }; clicks])
}

fn lacks(key: &str) -> Error {
    ErrorKind::NotSupported.because(format!(
        "this display has no {key}; set {key} in its config"
    ))
}
