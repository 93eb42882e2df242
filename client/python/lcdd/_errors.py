"""The exceptions, and the D-Bus errors that they stand for."""

from __future__ import annotations

import re

from ._options import LayerOptions, NotifyOptions


class Error(Exception):
    """A call to lcdd failed. The message names the cause and the fix."""


class NoBus(Error, ConnectionError):
    """The bus cannot be reached, or the connection to it was lost."""


class NotRunning(Error, ConnectionError):
    """The daemon is not on the bus, and the bus cannot start it."""


class AccessDenied(Error, PermissionError):
    """The user is not in the group lcdd, or the call needs root or another user."""


class NotFound(Error, LookupError):
    """There is no such display, or the layer was closed."""


class InvalidArgs(Error, ValueError):
    """An argument or an option is wrong."""


class NotSupported(Error):
    """This display cannot do that."""


class LimitsExceeded(Error):
    """The call passes one of the daemon's limits."""


class Offline(Error):
    """The display does not answer. What was drawn is kept, and appears once it does."""


# Tracebacks then show the name that a program imports.
for _class in (Error, *Error.__subclasses__()):
    _class.__module__ = "lcdd"

_CLASSES: dict[str, type[Error]] = {
    "AccessDenied": AccessDenied,
    "InvalidArgs": InvalidArgs,
    "LimitsExceeded": LimitsExceeded,
    "NotSupported": NotSupported,
    "PropertyReadOnly": NotSupported,
    "UnknownInterface": NotSupported,
    "UnknownMethod": NotSupported,
    "UnknownObject": NotFound,
    "UnknownProperty": NotSupported,
    "org.lcdd.Lcd1.Error.Offline": Offline,
}

# How dbus-daemon and dbus-broker both word a refusal by their policy.
_REFUSED_BY_POLICY = "send message"
_KEYWORDS = "|".join({**LayerOptions.__annotations__, **NotifyOptions.__annotations__})
# An option as D-Bus spells it: one of those, or a misspelt one that the daemon quotes.
_OPTION = re.compile(rf'(?<=option ")[^"]+|\b({_KEYWORDS.replace("_", "-")})(?![\w-])')


def from_reply(name: str, message: str) -> Error:
    """The exception for an error reply, from the daemon or from the bus in its place."""
    name = name.removeprefix("org.freedesktop.DBus.Error.")
    if name in ("ServiceUnknown", "NameHasNoOwner", "NoReply"):
        return NotRunning(
            "lcdd is not running on this bus; start it with `sudo systemctl start lcdd`, "
            "or look for the cause with `lcdctl doctor`"
        )
    if name == "TimedOut" or name.startswith(("Spawn.", "org.freedesktop.systemd1.")):
        return NotRunning(f"the bus could not start lcdd ({message}); see `journalctl -u lcdd`")
    if name == "AccessDenied" and _REFUSED_BY_POLICY in message:
        return AccessDenied(
            "only root and the group lcdd may use lcdd; join it with "
            "`sudo usermod -aG lcdd $USER`, then log in again"
        )
    message = _OPTION.sub(lambda option: option[0].replace("-", "_"), message)
    return _CLASSES.get(name, Error)(message)
