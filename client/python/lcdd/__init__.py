"""Draws on small displays through the lcdd daemon.

>>> import lcdd
>>> display = lcdd.Display()
>>> display.text("Hello", align="center")

`lcdd.luma`, `lcdd.rplcd`, `lcdd.adafruit` and `lcdd.smbus` run scripts that were written for those
libraries.
"""

from ._canvas import Canvas, Frame
from ._display import Display, Snapshot, config_file, daemon_version, displays, is_simulated
from ._errors import (
    AccessDenied,
    Error,
    InvalidArgs,
    LimitsExceeded,
    NoBus,
    NotFound,
    NotRunning,
    NotSupported,
    Offline,
)
from ._events import Button, Events, Hold, Knob, Updated
from ._layer import Layer, LayerInfo

__version__ = "0.3.0"

__all__ = [
    "AccessDenied",
    "Button",
    "Canvas",
    "Display",
    "Error",
    "Events",
    "Frame",
    "Hold",
    "InvalidArgs",
    "Knob",
    "Layer",
    "LayerInfo",
    "LimitsExceeded",
    "NoBus",
    "NotFound",
    "NotRunning",
    "NotSupported",
    "Offline",
    "Snapshot",
    "Updated",
    "config_file",
    "daemon_version",
    "displays",
    "is_simulated",
]
