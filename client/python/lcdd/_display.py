"""A display: finding it, its settings, its layers and its buttons."""

from __future__ import annotations

import contextlib
import json
import os
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, overload

from jeepney import message_bus  # type: ignore

from . import _values
from ._canvas import CELL_PIXELS, Canvas, Property, Surface, WritableProperty
from ._connection import DISPLAY, PROPERTIES, ROOT, SERVICE, Connection, connection_to
from ._errors import AccessDenied, InvalidArgs, NotFound, NotSupported
from ._events import Button, Events, Hold, Knob, SignalFeed, Updated, UpdateFeed, property_changes
from ._layer import Layer, LayerInfo, read_layer
from ._listener import subscription
from ._options import LayerOptions, NotifyOptions, TextOptions

if TYPE_CHECKING:
    from PIL.Image import Image
    from typing_extensions import Unpack

MANAGER = f"{SERVICE}.Manager"
INPUT = f"{SERVICE}.Input"

Kind = Literal["graphic", "character"]


class Snapshot(NamedTuple):
    """The picture as its viewer sees it: a byte of brightness for each pixel, row by row."""

    width: int
    height: int
    data: bytes

    def to_image(self) -> Image:
        """The same as a Pillow image in mode L."""
        from ._pictures import from_greys

        return from_greys((self.width, self.height), self.data)


class Display(Canvas):
    """One display of the daemon. What is drawn on it stays after the program ends.

    `name` is the one in the config; by default it is `$LCDD_DISPLAY`, or else the first display.
    `bus` is "system", "session" or a D-Bus address; by default `$LCDD_BUS`, or else "system".
    Threads may share it, and it goes on working after the daemon restarts.
    """

    __slots__ = ()
    _INTERFACE = DISPLAY

    name: Property[str] = Property("Its name in the config file.")
    module: Property[str] = Property("The module, such as BO128128C.")
    bus: Property[str] = Property("Its I2C or SPI device, such as /dev/i2c-1, or empty.")
    address: Property[int] = Property("Its I2C address, or -1.")
    backpack: Property[str] = Property("The kind of its I2C backpack, such as pcf8574, or empty.")
    kind: Property[Kind] = Property("Whether it is addressed in pixels or in cells.")
    width: Property[int] = Property("Pixels across, after rotation. A cell counts 5.")
    height: Property[int] = Property("Pixels down, after rotation. A cell counts 8.")
    columns: Property[int] = Property("Characters across, in the default font.")
    rows: Property[int] = Property("Rows of text, in the default font.")
    levels: Property[int] = Property("Grey levels: 2 or 16.")
    capabilities: Property[list[str]] = Property("What it can do, such as contrast or shapes.")
    glyph_slots: Property[int] = Property("User glyphs on a character display; otherwise 0.")
    font: Property[str] = Property("The default font; empty on a character display.")
    fonts: Property[list[str]] = Property("The fonts that text may name.")
    emissive: Property[bool] = Property("Whether a driven pixel is lit rather than dark.")
    dark_color: Property[str] = Property("How black looks on this screen, as #rrggbb.")
    light_color: Property[str] = Property("How white looks on this screen, as #rrggbb.")
    dot_pitch: Property[tuple[int, int]] = Property("Micrometres between pixels, across and down.")
    shift_margin: Property[int] = Property("Pixels to leave free at the right and the bottom.")
    tunables: Property[list[tuple[str, str, list[str]]]] = Property(
        "Keys for `tune`, each with its present value and the values to try."
    )
    state: Property[Literal["starting", "online", "offline"]] = Property("Whether it answers.")
    last_error: Property[str] = Property("The present fault and its likely fix, or empty.")
    contrast: WritableProperty[int] = WritableProperty("0 to 100; -1 without such a control.")
    backlight: WritableProperty[int] = WritableProperty("0 to 100; -1 without such a control.")
    inverted: WritableProperty[bool] = WritableProperty("Whether the picture is its negative.")
    powered: WritableProperty[bool] = WritableProperty("Whether the display is on.")

    def __init__(self, name: str | None = None, *, bus: str | None = None) -> None:
        self._connection = connection_to(bus)
        self._path = _find(self._connection, name or os.environ.get("LCDD_DISPLAY"))

    @property
    def layers(self) -> list[LayerInfo]:
        """The layers of all programs, lowest first."""
        layers = []
        for path in self._get("layers"):
            with contextlib.suppress(NotFound):
                layers.append(read_layer(self._connection, path))
        return layers

    @property
    def buttons(self) -> list[str]:
        """The names of its buttons in the config file."""
        try:
            return list(self._connection.get(self._path, INPUT, "Buttons"))
        except NotSupported:
            return []

    def layer(self, **options: Unpack[LayerOptions]) -> Layer:
        """Makes a layer, which lasts until it is closed or this program ends."""
        layer = Layer(self, options)
        layer._create()
        return layer

    def close_layer(self, layer: LayerInfo | Layer) -> None:
        """Closes a layer of any program of this user. Root may close anyone's."""
        if isinstance(layer, Layer):
            layer.close()
        elif isinstance(layer, LayerInfo):
            self._call(DISPLAY, "CloseLayer", "o", layer.path)
        else:
            raise InvalidArgs(f"{layer!r} is no layer; pass one of Display.layers")

    def next_page(self) -> None:
        """Ends the notification that shows, or else the turn of the page that does."""
        self._call(DISPLAY, "NextPage")

    def notify(self, text: object, **options: Unpack[NotifyOptions]) -> None:
        """Shows text over everything for a while. It returns at once."""
        self._call(DISPLAY, "Notify", "sa{sv}", _values.string(text), _values.options(options))

    def measure_text(self, text: object, **options: Unpack[TextOptions]) -> tuple[int, int]:
        """The width and the height that `draw_text` would take, in pixels or cells."""
        arguments = _values.string(text), _values.options(options)
        width, height = self._call(DISPLAY, "MeasureText", "sa{sv}", *arguments)
        return width, height

    def snapshot(self) -> Snapshot:
        """The picture that it shows."""
        return Snapshot(*self._call(DISPLAY, "Snapshot"))

    def read_text(self) -> list[str]:
        """The rows that a character display shows."""
        return list(self._call(DISPLAY, "ReadText")[0])

    def reset(self) -> None:
        """Starts the controller again and redraws."""
        self._call(DISPLAY, "Reset")

    def tune(self, **keys: str | float | list[int]) -> None:
        """Tries keys of the config's `tuning` table on the running display. It needs root."""
        # The daemon reads a string as it would read the config, and these values are valid TOML.
        values = {
            key: (
                "s",
                _values.string(value if isinstance(value, str) else json.dumps(value, default=str)),
            )
            for key, value in keys.items()
        }
        try:
            self._call(DISPLAY, "Tune", "a{sv}", values)
        except AccessDenied:
            raise AccessDenied("only root may tune a display; run this with sudo") from None

    @overload
    def input(self) -> Events[Button | Knob]: ...
    @overload
    def input(self, *, holds: bool) -> Events[Button | Knob | Hold]: ...
    def input(self, *, holds: bool = False) -> Events[Any]:
        """Each press and release of a button and each turn of the knob, from now on.

        With `holds`, there is also a `Hold` when a button has been down for a second.
        While it is open, the knob turns no pages.
        """
        kinds = {"Button": Button, "Knob": Knob, **({"Hold": Hold} if holds else {})}

        def decode(path: str, name: str, body: tuple[Any, ...]) -> object:
            return kinds[name](*body) if name in kinds else None

        def open_feed() -> SignalFeed[object]:
            # Owning such a name tells the daemon that a program uses the knob.
            name = f"{SERVICE}.Knob._{self._path.rpartition('/')[2]}.c{os.urandom(8).hex()}"
            requests = subscription(INPUT, self._path), message_bus.RequestName(name)
            return SignalFeed(self._connection.address, decode, *requests)

        return Events(open_feed)

    def updates(self) -> Events[Updated]:
        """An event when the screen has changed, from now on. Unread ones count as one."""
        return Events(lambda: UpdateFeed(self._connection, self._path))

    def changes(self) -> Events[dict[str, Any]]:
        """Each change to its properties from now on, such as `{"state": "offline"}`."""
        request = subscription(PROPERTIES, self._path)
        return property_changes(self._connection.address, request, lambda: self._path)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Display):
            return NotImplemented
        return (self._connection, self._path) == (other._connection, other._path)

    def __hash__(self) -> int:
        return hash(self._path)

    def _surface(self) -> Surface:
        if self.kind == "character":
            return Surface((self.columns, self.rows), CELL_PIXELS, is_emissive=False)
        return Surface((self.width, self.height), (1, 1), self.emissive)


