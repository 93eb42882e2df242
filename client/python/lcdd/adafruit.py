"""In place of both of Adafruit's SSD1306 libraries, on any graphic display.

>>> import lcdd.adafruit as adafruit_ssd1306  # the CircuitPython library
>>> import lcdd.adafruit as Adafruit_SSD1306  # the older one

The arguments for the hardware only choose the display. `display="front"` chooses it by name.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, NoReturn

from ._canvas import Drawing
from ._errors import InvalidArgs, NotSupported
from ._lookup import Wiring, find_display, inside, on_i2c, on_spi, open_device
from ._overlay import NOT_HELD, overlay_on
from ._threads import serialized

if TYPE_CHECKING:
    from PIL.Image import Image

try:
    from adafruit_framebuf import FrameBuffer  # type: ignore
except ImportError:
    # The CircuitPython library brings it along, and scripts for the older one need none.
    class FrameBuffer:  # type: ignore[no-redef]
        def __init__(self, *arguments: object) -> None:
            raise ImportError(
                "this display draws with adafruit_framebuf; "
                "run `pip install adafruit-circuitpython-framebuf`"
            )


# The chip's commands, as the older library and as the CircuitPython one name them.
SSD1306_SETLOWCOLUMN = 0x00
SSD1306_SETHIGHCOLUMN = 0x10
SSD1306_MEMORYMODE = SET_MEM_ADDR = 0x20
SSD1306_COLUMNADDR = SET_COL_ADDR = 0x21
SSD1306_PAGEADDR = SET_PAGE_ADDR = 0x22
SSD1306_RIGHT_HORIZONTAL_SCROLL = 0x26
SSD1306_LEFT_HORIZONTAL_SCROLL = 0x27
SSD1306_VERTICAL_AND_RIGHT_HORIZONTAL_SCROLL = 0x29
SSD1306_VERTICAL_AND_LEFT_HORIZONTAL_SCROLL = 0x2A
SSD1306_DEACTIVATE_SCROLL = 0x2E
SSD1306_ACTIVATE_SCROLL = 0x2F
SSD1306_SETSTARTLINE = SET_DISP_START_LINE = 0x40
SSD1306_SETCONTRAST = SET_CONTRAST = 0x81
SSD1306_CHARGEPUMP = SET_CHARGE_PUMP = 0x8D
SSD1306_SEGREMAP = SET_SEG_REMAP = 0xA0
SSD1306_SET_VERTICAL_SCROLL_AREA = 0xA3
SSD1306_DISPLAYALLON_RESUME = SET_ENTIRE_ON = 0xA4
SSD1306_DISPLAYALLON = 0xA5
SSD1306_NORMALDISPLAY = SET_NORM_INV = 0xA6
SSD1306_INVERTDISPLAY = 0xA7
SSD1306_SETMULTIPLEX = SET_MUX_RATIO = 0xA8
SET_IREF_SELECT = 0xAD
SSD1306_DISPLAYOFF = SET_DISP = 0xAE
SSD1306_DISPLAYON = 0xAF
SSD1306_COMSCANINC = SET_COM_OUT_DIR = 0xC0
SSD1306_COMSCANDEC = 0xC8
SSD1306_SETDISPLAYOFFSET = SET_DISP_OFFSET = 0xD3
SSD1306_SETDISPLAYCLOCKDIV = SET_DISP_CLK_DIV = 0xD5
SSD1306_SETPRECHARGE = SET_PRECHARGE = 0xD9
SSD1306_SETCOMPINS = SET_COM_PIN_CFG = 0xDA
SSD1306_SETVCOMDETECT = SET_VCOM_DESEL = 0xDB
# Those that neither library names.
_FADE, _SEGREMAP_UPRIGHT, _ZOOM = 0x23, 0xA1, 0xD6

SSD1306_EXTERNALVCC, SSD1306_SWITCHCAPVCC = 1, 2
SSD1306_I2C_ADDRESS = 0x3C

# What each command changes in `_RamPicture`.
_SWITCHES: dict[int, dict[str, Any]] = {
    SSD1306_SEGREMAP: {"is_mirrored": True},
    _SEGREMAP_UPRIGHT: {"is_mirrored": False},
    SSD1306_COMSCANINC: {"is_flipped": True},
    SSD1306_COMSCANDEC: {"is_flipped": False},
    SSD1306_DISPLAYALLON: {"is_all_on": True},
    SSD1306_DISPLAYALLON_RESUME: {"is_all_on": False},
    SSD1306_INVERTDISPLAY: {"is_inverse": True},
    SSD1306_NORMALDISPLAY: {"is_inverse": False},
    SSD1306_DISPLAYON: {"is_on": True},
    SSD1306_DISPLAYOFF: {"is_on": False},
}
# How many bytes follow a command. They must not be taken for commands.
_ARGUMENTS = {
    SET_MEM_ADDR: 1,
    SET_COL_ADDR: 2,
    SET_PAGE_ADDR: 2,
    _FADE: 1,
    SSD1306_RIGHT_HORIZONTAL_SCROLL: 6,
    SSD1306_LEFT_HORIZONTAL_SCROLL: 6,
    SSD1306_VERTICAL_AND_RIGHT_HORIZONTAL_SCROLL: 5,
    SSD1306_VERTICAL_AND_LEFT_HORIZONTAL_SCROLL: 5,
    SET_CONTRAST: 1,
    SET_CHARGE_PUMP: 1,
    SSD1306_SET_VERTICAL_SCROLL_AREA: 2,
    SET_MUX_RATIO: 1,
    SET_IREF_SELECT: 1,
    SET_DISP_OFFSET: 1,
    SET_DISP_CLK_DIV: 1,
    _ZOOM: 1,
    SET_PRECHARGE: 1,
    SET_COM_PIN_CFG: 1,
    SET_VCOM_DESEL: 1,
}
_MAX_CONTRAST = 255
# A byte of the chip's RAM is a column of this many pixels, with bit 0 on top.
_PAGE_ROWS = 8
# For each row of a page, turns a byte into that row's pixel as a binary digit.
_DIGITS = [bytes(b"01"[byte >> row & 1] for byte in range(256)) for row in range(_PAGE_ROWS)]
# The control byte for data, with which the buffer begins on I2C.
_DATA_FOLLOWS = b"\x40"
# The bus and the chip select that a Pi has on each GPIO line.
_CHIP_SELECTS = {8: (0, 0), 7: (0, 1), 18: (1, 0), 17: (1, 1), 16: (1, 2)}


class _RamPicture(NamedTuple):
    """The chip's RAM and the settings that change how it looks."""

    width: int
    ram: bytes
    is_on: bool = True
    is_all_on: bool = False
    is_inverse: bool = False
    is_mirrored: bool = False
    is_flipped: bool = False

    def paint(self, frame: Drawing) -> None:
        frame.clear()
        ram = b"\xff" * len(self.ram) if self.is_all_on else self.ram
        pages = [ram[start : start + self.width] for start in range(0, len(ram), self.width)]
        rows = [page.translate(digits) for page in pages for digits in _DIGITS]
        rows = [row[::-1] for row in rows] if self.is_mirrored else rows
        rows = rows[::-1] if self.is_flipped else rows
        digits = b"".join(row + b"0" * (-self.width % 8) for row in rows)
        data = int(digits, 2).to_bytes(len(digits) // 8, "big")
        invert = self.is_inverse and not self.is_all_on
        frame.bitmap(0, 0, self.width, len(rows), "mono1", data, invert=invert)


class _Chip:
    """An SSD1306 that shows on a layer of any graphic display. Its picture stays at the end."""

    def __init__(self, width: int, height: int, wiring: Wiring, name: str | None) -> None:
        display = find_display("graphic", name, wiring, None)
        if not (0 < width <= display.width and 0 < height <= display.height) or height % _PAGE_ROWS:
            raise InvalidArgs(
                f"{width}x{height} does not fit {display.name!r}, which is "
                f"{display.width}x{display.height}, or its height is no multiple of {_PAGE_ROWS}"
            )
        self.overlay = overlay_on(display, "adafruit")
        self.picture = _RamPicture(width, bytes(width * height // _PAGE_ROWS))
        self._command: list[int] = []

    @serialized
    def reset(self) -> None:
        self.picture = _RamPicture(self.picture.width, bytes(len(self.picture.ram)))
        self._command = []
        self.overlay.set(contrast=NOT_HELD)
        self._change()

    def show(self, ram: bytes) -> None:
        """Returns once it is on the screen, so that an animation runs at the panel's pace."""
        self._change(ram=ram)
        self.overlay.flush()

    @serialized
    def execute(self, *codes: int) -> None:
        """Acts on command bytes. Those that only set up the hardware are ignored."""
        for code in codes:
            self._command.append(code & 0xFF)
            command, *arguments = self._command
            if len(arguments) < _ARGUMENTS.get(command, 0):
                continue
            self._command = []
            if command == SET_CONTRAST:
                self.overlay.set_contrast(arguments[0], _MAX_CONTRAST)
            elif command in _SWITCHES:
                self.picture = self.picture._replace(**_SWITCHES[command])
        self._change()

    @serialized
    def _change(self, ram: bytes | None = None) -> None:
        self.picture = self.picture._replace(ram=ram or self.picture.ram)
        self.overlay.set(leave_picture=True, dark=not self.picture.is_on)
        self.overlay.draw(self.picture)


def _to_pages(image: Image, width: int, height: int, rotation: int = 0) -> bytes:
    """The image as the chip keeps it, after so many quarter turns clockwise."""
    size = (height, width) if rotation % 2 else (width, height)
    if image.mode != "1" or image.size != size:
        raise InvalidArgs(f"the image must be of mode 1 and {size}, not {image.mode} {image.size}")
    # After one more quarter turn, each row holds a column's bytes, the lowest page first.
    turned = image.rotate(-90 * (rotation + 1), expand=True).tobytes()
    pages = height // _PAGE_ROWS
    return b"".join(turned[page::pages] for page in reversed(range(pages)))


class _SSD1306(FrameBuffer):  # type: ignore[misc]
    """The CircuitPython library's display. What is drawn appears at `show`."""

    def __init__(
        self, width: int, height: int, wiring: Wiring, display: str | None, header: bytes = b""
    ) -> None:
        self._chip = _Chip(width, height, wiring, display)
        self.pages = height // _PAGE_ROWS
        self.buffer = bytearray(header + bytes(width * self.pages))
        super().__init__(memoryview(self.buffer)[len(header) :], width, height)
        self.init_display()

    @property
    def power(self) -> bool:
        """Whether the picture shows."""
        return self._chip.picture.is_on

    def init_display(self) -> None:
        """Blanks the picture, and undoes all settings."""
        self.fill(0)
        self._chip.reset()

    def image(self, img: Image) -> None:
        """Replaces the picture with a Pillow image. Adafruit's goes pixel by pixel, and is slow."""
        self.buf[:] = _to_pages(img, self.width, self.height, self.rotation)

    def show(self) -> None:
        """Shows what was drawn, and waits until it is on the screen."""
        self._chip.show(bytes(self.buf))

    write_framebuf = show

    def poweroff(self) -> None:
        """Switches the panel off until `poweron`. It stays off when the script ends."""
        self._chip.execute(SSD1306_DISPLAYOFF)

    def poweron(self) -> None:
        """Shows the picture again."""
        self._chip.execute(SSD1306_DISPLAYON)

    def contrast(self, contrast: int) -> None:
        """Sets the contrast, or an OLED's brightness, from 0 to 255, while the script runs."""
        self._chip.overlay.set_contrast(contrast, _MAX_CONTRAST)

    def invert(self, invert: bool) -> None:
        """Shows the negative, or the picture itself."""
        self._chip.execute(SSD1306_INVERTDISPLAY if invert else SSD1306_NORMALDISPLAY)

    def rotate(self, rotate: bool) -> None:
        """As in Adafruit's library, `False` turns the picture upside down and `True` upright."""
        if rotate:
            self._chip.execute(_SEGREMAP_UPRIGHT, SSD1306_COMSCANDEC)
        else:
            self._chip.execute(SSD1306_SEGREMAP, SSD1306_COMSCANINC)

    def write_cmd(self, cmd: int) -> None:
        """Acts on a command byte as the chip would. It does not reach the real chip."""
        self._chip.execute(cmd)


class SSD1306_I2C(_SSD1306):
    """A display that the script names by its I2C address. `i2c` may be `None`."""

    def __init__(
        self,
        width: int,
        height: int,
        i2c: object = None,
        *,
        addr: int = SSD1306_I2C_ADDRESS,
        display: str | None = None,
        **hardware: object,
    ) -> None:
        self.addr = addr
        wiring = on_i2c(inside(i2c, "_i2c._i2c_bus._device.name"), addr)
        # Behind a TCA9548A multiplexer, only the channel tells displays apart.
        wiring = wiring._replace(pins=str(inside(i2c, "channel_switch") or ""))
        super().__init__(width, height, wiring, display, _DATA_FOLLOWS)


class SSD1306_SPI(_SSD1306):
    """A display that the script names by its chip select. The bus and the pins may be `None`."""

    def __init__(
        self,
        width: int,
        height: int,
        spi: object = None,
        dc: object = None,
        reset: object = None,
        cs: object = None,
        *,
        display: str | None = None,
        **hardware: object,
    ) -> None:
        line = inside(cs, "_pin.id")
        wiring = on_spi(*_CHIP_SELECTS[line]) if line in _CHIP_SELECTS else Wiring(pins=str(line))
        super().__init__(width, height, wiring, display)


class SSD1306Base:
    """The older library's display. A picture from `image` appears at `display`."""

    width: ClassVar[int]
    height: ClassVar[int]

    def __init__(
        self,
        rst: object = None,
        dc: object = None,
        sclk: object = None,
        din: object = None,
        cs: object = None,
        gpio: object = None,
        spi: object = None,
        i2c_bus: int | None = None,
        i2c_address: int = SSD1306_I2C_ADDRESS,
        i2c: object = None,
        *,
        display: str | None = None,
    ) -> None:
        if spi is None and sclk is None:
            wiring = on_i2c(i2c_bus, i2c_address)
        else:
            wiring = Wiring(open_device(inside(spi, "_device")), pins=repr((dc, cs)))
        self._chip = _Chip(self.width, self.height, wiring, display)
        self._pages = self.height // _PAGE_ROWS
        self.clear()

    def begin(self, vccstate: int = SSD1306_SWITCHCAPVCC) -> None:
        """Blanks the screen, and undoes all settings."""
        self._chip.reset()

    reset = begin

    def clear(self) -> None:
        """Blanks the picture that `display` will show."""
        self._buffer = bytearray(self.width * self._pages)

    def image(self, image: Image) -> None:
        """Takes a Pillow image of mode 1 and of the display's size."""
        self._buffer = bytearray(_to_pages(image, self.width, self.height))

    def display(self) -> None:
        """Shows the picture, and waits until it is on the screen."""
        self._chip.show(bytes(self._buffer))

    def set_contrast(self, contrast: int) -> None:
        """Sets the contrast, or an OLED's brightness, from 0 to 255, while the script runs."""
        self._chip.overlay.set_contrast(contrast, _MAX_CONTRAST)

    def dim(self, dim: bool) -> None:
        """Sets the lowest contrast, or the display's own."""
        self._chip.overlay.set(contrast=0 if dim else NOT_HELD)

    def command(self, c: int) -> None:
        """Acts on a command byte as the chip would. It does not reach the real chip."""
        self._chip.execute(c)

    def data(self, c: int) -> NoReturn:
        """Refused, since only the daemon talks to the controller."""
        raise NotSupported("only lcdd sends bytes to the controller; use `image` and `display`")


class SSD1306_128_64(SSD1306Base):
    width, height = 128, 64


class SSD1306_128_32(SSD1306Base):
    width, height = 128, 32


class SSD1306_96_16(SSD1306Base):
    width, height = 96, 16
