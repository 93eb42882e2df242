//! A method call coming in: its arguments, and its reply.

use std::fmt;
use std::num::NonZeroU32;
use std::sync::OnceLock;

use lcdd_protocol::{Error, ErrorKind, hint, limits};
use serde::{Deserialize, Serialize};
use tracing::error;
use zbus::message::{Body, Flags, Type as MessageType};
use zbus::wire::serialized::Data;
use zbus::{DynamicType, Message, Type};

use super::interfaces::interface_with;

const OPTIONS: &str = "a{sv}";
/// The types that may stand for the variant in [`OPTIONS`]: strings, booleans and numbers.
const PLAIN_TYPES: &str = "sbynqiuxtd";

/// The reply, or `None` if there is to be none yet.
pub type Answer = Result<Option<Message>, Error>;

#[derive(Clone)]
pub struct Call {
    body: Body,
    /// The body with empty options added, for a call that has left them out.
    completed: OnceLock<Data<'static, 'static>>,
    pub path: String,
    /// For a call that names none, it is the one that has the method, or empty.
    pub interface: String,
    pub member: String,
    /// The caller's unique name on the bus.
    pub sender: String,
}

impl Call {
    /// `None` for any other kind of message.
    pub fn new(message: Message) -> Option<Self> {
        let header = message.header();
        (message.message_type() == MessageType::MethodCall).then_some(())?;
        Some(Self {
            body: message.body(),
            completed: OnceLock::new(),
            path: header.path()?.to_string(),
            interface: match header.interface() {
                Some(interface) => interface.to_string(),
                None => interface_with(header.member()?)
                    .unwrap_or_default()
                    .to_owned(),
            },
            member: header.member()?.to_string(),
            sender: header.sender()?.to_string(),
        })
    }

    pub fn names_interface(&self) -> bool {
        self.body.message().header().interface().is_some()
    }

    pub fn serial(&self) -> NonZeroU32 {
        self.body.message().primary_header().serial_num()
    }

    pub fn wants_reply(&self) -> bool {
        let flags = self.body.message().primary_header().flags();
        !flags.contains(Flags::NO_REPLY_EXPECTED)
    }

    /// Options at the end may be left out, and their values may be of one plain type, as in
    /// `a{ss}`. Some clients, such as dbus-send, can write nothing else.
    pub fn arguments<'a, T: Deserialize<'a> + Type>(&'a self) -> Result<T, Error> {
        self.arguments_within(limits::CALL_BYTES)
    }

    pub fn arguments_within<'a, T: Deserialize<'a> + Type>(
        &'a self,
        max_bytes: usize,
    ) -> Result<T, Error> {
        if self.body.len() > max_bytes {
            return Err(ErrorKind::LimitsExceeded.because(format!(
                "this call has {} bytes, and the limit is {max_bytes}; send less at once",
                self.body.len()
            )));
        }
        let (wanted, given) = (T::SIGNATURE, self.body.signature());
        let decoded = if wanted == given {
            self.body.deserialize()
        } else {
            let (wanted_text, given_text) =
                (wanted.to_string_no_parens(), given.to_string_no_parens());
            let has_options_of =
                |plain| wanted_text.replace(OPTIONS, &format!("a{{s{plain}}}")) == given_text;
            let decoded = if wanted_text.strip_suffix(OPTIONS) == Some(&given_text) {
                self.with_empty_options().deserialize()
            } else if wanted_text.contains(OPTIONS) && PLAIN_TYPES.chars().any(has_options_of) {
                self.body.data().deserialize_for_signature(given)
            } else {
                return Err(self.wrong_types(&wanted_text, &given_text));
            };
            decoded.map(|(arguments, _)| arguments)
        };
        decoded.map_err(|error| Error::from_decoder(&error.to_string()))
    }

    pub fn unknown_method(&self) -> Error {
        let owner = match self.names_interface() {
            true => &self.interface,
            false => "this object",
        };
        let method = hint::quote(&self.member);
        ErrorKind::UnknownMethod.because(format!("{owner} has no method {method}"))
    }

    /// `None` if the caller wants no reply.
    pub fn reply(&self, body: &(impl Serialize + DynamicType)) -> Option<Message> {
        self.wants_reply()
            .then(|| built(Message::method_return(&self.body.message().header()).build(body)))?
    }

    /// `None` if the caller wants no reply.
    pub fn refusal(&self, error: &Error) -> Option<Message> {
        let header = self.body.message().header();
        self.wants_reply().then(|| {
            built(Message::error(&header, error.kind().as_str()).build(&error.to_string()))
        })?
    }

    fn with_empty_options(&self) -> &Data<'static, 'static> {
        self.completed.get_or_init(|| {
            // An empty array is a length of 0 in 4 aligned bytes, then padding to its items' 8.
            let mut bytes = self.body.data().to_vec();
            bytes.resize((bytes.len().next_multiple_of(4) + 4).next_multiple_of(8), 0);
            Data::new(bytes, self.body.data().context())
        })
    }

    fn wrong_types(&self, wanted: &str, given: &str) -> Error {
        // dbus-python looks up the types only for a call that names its interface.
        let fix = match self.names_interface() {
            true => String::new(),
            false => format!(
                "; in Python, call through dbus.Interface(object, \"{}\")",
                self.interface
            ),
        };
        ErrorKind::InvalidArgs.because(format!(
            "{} takes arguments of type \"{wanted}\", not \"{given}\"{fix}",
            self.member
        ))
    }
}

/// For the log. The bus allows no control character in these names, but a path may be long.
impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} on {:.256} from {}",
            self.member, self.path, self.sender
        )
    }
}

pub fn built(message: zbus::Result<Message>) -> Option<Message> {
    message
        .inspect_err(|problem| error!("cannot build a D-Bus message: {problem}"))
        .ok()
}
