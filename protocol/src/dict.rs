//! `a{sv}`, read key by key so that an unknown key can be told from the known ones.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use zbus::{Signature, Type};

use crate::hint;
use crate::value::{Field, Value};

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Dict {
    values: BTreeMap<String, Value>,
    #[serde(skip)]
    known: Vec<&'static str>,
}

/// A group of keys in a [`Dict`].
pub trait Keys: Sized {
    fn take(dict: &mut Dict) -> Result<Self, String>;
    fn put(&self, dict: &mut Dict);
}

impl Dict {
    /// Runs `reader`, and refuses any key that it did not ask for.
    pub fn read<T>(
        mut self,
        reader: impl FnOnce(&mut Self) -> Result<T, String>,
    ) -> Result<T, String> {
        let result = reader(&mut self)?;
        match self.values.keys().next() {
            Some(key) => Err(hint::unknown("option", key, &self.known)),
            None => Ok(result),
        }
    }

    pub fn take<T: Field>(&mut self, key: &'static str) -> Result<Option<T>, String> {
        self.known.push(key);
        let value = self.values.remove(key).map(T::from_value).transpose();
        value.map_err(|problem| format!("option \"{key}\": {problem}"))
    }

    pub fn require<T: Field>(&mut self, key: &'static str) -> Result<T, String> {
        self.take(key)?
            .ok_or_else(|| format!("the option \"{key}\" is missing"))
    }

    pub fn put(&mut self, key: &str, value: &impl Field) {
        self.values.insert(key.to_owned(), value.to_value());
    }
}

impl Type for Dict {
    const SIGNATURE: &'static Signature = <BTreeMap<String, Value>>::SIGNATURE;
}
