"""A luma device that draws through lcdd, on any graphic display.

>>> from lcdd.luma import device
>>> from luma.core.render import canvas
>>> with canvas(device()) as draw:
...     draw.text((0, 0), "Hello", fill="white")
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from typing import Literal, NamedTuple, NoReturn

try:
    from luma.core.cmdline import load_config  # type: ignore
    from luma.core.device import device as _LumaDevice  # type: ignore
    from luma.core.interface.serial import noop  # type: ignore
    from PIL import Image
except ImportError as error:
    raise ImportError(
        "lcdd.luma needs luma.core; run `sudo apt install python3-luma.core` "
        "or `pip install luma.core`"
    ) from error

from ._canvas import Drawing
from ._errors import InvalidArgs, NotSupported
from ._lookup import Wiring, find_display, inside, on_i2c, on_spi, open_device
from ._overlay import NOT_HELD, overlay_on

__all__ = ["device", "get_device", "i2c", "spi"]

# As on luma's greyscale OLEDs, the top four bits are the level. 17 * n is level n to the daemon.
_SIXTEEN_GREYS = [(grey >> 4) * 17 for grey in range(256)]
_DISPLAY_OFF, _DISPLAY_ON = 0xAE, 0xAF


def i2c(
    bus: object = None, port: object = 1, address: object = 0x3C, *more: object, **keywords: object
) -> Wiring:
    """In place of luma's `i2c`. It opens nothing, and only says which display is meant."""
    return on_i2c(port if bus is None else None, address)


def spi(
    spi: object = None,
    gpio: object = None,
    port: object = 0,
    device: object = 0,
    *more: object,
    **keywords: object,
) -> Wiring:
    """In place of luma's `spi`. It opens nothing, and only says which display is meant."""
    return on_spi(port, device)._replace(pins=str(keywords.get("gpio_CS", "")))


def _wiring_of(interface: object) -> Wiring:
    """It is what our `i2c` or `spi` returned, or luma's own."""
    if isinstance(interface, Wiring):
        return interface
    bus = open_device(inside(interface, "_bus")) or open_device(inside(interface, "_spi"))
    return on_i2c(bus, inside(interface, "_addr"))


class _Bitmap(NamedTuple):
    size: tuple[int, int]
    format: Literal["mono1", "gray8"]
    data: bytes

    def paint(self, frame: Drawing) -> None:
        frame.clear()
        frame.bitmap(0, 0, *self.size, self.format, self.data, dither="none")


