"""The whole screen for a script that believes it owns the display."""

from __future__ import annotations

import contextlib
import os
import time
from collections.abc import Callable
from typing import Protocol

from . import _values
from ._canvas import Drawing
from ._connection import ROOT
from ._display import Display
from ._errors import Error, InvalidArgs, Offline
from ._layer import Layer
from ._listener import Listener
from ._options import LayerOptions
from ._threads import serialized

# The time of a frame while the display is offline, so that a loop does not spin.
OFFLINE_FRAME_SECONDS = 0.05
# A layer's contrast or backlight, when it leaves that to the display.
NOT_HELD = -1


class Picture(Protocol):
    """All that a script shows. Equal pictures look the same."""

    def paint(self, frame: Drawing) -> None:
        """Covers everything, since the layer may be new."""


class Overlay(Layer):
    """A layer that is always drawn whole, and comes back by itself after a restart.

    The daemon has it from the first change on, and again from the first one after `close`.
    """

    _display: Display

    def __init__(self, display: Display, name: str, priority: int) -> None:
        options = LayerOptions(name=name, priority=priority, leave_picture=False, dark=False)
        options.update({"contrast": NOT_HELD, "backlight": NOT_HELD})
        super().__init__(display, options)
        self.picture: Picture | None = None
        self._restarts: _Restarts | None = None

    @serialized
    def draw(self, picture: Picture) -> bool:
        """Shows the picture. Returns whether it differs from the last."""
        if self._path and picture == self.picture:
            return False
        self._paint(picture)
        self.picture = picture
        return True

    def flush(self) -> None:
        """Waits for the screen. An outage is no error, since the daemon shows the frame later."""
        try:
            self._display.flush()
        except Offline:
            time.sleep(OFFLINE_FRAME_SECONDS)

    @serialized
    def set(self, **settings: int) -> None:
        """Writes those of the properties that differ."""
        for name, value in settings.items():
            if not _values.options({name: value}).items() <= self._options.items():
                self._set(name, value)

    def set_contrast(self, level: float, highest: int) -> None:
        """Takes a level on the scale of the script's library."""
        if not 0 <= level <= highest:
            raise InvalidArgs(f"contrast goes from 0 to {highest}, not {level}")
        self.set(contrast=round(level * 100 / highest))

    def switch_backlight(self, is_on: bool) -> None:
        """On is the display's own level, unless that is off."""
        level = self._display.backlight if is_on else 0
        if is_on and level == 0:
            level = 100
        elif is_on and self.picture:
            # Only a layer with no picture must hold a level, to undo an earlier script's "off".
            level = NOT_HELD
        self.set(backlight=level)

    @serialized
    def close(self) -> None:
        if self._restarts:
            self._restarts.close()
        if self._path:
            super().close()
        self._path, self._is_closed, self.picture, self._restarts = "", False, None, None

    def _create(self) -> None:
        self._restarts = self._restarts or _Restarts(self._connection.address, self._restore)
        super()._create()
        if self.picture:
            self._paint(self.picture)

    def _paint(self, picture: Picture) -> None:
        with self.frame() as frame:
            picture.paint(frame)

    @serialized
    def _restore(self) -> None:
        # If the bus is back before the daemon, this is called again when the daemon arrives.
        with contextlib.suppress(Error):
            self._connection.call(ROOT, "org.freedesktop.DBus.Peer", "Ping", may_start=False)
            if self._path:
                self._get("name")  # Any call makes a lost layer again.


class _Restarts(Listener):
    """Calls `restore` whenever the daemon may have lost its layers."""

    def __init__(self, address: str, restore: Callable[[], None]) -> None:
        super().__init__(address)
        self._restore = restore
        self.start()

    def on_restart(self) -> None:
        self._restore()


_overlays: dict[tuple[Display, str, int], Overlay] = {}


def overlay_on(display: Display, name: str, priority: int = 0) -> Overlay:
    """The program's overlay there. Some scripts open their display anew for every picture."""
    key = (display, name, priority)
    return _overlays.get(key) or _overlays.setdefault(key, Overlay(*key))


def _leave_the_parent_s_layers() -> None:
    for overlay in _overlays.values():
        overlay._path, overlay._restarts = "", None


os.register_at_fork(after_in_child=_leave_the_parent_s_layers)
