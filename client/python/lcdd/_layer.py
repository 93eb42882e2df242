"""Layers: rectangles over a display that give back what they covered."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass, fields
from typing import Any

from . import _values
from ._canvas import Canvas, Property, Surface, WritableProperty
from ._connection import DISPLAY, PROPERTIES, SERVICE, Connection
from ._errors import AccessDenied, NoBus, NotFound, NotRunning
from ._events import Events, property_changes
from ._listener import subscription
from ._options import LayerOptions
from ._threads import serialized

LAYER = f"{SERVICE}.Layer"


class Layer(Canvas):
    """A layer of this program. `Display.layer` makes one, and it shows from its first drawing.

    If the daemon has lost it, as after a restart, the next call makes it again. It is then blank,
    but has its options and the properties that were set.
    """

    __slots__ = ("_display", "_is_closed", "_options")
    _INTERFACE = LAYER

    name: Property[str] = Property("Its name in listings, or empty.")
    user: Property[int] = Property("The id of the Unix user who made it.")
    keep: Property[bool] = Property("Whether it outlives this program.")
    x: Property[int] = Property("Its left edge, in pixels or cells.")
    y: Property[int] = Property("Its top edge.")
    width: Property[int] = Property("Its width, in pixels or cells.")
    height: Property[int] = Property("Its height.")
    showing: Property[bool] = Property("Whether any of it is in the picture.")
    priority: WritableProperty[int] = WritableProperty("Higher covers lower.")
    visible: WritableProperty[bool] = WritableProperty("Whether this program wants it shown.")
    dark: WritableProperty[bool] = WritableProperty("Whether the panel is off while it shows.")
    contrast: WritableProperty[int] = WritableProperty("The display's while it lives, or -1.")
    backlight: WritableProperty[int] = WritableProperty("The display's while it lives, or -1.")
    leave_picture: WritableProperty[bool] = WritableProperty("Whether its picture outlasts it.")

    def __init__(self, display: Canvas, options: LayerOptions) -> None:
        self._connection = display._connection
        self._display = display
        # Each property that can be set is also an option, so this is all that it takes to make it.
        self._options = _values.options(options)
        self._is_closed = False
        self._path = ""

    def changes(self) -> Events[dict[str, Any]]:
        """Each change to its properties, such as `{"showing": True}` when its turn comes."""
        request = subscription(PROPERTIES, first_argument=LAYER)
        return property_changes(self._connection.address, request, lambda: self._path)

    @serialized
    def close(self) -> None:
        """Removes it for good, even if it is a kept one. What it covered comes back."""
        if not self._is_closed:
            self._is_closed = True
            with contextlib.suppress(NoBus, NotRunning, NotFound, AccessDenied):
                self._connection.call(self._path, LAYER, "Close", may_start=False)

    def __enter__(self) -> Layer:
        return self

    def __exit__(self, *exception: object) -> None:
        """Closes it, unless it was made to be kept."""
        _, is_kept = self._options.get("keep", ("b", False))
        if not is_kept:
            self.close()

    def _create(self) -> None:
        (self._path,) = self._display._call(DISPLAY, "CreateLayer", "a{sv}", self._options)

    def _call(
        self, interface: str, method: str, signature: str = "", *arguments: object
    ) -> tuple[Any, ...]:
        path = self._path
        # Access is denied if the layer belongs to an earlier connection, such as a fork's parent.
        with contextlib.suppress(NotFound, AccessDenied):
            if path and not self._is_closed:
                return self._connection.call(path, interface, method, signature, *arguments)
        self._replace(path)
        return self._connection.call(self._path, interface, method, signature, *arguments)

    @serialized
    def _replace(self, lost_path: str) -> None:
        if self._is_closed:
            raise NotFound("this layer was closed; make another with Display.layer")
        # Another thread may have made it again already.
        if self._path == lost_path:
            self._create()

    @serialized
    def _set(self, attribute: str, value: object) -> None:
        super()._set(attribute, value)
        self._options.update(_values.options({attribute: value}))

    def _surface(self) -> Surface:
        return self._display._surface()._replace(size=(self.width, self.height))


@dataclass(frozen=True)
class LayerInfo:
    """A layer of any program, as `Display.layers` lists it. The fields are as in `Layer`."""

    path: str
    name: str
    user: int
    keep: bool
    x: int
    y: int
    width: int
    height: int
    priority: int
    visible: bool
    dark: bool
    showing: bool


def read_layer(connection: Connection, path: str) -> LayerInfo:
    """Describes the layer at `path`."""
    (values,) = connection.call(path, PROPERTIES, "GetAll", "s", LAYER)
    return LayerInfo(path, *(values[field.name.title()][1] for field in fields(LayerInfo)[1:]))