class device(_LumaDevice):  # type: ignore[misc]
    """A luma device on a layer of its own, so that other programs' pictures survive it.

    `display` is a name as for `lcdd.Display`, or what `i2c` or `spi` returns. If no display is
    wired so, it is the first graphic one. The other arguments are luma's. Its hardware settings
    are ignored, since the daemon's config has those.
    """

    def __init__(
        self,
        display: object = None,
        width: int | None = None,
        height: int | None = None,
        rotate: int = 0,
        mode: Literal["1", "RGB", "RGBA"] | None = None,
        *,
        priority: int = 0,
        bus: str | None = None,
        **hardware: object,
    ) -> None:
        name = display if isinstance(display, str) else None
        wiring = _wiring_of(hardware.get("serial_interface", display))
        self._display = find_display("graphic", name, wiring, bus)
        full_width, full_height = self._display.width, self._display.height
        width, height = width or full_width, height or full_height
        if not (0 < width <= full_width and 0 < height <= full_height):
            raise InvalidArgs(
                f"{width}x{height} does not fit {self._display.name!r}, which is "
                f"{full_width}x{full_height}; leave out width and height"
            )
        if rotate not in (0, 1, 2, 3):
            raise InvalidArgs(f"rotate is 0, 1, 2 or 3 quarter turns, not {rotate!r}")
        if mode not in (None, "1", "RGB", "RGBA"):
            raise InvalidArgs(f'mode is "1", "RGB" or "RGBA", not {mode!r}')
        self._has_greys = self._display.levels > 2
        self._overlay = overlay_on(self._display, "luma", priority)
        self._overlay.set(dark=False, contrast=NOT_HELD, backlight=NOT_HELD)
        self.capabilities(width, height, rotate, mode or ("RGB" if self._has_greys else "1"))
        self.clear()
        super().__init__(serial_interface=noop())

    def display(self, image: Image.Image) -> None:
        """Shows an image of the device's size, and waits until it is on the screen."""
        if image.size != self.size:
            raise InvalidArgs(f"the image is {image.size}, and the device is {self.size}")
        image = self.preprocess(image)
        is_grey = self._has_greys and self.mode != "1"
        pixels = image.convert("L").point(_SIXTEEN_GREYS) if is_grey else image.convert("1")
        self._overlay.draw(_Bitmap(image.size, "gray8" if is_grey else "mono1", pixels.tobytes()))
        self._set_ending()
        self._overlay.flush()

    def show(self) -> None:
        """Shows the picture again after `hide`."""
        self._overlay.set(dark=False)

    def hide(self) -> None:
        """Switches the panel off until `show`. With `persist` set, it stays off at the end."""
        self._overlay.set(dark=True)

    def contrast(self, level: int) -> None:
        """Sets the contrast, or an OLED's brightness, from 0 to 255, while the script runs."""
        self._overlay.set_contrast(level, 255)

    def backlight(self, value: bool | float) -> None:
        """Switches the backlight, or sets it from 0 to 100. With `persist`, off stays off."""
        self._overlay.set(backlight=100 if value is True else round(value))

    def cleanup(self) -> None:
        """Gives the screen back. With `persist` set, the last picture stays."""
        self._overlay.set(leave_picture=bool(self.persist))
        self._overlay.close()

    def command(self, *command: int) -> None:
        """Takes an OLED's commands for on and off. Only the daemon talks to the controller."""
        if command not in ((_DISPLAY_OFF,), (_DISPLAY_ON,)):
            self.data(command)
        self._overlay.set(dark=command == (_DISPLAY_OFF,))

    def data(self, data: object) -> NoReturn:
        """Refused, since only the daemon talks to the controller."""
        raise NotSupported("only lcdd sends bytes to the controller; see lcdd.Display for settings")

    def __setattr__(self, name: str, value: object) -> None:
        super().__setattr__(name, value)
        if name in ("persist", "cleanup") and hasattr(self, "persist"):
            self._set_ending()

    def _set_ending(self) -> None:
        """The daemon must know beforehand, since a script that is killed runs no `cleanup`."""
        # A script that has replaced `cleanup`, usually with an empty function, wants its picture.
        is_replaced = getattr(self.cleanup, "__func__", None) is not _CLEANUP
        self._overlay.set(leave_picture=bool(self.persist) or is_replaced)


_CLEANUP = device.cleanup


def get_device(actual_args: Sequence[str] | None = None) -> device:
    """In place of luma.examples' `get_device`: the device that the command line asks for."""
    parser = argparse.ArgumentParser(epilog="luma's other options are ignored.", allow_abbrev=False)
    parser.add_argument("--config", "-f", help="a file with more of these options")
    parser.add_argument("--rotate", "-r", type=int, choices=range(4), default=0)
    parser.add_argument("--width", type=int)
    parser.add_argument("--height", type=int)
    parser.add_argument("--interface", "-i")
    parser.add_argument("--i2c-port", default=1)
    parser.add_argument("--i2c-address", default=0x3C)
    parser.add_argument("--spi-port", default=0)
    parser.add_argument("--spi-device", default=0)
    words = list(sys.argv[1:] if actual_args is None else actual_args)
    options, _ = parser.parse_known_args(words)
    if options.config:
        options, _ = parser.parse_known_args(load_config(options.config) + words)
    wiring = on_i2c(options.i2c_port, options.i2c_address)
    if options.interface == "spi":
        wiring = on_spi(options.spi_port, options.spi_device)
    return device(wiring, options.width, options.height, options.rotate)
