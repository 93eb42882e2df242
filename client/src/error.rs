//! Why a call failed.

use lcdd_protocol::ErrorKind;
use lcdd_protocol::hint::printable;
use zbus::{DBusError, Message};

use crate::bus::is_from_bus;

/// The result of a call to the daemon.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. Each message names the cause and the fix, and is safe to print.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bus cannot be reached, or the connection to it is lost.
    #[error("{0}")]
    NoBus(String),
    /// The daemon is not on the bus, and the bus cannot start it.
    #[error(
        "lcdd is not running on this bus; start it with `sudo systemctl start lcdd`, \
         or look for the cause with `lcdctl doctor`"
    )]
    NotRunning,
    /// The caller is not in the group `lcdd`, or the layer is someone else's.
    #[error("{0}")]
    AccessDenied(String),
    /// The display does not answer. What was drawn is kept, and appears once it does.
    #[error("{0}")]
    Offline(String),
    /// There is no such display or layer, or there no longer is.
    #[error("{0}")]
    NotFound(String),
    /// An argument or an option is wrong.
    #[error("{0}")]
    InvalidArgs(String),
    /// This display cannot do that.
    #[error("{0}")]
    NotSupported(String),
    /// The call passes one of the [`limits`](crate::limits).
    #[error("{0}")]
    LimitsExceeded(String),
    /// Something else went wrong.
    #[error("{0}")]
    Failed(String),
}

const JOIN_THE_GROUP: &str = "only root and the group lcdd may use lcdd; join it with \
                              `sudo usermod -aG lcdd $USER`, then log in again";

impl Error {
    /// Not a `From`, so that zbus stays out of the public interface.
    pub(crate) fn from_zbus(error: zbus::Error) -> Self {
        match error {
            zbus::Error::MethodError(name, message, _) => Self::named(&name, message.as_deref()),
            zbus::Error::FDO(error) => Self::named(&error.name(), error.description()),
            zbus::Error::InputOutput(cause) => {
                Self::NoBus(format!("the connection to the bus is lost: {cause}"))
            }
            other => Self::Failed(printable(&other.to_string())),
        }
    }

    /// An error reply to a call, from the daemon or from the bus in its place.
    pub(crate) fn from_reply(reply: &Message) -> Self {
        match Self::from_zbus(reply.clone().into()) {
            Self::AccessDenied(_) if is_from_bus(reply) => {
                Self::AccessDenied(JOIN_THE_GROUP.into())
            }
            error => error,
        }
    }

    fn named(name: &str, message: Option<&str>) -> Self {
        let message = printable(message.unwrap_or(name));
        match name.trim_start_matches("org.freedesktop.DBus.Error.") {
            "ServiceUnknown" | "NameHasNoOwner" | "NoReply" => Self::NotRunning,
            cause if is_failure_to_start(cause) => Self::Failed(format!(
                "lcdd is not running, and the bus could not start it ({message}); \
                 see `journalctl -u lcdd`"
            )),
            _ => Self::of_kind(name.parse().unwrap_or(ErrorKind::Failed), message),
        }
    }

    fn of_kind(kind: ErrorKind, message: String) -> Self {
        match kind {
            ErrorKind::AccessDenied => Self::AccessDenied(message),
            ErrorKind::Offline => Self::Offline(message),
            ErrorKind::UnknownObject => Self::NotFound(message),
            ErrorKind::InvalidArgs => Self::InvalidArgs(message),
            ErrorKind::NotSupported => Self::NotSupported(message),
            ErrorKind::LimitsExceeded => Self::LimitsExceeded(message),
            _ => Self::Failed(message),
        }
    }
}

fn is_failure_to_start(name: &str) -> bool {
    name == "TimedOut"
        || name.starts_with("Spawn.")
        || name.starts_with("org.freedesktop.systemd1.")
}

impl From<lcdd_protocol::Error> for Error {
    fn from(error: lcdd_protocol::Error) -> Self {
        Self::of_kind(error.kind(), error.to_string())
    }
}
