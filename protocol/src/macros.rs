//! Macros that declare keywords and options together with their D-Bus form.

/// Declares an enum that travels as a string.
macro_rules! keywords {
    (
        $(#[$meta:meta])*
        pub enum $name:ident ($what:literal) { $($(#[$doc:meta])* $variant:ident = $word:literal,)+ }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name { $($(#[$doc])* $variant,)+ }

        impl $name {
            /// Every spelling that [`str::parse`] takes.
            pub const WORDS: &[&str] = &[$($word),+];

            /// The spelling on the bus.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $word,)+ }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl std::str::FromStr for $name {
            type Err = crate::Error;

            fn from_str(word: &str) -> Result<Self, crate::Error> {
                match word {
                    $($word => Ok(Self::$variant),)+
                    _ => Err(crate::ErrorKind::InvalidArgs
                        .because(crate::hint::unknown($what, word, Self::WORDS))),
                }
            }
        }

        impl crate::value::Field for $name {
            fn from_value(value: crate::value::Value) -> Result<Self, String> {
                String::from_value(value)?.parse().map_err(|error: crate::Error| error.to_string())
            }

            fn to_value(&self) -> crate::value::Value {
                crate::value::Value::Text(self.as_str().to_owned())
            }
        }
    };
}

/// Declares a struct of optional fields that travels as `a{sv}`, with a setter for each. After `with`
/// may come another such struct, whose keys travel in the same dictionary.
macro_rules! options {
    (
        $(#[$meta:meta])*
        pub struct $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty = $key:literal,)+ }
        $(with $(#[$group_doc:meta])* $group:ident: $group_type:ty)?
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Default, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$doc])* pub $field: Option<$type>,)+
            $($(#[$group_doc])* pub $group: $group_type,)?
        }

        impl $name {
            /// Every option at its default.
            pub fn new() -> Self {
                Self::default()
            }

            $(
                $(#[$doc])*
                #[must_use]
                pub fn $field(mut self, value: impl Into<$type>) -> Self {
                    self.$field = Some(value.into());
                    self
                }
            )+
            $(
                $(#[$group_doc])*
                #[must_use]
                pub fn $group(self, $group: $group_type) -> Self {
                    Self { $group, ..self }
                }
            )?
        }

        impl crate::dict::Keys for $name {
            fn take(dict: &mut crate::dict::Dict) -> Result<Self, String> {
                Ok(Self { $($field: dict.take($key)?,)+ $($group: <$group_type>::take(dict)?,)? })
            }

            fn put(&self, dict: &mut crate::dict::Dict) {
                $(if let Some(value) = &self.$field { dict.put($key, value); })+
                $(self.$group.put(dict);)?
            }
        }

        impl zbus::Type for $name {
            const SIGNATURE: &'static zbus::Signature = crate::dict::Dict::SIGNATURE;
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let mut dict = crate::dict::Dict::default();
                crate::dict::Keys::put(self, &mut dict);
                dict.serialize(serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                crate::dict::Dict::deserialize(from)?
                    .read(<Self as crate::dict::Keys>::take)
                    .map_err(serde::de::Error::custom)
            }
        }
    };
}
