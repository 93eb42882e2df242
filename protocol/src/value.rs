//! The value of an option or a property. Not part of the stable interface.
//!
//! zbus's own variant spends an enum on each byte of an array, too much for a bitmap.

use std::fmt;

use serde::de::{self, Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};
use zbus::{Signature, Type, as_variant};

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Bool(bool),
    /// Any integer type, or a double. Every valid number fits a double exactly.
    Number(f64),
    Text(String),
    /// A string from `a{ss}`, which may stand for a value of any type.
    Untyped(String),
    Bytes(Vec<u8>),
    Numbers(Vec<f64>),
    /// An array that holds something other than numbers.
    List(Vec<Value>),
}

/// A type that an option can have.
pub trait Field: Sized {
    fn from_value(value: Value) -> Result<Self, String>;
    fn to_value(&self) -> Value;
}

impl Value {
    fn from_items(items: Vec<Self>) -> Self {
        let number = |item: &Self| match *item {
            Self::Number(number) => Some(number),
            _ => None,
        };
        match items.iter().map(number).collect() {
            Some(numbers) => Self::Numbers(numbers),
            None => Self::List(items),
        }
    }

    /// Reads an untyped string as a boolean or a number, if it is one.
    fn typed(self) -> Self {
        let Self::Untyped(text) = &self else {
            return self;
        };
        let (flag, number) = (text.parse().map(Self::Bool), text.parse().map(Self::Number));
        flag.ok().or(number.ok()).unwrap_or(self)
    }

    fn is_not<T>(&self, wanted: &str) -> Result<T, String> {
        let found = match self {
            Self::Bool(flag) => flag.to_string(),
            Self::Number(number) => format!("{number:?}").trim_end_matches(".0").to_owned(),
            Self::Text(text) | Self::Untyped(text) => {
                format!("the string {}", crate::hint::quote(text))
            }
            Self::Bytes(_) | Self::Numbers(_) | Self::List(_) => "this array".to_owned(),
        };
        Err(format!("expected {wanted}, not {found}"))
    }
}

fn whole<T: TryFrom<i64>>(number: f64) -> Option<T> {
    (number.fract() == 0.0).then(|| T::try_from(number as i64).ok())?
}

impl Field for bool {
    fn from_value(value: Value) -> Result<Self, String> {
        match value.typed() {
            Value::Bool(flag) => Ok(flag),
            Value::Number(0.0) => Ok(false),
            Value::Number(1.0) => Ok(true),
            other => other.is_not("true or false"),
        }
    }

    fn to_value(&self) -> Value {
        Value::Bool(*self)
    }
}

impl Field for i32 {
    fn from_value(value: Value) -> Result<Self, String> {
        let value = value.typed();
        let integer = match value {
            Value::Number(number) => whole(number),
            _ => None,
        };
        integer.map_or_else(|| value.is_not("an integer that fits 32 bits"), Ok)
    }

    fn to_value(&self) -> Value {
        Value::Number(f64::from(*self))
    }
}

impl Field for f64 {
    fn from_value(value: Value) -> Result<Self, String> {
        match value.typed() {
            Value::Number(number) if number.is_finite() => Ok(number),
            other => other.is_not("a finite number"),
        }
    }

    fn to_value(&self) -> Value {
        Value::Number(*self)
    }
}

impl Field for String {
    fn from_value(value: Value) -> Result<Self, String> {
        match value {
            Value::Text(text) | Value::Untyped(text) => Ok(text),
            other => other.is_not("a string"),
        }
    }

    fn to_value(&self) -> Value {
        Value::Text(self.clone())
    }
}

impl Field for Vec<u8> {
    fn from_value(value: Value) -> Result<Self, String> {
        // Inside a dictionary, dbus-python sends a plain list as integers.
        let bytes = match value {
            Value::Bytes(bytes) => return Ok(bytes),
            Value::Numbers(ref numbers) => numbers.iter().map(|&n| whole(n)).collect(),
            _ => None,
        };
        bytes.map_or_else(|| value.is_not("an array of bytes from 0 to 255"), Ok)
    }

    fn to_value(&self) -> Value {
        Value::Bytes(self.clone())
    }
}

impl Field for Vec<f64> {
    fn from_value(value: Value) -> Result<Self, String> {
        match value {
            Value::Bytes(bytes) => Ok(bytes.into_iter().map(f64::from).collect()),
            Value::Numbers(numbers) if !numbers.iter().any(|n| n.is_infinite()) => Ok(numbers),
            other => other.is_not("an array of finite numbers"),
        }
    }

    fn to_value(&self) -> Value {
        Value::Numbers(self.clone())
    }
}

impl Type for Value {
    const SIGNATURE: &'static Signature = &Signature::Variant;
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Bool(flag) => as_variant::serialize(flag, serializer),
            Self::Number(number) => match whole::<i32>(*number) {
                Some(integer) => as_variant::serialize(&integer, serializer),
                None => as_variant::serialize(number, serializer),
            },
            Self::Text(text) | Self::Untyped(text) => as_variant::serialize(text, serializer),
            Self::Bytes(bytes) => {
                as_variant::serialize(&serde_bytes::Bytes::new(bytes), serializer)
            }
            Self::Numbers(numbers) => as_variant::serialize(numbers, serializer),
            Self::List(items) => as_variant::serialize(items, serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

/// Takes a variant, or a plain value that stands in its place.
struct ValueVisitor;

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a variant")
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::Untyped(text.to_owned()))
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(Value::Bool(flag))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(Value::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(Value::Number(number as f64))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(Value::Number(number))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Value, A::Error> {
        fn next<'de, T: Deserialize<'de>, A: SeqAccess<'de>>(parts: &mut A) -> Result<T, A::Error> {
            let part = parts.next_element()?;
            part.ok_or_else(|| de::Error::custom("a variant is cut short"))
        }
        let signature: Signature = next(&mut parts)?;
        Ok(match &signature {
            Signature::Str => Value::Text(next(&mut parts)?),
            Signature::Variant | Signature::Bool => next(&mut parts)?,
            number if is_number(number) => next(&mut parts)?,
            Signature::Array(item) if **item == Signature::U8 => {
                Value::Bytes(next::<&[u8], A>(&mut parts)?.to_vec())
            }
            Signature::Array(item) if is_number(item) => Value::Numbers(
                next::<Vec<Number>, A>(&mut parts)?
                    .into_iter()
                    .map(|number| number.0)
                    .collect(),
            ),
            Signature::Array(item) if is_plain(item) => Value::from_items(next(&mut parts)?),
            other => {
                return Err(de::Error::custom(format_args!(
                    "a value is a boolean, a number, a string or an array of those, \
                     not of type {other}"
                )));
            }
        })
    }
}

fn is_plain(signature: &Signature) -> bool {
    matches!(
        signature,
        Signature::Bool | Signature::Str | Signature::Variant
    )
}

fn is_number(signature: &Signature) -> bool {
    use Signature::{F64, I16, I32, I64, U8, U16, U32, U64};
    matches!(signature, U8 | I16 | U16 | I32 | U32 | I64 | U64 | F64)
}

/// An item of an array of numbers, of whichever type.
struct Number(f64);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::Number(number) => Ok(Self(number)),
            other => other.is_not("a number").map_err(de::Error::custom),
        }
    }
}
