"""Turns plain Python values into the typed values of D-Bus."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable, Mapping
from typing import Any, SupportsFloat

from ._errors import InvalidArgs

# A D-Bus signature, and a value of that type.
Variant = tuple[str, Any]


def string(value: object) -> str:
    """Any value as text that D-Bus can carry: the bus drops a client that sends a NUL."""
    if isinstance(value, (bytes, bytearray)):
        value = value.decode(errors="replace")
    # A file name that is not UTF-8 holds lone surrogates, which UTF-8 cannot.
    text = str(value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text.replace("\0", "")


def octets(data: Any) -> bytes:
    """A buffer of bytes, such as a numpy array of uint8, or any numbers from 0 to 255."""
    with contextlib.suppress(TypeError):
        if (view := memoryview(data)).format == "B":
            return view.tobytes()
    try:
        return bytes(iter(data))
    except (TypeError, ValueError) as error:
        raise InvalidArgs(f"data: {error}") from None


def variant(name: str, value: object) -> Variant:
    """The value of the option or property `name`. The daemon judges whether it suits."""
    if isinstance(value, bool):
        return "b", value
    if isinstance(value, str):
        return "s", string(value)
    if isinstance(value, bytes):
        return "ay", value
    try:
        # Before the numbers, since a numpy array claims to be one.
        if isinstance(value, Iterable):
            return "ad", [math.nan if item is None else float(item) for item in value]
        if isinstance(value, SupportsFloat):
            number = float(value)
            is_integer = number.is_integer() and -(2**31) <= number < 2**31
            return ("i", int(number)) if is_integer else ("d", number)
    except (TypeError, ValueError, OverflowError) as error:
        raise InvalidArgs(f"{name}: {error}") from None
    raise InvalidArgs(f"{name} cannot be of type {type(value).__name__}")


def options(values: Mapping[str, object]) -> dict[str, Variant]:
    """Keyword arguments as `a{sv}`. `None` leaves an option at its default."""
    return {
        string(name).replace("_", "-"): variant(name, value)
        for name, value in values.items()
        if value is not None
    }
