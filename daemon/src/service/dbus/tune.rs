//! `Display.Tune`: who may call it, and its values as the config would have them.

use std::collections::BTreeMap;

use lcdd_protocol::ErrorKind;
use lcdd_protocol::value::Value;

use super::call::{Answer, Call};
use super::callers::{Callers, ROOT_USER};
use crate::service::displays::Displays;

/// Many times all the tuning keys of any module.
const MAX_BYTES: usize = 8192;

pub async fn call(
    call: &Call,
    index: usize,
    displays: &mut Displays,
    callers: &mut Callers,
) -> Answer {
    // The system bus's policy says much the same, but other buses have none.
    let user = callers.user(&call.sender).await?;
    if user != ROOT_USER && user != rustix::process::geteuid().as_raw() {
        return Err(ErrorKind::AccessDenied.because("only root may tune a display; use sudo"));
    }
    let keys: BTreeMap<String, Value> = call.arguments_within(MAX_BYTES)?;
    let keys = keys.into_iter().map(|(key, value)| (key, in_toml(value)));
    displays.tune(index, keys.collect())?;
    Ok(call.reply(&()))
}

fn in_toml(value: Value) -> toml::Value {
    let list = |items: Vec<Value>| Vec::from_iter(items.into_iter().map(in_toml)).into();
    match value {
        Value::Bool(flag) => flag.into(),
        Value::Number(number) if number.fract() == 0.0 => (number as i64).into(),
        Value::Number(number) => number.into(),
        // A shell strips the quotes, so what is no TOML value is a word.
        Value::Text(text) | Value::Untyped(text) => text.trim().parse().unwrap_or(text.into()),
        Value::Bytes(bytes) => bytes.into(),
        Value::Numbers(numbers) => list(numbers.into_iter().map(Value::Number).collect()),
        Value::List(items) => list(items),
    }
}