def displays(*, bus: str | None = None) -> list[Display]:
    """Every display, in the order of the config file."""
    return [Display(name, bus=bus) for name in _paths_by_name(connection_to(bus))]


def daemon_version(*, bus: str | None = None) -> str:
    """The version of the daemon."""
    return str(connection_to(bus).get(ROOT, MANAGER, "Version"))


def is_simulated(*, bus: str | None = None) -> bool:
    """Whether the daemon puts every display on its emulator."""
    return bool(connection_to(bus).get(ROOT, MANAGER, "Simulated"))


def config_file(*, bus: str | None = None) -> str:
    """The path of the config that the daemon uses, or empty if it has none."""
    return str(connection_to(bus).get(ROOT, MANAGER, "ConfigFile"))


def _paths_by_name(connection: Connection) -> dict[str, str]:
    paths = connection.get(ROOT, MANAGER, "Displays")
    return {connection.get(path, DISPLAY, "Name"): path for path in paths}


def _find(connection: Connection, name: str | None) -> str:
    paths = _paths_by_name(connection)
    if not paths:
        raise NotFound("no display is configured; add one with `sudo lcdctl setup`")
    if not name:
        return next(iter(paths.values()))
    if name not in paths:
        raise NotFound(f"unknown display {name!r}. Known: {', '.join(paths)}")
    return paths[name]
