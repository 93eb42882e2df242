"""What displays and layers share: drawing, at once or in a frame, and properties."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Generic,
    Literal,
    NamedTuple,
    NoReturn,
    TypeVar,
    overload,
)

from . import _values
from ._connection import PROPERTIES, SERVICE, Connection
from ._errors import InvalidArgs, LimitsExceeded
from ._options import Area, BitmapOptions, GraphOptions, ShapeOptions, TextOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._pictures import Scale, Source

CANVAS = f"{SERVICE}.Canvas"
CELL_PIXELS = (5, 8)
# The daemon's own limit, checked before so large a picture is made.
MAX_BITMAP_SIDE = 4096

Operation = tuple[str, dict[str, _values.Variant]]
T = TypeVar("T")


class Surface(NamedTuple):
    """What it takes to fit a picture to a canvas."""

    # In positions, which are pixels or cells.
    size: tuple[int, int]
    pixels_per_position: tuple[int, int]
    is_emissive: bool


def _operation(name: str, /, **fields: object) -> Operation:
    return name, _values.options(fields)


class Drawing(ABC):
    """The drawing methods. Positions are pixels, or cells on a character display."""

    __slots__ = ()

    @abstractmethod
    def _draw(self, *operations: Operation) -> None: ...

    @abstractmethod
    def _surface(self) -> Surface: ...

    def clear(self, **area: Unpack[Area]) -> None:
        """Blanks everything, or an area."""
        self._draw(_operation("clear", **area))

    def text(self, text: object, **options: Unpack[TextOptions]) -> None:
        """Replaces everything with text, wrapped at words."""
        self._draw(_operation("show-text", text=_values.string(text), **options))

    def line(self, row: int, text: object, **options: Unpack[TextOptions]) -> None:
        """Replaces one row of text, counted from 0."""
        self._draw(_operation("text", row=row, text=_values.string(text), **options))

    def draw_text(self, x: int, y: int, text: object, **options: Unpack[TextOptions]) -> None:
        """Draws text over what is there."""
        self._draw(_operation("text", x=x, y=y, text=_values.string(text), **options))

    def draw_line(
        self, x1: int, y1: int, x2: int, y2: int, **options: Unpack[ShapeOptions]
    ) -> None:
        """Draws a straight line, on a graphic display."""
        self._draw(_operation("line", x1=x1, y1=y1, x2=x2, y2=y2, **options))

    def rectangle(
        self,
        x: int = 0,
        y: int = 0,
        width: int | None = None,
        height: int | None = None,
        **options: Unpack[ShapeOptions],
    ) -> None:
        """Draws a rectangle, on a graphic display."""
        self._draw(_operation("rectangle", x=x, y=y, width=width, height=height, **options))

    def circle(self, x: int, y: int, radius: int, **options: Unpack[ShapeOptions]) -> None:
        """Draws a circle around `x`, `y`, on a graphic display."""
        self._draw(_operation("circle", x=x, y=y, radius=radius, **options))

    def bar(
        self,
        value: float,
        x: int = 0,
        y: int = 0,
        width: int | None = None,
        height: int | None = None,
        **options: Unpack[GraphOptions],
    ) -> None:
        """Replaces an area with a bar, which by default goes from 0 to 100."""
        self._draw(_operation("bar", value=value, x=x, y=y, width=width, height=height, **options))

    def sparkline(
        self,
        values: Iterable[float | None],
        x: int = 0,
        y: int = 0,
        width: int | None = None,
        height: int | None = None,
        **options: Unpack[GraphOptions],
    ) -> None:
        """Replaces an area with a graph of the values, oldest first. `None` or NaN is a gap."""
        self._draw(
            _operation("sparkline", values=values, x=x, y=y, width=width, height=height, **options)
        )

    def bitmap(
        self,
        x: int,
        y: int,
        width: int,
        height: int,
        format: Literal["mono1", "gray8"],
        data: bytes | Iterable[int],
        **options: Unpack[BitmapOptions],
    ) -> None:
        """Draws raw pixels, row by row. It needs no Pillow.

        In mono1, rows are padded to bytes, bit 7 is leftmost and 1 is a driven pixel. In gray8, a
        byte is a brightness. `width` and `height` are pixels on a character display too.
        """
        area = {"x": x, "y": y, "width": width, "height": height}
        self._draw(
            _operation("bitmap", format=format, data=_values.octets(data), **area, **options)
        )

    def image(
        self,
        source: Source,
        x: int | None = None,
        y: int | None = None,
        width: int | None = None,
        height: int | None = None,
        *,
        scale: Scale | None = None,
        **options: Unpack[BitmapOptions],
    ) -> None:
        """Shows a Pillow image in any mode, or an image file. White is bright on every screen.

        The picture is fitted to the middle of the area, which by default is the whole canvas.
        With `x` or `y` and no size, it is drawn there, is not enlarged, and its surroundings stay.
        A photo is turned upright, and what is transparent is blank. In modes I and F, white is 255,
        or 65,535 if a pixel is above that; in mode F it is 1 if no pixel is above 1.
        """
        from . import _pictures  # Only here is Pillow needed.

        if any(side is not None and side < 0 for side in (width, height)):
            raise InvalidArgs(f"a picture cannot be {width} wide and {height} high")
        size, grid, is_emissive = self._surface()
        is_placed = (x, y) != (None, None) and (width, height) == (None, None)
        x, y = x or 0, y or 0
        room = (
            int(size[0] - x if width is None else width) * grid[0],
            int(size[1] - y if height is None else height) * grid[1],
        )
        if min(room) <= 0:
            return
        if max(room) > MAX_BITMAP_SIDE:
            raise LimitsExceeded(f"a picture's area may be {MAX_BITMAP_SIDE} pixels a side at most")
        # Enlarged on a character display, a picture would need more glyphs than there are.
        scale = scale or ("shrink" if is_placed or grid == CELL_PIXELS else "fit")
        background = 0 if is_emissive != bool(options.get("invert")) else 255
        picture = _pictures.resize(_pictures.load(source, room, scale, background), room, scale)
        if not is_placed:
            picture = _pictures.center(picture, room, grid, background)
        self.bitmap(x, y, picture.width, picture.height, "gray8", picture.tobytes(), **options)


class Frame(Drawing):
    """Drawing that is held back, to appear all at once. `Canvas.frame` makes one."""

    __slots__ = ("_canvas", "_operations")

    def __init__(self, canvas: Drawing) -> None:
        self._canvas = canvas
        self._operations: list[Operation] = []

    def _draw(self, *operations: Operation) -> None:
        self._operations += operations

    def _surface(self) -> Surface:
        return self._canvas._surface()


class Canvas(Drawing):
    """What a display and a layer have in common. A call returns without waiting for the screen."""

    # With slots, a misspelt property is an error and not a new attribute.
    __slots__ = ("__weakref__", "_connection", "_path")
    _INTERFACE: ClassVar[str]
    _connection: Connection
    _path: str

    @property
    def path(self) -> str:
        """Its D-Bus object path. That of a layer changes when it is made again."""
        return self._path

    @contextmanager
    def frame(self) -> Iterator[Frame]:
        """Gathers the drawing of a `with` block, and shows all of it at the end, or none."""
        frame = Frame(self)
        yield frame
        self._draw(*frame._operations)

    def flush(self) -> None:
        """Waits until all that was drawn is on the screen, or raises `Offline`."""
        self._call(CANVAS, "Flush")

    def __repr__(self) -> str:
        return f"<lcdd.{type(self).__name__} {self._path}>"

    def _draw(self, *operations: Operation) -> None:
        self._call(CANVAS, "Draw", "a(sa{sv})", list(operations))

    def _call(
        self, interface: str, method: str, signature: str = "", *arguments: object
    ) -> tuple[Any, ...]:
        """Calls a method of this object, and returns the values of its reply."""
        return self._connection.call(self._path, interface, method, signature, *arguments)

    def _get(self, attribute: str) -> Any:
        ((_, value),) = self._call(PROPERTIES, "Get", "ss", self._INTERFACE, _camel_case(attribute))
        return value

    def _set(self, attribute: str, value: object) -> None:
        variant = _values.variant(attribute, value)
        self._call(PROPERTIES, "Set", "ssv", self._INTERFACE, _camel_case(attribute), variant)


def _camel_case(attribute: str) -> str:
    return attribute.title().replace("_", "")


class Property(Generic[T]):
    """A property that is read from the daemon each time, since a reload may change any."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, attribute: str) -> None:
        self.attribute = attribute

    @overload
    def __get__(self, instance: None, owner: type) -> Property[T]: ...
    @overload
    def __get__(self, instance: Canvas, owner: type) -> T: ...
    def __get__(self, instance: Canvas | None, owner: type) -> Any:
        return self if instance is None else instance._get(self.attribute)

    def __set__(self, instance: Canvas, value: NoReturn) -> None:
        raise AttributeError(f"{self.attribute} is read-only")


class WritableProperty(Property[T]):
    """A property that a program may also set."""

    def __set__(self, instance: Canvas, value: T) -> None:
        instance._set(self.attribute, value)
